"""The risk and standing of one system, and of the portfolio."""

from dataclasses import dataclass
from datetime import date

from optimizer.model import Criteria, Region
from optimizer.risk import Corner, Risks, fn_curve
from tracker.queries.planning import SystemPlan, plan_of
from tracker.queries.progress import ProgrammeStatus, programmes_of
from tracker.queries.verdict import WORST_FIRST, Flag, Standing, flags_of, owed_by, verdict_on
from tracker.state import SystemState, fold, timeline
from tracker.state.judging import scenario_figures
from tracker.store import Log


@dataclass(frozen=True)
class SystemSummary:
    system: str
    name: str
    currency: str
    standing: Standing
    verdict: str
    region: Region
    individual_risk: float | None
    expected_fatalities: float
    expected_loss: float
    k_limit: float
    exceedance: float
    """The worst ratio of an individual or societal risk to its tolerable limit."""
    in_place: list[str]
    spent: float
    flags: list[Flag]


@dataclass(frozen=True)
class ScenarioStatus:
    id: str
    name: str
    frequency: float
    fatalities: float
    loss: float


@dataclass(frozen=True)
class GroupStatus:
    id: str
    name: str
    individual_risk: float | None
    negligible: float
    tolerable: float


@dataclass(frozen=True)
class MeasureStatus:
    id: str
    name: str
    state: str
    """proposed, in place, rejected or retired."""
    since: date | None
    renewal_on: date | None
    capital_cost: float


@dataclass(frozen=True)
class SystemStatus(SystemSummary):
    on: date
    equivalent_lives: float
    owed: list[str]
    criteria: Criteria
    groups: list[GroupStatus]
    scenarios: list[ScenarioStatus]
    fn_curve: list[Corner]
    measures: list[MeasureStatus]
    programmes: list[ProgrammeStatus]
    plan: SystemPlan | None
    """What the verdict rests on; None after the end of life."""


@dataclass(frozen=True)
class Portfolio:
    on: date
    systems: list[SystemSummary]
    """Worst first."""


def portfolio_of(log: Log, on: date, time_limit: float | None) -> Portfolio:
    states = (fold(timeline(log.events(system)), on) for system in log.systems())
    summaries = [summary_of(state, _plan(state, on, time_limit), on) for state in states if state]
    return Portfolio(on, sorted(summaries, key=lambda s: (WORST_FIRST.index(s.standing), -s.exceedance)))


def summary_of(state: SystemState, plan: SystemPlan | None, on: date) -> SystemSummary:
    system, risks = state.model.system, state.risks()
    standing, verdict = verdict_on(state, risks, plan, on)
    return SystemSummary(
        system=system.id,
        name=system.name or system.id,
        currency=system.currency,
        standing=standing,
        verdict=verdict,
        region=risks.region(),
        individual_risk=risks.individual_risk(),
        expected_fatalities=float(risks.expected_fatalities[0]),
        expected_loss=float(risks.expected_loss[0]),
        k_limit=risks.k_limit(),
        exceedance=float(risks.exceedance[0]),
        in_place=list(state.in_place),
        spent=state.spent,
        flags=list(flags_of(state, risks, owed_by(state, plan), on)),
    )


def status_of(state: SystemState, on: date, time_limit: float | None) -> SystemStatus:
    system, risks, plan = state.model.system, state.risks(), _plan(state, on, time_limit)
    figures = zip(system.scenarios, scenario_figures(state, risks), strict=True)
    return SystemStatus(
        **vars(summary_of(state, plan, on)),
        on=on,
        equivalent_lives=float(risks.equivalent_lives[0]),
        owed=owed_by(state, plan),
        criteria=system.criteria,
        groups=_groups(state, risks),
        scenarios=[ScenarioStatus(name=scenario.name or scenario.id, **row) for scenario, row in figures],
        fn_curve=fn_curve(risks),
        measures=_measures(state),
        programmes=programmes_of(state, on),
        plan=plan,
    )


def _plan(state: SystemState, on: date, time_limit: float | None) -> SystemPlan | None:
    return plan_of(state, on, time_limit) if on < state.end_of_life else None


def _groups(state: SystemState, risks: Risks) -> list[GroupStatus]:
    system = state.model.system
    assessed = dict(zip(risks.people.ids, risks.group_risk[0].tolist(), strict=True))
    bands = dict(zip(risks.people.ids, risks.people.bands, strict=True))
    bands |= {group.id: system.criteria.band(group.kind, group.beta) for group in system.groups}
    names = {group.id: group.name for group in system.groups}
    return [
        GroupStatus(id_, names.get(id_) or id_, assessed.get(id_), band.negligible, band.tolerable)
        for id_, band in bands.items()
    ]


def _measures(state: SystemState) -> list[MeasureStatus]:
    decided = {"in place": state.in_place, "rejected": state.rejected, "retired": state.retired}
    renewals, result = state.renewals(), []
    for m in state.model.system.measures:
        where = next((name for name, rows in decided.items() if m.id in rows), None)
        since = date.fromisoformat(decided[where][m.id]["on"]) if where else None
        result.append(
            MeasureStatus(m.id, m.name or m.id, where or "proposed", since, renewals.get(m.id), m.capital_cost)
        )
    return result
