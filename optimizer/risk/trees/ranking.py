"""How much each event matters to a top event, or to any weighted sum of queries."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from optimizer.risk.results import Floats
from optimizer.risk.trees.diagram import Diagram

CANCELLED = 1e-4  # a difference this small beside its terms is computed afresh
BATCH = 64


@dataclass(frozen=True)
class Importance:
    """With the total T, and T1 and T0 when the event is certain and impossible. A ratio is None if T is 0."""

    event: int
    """Its position in `Trees.events`."""
    birnbaum: float
    """T1 - T0"""
    fussell_vesely: float | None
    """(T - T0) / T, which is negative if the event lowers the total."""
    achievement_worth: float | None
    """T1 / T"""
    reduction_worth: float | None
    """T / T0, with no end where every cut set holds the event."""


def importance(diagram: Diagram, p: ArrayLike, weights: ArrayLike) -> list[Importance]:
    """One for each event, in their order."""
    row, weight = np.asarray(p, float), np.asarray(weights, float)
    probabilities = diagram.probabilities(row[np.newaxis])[0]
    total, scale = float(probabilities @ weight), float(probabilities @ np.abs(weight))
    slopes = diagram.gradient(row, weight)
    if total == 0.0:
        return [Importance(event, slope, None, None, None) for event, slope in enumerate(slopes.tolist())]

    def totals_at(value: float) -> Floats:
        totals: Floats = total + (value - row) * slopes
        doubtful = (np.abs(totals) < CANCELLED * scale).nonzero()[0]
        for start in range(0, len(doubtful), BATCH):
            events = doubtful[start : start + BATCH]
            sets = np.tile(row, (len(events), 1))
            sets[np.arange(len(events)), events] = value
            totals[events] = diagram.probabilities(sets) @ weight
        return totals

    columns = zip(row.tolist(), slopes.tolist(), totals_at(1.0).tolist(), totals_at(0.0).tolist(), strict=True)
    return [
        Importance(
            event, slope, own * slope / total if never else 1.0, always / total, total / never if never else math.inf
        )
        for event, (own, slope, always, never) in enumerate(columns)
    ]
