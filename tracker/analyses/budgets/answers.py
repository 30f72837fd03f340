"""One budget, yearly budgets, and the frontier of all budgets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from optimizer.budgets.duty import DutySearch
from optimizer.budgets.results import FrontierPoint, Outcome
from optimizer.budgets.results import Schedule as Timetable
from optimizer.planning import Deadline, add_years
from optimizer.planning.economics import years_between
from tracker.analyses.budgets.duty import duty_first, waits, with_sooner
from tracker.analyses.budgets.funding import Dates, Funding, bought_by, funding_of
from tracker.analyses.budgets.study import SEARCH_SHARE, Study, TimeLimit, check_amount
from tracker.analyses.duties import BEYOND
from tracker.common.errors import AlarpError
from tracker.standing.plan import lead_times

_FEW_SYSTEMS = 10


@dataclass(frozen=True)
class Ranking:
    """What ranking by ratio buys, and how much more of the objective the allocation gets."""

    capital: float
    objective: float
    gain: float
    relative_gain: float | None


@dataclass(frozen=True)
class Allocation(Funding):
    budget: float
    duty_capital: float
    shortfall: float
    ranking: Ranking | None


@dataclass(frozen=True)
class Year:
    start_on: date
    budget: float
    available: float
    """With what was carried over."""
    spent: float


@dataclass(frozen=True)
class Schedule(Funding):
    carry_over: bool
    years: list[Year]
    intolerable_years: float


@dataclass(frozen=True)
class Frontier:
    on: date
    currency: str
    what_if: str | None
    maximised: str
    points: list[FrontierPoint]
    proven: bool
    past_end_of_life: list[str]


def allocation_of(study: Study, budget: float, running_cap: float | None, time: TimeLimit) -> Allocation:
    check_amount("budget", budget)
    check_amount("cap on running cost", running_cap)
    (limit, deadline), on, budgeter, ranking = time, study.question.on, study.budgeter, None
    seconds = deadline.left

    def dates_of(outcome: Outcome) -> Dates:
        return {
            (system, measure): (on, add_years(on, years))
            for system, measures in bought_by(outcome).items()
            for measure, years in lead_times(study.systems[system], on, measures).items()
        }

    def rank() -> None:
        nonlocal ranking
        if ranked := budgeter.rank(budget, running_cap, time_limit=deadline.left / 3):
            gain = found.objective - ranked.objective
            relative = gain / abs(ranked.objective) if ranked.objective else None
            ranking = Ranking(ranked.capital, ranked.objective, gain, relative)

    search = budgeter.duty_search([budget], running_cap=running_cap, time_limit=2 * seconds * SEARCH_SHARE)
    if study.question.objective == "duty":
        found = budgeter.as_allocation(duty_first(study, search, deadline, limit), budget)
    else:
        found = budgeter.allocate(budget, running_cap, time_limit=min(seconds * SEARCH_SHARE, deadline.left))
        study.judge(bought_by(found), deadline, limit, meanwhile=rank)
    return Allocation(
        **vars(_judged(study, search, found, dates_of, on, deadline, limit)),
        budget=budget,
        duty_capital=found.duty_capital,
        shortfall=found.shortfall,
        ranking=ranking,
    )


def schedule_of(
    study: Study,
    budgets: Sequence[float],
    carry_over: bool,
    running_cap: float | None,
    time: TimeLimit,
    year_start: date | None = None,
) -> Schedule:
    if not budgets:
        raise AlarpError("A schedule needs a budget for at least one year.")
    for year, budget in enumerate(budgets, 1):
        check_amount(f"budget of year {year}", budget)
    check_amount("cap on running cost", running_cap)
    (limit, deadline), on, budgeter = time, study.question.on, study.budgeter
    days = _year_starts(on, year_start or on, len(budgets))
    bounds = [years_between(on, max(day, on)) for day in days]

    def dates_of(outcome: Timetable) -> Dates:
        starts = ((w, max(days[w.year], on)) for w in outcome.work)
        return {(w.system, w.measure): (day, max(add_years(on, w.works_after), day)) for w, day in starts}

    seconds = deadline.left * SEARCH_SHARE
    search = budgeter.duty_search(budgets, bounds, carry_over=carry_over, running_cap=running_cap, time_limit=seconds)
    if study.question.objective == "duty":
        found = duty_first(study, search, deadline, limit)
    else:
        seconds = min(seconds, deadline.left)
        found = budgeter.schedule(
            budgets, carry_over=carry_over, running_cap=running_cap, time_limit=seconds, year_bounds=bounds
        )
    years, left = [], 0.0
    for day, budget, spent in zip(days, budgets, found.spent, strict=False):
        years.append(Year(day, budget, budget + left, spent))
        left = max(budget + left - spent, 0.0) if carry_over else 0.0
    return Schedule(
        **vars(_judged(study, search, found, dates_of, days[-1] - timedelta(days=1), deadline, limit)),
        carry_over=carry_over,
        years=years,
        intolerable_years=found.intolerable_years,
    )


def year_start_range(on: date) -> tuple[date, date]:
    """The first and the last day on which the running financial year, or the next, can start."""
    return add_years(on, -1) + timedelta(days=1), add_years(on, 1)


def _year_starts(on: date, first: date, years: int) -> list[date]:
    """With the day after the last year."""
    earliest, latest = year_start_range(on)
    if not earliest <= first <= latest:
        cure = "Give the start of the financial year that is running on that date, or of the next."
        raise AlarpError(f"The first budget year cannot start on {first} in a schedule made on {on}. {cure}")
    return [add_years(first, year) for year in range(years + 1)]


def _judged(
    study: Study,
    search: DutySearch,
    found: Outcome,
    dates_of: Callable[[Any], Dates],
    last_day: date,
    deadline: Deadline,
    limit: float,
) -> Funding:
    judgements = dict(study.judge(bought_by(found), deadline, limit))
    # Only the search knows that a measure outside the plan is there to make the risk tolerable sooner.
    for system, measure in search.off_plan:
        judgement, id_ = judgements[study.duties[system]], study.known_as(system, measure)
        if judgement.reasons.get(id_) == BEYOND:
            judgements[study.duties[system]] = replace(judgement, reasons=judgement.reasons | {id_: "tolerability"})
    funding = funding_of(study, found, dates_of(found), judgements, last_day)
    if not waits(funding):
        return funding
    if study.question.objective == "duty":
        return replace(funding, sooner_proven=not found.doubts)
    fastest = search.soonest(study.fastest(), Deadline(deadline.left / 2))
    quick = with_sooner(study, funding, fastest, dates_of(fastest), None)
    if not quick.sooner:
        return quick
    # Only the whole search says what the earlier date costs in lives, and it takes several times as long as the answer.
    if len(study.systems) > _FEW_SYSTEMS or deadline.left <= 0:
        return quick
    fastest = duty_first(study, search, deadline, limit)
    whole = with_sooner(study, funding, fastest, dates_of(fastest), fastest.objective)
    return whole if whole.sooner else quick


def frontier_of(study: Study, time: TimeLimit) -> Frontier:
    if study.question.objective == "duty":
        raise AlarpError(
            "The frontier plots one figure against the budget, and the objective duty ranks by several. "
            "Choose the objective lives or net-benefit."
        )
    budgeter, question = study.budgeter, study.question
    points = budgeter.frontier(time_limit=time.deadline.left)
    proven = all(point.proven for point in points)
    return Frontier(
        question.on, study.currency, question.what_if.notice, question.objective, points, proven, study.past_end_of_life
    )
