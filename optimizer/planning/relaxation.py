"""A bound on all the sets of some tables, from the linear programme in which measures may be bought in part.

The solver only suggests multipliers. The bound is worked out here and holds for any multipliers, so the solver's
tolerances can weaken it but never make it wrong.
"""

from dataclasses import dataclass

import numpy as np

from optimizer.planning.search import breached_limits
from optimizer.planning.set_search import EASE, SetSearch
from optimizer.planning.solver import Deadline, WarmProgramme
from optimizer.planning.tables import Indices, Tables
from optimizer.risk import Flags, Floats

# The price of breaking every limit by its own size, where the dearest measure costs 1. So there is always a solution.
_FINE = 1e4
_BROKEN, _CLEARLY_BREACHED = 1e-6, 1.001
_LIMITS_A_ROUND = 3
# Of the sum of a row's terms, whatever their signs: more than rounding can lose.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Bound:
    """A set that meets the limits differs from `favourite` in members whose `penalties` add up to `room` at most."""

    relaxation: "Relaxation"
    favourite: Flags
    penalties: Floats
    room: float
    movable: Indices
    """The undecided members whose penalty alone fits in the room."""
    margin: float
    """The room, in the units of the objective."""
    shares: Floats
    """By member: how much of it the linear programme buys."""


