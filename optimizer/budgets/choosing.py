"""The programme that takes one row from each system's table, with each column's total within its limit."""

import math
from collections.abc import Sequence

import numpy as np

from optimizer.planning.solver import ONE, Deadline, Linear, Programme, total
from optimizer.risk import Floats

OBJECTIVE_SIZE = 1e4
"""The largest coefficient is scaled to this, so that a system of far smaller risk stays above the tolerances."""
BOUND_ROUNDING = 1e-10
"""Rounding in the solver's scaled sum would otherwise leave an objective of 0 wholly short of its bound."""
_FEW_ROWS = 5


def one_of(programme: Programme, table: Floats, *, binary: bool) -> tuple[list[int], list[Linear]]:
    """A variable for each row, adding up to 1, and each column as a linear function of them."""
    variables = [programme.variable(binary=binary) for _ in table]
    programme.equal(Linear(dict.fromkeys(variables, 1.0)), 1.0)
    least = table.min(axis=0)
    columns = zip((table - least).T.tolist(), least.tolist(), strict=True)
    return variables, [
        Linear({v: c for v, c in zip(variables, cells, strict=True) if c}, low) for cells, low in columns
    ]


def _model(tables: Sequence[Floats], *, binary: bool) -> tuple[Programme, list[list[int]], list[Linear]]:
    programme = Programme()
    parts = [one_of(programme, table, binary=binary) for table in tables]
    return (
        programme,
        [variables for variables, _ in parts],
        [total(c) for c in zip(*(c for _, c in parts), strict=True)],
    )


def keep_within(programme: Programme, columns: Sequence[Linear], limits: Floats) -> dict[int, int]:
    """By column, the number of its row in the programme."""
    rows = {}
    for place, (column, limit) in enumerate(zip(columns, limits.tolist(), strict=True)):
        if limit < math.inf and any(column.terms.values()):
            rows[place] = programme.rows
            programme.at_most(column * (1 / column.size), limit / column.size)
    return rows


def shadow_prices(
    tables: Sequence[Floats],
    row: int,
    limits: Floats,
    deadline: Deadline,
    guess: Floats | None = None,
    tolerance: float = 0.0,
) -> tuple[Floats, float] | None:
    """With rows taken in fractions: the price of each limit in units of the objective, and the least objective.

    If the limits cannot be kept, that is infinite, and at the prices any choice costs more than the limits are worth.
    The solver is first given only the rows that are cheapest at the `guess`, and then more, until those that it lacks
    could gain no more than `tolerance`.
    """
    given = [np.zeros(len(table), dtype=bool) for table in tables]
    for own, table in zip(given, tables, strict=True):
        own[slice(None) if guess is None else np.argsort(table @ guess, kind="stable")[:_FEW_ROWS]] = True
    while found := _relaxed([table[own] for table, own in zip(tables, given, strict=True)], row, limits, deadline):
        lacking = 0.0
        for own, table in zip(given, tables, strict=True):
            costs = table @ found[0]
            lacking += costs[own].min() - costs.min()
            own[np.argsort(costs, kind="stable")[:_FEW_ROWS]] = True
        if lacking <= (tolerance if found[1] < math.inf else 0.0):
            break
    return found


def _relaxed(tables: Sequence[Floats], row: int, limits: Floats, deadline: Deadline) -> tuple[Floats, float] | None:
    programme, _, columns = _model(tables, binary=False)
    if (over := np.array([column.constant for column in columns]) > limits).any():
        return over.astype(float), math.inf
    rows, scale = keep_within(programme, columns, limits), columns[row].size / OBJECTIVE_SIZE
    solution = programme.minimise(columns[row] * (1 / scale), deadline)
    prices, cost = np.eye(len(limits))[row], solution.value_of(columns[row])
    if solution.status == "infeasible":
        # Let every limit stretch, and find the prices at which they stretch least.
        (programme, _, columns), prices, cost, scale = _model(tables, binary=False), 0 * prices, math.inf, 1.0
        stretch, rows = programme.share() * len(tables), {}
        for place in np.flatnonzero(limits < math.inf).tolist():
            rows[place], size = programme.rows, columns[place].size
            programme.at_most(columns[place] * (1 / size) - stretch, limits[place] / size)
        solution = programme.minimise(stretch, deadline)
    if solution.status != "optimal":
        return None
    duals = programme.duals()
    for place, number in rows.items():
        prices[place] += max(-duals[number], 0.0) * scale / columns[place].size
    return prices, cost


def best_combination(
    tables: Sequence[Floats], row: int, limits: Floats, gap: float, deadline: Deadline
) -> tuple[list[int] | None, float]:
    """A row of each table, if one was found, and a lower bound on the objective."""
    programme, variables, columns = _model(tables, binary=True)
    keep_within(programme, columns, limits)
    scale = columns[row].size / OBJECTIVE_SIZE
    while True:
        solution = programme.minimise(columns[row] * (1 / scale), deadline, gap)
        bound = -math.inf if solution.bound is None else (solution.bound + BOUND_ROUNDING) * scale
        if solution.values is None:
            return None, bound
        picks = [int(np.argmax([solution.values[v] for v in own])) for own in variables]
        if (sum(table[pick] for table, pick in zip(tables, picks, strict=True)) <= limits).all():
            return picks, bound
        # Over a limit by less than the solver's tolerance.
        programme.at_least(total(ONE - Linear({own[p]: 1.0}) for own, p in zip(variables, picks, strict=True)), 1.0)
