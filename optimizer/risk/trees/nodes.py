"""All the modules' diagrams in one table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from optimizer.risk.trees.solving import Fold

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


class Table:
    """Collects modules from the bottom up."""

    def __init__(self, events: int) -> None:
        self._events, self._size = events, 1 + events
        self._blocks = [np.zeros((5, self._size), np.int32)]  # test, high, low, rank and height
        self._tops: dict[int, tuple[int, bool]] = {}  # a module's height, and whether it holds when no event happens

    def add(self, variables: Sequence[int], fold: "Fold") -> list[int]:
        """Take a module whose variables have these references, and return those of its roots."""
        rows: list[int] = []

        def numbered(*test_high_low: int) -> int:
            """0 is true, 1 is false, and the nodes follow."""
            rows.extend(test_high_low)
            return 1 + len(rows) // 3

        roots = np.array(fold(0, 1, numbered), int)
        tests, highs, lows = np.array(rows, int).reshape(-1, 3).T
        beneath = [self._tops.get(ref, (0, False)) for ref in variables]
        turned = np.array([at_rest for _, at_rest in beneath], bool)[tests]
        highs, lows = np.where(turned, lows, highs), np.where(turned, highs, lows)
        height = np.zeros(2 + len(tests), int)
        order = np.argsort(tests, kind="stable")
        starts = np.searchsorted(tests[order], np.arange(len(variables) + 1)).tolist()
        for rank in reversed(range(len(variables))):
            at = order[starts[rank] : starts[rank + 1]]
            height[at + 2] = np.maximum(np.maximum(height[highs[at]], height[lows[at]]), beneath[rank][0]) + 1
        refs = 2 * np.arange(self._size - 2, self._size + len(tests))
        refs[:2] = 0, 1
        test = np.array(variables, int)[tests] ^ turned
        self._blocks.append(np.array([test, refs[highs], refs[lows], tests, height[2:]], np.int32))
        self._size += len(tests)
        if len(roots) == 1:
            end = roots[0]
            while end > 1:
                end = lows[end - 2]
            self._tops[int(refs[roots[0]])] = int(height[roots[0]]), bool(end == 0)
        return [int(ref) for ref in refs[roots]]

    def finished(self, roots: Sequence[int]) -> tuple[Nodes, Refs]:
        test, high, low, rank, height = np.concatenate(self._blocks, axis=1)
        order = np.argsort(height, kind="stable")
        moved = np.empty((len(order), 2), np.int32)
        moved[order] = np.arange(2 * len(order)).reshape(-1, 2)
        refs = moved.ravel()
        starts = tuple(np.cumsum(np.bincount(height)).tolist())
        nodes = Nodes(self._events, refs[test[order]], refs[high[order]], refs[low[order]], rank[order], starts)
        return nodes, refs[list(roots)]
