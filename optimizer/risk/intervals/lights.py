"""A result that is an interval, against a limit that may be one too."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, get_args

from optimizer.model import TOLERANCE

Light = Literal["green", "amber", "red"]


@dataclass(frozen=True)
class Combined:
    """B = sum of A / H and dB = sqrt(sum of (dA / H)^2), for indicators A ± dA with limits H."""

    value: float
    spread: float
    light: Light


def light_of(low: float, high: float, limit_low: float, limit_high: float) -> Light:
    if high < limit_low * (1 - TOLERANCE):
        return "green"
    return "red" if low > limit_high * (1 + TOLERANCE) else "amber"


def worst(lights: Iterable[Light]) -> Light:
    return max(lights, key=get_args(Light).index)


def combined(indicators: Iterable[tuple[float, float, float]]) -> Combined:
    """From each indicator's low end, high end and limit."""
    shares = [((high + low) / 2 / limit, (high - low) / 2 / limit) for low, high, limit in indicators]
    value, spread = sum(share for share, _ in shares), math.hypot(*(half for _, half in shares))
    if value + spread <= 1 + TOLERANCE:
        return Combined(value, spread, "green")
    return Combined(value, spread, "red" if value - spread >= 1 - TOLERANCE else "amber")
