"""One module's binary decision diagram, built by OxiDD and read out node by node."""

import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Protocol, TypeVar

from optimizer.model import TreeError
from optimizer.risk.trees.building import race
from optimizer.risk.trees.formulas import Graph
from optimizer.risk.trees.library import BCDDFunction, BCDDManager, DDMemoryError
from optimizer.risk.trees.modules import split
from optimizer.risk.trees.ordering import Part, orders, part_of

FIRST_CAPACITY = 1 << 13
WORKING_ROOM = 4  # times the node limit: gates on the way can be larger than the result
SHALLOW, VARIABLE_LIMIT = 500, 20_000  # in one module
STACK_BYTES = 64 << 20

T = TypeVar("T")

_stack_lock = threading.Lock()


class Fold(Protocol):
    """Gives a module's roots their values, from those of true and false upwards.

    `node` is called once for each node, with the position of the variable that it tests and the values of its high and
    low branches. Positions rise along every path.
    """

    def __call__(self, true: T, false: T, node: Callable[[int, T, T], T]) -> list[T]: ...


def by_module(graph: Graph, node_limit: int, events: Iterable[T], read: Callable[[list[T], Fold], list[T]]) -> list[T]:
    """A value for each query, from the bottom up. `read` gives those of a module's roots from its variables'."""
    modules, solver = split(graph), _Solver(graph, node_limit)
    done = dict(enumerate(events, 1))

    def solve(roots: Sequence[int]) -> list[T]:
        part = part_of(graph, roots, done.__contains__)
        return solver.solve(part, lambda variables, fold: read([done[node] for node in variables], fold))

    for node in graph.inputs_first():
        if node in modules:
            (done[node],) = solve([2 * node])
    return solve(graph.roots)


class _Solver:
    """Small modules share one manager, which costs more to make than they do to solve."""

    def __init__(self, graph: Graph, node_limit: int) -> None:
        self._graph, self._limit, self._nodes_left = graph, node_limit, node_limit
        self._constant = {0: True}  # and the modules that turn out so
        self._small = _manager(FIRST_CAPACITY)

    def solve(self, part: Part, read: Callable[[list[int], Fold], T]) -> T:
        if len(part.variables) > VARIABLE_LIMIT:
            raise self._refusal(part, f"ties together more than {VARIABLE_LIMIT:,} events")
        with suppress(DDMemoryError):
            work = partial(self._solve, part, read)
            return _on_large_stack(work) if len(part.variables) > SHALLOW else work()
        raise self._refusal(part, f"needs a decision diagram of more than {self._limit:,} nodes")

    def _refusal(self, part: Part, reason: str) -> TreeError:
        nodes = [ref >> 1 for ref in part.roots] + part.gates[::-1] + self._graph.inputs_first()[::-1]
        name = next((self._graph.names[n] for n in nodes if n > self._graph.events and n in self._graph.names), None)
        subject = "A sequence" if name is None else f"The tree at gate {name!r}"
        return TreeError(f"{subject} {reason}. Split it, or replace a detailed branch by one event.")

    def _solve(self, part: Part, read: Callable[[list[int], Fold], T]) -> T:
        graph, manager = self._graph, self._small
        try:
            winner, roots = race(manager, graph, orders(graph, part), self._constant, last_try=False)
        except DDMemoryError:
            manager.gc()
            manager = _manager(min(WORKING_ROOM * self._limit + FIRST_CAPACITY, 1 << 31))
            winner, roots = race(manager, graph, orders(graph, part), self._constant, last_try=True)
        if len(roots) == 1 and roots[0].node_var() is None:
            self._constant[part.roots[0] >> 1] = roots[0].valid() != part.roots[0] & 1
        return read(winner.variables, partial(self._fold, manager, roots))

    def _fold(
        self, manager: BCDDManager, roots: list[BCDDFunction], true: T, false: T, node: Callable[[int, T, T], T]
    ) -> list[T]:
        known, most = {manager.true(): true, manager.false(): false}, 2 + self._nodes_left
        trail: list[list[Any]] = []  # each function on the way down, its low branch, and its high one's value if known
        function: Any
        for function in roots:
            while True:
                if (value := known.get(function)) is None:
                    high, low = function.cofactors()
                    trail.append([function, low, None])
                    function = high
                    continue
                while trail and trail[-1][2] is not None:
                    above, _, high_value = trail.pop()
                    value = known[above] = node(above.node_var(), high_value, value)
                if len(known) > most:
                    raise DDMemoryError
                if not trail:
                    break
                function, trail[-1][2] = trail[-1][1], value
        self._nodes_left = most - len(known)
        return [known[root] for root in roots]


def _on_large_stack(work: Callable[[], T]) -> T:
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
