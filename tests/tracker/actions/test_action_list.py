"""The plant owes its alarm (k_dp 2 in 2030), which costs 4,000 and halves 2e-4 deaths a year."""

import io
import json
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.plants import PLANT, TWO_PLANTS, write_plant
from tracker import AlarpError, Tracker
from tracker.actions import reviewing
from tracker.cli import main
from tracker.presentation.calendar import calendar_of
from tracker.standing.action_list import Action
from tracker.standing.open_actions import Actions


def action(tracker, measure, on, kind=None):
    [found] = [a for a in tracker.actions(on=on).actions if a.measure == measure and kind in (None, a.kind)]
    return found


def late_flags(tracker, on, system="plant"):
    [summary] = [each for each in tracker.portfolio(on=on).systems if each.system == system]
    status = tracker.status(system, on=on)
    assert (summary.standing, summary.flags) == (status.standing, status.flags)
    assert status.actions == [a for a in tracker.actions(on=on).actions if a.system == system]
    return status.standing, [flag.measure for flag in status.flags if flag.code == "action-late"]


def test_an_owed_measure_with_no_date_is_not_late(plant):
    found = action(plant, "alarm", "2030-01-01")
    assert (found.kind, found.due_on, found.days_late, found.late) == ("owed", None, None, False)
    [work] = plant.actions(on="2030-01-01").owed
    assert (work.capital, work.expected_fatalities, work.expected_fatalities_after) == pytest.approx((4000, 2e-4, 1e-4))


def test_a_measure_is_late_from_the_day_after_its_date_and_a_worse_standing_stays(plant):
    plant.assign("plant", "alarm", owner=" Works  manager ", due="2030-03-01", on="2030-01-01")
    assert late_flags(plant, "2030-03-01") == ("owed", [])
    assert late_flags(plant, "2030-03-02") == ("owed", ["alarm"])
    found = action(plant, "alarm", "2030-03-31")
    assert (found.owner, found.days_late, found.capital_cost) == ("Works manager", 30, 4000)
    plant.implement("plant", "alarm", on="2030-04-01")
    assert late_flags(plant, "2030-04-01") == ("alarp", [])


def test_a_late_measure_that_is_not_owed_makes_the_system_overdue_until_it_is_rejected(plant):
    plant.implement("plant", "alarm", on="2029-01-01")
    plant.assign("plant", "main", due="2030-03-01", on="2030-01-01")
    assert late_flags(plant, "2030-04-01") == ("overdue", ["main"])
    assert "late on 1 committed measure" in plant.status("plant", on="2030-04-01").verdict
    assert action(plant, "main", "2030-04-01").kind == "committed"
    plant.reject("plant", "main", on="2030-05-01")
    assert late_flags(plant, "2030-05-01") == ("alarp", [])


def test_a_moved_date_keeps_the_first_and_can_be_undone(plant):
    plant.plan("plant", on="2030-01-01", save="first")
    plant.assign("plant", "alarm", due="2031-01-01", on="2030-02-01")
    moved = plant.assign("plant", "alarm", due="2032-01-01", on="2030-03-01")
    found = action(plant, "alarm", "2031-01-11")
    assert (found.due_on, found.first_due_on, found.days_late) == (date(2032, 1, 1), date(2030, 1, 1), 0)
    assert plant.status("plant", on="2031-01-11").programmes[0].items[0].progress == "due"
    plant.correct([moved.position], reason="Wrong year")
    assert action(plant, "alarm", "2031-01-11").days_late == 10


@pytest.mark.parametrize("way", ["same name", "other name", "rejecting", "listing it anew"])
def test_nothing_but_an_assignment_resets_lateness(plant, load, way):
    plant.plan("plant", on="2030-01-01", save="same name")
    if way == "rejecting":
        plant.reject("plant", "alarm", on="2030-06-01", reason="No money")
    elif way == "listing it anew":
        without = {t: "\n".join(r for r in PLANT[t].splitlines() if "alarm" not in r) for t in ("measures", "effects")}
        load(on="2030-06-01", remove_missing=True, **without)
        load(on="2030-07-01")
    else:
        plant.plan("plant", on="2030-06-01", save=way)
    assert action(plant, "alarm", "2031-01-01").days_late == 365
    assert late_flags(plant, "2031-01-01") == ("owed", ["alarm"])


