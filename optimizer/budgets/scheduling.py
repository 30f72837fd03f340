"""Yearly budgets: clear intolerable risk first, then the mandatory measures, then save the most lives."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optimizer.budgets.calendar import Calendar
from optimizer.budgets.candidates import Candidate, choice_of
from optimizer.budgets.decomposition import OfferSearch
from optimizer.budgets.grid import distinct
from optimizer.budgets.in_order import RankedSchedules, SeveralOrders
from optimizer.budgets.knapsack import upper_hull
from optimizer.budgets.ledger import (
    CAPITAL,
    COST,
    INTOLERABLE,
    LEFT_ABOVE,
    LEFT_OUT,
    MANDATORY_UNMET,
    OFF_PLAN,
    OWED,
    PASSED_OVER,
    Ledger,
    within,
)
from optimizer.budgets.menus import AT_A_GLANCE, Menu
from optimizer.budgets.offers import Offers
from optimizer.budgets.paths import Starts
from optimizer.budgets.relaxing import relaxed_bound
from optimizer.budgets.results import PROVEN_GAP, Progress, Schedule, Work
from optimizer.budgets.timing import LATTICE_LIMIT, Timing
from optimizer.planning.solver import Deadline

Source = Timing | RankedSchedules | SeveralOrders

_SMALL, _USUAL_GAP = 14, 5e-3
DOUBTS = {
    LEFT_ABOVE: "It is not proven that no more systems could be made tolerable.",
    LEFT_OUT: "It is not proven that no more mandatory measures could be paid for.",
    PASSED_OVER: "It is not proven that the systems made tolerable are those for which that costs least.",
    INTOLERABLE: "It is not proven that intolerable risk could not be cleared sooner.",
    MANDATORY_UNMET: "It is not proven that the mandatory measures could not be in place sooner.",
    OWED: "It is not proven that owed measures could save no more lives.",
    OFF_PLAN: "It is not proven that tolerability needs so many measures outside the plans.",
}


def schedule(
    candidates: Sequence[Candidate],
    menus: Sequence[Menu],
    ledger: Ledger,
    budgets: Sequence[float],
    running_cap: float | None,
    gap: float | None,
    deadline: Deadline,
    progress: Progress,
) -> Schedule:
    gap = usual_gap(candidates) if gap is None else gap
    limits, sources = ledger.limits(budgets, running_cap), list[Source]()
    share = Deadline(deadline.left / 2)
    for candidate, menu in zip(candidates, menus, strict=True):
        progress("Preparing each system's schedules", len(sources), len(candidates))
        calendar = Calendar(candidate, ledger, limits)
        exact = in_full(candidate, share)
        sources.append(Timing(calendar) if exact else RankedSchedules(calendar, choice_of(menu.added[0]), share))
    first = [first_offers(source, menu) for source, menu in zip(sources, menus, strict=True)]
    search, doubts = OfferSearch(sources, first, limits, ledger.money_rows), []
    step = common_step([source.calendar for source in sources])
    for row in (INTOLERABLE, MANDATORY_UNMET):
        least = search.minimise(row, gap, Deadline(deadline.left / 5), progress, step)
        if least < search.totals[row] * (1 - PROVEN_GAP):
            doubts.append(DOUBTS[row])
    bound = -search.minimise(COST, gap, deadline, progress)
    result = described([source.calendar for source in sources], search.starts, budgets, running_cap)
    return bounded(result, sources, search, bound, doubts)


def usual_gap(candidates: Sequence[Candidate]) -> float:
    return 0.0 if sum(len(candidate.free) for candidate in candidates) <= _SMALL else _USUAL_GAP


def in_full(candidate: Candidate, deadline: Deadline) -> bool:
    """Whether all its schedules can be searched."""
    return candidate.enumerable(most=LATTICE_LIMIT if deadline.left > 0 else min(AT_A_GLANCE, LATTICE_LIMIT))


def bounded(
    result: Schedule, sources: Sequence[Source], search: OfferSearch, bound: float, doubts: Sequence[str]
) -> Schedule:
    """`bound` is the search's own, which covers only the schedules that its sources can offer."""
    ranked = [(i, each.calendar) for i, each in enumerate(sources) if isinstance(each, RankedSchedules | SeveralOrders)]
    if ranked and bound < math.inf:
        bound = relaxed_bound(search.pricing, ranked)
    candidates = [calendar.candidate for _, calendar in ranked]
    if large := ", ".join(c.model.system.id for c in candidates if not c.enumerable(most=LATTICE_LIMIT)):
        doubts = [*doubts, f"With over {LATTICE_LIMIT} open measures, {large} could be scheduled only by ratio."]
    if any(c.enumerable(most=LATTICE_LIMIT) for c in candidates):
        doubts = [*doubts, "Time ran out before every system's options were weighed."]
    return replace(result, bound=None if math.isinf(bound) else max(bound, result.objective), doubts=tuple(doubts))


