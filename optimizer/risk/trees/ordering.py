"""The order of a module's variables, on which the size of its diagram depends."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from optimizer.risk.trees.formulas import Graph


class Part(NamedTuple):
    """A module, or the queries above all modules."""

    roots: Sequence[int]
    variables: list[int]
    """Events and modules, from the top of the diagram down."""
    gates: list[int]
    """Each after its inputs."""


def walk(graph: Graph, roots: Sequence[int], is_variable: Callable[[int], bool], key: Callable[[int], float]) -> Part:
    """Variables in the order that a depth-first walk meets them, taking inputs by ascending key."""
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


def orders(graph: Graph, roots: Sequence[int], is_variable: Callable[[int], bool]) -> list[Part]:
    return [walk(graph, roots, is_variable, lambda ref: 0)]
