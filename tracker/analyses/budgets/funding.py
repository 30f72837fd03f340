"""What an allocation and a schedule have in common: dated work, and each system's position after it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from optimizer.budgets.results import Outcome, Purchase
from optimizer.model import Region
from optimizer.planning.options import Choice
from tracker.analyses.budgets.steps import Due, steps_of
from tracker.analyses.budgets.study import Study
from tracker.analyses.duties import BEYOND, Duties, Judgement, Owed, step_name
from tracker.analyses.tolerable import ageing_stretch, steady_stretch
from tracker.common import formatting as show
from tracker.domain.fold import SystemState
from tracker.standing.plan import PlannedStep

Dates = Mapping[tuple[str, str], tuple[date, date]]
"""By system and measure: when it starts and when it works."""


@dataclass(frozen=True)
class Funded:
    system: str
    measure: str
    name: str
    reason: str
    capital_cost: float
    start_on: date
    due_on: date
    replaces: list[str]
    """The measure in place that works until this one does."""


@dataclass(frozen=True)
class FundedSystem:
    """Its risk is with all of its work in place. On a site it is the site's, with all the site's work.

    Under ageing it is that of the day on which the last of the work is done, or the schedule ends if that is later.
    """

    system: str
    name: str
    capital: float
    lives: float
    individual_risk: float | None
    region: Region
    fully_assessed: bool
    tolerable_on: date | None
    """From when it is tolerable to its end of life."""
    steps: list[PlannedStep]
    tolerable_since: date | None = None
    """From when it is tolerable, even if ageing ends that."""
    intolerable_on: date | None = None
    """The day on which ageing does."""


@dataclass(frozen=True)
class UnmetDuty:
    system: str
    text: str


@dataclass(frozen=True)
class Sooner:
    """What the same money could do for a system."""

    system: str
    tolerable_on: date
    names: list[str]
    """Of the measures that would work by then."""
    delays: list[str]
    """The systems that would then be tolerable later, or not at all."""
    lives: float | None
    """What the whole budget would then save, if that was worked out."""


@dataclass(frozen=True)
class Funding:
    on: date
    currency: str
    what_if: str | None
    maximised: str
    selected: dict[str, list[str]]
    capital: float
    running_cost: float
    lives: float
    objective: float
    bound: float | None
    gap: float | None
    proven: bool
    unproven_reason: str | None
    work: list[Funded]
    systems: list[FundedSystem]
    unmet: list[UnmetDuty]
    owed: list[Owed]
    owed_proven: bool
    beyond: list[Funded]
    past_end_of_life: list[str]
    """The systems that get nothing for that reason, though they are not recorded as closed."""
    sooner: list[Sooner] = field(default_factory=list, kw_only=True)
    sooner_proven: bool = field(default=True, kw_only=True)
    log_position: int = field(default=0, kw_only=True)
    """How far the log had come when this was worked out."""


def bought_by(outcome: Outcome) -> dict[str, list[str]]:
    return {purchase.system: list(purchase.costs) for purchase in outcome.purchases}


def funding_of(
    study: Study, outcome: Outcome, dates: Dates, judgements: Mapping[Duties, Judgement], last_day: date
) -> Funding:
    """`last_day` is the last that the money is meant for."""
    work, systems, unmet, owed = [], [], [], list[Owed]()
    together: dict[Duties, list[Purchase]] = {}
    for purchase in outcome.purchases:
        together.setdefault(study.duties[purchase.system], []).append(purchase)
    for duties, purchases in together.items():
        judgement = judgements[duties]
        own = [item for purchase in purchases for item in _funded(study, purchase, dates, judgement)]
        work += own
        dated = [(item.due_on, study.known_as(item.system, item.measure)) for item in own]
        after = duties.state.with_added(measure for _, measure in dated)
        steps = steps_of(study, duties, [Due(i.system, i.measure, i.reason, i.due_on) for i in own])
        for purchase in purchases:
            state = study.systems[purchase.system]
            systems.append(_system(duties, state, purchase, dated, steps, last_day))
            unmet += [UnmetDuty(state.id, text) for text in _unmet(study, purchase, systems[-1], after)]
            owed += _owed_by(study, state, judgement)
    return Funding(
        on=study.question.on,
        currency=study.currency,
        what_if=study.question.what_if.notice,
        maximised=study.question.objective,
        selected=bought_by(outcome),
        capital=outcome.capital,
        running_cost=outcome.running_cost,
        lives=sum(purchase.lives for purchase in outcome.purchases),
        objective=outcome.objective,
        bound=outcome.bound,
        gap=outcome.gap,
        proven=outcome.proven,
        unproven_reason=None if outcome.proven else _doubt(outcome),
        work=sorted(work, key=lambda item: item.start_on),
        systems=systems,
        unmet=unmet,
        owed=owed,
        owed_proven=all(judgement.proven for judgement in judgements.values()),
        beyond=[item for item in work if item.reason == BEYOND],
        past_end_of_life=study.past_end_of_life,
        log_position=study.head[0],
    )


def _doubt(outcome: Outcome) -> str:
    if outcome.gap is None:
        return " ".join([*outcome.doubts, "No bound was computed."])
    return " ".join([*outcome.doubts, f"The gap to the bound is {show.number(100 * outcome.gap)}%."])


def _funded(study: Study, purchase: Purchase, dates: Dates, judgement: Judgement) -> Iterator[Funded]:
    state = study.systems[purchase.system]
    for measure, cost in purchase.costs.items():
        replaces, reason = state.replaced_by(measure), judgement.reasons[study.known_as(state.id, measure)]
        yield Funded(
            state.id, measure, step_name(state, [measure], replaces), reason, cost, *dates[state.id, measure], replaces
        )


def _owed_by(study: Study, state: SystemState, judgement: Judgement) -> Iterator[Owed]:
    """On a site, its part of each step of the site's plan."""
    own, position = study.own_ids(state), study.duties[state.id].state.model.position
    for step in judgement.owed:
        added, replaced = ([id_ for id_ in ids if id_ in own] for ids in (step.measures, step.replaces))
        if not added:
            continue
        paid, spared = (float(judgement.prices[[position[id_] for id_ in ids]].sum()) for ids in (added, replaced))
        capital = step.capital_cost if added == step.measures else max(paid - spared, 0.0)
        added, replaced = ([own[id_] for id_ in ids] for ids in (added, replaced))
        yield Owed(state.id, added, replaced, step_name(state, added, replaced), step.reason, capital, step.k_dp)


