"""What a sound verdict still cannot vouch for.

Each caveat is judged against the plant as it stands and carries its own dates, so the portfolio needs no plan for it.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from itertools import permutations

import numpy as np

from optimizer.model import ALL_SCENARIOS, TOLERANCE
from optimizer.planning import Deadline
from optimizer.planning.disproportion import Move
from optimizer.planning.options import Choice, Options
from optimizer.planning.outlook import AppraiserOn, k_dp_only_rises, lapses_on, practicable_moves, practicable_package
from tracker.common import formatting as show
from tracker.domain.fold import SystemState
from tracker.standing import flags
from tracker.standing.flags import Finding, Worth
from tracker.standing.inputs import is_explained
from tracker.standing.lapsed import PACKAGE_SECONDS, lapsed_measures, revised_away
from tracker.standing.scope import Scope

_NOTABLE_SHARE = 0.1
_CREDIBLE_CUT = 100
_MOST_NAMED = 3


def caveats_of(scope: Scope) -> Iterator[Finding]:
    state, risks = scope.state, scope.risks
    yield from _shared_dependencies(state)
    if not scope.in_service:
        return
    lapsed = lapsed_measures(state) if risks.has_duty() and not scope.owing else []
    if lapsed:
        yield flags.LAPSED.found(
            lapsed[0], until=state.end_of_life, if_clear=True, names=state.names_of(lapsed, _MOST_NAMED)
        )
    for measure, (name, day) in () if scope.owing else revised_away(state).items():
        if measure not in lapsed and not is_explained(state, measure, name):
            yield flags.REVISED.found(measure, until=state.end_of_life, if_clear=True, name=name, on=day)
    if not (risks.has_duty() or risks.intolerable[0]):
        return
    # From the last event, so that the dates come out the same whichever day is asked about.
    start = state.changed_on if k_dp_only_rises(state.model.system) else state.on
    appraiser_on = cache(state.appraiser)
    yield from _untreated(scope)
    yield from _safer_alternatives(scope, appraiser_on, start)
    if risks.intolerable[0] or scope.owing:
        return
    yield from _societal(scope, appraiser_on, start)
    yield from _ruled_out(scope, appraiser_on, start)


def _untreated(scope: Scope) -> Iterator[Finding]:
    state, risks = scope.state, scope.risks
    system, lives = state.model.system, risks.lives_by_scenario[0]
    if not lives.any() or not (system.measures or state.definition.system.get("options_considered")):
        return  # with no measure at all, `no-options` says it
    effects = (effect for measure in system.measures for effect in measure.effects)
    targets = {effect.target for effect in effects if effect.factor < 1 and effect.quantity != "loss"}
    notable = np.flatnonzero(lives >= _NOTABLE_SHARE * (1 - TOLERANCE) * lives.sum()).tolist()
    notable = [s for s in notable if targets.isdisjoint({ALL_SCENARIOS, system.scenarios[s].id})]
    if notable and state.model.mechanisms:  # a measure may reach it through a tree or a zone
        each = [state.built ^ {m} for m in range(len(system.measures))]
        reached = ~np.isclose(state.model.risk_of(state.built, *each).lives_by_scenario, lives, rtol=1e-12, atol=0)
        notable = [s for s in notable if not reached[:, s].any()]
    for s in notable:
        worth = Worth(
            lives=risks.k_limit() * system.value_of_life * float(scope.appraiser.level_lives(risks)[0, s]),
            health_rate=system.discount_rate if system.health_discount_rate is None else system.health_discount_rate,
            loss=float(scope.appraiser.level_loss(risks)[0, s]),
            money_rate=system.discount_rate,
            end_of_life=system.end_of_life,
            least_years=system.criteria.minimum_horizon_years or 0.0,
            currency=system.currency,
        )
        name, share = system.scenarios[s].name or system.scenarios[s].id, lives[s] / lives.sum()
        yield flags.UNTREATED_SCENARIO.found(until=system.end_of_life, worth=worth, name=name, share=share)


def _safer_alternatives(scope: Scope, appraiser_on: AppraiserOn, start: date) -> Iterator[Finding]:
    state, k_limit, appraiser = scope.state, scope.risks.k_limit(), appraiser_on(start)
    options, measures = appraiser.options, state.model.system.measures
    groups = [group for group in options.groups if group.isdisjoint(options.mandatory)]
    moves = practicable_moves(appraiser, state.built, k_limit, sorted(m for group in groups for m in group))

    @cache
    def lapses(m: int) -> date:
        return lapses_on(appraiser_on, state.built, moves[m], k_limit, start, scope.last)

    def step_up_fails(weaker: Move, safer: Move) -> date:
        [step], limit = appraiser.appraise(weaker.after, [safer.after]), state.model.risk_of(weaker.after).k_limit()
        return lapses_on(appraiser_on, weaker.after, step, limit, start, scope.last) if step.allowed(limit) else start

    for group in groups:
        saved = {m: moves[m].appraisal.lives_saved for m in sorted(group & moves.keys())}
        fails = {(a, b): step_up_fails(moves[a], moves[b]) for a, b in permutations(saved, 2) if saved[b] > saved[a]}
        for weaker, safer in fails:
            # The plan stops at the weaker one only once every step up from it fails.
            since = max(day for (start_of_step, _), day in fails.items() if start_of_step == weaker)
            if since < (until := min(lapses(weaker), lapses(safer))):
                name, other = (state.name_of(measures[m].id) for m in (safer, weaker))
                yield flags.PASSES_AS_A_WHOLE.found(measures[safer].id, since, until=until, name=name, other=other)


def _ruled_out(scope: Scope, appraiser_on: AppraiserOn, start: date) -> Iterator[Finding]:
    """Measures that an alternative in place keeps out of the plan, though the arithmetic is in their favour."""
    state, k_limit, appraiser = scope.state, scope.risks.k_limit(), appraiser_on(start)
    options, built, measures = appraiser.options, state.built, state.model.system.measures
    for m in (m for m in options.all if options.groups and m not in built and m not in options.barred):
        added, id_ = options.needs[m] - built, measures[m].id
        swapped = options.in_place_of(added, built)
        rivals = sorted(built - swapped)
        if not rivals or is_explained(state, id_, state.name_of(id_)):
            continue
        touches = state.model.touches
        if not (touches[rivals].any(axis=0) & touches[sorted(added)].any(axis=0)).any():
            after, why = built | added, "acts on none of the same scenarios"
        elif options.with_added(built, added, options.locked_in(built)) is None:
            after, why = swapped, "cannot be replaced, since it is mandatory or another measure rests on it"
        else:
            continue
        [move] = appraiser.appraise(built, [after])
        if move.allowed(k_limit):
            until = lapses_on(appraiser_on, built, move, k_limit, start, scope.last)
            other = state.name_of(measures[rivals[0]].id)
            yield flags.RULED_OUT.found(id_, until=until, if_clear=True, name=state.name_of(id_), other=other, why=why)


def _societal(scope: Scope, appraiser_on: AppraiserOn, start: date) -> Iterator[Finding]:
    state, system = scope.state, scope.state.model.system
    k_limit = scope.risks.k_limit_with_societal()
    if k_limit <= scope.risks.k_limit() * (1 + TOLERANCE):
        return
    # One that is practicable under the limit in force comes here only once it has lapsed, which has its own flag.
    owed = practicable_moves(appraiser_on(start), state.built, scope.risks.k_limit())
    day, limit = start, show.ratio(k_limit)
    for m, move in practicable_moves(appraiser_on(start), state.built, k_limit).items():
        if m not in owed:
            id_, until = system.measures[m].id, lapses_on(appraiser_on, state.built, move, k_limit, start, scope.last)
            yield flags.SOCIETAL_K_LIMIT.found(id_, until=until, if_clear=True, name=state.name_of(id_), limit=limit)
            day = max(day, until)
    # Packages cover the days on which no single measure raises the flag.
    deadline = Deadline(PACKAGE_SECONDS)
    last = start if system.ages else state.service_ends - timedelta(days=1)  # the limit of a later day is another
    while not owed and day <= last:
        package = practicable_package(appraiser_on(day), state.built, k_limit, deadline)
        if package is None or package.allowed(scope.risks.k_limit()):
            return
        since, day = day, lapses_on(appraiser_on, state.built, package, k_limit, day, scope.last)
        ids = [system.measures[m].id for m in sorted(package.after - state.built)]
        name = f"The package of {state.names_of(ids, _MOST_NAMED)}"
        yield flags.SOCIETAL_K_LIMIT.found(ids[0], since, until=day, if_clear=True, name=name, limit=limit)


def _shared_dependencies(state: SystemState) -> Iterator[Finding]:
    system, built = state.model.system, state.built
    if sum(bool(system.measures[m].requires) for m in built) < 2:
        return
    needs = Options(system.measures).needs
    for prerequisite in sorted(built):
        resting = frozenset(m for m in built - {prerequisite} if prerequisite in needs[m])
        if len(resting) > 1 and (found := _overclaimed(state, resting)):
            scenario, ids = system.scenarios[found[0]], [system.measures[m].id for m in found[1]]
            shared = system.measures[prerequisite].id
            yield flags.SHARED_DEPENDENCY.found(
                shared,
                names=state.names_of(ids, _MOST_NAMED),
                prerequisite=state.name_of(shared),
                scenario=scenario.name or scenario.id,
            )


def _overclaimed(state: SystemState, resting: Choice) -> tuple[int, list[int]] | None:
    """A scenario that several of these cut by more than is credible, and those that cut it."""
    members, rest = sorted(resting), state.built - resting
    now, without, *alone = state.model.risk_of(state.built, rest, *(rest | {m} for m in members)).lives_by_scenario
    for s in np.flatnonzero(without > now * _CREDIBLE_CUT * (1 + TOLERANCE)).tolist():
        if len(cutting := [m for m, lives in zip(members, alone, strict=True) if lives[s] < without[s]]) > 1:
            return s, cutting
    return None