def test_a_budget_that_leaves_out_a_late_measure_does_not_hide_it(tracker, load):
    load(**TWO_PLANTS)
    tracker.plan("north", on="2030-01-01", save="year")
    tracker.allocate(31000, on="2030-06-01", save="year")
    assert tracker.status("north", on="2031-01-01").programmes[-1].items == []
    assert late_flags(tracker, "2031-01-01", "north") == ("owed", ["alarm"])


def test_renewals_tests_outages_and_reviews_have_dates_and_owners(tracker, load):
    measures = "id,capital_cost,life_years,test_interval_years,implemented_on,owner\nalarm,4000,10,1,2022-01-01,Fitter"
    systems = PLANT["systems"].replace(",40", ",16")
    load(
        on="2024-01-01",
        systems=systems,
        measures=measures,
        effects="measure,target,quantity,factor\nalarm,fire,frequency,0.5",
    )
    tracker.test("plant", "alarm", on="2025-01-01")
    tracker.outage("plant", "alarm", on="2025-12-01", until="2026-01-06", reason="Cable cut")
    tracker.assign("plant", owner="Committee", on="2025-12-01")
    found = {a.kind: (a.owner, a.days_late, a.capital_cost) for a in tracker.actions(on="2026-01-11").actions}
    assert found == {
        "test": ("Fitter", 10, None),
        "outage": ("Fitter", 5, None),
        "review": ("Committee", 10, None),
        "renewal": ("Fitter", 0, 4000),
    }
    assert [a.kind for a in tracker.actions(on="2026-01-11", owner="committee").actions] == ["review"]
    with pytest.raises(AlarpError, match="Give only an owner"):
        tracker.assign("plant", "alarm", due="2031-01-01", on="2026-01-11")
    tracker.close("plant", on="2026-02-01")
    assert tracker.actions(on="2026-02-01").actions == []


def test_a_site_lists_and_flags_the_actions_of_its_systems(tracker, load):
    systems = TWO_PLANTS["systems"].replace("id,", "site,id,").replace("north", "works,north")
    load(**TWO_PLANTS | {"systems": systems.replace("south", ",south")})
    tracker.assign("works", "north/alarm", owner="Fitter", due="2030-01-01", on="2029-01-01")
    found = tracker.actions(site="works", on="2030-01-03")
    assert {a.system for a in found.actions} == {work.system for work in found.owed} == {"north"}
    assert found.actions == tracker.status("works", on="2030-01-03").actions
    assert late_flags(tracker, "2030-01-03", "north") == ("owed", ["alarm"])
    assert "north/alarm" in [flag.measure for flag in tracker.status("works", on="2030-01-03").flags]
    with pytest.raises(AlarpError, match="site"):
        tracker.actions(site="nowhere")


@pytest.mark.parametrize(
    ("measure", "given", "words"),
    [
        ("alarm", {"owner": " "}, "give an owner"),
        ("alram", {"owner": "Fitter"}, "alarm"),
        ("alarm", {"due": "2203-01-01"}, "Check the date"),
        (None, {"due": "2031-01-01"}, "review interval"),
    ],
)
def test_a_wrong_assignment_records_nothing(plant, measure, given, words):
    before = plant.head()
    with pytest.raises(AlarpError, match=words):
        plant.assign("plant", measure, on="2030-01-01", **given)
    assert plant.head() == before


@pytest.mark.slow
@pytest.mark.parametrize("old", [True, False])
def test_a_review_keeps_the_standing_that_it_recorded(plant, monkeypatch, no_charts, old):
    plant.implement("plant", "alarm", on="2026-01-01")
    plant.assign("plant", "main", due="2026-03-01", on="2026-01-01")
    with monkeypatch.context() as then:
        if old:
            record = reviewing._record
            then.setattr("tracker.standing.findings.late_findings", lambda _: ())
            then.setattr(reviewing, "_record", lambda *given: replace(record(*given), lateness_counts=False))
        assert plant.review("plant", on="2026-06-01").standing == ("alarp" if old else "overdue")
    page = plant.report("plant", review="last").decode()
    assert ("main was due on" in page) != old
    assert "differently" not in page
    assert plant.status("plant", on="2026-06-01").standing == "overdue"


