import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from tests.tracker.openpsa.models import DATA, A, B, document, fault_tree, gate, tag
from tracker import AlarpError, solve_trees
from tracker.cli import main

FILES = [str(path) for path in sorted((Path(__file__).parents[3] / "examples/open-psa").glob("*.xml"))]
PUMPS = 0.002 + 0.998 * 0.018**2


def printed(capsys, *options):
    assert main(["tree", *FILES, *options]) == 0
    return capsys.readouterr().out


def written(tmp_path, *parts):
    (tmp_path / "m.xml").write_bytes(document(*parts))
    return tmp_path / "m.xml"


@pytest.mark.parametrize(("options", "hours"), [((), 8760), (("--mission-time", "24"), 24)])
def test_the_example_by_hand(capsys, options, hours):
    result = json.loads(printed(capsys, "--json", *options))
    valve = 1 - math.exp(-5e-6 * hours)
    assert {t["id"]: t["probability"] for t in result["top_events"]} == pytest.approx(
        {"no-cooling": 0.001 + 0.999 * PUMPS, "no-quench": 0.001 + 0.999 * valve}
    )
    assert {s["id"]: s["probability"] for s in result["sequences"]} == pytest.approx(
        {"cooled": 0.999 * (1 - PUMPS), "quenched": 0.999 * PUMPS * (1 - valve), "burst": 0.001 + 0.999 * PUMPS * valve}
    )
    assert {s["initiator"] for s in result["sequences"]} == {"runaway"}
    assert result["warnings"] == []


def test_cut_sets_and_importance_of_one_gate(capsys):
    result = json.loads(printed(capsys, "--json", "--top", "no-cooling", "--cut-sets", "2", "--importance"))
    (top,) = result["top_events"]
    assert result["sequences"] == []
    assert top["cut_sets"]["count"] == 3
    assert [cut["events"] for cut in top["cut_sets"]["most_probable"]] == [["pumps#common"], ["power"]]
    assert [e["id"] for e in top["importance"]][:2] == ["pumps#common", "power"]
    assert len(top["importance"]) == 4
    assert top["importance"][1]["birnbaum"] == pytest.approx(1 - PUMPS)


def test_tables(capsys, tmp_path):
    text = printed(capsys, "--top", "quenched", "--cut-sets")
    assert "The batch is lost" in text
    assert "upper bounds" in text
    assert main(["tree", str(written(tmp_path, fault_tree(gate("g", tag("and", A, B))), DATA)), "--importance"]) == 0
    assert "infinite" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([*FILES, "--top", "bust"], "Did you mean burst?"),
        ([*FILES, "--node-limit", "1"], "more than 1 nodes"),
        ([*FILES, "--node-limit", "0"], "The node limit is 0"),
        (FILES[:1], "name that file too"),
        (FILES[1:], "no gate and no sequence"),
        (["absent.xml"], "absent.xml cannot be read"),
    ],
)
def test_errors(capsys, words, message):
    assert main(["tree", *words]) == 1
    out, error = capsys.readouterr()
    assert (out, message in error) == ("", True)


def test_overlapping_sequences_are_pointed_out(tmp_path):
    works = tag("path", tag("sequence", name="ok"), state="works")
    fails = tag("path", tag("collect-formula", A), tag("sequence", name="bad"), state="fails")
    parts = [tag("define-functional-event", name="f"), *(tag("define-sequence", name=s) for s in ("ok", "bad"))]
    start = tag("initial-state", tag("fork", works, fails, functional_event="f"))
    initiator = tag("define-initiating-event", name="leak", event_tree="et")
    path = written(tmp_path, initiator, tag("define-event-tree", *parts, start, name="et"), DATA)
    assert "add up to 1.1, not 1" in solve_trees(path).warnings[0]
    with pytest.raises(AlarpError, match="mission time"):
        solve_trees(path, mission_time=-1)


def test_it_needs_no_database_and_no_heavy_library(tmp_path):
    code = "import sys, tracker.cli; tracker.cli.main(); print(*sys.modules, file=sys.stderr)"
    run = subprocess.run(
        [sys.executable, "-c", code, "tree", *FILES, "--json"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert json.loads(run.stdout)["top_events"]
    heavy = {
        "numpy",
        "importlib.metadata",
        "msgspec",
        "sqlalchemy",
        "pulp",
        "rich",
        "altair",
        "openpyxl",
        "tracker.api",
    }
    assert not heavy & set(run.stderr.split())
    assert not list(tmp_path.iterdir())
