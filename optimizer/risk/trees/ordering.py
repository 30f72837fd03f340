"""Orders of a module's variables. A diagram's size can differ tenfold between them, and none suits every tree."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from optimizer.risk.trees.formulas import Graph

RESORTED = 64  # a gate with more inputs left is not sorted again after each


class Part(NamedTuple):
    """A module, or the queries above all modules."""

    roots: Sequence[int]
    variables: list[int]
    """Events and modules, from the top of the diagram down."""
    gates: list[int]
    """Each after its inputs."""


def part_of(graph: Graph, roots: Sequence[int], is_variable: Callable[[int], bool]) -> Part:
    """In the order as written."""
    variables, gates, seen = [], [], {0}
    trail = [(0, iter(roots))]
    while trail:
        for ref in trail[-1][1]:
            if (node := ref >> 1) in seen:
                continue
            seen.add(node)
            if not is_variable(node):
                trail.append((node, iter(graph.nodes[node].inputs)))
                break
            variables.append(node)
        else:
            gates.append(trail.pop()[0])
    return Part(roots, variables, gates[:-1])


def orders(graph: Graph, part: Part) -> Iterator[Part]:
    """Each is worked out only when asked for."""
    if len(part.gates) <= 1:
        yield part
        return
    inputs = {node: [ref >> 1 for ref in graph.nodes[node].inputs] for node in part.gates}
    uses = Counter(below for node in part.gates for below in inputs[node])
    beneath = {node: 1 << bit for bit, node in enumerate(part.variables)}
    depth = dict.fromkeys(part.variables, 0)
    for node in part.gates:
        beneath[node] = reduce(or_, (beneath[below] for below in inputs[node]))
        depth[node] = 1 + max(depth[below] for below in inputs[node])

    def depth_first(key: Callable[[int, int], tuple[float, int]]) -> list[int]:
        """The key takes an input and how many variables beneath it have no place yet. The lowest goes next."""
        variables, unplaced = [], (1 << len(part.variables)) - 1
        trail = [[ref >> 1 for ref in reversed(part.roots) if ref > 1]]
        while trail:
            if not trail[-1]:
                trail.pop()
                continue
            if len(trail) > 1 and 1 < len(trail[-1]) <= RESORTED:
                trail[-1].sort(key=lambda n: key(n, (beneath[n] & unplaced).bit_count()), reverse=True)
            if beneath[node := trail[-1].pop()] & unplaced:
                if node in inputs:
                    trail.append(inputs[node][::-1])
                else:
                    variables.append(node)
                    unplaced ^= beneath[node]
        return variables

    yield part._replace(variables=depth_first(lambda node, new: (new / beneath[node].bit_count(), -uses[node])))
    yield part._replace(variables=depth_first(lambda node, new: (-depth[node], -uses[node])))
    yield part._replace(variables=depth_first(lambda node, new: (new, -uses[node])))
