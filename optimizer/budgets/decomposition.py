"""Picks one offer from each system so that the totals keep several limits.

Putting a price on each limit gives a bound on the optimum. PuLP then picks among the offers that are nearly the
cheapest at those prices. If it was given all of those, the answer is exact.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from optimizer.budgets.choosing import best_combination, shadow_prices
from optimizer.budgets.due_dates import Dated, DateSearch
from optimizer.budgets.ledger import COST, INTOLERABLE, RUNNING
from optimizer.budgets.offers import (
    Offers,
    OfferSource,
    Pool,
    Pricing,
    cheapest_offers,
    improve_nearby,
    keeping_to,
    path_source,
)
from optimizer.budgets.paths import Starts
from optimizer.budgets.results import Progress
from optimizer.planning.solver import Deadline
from optimizer.risk import Floats

_OFFERS_IN_ALL = (3_000, 20_000)
_OFFERS_AT_FIRST = (300, 800)
"""Besides each system's cheapest. The solver finds a good pick among a few offers far sooner than among all."""
_POLISHING_WIDTH = 32
_ROUGH_GAP = 0.1


@dataclass
class _Goal:
    """One row to minimise, and the best lower bound on it so far."""

    row: int
    gap: float
    step: float
    deadline: Deadline
    bound: float

    @property
    def rounded_bound(self) -> float:
        return self.step * math.ceil(self.bound / self.step - 1e-4) if self.step else self.bound


