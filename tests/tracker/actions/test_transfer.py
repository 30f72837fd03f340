import pytest
from openpyxl import load_workbook

from tests.plants import PLANT
from tracker import AlarpError, Tracker, to_json

ON = "2026-01-01"


def test_a_restored_log_has_the_same_events_hashes_and_verdicts(demo, tracker, tmp_path):
    demo.export(tmp_path / "log.jsonl")
    assert tracker.restore(tmp_path / "log.jsonl").head == demo.head()[1]
    assert tracker.log() == demo.log()
    assert tracker.portfolio(on=ON) == demo.portfolio(on=ON)
    assert tracker.verify(replay=True).ok
    tracker.export(tmp_path / "again.jsonl")
    assert (tmp_path / "again.jsonl").read_bytes() == (tmp_path / "log.jsonl").read_bytes()
    with pytest.raises(AlarpError, match="already has events"):
        tracker.restore(tmp_path / "log.jsonl")
    with pytest.raises(AlarpError, match="already exists"):
        tracker.export(tmp_path / "log.jsonl")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda lines: lines[:-1], "not whole"),
        (lambda lines: [], "not whole"),
        (lambda lines: [*lines[:-1], lines[-1][:50]], "not an event"),
        (lambda lines: ["[1]", *lines], "line 1 is not an event"),
        (lambda lines: lines[:2] + lines[3:], "Event 3 is missing"),
        (lambda lines: [lines[0].replace("demo", "other"), *lines[1:]], "Event 1 does not match"),
        (lambda lines: [lines[0].replace('"format":1', '"format":2')], "newer release"),
    ],
)
def test_a_damaged_export_restores_nothing(demo, tmp_path, damage, words):
    path = tmp_path / "log.jsonl"
    demo.export(path)
    path.write_text("\n".join(damage(path.read_text().splitlines())))
    with pytest.raises(AlarpError, match=words):
        Tracker(tmp_path / "new.db").restore(path)
    assert not (tmp_path / "new.db").exists()


def test_an_export_saved_again_on_windows_still_restores(demo, tmp_path):
    path = tmp_path / "log.jsonl"
    demo.export(path)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n") + b"\r\n")
    assert Tracker(tmp_path / "new.db").restore(path).head == demo.head()[1]


@pytest.mark.parametrize("on", ["2020-06-30", ON])
def test_the_register_of_a_date_imports_again_with_no_change(demo, tmp_path, on):
    path = tmp_path / "register.xlsx"
    demo.export(path, on=on)
    result = demo.import_register(path, on=on, dry_run=True)
    assert (result.events, result.differences) == (0, [])
    fresh = Tracker(tmp_path / "new.db")
    fresh.import_register(path, on=on)
    risks = [{s.system: s.individual_risk for s in t.portfolio(on=on).systems} for t in (fresh, demo)]
    assert risks[0] == risks[1]


def test_own_criteria_counted_figures_and_formula_like_names_survive_an_export(plant, load, tmp_path):
    plant.implement("plant", "high-wall", on="2020-01-01")
    load(
        systems=PLANT["systems"].replace("years\n", "years,criteria\n") + ",ours",
        criteria="id,based_on,public_tolerable\nours,netherlands,2e-4",
        scenarios="id,name,frequency,fatalities,vulnerability\nfire,=1+1,1e-4,1,0.4",
        figures="after-measures",
    )
    path = tmp_path / "register.xlsx"
    plant.export(path, on=ON)
    assert plant.import_register(path, on=ON).events == 0
    assert [c.data_type for row in load_workbook(path)["scenarios"] for c in row if c.value == "=1+1"] == ["s"]
    assert to_json(plant.status("plant", on=ON))["individual_risk"] == pytest.approx(4e-5)
