"""A system's cheapest schedules at given prices: a shortest path through time and all subsets of its measures."""

import numpy as np

from optimizer.budgets.breaches import Breaches, joined, steady
from optimizer.budgets.calendar import Calendar
from optimizer.budgets.decomposition import Offers
from optimizer.budgets.grid import grid_of, subset_sums
from optimizer.budgets.ledger import COST, INTOLERABLE, LEFT_OUT, MANDATORY_UNMET, OWED
from optimizer.budgets.paths import Finish, Paths, halves
from optimizer.risk import Flags, Floats

LATTICE_LIMIT = 16


class Timing:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar, grid = calendar, grid_of(calendar.candidate, calendar.candidate.built, every=True)
        self._bit = np.zeros(len(calendar.ready), dtype=np.intp)
        self._bit[grid.free] = 1 << np.arange(len(grid.free))
        lives = np.array([grid.lives(one) for one in np.eye(len(calendar.candidate.cohorts))])
        self._saved, self._buildable = lives[:, :1] - lives, grid.buildable
        if calendar.ages:
            self._breaches = joined([calendar.breaches(risks) for risks in grid.batches(np.arange(grid.size))])
        else:
            self._breaches = steady(grid.breaks(), calendar.horizon)
        self._saved[np.abs(self._saved) < 1e-14 * lives[:, :1]] = 0.0
        self._most_saved = {
            m: np.array(
                [
                    max(self._most_gained(saved, m), 0.0) if cohort.holding.holds(m) else 0.0
                    for cohort, saved in zip(calendar.candidate.cohorts, self._saved, strict=True)
                ]
            )
            for m in grid.free
        }
        self._owed = 0 if calendar.owed is None else int(calendar.owed @ self._bit)
        stretch = -self._breaches.since, self._breaches.until
        self._cures = {m: any(self._most_gained(end, m) > 0 for end in stretch) for m in grid.free}

    def rates(self, added: Flags) -> tuple[Floats, Breaches]:
        index = added @ self._bit
        return self._saved[:, index].T, self._breaches[index]

    def offers(self, prices: Floats, slack: float, most: int, room: Floats | None) -> Offers:
        calendar, finishes = self.calendar, self._finishes(prices, slack, room)
        measures = sorted({finish.measure for finish in finishes})
        index = subset_sums(self._bit[measures].astype(float)).astype(np.intp)
        saved, breaches = prices[COST] * self._saved.take(index, axis=1), self._breaches[index]
        if prices[OWED]:
            saved += prices[OWED] * self._saved.take(index & self._owed, axis=1)
        lost = np.where(self._buildable[index], -saved, np.inf)
        at_end = np.where(calendar.ends_above(breaches), calendar.price_of_ending_above(prices), 0.0)
        paths = Paths(calendar, finishes, lost, breaches, float(prices[INTOLERABLE]), at_end)
        starts, cost, cutoff = (
            paths.cheapest() if most == 1 and room is None else paths.near_cheapest(slack, most, room)
        )
        floor = cost + float(prices[MANDATORY_UNMET] * calendar.ends[list(calendar.candidate.mandatory)].sum())
        floor += float(prices[LEFT_OUT]) * len(calendar.required)
        return calendar.offers(starts, self.rates, floor, floor + cutoff)

    def _most_gained(self, rate: Floats, m: int) -> float:
        return max(float((with_ - without).max()) for without, with_ in halves(rate, int(self._bit[m])))

    def _finishes(self, prices: Floats, slack: float, room: Floats | None) -> list[Finish]:
        """In time order, leaving out those whose price is `slack` or more above the most they could gain."""
        calendar, candidate = self.calendar, self.calendar.candidate
        allowed = calendar.allowed if room is None else calendar.allowed & (calendar.uses <= room).all(axis=2)
        options, replaceable = candidate.options, candidate.replaceable
        # Replacing a built measure may be worth it only because its prerequisite can then be replaced too.
        needed = {m for old in replaceable if options.requires[old] & replaceable for m in options.rivals[old]}
        costs, finishes, at_end = calendar.uses @ prices, [], calendar.price_of_ending_above(prices)
        for m in reversed(options.in_order(candidate.free)):
            prerequisites = options.needs[m] - candidate.built - {m}
            owed = bool(self._owed & self._bit[m])
            saves, cures = (
                (prices[COST] + prices[OWED] * owed) * self._most_saved[m],
                float(prices[INTOLERABLE]) * self._cures[m],
            )
            # While only the duties have a price, most measures could do nothing but use up money.
            idle = not prices[COST] and not self._cures[m] and not (owed and calendar.owed_counts)
            if idle and not (m in needed or m in calendar.required or m in candidate.shared):
                continue
            for year in np.flatnonzero(allowed[m]).tolist():
                chances: dict[float, set[int]] = {float(calendar.ready[m, year]): set()}
                for p in prerequisites:
                    for time in calendar.ready[p, : year + 1][allowed[p, : year + 1]].tolist():
                        if time > calendar.ready[m, year]:
                            chances.setdefault(time, set()).add(p)
                for time, waits_for in chances.items():
                    left, own_left = calendar.horizon - time, float(calendar.ends[m]) - time
                    price = costs[m, year] - prices[MANDATORY_UNMET] * own_left * (m in candidate.mandatory)
                    price -= prices[LEFT_OUT] * (m in calendar.required)
                    gain = saves @ calendar.worth(time, calendar.horizon) + at_end * self._cures[m]
                    if m in needed or price - gain - cures * left < slack:
                        finishes.append(Finish(time, m, year, price, frozenset(waits_for)))
                        needed |= prerequisites
        return sorted(finishes, key=lambda finish: (finish.time, not finish.waits_for))
