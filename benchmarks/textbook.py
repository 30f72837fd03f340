"""The baseline: a whole portfolio as one integer programme, for the features that the instances use."""

from collections.abc import Sequence
from typing import Any

import pulp

from benchmarks.instances import ON
from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, Scenario, System
from optimizer.planning import annuity, years_between


def most_lives(systems: Sequence[System], budget: float, gap: float, time_limit: float) -> tuple[float, bool]:
    """The lives that a budget saves with the duties met, and whether the solver closed the gap."""
    problem = pulp.LpProblem("textbook", pulp.LpMaximize)
    capital, saved, at_stake = [], [], 0.0
    for n, system in enumerate(systems):
        x = _choices(problem, system, n)
        left = [(s, _chain(problem, system, s, x, f"{n}_{j}")) for j, s in enumerate(system.scenarios)]
        _keep_tolerable(problem, system, left)
        years = annuity(system.discount_rate, years_between(ON, system.end_of_life))
        capital += [m.capital_cost * x[m.id] for m in system.measures]
        saved += [years * s.frequency * s.fatalities * (1 - share) for s, share in left]
        at_stake += years * sum(s.frequency * s.fatalities for s in system.scenarios)
    # An average scenario is worth 1, and an average measure's part of the budget is 1.
    life, coin = at_stake / len(saved), budget / len(capital)
    problem.addConstraint(pulp.lpSum(capital) / coin <= budget / coin)
    problem.setObjective(pulp.lpSum(saved) / life)
    problem.solve(pulp.HiGHS(msg=False, gapRel=gap, gapAbs=1e-9, timeLimit=time_limit))
    return (problem.objective.value() or 0.0) * life, problem.solverModel.getModelStatus().name == "kOptimal"


def _choices(problem: Any, system: System, n: int) -> dict[str, Any]:
    x = {
        measure.id: problem.add_variable(f"x{n}_{m}", int(measure.mandatory), 1, cat="Integer")
        for m, measure in enumerate(system.measures)
    }
    for measure in system.measures:
        for prerequisite in measure.requires:
            problem.addConstraint(x[measure.id] <= x[prerequisite])
    for group in sorted({m.option_group for m in system.measures if m.option_group}):
        problem.addConstraint(pulp.lpSum(x[m.id] for m in system.measures if m.option_group == group) <= 1)
    return x


def _chain(problem: Any, system: System, scenario: Scenario, x: dict[str, Any], name: str) -> Any:
    """The share of a scenario's harm that is left: y <= x, y <= left, left' = left - (1 - factor) * y."""
    left = pulp.LpAffineExpression(constant=1.0)
    for m, measure in enumerate(system.measures):
        for effect in measure.effects:
            if effect.target in (scenario.id, ALL_SCENARIOS):
                y = problem.add_variable(f"y{name}_{m}", 0, 1)
                problem.addConstraint(y <= x[measure.id])
                problem.addConstraint(y <= left)
                left = left - (1 - effect.factor) * y
    return left


def _keep_tolerable(problem: Any, system: System, left: list[tuple[Scenario, Any]]) -> None:
    """Individual risk only: the portfolios start below the F-N line, and no measure adds risk."""
    risks = [s.frequency * s.vulnerability[MOST_EXPOSED] / system.criteria.band().tolerable for s, _ in left]
    if sum(risks) > 1:
        problem.addConstraint(pulp.lpSum(risk * share for risk, (_, share) in zip(risks, left, strict=True)) <= 1)
