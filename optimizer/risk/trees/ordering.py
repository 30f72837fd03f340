"""The order of a module's variables, on which the size of its diagram depends."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from optimizer.risk.trees.formulas import Graph


class Part(NamedTuple):
    """A module, or the queries above all modules."""

    roots: Sequence[int]
    variables: list[int]
    """Events and modules, from the top of the diagram down."""
    gates: list[int]
    """Each after its inputs."""


def orders(graph: Graph, roots: Sequence[int], is_variable: Callable[[int], bool]) -> Iterator[Part]:
    """Depth-first orders, the usually best one first. No order suits every tree."""

    def walk(key: Callable[[int], tuple[int, ...]]) -> Part:
        return _walk(graph, roots, is_variable, key)

    written = walk(lambda ref: ())
    uses = Counter(ref >> 1 for node in written.gates for ref in graph.nodes[node].inputs)
    beneath = {node: 1 << bit for bit, node in enumerate(written.variables)}
    for node in written.gates:
        beneath[node] = reduce(or_, (beneath[ref >> 1] for ref in graph.nodes[node].inputs))
    size = {node: bits.bit_count() for node, bits in beneath.items()}
    del beneath
    yield walk(lambda ref: (-uses[ref >> 1], size[ref >> 1]))
    yield walk(lambda ref: (-size[ref >> 1], -uses[ref >> 1]))


def _walk(
    graph: Graph, roots: Sequence[int], is_variable: Callable[[int], bool], key: Callable[[int], tuple[int, ...]]
) -> Part:
    """Variables in the order in which they are met, taking each gate's inputs by ascending key."""
    variables, gates, seen = [], [], {0}
    trail = [(0, iter(roots))]
    while trail:
        for ref in trail[-1][1]:
            if (node := ref >> 1) in seen:
                continue
            seen.add(node)
            if not is_variable(node):
                trail.append((node, iter(sorted(graph.nodes[node].inputs, key=key))))
                break
            variables.append(node)
        else:
            gates.append(trail.pop()[0])
    return Part(roots, variables, gates[:-1])