def _unmet(study: Study, purchase: Purchase, result: FundedSystem, after: Choice) -> Iterator[str]:
    duties, own = study.duties[purchase.system], study.own_ids(study.systems[purchase.system])
    members = duties.state.model.system.members
    site = f"the site {duties.state.id}"
    if result.region == "intolerable" and result.intolerable_on:
        yield f"Ageing makes the risk{f' on {site}' * bool(members)} intolerable on {result.intolerable_on}."
    elif result.region == "intolerable" and purchase.region != "intolerable":
        yield "The work would be enough today, but ageing makes the risk intolerable before it is done."
    elif result.region == "intolerable":
        yield f"The risk on {site} stays intolerable." if members else "The risk stays intolerable."
    yield from (words for measure, words in duties.mandatory_unmet(after) if measure in own)
    if result.fully_assessed and result.region != "intolerable" and result.tolerable_since is None:
        late = "The work that makes it tolerable would not be done before its end of life."
        yield "The risk is intolerable for a time, even with this work." if duties.state.model.ages else late
    if not purchase.curable:
        others = ", ".join(member.id for member in members if member.id not in study.systems)
        words = f"No set of the measures on offer was found that makes {site if members else 'it'} tolerable."
        yield f"{words} This budget buys nothing for {others}." if others else words


def _system(
    duties: Duties,
    state: SystemState,
    purchase: Purchase,
    dated: Sequence[tuple[date, str]],
    steps: Sequence[tuple[str, PlannedStep]],
    last_day: date,
) -> FundedSystem:
    """On a site, the risk is the site's, and so follows the steps of every system."""
    whole, on, end = duties.state, duties.appraiser.on, state.end_of_life
    judged_on = min(max([last_day, *(day for day, _ in dated)]), end - timedelta(days=1))
    risks = whole.model.on(judged_on).risk_of(whole.with_added(measure for _, measure in dated))
    # Steps of one day count together.
    regions = {on: whole.risks().region()} | {step.due_on: step.region for _, step in steps}
    stretch = ageing_stretch(whole, on, dated, end) if whole.model.ages else steady_stretch(regions, end)
    return FundedSystem(
        system=state.id,
        name=state.model.system.name or state.id,
        capital=sum(purchase.costs.values()),
        lives=purchase.lives,
        individual_risk=risks.individual_risk(),
        region=risks.region(),
        fully_assessed=bool(risks.fully_assessed[0]),
        tolerable_on=stretch.for_good if risks.fully_assessed[0] else None,
        tolerable_since=stretch.since if risks.fully_assessed[0] else None,
        intolerable_on=stretch.until,
        steps=[step for system, step in steps if system == state.id],
    )
