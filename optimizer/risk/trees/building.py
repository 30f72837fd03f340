"""A module's gates as operations on binary decision diagrams."""

from collections import Counter
from collections.abc import Mapping

from oxidd.bcdd import BCDDFunction, BCDDManager

from optimizer.risk.trees.formulas import Formula, Graph
from optimizer.risk.trees.ordering import Part


def built_roots(manager: BCDDManager, graph: Graph, part: Part, constant: Mapping[int, bool]) -> list[BCDDFunction]:
    manager.add_vars(max(0, len(part.variables) - manager.num_vars()))
    built = {node: manager.var(level) for level, node in enumerate(part.variables)}
    for node in (0, *part.variables):
        if node in constant:
            built[node] = manager.true() if constant[node] else manager.false()
    uses = Counter(ref >> 1 for node in part.gates for ref in graph.nodes[node].inputs)
    uses.update(ref >> 1 for ref in part.roots)
    for node in part.gates:
        formula = graph.nodes[node]
        inputs = [~built[ref >> 1] if ref & 1 else built[ref >> 1] for ref in formula.inputs]
        built[node] = _combined(manager, formula, inputs)
        for ref in formula.inputs:
            uses[ref >> 1] -= 1
            if not uses[ref >> 1]:
                del built[ref >> 1]
    return [~built[ref >> 1] if ref & 1 else built[ref >> 1] for ref in part.roots]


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
