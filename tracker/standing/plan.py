"""A system's plan, with its names, dates and reasons in words."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import cast

from optimizer.model import Region
from optimizer.planning import DEFAULT_TIME_LIMIT, Appraiser, Plan, Rejection, Step, add_years, plan_system, retrace
from optimizer.planning.forecasts import first_intolerable
from tracker.common import formatting as show
from tracker.common.errors import AlarpError
from tracker.common.serialising import from_json
from tracker.domain.events import ReviewRecorded
from tracker.domain.fold import SystemState
from tracker.domain.site import SiteState, site_with
from tracker.rows.definition import Row
from tracker.standing.bounds import StepBounds, move_bounds
from tracker.standing.forecast import Forecast, forecast_of
from tracker.standing.parts import Part


@dataclass(frozen=True, kw_only=True)
class Arithmetic:
    """k_dp = (yearly_cost - loss_avoided) / value_of_lives_saved. All but the capital is per year."""

    capital_cost: float | None = None
    yearly_cost: float | None = None
    loss_avoided: float | None = None
    lives_saved: float | None = None
    value_of_lives_saved: float | None = None
    k_dp: float | None = None
    bounds: StepBounds | None = None
    """Where the system has intervals."""


_MOST_NAMED = 10


@dataclass(frozen=True)
class PlannedStep(Arithmetic):
    """`k_limit` is from before the step; the risk and region are from after it."""

    measures: list[str]
    replaces: list[str]
    name: str
    reason: str
    k_limit: float
    individual_risk: float | None
    expected_fatalities: float
    region: Region
    due_on: date
    """When it and the steps before it would work, if all were started on the plan's date."""
    together_with: list[str] = field(default_factory=list, kw_only=True)
    """The measures of other systems, as system/id, in the same step of a site's plan. The arithmetic counts them."""
    replaces_elsewhere: list[str] = field(default_factory=list, kw_only=True)
    """Likewise, those that the step gives up."""


@dataclass(frozen=True)
class RejectedMeasure(Arithmetic):
    measure: str
    name: str
    reason: str
    explanation: str
    with_prerequisites: list[str]
    break_even_cost: float | None
    owed_on: date | None = field(default=None, kw_only=True)
    """When ageing makes it owed, if the plan's work is done and no more."""


@dataclass(frozen=True)
class FastestWay:
    """The soonest way out of the intolerable region, where that is not the cheapest."""

    measures: list[str]
    tolerable_on: date
    extra_capital: float
    """Over the cheapest way."""
    proven: bool


@dataclass(frozen=True)
class SystemPlan:
    system: str
    name: str
    currency: str
    on: date
    steps: list[PlannedStep]
    """The argument. A later step may replace what an earlier one added; `work` is what to build."""
    selected: list[str]
    rejected: list[RejectedMeasure]
    capital: float
    outcome: Region
    k_limit: float
    """At the end of the plan: what the rejected measures are held against."""
    proven: bool
    unproven_reason: str | None
    summary: str
    remaining_years: float
    health_weight: float
    work: list[PlannedStep]
    """The steps that build `selected`, and nothing else."""
    retires: list[str]
    """The measures in place that those replace."""
    advised: list[str]
    """Sensible, but not owed."""
    fastest: FastestWay | None
    reinstatement_costs: dict[str, float] = field(default_factory=dict)
    """For the retired measures that can be put back."""
    what_if: str | None = None
    """What was supposed, if this is not the register's own plan."""
    still_owed: list[str] = field(default_factory=list)
    """Duties that a what-if or a cautious plan leaves undone."""
    cautious: bool = False
    site: str | None = None
    """The site of whose plan this is a part. The outcome, the limit and the proof are then the site's."""
    elsewhere: list[str] = field(default_factory=list)
    """What the site's plan builds in its other systems, as system/id."""
    intolerable_on: date | None = None
    """When ageing makes the risk intolerable, if this work is done and no more."""
    forecast_finished: bool = True
    """False if a search behind the dates ran out of time, so that a package may be owed sooner."""


def seconds_for(time_limit: float | None, default: float = DEFAULT_TIME_LIMIT) -> float:
    if time_limit is not None and not time_limit >= 0:
        raise AlarpError(f"The time limit is {time_limit}. Give a number of seconds, 0 or more.")
    return default if time_limit is None else time_limit


