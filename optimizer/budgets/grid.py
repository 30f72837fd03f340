"""Every subset of a system's open measures at once.

Effects multiply, so a sum over scenarios is a matrix product of the subsets of one half of the measures with those of
the other. What is picked from here is always checked by the risk evaluation.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from optimizer.budgets.candidates import Candidate
from optimizer.model import TOLERANCE
from optimizer.planning.options import Choice
from optimizer.planning.solver import SLACK
from optimizer.risk import Flags, Floats, Risks
from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES, LOSS, VULNERABILITY
from optimizer.risk.points import ONE_EACH

Indices = NDArray[np.intp]

# Beyond this many F-N corners, evaluating every set is quicker than a product for each corner.
_MOST_CORNERS = 300
_CELLS_A_BATCH = 1_000_000
_LARGEST_HALF = 12


def distinct(values: Floats) -> Floats:
    """In rising order. `np.unique` does the same, but its first call spends a tenth of a second on an import."""
    ordered = np.sort(values, axis=None)
    return np.asarray(ordered[np.diff(ordered, prepend=-np.inf) != 0])


def subset_sums(amounts: Sequence[float] | Floats) -> Floats:
    """Bit b of a subset's index says whether it holds the b-th amount."""
    sums = np.zeros(1 << len(amounts))
    for bit, amount in enumerate(amounts):
        np.add(sums[: 1 << bit], amount, out=sums[1 << bit : 2 << bit])
    return sums


