"""Fault trees beside SCRAM: python -m benchmarks.trees --folder FOLDER [--repeats 3]"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

SCRAM = ("scram", "--bdd", "--probability", "true", "--limit-order", "1")
ALARP = (sys.executable, "-m", "tracker.cli", "tree", "--json")
SETS = 1_000


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: bytes


def _run(*command: str | Path) -> Run:
    if sys.platform != "linux":
        raise SystemExit("This benchmark needs Linux.")
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(map(str, command))} failed.")
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, output)


def _totals(runs: Sequence[Run]) -> tuple[float, float]:
    return sum(run.seconds for run in runs), sum(run.cpu_seconds for run in runs)


def _compared(title: str, ours: Sequence[Run], theirs: Sequence[Run]) -> None:
    seconds, cpu = zip(_totals(ours), _totals(theirs), strict=True)
    peaks = [max(run.megabytes for run in runs) for runs in (ours, theirs)]
    print(
        f"{title:10} {seconds[0]:6.2f} s against {seconds[1]:5.2f}, {seconds[0] / seconds[1]:5.2f} times;"
        f" CPU {cpu[0]:5.2f} s against {cpu[1]:5.2f}, {cpu[0] / cpu[1]:5.2f} times;"
        f" {peaks[0]:3.0f} MB against {peaks[1]:3.0f}",
        flush=True,
    )


def whole_processes(folder: Path, repeats: int) -> None:
    """The two take turns, so that other work on the machine slows both."""
    ours, theirs = [], []
    for row in csv.DictReader((folder / "expected.csv").read_text(encoding="utf-8").splitlines()):
        file = folder / f"{row['model']}.xml"
        pairs = [(_run(*ALARP, file), _run(*SCRAM, file)) for _ in range(repeats)]
        ours.append(min(pair[0] for pair in pairs))
        theirs.append(min(pair[1] for pair in pairs))
        found = json.loads(ours[-1].output)["top_events"][0]["probability"]
        if f"{found:.5E}" != row["probability"]:
            raise SystemExit(f"{file.name}: {found} is not the published {row['probability']}.")
        _compared(file.stem, ours[-1:], theirs[-1:])
    _compared("total", ours, theirs)


def what_if(file: Path, runs: int) -> None:
    ours = min(_run(sys.executable, "-m", "benchmarks.trees", "--sets-of", file) for _ in range(3))
    theirs = [_run(*SCRAM, file) for _ in range(runs)]
    seconds, cpu = (SETS / runs * total for total in _totals(theirs))
    print(f"{SETS:,} sets on {file.stem}, whole process: {ours.seconds:.2f} s, CPU {ours.cpu_seconds:.2f} s")
    print(f"  {SETS:,} runs of SCRAM, from {runs:,} timed: {seconds:.0f} s, CPU {cpu:.0f} s")
    print(f"  {seconds / ours.seconds:.0f} times as fast, {cpu / ours.cpu_seconds:.0f} times by CPU")


def _evaluate_sets(file: Path) -> None:
    """Each set improves a tenth of the events."""
    import numpy as np

    from optimizer.model import Condition
    from optimizer.risk.trees import compiled
    from tracker.openpsa import read_model

    model = read_model({file.name: file.read_bytes()})
    p = np.array([event.probability for event in model.trees.events])
    sets = p * np.where(np.random.default_rng(0).random((SETS, len(p))) < 0.1, 0.2, 1.0)
    print(compiled(model.trees, [(Condition(model.top_events[0]),)]).probabilities(sets).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path("aralia"), help="the trees, with expected.csv")
    parser.add_argument("--repeats", type=int, default=3, help="the quickest run of each counts")
    parser.add_argument("--what-if", nargs="*", default=["baobab1", "das9601"], metavar="TREE")
    parser.add_argument("--runs", type=int, default=50, help="runs of SCRAM timed for the what-if sets")
    parser.add_argument("--sets-of", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.sets_of:
        _evaluate_sets(arguments.sets_of)
        return
    if not shutil.which("scram") or not (arguments.folder / "expected.csv").exists():
        raise SystemExit("This needs scram on the path, and the Aralia trees with expected.csv in --folder.")
    with tempfile.TemporaryDirectory() as bytecode:
        # As after pip install, no timed run compiles Python source.
        os.environ.update(PYTHONPYCACHEPREFIX=bytecode, PYTHONDONTWRITEBYTECODE="")
        _run(*ALARP, min(arguments.folder.glob("*.xml")))
        whole_processes(arguments.folder, arguments.repeats)
        for name in arguments.what_if:
            what_if(arguments.folder / f"{name}.xml", arguments.runs)


if __name__ == "__main__":
    main()