class Relaxation:
    """The columns are the fine for broken limits, the members, and the cells that hold several members.

    Limits are numbered with the priced ones first. A limit is stated only once it matters, since each has a term for
    every column, and a few such rows make the programme ten times as slow.
    """

    def __init__(self, search: SetSearch, tables: Tables) -> None:
        self._search, self.tables = search, tables
        count = len(tables.members)
        self._together = np.flatnonzero(tables.held_count > 1)
        self._columns = np.concatenate([np.arange(1, 1 + count), 1 + count + self._together])
        self._rules, self._most = _rules(tables)
        self._slots = int(tables.sizes[: tables.shared].sum())
        self._first_rule = self._slots + tables.shared
        self._first_limit = self._first_rule + len(self._most)
        self._programme = self._built()
        self._rows = np.empty((0, tables.totals.shape[1]))
        """By limit: a row that is at most 0 for every set that meets it."""
        self._units: Floats = np.abs(search.prices @ tables.totals[:, self._columns]).max(axis=1, initial=0.0)
        self._units[self._units == 0] = 1.0
        self._asked, self._stated = np.empty(0), list[int]()
        self._weights: Floats = np.eye(1, len(search.allowed))[0]
        self._follow_search()

    def state_limits_of(self, other: "Relaxation") -> None:
        """Those that bound its last solution."""
        self._state([n for n in np.flatnonzero(other._weights).tolist() if n and n not in self._stated])

    def bound_like(self, other: "Relaxation", deadline: Deadline) -> Bound:
        """A quick bound on all the sets of new tables: the limits are not stated, but priced as the other has them."""
        count, priced = len(self.tables.members), len(self._units)
        weights = np.zeros(len(self._rows))
        weights[: len(other._weights)] = other._weights * other._units[0] / self._units[0]
        weights[:priced] *= self._units / other._units
        objective = weights @ self._rows
        self._programme.set_costs(np.append(_FINE, objective[self._columns]))
        values, duals = self._programme.solve(deadline, _BROKEN - objective[0])
        self._asked = np.empty(0)  # so that the true costs are put back
        return self._bound(
            np.zeros(count, dtype=bool), np.ones(count, dtype=bool), values[1 : 1 + count], duals, weights
        )

    def bound(self, chosen: Flags, undecided: Flags, deadline: Deadline, explore: bool) -> Bound:
        """With `explore`, tolerable limits that the solution breaks are made known to the search."""
        tables, count = self.tables, len(self.tables.members)
        self._follow_search()
        self._programme.set_bounds(1, chosen, chosen | undecided)
        while True:
            values, duals = self._programme.solve(deadline, _BROKEN - self._rows[0, 0])
            shares, together = values[1 : 1 + count], np.zeros(len(tables.pattern))
            together[self._together] = values[1 + count :]
            self._weights = np.zeros(len(self._rows))
            self._weights[0], self._weights[self._stated] = 1.0, duals[self._first_limit :]
            bound = self._bound(chosen, undecided, shares, duals, self._weights)
            if bound.room < 0 or deadline.left <= 0:
                return bound
            if explore:
                self._search.add_limits(breached_limits(tables.mixed(shares, together), 1.0, _CLEARLY_BREACHED))
                self._follow_search()
            excess = self._rows @ np.concatenate([[1.0], shares, together])
            excess[[0, *self._stated]] = 0.0
            if not (broken := [n for n in np.argsort(-excess)[:_LIMITS_A_ROUND].tolist() if excess[n] > _BROKEN]):
                return bound
            self._state(broken)

    def meeting_limits(self, sets: Flags) -> Flags:
        """Those of the sets, by members, that can be built and meet every limit."""
        flags = sets[(sets @ self._rules.T <= self._most).all(axis=1)].astype(float)
        cells = self.tables.cells_of(flags)
        for n in (*np.argsort(-self._weights).tolist(), *range(len(self._weights), len(self._rows))):
            if not len(flags):
                break
            constant, alone, together = self.tables.split(self._rows[n])
            meets = constant + flags @ alone + together[cells].sum(axis=1) <= 0
            cells, flags = cells[meets], flags[meets]
        return flags > 0

    def _follow_search(self) -> None:
        search, totals, priced = self._search, self.tables.totals, len(self._search.allowed)
        if not np.array_equal(asked := np.append(search.prices, search.allowed), self._asked):
            rows = search.prices @ totals
            self._units[0] = np.abs(rows[0, self._columns]).max(initial=0.0) or 1.0
            rounding = _ROUNDING * np.abs(search.prices) @ np.abs(totals).sum(axis=1)
            rows[:, 0] -= search.allowed + EASE * np.abs(search.allowed) + rounding
            self._rows, self._asked = np.vstack([rows / self._units[:, None], self._rows[priced:]]), asked
            self._programme.set_costs(np.append(_FINE, self._rows[0, self._columns]))
            for place, n in enumerate(self._stated, self._first_limit):
                if n < priced:
                    self._programme.set_most(place, -self._rows[n, 0])
        if new := search.limits[len(self._rows) - priced :]:
            rows = np.array([self.tables.limited(limit) / limit[2] for limit in new])
            rows[:, 0] -= 1 + EASE + _ROUNDING * np.abs(rows).sum(axis=1)
            self._rows = np.vstack([self._rows, rows])

    def _built(self) -> WarmProgramme:
        """By slot: its cells <= its member. By table: its members - its cells * (the slots they hold - 1) <= 1."""
        tables, count, slots = self.tables, len(self.tables.members), self._slots
        programme = WarmProgramme(1 + len(self._columns))
        column = np.zeros(len(tables.pattern), dtype=np.intp)
        column[self._together] = 1 + count + np.arange(len(self._together))
        held, members = column[tables.held_cell] > 0, 1 + tables.slot_member[:slots]
        rule, ruled = np.nonzero(self._rules)
        together = self._together
        entries = [
            (tables.held_slot[held], column[tables.held_cell[held]], np.ones(held.sum())),
            (np.arange(slots), members, -np.ones(slots)),
            (slots + tables.slot_table[:slots], members, np.ones(slots)),
            (slots + tables.cell_table[together], column[together], 1.0 - tables.held_count[together]),
            (self._first_rule + rule, 1 + ruled, self._rules[rule, ruled]),
        ]
        rows, columns, values = (np.concatenate(each) for each in zip(*entries, strict=True))
        programme.add_rows(rows, columns, values, np.concatenate([np.zeros(slots), np.ones(tables.shared), self._most]))
        return programme

    def _state(self, limits: list[int]) -> None:
        matrix = np.column_stack([-np.ones(len(limits)), self._rows[limits][:, self._columns]])
        rows, columns = np.nonzero(matrix)
        self._programme.add_rows(rows, columns, matrix[rows, columns], -self._rows[limits, 0])
        self._stated += limits

    def _bound(self, chosen: Flags, undecided: Flags, shares: Floats, duals: Floats, weights: Floats) -> Bound:
        """A weighted sum of the limits is at most 0. It is split into a constant and terms that are never below 0."""
        tables, slots = self.tables, self._slots
        by_rule = duals[self._first_rule : self._first_limit]
        least, slopes, by_cell = tables.split(weights @ self._rows)
        moved = np.zeros(len(tables.slot_member))
        moved[:slots] = duals[slots + tables.slot_table[:slots]] - duals[:slots]
        slopes = slopes + tables.sum_by_member(moved) + by_rule @ self._rules
        by_cell = by_cell - tables.sum_over_slots(moved)
        near = np.where(undecided, shares > 0.5, chosen)
        flipped = tables.pattern ^ tables.patterns(near)[tables.cell_table]
        by_cell[flipped & ~tables.patterns(undecided)[tables.cell_table] != 0] = np.inf
        lowest = np.minimum.reduceat(by_cell, tables.first_cell)
        least += lowest.sum() + slopes @ near - by_rule @ self._most - _ROUNDING * duals.sum()
        penalties = np.where(near, -slopes, slopes) + self._drawn(by_cell - lowest[tables.cell_table], flipped)
        penalties[~undecided] = 0.0
        least += np.minimum(penalties, 0.0).sum()
        room, favourite, penalties = -float(least), near ^ (penalties < 0), np.abs(penalties)
        movable = np.flatnonzero(undecided & (penalties <= room))
        return Bound(self, favourite, penalties, room, movable, room * float(self._units[0]), shares)

    def _drawn(self, by_cell: Floats, flipped: Indices) -> Floats:
        """By member: what every cell in which it is flipped has to spare, taken from each slot in turn."""
        tables, drawn = self.tables, np.zeros(len(self.tables.slot_member))
        for bit in range(tables.sizes[0] if tables.shared else 0):
            count = min(int((tables.sizes > bit).sum()), tables.shared)
            end = tables.first_cell[count - 1] + (1 << tables.sizes[count - 1])
            holds = flipped[:end] & (1 << bit) != 0
            spare = np.minimum.reduceat(np.where(holds, by_cell[:end], np.inf), tables.first_cell[:count])
            spare[spare == np.inf] = 0.0
            by_cell[:end] -= spare[tables.cell_table[:end]] * holds
            drawn[tables.first_slot[:count] + bit] = spare
        return tables.sum_by_member(drawn)


def _rules(tables: Tables) -> tuple[Floats, Floats]:
    """`matrix @ members <= most`: prerequisites are there, alternatives are not, and what is replaced has its heir."""
    space, options = tables.space, tables.space.appraiser.options
    place = {m: n for n, m in enumerate(space.free)}
    pairs = [(n, place[p]) for n in tables.members.tolist() for p in options.requires[space.free[n]] if p in place]
    requiring = np.zeros((len(pairs), len(place)))
    for row, (measure, prerequisite) in zip(requiring, pairs, strict=True):
        row[measure], row[prerequisite] = 1.0, -1.0
    groups = space.flags(options.groups)
    matrix = np.vstack([requiring, groups, -1.0 * space.must_have_one_of])
    most = np.repeat([0.0, 1.0, -1.0], [len(pairs), len(groups), len(space.must_have_one_of)]) - matrix @ tables.chosen
    matrix = matrix[:, tables.members]
    can_bind = np.maximum(matrix, 0.0).sum(axis=1) > most
    return matrix[can_bind], most[can_bind]