class Grid:
    """A subset's index is its row in the high half, times the rows of the low half, plus its row there."""

    def __init__(self, candidate: Candidate, fixed: Choice, *, every: bool = False) -> None:
        """With `every`, no subset is left out for being unbuildable, so that an index is the subset's own bits."""
        self.candidate, self.fixed, self.model = candidate, fixed, candidate.model
        options, free = candidate.options, [m for m in candidate.free if m not in fixed]
        rivals = options.rivals
        self._replaceable = sorted(old for old in candidate.replaceable & fixed if not rivals[old].isdisjoint(free))
        # The alternatives to one built measure stay in one half, which can then tell whether it is replaced.
        swaps = [m for old in self._replaceable for m in free if m in rivals[old]]
        tied = [m for m in free if rivals[m] or options.requires[m] or options.dependants[m]]
        self.free = list(dict.fromkeys([*swaps, *tied, *free]))
        # If the low half holds every measure that depends on another, its unbuildable rows can be left out.
        self._all_buildable = not every and len(tied) <= _LARGEST_HALF
        half = max(len(free) // 2, len(tied) * self._all_buildable)
        while 0 < half < len(swaps) and self.free[half] in rivals[self.free[half - 1]]:
            half += 1
        self._half, self._low_rows = half, np.arange(1 << half)
        if self._all_buildable and tied:
            self._low_rows = np.flatnonzero(self._can_be_built(self._low_rows))
        self.size = len(self._low_rows) << (len(free) - half)
        kept = self.model.flags([fixed.difference(self._replaceable)])
        self._start, self._points = self.model.figures(kept)[0], self.model.points(kept)
        self._introducers = set(self.model.introducer.tolist()) - {-1}
        for absent in self._introducers.difference(fixed, free):
            self._start[FREQUENCY, self.model.introduces[absent]] = 0.0
        self._tables: dict[tuple[int, ...], tuple[Floats, Floats]] = {}
        self._split: dict[int, tuple[Floats, Floats, Floats]] = {}

    def added(self, index: Indices) -> Flags:
        """These subsets as sets of new measures, the fixed ones included."""
        high, low = np.divmod(index, len(self._low_rows))
        bits = high << self._half | self._low_rows[low]
        flags = self.model.flags([self.fixed - self.candidate.built]).repeat(len(index), axis=0)
        flags[:, self.free] = (bits[:, None] >> np.arange(len(self.free))) & 1
        return flags

    def risks(self, index: Indices) -> Risks:
        return self.model.evaluate(self.candidate.states_with(self.added(index)))

    def total(self, by_measure: Floats) -> Floats:
        amounts, half = by_measure[self.free], self._half
        low, high = _members(half) @ amounts[:half], _members(len(amounts) - half) @ amounts[half:]
        return np.asarray((high[:, None] + low[self._low_rows]).ravel())

    def greatest(self, by_measure: Floats) -> Floats:
        """Of amounts that are 0 or more."""
        amounts, half = by_measure[self.free], self._half
        low, high = ((_members(len(own)) * own).max(axis=1, initial=0.0) for own in (amounts[:half], amounts[half:]))
        return np.asarray(np.maximum.outer(high, low[self._low_rows]).ravel())

    @cached_property
    def buildable(self) -> Flags:
        if self._all_buildable:
            return np.ones(self.size, dtype=bool)
        return self._can_be_built(np.arange(self.size, dtype=np.int32))

    def _can_be_built(self, index: NDArray[np.integer]) -> Flags:
        options, bit = self.candidate.options, {m: 1 << b for b, m in enumerate(self.free)}
        # A subset is ruled out if, of the bits in some mask, it has exactly those of the pattern.
        rules = set[tuple[int, int]]()
        for m in (m for m in self.free if options.requires[m] or options.rivals[m]):
            gone = (options.requires[m] & self.candidate.built) - self.fixed
            if gone or (options.rivals[m] & self.fixed).difference(self._replaceable):
                rules.add((bit[m], bit[m]))
            rules.update((bit[m] | bit[p], bit[m]) for p in options.requires[m] if p in bit)
            rules.update((bit[m] | bit[rival],) * 2 for rival in options.rivals[m] if rival in bit)
        masks, patterns = np.array(list(rules), dtype=index.dtype).reshape(-1, 2).T[:, :, None]
        allowed: Flags = np.asarray((index & masks != patterns).all(axis=0))

        def replaced(old: int) -> Flags:
            return np.asarray(index & sum(bit.get(rival, 0) for rival in options.rivals[old]) != 0)

        for old in self._replaceable:
            for m in options.dependants[old]:
                allowed &= ~replaced(old) | (replaced(m) if m in self.fixed else index & bit.get(m, 0) == 0)
        return allowed

    def lives(self, weights: Floats) -> Floats:
        """The sum over the cohorts, each times its weight."""
        shares, most = _shares(self.candidate.by_scenario(weights))
        lives = self._product(FATALITIES, shares)
        if self.model.base[INJURIES].any():
            lives += self._product(INJURIES, shares)
        lives *= most
        return lives

    def loss(self, weights: Floats) -> Floats:
        shares, most = _shares(self.candidate.by_scenario(weights))
        return self._product(LOSS, shares) * most

    @cached_property
    def exceedance(self) -> Floats:
        """Exact where it is near 1 or above."""
        corners = self._corners_at_risk()
        if len(corners) > _MOST_CORNERS:
            return np.concatenate([risks.exceedance for risks in self.batches(np.arange(self.size))])
        worst = self.individual_exceedance.copy()
        for n in corners.tolist():
            np.maximum(worst, self.societal_exceedance(n), out=worst)
        return worst

    def breaks(self) -> Flags:
        level = self.candidate.allowed_exceedance
        breaks = self.exceedance > level
        close = np.flatnonzero(np.abs(self.exceedance - level) < 10 * TOLERANCE * level)
        if close.size:
            breaks[close] = np.concatenate([self.candidate.breaks(risks) for risks in self.batches(close)])
        return breaks

    @cached_property
    def individual_exceedance(self) -> Floats:
        worst, people = np.zeros(self.size), self.model.people
        for group, (presence, band) in enumerate(zip(self.model.presence, people.bands, strict=True)):
            shares, most = _shares(presence)
            np.maximum(worst, self._capped(VULNERABILITY + group, shares) * (most / band.tolerable), out=worst)
        return worst

    def societal_exceedance(self, n: float) -> Floats:
        criteria = self.model.system.criteria
        frequency = self._capped(FATALITIES) if n <= 1 else self._shaped(FATALITIES, lambda N: n * (1 - 1e-12) <= N)
        return frequency * float(n**criteria.fn_slope / criteria.fn_tolerable * (n >= criteria.fn_least))

    def _corners_at_risk(self) -> Floats:
        """The values of N at which F(n) could reach the line, with every scenario at its worst."""
        criteria, halves = self.model.system.criteria, zip(*self._columns(FATALITIES), strict=True)
        frequency, deaths = (low.max(axis=0) * high.max(axis=0) for low, high in halves)
        figures = distinct(self._levels(FATALITIES)[1])
        n = distinct(np.exp(np.log(np.append(figures[figures > 1], 1.0)).round(13)))
        order = np.argsort(deaths)
        tails = np.append(np.cumsum(frequency[order][::-1])[::-1], 0.0)
        most = tails[np.searchsorted(deaths[order], np.where(n > 1, n * (1 - SLACK), 0))]
        return np.asarray(n[most * n**criteria.fn_slope >= criteria.fn_tolerable * (1 - SLACK)])

    def batches(self, index: Indices) -> Iterator[Risks]:
        step = max(_CELLS_A_BATCH // max(self.model.base.size + len(self.model.system.trees.events), 1), 1)
        return (self.risks(index[start : start + step]) for start in range(0, len(index), step))

    def _halves(self, *layers: int) -> tuple[Floats, Floats]:
        """Subsets by scenarios, for the low half and the high: the product of the figures in these layers."""
        if layers not in self._tables:
            factors, start = self.model.factors[:, layers].prod(axis=1), self._start[layers, :].prod(axis=0)
            low = self._table(start, factors, self.free[: self._half], FREQUENCY in layers)
            high = self._table(np.ones_like(start), factors, self.free[self._half :], FREQUENCY in layers)
            self._tables[layers] = low[self._low_rows], high
        return self._tables[layers]

    def _table(self, start: Floats, factors: Floats, measures: list[int], with_frequency: bool) -> Floats:
        table = np.empty((1 << len(measures), len(start)))
        table[0] = start
        for bit, m in enumerate(measures):
            np.multiply(table[: 1 << bit], factors[m], out=table[1 << bit : 2 << bit])
            if with_frequency and m in self._introducers:
                table[: 1 << bit, self.model.introduces[m]] = 0.0
        for old in self._replaceable:
            if swaps := sum(1 << b for b, m in enumerate(measures) if m in self.candidate.options.rivals[old]):
                stays = np.arange(len(table)) & swaps == 0
                table[stays] *= factors[old]
                if with_frequency:
                    table[:, self.model.introduces[old]] *= stays[:, None]
        return table

    def _product(self, layer: int, shares: Floats | float = 1.0) -> Floats:
        low, high = self._halves(FREQUENCY, layer)
        return np.asarray(((high * shares) @ low.T).ravel())

    def _columns(self, layer: int) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
        """Frequency and figure in the low half, and in the high. By scenario, or for deaths by point of the curve."""
        frequency, figure = self._halves(FREQUENCY), self._halves(layer)
        points = self._points if layer == FATALITIES else ONE_EACH
        return (
            (points.frequencies(frequency[0]), points.deaths(figure[0])),
            (points.pick(frequency[1]), points.pick(figure[1])),
        )

    def _capped(self, layer: int, shares: Floats | None = None) -> Floats:
        never_rises = layer != FATALITIES and self.candidate.only_lowers
        if (never_rises and (self._start[layer] <= 1).all()) or self._at_most_one(layer):
            return self._product(layer, 1.0 if shares is None else shares)
        by_column = 1.0 if shares is None else shares[np.nonzero(self._distinct(layer)[1])[1]]
        return self._shaped(layer, lambda figure: np.minimum(figure, 1.0) * by_column)

    def _at_most_one(self, layer: int) -> bool:
        (_, low), (_, high) = self._columns(layer)
        return bool((low.max(axis=0) * high.max(axis=0) <= 1).all())

    def _shaped(self, layer: int, shape: Callable[[Floats], Floats | Flags]) -> Floats:
        """The sum of frequency * shape(figure)."""
        low, figure, high = self._levels(layer)
        return np.asarray(((high * shape(figure)) @ low.T).ravel())

    def _levels(self, layer: int) -> tuple[Floats, Floats, Floats]:
        """A column for each value that a scenario's figure takes in the low half; the rest then multiplies again."""
        if layer not in self._split:
            (low_frequency, low_figure), (high_frequency, high_figure) = self._columns(layer)
            ordered, first = self._distinct(layer)
            level, column = ordered[first], np.nonzero(first)[1]
            low = low_frequency[:, column] * (low_figure[:, column] == level)
            self._split[layer] = low, level * high_figure[:, column], high_frequency[:, column]
        return self._split[layer]

    def _distinct(self, layer: int) -> tuple[Floats, Flags]:
        """The low half's figures in rising order, and where each value first comes."""
        ordered = np.sort(self._columns(layer)[0][1], axis=0)
        return ordered, np.diff(ordered, axis=0, prepend=-1.0) != 0


@cache
def _members(count: int) -> Floats:
    """Subsets by their members, as 0 or 1."""
    return (np.arange(1 << count)[:, None] >> np.arange(count) & 1).astype(float)


def _shares(weights: Floats) -> tuple[Floats, float]:
    """As shares of the largest, and that largest: equal weights then add no rounding, which could break a tie."""
    most = float(weights.max(initial=0.0)) or 1.0
    return weights / most, most


class EvaluatedGrid(Grid):
    """Where effects do not multiply, every subset goes through the risk evaluation."""

    def lives(self, weights: Floats) -> Floats:
        return self._figures[0] @ weights

    def loss(self, weights: Floats) -> Floats:
        return self._figures[1] @ weights

    @cached_property
    def exceedance(self) -> Floats:
        return np.maximum(self._figures[2], self._figures[3])

    @cached_property
    def individual_exceedance(self) -> Floats:
        return self._figures[2]

    def societal_exceedance(self, n: float) -> Floats:
        """At the worst corner, whichever was asked for."""
        return self._figures[3]

    @cached_property
    def _figures(self) -> list[Floats]:
        def by_cohort(figures: Floats) -> Floats:
            return np.array([figures[:, cohort.scenarios].sum(axis=1) for cohort in self.candidate.cohorts]).T

        batches = [
            (
                by_cohort(risks.lives_by_scenario),
                by_cohort(risks.loss_by_scenario),
                risks.individual_exceedance,
                risks.societal_exceedance,
            )
            for risks in self.batches(np.arange(self.size))
        ]
        return [np.concatenate(column) for column in zip(*batches, strict=True)]


def grid_of(candidate: Candidate, fixed: Choice, *, every: bool = False) -> Grid:
    changing = [*candidate.replaceable, *(m for m in candidate.free if m not in fixed)]
    coupled = candidate.model.mechanisms and candidate.model.couples[changing].any()
    return (EvaluatedGrid if coupled else Grid)(candidate, fixed, every=every)