def solve(state: SystemState, on: date, time_limit: float | None = None) -> Plan:
    """For a system on a site, its part of the site's plan."""
    if site := site_with(state):
        return Part(site, state.id).of(solve(site, on, time_limit))
    if not isinstance(state, SiteState):
        return _searched(state, on, time_limit)
    if (on, time_limit) not in state.plans:
        state.plans[on, time_limit] = _searched(state, on, time_limit)
    return state.plans[on, time_limit]


def _searched(state: SystemState, on: date, time_limit: float | None) -> Plan:
    if time_limit is None and (plan := _as_reviewed(state, on)):
        steps = [(step["measures"], step["replaces"], step["reason"]) for step in plan["steps"]]
        return retrace(state.appraiser(on), state.in_place, steps, filter(None, [plan["unproven_reason"]]))
    seconds = seconds_for(time_limit)
    priced = [state.method, state.capital_ahead(on)]
    definitions = [
        (type(each).__name__, vars(each.definition))
        for each in (state.members if isinstance(state, SiteState) else [state])
    ]
    content = json.dumps([definitions, state.id, list(state.in_place), priced])
    return _solve(_Question(content, on, seconds, state))


def _as_reviewed(state: SystemState, on: date) -> Row | None:
    """A review's plan stands for its day until more is recorded, so that its report comes out the same again."""
    last = state.history[-1] if state.history else None
    if last and isinstance(last.body, ReviewRecorded) and (last.effective_on, last.method) == (on, state.method):
        if not isinstance(state, SiteState):
            return last.body.plan
        if last.body.site and last.body.site["id"] == state.id:
            return cast(Row | None, last.body.site["plan"])
    return None


@dataclass(frozen=True)
class _Question:
    content: str
    on: date
    seconds: float
    state: SystemState = field(compare=False)


@lru_cache(maxsize=8)
def _solve(question: _Question) -> Plan:
    """Kept, so that a verdict, a table and a chart rest on one search: two that are cut short may differ."""
    return plan_system(question.state.appraiser(question.on), question.state.in_place, question.seconds)


def lead_times(state: SystemState, on: date, measures: Iterable[str]) -> dict[str, float]:
    appraiser, built = state.appraiser(on), state.built
    return {measure: appraiser.lead_time(state.model.position[measure], built) for measure in measures}


def plan_of(state: SystemState, on: date, time_limit: float | None = None) -> SystemPlan:
    if site := site_with(state):
        return part_of(plan_of(site, on, time_limit), site, state.id)
    plan, appraiser, system = solve(state, on, time_limit), state.appraiser(on), state.model.system
    steps = list(_dated(state, appraiser, plan.steps))
    capital = float(appraiser.capital[list(plan.final - state.built)].sum())
    forecast = _forecast(state, on, time_limit, plan)
    # A review under method 1 keeps the steps and the labels that it was signed with.
    as_argued = plan.work == plan.steps or state.method == 1
    return SystemPlan(
        system=state.id,
        name=system.name or system.id,
        currency=system.currency,
        on=on,
        steps=steps,
        selected=list(plan.selected),
        rejected=[_rejected(state, appraiser, plan, rejection, forecast) for rejection in plan.rejected],
        capital=capital,
        outcome=plan.outcome,
        k_limit=plan.k_limit,
        proven=plan.proven,
        unproven_reason=" ".join(plan.doubts) or None,
        summary=_summary(state, plan, capital) + _ahead(plan, forecast),
        remaining_years=appraiser.horizon,
        health_weight=appraiser.health_weight,
        work=steps if as_argued else list(_dated(state, appraiser, plan.work)),
        retires=state.replaced_by(*plan.selected),
        reinstatement_costs={m: cost for m, cost in state.capital_ahead(on).items() if m not in state.in_place},
        advised=_advised(plan),
        fastest=_fastest(state, on, time_limit, plan),
        intolerable_on=forecast.intolerable_on,
        forecast_finished=forecast.finished,
    )


