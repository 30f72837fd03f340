"""The few scenarios that each measure touches, so that work grows with the effects and not with the whole table."""

import numpy as np

from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES, LOSS
from optimizer.risk.results import Flags, Floats, Risks

TERMS = (FATALITIES, INJURIES, LOSS)
"""Each of these, times the frequency, is a term of a scenario's risk that factors multiply."""


class SparseFactors:
    """The factors other than 1, in the order of their measures."""

    def __init__(self, factors: Floats) -> None:
        self.dense = factors
        self._count, *self._shape = factors.shape
        changed = factors != 1
        self._measure, layer, scenario = np.unravel_index(np.flatnonzero(changed), factors.shape)
        self._factor, self._cell = factors[self._measure, layer, scenario], layer * factors.shape[2] + scenario
        self._sizes = np.bincount(self._measure, minlength=self._count)
        self._starts = np.cumsum(self._sizes) - self._sizes
        self.share = len(self._factor) / max(factors.size, 1)
        """Of all the factors."""
        self.raises: Flags = np.bincount(self._measure[self._factor > 1], minlength=self._count) > 0
        """By measure: it has a factor above 1."""
        self.measures, self.scenarios = np.nonzero(changed.any(axis=1))
        """The pairs in which the measure has a factor on the scenario."""
        of_pairs = factors[self.measures, :, self.scenarios].T
        self.left: Floats = of_pairs[FREQUENCY] * of_pairs[list(TERMS)]
        """Terms by pairs: the share that the measure leaves."""

    def product(self, chosen: Flags) -> Floats:
        """Layers by scenarios: the factors of one set of measures, multiplied."""
        product, entries = np.ones(self._shape), chosen[self._measure]
        np.multiply.at(product.reshape(-1), self._cell[entries], self._factor[entries])
        return product

    def apply(self, figures: Floats, chosen: Flags) -> None:
        """Multiply each row of the contiguous `figures` by the factors of that row of `chosen`."""
        rows, measures = np.divmod(np.flatnonzero(chosen), self._count)
        sizes = self._sizes[measures]
        entries = np.arange(sizes.sum()) + np.repeat(self._starts[measures] - (np.cumsum(sizes) - sizes), sizes)
        cells = np.repeat(rows * (figures.shape[1] * figures.shape[2]), sizes) + self._cell[entries]
        np.multiply.at(figures.reshape(-1), cells, self._factor[entries])

    def falls(self, terms: Floats, rounding: float = 0.0) -> Floats:
        """Terms by measures: the most that each one's factors take off `terms`, which are terms by scenarios.

        A rise counts as nothing, so several measures together take off at most the sum of their falls.
        """
        falls = terms[:, self.scenarios] * (np.maximum(1 - self.left, 0.0) + rounding)
        return np.array([np.bincount(self.measures, each, self._count) for each in falls], dtype=float)


def terms_of_risk(risks: Risks) -> Floats:
    """Terms by scenarios, for the first set."""
    return np.asarray(risks.frequency[0] * np.array([risks.fatalities[0], risks.injuries[0], risks.loss[0]]))
