"""A system's cheapest schedules at given prices: a shortest path through time and all subsets of its measures."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optimizer.budgets.calendar import Calendar
from optimizer.budgets.decomposition import Offers, Starts
from optimizer.budgets.grid import Grid, subset_sums
from optimizer.budgets.ledger import BREAKS, COST, MISSING, RUNNING
from optimizer.risk import Flags, Floats

LATTICE_LIMIT = 16


class _Finish(NamedTuple):
    """The chance for a measure to begin working."""

    time: float
    measure: int
    year: int
    price: float
    waits_for: frozenset[int] = frozenset()
    """If it was finished earlier: prerequisites, of which one must arrive at this same time."""


def _halves(array: Floats, bit: int) -> Iterator[tuple[Floats, Floats]]:
    """The subsets without this bit, and with it. numpy is slow on very short rows, so those go one column at a time."""
    pairs = array.reshape(-1, 2, bit)
    columns = range(bit) if bit <= 8 and len(array) > 1024 else [slice(None)]
    return ((pairs[:, 0, column], pairs[:, 1, column]) for column in columns)


class Timing:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar, grid = calendar, Grid(calendar.candidate, calendar.candidate.built)
        self._bit = np.zeros(len(calendar.ready), dtype=np.intp)
        self._bit[grid.free] = 1 << np.arange(len(grid.free))
        lives = grid.lives()
        self._saved, self._breaks, self._buildable = lives[0] - lives, grid.breaks(), grid.buildable
        self._saved[np.abs(self._saved) < 1e-14 * lives[0]] = 0.0
        cures = -self._breaks.astype(float)
        self._most = {m: (self._most_gained(self._saved, m), self._most_gained(cures, m)) for m in grid.free}

    def rates(self, added: Flags) -> tuple[Floats, Flags]:
        index = added @ self._bit
        return self._saved[index], self._breaks[index]

    def offers(self, prices: Floats, slack: float, most: int, room: Floats | None) -> Offers:
        calendar, finishes = self.calendar, self._finishes(prices, slack, room)
        bits = {m: 1 << b for b, m in enumerate(sorted({finish.measure for finish in finishes}))}
        index = subset_sums(self._bit[list(bits)].astype(float)).astype(np.intp)
        lost = np.where(self._buildable[index], -prices[COST] * self._saved[index], np.inf)
        breaks = prices[BREAKS] * self._breaks[index]
        times = [finish.time for finish in finishes] + [calendar.horizon]
        # values[i] is the least cost from just before finish i to the end of life, by the subset then working.
        values = np.empty((len(finishes) + 1, len(index)))
        values[-1] = 0.0
        for i, finish in reversed(list(enumerate(finishes))):
            np.copyto(values[i], values[i + 1])
            if times[i + 1] > finish.time:
                values[i] += lost * calendar.worth(finish.time, times[i + 1])
                if prices[BREAKS]:
                    values[i] += breaks * (times[i + 1] - finish.time)
            self._relax(values[i], finish, bits)
        fixed = breaks[0] * times[0] + prices[MISSING] * calendar.horizon * len(calendar.candidate.mandatory)
        floor = float(fixed + values[0, 0])
        starts, cutoff = self._paths(finishes, times, bits, values, (lost, breaks), slack, most, room)
        return calendar.offers(starts, self.rates, floor, floor + cutoff)

    def _most_gained(self, rate: Floats, m: int) -> float:
        return max(float((with_ - without).max()) for without, with_ in _halves(rate, int(self._bit[m])))

    def _finishes(self, prices: Floats, slack: float, room: Floats | None) -> list[_Finish]:
        """In time order, leaving out those whose price is `slack` or more above the most they could gain."""
        calendar, candidate = self.calendar, self.calendar.candidate
        allowed = calendar.allowed if room is None else calendar.allowed & (calendar.uses <= room).all(axis=2)
        costs, finishes, needed = calendar.uses @ prices, [], set[int]()
        for m in reversed(candidate.options.in_order(candidate.free)):
            prerequisites, years = (
                candidate.options.needs[m] - candidate.built - {m},
                np.flatnonzero(allowed[m]).tolist(),
            )
            for year in years:
                chances: dict[float, set[int]] = {float(calendar.ready[m, year]): set()}
                for p in prerequisites:
                    for time in calendar.ready[p, : year + 1][allowed[p, : year + 1]].tolist():
                        if time > calendar.ready[m, year]:
                            chances.setdefault(time, set()).add(p)
                for time, waits_for in chances.items():
                    left, (saves, cures) = calendar.horizon - time, self._most[m]
                    price = costs[m, year] - prices[MISSING] * left * (m in candidate.mandatory)
                    gain = prices[COST] * max(saves, 0) * calendar.worth(time, calendar.horizon)
                    if m in needed or price - gain - prices[BREAKS] * max(cures, 0) * left < slack:
                        finishes.append(_Finish(time, m, year, price, frozenset(waits_for)))
                        needed |= prerequisites
        return sorted(finishes, key=lambda finish: (finish.time, not finish.waits_for))

    def _relax(self, values: Floats, finish: _Finish, bits: dict[int, int]) -> None:
        taking = values
        if finish.waits_for:
            awaited = sum(bits.get(p, 0) for p in finish.waits_for)
            taking = np.where(np.arange(len(values)) & awaited == awaited, np.inf, values)
        bit = bits[finish.measure]
        for (without, _), (_, with_) in zip(_halves(values, bit), _halves(taking, bit), strict=True):
            np.minimum(without, with_ + finish.price, out=without)

    def _paths(
        self,
        finishes: list[_Finish],
        times: list[float],
        bits: dict[int, int],
        values: Floats,
        rates: tuple[Floats, Floats],
        slack: float,
        most: int,
        room: Floats | None,
    ) -> tuple[Starts, float]:
        """The cheapest paths, and how far above the best all of them were kept."""
        calendar, best = self.calendar, values[0, 0]
        state, cost, spent = np.zeros(1, dtype=np.intp), np.zeros(1), np.zeros((1, calendar.uses.shape[2]))
        starts = np.full((1, len(self._bit)), -1, dtype=np.int8)
        cutoff, noise = slack, 1e-11 * max(abs(best), *(abs(finish.price) for finish in finishes), 0.0)
        for i, finish in enumerate(finishes):
            bit, awaited = bits[finish.measure], sum(bits.get(p, 0) for p in finish.waits_for)
            can = (state & bit == 0) & (not finish.waits_for or state & awaited != awaited)
            use = calendar.uses[finish.measure, finish.year]
            if room is not None:
                can &= (spent + use <= room)[:, RUNNING:].all(axis=1)
            parent = np.append(np.arange(len(state)), np.flatnonzero(can))
            takes = np.arange(len(parent)) >= len(state)
            state, cost = state[parent] | bit * takes, cost[parent] + finish.price * takes
            if times[i + 1] > finish.time:
                cost += rates[0][state] * calendar.worth(finish.time, times[i + 1])
                cost += rates[1][state] * (times[i + 1] - finish.time)
            excess = cost + values[i + 1, state] - best
            kept = np.flatnonzero((excess <= slack + noise) & (excess < np.inf))
            if len(kept) > most:
                kept = kept[np.argsort(excess[kept], kind="stable")]
                cutoff, kept = min(cutoff, float(excess[kept[most]])), kept[:most]
            state, cost, takes = state[kept], cost[kept], takes[kept]
            spent, starts = spent[parent[kept]] + takes[:, None] * use, starts[parent[kept]]
            starts[takes, finish.measure] = finish.year
        return starts, max(cutoff, 0.0)
