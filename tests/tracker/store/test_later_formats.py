"""A log with a site, ageing, outages, tests, evidence and an upgrade, in formats 0003 and 0004. It is invented."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

from tracker import Tracker

FORMATS, ON = Path(__file__).with_name("formats"), "2026-01-01"


@pytest.mark.parametrize("name", ["0003.db", "0003.jsonl", "0004.db"])
def test_it_opens_whole(name, tmp_path, no_charts):
    tracker = Tracker(tmp_path / "log.db")
    if name.endswith(".db"):
        shutil.copy(FORMATS / name, tmp_path / "log.db")
    else:
        tracker.restore(FORMATS / name)
    assert tracker.verify(head="bc9a66ae555b4af46ab6c33e58efed1dba95e07e7307c8d9af522434440d6bba").ok
    risks = {"works": 1.8e-4, "ageing": 4e-5, "bypass": 2e-5, "upgrade": 1.6e-4 * 0.005 * 0.5}
    assert {id_: tracker.status(id_, on=ON).individual_risk for id_ in risks} == approx(risks)
    assert tracker.status("bypass", on="2026-02-02").individual_risk == approx(2e-4)
    assert tracker.status("evidence", on=ON).scenarios[0].frequency == approx(0.538134)
    assert tracker.status("life-over", on=ON).standing == "ended"
    assert tracker.status("switch-off", on="2025-01-01").scenarios[0].fatalities == 3
    assert tracker.plan("switch-off", on=ON).capital == 500
    for id_ in ("works", "ageing"):
        assert tracker.save_report(tmp_path / f"{id_}.html", id_, review="last").differences == 0
