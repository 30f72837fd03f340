"""The memory that a large system's PDF takes: python -m benchmarks.report [--baseline PYTHON]"""

import argparse
import os
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

from benchmarks.instances import ON
from benchmarks.log import write_register
from benchmarks.measuring import in_child, in_release
from tracker import Tracker


def _make_pdf(measures: int, scenarios: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        write_register(Path(folder, "register"), 1, measures, scenarios)
        tracker = Tracker(Path(folder, "alarp.db"))
        tracker.import_register(Path(folder, "register"), on=ON)
        start = sum(os.times()[:4])
        tracker.report("plant-0", format="pdf", on=ON, time_limit=5)
        return sum(os.times()[:4]) - start


def _megabytes(process: Path) -> float:
    """The peak so far of a process, plus that of each of its living descendants."""
    with suppress(OSError, IndexError):  # it has ended
        own = int((process / "status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
        children = []
        for file in process.glob("task/*/children"):
            with suppress(OSError):  # the thread has ended
                children += file.read_text().split()
        return own + sum(_megabytes(Path("/proc", child)) for child in children)
    return 0.0


def _watched(measures: int, scenarios: int) -> tuple[float, float]:
    done, this = threading.Event(), Path("/proc/self")

    def watch() -> float:
        peak = 0.0
        while not done.wait(0.05):
            peak = max(peak, _megabytes(this))
        return max(peak, _megabytes(this))

    with ThreadPoolExecutor(1) as pool:
        peak = pool.submit(watch)
        try:
            seconds = _make_pdf(measures, scenarios)
        finally:
            done.set()
    return seconds, peak.result()


def cost_of_pdf(measures: int, scenarios: int) -> tuple[float, float]:
    """Seconds of processor time and peak megabytes, both of all the processes together."""
    return in_child(partial(_watched, measures, scenarios))[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--measures", type=int, default=160)
    parser.add_argument("--scenarios", type=int, default=300)
    parser.add_argument("--baseline", type=Path, metavar="PYTHON", help="the Python of another release's environment")
    arguments = parser.parse_args()
    if not Path(f"/proc/self/task/{os.getpid()}/children").exists():
        raise SystemExit("This benchmark needs Linux, which lists a process's children.")
    seconds, peak = cost_of_pdf(arguments.measures, arguments.scenarios)
    print(f"{peak:.0f} MB, CPU {seconds:.1f} s", flush=True)
    if arguments.baseline:
        seconds, before = in_release(arguments.baseline, cost_of_pdf, arguments.measures, arguments.scenarios)
        print(f"baseline: {before:.0f} MB, CPU {seconds:.1f} s; {peak / before:.2f} times its memory")


if __name__ == "__main__":
    main()
