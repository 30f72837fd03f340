"""How firmly each measure is left out of the plan, and which input is most worth narrowing."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from optimizer.model import MOST_EXPOSED, System, Uncertain
from optimizer.model.site import own_figures
from optimizer.planning import Deadline
from optimizer.planning.sensitivity import Reversal, reversal_of
from optimizer.planning.tornado import swings
from optimizer.risk.intervals import RiskBounds, risk_bounds
from tracker.analyses.on_site import own_ids, own_view, systems_of, whole
from tracker.analyses.outages import out_of_service
from tracker.domain.fold import SystemState
from tracker.standing.bounds import StepBounds
from tracker.standing.plan import RejectedMeasure, plan_of, seconds_for, solve


@dataclass(frozen=True)
class Swing:
    """A result with one input at each of its ends, and all the others at their best estimates."""

    input: str
    low: float
    high: float
    at_low: float | None
    at_high: float | None


@dataclass(frozen=True)
class Firmness:
    measure: str
    name: str
    reason: str
    k_dp: float | None
    bounds: StepBounds | None
    holds_throughout: bool | None
    """Whether leaving it out is right at all values of the intervals; None without intervals."""
    reversal: Reversal
    swings: list[Swing]
    """Of its k_dp. The input that brings it lowest comes first."""


@dataclass(frozen=True)
class Sensitivity:
    system: str
    name: str
    currency: str
    on: date
    value_of_life: float | None
    discount_rate: float | None
    """Each is None for a site whose systems differ in it."""
    intervals: int
    individual_risk: float | None
    now: RiskBounds
    planned: RiskBounds
    groups: dict[str, str]
    """Their names by id."""
    swings: list[Swing]
    """Of today's individual risk. The input that brings it highest comes first."""
    k_limit: float
    intolerable_at: float | None
    """The factor on all frequencies that would take the planned risk to a tolerable limit."""
    rejected: list[Firmness]
    proven: bool
    complete: bool
    """False if time ran out before every input was swung."""
    out_of_service: list[str]
    """Counted here as working all the same."""


def sensitivity_of(state: SystemState, on: date, time_limit: float | None) -> Sensitivity:
    """A system on a site has its part of the site's plan, and the inputs of all its neighbours."""
    state.appraiser(on)  # refuses a system that is out of service
    asked, state = state, whole(state)
    plan, appraiser, model = plan_of(state, on, time_limit), state.appraiser(on), state.model
    system, final = model.system, state.with_added(plan.selected)
    left_out = (r for r in solve(state, on, time_limit).rejected if r.measure not in plan.retires)
    afters = {r.measure: r.after for r in left_out if r.after is not None}
    ids, own = own_ids(asked, afters), [each.model.system for each in systems_of(asked)]
    afters = {measure: afters[measure] for measure in ids}
    deadline = Deadline(seconds_for(time_limit))
    tried = [
        (name_of(system, figure), figure, low, high)
        for figure, low, high in swings(appraiser, state.built, final, list(afters.values()), deadline)
    ]
    column, planned = {measure: n for n, measure in enumerate(afters)}, risk_bounds(*own_view(asked, final))

    def firmness(row: RejectedMeasure) -> Firmness:
        n = column[row.measure]
        moved = _moving(Swing(name, u.low, u.high, low.k_dp[n], high.k_dp[n]) for name, u, low, high in tried)
        moved.sort(key=lambda s: min(math.inf if k_dp is None else k_dp for k_dp in (s.at_low, s.at_high)))
        reversal = reversal_of(appraiser, final, afters[row.measure])
        id_ = ids[row.measure]
        return Firmness(
            id_, asked.name_of(id_), row.reason, row.k_dp, row.bounds, _holds(row, planned), reversal, moved
        )

    of_risk = _moving(Swing(name, u.low, u.high, a.individual_risk, b.individual_risk) for name, u, a, b in tried)
    exceedance = float(model.risk_of(final).exceedance[0])
    return Sensitivity(
        system=asked.id,
        name=asked.model.system.name or asked.id,
        currency=plan.currency,
        on=on,
        value_of_life=_common({each.value_of_life for each in own}),
        discount_rate=_common({each.discount_rate for each in own}),
        intervals=len(system.intervals),
        individual_risk=state.risks().individual_risk(),
        now=risk_bounds(asked.model, asked.built),
        planned=planned,
        groups={id_: _group(system, id_) for id_ in model.people.ids},
        swings=sorted(of_risk, key=lambda s: -max(s.at_low or 0.0, s.at_high or 0.0)),
        k_limit=plan.k_limit,
        intolerable_at=1 / exceedance if 0 < exceedance <= 1 else None,
        rejected=[firmness(row) for row in plan.rejected if row.measure in afters],
        proven=plan.proven,
        complete=len(tried) == len(system.intervals),
        out_of_service=out_of_service(asked),
    )


def _common(values: set[float]) -> float | None:
    return min(values) if len(values) == 1 else None


def _holds(row: RejectedMeasure, planned: RiskBounds) -> bool | None:
    """Cost is no argument wherever the risk may be intolerable, as it may where it is not fully assessed."""
    if row.bounds is None:
        return None
    left_out = row.bounds.throughout in ("disproportionate", "saves-no-lives")
    return planned.negligible or (left_out and planned.tolerable and planned.individual_risk.light == "green")


def _moving(found: Iterable[Swing]) -> list[Swing]:
    def same(a: float | None, b: float | None) -> bool:
        return a == b or (a is not None and b is not None and math.isclose(a, b, rel_tol=1e-9))

    return [swing for swing in found if not same(swing.at_low, swing.at_high)]


def _group(system: System, id_: str) -> str:
    name = next((group.name for group in system.groups if group.id == id_), "")
    return name or ("the most exposed person" if id_ == MOST_EXPOSED else id_)


def name_of(system: System, figure: Uncertain) -> str:
    """An uncertain input in words."""
    if member := next((each for each in system.members if each.id == figure.member), None):
        return f"{name_of(member, own_figures(member)[figure])} ({member.name or member.id})"
    field = figure.field.replace("_", " ")
    if figure.field == "vulnerability":
        field += "" if figure.part == MOST_EXPOSED else f" of {_group(system, str(figure.part))}"
    elif isinstance(figure.part, str):
        field = f"{figure.part} injuries" if figure.field == "injuries" else f"value of a {figure.part} injury"
    elif isinstance(figure.part, int):
        effect = next(m for m in system.measures if m.id == figure.id).effects[figure.part]
        field = f"effect on {effect.quantity} of {'all' if effect.target == '*' else effect.target}"
    owners: dict[str, Iterable[Any]] = {
        "scenario": system.scenarios,
        "group": system.groups,
        "measure": system.measures,
        "effect": system.measures,
        "event": system.trees.events,
        "initiator": system.trees.initiators,
    }
    name = next((item.name or item.id for item in owners.get(figure.owner, ()) if item.id == figure.id), None)
    return f"{name}: {field}" if name else field.capitalize()
