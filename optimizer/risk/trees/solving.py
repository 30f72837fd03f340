"""One module's binary decision diagram, built by OxiDD and read out as plain numbers."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import chain, compress, count
from operator import eq

import numpy as np
from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from optimizer.model import TreeError
from optimizer.risk.trees.building import race
from optimizer.risk.trees.formulas import Graph
from optimizer.risk.trees.nodes import Solved
from optimizer.risk.trees.ordering import Part, orders

FIRST_CAPACITY = 1 << 13
WORKING_ROOM = 4  # times the node limit: gates on the way can be larger than the result
SHALLOW, VARIABLE_LIMIT = 500, 20_000  # in one module
STACK_BYTES = 64 << 20

_stack_lock = threading.Lock()


class Solver:
    """Small modules share one manager, which costs more to make than they do to solve."""

    def __init__(self, graph: Graph, node_limit: int) -> None:
        self._graph, self._limit, self._nodes_left = graph, node_limit, node_limit
        self._constant = {0: True}  # and the modules that turn out so
        self._small = _manager(FIRST_CAPACITY)

    def solve(self, part: Part) -> Solved:
        if len(part.variables) > VARIABLE_LIMIT:
            raise self._refusal(part, f"ties together more than {VARIABLE_LIMIT:,} events")
        with suppress(DDMemoryError):
            return _on_large_stack(partial(self._solve, part)) if len(part.variables) > SHALLOW else self._solve(part)
        raise self._refusal(part, f"needs a decision diagram of more than {self._limit:,} nodes")

    def _refusal(self, part: Part, reason: str) -> TreeError:
        nodes = [ref >> 1 for ref in part.roots] + part.gates[::-1] + self._graph.inputs_first()[::-1]
        name = next((self._graph.names[n] for n in nodes if n > self._graph.events and n in self._graph.names), None)
        subject = "A sequence" if name is None else f"The tree at gate {name!r}"
        return TreeError(f"{subject} {reason}. Split it, or replace a detailed branch by one event.")

    def _solve(self, part: Part) -> Solved:
        graph, manager = self._graph, self._small
        try:
            winner, roots = race(manager, graph, orders(graph, part), self._constant, last_try=False)
        except DDMemoryError:
            manager.gc()
            manager = _manager(min(WORKING_ROOM * self._limit + FIRST_CAPACITY, 1 << 31))
            winner, roots = race(manager, graph, orders(graph, part), self._constant, last_try=True)
        return self._read(manager, winner, roots)

    def _read(self, manager: BCDDManager, part: Part, roots: list[BCDDFunction]) -> Solved:
        # Breadth first, with map in place of a loop: on a large diagram, reading takes longer than building.
        first_met = {manager.true(): 0, manager.false(): 1}
        met, tests, frontier = [0, 1], list[int | None](), roots
        while frontier:
            start = len(met)
            met += map(first_met.setdefault, frontier, range(start, start + len(frontier)))
            new = list(compress(frontier, map(eq, met[start:], count(start))))
            tests += map(BCDDFunction.node_var, new)
            if len(tests) > self._nodes_left:
                raise DDMemoryError
            frontier = list(chain.from_iterable(map(BCDDFunction.cofactors, new)))  # type: ignore[arg-type]
        self._nodes_left -= len(tests)
        if len(roots) == 1 and not tests:
            self._constant[part.roots[0] >> 1] = met[2] == part.roots[0] & 1
        firsts = np.array(met)
        numbers = (np.cumsum(firsts == np.arange(len(met))) - 1)[firsts]
        edges = numbers[2 + len(roots) :]
        tested = np.array(tests, np.intp)
        return Solved(part.variables, tested, edges[0::2], edges[1::2], numbers[2 : 2 + len(roots)])


def _on_large_stack(work: Callable[[], Solved]) -> Solved:
    """OxiDD recurses once for each variable, and a full stack would end the process."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        with _stack_lock:
            before = threading.stack_size(STACK_BYTES)
            try:
                future = pool.submit(work)
            finally:
                threading.stack_size(before)
        return future.result()


def _manager(capacity: int) -> BCDDManager:
    return BCDDManager(capacity, min(capacity // 4, 1 << 20), 1)
