"""The log at two sizes: python -m benchmarks.log [--systems 1000] [--baseline PYTHON]"""

import argparse
import csv
import os
import random
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.instances import ON, instance
from benchmarks.measuring import in_child, in_release, timed
from tracker import Tracker

# With its registration, criteria and assessment, a system then has 100 events.
_MEASURES, _BUILT, _SCENARIOS = 77, 20, 20
_NOT_IN_BASELINE = ("list of actions", "trend")
_HEADINGS = {
    "systems": "id value_of_life discount_rate commissioned end_of_life",
    "scenarios": "system id frequency fatalities loss vulnerability",
    "measures": "system id capital_cost life_years requires option_group implemented_on",
    "effects": "system measure target quantity factor",
}


def write_register(folder: Path, systems: int, measures: int = _MEASURES, scenarios: int = _SCENARIOS) -> None:
    tables: dict[str, list[list[object]]] = {name: [list(heading.split())] for name, heading in _HEADINGS.items()}
    for seed in range(systems):
        system, rng, id_ = instance("ordinary", measures, scenarios, seed), random.Random(seed), f"plant-{seed}"
        tables["systems"].append([id_, system.value_of_life, system.discount_rate, "2005-01-01", system.end_of_life])
        for s in system.scenarios:
            tables["scenarios"].append([id_, s.id, s.frequency, s.fatalities, s.loss, *s.vulnerability.values()])
        free = [m.id for m in system.measures if not m.requires and not m.option_group]
        built = {m: f"{rng.randint(2006, 2025)}-06-01" for m in rng.sample(free, _BUILT)}
        for m in system.measures:
            row = [m.capital_cost, m.life_years and 30, " ".join(m.requires), m.option_group, built.get(m.id)]
            tables["measures"].append([id_, m.id, *row])
            tables["effects"] += [[id_, m.id, e.target, e.quantity, e.factor] for e in m.effects[:3]]
    folder.mkdir()
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)


def seconds_of(task: str, where: str, cores: str = "") -> float:
    """Of the clock on the wall. With no number of `cores`, all are used."""
    os.environ["ALARP_CORES"] = cores
    folder = Path(where)
    tracker = Tracker(folder / "alarp.db")
    work = {
        "import": lambda: tracker.import_register(folder / "register", on=ON),
        "status of one system": lambda: tracker.status("plant-0", on=ON),
        "portfolio status": lambda: tracker.portfolio(on=ON),
        "portfolio of a past date": lambda: tracker.portfolio(on="2015-01-01"),
        "list of actions": lambda: tracker.actions(),
        "trend": lambda: tracker.trend(),
        "verify": tracker.verify,
        "verify with a replay": lambda: tracker.verify(head=tracker.head()[1]),
        "export": lambda: tracker.export(folder / "log.jsonl"),
        "restore": lambda: Tracker(folder / "copy.db").restore(folder / "log.jsonl"),
    }[task]
    return timed(work)[1]


def row_of(task: str, small: Path, large: Path, released: Path, baseline: Path | None) -> str:
    """The small log is timed on one core, and the large one on all. The memory is that of the calling process."""
    repeats = 2 if "status" in task else 1
    (tenth, low), (whole, peak) = (
        min(in_child(partial(seconds_of, task, str(folder), cores)) for _ in range(repeats))
        for folder, cores in ((small, "1"), (large, ""))
    )
    cells = [f"{tenth:.3g}", f"{whole:.3g}", f"{low or 0:.0f}", f"{peak or 0:.0f}"]
    if baseline and task not in _NOT_IN_BASELINE:
        then = min(in_release(baseline, seconds_of, task, str(released)) for _ in range(repeats))
        cells += [f"{then:.3g}", f"{then / whole:.2f}"]
    return f"| {task} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=1000)
    parser.add_argument("--baseline", type=Path, help="the Python of a release, to run the large log under too")
    arguments = parser.parse_args()
    systems = arguments.systems
    with tempfile.TemporaryDirectory() as scratch:
        small, large, released = (Path(scratch, name) for name in ("small", "large", "released"))
        for folder, size in ((small, systems // 10), (large, systems), (released, systems)):
            folder.mkdir()
            in_child(partial(write_register, folder / "register", size))
        print("| task | a tenth on one core, s | whole, s | MB, a tenth | MB | baseline, s | times as fast |")
        print("|---" * 7 + "|")
        tasks = ("import", "status of one system", "portfolio status", "portfolio of a past date", *_NOT_IN_BASELINE)
        for task in (*tasks, "verify", "verify with a replay", "export", "restore"):
            print(row_of(task, small, large, released, arguments.baseline), flush=True)
        print(f"\n{systems:,} systems, {Tracker(large / 'alarp.db').head()[0]:,} events")


if __name__ == "__main__":
    main()
