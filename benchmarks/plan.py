"""How long one system takes to plan and prove: python -m benchmarks.plan"""

import argparse
from functools import partial
from importlib import import_module
from pathlib import Path

from benchmarks.instances import KINDS, ON, Kind, instance
from benchmarks.measuring import in_child, in_release, timed
from benchmarks.plain_greedy import greedy_order
from optimizer.model import System
from optimizer.planning import DEFAULT_TIME_LIMIT, Appraiser, Plan, plan_system, years_between
from optimizer.risk import RiskModel

SIZES = {"small": (50, 100), "large": (200, 1000)}


def _plan(system: System, in_place: list[str], time_limit: float) -> Plan:
    return plan_system(Appraiser(RiskModel(system), ON), in_place, time_limit)


def _timed_plan(system: System) -> tuple[Plan, float]:
    import_module("pulp")  # start-up, not solve time
    return timed(partial(_plan, system, [], DEFAULT_TIME_LIMIT))


def seconds_to_plan(size: str, kind: Kind, seed: int) -> float:
    return _timed_plan(instance(kind, *SIZES[size], seed))[1]


def _greedy_speed_up(system: System, plan: Plan) -> str:
    """Both start where the plan becomes tolerable. With no solver time the engine makes only single moves."""
    duties = [m for step in plan.steps if step.reason != "practicable" for m in step.measures]
    greedy, seconds = timed(partial(_plan, system, duties, 0.0), repeats=3)
    order, plain_seconds = timed(partial(greedy_order, system, duties, years_between(ON, system.end_of_life)), 3)
    if order != [set(step.measures) for step in greedy.steps]:
        return "orders differ"
    return f"{len(order)} moves, {seconds * 1000:.0f} ms, {plain_seconds / seconds:.1f}x plain Python"


def _report(size: str, kind: Kind, seed: int, baseline: Path | None) -> tuple[float, float]:
    """Prints a line. Returns the seconds, and those of any baseline."""
    system = instance(kind, *SIZES[size], seed)
    (plan, seconds), megabytes = in_child(partial(_timed_plan, system))
    memory = "memory not measured" if megabytes is None else f"{megabytes:4.0f} MB"
    greedy = f"; greedy order: {_greedy_speed_up(system, plan)}" if size == "small" else ""
    theirs = in_release(baseline, seconds_to_plan, size, kind, seed) if baseline else 0.0
    ratio = f" ({seconds / theirs:.2f} of the baseline's)" if baseline else ""
    print(
        f"{size:5} {kind:11} seed {seed}: {seconds:5.2f} s{ratio}, {memory}, {len(plan.steps):3} steps, "
        f"{plan.outcome}, {'proven' if plan.proven else 'NOT PROVEN'}{greedy}",
        flush=True,
    )
    return seconds, theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=list(SIZES))
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--seeds", type=int, default=3, help="how many systems of each size and kind")
    parser.add_argument("--baseline", type=Path, metavar="PYTHON", help="the Python of another release, to compare")
    arguments = parser.parse_args()
    for size in arguments.sizes:
        for kind in arguments.kinds:
            times = [_report(size, kind, seed, arguments.baseline) for seed in range(arguments.seeds)]
            if arguments.baseline:
                ours, theirs = map(sum, zip(*times, strict=True))
                print(f"{size:5} {kind:11} in all: {ours:5.2f} s, {ours / theirs:.2f} of the baseline's", flush=True)


if __name__ == "__main__":
    main()
