"""One module's binary decision diagram, built by OxiDD and read out as plain numbers."""

from collections import Counter
from collections.abc import Sequence

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from optimizer.risk.trees.formulas import Formula, Graph
from optimizer.risk.trees.nodes import Solved
from optimizer.risk.trees.ordering import Part

FIRST_CAPACITY = 1 << 13
GROWTH = 16
WORKING_ROOM = 4  # times the node limit: gates on the way can be larger than the result


class TooLarge(Exception):
    """The argument is the node of the graph at which the room ran out."""


class Solver:
    """Small modules share one manager, which costs more to make than they do to solve."""

    def __init__(self, graph: Graph, node_limit: int) -> None:
        self._graph, self._nodes_left, self._most_room = graph, node_limit, WORKING_ROOM * node_limit
        self._constant = {0: True}  # and the modules that turn out so
        self._small = _manager(FIRST_CAPACITY)

    def solve(self, orders: Sequence[Part]) -> Solved:
        manager, capacity = self._small, FIRST_CAPACITY
        while True:
            try:
                return self._read(manager, orders[0], self._build(manager, orders[0]))
            except DDMemoryError:
                if capacity >= self._most_room:
                    raise TooLarge(orders[0].roots[0] >> 1) from None
            capacity = self._most_room
            manager = _manager(capacity)

    def _build(self, manager: BCDDManager, part: Part) -> list[BCDDFunction]:
        manager.add_vars(max(0, len(part.variables) - manager.num_vars()))
        built = {node: manager.var(level) for level, node in enumerate(part.variables)}
        for node in (0, *part.variables):
            if node in self._constant:
                built[node] = manager.true() if self._constant[node] else manager.false()
        uses = Counter(ref >> 1 for node in part.gates for ref in self._graph.nodes[node].inputs)
        uses.update(ref >> 1 for ref in part.roots)
        for node in part.gates:
            formula = self._graph.nodes[node]
            inputs = [~built[ref >> 1] if ref & 1 else built[ref >> 1] for ref in formula.inputs]
            built[node] = _combined(manager, formula, inputs)
            for ref in formula.inputs:
                uses[ref >> 1] -= 1
                if not uses[ref >> 1]:
                    del built[ref >> 1]
        return [~built[ref >> 1] if ref & 1 else built[ref >> 1] for ref in part.roots]

    def _read(self, manager: BCDDManager, part: Part, roots: list[BCDDFunction]) -> Solved:
        number = {manager.true(): 0, manager.false(): 1}
        tops = [number.setdefault(root, len(number)) for root in roots]
        found = list(number)[2:]
        tests, highs, lows = [], [], []
        count = len(number)
        for function in found:
            high, low = function.cofactors()  # type: ignore[misc]
            tests.append(function.node_var())
            highs.append(at := number.setdefault(high, count))
            if at == count:
                found.append(high)
                count += 1
            lows.append(at := number.setdefault(low, count))
            if at == count:
                found.append(low)
                count += 1
            if count - 2 > self._nodes_left:
                raise TooLarge(part.roots[0] >> 1)
        self._nodes_left -= len(found)
        if len(roots) == 1 and not found:
            self._constant[part.roots[0] >> 1] = tops[0] == part.roots[0] & 1
        return Solved(part.variables, tests, highs, lows, tops)  # type: ignore[arg-type]


def _manager(capacity: int) -> BCDDManager:
    return BCDDManager(capacity, min(capacity // 4, 1 << 20), 1)


def _combined(manager: BCDDManager, formula: Formula, inputs: list[BCDDFunction]) -> BCDDFunction:
    # From the bottom of the diagram up, so that each step leaves most of the result as it is.
    inputs = sorted(inputs, key=lambda function: -(function.node_level() or 0))
    if formula.type == "atleast":
        at_least = [manager.true()] + [manager.false()] * formula.k
        for done, function in enumerate(inputs, 1):
            for k in range(min(done, formula.k), max(0, formula.k - 1 - len(inputs) + done), -1):
                at_least[k] = function.ite(at_least[k - 1], at_least[k])
        return at_least[-1]
    result = inputs[0]
    for function in inputs[1:]:
        result = result & function if formula.type == "and" else result ^ function
    return result
