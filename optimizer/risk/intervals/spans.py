"""Interval arithmetic on arrays. It is exact for an expression in which each quantity appears once."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from optimizer.risk.results import Floats


@dataclass(frozen=True)
class Span:
    low: Floats
    high: Floats

    @classmethod
    def of(cls, low: Floats | float, high: Floats | float | None = None) -> "Span":
        return cls(np.asarray(low, dtype=float), np.asarray(low if high is None else high, dtype=float))

    def __add__(self, other: "Span") -> "Span":
        return Span(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Span") -> "Span":
        return Span(self.low - other.high, self.high - other.low)

    def __mul__(self, other: "Span") -> "Span":
        products = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        return Span(reduce(np.minimum, products), reduce(np.maximum, products))

    def __or__(self, other: "Span") -> "Span":
        return Span(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    def __and__(self, other: "Span") -> "Span":
        return Span(np.maximum(self.low, other.low), np.minimum(self.high, other.high))

    @property
    def ends(self) -> list["Span"]:
        return [Span.of(self.low)] if np.array_equal(self.low, self.high) else [Span.of(self.low), Span.of(self.high)]


class Corners:
    """Shared quantities, each held at one end for all its uses: a row for each combination, as far as there is room."""

    def __init__(self, wanted: int, room: int) -> None:
        self.size, self._taken = min(wanted, room), 0
        self.tight = wanted <= room

    @property
    def left(self) -> int:
        return self.size - self._taken

    def take(self, low: float, high: float) -> Span:
        """A column; or, once the room is used up, the whole interval."""
        if low == high or not self.left:
            return Span.of(low, high)
        self._taken += 1
        return Span.of(np.where((np.arange(1 << self.size)[:, None] >> (self._taken - 1)) & 1, high, low))
