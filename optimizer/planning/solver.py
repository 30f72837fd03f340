"""Integer programmes on PuLP and HiGHS. No other module talks to the solver."""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from optimizer.risk import Flags, Floats

SLACK = 1e-6
"""Limits are eased by this share, well above the solver's tolerances, so that it cannot miss a set
that just meets them. Whatever it returns is then checked by the risk evaluation."""

# In the units of `Appraiser.work`: about a fifth of a second.
_GRACE = 2_000_000


class OutOfTimeError(Exception):
    """A programme could not be built in time."""


@dataclass
class Linear:
    """A constant plus coefficients on a programme's variables."""

    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0

    def __add__(self, other: "Linear") -> "Linear":
        return total([self, other])

    def __sub__(self, other: "Linear") -> "Linear":
        return total([self, other * -1.0])

    def __mul__(self, factor: float) -> "Linear":
        return Linear({v: c * factor for v, c in self.terms.items()}, self.constant * factor)

    @property
    def size(self) -> float:
        """What to divide by to bring the coefficients to about 1."""
        return max(map(abs, self.terms.values()), default=0.0) or 1.0


ONE = Linear(constant=1.0)


def total(parts: Iterable[Linear]) -> Linear:
    result = Linear()
    for part in parts:
        result.constant += part.constant
        for variable, coefficient in part.terms.items():
            result.terms[variable] = result.terms.get(variable, 0.0) + coefficient
    return result


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds
        self._grace = _GRACE

    def allows(self, work: int) -> bool:
        """Whether there is time for this much plain arithmetic. A little is allowed after the end.

        That is counted and not timed, so that a limit of 0 gives the same answer on every computer.
        """
        if not work or self.left > 0:
            return True
        self._grace -= work
        return not self.overrun

    @property
    def overrun(self) -> bool:
        """Some work has not been allowed."""
        return self._grace < 0

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)


@dataclass(frozen=True)
class Solution:
    status: Literal["optimal", "infeasible", "unfinished"]
    values: Mapping[int, float] | None = None
    """The best point found, which an unfinished search may also have."""
    bound: float | None = None
    """No point has a lower objective."""

    def value_of(self, row: Linear) -> float:
        values = self.values or {}
        return row.constant + sum(c * values.get(v, 0.0) for v, c in row.terms.items())

    def is_set(self, flag: Linear) -> bool:
        return self.value_of(flag) > 0.5


@contextmanager
def solver_workers() -> Iterator[None]:
    """On Windows, a thread that ends while its HiGHS workers live can hang. Each thread has its own."""
    from highspy import Highs

    # Older versions of highspy have only the second name, and there it resets the calling thread's scheduler too.
    reset = "resetThreadScheduler" if hasattr(Highs, "resetThreadScheduler") else "resetGlobalScheduler"
    try:
        yield
    finally:
        getattr(Highs, reset)(False)


@cache
def _solver() -> Any:
    import pulp

    class Solver(pulp.HiGHS):  # type: ignore[misc]
        def __init__(self, deadline: Deadline, **options: Any) -> None:
            super().__init__(**options)
            self._deadline = deadline

        def callSolver(self, lp: Any) -> None:
            # Only now, since handing a large programme over takes time too.
            lp.solverModel.setOptionValue("time_limit", self._deadline.left)
            with solver_workers():
                super().callSolver(lp)

    return Solver


