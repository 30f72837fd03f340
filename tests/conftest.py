import json
from datetime import date

import pytest
from hypothesis import settings

from optimizer import cores
from tests.plants import TANK_FARM
from tests.tracker.presentation.awkward import load_awkward
from tracker import Tracker
from tracker.cli import main
from tracker.demo import load_demo

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(autouse=True)
def _no_database_of_the_developer(monkeypatch):
    monkeypatch.delenv("ALARP_DB", raising=False)
    monkeypatch.delenv("ALARP_USER", raising=False)


@pytest.fixture
def far_future(monkeypatch):
    """Lets a test hold reviews on days that have not come yet."""
    monkeypatch.setattr("tracker.api.reviews.today", lambda: date.max)


@pytest.fixture
def workers(monkeypatch):
    """Makes every map over the cores use a spawned worker from its first item. Lists each function sent to it."""
    sent, submit = [], cores._Workers.submit

    def submit_once_ready(self, function, items):
        future = submit(self, function, items)
        if items:
            sent.append(getattr(function, "func", function).__name__)
        else:
            future.result()
        return future

    monkeypatch.setenv("ALARP_CORES", "2")
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setattr(cores, "WORTH_STARTING", 0.0)
    monkeypatch.setattr(cores, "WORTH_SENDING", 0.0)
    monkeypatch.setattr(cores._Workers, "submit", submit_once_ready)
    return sent


@pytest.fixture
def location(tmp_path):
    return tmp_path / "alarp.db"


@pytest.fixture
def tracker(location):
    return Tracker(location, actor="tester")


@pytest.fixture
def tank_farm(tracker):
    tracker.import_register(TANK_FARM)
    return tracker


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Shared by many tests: read it, never write."""
    return load_demo(tmp_path_factory.mktemp("demo") / "demo.db")


@pytest.fixture(scope="session")
def awkward(tmp_path_factory):
    """Shared like the demo."""
    return load_awkward(tmp_path_factory.mktemp("awkward"))


@pytest.fixture
def alarp(tmp_path, monkeypatch, capsys):
    """Runs a command in the test's folder. Returns its output, parsed if JSON, or its error if it is to fail."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, fails=False):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        assert bool(code) == fails, err or out
        if "--json" in arguments and out:
            return json.loads(out)
        return err + out if fails else out

    return run