class OfferSearch:
    """The master problem of the decomposition: it holds the offers seen so far, and the best pick among them."""

    def __init__(
        self, sources: Sequence[OfferSource], first: Sequence[Offers], limits: Floats, money_rows: slice
    ) -> None:
        """The first offer of each system, together, must keep the limits."""
        self.sources, self.limits, self._money_rows = sources, limits.copy(), money_rows
        self._pools, self._picks = [Pool(offers) for offers in first], [0] * len(sources)
        self.pricing: Pricing | None = None
        """That of the last row minimised, if it was priced."""
        self._pricings: list[Pricing] = []
        """Those of all the rows so far."""

    @property
    def starts(self) -> list[Starts]:
        return [pool.starts[pick] for pool, pick in zip(self._pools, self._picks, strict=True)]

    @property
    def totals(self) -> Floats:
        picked = (pool.rows[pick] for pool, pick in zip(self._pools, self._picks, strict=True))
        return sum(picked, np.zeros(len(self.limits)))

    def minimise(self, row: int, gap: float, deadline: Deadline, progress: Progress, step: float = 0.0) -> float:
        """Minimises one row of the ledger, and returns a lower bound on it. The value reached becomes its limit.

        Give `step` if the row can only be a multiple of it, so that the bound can be rounded up.
        """
        goal = _Goal(row, gap, step, deadline, -math.inf if row >= COST else 0.0)
        self.pricing = None
        if self._is_open(goal):
            self._search_by_prices(goal, progress)
        for done, most in enumerate(_OFFERS_IN_ALL, 1):
            if not self._is_open(goal) or not (pricing := self.pricing):
                break
            progress("Choosing among the offers", done, 3)
            seen = self._widen(pricing, float(self.totals[row]) - pricing.bound, most, deadline)
            share = Deadline(deadline.left * (1.0 if most == _OFFERS_IN_ALL[-1] else 0.4))
            least, unseen = self._choose(row, self._excess(pricing, row), 2 * most, gap, share)
            goal.bound = max(goal.bound, min(pricing.bound + min(seen, unseen), least))
            if self._is_open(goal):
                self._polish(row, pricing.prices, deadline)
        self.hold(row)
        return min(goal.rounded_bound, float(self.totals[row]))

    def hold(self, row: int) -> None:
        """No later pick may be worse in this row."""
        reached = float(self.totals[row])
        self.limits[row] = reached + 1e-9 * abs(reached)

    def _is_open(self, goal: _Goal) -> bool:
        cost = float(self.totals[goal.row])
        return cost - goal.rounded_bound > max(goal.gap, 1e-9) * abs(cost) and goal.deadline.left > 0

    def _search_by_prices(self, goal: _Goal, progress: Progress) -> None:
        """All that can be done without listing every offer near the prices."""
        row, deadline = goal.row, goal.deadline
        waits = row >= INTOLERABLE and bool(self.totals[INTOLERABLE : min(row + 1, COST)].any())
        # Dating the duties gives better prices, so rough ones will do to start it.
        rough = waits and row >= COST and 0 < goal.gap < _ROUGH_GAP and all(map(path_source, self.sources))
        pricing = self._price(goal, _ROUGH_GAP if rough else goal.gap, progress)
        progress("Choosing among the offers", 0, 3)
        if row < COST:
            self._choose_among_a_few(goal, self._excess(pricing, row))
        dated = self._date_the_duties(goal, pricing) if waits and pricing.floors and self._is_open(goal) else None
        if dated:
            self._choose_among_a_few(goal, self._excess_within(dated))
            if row >= COST and self._is_open(goal):
                self._polish(row, dated.prices, deadline)
        if rough and self._is_open(goal):
            pricing = self._price(goal, goal.gap, progress)
        if not dated:
            if row >= COST:
                self._choose_among_a_few(goal, self._excess(pricing, row))
            if self._is_open(goal) and self._reprice(row, goal.gap, Deadline(deadline.left / 2)):
                self._choose(row, self._excess(pricing, row), _OFFERS_IN_ALL[0], goal.gap, Deadline(deadline.left / 2))
            if row >= COST and self._is_open(goal):
                self._polish(row, pricing.prices, deadline)
        self._pricings += [pricing] if pricing.floors else []

    def _choose_among_a_few(self, goal: _Goal, excess: list[Floats]) -> None:
        for most in _OFFERS_AT_FIRST if goal.row >= COST else _OFFERS_IN_ALL[-1:]:
            if self._is_open(goal):
                self._choose(goal.row, excess, most, goal.gap, Deadline(goal.deadline.left * 0.4))
            if sum(np.count_nonzero(own < math.inf) for own in excess) <= most:
                break

    def _learn(self, offers: Sequence[Offers]) -> int:
        return sum(pool.add(own) for pool, own in zip(self._pools, offers, strict=False))

    def _cheapest(self, prices: Floats, deadline: Deadline) -> list[Offers]:
        """Each system's. If time runs out, the last systems are left out."""
        return [offers for offers, _ in cheapest_offers(self.sources, self._pools, prices, deadline)]

    def _price(self, goal: _Goal, gap: float, progress: Progress) -> Pricing:
        """Column generation. The prices that gave the best bound, each system's floor at them, and that bound."""
        row, deadline, limited = goal.row, Deadline(goal.deadline.left / 2), np.isfinite(self.limits)
        best = self.pricing or Pricing(np.eye(len(self.limits))[row], [], -math.inf)
        prices, tolerance = best.prices if self.pricing else None, 0.0
        early = Deadline(deadline.left / 2)
        for turn in range(1000):
            progress("Pricing the budgets", turn, max(turn + 1, 20))
            relaxed = shadow_prices([pool.rows for pool in self._pools], row, self.limits, deadline, prices, tolerance)
            # A limit that an offer misses by a penny can defeat the solver. Any prices give a bound, if a weaker one.
            prices, cost = relaxed if relaxed and relaxed[1] < math.inf else (best.prices, math.inf)
            if cost - best.bound <= 0.3 * gap * abs(cost) < math.inf:
                break
            worthwhile = 0.1 * gap * abs(cost) if row == COST and gap else math.inf
            if worthwhile < math.inf and improve_nearby(self.sources, self._pools, prices, early) > worthwhile:
                continue
            if len(offers := self._cheapest(prices, deadline)) < len(self.sources):
                break
            floors = [offer.floor for offer in offers]
            bound = math.fsum(floors) - float(prices[limited] @ self.limits[limited])
            best = Pricing(prices, floors, bound) if bound > best.bound else best
            tolerance = 0.1 * gap * abs(best.bound)
            if not self._learn(offers) or cost - best.bound <= 0.3 * gap * abs(cost) < math.inf:
                break
        self.pricing, goal.bound = best, max(goal.bound, best.bound)
        return best

    def _date_the_duties(self, goal: _Goal, pricing: Pricing) -> Dated | None:
        """Raises the bound, and returns the most promising dates. None if no duty can be dated."""
        limits, cost = self.limits.copy(), float(self.totals[goal.row])
        limits[goal.row] = cost + 1e-9 * abs(cost)
        search = DateSearch(self.sources, self._pools, goal.row, limits, [*self._pricings, pricing])
        if search.has_choices:
            tolerance = max(0.2 * goal.gap * abs(pricing.bound), 1e-5 * (cost - pricing.bound))
            enough = cost - max(0.99 * goal.step, goal.gap * abs(cost))
            search.run(tolerance, enough, Deadline(goal.deadline.left * 0.6))
            goal.bound = max(goal.bound, search.bound)
        return search.best

    def _reprice(self, row: int, gap: float, deadline: Deadline) -> bool:
        """Finds more offers, with each system's duties fixed as they now stand. Returns whether any is new.

        The first prices come from a relaxation, which may meet only a fraction of a costly duty.
        """
        duties, learnt, before = slice(min(row, COST)), 0, math.inf
        while self.totals[duties].any() and deadline.left > 0:
            tables = [
                pool.rows[np.isclose(pool.rows[:, duties], pool.rows[pick, duties]).all(axis=1)]
                for pool, pick in zip(self._pools, self._picks, strict=True)
            ]
            relaxed = shadow_prices(tables, row, self.limits, deadline)
            if not relaxed or not before - relaxed[1] > max(0.2 * gap, 1e-4) * abs(relaxed[1]):
                break
            prices, before = relaxed
            prices[duties] = 10 * abs(before)
            learnt += self._learn(self._cheapest(prices, deadline))
        return learnt > 0

    def _widen(self, pricing: Pricing, slack: float, most: int, deadline: Deadline) -> float:
        """Collects the offers that a better answer could use. Returns the margin above each system's cheapest offer
        within which none is missing."""
        most, room = max(most // len(self.sources), 8), self._room(self.limits)
        offers = [source.offers(pricing.prices, slack, most, room) for source in self.sources if deadline.left > 0]
        self._learn(offers)
        if not len(offers) == len(pricing.floors) == len(self.sources):
            return 0.0
        return min(offer.cutoff - floor for offer, floor in zip(offers, pricing.floors, strict=True))

    def _room(self, limits: Floats) -> Floats:
        """The limits that hold for each system alone."""
        room = np.full(len(limits), np.inf)
        room[self._money_rows], room[:COST] = limits[self._money_rows], limits[:COST]
        return room

    def _excess(self, pricing: Pricing, row: int) -> list[Floats]:
        """By system and offer: what it costs above the floor, or infinity if no better answer could use it."""
        costs = [pool.rows @ pricing.prices for pool in self._pools]
        if not pricing.floors:
            return [own - own.min() for own in costs]
        slack = float(self.totals[row]) - pricing.bound
        excess = (own - floor for own, floor in zip(costs, pricing.floors, strict=True))
        return [np.where(own <= slack, own, math.inf) for own in excess]

    def _excess_within(self, dated: Dated) -> list[Floats]:
        """The same among the offers that keep to these dates."""
        excess = []
        for pool, dates in zip(self._pools, dated.dates, strict=True):
            costs, keeps = pool.rows @ dated.prices, keeping_to(dates, pool.rows)
            excess.append(np.where(keeps, costs - costs.min(where=keeps, initial=costs.max()), math.inf))
        return excess

    def _choose(self, row: int, excess: list[Floats], most: int, gap: float, deadline: Deadline) -> tuple[float, float]:
        """Picks among about `most` offers of least excess. Returns a bound for those, and the least excess left out."""
        if deadline.left <= 0:
            return -math.inf, 0.0
        cost, room = float(self.totals[row]), self._room(self.limits)
        excess = [np.where((p.rows <= room).all(axis=1), e, math.inf) for p, e in zip(self._pools, excess, strict=True)]
        ranked, most = np.sort(np.concatenate(excess)), most + len(excess)
        unseen = float(ranked[most]) if len(ranked) > most else math.inf
        near = (own < math.inf if unseen == math.inf else own <= unseen for own in excess)
        places = [np.union1d(np.flatnonzero(own), [pick]) for own, pick in zip(near, self._picks, strict=True)]
        tables = [pool.rows[own] for pool, own in zip(self._pools, places, strict=True)]
        picks, bound = best_combination(tables, row, self.limits, gap / 2, deadline)
        if picks is not None and math.fsum(table[pick, row] for table, pick in zip(tables, picks, strict=True)) < cost:
            self._picks = [int(own[pick]) for own, pick in zip(places, picks, strict=True)]
        return bound, unseen

    def _polish(self, row: int, prices: Floats, deadline: Deadline) -> None:
        """Let each system in turn make the most of what the others leave."""
        free_money, totals = prices.copy(), self.totals
        free_money[RUNNING : self._money_rows.stop] = 0.0
        for asked in (prices, free_money):
            for i, (source, pool) in enumerate(zip(self.sources, self._pools, strict=True)):
                if deadline.left <= 0:
                    return
                picked = pool.rows[self._picks[i]]
                if row < COST and not picked[row]:
                    continue
                others = totals - picked
                offer = source.offers(asked, math.inf, _POLISHING_WIDTH, self._room(self.limits - others))
                for starts, rows in zip(offer.starts, offer.rows, strict=True):
                    if rows[row] < picked[row] and (others + rows <= self.limits).all():
                        pool.add(Offers(starts[None], rows[None]))
                        self._picks[i], picked, totals = pool.place_of(starts), rows, others + rows
