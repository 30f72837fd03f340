"""From trees to a diagram, once for each structure."""

from collections import OrderedDict
from collections.abc import Hashable, Sequence
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from optimizer.model import Conjunction, Trees
from optimizer.risk.trees.diagram import EITHER, FALLS, RISES, Diagram
from optimizer.risk.trees.formulas import NODE_LIMIT, Graph
from optimizer.risk.trees.nodes import Nodes, Refs, Table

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
    graph = Graph(trees, queries)
    polarity = _polarity(graph)
    diagram = Diagram(*_solved(graph, node_limit), polarity)
    with _lock:
        _kept[key] = diagram
        while len(_kept) > DIAGRAMS_KEPT or (len(_kept) > 1 and sum(d.size for d in _kept.values()) > NODE_LIMIT):
            _kept.popitem(last=False)
    return diagram


def _solved(graph: Graph, node_limit: int) -> tuple[Nodes, Refs]:
    from optimizer.risk.trees.solving import by_module  # a system without trees need not load the library

    table = Table(graph.events)
    return table.finished(by_module(graph, node_limit, range(2, 2 + 2 * graph.events, 2), table.add))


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
