"""An exact search by branch and bound, in which a linear programme gives each node its bound.

It suits many measures that each touch few scenarios. The bound is then so close that it settles most measures at
once, and the search goes on in the much smaller tables of the rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from optimizer.planning.options import Choice
from optimizer.planning.relaxation import Bound, Relaxation
from optimizer.planning.set_search import SetSearch, Space, on_one_thread
from optimizer.planning.solver import Deadline, solver_workers
from optimizer.planning.tables import Tables
from optimizer.risk import Flags

SIZES = range(24, 401)
"""Free measures. With fewer, branching alone is quicker."""
NODES_A_CELL, LEAST_NODES = 3, 300
"""The search gives up after about as much work as the solver would need, which grows with the tables."""

# A node that leaves at most this many sets has them all tried.
_LISTED = 2000
# Tables are made again once they could be this much smaller, unless they are small already.
_SHRUNK, _FEW_CELLS = 0.3, 300
# A measure that is in this share of the cells is decided before any tables are made.
_WIDE, _MOST_WIDE = 0.7, 5
# With that many wide measures among so few, branching alone is quicker than making tables for every choice of them.
_FEW_FREE = 64
_MOST_CELLS, _MOST_CELLS_IN_ALL = 100_000, 400_000
_WHOLE = 1e-6


@dataclass(frozen=True)
class _Node:
    chosen: Flags
    undecided: Flags
    relaxation: Relaxation | None = None
    """Its own, or that of the node that it came from."""


class GuidedSearch(SetSearch):
    """The first of the `prices` is the objective. The others must stay as they are, but for what is `allowed`."""

    def __init__(self, space: Space, wide: list[int], cells: float, likely: Choice) -> None:
        super().__init__(space)
        self._most_nodes = LEAST_NODES + NODES_A_CELL * cells
        roots = [root] if (root := self._settled(_Node(space.start, space.possible))) else []
        for m in wide:
            roots = [child for node in roots for child in self._split(node, m, with_it_last=space.free[m] in likely)]
        self._roots: list[_Node] = roots
        """A node for each choice of the wide measures. The likeliest is the last, which is searched first."""
        self._example: Relaxation | None = None
        """That of the last root that could not be dropped. Its multipliers often serve to drop the others."""

    @classmethod
    def if_suited(cls, space: Space, likely: Choice) -> "GuidedSearch | None":
        """Sets like the `likely` one are searched first."""
        if len(space.free) not in SIZES:
            return None
        touched, wide = space.appraiser.model.touches[space.free] & space.possible[:, None], list[int]()
        while True:
            cells = np.exp2(touched.sum(axis=0), dtype=float)
            held, total = touched @ cells, float(cells.sum())
            if total < _FEW_CELLS or held.max() < _WIDE * total or len(wide) == _MOST_WIDE:
                break
            wide.append(int(held.argmax()))
            touched[wide[-1]] = False
        if len(wide) == _MOST_WIDE and len(space.free) <= _FEW_FREE:
            return None
        return cls(space, wide, total, likely) if total <= min(_MOST_CELLS, _MOST_CELLS_IN_ALL >> len(wide)) else None

    def first_look(self, deadline: Deadline) -> tuple[float, list[Choice]]:
        """Hints: about the lowest that the objective can be, and any sets that rounding up has found."""
        allowed, rounded = self.allowed, []
        with solver_workers(), on_one_thread():
            for n in reversed(range(len(self._roots))):
                if deadline.left > 0:
                    self._roots[n], bound = self._bounded(self._roots[n], deadline)
                    rounded += self._meeting_limits(bound, bound.shares[None] > _WHOLE)
                    self.allowed = np.append(self.allowed[0] - max(bound.margin, 0.0), allowed[1:])
        least, self.allowed = float(self.allowed[0]), allowed
        return least, rounded

    def narrow(self, deadline: Deadline) -> None:
        """Forget for good the sets that the bound rules out now. Later searches must not ask for any of them."""
        waiting, self._roots = self._roots, []
        with solver_workers(), on_one_thread():
            while waiting and deadline.left > 0:
                if node := self._reduced(*self._bounded(waiting.pop(), deadline)):
                    (waiting if self._needs_tables(node) else self._roots).append(node)
        self._roots = waiting + self._roots[::-1]

    def offers(self, deadline: Deadline) -> Iterator[list[Choice]]:
        self.finished, waiting, count = False, list(self._roots), 0
        with solver_workers(), on_one_thread():
            while waiting:
                if (count := count + 1) > self._most_nodes or deadline.left <= 0:
                    return
                node, bound = self._bounded(before := waiting.pop(), deadline)
                if bound.room < 0:
                    continue
                # With new tables it is worth looking for a good set, even among too many to try them all.
                sets, complete = _nearest(bound, node.relaxation is not before.relaxation)
                if len(sets) and (offered := self._meeting_limits(bound, sets)):
                    yield offered
                if not complete and (reduced := self._reduced(node, bound)):
                    waiting += [reduced] if self._needs_tables(reduced) else self._children(reduced, bound)
        self.finished = True

    def _bounded(self, node: _Node, deadline: Deadline) -> tuple[_Node, Bound]:
        if (relaxation := node.relaxation) is None or self._needs_tables(node):
            relaxation = Relaxation(self, Tables(self.space, node.chosen, node.undecided))
            if node.relaxation:
                relaxation.state_limits_of(node.relaxation)
            elif self._example:
                if (bound := relaxation.bound_like(self._example, deadline)).room < 0:
                    return node, bound
                relaxation.state_limits_of(self._example)
        members, is_new = relaxation.tables.members, relaxation is not node.relaxation
        bound = relaxation.bound(node.chosen[members], node.undecided[members], deadline, explore=is_new)
        if node.relaxation is None and bound.room >= 0:
            self._example = relaxation
        return replace(node, relaxation=relaxation), bound

    def _meeting_limits(self, bound: Bound, sets: Flags) -> list[Choice]:
        tables, sets = bound.relaxation.tables, bound.relaxation.meeting_limits(sets)
        chosen = np.tile(tables.chosen, (len(sets), 1))
        chosen[:, tables.members] = sets
        return self.space.choices(chosen)

    def _reduced(self, node: _Node, bound: Bound) -> _Node | None:
        """With the measures decided that the bound leaves no room to change."""
        if bound.room < 0:
            return None
        members = bound.relaxation.tables.members
        chosen, undecided = node.chosen.copy(), np.zeros_like(node.undecided)
        chosen[members], undecided[members[bound.movable]] = bound.favourite, True
        return self._settled(_Node(chosen & ~undecided, undecided, node.relaxation))

    def _needs_tables(self, node: _Node) -> bool:
        if node.relaxation is None:
            return True
        tables = node.relaxation.tables
        now = tables.shared_cells(np.ones(len(tables.members), dtype=bool))
        return now >= _FEW_CELLS and tables.shared_cells(node.undecided[tables.members]) < _SHRUNK * now

    def _children(self, node: _Node, bound: Bound) -> list[_Node]:
        """Split on a dear measure that is bought in part, or else on one that the bound says little about."""
        members = bound.relaxation.tables.members
        if not node.undecided.any():
            return [node]
        doubt = np.minimum(bound.shares, 1 - bound.shares)
        leeway = 1 - bound.penalties / (bound.room or 1.0)
        score = np.abs(self.space.cost[members]) * ((doubt > _WHOLE) * (0.2 + doubt) + 0.01 * leeway)
        picked = int(np.where(node.undecided[members], score, -np.inf).argmax())
        return self._split(node, int(members[picked]), with_it_last=bound.shares[picked] > 0.5)

    def _split(self, node: _Node, measure: int, with_it_last: bool) -> list[_Node]:
        if not node.undecided[measure]:
            return [node]
        one = np.arange(len(node.chosen)) == measure
        without = replace(node, undecided=node.undecided & ~one)
        children = [without, replace(without, chosen=node.chosen | one)][:: 1 if with_it_last else -1]
        return [child for child in map(self._settled, children) if child]

    def _settled(self, node: _Node) -> _Node | None:
        """With all that follows from its decisions, or None if they contradict one another."""
        space = self.space
        chosen = np.asarray(space.needs[node.chosen].any(axis=0))
        allowed = (node.chosen | node.undecided) & ~space.excludes[chosen].any(axis=0)
        allowed &= ~space.needs[:, ~allowed].any(axis=1)
        if (chosen & ~allowed).any() or not (space.must_have_one_of & allowed).any(axis=1).all():
            return None
        return _Node(chosen, allowed & ~chosen, node.relaxation)


def _nearest(bound: Bound, anyway: bool) -> tuple[Flags, bool]:
    """The sets that the bound leaves, by members, and whether that is all of them.

    Where they are too many, the result has none, or with `anyway` those of the least penalties.
    """
    order = bound.movable[np.argsort(bound.penalties[bound.movable])]
    complete, order, room = len(order) < 64, order[:63], bound.room
    spent, flips = np.zeros(1), np.zeros(1, dtype="<i8")
    for bit, penalty in enumerate(bound.penalties[order].tolist()):
        fits = np.flatnonzero(spent <= room - penalty)
        spent, flips = np.concatenate([spent, spent[fits] + penalty]), np.concatenate([flips, flips[fits] | 1 << bit])
        if len(spent) > _LISTED:
            if not anyway:
                return np.empty((0, len(bound.favourite)), dtype=bool), False
            kept = np.argpartition(spent, _LISTED // 2)[: _LISTED // 2]
            spent, flips, complete = spent[kept], flips[kept], False
            room = spent.max()
    sets = np.tile(bound.favourite, (len(flips), 1))
    bits = np.unpackbits(flips.view(np.uint8).reshape(-1, 8), axis=1, count=len(order), bitorder="little")
    sets[:, order] ^= bits.view(bool)
    return sets, complete
