"""One system in context."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from optimizer.context.outcome import Outcome, outcome_of_a_year
from optimizer.model import Region
from optimizer.risk import Risks
from tracker.analyses.context import matrices
from tracker.analyses.context.background import Background
from tracker.analyses.context.observed import Observed, observed_of
from tracker.analyses.context.placing import Placed, place_on_scale
from tracker.analyses.on_site import require_system
from tracker.analyses.outages import out_of_service
from tracker.domain.fold import SystemState

_MAJOR = 2
"""The mildest severity that forfeits a year's profit. A cut finger does not."""


@dataclass(frozen=True)
class Outcomes:
    money_only: Outcome
    with_harm: Outcome
    """Deaths and injuries count too, at the register's values."""


@dataclass(frozen=True)
class SystemContext:
    system: str
    name: str
    currency: str
    on: date
    region: Region
    """The region by the system's criteria. Nothing else in this analysis affects it."""
    service_life: float
    """The years over which a derived likelihood is counted."""
    scenarios: list[matrices.Screened]
    qualitative_matrix: list[matrices.QualitativeCell]
    quantitative_matrix: list[matrices.QuantitativeCell]
    observed: list[Observed]
    outcome: Outcomes | None
    """None without an `annual_profit`."""
    overall: Placed
    groups: list[Placed]
    background: Background
    out_of_service: list[str]
    """Counted here as working all the same."""


def context_of(state: SystemState, on: date, background: Background) -> SystemContext:
    require_system(state, "the context is shown")
    system, risks = state.model.system, state.risks()
    scenarios = matrices.screened(state, risks)
    overall, groups = place_on_scale(state, risks, background.risk)
    return SystemContext(
        system=state.id,
        name=system.name or system.id,
        currency=system.currency,
        on=on,
        region=risks.region(),
        service_life=matrices.service_life(state),
        scenarios=scenarios,
        qualitative_matrix=matrices.qualitative_matrix(scenarios),
        quantitative_matrix=matrices.quantitative_matrix(state, risks),
        observed=observed_of(state, risks),
        outcome=_outcomes(state, risks, scenarios),
        overall=overall,
        groups=groups,
        background=background,
        out_of_service=out_of_service(state),
    )


def _outcomes(state: SystemState, risks: Risks, scenarios: list[matrices.Screened]) -> Outcomes | None:
    if (profit := state.definition.system.get("annual_profit")) is None:
        return None
    grades = zip(scenarios, matrices.severities(state, risks), strict=True)
    major = np.array([min(scenario.severity or derived, derived) <= _MAJOR for scenario, derived in grades], dtype=bool)
    frequency, harm = (
        float(risks.frequency[0, major].sum()),
        state.model.system.value_of_life * risks.lives_by_scenario[0],
    )
    money_only, with_harm = (
        outcome_of_a_year(profit, frequency, float(losses[major].sum()), float(losses[~major].sum()))
        for losses in (risks.loss_by_scenario[0], risks.loss_by_scenario[0] + harm)
    )
    return Outcomes(money_only, with_harm)
