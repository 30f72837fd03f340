"""The map over all cores gives what the plain `map` gives, whatever becomes of the workers."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice
from pathlib import Path

import loky
import pytest

from optimizer import cores
from optimizer.cores import CoresError, map_on_cores

pytestmark = pytest.mark.slow


class AwkwardError(Exception):
    """Cannot be unpickled, like any error whose arguments are not its message."""

    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def square_and_process(number):
    return number * number, os.getpid()


def refuse_seven(number):
    if number == 7:
        raise AwkwardError(number, "no other")
    return number


def die_in_a_worker(item):
    number, caller = item
    return number if os.getpid() == caller else os._exit(1)


def processes_of_an_inner_map(_):
    return os.getpid(), {process for _, process in map_on_cores(square_and_process, range(20))}


def test_results_come_in_order_from_several_processes(workers):
    squares, processes = zip(*map_on_cores(square_and_process, range(500)), strict=True)
    assert list(squares) == [n * n for n in range(500)]
    assert set(processes) - {os.getpid()}


def test_threads_can_map_at_the_same_time(workers):
    with ThreadPoolExecutor(3) as threads:
        found = list(threads.map(lambda n: [s for s, _ in map_on_cores(square_and_process, range(n))], [50, 60, 70]))
    assert found == [[n * n for n in range(size)] for size in (50, 60, 70)]


def test_only_a_few_items_are_read_ahead(workers):
    endless = count()
    assert [square for square, _ in islice(map_on_cores(square_and_process, endless), 2000)][-1] == 1999**2
    assert next(endless) < 3000


@pytest.mark.parametrize("size", [0, 1, 2, 5, 300])
@pytest.mark.parametrize("repays", [True, False])
def test_other_work_is_done_once_and_before_the_last_result(workers, monkeypatch, size, repays):
    if not repays:
        monkeypatch.setattr(cores, "WORTH_SENDING", 1e9)
    seen = []
    for square, _ in map_on_cores(square_and_process, range(size), meanwhile=lambda: seen.append("other work")):
        seen.append(square)
    assert seen.count("other work") == 1 and (seen[-1] != "other work" or not size)
    assert [each for each in seen if each != "other work"] == [n * n for n in range(size)]


def test_an_error_is_raised_as_itself_after_the_results_before_it(workers):
    found = []
    with pytest.raises(AwkwardError, match="7 and no other"):
        found.extend(map_on_cores(refuse_seven, range(100)))
    assert found == list(range(7))


def test_an_error_in_reading_the_items_comes_in_its_turn(workers):
    found = []
    with pytest.raises(ZeroDivisionError):
        found.extend(map_on_cores(abs, (60 // n for n in range(5, -5, -1))))
    assert found == [12, 15, 20, 30, 60]


def test_the_work_of_a_worker_that_dies_is_done_again(workers):
    assert list(map_on_cores(die_in_a_worker, [(n, os.getpid()) for n in range(200)])) == list(range(200))


def test_items_that_cannot_be_sent_are_done_here(workers):
    assert list(map_on_cores(next, [(n for n in [first]) for first in range(50)])) == list(range(50))


def test_one_core_does_it_all_if_workers_cannot_start(workers, monkeypatch):
    def refuse(*_, **__):
        raise OSError("no more processes")

    cores._WORKERS.stop()
    monkeypatch.setattr(loky, "ProcessPoolExecutor", refuse)
    assert list(map_on_cores(square_and_process, range(50))) == [(n * n, os.getpid()) for n in range(50)]


def test_a_map_within_a_map_keeps_to_its_process(workers):
    assert all(inner == {outer} for outer, inner in map_on_cores(processes_of_an_inner_map, range(20)))


def test_the_variable_caps_the_cores(workers, monkeypatch):
    monkeypatch.setenv("ALARP_CORES", "1")
    assert {process for _, process in map_on_cores(square_and_process, range(50))} == {os.getpid()}


def test_little_work_starts_no_workers(monkeypatch):
    cores._WORKERS.stop()
    monkeypatch.setattr(cores._WORKERS, "missed", 0.0)
    monkeypatch.delenv("ALARP_CORES", raising=False)
    assert list(map_on_cores(abs, range(-50, 0))) == list(range(50, 0, -1))
    assert cores._WORKERS.size == 0


@pytest.mark.parametrize("value", ["0", "-2", "1.5", "all"])
def test_a_bad_number_of_cores_is_refused(monkeypatch, value):
    monkeypatch.setenv("ALARP_CORES", value)
    with pytest.raises(CoresError, match=f"ALARP_CORES is '{value}'. Set it to a whole number"):
        list(map_on_cores(abs, [1]))


UNGUARDED_SCRIPT = """
import itertools, os, time
import loky
from optimizer import cores

def process(pause):
    time.sleep(pause)
    return os.getpid()

print("started", flush=True)
loky.cpu_count, cores.WORTH_STARTING = lambda: 2, 0.0
seen = {os.getpid()}
for each in cores.map_on_cores(process, itertools.repeat(0.01)):
    if each not in seen:
        seen.add(each)
        print(each, flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="sends signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_a_script_with_no_main_guard_runs_once_and_leaves_no_worker(tmp_path, ending):
    (script := tmp_path / "script.py").write_text(UNGUARDED_SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(Path(cores.__file__).parents[1]), "ALARP_CORES": "2"}
    with subprocess.Popen(
        [sys.executable, script],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as caller:
        assert caller.stdout.readline() == "started\n"
        assert int(caller.stdout.readline()) != caller.pid
        caller.send_signal(getattr(signal, ending))
        # The worker holds the same pipe, which therefore ends only when the worker has.
        assert caller.communicate(timeout=120)[0] == ""
