"""Risk as a sum of small tables: one for each group of scenarios that the same undecided measures touch."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from optimizer.planning.search import Limit
from optimizer.planning.set_search import Space
from optimizer.risk import Flags, Floats, Risks
from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES, LOSS, VULNERABILITY, distinct_rows
from optimizer.risk.points import ONE_EACH, Points, SplitPoints

Indices = NDArray[np.intp]


class Tables:
    """The sets that hold `chosen` and any of the `undecided` measures, which are the tables' `members`.

    A table has a *slot* for each of its members, and a *cell* for each pattern of them, whose bits are the slots.
    A total, such as the lives lost, is a *row*: a constant, what each member changes alone, and for each cell what
    its members change together beyond that. Rows are exact. The largest tables come first.
    """

    def __init__(self, space: Space, chosen: Flags, undecided: Flags) -> None:
        self.space, self.chosen, self.members = space, chosen, np.flatnonzero(undecided)
        measures = np.array(space.free, dtype=np.intp)
        touched = space.appraiser.model.touches[measures[self.members]].T
        examples, kinds = distinct_rows(touched)
        order = np.argsort(-touched[examples].sum(axis=1), kind="stable")
        self.slot_table, self.slot_member = np.nonzero(touched[examples[order]])
        self.sizes = np.bincount(self.slot_table, minlength=len(order))
        self.first_slot, self.first_cell = _starts(self.sizes), _starts(1 << self.sizes)
        self.slot_bit = np.arange(len(self.slot_table)) - self.first_slot[self.slot_table]
        self.cell_table, self.pattern = _spread(1 << self.sizes)
        self.held_cell, bits = np.nonzero(self.pattern[:, None] >> np.arange(self.sizes.max(initial=0)) & 1)
        self.held_slot = self.first_slot[self.cell_table[self.held_cell]] + bits
        """With `held_cell`: the pairs in which the cell's pattern holds the slot."""
        self.held_count = np.bincount(self.held_cell, minlength=len(self.pattern))
        self.shared = int((self.sizes > 1).sum())
        """How many tables have several members."""
        self._alone = self.first_cell[self.slot_table] + (1 << self.slot_bit)
        table_of = np.argsort(order)[kinds]
        scenario, pattern = _spread(1 << self.sizes[table_of])
        self._cell = self.first_cell[table_of[scenario]] + pattern
        self._risks = self._evaluated(measures, table_of, scenario)
        appraiser = space.appraiser
        self.totals = np.array(
            [
                np.r_[space.fixed_cost + space.cost[chosen].sum(), space.cost[self.members], 0.0 * self.pattern],
                self._row(self._risks.loss_by_scenario[0] * appraiser.loss_levels[scenario]),
                self._row(self._risks.lives_by_scenario[0] * appraiser.lives_weights[scenario]),
            ]
        )
        """The rows of the yearly cost, the level loss and the weighted lives."""

    def limited(self, limit: Limit) -> Floats:
        """The row of the risk that the limit is on."""
        kind, where, _ = limit
        if kind == "group":
            return self._row(self._risks.group_risk_by_scenario[0, int(where)])
        return self._row(self._risks.frequency_of_at_least(where)[0])

    def split(self, row: Floats) -> tuple[float, Floats, Floats]:
        """Its constant, its part by member and its part by cell."""
        return float(row[0]), row[1 : 1 + len(self.members)], row[1 + len(self.members) :]

    def patterns(self, flags: Flags) -> Indices:
        """By table, from flags by member."""
        return np.bincount(self.slot_table, flags[self.slot_member] << self.slot_bit, len(self.sizes)).astype(np.intp)

    def shared_cells(self, undecided: Flags) -> int:
        """In the tables of several members, if only these members were left."""
        sizes = np.bincount(self.slot_table[undecided[self.slot_member]])
        return int((1 << sizes[sizes > 1]).sum())

    def cells_of(self, sets: Floats) -> Indices:
        """Sets by shared tables, from sets by members."""
        return (sets.astype(np.float32) @ self._bits).astype(np.intp) + self.first_cell[: self.shared]

    def sum_over_slots(self, by_slot: Floats) -> Floats:
        """By cell: the sum over the slots that it holds."""
        return np.bincount(self.held_cell, by_slot[self.held_slot], len(self.pattern)).astype(float, copy=False)

    def sum_by_member(self, by_slot: Floats) -> Floats:
        return np.bincount(self.slot_member, by_slot, len(self.members)).astype(float, copy=False)

    def mixed(self, shares: Floats, together: Floats) -> Risks:
        """The risk of a mixture of sets, from the shares that hold each member and each cell of several members."""
        weights = together.copy()
        in_company = np.bincount(self.held_slot, together[self.held_cell], len(self.slot_member))
        weights[self._alone] = shares[self.slot_member] - in_company
        weights[self.first_cell] = 1 - np.add.reduceat(weights, self.first_cell)
        return replace(self._risks, frequency=self._risks.frequency * np.maximum(weights, 0.0)[self._cell])

    @cached_property
    def _bits(self) -> NDArray[np.float32]:
        bits = np.zeros((len(self.members), len(self.sizes)), dtype=np.float32)
        bits[self.slot_member, self.slot_table] = 1 << self.slot_bit
        return np.ascontiguousarray(bits[:, : self.shared])

    def _row(self, values: Floats) -> Floats:
        by_cell = np.bincount(self._cell, values, len(self.pattern)).astype(float, copy=False)
        empty = by_cell[self.first_cell]
        by_cell = by_cell - empty[self.cell_table]
        alone = by_cell[self._alone]
        return np.concatenate([[empty.sum()], self.sum_by_member(alone), by_cell - self.sum_over_slots(alone)])

    def _evaluated(self, measures: Indices, table_of: Indices, scenario: Indices) -> Risks:
        """As one set, in which each scenario comes once for every pattern of its table."""
        model = self.space.appraiser.model
        base = self.space.base * model.sparse.product(model.flags([measures[self.chosen].tolist()])[0])
        sizes, members = self.sizes[table_of], measures[self.members]
        starts, figures = _starts(1 << sizes), np.empty((len(scenario), len(base)))
        figures[starts] = base.T
        absent = model.introduces[np.delete(measures, [*np.flatnonzero(self.chosen), *self.members])].any(axis=0)
        figures[starts[absent], FREQUENCY] = 0.0
        for bit in range(sizes.max(initial=0)):
            # The patterns with this as their highest bit follow from those below it.
            scenarios = np.flatnonzero(sizes > bit)
            measure = members[self.slot_member[self.first_slot[table_of[scenarios]] + bit]]
            below = starts[scenarios, None] + np.arange(1 << bit)
            figures[below + (1 << bit)] = figures[below] * model.factors[measure, :, scenarios][:, None]
            figures[below[model.introducer[scenarios] == measure], FREQUENCY] = 0.0
        layers = np.ascontiguousarray(figures.T)[None]
        return Risks(
            criteria=model.system.criteria,
            people=model.people,
            frequency=layers[:, FREQUENCY],
            fatalities=layers[:, FATALITIES],
            injuries=layers[:, INJURIES],
            loss=layers[:, LOSS],
            vulnerability=layers[:, VULNERABILITY:],
            presence=model.presence[:, scenario],
            unassessed=model.unassessed[scenario],
            points=_repeated(self.space.points, scenario),
        )


def _repeated(points: Points, scenario: Indices) -> Points:
    if not isinstance(points, SplitPoints):
        return ONE_EACH
    counts = np.bincount(points.scenario)
    owner, offset = _spread(counts[scenario])
    original = _starts(counts)[scenario[owner]] + offset
    return SplitPoints(owner, points.share[original], points.ratio[:, original])


def _starts(counts: Indices) -> Indices:
    return np.cumsum(counts) - counts


def _spread(counts: Indices) -> tuple[Indices, Indices]:
    """For runs of these lengths, laid end to end: the run that each place is in, and the place within it."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - _starts(counts)[run]
