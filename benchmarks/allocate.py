"""Whole budgets from the log: python -m benchmarks.allocate [--baseline PYTHON | --time-limit SECONDS]"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from benchmarks.instances import ON, portfolio
from benchmarks.measuring import in_child, in_release, timed
from optimizer.model import MOST_EXPOSED, Effect, Measure, Scenario, System
from optimizer.planning import add_years
from tracker import Tracker

CORES = {"one core": "1", "all cores": ""}
"""The values of ALARP_CORES."""
_SHARE = 0.15  # of the price of all measures
_HEADINGS = {
    "systems": "id value_of_life discount_rate commissioned end_of_life",
    "scenarios": "system id frequency fatalities loss vulnerability",
    "measures": "system id capital_cost life_years requires option_group mandatory lead_time_years",
    "effects": "system measure target quantity factor",
}


def own_scenarios(count: int) -> System:
    """One system, in which each measure removes its own scenario: a plain knapsack."""
    rng = random.Random(0)
    prices, values = [rng.uniform(1e3, 1e4) for _ in range(count)], [rng.uniform(1e-8, 1e-7) for _ in range(count)]
    scenarios = (Scenario(f"s{j}", value, 1, vulnerability={MOST_EXPOSED: 0.1}) for j, value in enumerate(values))
    measures = (
        Measure(f"m{j}", capital_cost=price, effects=(Effect(f"s{j}", "frequency", 0.0),))
        for j, price in enumerate(prices)
    )
    return System("knapsack", 2e6, 0.0, add_years(ON, 1), scenarios=tuple(scenarios), measures=tuple(measures))


def write_register(folder: Path, systems: Sequence[System]) -> None:
    tables: dict[str, list[list[object]]] = {name: [list(heading.split())] for name, heading in _HEADINGS.items()}
    for system in systems:
        id_ = system.id
        tables["systems"].append([id_, system.value_of_life, system.discount_rate, "2005-01-01", system.end_of_life])
        for s in system.scenarios:
            # With few deaths at a time, the usual F-N line decides nothing.
            tables["scenarios"].append(
                [id_, s.id, s.frequency, min(s.fatalities, 2), s.loss, *s.vulnerability.values()]
            )
        for m in system.measures:
            row = [m.life_years, " ".join(m.requires), m.option_group, "yes" * m.mandatory, m.lead_time_years]
            tables["measures"].append([id_, m.id, m.capital_cost, *row])
            tables["effects"] += [[id_, m.id, e.target, e.quantity, e.factor] for e in m.effects]
    folder.mkdir()
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)


def imported(folder: str, size: int) -> float:
    """Makes the log, and returns the budget."""
    systems = portfolio(size)
    write_register(Path(folder, "register"), systems)
    Tracker(Path(folder, "alarp.db")).import_register(Path(folder, "register"), on=ON)
    return _SHARE * sum(m.capital_cost for system in systems for m in system.measures)


def allocated(folder: str, budget: float, cores: str = "") -> tuple[float, float, bool]:
    """Seconds on the wall, lives saved, and whether that is proven. With no number of `cores`, all are used."""
    os.environ["ALARP_CORES"] = cores
    tracker = Tracker(Path(folder, "alarp.db"))
    found, seconds = timed(lambda: tracker.allocate(budget, on=ON, time_limit=600))
    return seconds, found.lives, found.proven


def portfolio_runs(scratch: Path, size: int, baseline: Path | None) -> None:
    """Each in a fresh process, so that starting the workers counts."""
    own, other = (tempfile.mkdtemp(dir=scratch) for _ in range(2))
    budget = in_child(partial(imported, own, size))[0]
    runs = {name: in_child(partial(allocated, own, budget, cores))[0] for name, cores in CORES.items()}
    if baseline:
        runs["baseline"] = in_release(baseline, allocated, other, in_release(baseline, imported, other, size))
    for name, (seconds, lives, proven) in runs.items():
        gain = f", {runs['baseline'][0] / seconds:.2f} times as fast" if baseline and name in CORES else ""
        print(f"{name}: {seconds:.2f} s, {lives:.6g} lives, {'proven' if proven else 'NOT PROVEN'}{gain}", flush=True)


def time_limits(scratch: Path, size: int, limit: float) -> None:
    """Whole commands, from the start of Python to the last word printed."""
    imports = [sys.executable, "-c", "import tracker.api, tracker.presentation.tables.budgets"]
    print(f"starting Python and importing: {timed(partial(subprocess.run, imports, check=True), 2)[1]:.1f} s")
    knapsack, links = own_scenarios(5 * size), own_scenarios(15 * size)
    chained = (replace(m, requires=(before.id,)) for before, m in pairwise(links.measures))
    for name, system in (("knapsack", knapsack), ("chain", replace(links, measures=(links.measures[0], *chained)))):
        write_register(scratch / name, [system])
        Tracker(database := scratch / f"{name}.db").import_register(scratch / name, on=ON)
        budget = _SHARE * sum(m.capital_cost for m in system.measures)
        options = ["--db", str(database), "--on", str(ON), "--time-limit", str(limit)]
        for command in (f"allocate --budget {budget:.0f}", "schedule --budgets" + f" {budget / 3:.0f}" * 3, "frontier"):
            call = [sys.executable, "-c", "from tracker.cli import main; raise SystemExit(main())", *command.split()]
            seconds = timed(partial(subprocess.run, [*call, *options], check=True, stdout=subprocess.DEVNULL))[1]
            late = "" if seconds <= 1.2 * limit + 1 else ", LATE"
            print(
                f"{name} of {len(system.measures)}, {command.split()[0]}: {seconds:.1f} s of {limit:g}{late}",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=200, help="every other size is in proportion")
    parser.add_argument("--baseline", type=Path, metavar="PYTHON", help="the Python of another release")
    parser.add_argument("--time-limit", type=float, help="instead, time commands on large systems under this limit")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        if arguments.time_limit is None:
            portfolio_runs(Path(scratch), arguments.systems, arguments.baseline)
        else:
            time_limits(Path(scratch), arguments.systems, arguments.time_limit)


if __name__ == "__main__":
    main()
