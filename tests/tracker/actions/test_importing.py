from datetime import date

import pytest
from pytest import approx

from tests.plants import PLANT
from tracker import AlarpError, RegisterError

SCENARIOS = "id,frequency,fatalities,vulnerability\n"


def risk(tracker, on="2026-06-01"):
    return tracker.status("plant", on=on).individual_risk


def test_a_first_import_holds_from_commissioning(plant):
    assert {event.effective_on for event in plant.log().events} == {date(2010, 1, 1)}


def test_the_same_register_again_appends_nothing(plant, load):
    result = load()
    assert (result.events, result.differences) == (0, [])


def test_a_dry_run_or_a_bad_register_creates_no_database(tracker, load, tmp_path):
    assert load(dry_run=True).events == 8
    with pytest.raises(RegisterError) as refusal:
        load(scenarios=SCENARIOS + "fire,often,2,1.5")
    assert [(p.table, p.row, p.column) for p in refusal.value.problems] == [
        ("scenarios", 2, "frequency"),
        ("scenarios", 2, "vulnerability"),
    ]
    assert not list(tmp_path.glob("*.db"))
    with pytest.raises(AlarpError, match="no database"):
        tracker.portfolio()


def test_a_later_import_appends_only_what_differs_from_its_date(plant, load):
    result = load(scenarios=SCENARIOS + "fire,4e-5,2,0.5", measures=PLANT["measures"].replace("4000", "5000"))
    assert [(d.id, d.detail) for d in result.differences] == [
        ("fire", "frequency: 0.0001 to 4e-05"),
        ("alarm", "capital_cost: 4000 to 5000"),
    ]
    assert [event.type for event in plant.log().events[8:]] == ["measure_revised", "assessment_recorded"]
    assert (risk(plant, "2025-12-31"), risk(plant)) == approx((5e-5, 2e-5))


def test_new_criteria_are_an_event(plant, load):
    load(systems=PLANT["systems"].replace("years\n", "years,criteria\n") + ",netherlands")
    assert plant.status("plant", on="2025-12-31").region == "alarp"
    assert plant.log().events[-1].data["judged"]["region"] == "intolerable"


def test_changed_figures_with_measures_in_place_need_an_answer(plant, load):
    plant.implement("plant", "alarm", on="2020-01-01")
    with pytest.raises(RegisterError, match=r"scenarios, row 2, column frequency.*--figures"):
        load(scenarios=SCENARIOS + "fire,4e-5,2,0.5")


@pytest.mark.parametrize(("figures", "frequency"), [("before-measures", 2e-5), ("after-measures", 4e-5)])
def test_nothing_is_credited_twice(plant, load, figures, frequency):
    plant.implement("plant", "alarm", on="2020-01-01")
    load(scenarios=SCENARIOS + "fire,4e-5,2,0.5", figures=figures)
    assert risk(plant) == approx(frequency * 0.5)
    assert load(scenarios=SCENARIOS + "fire,4e-5,2,0.5").events == 0
    plant.retire("plant", "alarm", on="2026-03-01", reason="Removed")
    assert risk(plant) == approx(frequency)


def test_a_measure_cannot_be_backdated_under_figures_that_count_it(plant, load):
    plant.implement("plant", "low-wall", on="2020-01-01")
    load(scenarios=SCENARIOS + "fire,4e-5,2,0.5", figures="after-measures")
    with pytest.raises(AlarpError, match="credited twice"):
        plant.implement("plant", "alarm", on="2024-01-01")


def test_a_missing_row_is_reported_and_kept_unless_told_otherwise(tracker, load):
    load(scenarios=PLANT["scenarios"] + "\nleak,1e-5,1,1")
    assert "leak is no longer in the register" in load().warnings[-1]
    assert risk(tracker) == approx(6e-5)
    load(remove_missing=True)
    assert risk(tracker) == approx(5e-5)


def test_implemented_on_records_history_once(tracker, load):
    measures = "id,requires,implemented_on\nsprinkler,main,2015-01-01\nmain,,2015-01-01"
    tables = {"measures": measures, "effects": "measure,target,quantity,factor\nsprinkler,fire,frequency,0.1"}
    load(**tables)
    assert (risk(tracker, "2014-12-31"), risk(tracker)) == approx((5e-5, 5e-6))
    tracker.retire("plant", "sprinkler", on="2020-01-01", reason="Corroded")
    assert load(**tables).events == 0


def test_one_system_that_is_refused_keeps_the_others_out(plant, load):
    plant.implement("plant", "alarm", on="2020-01-01")
    head = plant.head()
    with pytest.raises(RegisterError):
        load(
            systems=PLANT["systems"].replace("\n", "\nother,1e6,0,2010-01-01,2050-01-01\n"),
            scenarios="system," + SCENARIOS + "other,fire,1e-5,1,1\nplant,fire,1e-5,1,1",
            measures="system,id",
            effects="system,measure,target,quantity,factor",
        )
    assert plant.head() == head


def test_a_vulnerability_that_the_measures_in_place_could_not_leave_is_refused(plant, load):
    plant.implement("plant", "high-wall", on="2020-01-01")
    with pytest.raises(RegisterError, match="would be above 1"):
        load(scenarios=SCENARIOS + "fire,1e-4,2,0.9", figures="after-measures")
