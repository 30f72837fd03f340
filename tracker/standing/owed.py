"""The work that a system owes, its capital and what it buys; and the days for which a digest can keep that."""

from dataclasses import dataclass
from datetime import date, timedelta

from optimizer.model.site import qualified
from optimizer.planning import Deadline, Plan
from optimizer.planning.outlook import k_dp_only_rises
from optimizer.planning.plan import plan_from
from tracker.domain.fold import SystemState

_MOST_MEASURES = 60
"""A system with more left to choose from is planned when it is asked for, not under the write lock."""
_DAYS_AHEAD = (1826, 365, 60)


@dataclass(frozen=True)
class OwedMeasure:
    measure: str
    name: str
    owner: str | None
    capital_cost: float


@dataclass(frozen=True)
class OwedWork:
    system: str
    currency: str
    measures: list[OwedMeasure]
    capital: float
    expected_fatalities: float
    """A year, in this system, with every measure that is in place in service."""
    expected_fatalities_after: float
    proven: bool
    """False if a search ran out of time, so that more may be owed."""
    lead_years: float
    """Until the last of it would work."""


@dataclass(frozen=True)
class KeptWork:
    first: date
    last: date
    work: OwedWork


def owed_work(state: SystemState, on: date, plan: Plan) -> OwedWork:
    """With the mandatory measures that the plan cannot build, which earn no credit."""
    whole, system = state.site or state, state.model.system
    mandatory = (m.id for m in system.measures if m.mandatory and m.id not in state.in_place)
    capital, measures = whole.appraiser(on).capital, []
    for id_ in dict.fromkeys([*plan.selected, *mandatory]):
        price = float(capital[whole.model.position[qualified(state.id, id_) if state.site else id_]])
        measures.append(OwedMeasure(id_, state.name_of(id_), state.owner_of(id_), price))
    now, after = state.model.risk_of(state.built, plan.final).expected_fatalities.tolist()
    total = float(sum(measure.capital_cost for measure in measures))
    appraiser = state.appraiser(on)
    lead = max((appraiser.lead_time(m, state.built) for m in plan.final - state.built), default=0.0)
    return OwedWork(state.id, system.currency, measures, total, now, after, plan.proven, lead)


def kept_work(state: SystemState, day: date, seconds: float) -> KeptWork | None:
    """The work owed from `day` on, for a stretch at both ends of which the plan has the very same steps.

    k_dp only rises, so a step that is practicable on the last day is so on all of them, and what is not practicable
    on the first is so on none.
    """
    if len(state.definition.measures) - len(state.in_place) > _MOST_MEASURES or not k_dp_only_rises(state.model.system):
        return None
    if day >= state.service_ends:
        return None
    deadline = Deadline(seconds)

    def argument(on: date) -> tuple[OwedWork, object]:
        appraiser = state.appraiser(on).with_built(state.in_place)
        plan = plan_from(appraiser, state.built, deadline.left, with_rejected=False, with_fastest=False)
        steps = [(step.measures, step.replaces, step.reason) for step in plan.steps]
        return owed_work(state, on, plan), (steps, state.capital_ahead(on), appraiser.options.barred)

    first = max(state.on, day - timedelta(1))  # west of Greenwich, the day of the write may not have begun
    known = argument(first)
    if not known[0].proven:
        return None
    left = (state.service_ends - day).days - 1
    ends = (day + timedelta(days) for days in dict.fromkeys(min(days, left) for days in _DAYS_AHEAD))
    return KeptWork(first, next((end for end in ends if argument(end) == known), first), known[0])
