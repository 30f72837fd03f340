"""All the modules' diagrams in one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Refs = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Nodes:
    """Node n is `high[n]` if `test[n]` holds, and `low[n]` if not.

    Each of these is a reference: twice a node's number, plus one if negated. Node 0 is true, the events follow it,
    and the rest lie in layers that refer only to earlier ones. A test is an event or the top of a module, and is false
    when no event happens.
    """

    events: int
    test: Refs
    high: Refs
    low: Refs
    rank: Refs
    """Of a node's test within its module. It rises along every path."""
    starts: tuple[int, ...]
    """Where each layer starts, and the last one ends."""

    def __len__(self) -> int:
        return len(self.test)

    def layers(self) -> Iterator[slice]:
        return (slice(start, end) for start, end in pairwise(self.starts))


class Solved(NamedTuple):
    """Node i tests `tests[i]`. In `highs`, `lows` and `roots`, 0 is true, 1 is false and i + 2 is node i."""

    variables: list[int]
    tests: list[int]
    """Positions in `variables`, rising along every path."""
    highs: list[int]
    lows: list[int]
    roots: list[int]


class Table:
    """Collects modules from the bottom up."""

    def __init__(self, events: int) -> None:
        self._events = events
        self._test, self._high, self._low, self._rank, self._height = ([0] * (1 + events) for _ in range(5))

    def add(self, solved: Solved, variables: Sequence[int]) -> list[int]:
        """Take a module whose variables have these references, and return those of its roots."""
        _, tests, highs, lows, roots = solved
        at_rest = [self._at_rest(ref) for ref in variables]
        refs = [0, 1] + [0] * len(tests)
        height = self._height
        for i in sorted(range(len(tests)), key=tests.__getitem__, reverse=True):
            test, high, low = variables[tests[i]], refs[highs[i]], refs[lows[i]]
            if at_rest[tests[i]]:
                test, high, low = test ^ 1, low, high
            refs[i + 2] = 2 * len(height)
            height.append(1 + max(height[test >> 1], height[high >> 1], height[low >> 1]))
            self._test.append(test)
            self._high.append(high)
            self._low.append(low)
            self._rank.append(tests[i])
        return [refs[root] for root in roots]

    def _at_rest(self, ref: int) -> bool:
        """Whether it holds when no event happens."""
        while ref >> 1 > self._events:
            ref = self._low[ref >> 1] ^ (ref & 1)
        return ref == 0 if ref <= 1 else bool(ref & 1)

    def finished(self, roots: Sequence[int]) -> tuple[Nodes, Refs]:
        height = np.array(self._height)
        order = np.argsort(height, kind="stable")
        moved = np.empty((len(order), 2), np.int32)
        moved[order] = np.arange(2 * len(order)).reshape(-1, 2)
        refs = moved.ravel()
        test, high, low = (refs[np.array(column)[order]] for column in (self._test, self._high, self._low))
        starts = tuple(np.cumsum(np.bincount(height)).tolist())
        return Nodes(self._events, test, high, low, np.array(self._rank, np.int32)[order], starts), refs[list(roots)]
