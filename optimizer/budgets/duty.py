"""The objective `duty`: what is required, as soon as it can be; then what is owed; and only then anything else."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from optimizer.budgets.calendar import Calendar, ages_in
from optimizer.budgets.candidates import Candidate, choice_of
from optimizer.budgets.decomposition import OfferSearch
from optimizer.budgets.in_order import RankedSchedules, SeveralOrders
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
)
from optimizer.budgets.menus import Menu
from optimizer.budgets.offers import Offers
from optimizer.budgets.paths import Starts
from optimizer.budgets.results import PROVEN_GAP, Progress, Schedule
from optimizer.budgets.scheduling import (
    DOUBTS,
    Source,
    bounded,
    common_step,
    described,
    first_offers,
    in_full,
    usual_gap,
)
from optimizer.budgets.soonest import soonest_alone
from optimizer.budgets.threads import one_thread
from optimizer.budgets.timing import Timing
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline

Measures = Collection[tuple[str, str]]
"""Each by the id of its system and its own."""

_REQUIRED = [LEFT_ABOVE, LEFT_OUT, PASSED_OVER, INTOLERABLE, MANDATORY_UNMET]


class DutySearch:
    """Each rank is searched in turn, and what it reaches becomes a limit for the ranks after it."""

    def __init__(
        self,
        candidates: Sequence[Candidate],
        menus: Sequence[Menu],
        ledger: Ledger,
        budgets: Sequence[float],
        running_cap: float | None,
        progress: Progress,
    ) -> None:
        self._candidates, self._menus, self._ledger, self._progress = candidates, menus, ledger, progress
        self._budgets, self._running_cap, self._limits = budgets, running_cap, ledger.limits(budgets, running_cap)
        self._gap = min(usual_gap(candidates), PROVEN_GAP / 2 if ledger.at_once else 1.0)
        costs = np.array([menu.rows[0, CAPITAL] for menu in menus]).round(2)
        self._precedence = dict(zip(candidates, np.unique(-costs, return_inverse=True)[1].tolist(), strict=True))
        """Higher where the duties cost less, so that a little more money does not drop one system for another."""
        self._owed: list[Choice] = []
        self._starts: list[Starts] = []
        self._doubts: list[str] = []
        self.off_plan: set[tuple[str, str]] = set()
        """What `owed_work` bought outside the plans, since tolerability needs it."""
        self.meets_the_duties = False

    @one_thread
    def soonest(self, fastest: Measures, deadline: Deadline) -> Schedule:
        """Only the ranks up to the time above the duty level. The result leaves out systems with no duty to meet."""
        calendars, menus = [], []
        for c, menu, own in zip(self._candidates, self._menus, self._with_all_they_need(()), strict=True):
            if c.mandatory or c.shared or ages_in(c, self._ledger) or c.is_above_level:
                calendars.append(self._calendar(c, own))
                menus.append(menu)
        self._doubts = []
        if (starts := soonest_alone(calendars, self._limits, deadline)) is not None:
            return described(calendars, starts, self._budgets, self._running_cap)
        sources = self._sources(calendars, menus, fastest, Deadline(deadline.left / 2))
        search = OfferSearch(sources, self._led_by_the_duties(sources, menus), self._limits, self._ledger.money_rows)
        self._rank_by_rank(sources, search, _REQUIRED[:-1], deadline)
        return self._result(sources, search, self._without_passengers(sources, search.starts), math.inf)

    @one_thread
    def owed_work(self, owed: Measures, fastest: Measures, deadline: Deadline) -> Schedule:
        """Nothing optional. `fastest` is a quick way to tolerability, for systems too large to search in full."""
        self._owed, self._doubts = self._with_all_they_need(owed), []
        calendars = [self._calendar(c, own) for c, own in zip(self._candidates, self._owed, strict=True)]
        sources = self._sources(calendars, self._menus, fastest, Deadline(deadline.left / 2))
        first = [first_offers(source, menu) for source, menu in zip(sources, self._menus, strict=True)]
        search = OfferSearch(sources, first, self._limits, self._ledger.money_rows)
        self._rank_by_rank(sources, search, [*_REQUIRED, OWED, OFF_PLAN], deadline)
        bound = -search.minimise(COST, self._gap, deadline, self._progress)
        self._starts = self._without_passengers(sources, search.starts)
        self.meets_the_duties = not search.totals[[LEFT_ABOVE, LEFT_OUT]].any()
        self.off_plan = {
            name
            for candidate, starts, own in zip(self._candidates, self._starts, self._owed, strict=True)
            for m, name in _names(candidate).items()
            if starts[m] >= 0 and m not in own
        }
        return self._result(sources, search, self._starts, bound)

    @one_thread
    def with_optional_work(self, deadline: Deadline) -> Schedule:
        """After `owed_work` has left nothing owed. Optional work starts no sooner than the last of that."""
        last, sources = max(int(starts.max(initial=0)) for starts in self._starts), []
        share = Deadline(deadline.left / 2)
        for candidate, owed, starts in zip(self._candidates, self._owed, self._starts, strict=True):
            calendar, bought = self._calendar(candidate, owed), choice_of(starts >= 0)
            calendar.required |= bought & owed
            years = np.arange(self._ledger.years)
            for m in candidate.free:
                calendar.allowed[m] &= years <= last if m in bought & owed else (years >= last) | (years == starts[m])
            sources.append(_source(calendar, [bought], frozenset(candidate.free), share))
        first = [_offer(source, starts) for source, starts in zip(sources, self._starts, strict=True)]
        search = OfferSearch(sources, first, self._limits, self._ledger.money_rows)
        for row in (*_REQUIRED, OWED):
            search.hold(row)
        bound = -search.minimise(COST, self._gap, deadline, self._progress)
        return self._result(sources, search, search.starts, bound)

    def _sources(
        self, calendars: Sequence[Calendar], menus: Sequence[Menu], fastest: Measures, deadline: Deadline
    ) -> list[Source]:
        sources = list[Source]()
        for calendar, menu in zip(calendars, menus, strict=True):
            self._progress("Preparing each system's schedules", len(sources), len(calendars))
            beginnings = [choice_of(menu.added[0]), _among(calendar.candidate, fastest), calendar.candidate.mandatory]
            sources.append(_source(calendar, beginnings, _owed_in(calendar), deadline))
        return sources

    def _rank_by_rank(
        self, sources: Sequence[Source], search: OfferSearch, rows: list[int], deadline: Deadline
    ) -> None:
        step = common_step([source.calendar for source in sources])
        steps = {INTOLERABLE: step, MANDATORY_UNMET: step, OWED: 0.0}
        for row in rows:
            for source in sources:
                source.calendar.owed_counts = row in (OWED, OFF_PLAN)
            gap = self._gap if row == OWED else 0.0
            least = search.minimise(row, gap, Deadline(deadline.left / 3), self._progress, steps.get(row, 1.0))
            if search.totals[row] - least > PROVEN_GAP * abs(search.totals[row]):
                self._doubts.append(DOUBTS[row])

    def _led_by_the_duties(self, sources: Sequence[Source], menus: Sequence[Menu]) -> list[Offers]:
        """The first offers. If the first year pays for the cheapest duties, starting from them saves a search."""
        first = [first_offers(source, menu) for source, menu in zip(sources, menus, strict=True)]
        pairs = [(source, menu.added[0]) for source, menu in zip(sources, menus, strict=True)]
        if not all(source.calendar.allowed[added, 0].all() for source, added in pairs):
            return first
        duties = [_offer(source, added.astype(np.int8) - 1) for source, added in pairs]
        if (np.sum([each.rows[0] for each in duties], axis=0) > self._limits).any():
            return first
        return [
            Offers(np.vstack([own.starts, rest.starts]), np.vstack([own.rows, rest.rows]))
            for own, rest in zip(duties, first, strict=True)
        ]

    def _calendar(self, candidate: Candidate, owed: Choice) -> Calendar:
        return Calendar(candidate, self._ledger, self._limits, owed, self._precedence[candidate])

    def _with_all_they_need(self, owed: Measures) -> list[Choice]:
        """With the mandatory measures, all prerequisites, and the other parts of what is shared."""
        found = [_among(candidate, owed) | candidate.mandatory for candidate in self._candidates]
        while True:
            pairs = list(zip(self._candidates, found, strict=True))
            labels = {c.shared.get(m) for c, own in pairs for m in own}
            more = [
                own.union(*(c.options.needs[m] for m in own), (m for m in c.shared if c.shared[m] in labels)) - c.built
                for c, own in pairs
            ]
            if more == found:
                return found
            found = more

    def _without_passengers(self, sources: Sequence[Source], found: list[Starts]) -> list[Starts]:
        """A search that was cut short may have left in something optional."""
        starts = [own.copy() for own in found]
        purchases: dict[object, list[tuple[int, int]]] = {}
        for i, source in enumerate(sources):
            candidate = source.calendar.candidate
            for m in reversed(candidate.options.in_order(choice_of(starts[i] >= 0) - _owed_in(source.calendar))):
                purchases.setdefault(candidate.shared.get(m, (i, m)), []).append((i, m))
        for parts in purchases.values():
            fewer = {i: starts[i].copy() for i, _ in parts}
            for i, m in parts:
                fewer[i][m] = -1
            if all(self._does_as_well(sources[i], own, starts[i]) for i, own in fewer.items()):
                starts = [fewer.get(i, own) for i, own in enumerate(starts)]
        return starts

    def _does_as_well(self, source: Source, fewer: Starts, starts: Starts) -> bool:
        candidate, kept = source.calendar.candidate, choice_of(fewer >= 0)
        if any(candidate.options.requires[m] - kept - candidate.built for m in kept):
            return False
        after, before = _offer(source, fewer), _offer(source, starts)
        return bool((after.starts[0] == fewer).all() and (after.rows <= before.rows + 1e-9)[0, _REQUIRED].all())

    def _result(self, sources: Sequence[Source], search: OfferSearch, starts: list[Starts], bound: float) -> Schedule:
        result = described([source.calendar for source in sources], starts, self._budgets, self._running_cap)
        return bounded(result, sources, search, bound, self._doubts)


def _source(calendar: Calendar, beginnings: list[Choice], among: Choice, deadline: Deadline) -> Source:
    if in_full(calendar.candidate, deadline):
        return Timing(calendar)
    return SeveralOrders([RankedSchedules(calendar, first, deadline, among) for first in dict.fromkeys(beginnings)])


def _owed_in(calendar: Calendar) -> Choice:
    return frozenset() if calendar.owed is None else choice_of(calendar.owed)


def _names(candidate: Candidate) -> dict[int, tuple[str, str]]:
    return {m: (h.system.id, h.own_id(m)) for h in candidate.holdings for m in candidate.free if h.holds(m)}


def _among(candidate: Candidate, measures: Measures) -> Choice:
    return frozenset(m for m, name in _names(candidate).items() if name in measures)


def _offer(source: Source, starts: Starts) -> Offers:
    return source.calendar.offers(starts[None], source.rates, -np.inf, -np.inf)