def part_of(plan: SystemPlan, site: SiteState, system: str) -> SystemPlan:
    """What one system has to do under a plan of its site."""
    part, on = Part(site, system), plan.on
    state = part.member
    own, selected = state.appraiser(on), part.ids(plan.selected)
    capital = float(site.appraiser(on).capital[list(site.model.positions(plan.selected) & part.on_site)].sum())
    elsewhere, fastest = part.others(plan.selected), plan.fastest
    if fastest and not part.ids([*fastest.measures, *plan.selected]):
        fastest = None
    work = _work(len(selected), capital, plan.currency)
    if elsewhere:
        work += f" The other systems build {', '.join(map(site.name_of, elsewhere))}."
    return replace(
        plan,
        system=state.id,
        name=state.model.system.name or state.id,
        steps=list(_own_steps(part, plan.steps)),
        work=list(_own_steps(part, plan.work)),
        selected=selected,
        rejected=[
            replace(r, measure=id_, name=state.name_of(id_), with_prerequisites=part.ids(r.with_prerequisites))
            for r in plan.rejected
            for id_ in part.ids([r.measure])
        ],
        capital=capital,
        summary=f"{work} For the whole site {site.id}: {plan.summary}",
        remaining_years=own.horizon,
        health_weight=own.health_weight,
        retires=part.ids(plan.retires),
        advised=part.ids(plan.advised),
        fastest=fastest and replace(fastest, measures=[(part.ids([id_]) or [id_])[0] for id_ in fastest.measures]),
        reinstatement_costs={m: cost for m, cost in state.capital_ahead(on).items() if m not in state.in_place},
        still_owed=part.ids(plan.still_owed),
        site=site.id,
        elsewhere=elsewhere,
        intolerable_on=plan.intolerable_on if (plan.intolerable_on or date.max) < state.service_ends else None,
    )


def _own_steps(part: Part, steps: Sequence[PlannedStep]) -> Iterator[PlannedStep]:
    for step, added, replaced, deaths in part.moves(steps):
        step = replace(step, replaces_elsewhere=part.others(step.replaces))
        others, name = part.others(step.measures), _step_name(part.member, added, replaced)
        name += f", with {' + '.join(map(part.site.name_of, others))}" * bool(others)
        yield replace(
            step, measures=added, replaces=replaced, name=name, expected_fatalities=deaths, together_with=others
        )


def _step_name(state: SystemState, added: Sequence[str], replaced: Sequence[str]) -> str:
    return " + ".join(map(state.name_of, added)) or f"Do without {', '.join(map(state.name_of, replaced))}"


def _work(measures: int, capital: float, currency: str) -> str:
    cost = show.money(capital, currency) if capital else "running costs alone"
    return f"Build {show.count(measures, 'measure')} for {cost}." if measures else "Nothing to build."


def _dated(state: SystemState, appraiser: Appraiser, steps: Sequence[Step]) -> Iterator[PlannedStep]:
    positions, built = state.model.positions, state.built
    chosen, leads = built, appraiser.lead_times(positions(m for step in steps for m in step.measures), built)
    for step in steps:
        before, chosen = chosen, (chosen | positions(step.measures)) - positions(step.replaces)
        years = max((leads[m] for m in chosen - built), default=0.0)
        yield PlannedStep(
            measures=list(step.measures),
            replaces=list(step.replaces),
            name=_step_name(state, step.measures, step.replaces),
            reason=step.reason,
            k_limit=step.k_limit,
            individual_risk=step.individual_risk,
            expected_fatalities=step.expected_fatalities,
            region=step.region,
            due_on=add_years(appraiser.on, years),
            bounds=move_bounds(appraiser, before, chosen),
            **asdict(step.appraisal),
        )


def _advised(plan: Plan) -> list[str]:
    advised = (rejection for rejection in plan.rejected if rejection.advised)
    return list(dict.fromkeys(measure for r in advised for measure in (*r.with_prerequisites, r.measure)))


def _forecast(state: SystemState, on: date, time_limit: float | None, plan: Plan) -> Forecast:
    stored = _as_reviewed(state, on) if time_limit is None else None
    if not stored or "forecast_finished" not in stored:
        return forecast_of(state, on, plan)
    owed_on = {row["measure"]: date.fromisoformat(row["owed_on"]) for row in stored["rejected"] if row["owed_on"]}
    crossing = stored["intolerable_on"] and date.fromisoformat(stored["intolerable_on"])
    return Forecast(crossing, owed_on, stored["forecast_finished"])


