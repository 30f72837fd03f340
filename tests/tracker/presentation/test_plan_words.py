"""What the terminal, the dashboard and the report say of upgrades, exchanges and faster ways."""

from dataclasses import replace

import pytest

from tests.plants import EXCHANGE, UPGRADE, write_plant
from tracker.presentation.tables.plan import argument, notes, step_name, why

ON = "2030-01-01"


@pytest.fixture
def location(tmp_path):
    return tmp_path / "alarp.db"


def test_work_above_its_limit_points_to_the_argument(tracker, tmp_path):
    tracker.import_register(write_plant(tmp_path, **EXCHANGE))
    plan = tracker.plan("plant", on=ON)
    step = replace(plan.work[0], reason="practicable")
    assert step.k_dp > step.k_limit
    assert why(plan, step) == "Owed: see “How the plan was reached”"
    assert [why(plan, each) for each in argument(plan)] == [
        "Needed to make the risk tolerable",
        "Reasonably practicable",
    ]
    assert step_name(plan, replace(step, measures=[], replaces=["coating"]), str) == "Do without coating"


def test_the_fastest_way_has_its_date_and_extra_capital(tracker, tmp_path):
    measures = "id,capital_cost,lead_time_years\ncoating,100000,3\ninerting,400000,1"
    tracker.import_register(write_plant(tmp_path, **EXCHANGE | {"measures": measures}))
    plan = tracker.plan("plant", on=ON)
    [(_, words)] = notes(plan, str)
    assert all(part in words for part in ("inerting could", "by 2031-01-01", "300,000 more", "by 2033-01-01"))
    assert "not proven" not in words
    [(_, words)] = notes(replace(plan, fastest=replace(plan.fastest, proven=False)), str)
    assert "not proven" in words


def test_a_replaced_built_measure_has_no_part_in_sensitivity(tracker, tmp_path):
    measures = """id,capital_cost,capital_cost_low,capital_cost_high,annual_cost,option_group,implemented_on
low,1000,500,4000,10,wall,2020-01-01
high,5000,4000,6000,0,wall,"""
    tracker.import_register(write_plant(tmp_path, **UPGRADE | {"measures": measures}))
    assert tracker.sensitivity("plant", on=ON).rejected == []
    [point] = tracker.trajectory("plant", on=ON).planned
    assert (point.name, point.replaces) == ("high, in place of low", ["low"])
    # 200 - 10 and 300 - 10 a year, for lives worth 80.
    assert (point.bounds.k_dp_low, point.bounds.k_dp_high) == pytest.approx((2.375, 3.625))


def test_a_long_chain_of_prerequisites_is_named_in_part_and_listed_in_full(tracker, load):
    links = [f"m{n},900000,m{n - 1}" for n in range(1, 13)]
    load(
        measures="\n".join(["id,capital_cost,requires", "m0,900000,", *links]),
        effects="measure,target,quantity,factor\nm12,fire,frequency,0.5",
    )
    [last] = [each for each in tracker.plan("plant", on="2026-01-01").rejected if each.measure == "m12"]
    assert last.explanation.endswith("Judged with m0, m1, m2, m3, m4, m5, m6, m7, m8, m9 and 2 more.")
    assert last.with_prerequisites == [f"m{n}" for n in range(12)]
