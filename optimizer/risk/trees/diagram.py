"""Compiled trees: exact probabilities for many sets of event probabilities at once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimizer.risk.results import Flags, Floats
from optimizer.risk.trees.circuit import CELLS, Circuit
from optimizer.risk.trees.nodes import Nodes, Refs

RISES, FALLS, EITHER = 1, -1, 2
CIRCUITS_KEPT, ROWS_KEPT = 256, 1 << 22


class Diagram:
    """Events are in the order of `Trees.events`. Callers share a diagram, so its own arrays are read-only."""

    def __init__(self, nodes: Nodes, roots: Refs, polarity: NDArray[np.int8]) -> None:
        self.nodes, self.roots, self._polarity = nodes, roots, polarity
        self._circuits: dict[bytes, Circuit] = {}

    @property
    def size(self) -> int:
        """The number of decision nodes."""
        return len(self.nodes) - 1 - self.nodes.events

    @cached_property
    def support(self) -> Flags:
        """Queries × events: whether the query depends on the event."""
        nodes = self.nodes
        support = np.empty((len(self.roots), nodes.events), bool)
        step = 64 * max(1, CELLS // len(nodes))
        for start in range(0, nodes.events, step):
            events = np.arange(min(step, nodes.events - start))
            bits = np.zeros((len(nodes), (len(events) + 7) // 8), np.uint8)
            bits[1 + start + events, events >> 3] = 128 >> (events & 7)
            for at in nodes.layers():
                bits[at] = bits[nodes.test[at] >> 1] | bits[nodes.high[at] >> 1] | bits[nodes.low[at] >> 1]
            support[:, start : start + step] = np.unpackbits(bits[self.roots >> 1], axis=1, count=len(events))
        support.flags.writeable = False
        return support

    @cached_property
    def direction(self) -> NDArray[np.int8]:
        """Queries × events: 1 if the query can only rise with the event, -1 only fall, 0 neither, 2 not known."""
        direction: NDArray[np.int8] = self._polarity * self.support
        direction.flags.writeable = False
        return direction

    def probabilities(self, p: ArrayLike, queries: Sequence[int] | None = None) -> Floats:
        """Sets × events in, sets × queries out."""
        return self._circuit(queries).probabilities(self._checked(p))

    def bounds(self, low: ArrayLike, high: ArrayLike, queries: Sequence[int] | None = None) -> tuple[Floats, Floats]:
        """They enclose every probability over the box, and are reached if the query is monotone in each event."""
        least, most = np.broadcast_arrays(self._checked(low), self._checked(high))
        if (least > most).any():
            raise ValueError("A low probability is above its high one.")
        return self._circuit(queries).bounds(least, most)

    def gradient(self, p: ArrayLike, weights: ArrayLike) -> Floats:
        """The derivative of the weighted sum of the queries by each event's probability."""
        nodes = self.nodes
        row = self._checked(np.asarray(p)[np.newaxis])[0]
        value = np.empty((len(nodes), 2))
        value[0], value[1 : 1 + nodes.events, 0], value[1 : 1 + nodes.events, 1] = (1.0, 0.0), row, 1.0 - row
        of = value.reshape(-1)
        for at in nodes.layers():
            holds, fails = of[nodes.test[at]], of[nodes.test[at] ^ 1]
            for negated in (0, 1):
                value[at, negated] = holds * of[nodes.high[at] ^ negated] + fails * of[nodes.low[at] ^ negated]
        slope = np.zeros((len(nodes), 2))
        by = slope.reshape(-1)
        np.add.at(by, self.roots, np.asarray(weights, float))
        for at in reversed(list(nodes.layers())):
            test, high, low = nodes.test[at], nodes.high[at], nodes.low[at]
            own = slope[at, 0] - slope[at, 1]
            # Of the two equal differences, that of the smaller numbers loses fewer digits.
            gain = np.where(of[high] + of[low] <= 1.0, of[high] - of[low], of[low ^ 1] - of[high ^ 1])
            np.add.at(by, test, own * gain)
            np.add.at(by, high, own * of[test])
            np.add.at(by, low, own * of[test ^ 1])
        return slope[1 : 1 + nodes.events, 0] - slope[1 : 1 + nodes.events, 1]

    def _circuit(self, queries: Sequence[int] | None) -> Circuit:
        roots = self.roots if queries is None else self.roots[np.asarray(queries, np.intp)]
        circuit = self._circuits.get(roots.tobytes())
        if circuit is None:
            circuit = Circuit(self.nodes, roots)
            kept = self._circuits  # replaced and never changed, so threads need no lock
            if len(kept) >= CIRCUITS_KEPT or sum(other.size for other in kept.values()) > ROWS_KEPT:
                kept = {}
            self._circuits = kept | {roots.tobytes(): circuit}
        return circuit

    def _checked(self, p: ArrayLike) -> Floats:
        array = np.asarray(p, float)
        if array.ndim != 2 or array.shape[1] != self.nodes.events:
            raise ValueError(f"Expected sets × {self.nodes.events} probabilities, not the shape {array.shape}.")
        if array.size and not (array.min() >= 0.0 and array.max() <= 1.0):
            raise ValueError("A probability is not between 0 and 1.")
        return array
