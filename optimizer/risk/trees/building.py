"""A module's gates as operations on binary decision diagrams, with several orders of the variables in a race."""

from collections import Counter
from collections.abc import Generator, Iterable, Mapping

from optimizer.risk.trees.formulas import Formula, Graph
from optimizer.risk.trees.library import BCDDFunction, BCDDManager, DDMemoryError
from optimizer.risk.trees.ordering import Part

HEAD_START = 50_000  # nodes made in the first order before any other is tried
FAVOUR = 4  # the leading order may make this many nodes for each that another makes
REPORTS = 16  # about how often a wide gate counts its nodes

Building = Generator[int, None, list[BCDDFunction]]


def race(
    manager: BCDDManager, graph: Graph, orders: Iterable[Part], constant: Mapping[int, bool], last_try: bool
) -> tuple[Part, list[BCDDFunction]]:
    """The orders take turns, and the first to finish wins. The one that has needed fewest nodes gets most of the turns.

    Work is counted in nodes, never in time, so that the same trees always give the same digits. When the manager is
    full, DDMemoryError is raised at once, or on the last try only when no order is left.
    """
    waiting = iter(orders)
    parts = [next(waiting)]
    runners = {0: _building(manager, graph, parts[0], constant)}
    work = [[0]]  # by order, the nodes made by each step; every order takes the same steps
    while runners:
        reached = min(len(work[n]) for n in runners)
        leader = min((work[n][reached - 1], n) for n in runners)[1]
        turn = min((work[n][-1] * (1 if n == leader else FAVOUR), n) for n in runners)[1]
        try:
            work[turn].append(work[turn][-1] + next(runners[turn]))
        except StopIteration as finish:
            return parts[turn], finish.value
        except DDMemoryError:
            if not last_try:
                raise
            del runners[turn]
        if turn not in runners:
            manager.gc()
        if work[0][-1] > HEAD_START or 0 not in runners:
            for part in waiting:
                runners[len(parts)] = _building(manager, graph, part, constant)
                parts.append(part)
                work.append([0])
    raise DDMemoryError


def _building(manager: BCDDManager, graph: Graph, part: Part, constant: Mapping[int, bool]) -> Building:
    """Yields the size of each step, and returns the roots."""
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
        (built[node],) = yield from _combining(manager, formula, inputs)
        for ref in formula.inputs:
            uses[ref >> 1] -= 1
            if not uses[ref >> 1]:
                del built[ref >> 1]
    return [~built[ref >> 1] if ref & 1 else built[ref >> 1] for ref in part.roots]


def _combining(manager: BCDDManager, formula: Formula, inputs: list[BCDDFunction]) -> Building:
    # From the bottom of the diagram up, so that each step leaves most of the result as it is.
    inputs.sort(key=lambda function: -(function.node_level() or 0))
    result = inputs[0]
    at_least = [manager.true(), result] + [manager.false()] * (formula.k - 1)
    for done, function in enumerate(inputs[1:], 2):
        if formula.type == "atleast":
            for k in range(min(done, formula.k), max(0, formula.k - 1 - len(inputs) + done), -1):
                at_least[k] = function.ite(at_least[k - 1], at_least[k])
            result = at_least[min(done, formula.k)]
        else:
            result = result & function if formula.type == "and" else result ^ function
        if done % (1 + len(inputs) // REPORTS) == 0:
            yield result.node_count()
    return [result]
