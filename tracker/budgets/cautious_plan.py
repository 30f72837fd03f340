"""One system's plan with every interval at its unfavourable end."""

from dataclasses import fields, replace
from datetime import date
from functools import cached_property

from optimizer.risk import RiskModel
from optimizer.risk.intervals import cautious
from tracker.budgets.duties import Duties
from tracker.budgets.supposed_plan import supposed_plan
from tracker.budgets.what_if import WhatIf
from tracker.building import build_system
from tracker.queries.planning import SystemPlan, seconds_for
from tracker.state import SystemState


class _Cautious(SystemState):
    @cached_property
    def model(self) -> RiskModel:
        return RiskModel(cautious(build_system(self.definition)))


def cautious_plan(state: SystemState, on: date, what_if: WhatIf, time_limit: float | None) -> SystemPlan:
    if not state.model.system.intervals:
        plan = supposed_plan(state, on, what_if, time_limit)
        return replace(plan, summary=f"{plan.summary} The register has no intervals, so caution changes nothing.")
    seconds = seconds_for(time_limit) / 2
    worst = _Cautious(*(getattr(state, f.name) for f in fields(state) if f.init))
    plan = supposed_plan(worst, on, what_if, seconds)
    # A measure that is weak at its unfavourable end may be owed at its best estimate: caution must not excuse it.
    best = Duties(what_if.cases([state])[0].judged, on).judge(plan.selected, seconds)
    owed = [measure for step in best.owed for measure in step.measures if measure not in plan.still_owed]
    summary = ["At the unfavourable end of every interval:", plan.summary]
    if owed:
        summary.append(f"At the best estimates, more is owed besides: {', '.join(map(state.name_of, owed))}.")
    doubt = None if best.proven else "The search at the best estimates did not finish."
    return replace(
        plan,
        cautious=True,
        summary=" ".join(summary),
        still_owed=[*plan.still_owed, *owed],
        proven=plan.proven and best.proven,
        unproven_reason=plan.unproven_reason or doubt,
    )