def _fastest(state: SystemState, on: date, time_limit: float | None, plan: Plan) -> FastestWay | None:
    if time_limit is None and (stored := (_as_reviewed(state, on) or {}).get("fastest")):
        return from_json(FastestWay, stored)
    if (way := plan.fastest) is None:
        return None
    if state.model.ages and first_intolerable(state.model, way.after, add_years(on, way.years)):
        return None  # it would not stay tolerable
    measures = [
        state.model.system.measures[m].id for m in state.appraiser(on).options.in_order(way.after - state.built)
    ]
    return FastestWay(measures, add_years(on, way.years), way.extra_capital, way.proven)


def _summary(state: SystemState, plan: Plan, capital: float) -> str:
    work = _work(len(plan.selected), capital, state.model.system.currency)
    if plan.outcome == "intolerable":
        none = "No set of the listed measures makes" if plan.proven else "No set was found that makes"
        return f"{work} {none} the risk tolerable; this is the safest programme found."
    then = "then " if plan.selected else ""
    if plan.outcome == "negligible" and not state.model.risk_of(plan.final).has_duty():
        return f"{work} The risk is {then}negligible."
    if not state.model.risk_of(plan.final).fully_assessed[0]:
        work += " Individual risk is not fully assessed, so tolerability is not shown."
    elif plan.selected:
        work += f" The risk is then {'negligible' if plan.outcome == 'negligible' else 'tolerable'}."
    if not plan.proven:
        return f"{work} The plan is not proven: a cheaper or a further step may exist."
    return f"{work} It is proven that no other listed measure, package or exchange is {then}reasonably practicable."


def undone_by_ageing(day: date | None, selected: Sequence[str]) -> list[str]:
    """The sentence for a plan's summary, if there is such a day."""
    return [f"Ageing makes the risk intolerable on {day}{', even with this work' * bool(selected)}."] if day else []


def _ahead(plan: Plan, forecast: Forecast) -> str:
    words = "".join(f" {text}" for text in undone_by_ageing(forecast.intolerable_on, plan.selected))
    if forecast.owed_on:
        words += f" A measure that is left out becomes owed on {min(forecast.owed_on.values())}."
    return words + " The forecast ran out of time, and may have missed a package of measures." * (not forecast.finished)


def _rejected(
    state: SystemState, appraiser: Appraiser, plan: Plan, rejection: Rejection, forecast: Forecast
) -> RejectedMeasure:
    appraisal, k_limit = rejection.appraisal, plan.k_limit
    k_dp_is_defined = appraisal is not None and appraisal.k_dp is not None
    k_dp = show.ratio(appraisal.k_dp if appraisal else None)
    rivals = ", ".join(map(state.name_of, rejection.instead_of))
    explanation = {
        "disproportionate": f"Grossly disproportionate: k_dp {k_dp} is above the limit of {show.ratio(k_limit)}.",
        "saves-no-lives": "It saves no lives in the final state.",
        "alternative": f"An alternative is chosen: {rivals}.",
        "intolerable": "The risk would be intolerable with it.",
        "negligible": "The risk is negligible, so there is no duty.",
        "unfinished": "It is practicable, and so may be owed, but time ran out before the plan reached it.",
        "too-late": "Its lead time, or that of a measure it requires, runs past the end of the service life.",
    }[rejection.reason]
    if rejection.advised:
        explanation += f" It is advised all the same: it {'is practicable' if k_dp_is_defined else 'pays for itself'}."
    if appraisal and rivals and rejection.reason != "alternative":
        explanation += f" Judged as an upgrade from {rivals}."
    if appraisal and rejection.with_prerequisites:
        explanation += f" Judged with {state.names_of(rejection.with_prerequisites, _MOST_NAMED)}."
    if owed_on := forecast.owed_on.get(rejection.measure):
        explanation += f" Ageing makes it owed on {owed_on}."
    after = rejection.after if appraiser.model.intervals else None
    return RejectedMeasure(
        measure=rejection.measure,
        name=state.name_of(rejection.measure),
        reason=rejection.reason,
        explanation=explanation,
        with_prerequisites=list(rejection.with_prerequisites),
        break_even_cost=rejection.break_even_cost,
        owed_on=owed_on,
        bounds=None if after is None else move_bounds(appraiser, plan.final, after),
        **(asdict(appraisal) if appraisal else {}),
    )
