"""Trees as one simplified graph of formulas.

A reference is twice a node's number, plus one if negated. Node 0 is true, and the events follow it in their order.
"""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from optimizer.model import Conjunction, Gate, TreeError, Trees
from optimizer.risk.trees.checking import checked_gates

TRUE, FALSE = 0, 1
NODE_LIMIT = 4_000_000  # of a decision diagram
PAIR_LIMIT = 100_000_000  # of a query and an event or gate


class Formula(NamedTuple):
    type: Literal["leaf", "and", "atleast", "xor"]
    inputs: tuple[int, ...] = ()
    k: int = 0


class Graph:
    """`roots` has a reference for each query. Equal formulas are one node."""

    def __init__(self, trees: Trees, queries: Sequence[Conjunction]) -> None:
        if len(queries) * (len(trees.events) + len(trees.gates)) > PAIR_LIMIT:
            raise TreeError(f"{len(queries):,} sequences are too many for trees of this size. Split the model.")
        self.events = len(trees.events)
        self.nodes = [Formula("leaf")] * (1 + self.events)
        self.names: dict[int, str] = {}
        self._known: dict[Formula, int] = {}
        refs = {event.id: 2 * number for number, event in enumerate(trees.events, 1)}
        for gate in checked_gates(trees, queries):
            refs[gate.id] = self._gate(gate, [refs[name] for name in gate.inputs])
            self.names.setdefault(refs[gate.id] >> 1, gate.id)
        self.roots = [self.all_of(refs[c.id] ^ (not c.happens) for c in query) for query in queries]

    def add(self, formula: Formula) -> int:
        self.nodes.append(formula)
        return 2 * (len(self.nodes) - 1)

    def all_of(self, refs: Iterable[int]) -> int:
        inputs = dict.fromkeys(ref for ref in refs if ref != TRUE)
        if FALSE in inputs or any(ref ^ 1 in inputs for ref in inputs):
            return FALSE
        return self._shared(Formula("and", tuple(inputs))) if len(inputs) > 1 else next(iter(inputs), TRUE)

    def inputs_first(self) -> list[int]:
        """The gates that the queries use, each after its inputs."""
        ordered, seen = [], set()
        trail = [(0, iter(self.roots))]
        while trail:
            for ref in trail[-1][1]:
                if (node := ref >> 1) > self.events and node not in seen:
                    seen.add(node)
                    trail.append((node, iter(self.nodes[node].inputs)))
                    break
            else:
                ordered.append(trail.pop()[0])
        return ordered[:-1]

    def _shared(self, formula: Formula) -> int:
        key = formula._replace(inputs=tuple(sorted(formula.inputs)))
        if key not in self._known:
            self._known[key] = self.add(formula)
        return self._known[key]

    def _gate(self, gate: Gate, refs: list[int]) -> int:
        if gate.type == "not":
            return refs[0] ^ 1
        unsettled = tuple(ref for ref in refs if ref > FALSE)
        if gate.type == "xor":
            rest = self._shared(Formula("xor", unsettled)) if len(unsettled) > 1 else next(iter(unsettled), FALSE)
            return rest ^ (refs.count(TRUE) % 2)
        k = {"and": len(refs), "or": 1, "atleast": gate.k or 0}[gate.type] - refs.count(TRUE)
        if not 0 < k <= len(unsettled):
            return TRUE if k <= 0 else FALSE
        if k == len(unsettled):
            return self.all_of(unsettled)
        if k == 1:
            return self.all_of(ref ^ 1 for ref in unsettled) ^ 1
        return self._shared(Formula("atleast", unsettled, k))