class Programme:
    """A minimisation over variables between 0 and 1. Callers scale their rows to about 1."""

    def __init__(self) -> None:
        import pulp  # slow to import, and many plans are proven without it

        self._pulp = pulp
        self._problem = pulp.LpProblem("alarp", pulp.LpMinimize)
        self._one = self._problem.add_variable("one", 1, 1)
        self._variables: list[Any] = []
        self._contradictory = False
        self.rows = 0

    def variable(self, *, binary: bool) -> int:
        kind = "Integer" if binary else "Continuous"
        self._variables.append(self._problem.add_variable(f"v{len(self._variables)}", 0, 1, cat=kind))
        return len(self._variables) - 1

    def binary(self) -> Linear:
        return Linear({self.variable(binary=True): 1.0})

    def share(self) -> Linear:
        return Linear({self.variable(binary=False): 1.0})

    def forbid(self, variable: int) -> None:
        self._variables[variable].upBound = 0

    def at_most(self, row: Linear, limit: float) -> None:
        self._add(row, self._pulp.LpConstraintLE, limit)

    def at_least(self, row: Linear, limit: float) -> None:
        self.at_most(row * -1.0, -limit)

    def equal(self, row: Linear, value: float) -> None:
        self._add(row, self._pulp.LpConstraintEQ, value)

    def minimise(self, objective: Linear, deadline: Deadline, gap: float = 0.0) -> Solution:
        from highspy import HighsModelStatus, kSolutionStatusFeasible

        if self._contradictory:
            return Solution("infeasible")
        if deadline.left <= 0:
            return Solution("unfinished")
        # The constant rides on a variable fixed at 1, so that the relative gap is that of the whole objective.
        expression = self._expression(objective, keep_zeros=True)
        expression.addterm(self._one, objective.constant)
        self._problem.setObjective(expression)
        self._problem.solve(_solver()(deadline, msg=False, gapRel=gap, gapAbs=1e-9, mip_feasibility_tolerance=1e-7))
        # PuLP calls a time-out with an incumbent "Optimal", so ask HiGHS itself.
        status, info = self._problem.solverModel.getModelStatus(), self._problem.solverModel.getInfo()
        if status == HighsModelStatus.kInfeasible:
            return Solution("infeasible")
        optimal = status == HighsModelStatus.kOptimal
        found = info.primal_solution_status == kSolutionStatusFeasible
        return Solution(
            "optimal" if optimal else "unfinished",
            {v: variable.varValue or 0.0 for v, variable in enumerate(self._variables)} if found else None,
            info.mip_dual_bound if self._problem.isMIP() else info.objective_function_value if optimal else None,
        )

    def duals(self) -> list[float]:
        """By row, after a programme with no binaries has been solved."""
        return list(self._problem.solverModel.getSolution().row_dual)

    def _add(self, row: Linear, sense: int, limit: float) -> None:
        room = limit - row.constant
        if any(row.terms.values()):
            self._problem.addConstraint(self._pulp.LpConstraint(self._expression(row), sense, rhs=room))
            self.rows += 1
        elif room < 0 or (room > 0 and sense == self._pulp.LpConstraintEQ):
            self._contradictory = True

    def _expression(self, row: Linear, keep_zeros: bool = False) -> Any:
        terms = [(self._variables[v], c) for v, c in row.terms.items() if c or keep_zeros]
        return self._pulp.LpAffineExpression(terms)


class WarmProgramme:
    """A linear programme that is changed a little and solved again, from its last answer, which PuLP cannot do.

    Its variables are at least 0. Solve it within `solver_workers`.
    """

    def __init__(self, columns: int) -> None:
        from highspy import Highs

        self._highs: Any = Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.addVars(columns, np.zeros(columns), np.append(np.inf, np.ones(columns - 1)))
        self._columns, self._rows = np.arange(columns, dtype=np.int32), 0

    def add_rows(self, rows: NDArray[np.intp], columns: NDArray[np.intp], values: Floats, most: Floats) -> None:
        """Each is at most its entry in `most`. The entries' `rows` count from the first new one."""
        order, count = np.argsort(rows, kind="stable"), len(most)
        starts = np.searchsorted(rows[order], np.arange(count)).astype(np.int32)
        entries = columns[order].astype(np.int32), values[order]
        self._highs.addRows(count, np.full(count, -np.inf), most, len(order), starts, *entries)
        self._rows += count

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), self._columns, costs)

    def set_most(self, row: int, most: float) -> None:
        self._highs.changeRowBounds(row, -np.inf, most)

    def set_bounds(self, first: int, lower: Flags, upper: Flags) -> None:
        columns = self._columns[first : first + len(lower)]
        self._highs.changeColsBounds(len(columns), columns, lower.astype(float), upper.astype(float))

    def solve(self, deadline: Deadline, cutoff: float) -> tuple[Floats, Floats]:
        """The values and the rows' multipliers, which are never below 0. Neither need be the best.

        It stops once the objective is sure to be above `cutoff`.
        """
        self._highs.setOptionValue("objective_bound", cutoff)
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + deadline.left)
        self._highs.run()
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), -np.array(solution.row_dual)
        if len(values) != len(self._columns) or len(duals) != self._rows or not np.isfinite(values.sum() + duals.sum()):
            return np.zeros(len(self._columns)), np.zeros(self._rows)
        return values, np.maximum(duals, 0.0)
