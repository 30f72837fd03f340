"""Whole budgets on the invented portfolio, which has sites, trees and zones."""

from datetime import date
from types import SimpleNamespace

import pytest

from optimizer import cores
from optimizer.planning import solver
from tracker import AlarpError, Tracker
from tracker.analyses.budgets import study
from tracker.cli import main

pytestmark = pytest.mark.slow
ON = date(2026, 1, 1)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    path = str(tmp_path_factory.mktemp("cores") / "demo.db")
    main(["demo", "--save", path])
    return Tracker(path)


@pytest.fixture(autouse=True)
def _no_study_is_kept():
    study._study.cache_clear()
    yield
    study._study.cache_clear()


def test_spawned_workers_give_the_results_of_one_core(demo, workers, monkeypatch):
    def answers():
        study._study.cache_clear()
        return demo.allocate(220_000, on=ON), demo.frontier(on=ON), demo.schedule([160_000, 80_000], on=ON)

    failures = []
    monkeypatch.setattr(cores._Map, "_do_without_workers", lambda _: failures.append("done again here"))
    shared = answers()
    assert {"_with_level", "_judged", "_cheapest"} <= set(workers) and not failures
    monkeypatch.setenv("ALARP_CORES", "1")
    assert shared == answers()


def test_a_bad_number_of_cores_is_the_users_to_mend(location, monkeypatch):
    monkeypatch.setenv("ALARP_CORES", "many")
    with pytest.raises(AlarpError, match="ALARP_CORES is 'many'"):
        Tracker(location)


def test_reading_the_log_counts_towards_the_time_limit(demo, monkeypatch):
    """The clock is a fake one, which moves only while the log is read."""
    clock, scope_of = SimpleNamespace(now=0.0, monotonic=lambda: clock.now), study.scope_of

    def slow_scope(*arguments):
        clock.now += 20
        return scope_of(*arguments)

    monkeypatch.setenv("ALARP_CORES", "1")
    monkeypatch.setattr(solver, "time", clock)
    monkeypatch.setattr(study, "scope_of", slow_scope)
    assert not demo.schedule([160_000, 80_000], on=ON, systems=["tank-farm"], time_limit=10).proven
    assert demo.schedule([160_000, 80_000], on=ON, systems=["tank-farm"], time_limit=10).proven