def common_step(calendars: Sequence[Calendar]) -> float:
    """A part of a year of which every date is a multiple, so that a bound on years can be rounded up; or 0."""
    if any(each.ages for each in calendars):
        return 0.0
    times = np.concatenate(
        [
            [0.0],
            *(
                np.append(each.ready[each.allowed], [each.horizon, *each.ends[list(each.candidate.mandatory)]])
                for each in calendars
            ),
        ]
    )
    return next((1 / n for n in (1, 2, 4, 10, 12, 20) if np.abs(times * n - (times * n).round()).max() < 1e-11), 0.0)


def first_offers(source: Source, menu: Menu) -> Offers:
    """Doing nothing, which keeps every limit; and a few good sets, each started all in one year."""
    calendar, hull = source.calendar, upper_hull(menu.rows[:, CAPITAL], -menu.rows[:, COST])
    starts = [np.full(len(calendar.allowed), -1)]
    for added in menu.added[hull[:: len(hull) // 5 + 1]]:
        starts += [np.where(added, year, -1) for year in np.flatnonzero(calendar.allowed[added].all(axis=0))]
    return calendar.offers(np.array(starts, dtype=np.int8), source.rates, -np.inf, -np.inf)


def described(
    calendars: Sequence[Calendar],
    timetables: Sequence[Starts],
    budgets: Sequence[float],
    running_cap: float | None,
) -> Schedule:
    """Every figure comes from the risk evaluation, not from the search."""
    purchases, work, intolerable_years = [], [], 0.0
    for calendar, starts in zip(calendars, timetables, strict=True):
        candidate = calendar.candidate
        added, works = choice_of(starts >= 0), calendar.works(starts[None])[0]
        times = distinct(np.append(works, [0.0, calendar.horizon]))
        saved, breaches = calendar.rates(works <= times[:-1, None])
        worths = calendar.worth(times[:-1], times[1:])
        intolerable_years += float(breaches.years(times[:-1], times[1:]).sum())
        for holding, purchase in zip(candidate.holdings, candidate.purchases(added), strict=True):
            own = (c for c, cohort in enumerate(candidate.cohorts) if cohort.holding is holding)
            purchases.append(replace(purchase, lives=sum(float(saved[:, c] @ worths[:, c]) for c in own)))
            for m in candidate.options.in_order(filter(holding.holds, added)):
                measure = holding.own_id(m)
                work.append(Work(purchase.system, measure, int(starts[m]), float(works[m]), purchase.costs[measure]))
    spent = [
        within(math.fsum(w.capital for w in work if w.year == year), budget) for year, budget in enumerate(budgets)
    ]
    return Schedule(
        purchases=tuple(purchases),
        capital=within(math.fsum(spent), math.fsum(budgets)),
        running_cost=within(math.fsum(purchase.running_cost for purchase in purchases), running_cap),
        objective=math.fsum(purchase.lives for purchase in purchases),
        bound=None,
        doubts=(),
        work=tuple(sorted(work, key=lambda w: (w.year, w.works_after))),
        spent=tuple(spent),
        intolerable_years=intolerable_years,
    )
