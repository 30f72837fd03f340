"""A grid to hold a map, and the lines of equal risk on it."""

import math
from dataclasses import dataclass

import numpy as np
from contourpy import LineType, contour_generator

from optimizer.model import TOLERANCE
from optimizer.risk.results import Floats

_LOWEST_DECADE = -9
# Of each zone's width, left clear on either side so that every contour closes.
_MARGIN = 0.03


@dataclass(frozen=True)
class Outline:
    level: float
    area: float
    """Where the risk is at least the level, in square metres."""
    lines: list[Floats]
    """Closed lines, each points by x and y."""


def grid_around(extents: Floats, points: int) -> tuple[Floats, Floats]:
    """The x and y of a grid, from rows of west, east, south and north."""
    return _lines(extents[:, :2], points), _lines(extents[:, 2:], points)


def _lines(spans: Floats, points: int) -> Floats:
    """Half are even, and the zones share the rest equally, so that a small one is not lost beside a large one."""
    spans = np.unique(spans[spans[:, 0] < spans[:, 1]], axis=0)
    spans += np.diff(spans) * [-_MARGIN, _MARGIN]
    knots = np.unique(spans)
    passed = np.clip((knots - spans[:, :1]) / np.diff(spans), 0.0, 1.0).mean(axis=0)
    return np.asarray(np.interp(np.linspace(0, 2, points), passed + (knots - knots[0]) / np.ptp(knots), knots))


def decade_contours(xs: Floats, ys: Floats, risk: Floats) -> list[Outline]:
    """Highest first, for each power of ten that the risk reaches. A line is right to within one cell."""
    if not risk.any():
        return []
    generator, outlines = contour_generator(xs, ys, risk, line_type=LineType.Separate), []
    for decade in range(math.floor(math.log10(risk.max() * (1 + TOLERANCE))), _LOWEST_DECADE - 1, -1):
        level = float(f"1e{decade}")
        # Ground that is exactly at a level lies inside its contour.
        if lines := [np.asarray(line) for line in generator.lines(level * (1 - TOLERANCE))]:
            outlines.append(Outline(level, abs(sum(map(_signed_area, lines))), lines))
    return outlines


def _signed_area(line: Floats) -> float:
    """A hole's line runs the other way round."""
    x, y = (line - line[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
