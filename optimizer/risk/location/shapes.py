"""A zone's lethality at points. `x`, `y` and `reach` broadcast against one another."""

import math

import numpy as np
from numpy.typing import NDArray

from optimizer.model import TOLERANCE, Field, Rings, Zone
from optimizer.risk.results import Floats

# Rounding must not put a point on a zone's very edge outside it.
_EDGE = 1 + TOLERANCE


def lethality(zone: Zone, x: Floats, y: Floats, reach: Floats | float = 1.0, strength: Floats | float = 1.0) -> Floats:
    """With its distances times `reach`, and its lethality times `strength` and capped at 1."""
    gone = np.equal(reach, 0.0)
    scale = np.where(gone, 1.0, reach)
    east, north, shape = (x - zone.x) / scale, (y - zone.y) / scale, zone.shape
    values = _in_rings(shape, east, north) if isinstance(shape, Rings) else _in_field(shape, east, north)
    return np.asarray(np.minimum(values * np.where(gone, 0.0, strength), 1.0))


def extent(zone: Zone, reach: float = 1.0) -> tuple[float, float, float, float]:
    """West, east, south and north: there is no harm beyond."""
    shape, scale = zone.shape, reach * _EDGE**2
    if isinstance(shape, Rings):
        xs = ys = (-shape.distances[-1], shape.distances[-1])
    else:
        xs, ys = _ends(shape.xs), _ends(shape.ys)
    return zone.x + xs[0] * scale, zone.x + xs[1] * scale, zone.y + ys[0] * scale, zone.y + ys[1] * scale


def radius(zone: Zone, reach: float) -> float:
    """There is no harm further from the source, at this reach or any smaller."""
    west, east, south, north = extent(zone, reach)
    across, along = max(zone.x - west, east - zone.x), max(zone.y - south, north - zone.y)
    return (across if isinstance(zone.shape, Rings) else math.hypot(across, along)) * _EDGE


def either(first: Floats | float, second: Floats) -> Floats:
    """1 - (1 - p)(1 - q), in a form that keeps a small p's digits."""
    return np.asarray(first + second * (1 - first))


def _in_rings(rings: Rings, east: Floats, north: Floats) -> Floats:
    distances, values = (*rings.distances, rings.distances[-1] * _EDGE), (*rings.lethalities, rings.lethalities[-1])
    return np.asarray(np.interp(np.sqrt(east * east + north * north), distances, values, right=0.0))


def _in_field(field: Field, east: Floats, north: Floats) -> Floats:
    values = np.array(field.lethalities)
    columns, rows = _neighbours(field.xs, east), _neighbours(field.ys, north)
    return np.asarray(sum(down * sum(across * values[row, column] for column, across in columns) for row, down in rows))


def _neighbours(lines: tuple[float, ...], at: Floats) -> list[tuple[NDArray[np.intp], Floats]]:
    """The grid line on either side of each point, and its weight, which is 0 outside the grid."""
    position, (first, last) = np.interp(at, lines, np.arange(len(lines))), _ends(lines)
    before, inside = position.astype(np.intp), (first <= at) & (at <= last)
    share = position - before
    return [(before, (1 - share) * inside), (np.minimum(before + 1, len(lines) - 1), share * inside)]


def _ends(lines: tuple[float, ...]) -> tuple[float, float]:
    margin = TOLERANCE * (lines[-1] - lines[0])
    return lines[0] - margin, lines[-1] + margin
