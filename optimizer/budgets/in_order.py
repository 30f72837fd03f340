"""Schedules of a system too large for the exact search: the duties, then the rest by ratio, cut into years."""

from itertools import accumulate
from operator import xor

import numpy as np

from optimizer.budgets.calendar import Calendar
from optimizer.budgets.ledger import COST, INTOLERABLE, LEFT_OUT, MANDATORY_UNMET, OWED, RUNNING
from optimizer.budgets.offers import Offers
from optimizer.budgets.paths import Starts
from optimizer.budgets.ranking import ratio_chain
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline
from optimizer.risk import Floats


class RankedSchedules:
    def __init__(self, calendar: Calendar, duties: Choice, deadline: Deadline, among: Choice | None = None) -> None:
        self.calendar, candidate = calendar, calendar.candidate
        self.rates, placed = calendar.rates, set[int]()
        self._order: list[list[int]] = []
        """Purchases: a measure, or the parts of a shared one."""
        start = candidate.state_with(duties)
        chain = ratio_chain(candidate, start, None, deadline, among)
        for state in accumulate((step.change for step in chain), xor, initial=start):
            for m in candidate.tied.in_order(state - candidate.built - placed):
                parts = sorted(candidate.parts_of(m))
                possible = state.issuperset(parts) and calendar.allowed[parts].all(axis=0).any()
                if m not in placed and possible and self._prerequisites(parts) <= placed:
                    self._order.append(parts)
                    placed.update(parts)
        prefixes = np.logical_or.accumulate(candidate.model.flags([(), *self._order]))
        self._saved, self._breaches = self.rates(prefixes)
        self._owed_saved = self._saved if calendar.owed is None else self.rates(prefixes & calendar.owed)[0]
        self._left_out = (~prefixes[:, list(calendar.required)]).sum(axis=1)
        self._missing = ~prefixes[:, list(candidate.mandatory)]

    def _prerequisites(self, parts: list[int]) -> set[int]:
        candidate = self.calendar.candidate
        return {p for m in parts for p in candidate.options.requires[m]}.difference(candidate.built, parts)

    def offers(self, prices: Floats, slack: float, most: int, room: Floats | None) -> Offers:
        """The floor is the least cost among schedules in this order. Another order may cost less."""
        starts = self._cheapest(prices) if room is None else self._as_soon_as_affordable(room)
        offers = self.calendar.offers(starts, self.rates, -np.inf, -np.inf)
        floor = float((offers.rows @ prices).min())
        return Offers(offers.starts, offers.rows, floor, floor)

    def _cheapest(self, prices: Floats) -> Starts:
        """How far down the order to be at the end of each year, with lead times left out of the choice."""
        calendar, years = self.calendar, self.calendar.allowed.shape[1]
        cost = np.append(0.0, np.full(len(self._order), np.inf))
        price, taken = np.where(calendar.allowed, calendar.uses @ prices, np.inf), []
        by_purchase, ends = (
            [price[parts].sum(axis=0) for parts in self._order],
            calendar.ends[list(calendar.candidate.mandatory)],
        )
        times = np.append(calendar.year_bounds[:-1], np.inf).clip(max=calendar.horizon)
        worths = calendar.worth(times[:-1], times[1:])
        for year in range(years):
            taken.append(np.zeros(len(cost), dtype=bool))
            for length, own in enumerate(by_purchase, 1):
                if cost[length - 1] + own[year] < cost[length]:
                    cost[length], taken[year][length] = cost[length - 1] + own[year], True
            start, end = times[year : year + 2]
            cost += prices[INTOLERABLE] * self._breaches.years(start, end)
            cost += prices[MANDATORY_UNMET] * self._missing @ (ends.clip(start, end) - start)
            cost -= (prices[COST] * self._saved + prices[OWED] * self._owed_saved) @ worths[year]
        cost += (
            calendar.price_of_ending_above(prices) * calendar.ends_above(self._breaches)
            + prices[LEFT_OUT] * self._left_out
        )
        starts, length = np.full((1, len(price)), -1, dtype=np.int8), int(cost.argmin())
        for year in reversed(range(years)):
            while taken[year][length]:
                length -= 1
                starts[0, self._order[length]] = year
        return starts

    def _as_soon_as_affordable(self, room: Floats) -> Starts:
        calendar = self.calendar
        starts, left = np.full(len(calendar.allowed), -1, dtype=np.int8), room[RUNNING:].copy()
        for parts in self._order:
            before, uses = starts[list(self._prerequisites(parts))], calendar.uses[parts, :, RUNNING:].sum(axis=0)
            fits = calendar.allowed[parts].all(axis=0) & (uses <= left).all(axis=1)
            fits[: before.max(initial=0)] = False
            if fits.any() and (before >= 0).all():
                starts[parts] = fits.argmax()
                left -= uses[fits.argmax()]
        return starts[None]


class SeveralOrders:
    """The offers of orders that begin differently, such as with the cheapest way to tolerability and the fastest."""

    def __init__(self, orders: list[RankedSchedules]) -> None:
        self._orders, self.calendar, self.rates = orders, orders[0].calendar, orders[0].rates

    def offers(self, prices: Floats, slack: float, most: int, room: Floats | None) -> Offers:
        found = [order.offers(prices, slack, most, room) for order in self._orders]
        floor = min(each.floor for each in found)
        return Offers(
            np.vstack([each.starts for each in found]), np.vstack([each.rows for each in found]), floor, floor
        )
