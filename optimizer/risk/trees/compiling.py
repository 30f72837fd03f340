"""From trees to a diagram, once for each structure."""

from collections import OrderedDict
from collections.abc import Hashable, Sequence
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from optimizer.model import Conjunction, TreeError, Trees
from optimizer.risk.trees.diagram import EITHER, FALLS, RISES, Diagram
from optimizer.risk.trees.formulas import Graph
from optimizer.risk.trees.modules import split
from optimizer.risk.trees.nodes import Nodes, Refs, Table
from optimizer.risk.trees.ordering import part_of

NODE_LIMIT = 4_000_000
PAIR_LIMIT = 100_000_000  # of a query and an event or gate
DIAGRAMS_KEPT = 64

_kept: OrderedDict[Hashable, Diagram] = OrderedDict()
_lock = Lock()


def compiled(trees: Trees, queries: Sequence[Conjunction], node_limit: int = NODE_LIMIT) -> Diagram:
    """Raises TreeError for trees that are malformed or too large. The empty conjunction is true."""
    key = (
        tuple(event.id for event in trees.events),
        tuple(initiator.id for initiator in trees.initiators),
        tuple((gate.id, gate.type, gate.inputs, gate.k) for gate in trees.gates),
        tuple(queries),
        node_limit,
    )
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    if len(queries) * (len(trees.events) + len(trees.gates)) > PAIR_LIMIT:
        raise TreeError(f"{len(queries):,} sequences are too many for trees of this size. Split the model.")
    graph = Graph(trees, queries)
    polarity = _polarity(graph)
    diagram = Diagram(*_solved(graph, node_limit), polarity)
    with _lock:
        _kept[key] = diagram
        while len(_kept) > DIAGRAMS_KEPT or (len(_kept) > 1 and sum(d.size for d in _kept.values()) > NODE_LIMIT):
            _kept.popitem(last=False)
    return diagram


def _solved(graph: Graph, node_limit: int) -> tuple[Nodes, Refs]:
    from optimizer.risk.trees.solving import Solver  # a system without trees need not load the library

    modules = split(graph)
    solver, table = Solver(graph, node_limit), Table(graph.events)
    done = {node: 2 * node for node in range(1, 1 + graph.events)}  # references in the table

    def solve(roots: Sequence[int]) -> list[int]:
        solved = solver.solve(part_of(graph, roots, done.__contains__))
        return table.add(solved, [done[node] for node in solved.variables])

    for node in graph.inputs_first():
        if node in modules:
            (done[node],) = solve([2 * node])
    return table.finished(solve(graph.roots))


def _polarity(graph: Graph) -> NDArray[np.int8]:
    """Queries × events: whether the ways from the query to the event pass even or odd numbers of negations."""
    reached_by = [0] * (2 * len(graph.nodes))  # a bit for each query
    for query, ref in enumerate(graph.roots):
        reached_by[ref] |= 1 << query
    for node in reversed(graph.inputs_first()):
        plain, negated = reached_by[2 * node : 2 * node + 2]
        if graph.nodes[node].type == "xor":
            plain = negated = plain | negated
        for ref in graph.nodes[node].inputs:
            reached_by[ref] |= plain
            reached_by[ref ^ 1] |= negated
    width = len(graph.roots) // 8 + 1
    packed = b"".join(bits.to_bytes(width, "little") for bits in reached_by[2 : 2 + 2 * graph.events])
    flags = np.unpackbits(np.frombuffer(packed, np.uint8).reshape(-1, width), 1, len(graph.roots), "little")
    return np.array([0, RISES, FALLS, EITHER], np.int8).take((flags[0::2] + 2 * flags[1::2]).T)
