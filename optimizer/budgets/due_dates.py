"""A better bound, and better offers, for a schedule whose duties compete for money.

Prices alone let a system meet half of a duty in one year and half in the next, which makes their bound weak. Here
each system takes whole dates for its duties. At any prices, the floors of the dates taken add up to no more than the
limits are worth. A small integer programme picks the dates that do best under all the prices tried, which gives a
bound. The offers that keep to those dates then give the next prices. This is Benders's decomposition.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimizer.budgets.choosing import keep_within, one_of, shadow_prices
from optimizer.budgets.ledger import COST, INTOLERABLE, MANDATORY_UNMET, OWED
from optimizer.budgets.offers import Ceiling, OfferSource, Pool, Pricing, cheapest_offers, keeping_to, path_source
from optimizer.budgets.paths import DueDates
from optimizer.planning.solver import Deadline, Linear, Programme, total
from optimizer.risk import Floats

_DUTIES = [INTOLERABLE, MANDATORY_UNMET]
_EASE = 1e-9
"""Each limit is eased by this share of the sums behind it, so that rounding rules nothing out."""


class Dated(NamedTuple):
    dates: list[DueDates]
    """By system."""
    prices: Floats
    cost: float
    """The least with those dates, if offers could be taken in fractions."""


class DateSearch:
    def __init__(
        self,
        sources: Sequence[OfferSource],
        pools: Sequence[Pool],
        row: int,
        limits: Floats,
        pricings: Sequence[Pricing],
    ) -> None:
        """The limit on `row` is the best value known. The last of the `pricings` is that row's."""
        self._sources, self._pools, self._row, self._limits = sources, pools, row, limits
        self._pricings, self.bound = pricings, pricings[-1].bound
        self.best: Dated | None = None
        rows = [duty for duty in _DUTIES if limits[duty] < math.inf]
        alone = [Ceiling(np.eye(len(limits))[duty], limits[duty] + _EASE) for duty in rows]
        # Lives saved have no floor that is known without a search, so prices on them rule out no date yet.
        slacks = [(p, self._slack(p.prices, p.floors)) for p in pricings if not p.prices[[COST, OWED]].any()]
        self._dates = [
            by_paths.due_dates(rows, [*alone, *(Ceiling(p.prices, p.floors[i] + slack) for p, slack in slacks)])
            if (by_paths := path_source(source))
            else [DueDates()]
            for i, source in enumerate(sources)
        ]
        self._tables = [np.array([each.least_years for each in own]) for own in self._dates]
        """By system, dates by columns: the years of each duty, and then the floor at each of `_prices`."""
        self._prices = list(np.eye(len(limits))[_DUTIES])

    @property
    def has_choices(self) -> bool:
        return any(len(own) > 1 or own[0].last > -math.inf for own in self._dates)

    def run(self, tolerance: float, enough: float, deadline: Deadline) -> None:
        """Until the bound is within `tolerance` of the best dates, or is `enough`."""
        # Prices on lives are dear to search by, and those that ignore the dates tell little about them.
        for pricing in self._pricings[: -1 if self._row >= COST else None]:
            beyond_use = 2 * self._slack(pricing.prices, pricing.floors)
            if self._ask(pricing.prices, deadline, [floor + beyond_use for floor in pricing.floors]) is None:
                return
        prices, tried = self._pricings[-1].prices, set()
        while deadline.left > 0 and (dates := self._most_promising(deadline)) and self.bound < enough:
            tables = [pool.rows[keeping_to(own, pool.rows)] for pool, own in zip(self._pools, dates, strict=True)]
            tables = [table if len(table) else pool.rows for table, pool in zip(tables, self._pools, strict=True)]
            if not (relaxed := shadow_prices(tables, self._row, self._unlimited, deadline, prices, tolerance / 4)):
                return
            asked, cost = relaxed
            if cost < (self.best.cost if self.best else math.inf):
                self.best, prices = Dated(dates, asked, cost), asked
            if self.best and self.best.cost - self.bound <= tolerance:
                return
            learnt = self._ask(asked, deadline)
            if learnt is None or (not learnt and tuple(dates) in tried):
                return
            tried.add(tuple(dates))

    @property
    def _unlimited(self) -> Floats:
        """The limits without that on the row being minimised."""
        return np.where(np.arange(len(self._limits)) == self._row, math.inf, self._limits)

    def _worth_of_limits(self, prices: Floats) -> float:
        priced = prices > 0
        terms = prices[priced] * self._limits[priced]
        return float(terms.sum() + _EASE * np.abs(terms).sum())

    def _slack(self, prices: Floats, floors: Sequence[float]) -> float:
        """The most by which one system's offer can cost more than its floor."""
        return self._worth_of_limits(prices) - math.fsum(floors) + _EASE * math.fsum(map(abs, floors))

    def _ask(self, prices: Floats, deadline: Deadline, ceilings: Sequence[float] = ()) -> int | None:
        """Adds the floors at these prices, and drops the dates that they rule out. Returns the number of new offers."""
        found = list(cheapest_offers(self._sources, self._pools, prices, deadline, self._dates, ceilings))
        learnt = sum(pool.add(offers) for pool, (offers, _) in zip(self._pools, found, strict=False))
        least = [float(floors.min()) for _, floors in found]
        if len(found) < len(self._sources) or math.inf in least or (slack := self._slack(prices, least)) < 0:
            return None
        self._prices.append(prices)
        for i, (_, floors) in enumerate(found):
            kept = np.flatnonzero(floors - least[i] <= slack)
            self._dates[i] = [self._dates[i][n] for n in kept]
            self._tables[i] = np.column_stack([self._tables[i], floors])[kept]
        return learnt

    def _most_promising(self, deadline: Deadline) -> list[DueDates] | None:
        """The dates with the lowest bound on the row, which is then a bound for all."""
        programme, highest, span = Programme(), self._limits[self._row], self._limits[self._row] - self.bound
        parts = [one_of(programme, table, binary=True) for table in self._tables]
        columns = [total(column) for column in zip(*(columns for _, columns in parts), strict=True)]
        # The row's value is `highest - span * saving`.
        saving = programme.variable(binary=False)
        columns = [c + Linear({saving: p[self._row] * span}) for c, p in zip(columns, self._prices, strict=True)]
        sizes = sum(np.abs(table).max(axis=0) for table in self._tables)
        keep_within(programme, columns, np.array(list(map(self._worth_of_limits, self._prices))) + _EASE * sizes)
        solution = programme.minimise(Linear({saving: -1.0}), deadline, 1e-3)
        if solution.values is None or solution.bound is None:
            return None
        self.bound = max(self.bound, highest + span * (solution.bound - 1e-6))
        picks = (np.argmax([solution.values[v] for v in variables]) for variables, _ in parts)
        return [own[pick] for own, pick in zip(self._dates, picks, strict=True)]
