"""A grid to hold a map, and the lines of equal risk on it."""

import math
from dataclasses import dataclass

import numpy as np
from contourpy import LineType, contour_generator

from optimizer.model import TOLERANCE
from optimizer.risk.results import Floats

LOWEST_DECADE = -9
_MARGIN = 1.06


@dataclass(frozen=True)
class Outline:
    level: float
    area: float
    """Where the risk is at least the level, in square metres."""
    lines: list[Floats]
    """Closed lines, each points by x and y."""


def square_around(extents: Floats, points: int) -> tuple[Floats, Floats]:
    """From rows of west, east, south and north. The margin lets every contour close."""
    (west, _, south, _), (_, east, _, north) = extents.min(axis=0), extents.max(axis=0)
    offsets = np.linspace(-0.5, 0.5, points) * _MARGIN * max(east - west, north - south, 1.0)
    return (west + east) / 2 + offsets, (south + north) / 2 + offsets


def decade_contours(xs: Floats, ys: Floats, risk: Floats) -> list[Outline]:
    """Highest first, for each power of ten that the risk reaches. A line is right to within one cell."""
    if not risk.any():
        return []
    generator, outlines = contour_generator(xs, ys, risk, line_type=LineType.Separate), []
    for decade in range(math.floor(math.log10(risk.max() * (1 + TOLERANCE))), LOWEST_DECADE - 1, -1):
        level = float(f"1e{decade}")
        # Ground that is exactly at a level lies inside its contour.
        lines = [np.asarray(line) for line in generator.lines(level * (1 - TOLERANCE))]
        outlines.append(Outline(level, abs(sum(map(_signed_area, lines))), lines))
    return outlines


def _signed_area(line: Floats) -> float:
    """A hole's line runs the other way round."""
    x, y = (line - line[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
