"""Shortest paths through time, whose states are the subsets of measures that work."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.budgets.breaches import Breaches
from optimizer.budgets.ledger import RUNNING
from optimizer.risk import Flags, Floats

Starts = NDArray[np.int8]
"""By measure, the year in which it starts, or -1."""


class Finish(NamedTuple):
    """A moment at which a measure could begin to work, if it is started in `year`."""

    time: float
    measure: int
    year: int
    price: float
    waits_for: frozenset[int] = frozenset()
    """If it was finished earlier: prerequisites, of which one must arrive at this same time."""


class DueDates(NamedTuple):
    """When a system first meets its duties, in years. A duty that is never met, or is left open, has no date here."""

    tolerable: float | None = None
    mandatory: tuple[tuple[int, float], ...] = ()
    """Measures, each with the time at which it works."""
    least_years: tuple[float, float] = (0.0, 0.0)
    """What that adds at least to the years above the duty level, and to those with mandatory measures outstanding."""
    most_years: tuple[float, float] = (math.inf, math.inf)
    """What it adds at most, unless the system later becomes intolerable again."""

    @property
    def last(self) -> float:
        return max([-math.inf if self.tolerable is None else self.tolerable, *(time for _, time in self.mandatory)])


def halves(array: NDArray[Any], bit: int) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
    """The subsets without this bit, and with it. numpy is slow on very short rows, so those go one column at a time."""
    pairs = array.reshape(-1, 2, bit)
    columns = range(bit) if bit <= 8 and len(array) > 256 * bit else [slice(None)]
    return ((pairs[:, 0, column], pairs[:, 1, column]) for column in columns)


def bits_of(finishes: Sequence[Finish]) -> dict[int, int]:
    """By measure. Those that can finish first get the lowest bits, so that early states are a short run of all."""
    return {m: 1 << b for b, m in enumerate(dict.fromkeys(finish.measure for finish in finishes))}


@dataclass
class Paths:
    """Plain arrays, so that it is cheap to send to another core. Those by subset follow `bits_of`."""

    measures: int
    finishes: list[Finish]
    """In time order."""
    requirements: list[tuple[int, int]]
    """Each open measure with each open prerequisite of it."""
    horizon: float
    worths: Floats
    """Finishes by cohorts: the present worth of the time from each finish to the next."""
    lost: Floats
    """Cohorts by subsets: a yearly cost, which is infinite for a subset that cannot be built."""
    breaches: Flags | Breaches
    """By subset: whether it is above the duty level or, under ageing, when."""
    breach_price: float
    """For a year, and not discounted."""
    end_price: float
    """For ending above the duty level."""
    fixed_cost: float
    dates: Sequence[DueDates]
    most: float
    """Only the paths that cost no more than this are sure to be among those of the `finishes`."""
    _too_late: dict[int, Floats] = field(default_factory=dict)

    def cheapest(self, splits: int = 0) -> tuple[Starts, Floats]:
        """For each of the dates, the best path that meets them and a floor to its cost: infinite if there is none.

        A path may start a measure before its prerequisite, if that is still finished in time. No schedule may, so the
        floor is then too low. Up to `splits` times, the search is split into two that each rule that path out.
        """
        starts, costs = self._cheapest_in_any_order()
        too_soon: dict[tuple[int, int], list[int]] = {}
        for n, years in enumerate(starts.tolist() if splits else ()):
            if found := next(((p, years[m]) for m, p in self.requirements if 0 <= years[m] < years[p]), None):
                too_soon.setdefault(found, []).append(n)
        for (p, year), rows in too_soon.items():
            dependants = {m for m, prerequisite in self.requirements if prerequisite == p}
            # Either the prerequisite starts by that year, or neither it nor any of its dependants does.
            early = [f.measure == p and f.year > year for f in self.finishes]
            late = [(f.measure == p or f.measure in dependants) and f.year <= year for f in self.finishes]
            (one, its_cost), (other, cost) = (self._without(out, rows).cheapest(splits - 1) for out in (early, late))
            starts[rows], costs[rows] = np.where((its_cost <= cost)[:, None], one, other), np.minimum(its_cost, cost)
        return starts, costs

    def _without(self, ruled_out: list[bool], dates: list[int]) -> "Paths":
        finishes = [f._replace(price=math.inf) if out else f for f, out in zip(self.finishes, ruled_out, strict=True)]
        return replace(self, finishes=finishes, dates=[self.dates[n] for n in dates])

    def _cheapest_in_any_order(self) -> tuple[Starts, Floats]:
        count = len(self.finishes)
        # After the last due date, the paths of all the dates are alike.
        shared = bisect_right(self._times, max(dates.last for dates in self.dates), hi=count)
        later, takes = self._at_end(), [np.zeros(0, dtype=bool)] * count
        for i in reversed(range(shared, count)):
            later, takes[i] = self._decide(i, later)
        starts, costs = np.full((len(self.dates), self.measures), -1, dtype=np.int8), np.zeros(len(self.dates))
        for n, dates in enumerate(self.dates):
            values = later.copy()
            for i in reversed(range(shared)):
                self._hold_to(dates, self._times[i], self._times[i + 1], values)
                values, takes[i] = self._decide(i, values)
            self._hold_to(dates, -math.inf, self._times[0], values)
            costs[n], state = self._before_any_finish + float(values[0]), 0
            for finish, take in zip(self.finishes, takes, strict=True):
                if take[state] and costs[n] < math.inf:
                    starts[n, finish.measure], state = finish.year, state | self._bits[finish.measure]
        return starts, np.minimum(costs, self.most)

    def near_cheapest(self, uses: Floats, slack: float, most: int, room: Floats | None) -> tuple[Starts, float, float]:
        """The cheapest paths whatever their dates, the least cost, and how far above it all paths were kept."""
        finishes, times, values = self.finishes, self._times, [self._at_end()]
        for i in reversed(range(len(finishes))):
            values.append(values[-1][: self._sizes[i + 1]].copy())
            self._step_back(i, values[-1])
        values.reverse()
        best = float(values[0][0])
        state, cost, spent = np.zeros(1, dtype=np.intp), np.zeros(1), np.zeros((1, uses.shape[2]))
        starts = np.full((1, self.measures), -1, dtype=np.int8)
        cutoff, noise = slack, 1e-11 * max(abs(best), *(abs(finish.price) for finish in finishes), 0.0)
        for i, finish in enumerate(finishes):
            bit, awaited = self._bits[finish.measure], self._awaited(finish)
            can = (state & bit == 0) & (not finish.waits_for or state & awaited != awaited)
            use = uses[finish.measure, finish.year]
            if room is not None:
                can &= (spent + use <= room)[:, RUNNING:].all(axis=1)
            parent = np.append(np.arange(len(state)), np.flatnonzero(can))
            takes = np.arange(len(parent)) >= len(state)
            state, cost = state[parent] | bit * takes, cost[parent] + finish.price * takes
            if times[i + 1] > finish.time:
                self._add_period(i, cost, state)
            excess = cost + values[i + 1][state] - best
            kept = np.flatnonzero((excess <= slack + noise) & (excess < np.inf))
            if len(kept) > most:
                kept = kept[np.argsort(excess[kept], kind="stable")]
                cutoff, kept = min(cutoff, float(excess[kept[most]])), kept[:most]
            state, cost, takes = state[kept], cost[kept], takes[kept]
            spent, starts = spent[parent[kept]] + takes[:, None] * use, starts[parent[kept]]
            starts[takes, finish.measure] = finish.year
        return starts, self._before_any_finish + best, max(cutoff, 0.0)

    @cached_property
    def _bits(self) -> dict[int, int]:
        return bits_of(self.finishes)

    @cached_property
    def _times(self) -> list[float]:
        return [finish.time for finish in self.finishes] + [self.horizon]

    @cached_property
    def _sizes(self) -> list[int]:
        """How many subsets can have been reached before each finish, and after the last."""
        return list(accumulate((2 * self._bits[finish.measure] for finish in self.finishes), max, initial=1))

    @cached_property
    def _yearly(self) -> Floats | None:
        """By subset, the price of its breach, if that does not change with time and any subset has one."""
        priced = not isinstance(self.breaches, Breaches) and self.breach_price and self.breaches.any()
        return np.where(self.breaches, self.breach_price, 0.0) if priced else None  # type: ignore[arg-type]

    @property
    def _before_any_finish(self) -> float:
        if isinstance(self.breaches, Breaches):
            years = float(self.breaches[:1].years(0.0, self._times[0])[0])
        else:
            years = self._times[0] * bool(self.breaches[0])
        return self.fixed_cost + self.breach_price * years

    def _at_end(self) -> Floats:
        if not self.end_price:
            return np.zeros(self._sizes[-1])
        above = self.breaches.until < self.horizon if isinstance(self.breaches, Breaches) else self.breaches
        return np.where(above, self.end_price, 0.0)

    def _hold_to(self, dates: DueDates, start: float, end: float, values: Floats) -> None:
        """Rules out the subsets that miss a date in this period."""
        if dates.tolerable is not None and start <= dates.tolerable < end:
            assert not isinstance(self.breaches, Breaches)
            np.copyto(values, np.inf, where=self.breaches[: len(values)])
        for m, time in dates.mandatory:
            if start <= time < end:
                bit = self._bits.get(m, len(values))
                (values.reshape(-1, 2, bit)[:, 0] if bit < len(values) else values)[...] = np.inf

    def _add_period(self, i: int, costs: Floats, subsets: slice | NDArray[np.intp]) -> None:
        """Adds what these subsets cost from finish i to the next."""
        start, end = self._times[i : i + 2]
        weighed = [(lost, worth) for lost, worth in zip(self.lost, self.worths[i].tolist(), strict=True) if worth]
        for lost, worth in weighed:
            costs += lost[subsets] * worth
        if not weighed:
            # A period that weighs nothing must still rule out the subsets that cannot be built.
            costs[self.lost[0, subsets] == np.inf] = np.inf
        if self._yearly is not None:
            costs += self._yearly[subsets] * (end - start)
        elif self.breach_price and isinstance(self.breaches, Breaches):
            costs += self.breach_price * self.breaches[subsets].years(start, end)

    def _awaited(self, finish: Finish) -> int:
        return sum(self._bits.get(p, 0) for p in finish.waits_for)

    def _decide(self, i: int, values: Floats) -> tuple[Floats, Flags]:
        """Steps back, and says which subsets take the finish. That is several times quicker than keeping the costs."""
        takes = np.zeros(len(values), dtype=bool)
        self._step_back(i, values, takes)
        return values[: self._sizes[i]], takes

    def _step_back(self, i: int, values: Floats, takes: Flags | None = None) -> None:
        """Make `values` the least cost from just before finish i to the end of life, by the subset then working."""
        finish = self.finishes[i]
        if self._times[i + 1] > finish.time:
            self._add_period(i, values, slice(len(values)))
        if finish.price == math.inf:
            return
        taking, bit = values, self._bits[finish.measure]
        if finish.waits_for:
            if (awaited := self._awaited(finish)) not in self._too_late:
                self._too_late[awaited] = np.where(np.arange(self._sizes[-1]) & awaited == awaited, np.inf, 0.0)
            taking = values + self._too_late[awaited][: len(values)]
        marks = None if takes is None else halves(takes, bit)
        for (without, _), (_, with_) in zip(halves(values, bit), halves(taking, bit), strict=True):
            taken = with_ + finish.price
            if marks:
                np.less(taken, without, out=next(marks)[0])
            np.minimum(without, taken, out=without)