def test_the_list_needs_no_search_where_the_digest_holds(tracker, load, monkeypatch):
    today = date.today()
    load(**TWO_PLANTS | {"systems": TWO_PLANTS["systems"].replace("2050", str(today.year + 20))})
    monkeypatch.setattr("tracker.standing.open_actions.solve", None)
    found = tracker.actions(on=today + timedelta(400))
    assert {work.system: work.capital for work in found.owed} == {"north": 4000, "south": 31000}
    assert tracker.verify(replay=True).ok


@pytest.mark.slow
@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(500, 12000), st.integers(1, 9), st.integers(0, 9)), min_size=1, max_size=4))
def test_the_stored_work_is_that_of_a_fresh_plan(rows):
    measures = ["id,capital_cost,lead_time_years", *(f"m{n},{row[0]},{row[2]}" for n, row in enumerate(rows))]
    effects = ["measure,target,quantity,factor", *(f"m{n},fire,frequency,0.{row[1]}" for n, row in enumerate(rows))]
    with tempfile.TemporaryDirectory() as folder:
        tracker = Tracker(Path(folder, "log.db"))
        systems = PLANT["systems"].replace("2050", str(date.today().year + 12))
        register = write_plant(Path(folder), systems=systems, measures="\n".join(measures), effects="\n".join(effects))
        tracker.import_register(register, on="2026-01-01")
        for days in (-200, 0, 30, 200, 900, 1826, 1827, 4000):
            on = date.today() + timedelta(days)
            owed = {a.measure for a in tracker.actions(on=on).actions if a.kind == "owed"}
            assert owed == set(tracker.plan("plant", on=on).selected)


def unfolded(content):
    lines = content.split(b"\r\n")
    assert all(len(line) <= 75 and "\n" not in line.decode() for line in lines)
    return content.replace(b"\r\n ", b"").decode().split("\r\n")


def test_the_calendar_escapes_folds_and_keeps_its_identifiers():
    name, day = "Ventil; a,b\\c\nEND:VEVENT " + "ö€" * 60, date(2030, 12, 31)
    first = Action("plant", "Plant", None, "owed", "valve", name, None, day, None, 0, False, 5.0, "GBP")
    moved = replace(first, kind="committed", name="Valve", due_on=date(2031, 6, 1))
    others = [replace(first, kind="test"), replace(first, measure="pump", due_on=None)]
    before, after = (unfolded(calendar_of(Actions(day, each, [], 7))) for each in ([first, *others], [moved]))
    assert r"SUMMARY:Owed: Ventil\; a\,b\\c\nEND:VEVENT " + "ö€" * 60 + " - Plant" in before
    assert {"DTSTART;VALUE=DATE:20301231", "DTEND;VALUE=DATE:20310101"} <= set(before)
    [one, two], [same] = ([line for line in lines if line.startswith("UID:")] for lines in (before, after))
    assert one == same != two


def test_the_commands(tmp_path, capsys):
    def run(*words):
        code = main([*words, "--db", str(tmp_path / "log.db")])
        return code, capsys.readouterr().out

    tracker = Tracker(tmp_path / "log.db")
    tracker.import_register(write_plant(tmp_path), on="2026-01-01")
    tracker.implement("plant", "alarm", on="2026-01-01")
    assert run("assign", "plant", "main", "--owner", "=1+1", "--due", "2030-01-01", "--on", "2029-01-01")[0] == 0
    assert [run("status", "--check", "--on", on)[0] for on in ("2030-01-01", "2030-01-02")] == [0, 3]
    _, out = run("actions", "plant", "--on", "2030-01-08", "--json", "--output", str(tmp_path / "list.xlsx"))
    assert json.loads(out)["actions"][0].items() >= {"due_on": "2030-01-01", "days_late": 7, "owner": "=1+1"}.items()
    head, row = openpyxl.load_workbook(io.BytesIO((tmp_path / "list.xlsx").read_bytes()))["Actions"].rows
    cells = {title.value: cell for title, cell in zip(head, row, strict=True)}
    assert (cells["Owner"].data_type, cells["Cost"].value, cells["Due"].is_date) == ("s", 900000, True)
    assert run("actions", "--on", "2030-01-08", "--output", str(tmp_path / "list.ics"))[0] == 0
    assert run("actions", "--output", str(tmp_path / "list.doc"))[0] == 1
