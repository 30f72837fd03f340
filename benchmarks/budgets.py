"""Budgets against the textbook model: python -m benchmarks.budgets [--systems 200] [--parts ...]"""

import argparse
import os
import time
from collections.abc import Sequence
from functools import partial

from benchmarks.allocate import CORES, own_scenarios
from benchmarks.instances import ON, portfolio
from benchmarks.measuring import in_child, timed
from benchmarks.textbook import most_lives
from optimizer.budgets import Allocation, AsBuilt, Budgeter, Schedule
from optimizer.model import System
from optimizer.planning import Deadline
from optimizer.planning.solver import Linear, Programme
from optimizer.risk import RiskModel

GAP, TEXTBOOK_TIME_LIMIT = 1e-4, 300.0
SHARE = 0.15  # of the price of all measures


def _budget(systems: Sequence[System]) -> float:
    return SHARE * sum(m.capital_cost for system in systems for m in system.measures)


def _budgeter(systems: Sequence[System]) -> Budgeter:
    return Budgeter([AsBuilt(RiskModel(system), frozenset()) for system in systems], ON)


def _first(systems: Sequence[System]) -> tuple[Budgeter, Allocation]:
    budgeter = _budgeter(systems)
    return budgeter, budgeter.allocate(_budget(systems), gap=GAP)


def _described(allocation: Allocation) -> str:
    return f"{allocation.objective:.6g} lives, {'proven' if allocation.proven else 'NOT PROVEN'}"


def _race(systems: Sequence[System]) -> tuple[Budgeter, Allocation, float]:
    """On one core, and then on all in a fresh process, so that starting the workers counts."""
    (budgeter, allocation), seconds = timed(partial(_first, systems))
    (lives, closed), textbook = timed(partial(most_lives, systems, _budget(systems), GAP, TEXTBOOK_TIME_LIMIT))
    print(f"{len(systems)} x {len(systems[0].measures)} measures: {seconds:.2f} s, {_described(allocation)}")
    print(f"  textbook: {textbook:.2f} s, {lives:.6g} lives, {'proven' if closed else 'NOT PROVEN'}")
    print(f"  {textbook / seconds:.1f} times as fast on one core", flush=True)
    if len(systems) > 1:
        shared, result = in_child(partial(_alone, len(systems), CORES["all cores"]))[0]
        print(f"  on all cores: {shared:.2f} s, {result}, {textbook / shared:.1f} times as fast", flush=True)
    return budgeter, allocation, seconds


def against_textbook(size: int) -> None:
    systems = portfolio(size)
    budgeter, allocation, first = _race(systems)
    for factor in (0.8, 1.5):
        again, seconds = timed(partial(budgeter.allocate, factor * _budget(systems), gap=GAP))
        print(f"  {factor} times the budget: {seconds:.3f} s, {_described(again)}, {first / seconds:.1f} times as fast")
    ranked, seconds = timed(partial(budgeter.rank, _budget(systems)))
    share = "the duties do not fit" if ranked is None else f"{ranked.objective / allocation.objective:.2%} of the lives"
    print(f"  ranking by ratio: {seconds:.2f} s, {share}")
    points, seconds = timed(budgeter.frontier)
    print(f"  frontier: {seconds:.2f} s, {len(points)} points")


def _alone(size: int, cores: str) -> tuple[float, str]:
    os.environ["ALARP_CORES"] = cores
    (_, allocation), seconds = timed(partial(_first, portfolio(size)))
    return seconds, _described(allocation)


def growth(size: int) -> None:
    for name, cores in CORES.items():
        times = []
        for systems in (size, 5 * size):
            (seconds, result), megabytes = in_child(partial(_alone, systems, cores))
            times.append(seconds)
            print(f"{systems} systems on {name}: {seconds:.2f} s, {result}, {megabytes or 0:.0f} MB", flush=True)
        print(f"  {times[1] / times[0]:.1f} times as long")


def one_large_system(size: int) -> None:
    _race(portfolio(1, measures=size // 2, scenarios=size))


def _knapsack_alone(prices: list[float], values: list[float], budget: float) -> float:
    programme = Programme()
    flags = [programme.variable(binary=True) for _ in prices]
    programme.at_most(Linear(dict(zip(flags, prices, strict=True))), budget)
    saved = Linear(dict(zip(flags, values, strict=True)))
    return programme.minimise(saved * (-1e4 / saved.size), Deadline(TEXTBOOK_TIME_LIMIT), 1e-9).value_of(saved)


def plain_knapsack(size: int) -> None:
    """One system, in which each measure removes its own scenario. In processor time."""
    systems = [own_scenarios(count := 5 * size)]
    prices, values = [m.capital_cost for m in systems[0].measures], [s.frequency for s in systems[0].scenarios]
    _knapsack_alone([1.0], [1.0], 1.0)  # imports the solver
    allocation, seconds = timed(lambda: _budgeter(systems).allocate(_budget(systems)), clock=time.process_time)
    lives, alone = timed(partial(_knapsack_alone, prices, values, _budget(systems)), clock=time.process_time)
    print(f"a knapsack of {count} measures: {seconds:.2f} s, {_described(allocation)}")
    print(f"  HiGHS alone: {alone:.2f} s, {lives:.6g} lives; {seconds / alone:.1f} times as long", flush=True)


def _scheduled(systems: Sequence[System], yearly: float, cores: str) -> tuple[Schedule, float]:
    os.environ["ALARP_CORES"] = cores
    return timed(lambda: _budgeter(systems).schedule([yearly] * 10))


def ten_years(size: int) -> None:
    systems = portfolio(size // 2)
    duties = _budgeter(systems).allocate(_budget(systems), gap=GAP).duty_capital
    for yearly in (_budget(systems) / 10, _budget(systems) / 5):
        print(f"{len(systems)} systems over 10 years, the duties costing {duties / yearly:.2f} of a year's budget:")
        for name, cores in CORES.items():
            schedule, seconds = in_child(partial(_scheduled, systems, yearly, cores))[0]
            gap = "no bound" if schedule.gap is None else f"{schedule.gap:.2%} from the bound"
            print(f"  {name}: {seconds:.1f} s, {schedule.objective:.6g} lives, {gap}")
            print(f"    {schedule.intolerable_years:g} intolerable years", *schedule.doubts, sep="; ", flush=True)


# Growth goes first: a child process inherits the peak memory of its parent.
PARTS = {
    "growth": growth,
    "textbook": against_textbook,
    "large": one_large_system,
    "knapsack": plain_knapsack,
    "schedule": ten_years,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=200, help="every other size is in proportion")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()
    os.environ["ALARP_CORES"] = CORES["one core"]
    for part in arguments.parts:
        PARTS[part](arguments.systems)


if __name__ == "__main__":
    main()
