"""A budget's dated work as the steps of a plan, each with its k_dp and the risk after it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from optimizer.budgets.holdings import untied
from optimizer.budgets.ranking import affected_by
from optimizer.planning.disproportion import Appraisal, Appraiser, Move
from optimizer.planning.options import Choice, Options
from tracker.analyses.budgets.study import Study
from tracker.analyses.duties import Duties, step_name
from tracker.standing.plan import PlannedStep

_STEPS_A_BATCH = 32


class Due(NamedTuple):
    system: str
    measure: str
    reason: str
    due_on: date


class _Taken(NamedTuple):
    day: date
    before: Choice
    after: Choice
    appraisal: Appraisal


def steps_of(study: Study, duties: Duties, work: Sequence[Due]) -> list[tuple[str, PlannedStep]]:
    """Each with its system, in the order in which they come to work, and within a day by k_dp.

    The risk is that of the day on which the step works. The arithmetic and its limit are those of the budget's date.
    """
    model, options, steps = duties.state.model, untied(duties.appraiser), []
    items = {model.position[study.known_as(item.system, item.measure)]: item for item in work}
    taken = enumerate(_in_order(duties.appraiser, options, duties.state.built, items))
    for (_, dated), numbered in groupby(taken, lambda pair: (pair[0] // _STEPS_A_BATCH, model.on(pair[1].day))):
        batch = [step for _, step in numbered]
        states = [batch[0].before, *(step.after for step in batch)]
        risks = dated.risk_of(*states)
        today = model.risk_of(*states) if model.ages else risks
        for row, (day, before, after, appraisal) in enumerate(batch, 1):
            added = [items[m] for m in options.in_order(after - before)]
            state, measures = study.systems[added[0].system], [item.measure for item in added]
            own = study.own_ids(state) if before - after else {}
            step = PlannedStep(
                measures=measures,
                replaces=[own[id_] for id_ in duties.ids(before - after)],
                name=step_name(state, measures),
                reason=added[-1].reason,
                k_limit=today.k_limit(row - 1),
                individual_risk=risks.individual_risk(row),
                expected_fatalities=float(risks.expected_fatalities[row]),
                region=risks.region(row),
                due_on=day,
                **vars(appraisal),
            )
            steps.append((state.id, step))
    return steps


def _in_order(appraiser: Appraiser, options: Options, built: Choice, items: Mapping[int, Due]) -> Iterator[_Taken]:
    moves: dict[Choice, Move] = {}  # by the measures that come or go
    systems = dict.fromkeys(item.system for item in items.values())
    for day in sorted({item.due_on for item in items.values()}):
        due = [frozenset(m for m, i in items.items() if i.system == system and i.due_on <= day) for system in systems]
        while afters := [after for own in due for after in _next_states(options, built, own)]:
            changes = [after ^ built for after in afters]
            if new := [after for after, change in zip(afters, changes, strict=True) if change not in moves]:
                moves |= {move.after ^ built: move for move in appraiser.appraise(built, new)}
            change = min(changes, key=lambda change: moves[change].rank)
            yield _Taken(day, built, built ^ change, moves[change].appraisal)
            built, stale = built ^ change, affected_by(appraiser.model, change)
            moves = {other: known for other, known in moves.items() if stale.isdisjoint(other)}


def _next_states(options: Options, state: Choice, due: Choice) -> list[Choice]:
    """One measure at a time, or else all at once: some upgrades can only be made together."""
    if singly := options.moves(state, frozenset(), sorted(due)):
        return list(singly.values())
    together = options.with_added(state, due - state, frozenset())
    return [] if together is None or together == state else [together]
