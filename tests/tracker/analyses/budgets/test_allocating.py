"""Budgets for the two plants of tests/plants.py."""

from datetime import date

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.plants import TWO_PLANTS, write_plant
from tracker import AlarpError
from tracker.analyses import duties
from tracker.cli import main

ON = "2030-01-01"


def owed(result):
    return [(step.system, *step.measures) for step in result.owed]


def test_duties_come_first_and_the_rest_is_still_owed(plants, alarp):
    result = alarp("allocate", "--budget", 31000, "--on", ON, "--json")
    assert {system: set(ids) for system, ids in result["selected"].items()} == {
        "north": set(),
        "south": {"sign", "valve"},
    }
    assert (result["capital"], result["shortfall"], result["proven"]) == (31000, 0, True)
    assert [result["objective"], result["bound"]] == approx([6e-3, 6e-3])
    assert [(step["measures"], step["k_dp"]) for step in result["owed"]] == [(["alarm"], approx(2))]


def test_a_budget_too_small_gets_its_shortfall_and_its_unmet_duties(plants, alarp):
    result = plants.allocate(10_000, on=ON)
    assert result.shortfall == 21_000
    assert [(duty.system, duty.text) for duty in result.unmet] == [("south", "The risk stays intolerable.")]
    assert owed(result) == [("south", "valve")]
    assert result.systems[1].tolerable_on is None
    assert "GBP 21,000 short of the GBP 31,000" in alarp("allocate", "--budget", 10000, "--on", ON)


def test_an_overlapping_purchase_beats_ranking_and_ends_a_duty(plants):
    result = plants.allocate(81_000, on=ON)
    assert [item.measure for item in result.beyond] == ["wall"]
    assert (result.objective, result.ranking.objective, result.ranking.relative_gain) == approx((9.2e-3, 8e-3, 0.15))
    assert result.owed == []  # behind the wall the alarm's k_dp is 200 / 20, against a limit of 3.6


def test_a_lesser_alternative_leaves_the_upgrade_owed(tracker, tmp_path):
    measures = "id,capital_cost,option_group\nlow,1000,wall\nhigh,4000,wall"
    effects = "measure,target,quantity,factor\nlow,fire,frequency,0.9\nhigh,fire,frequency,0.5"
    tracker.import_register(write_plant(tmp_path, measures=measures, effects=effects))
    (step,) = tracker.allocate(1000, on=ON).owed
    assert (step.measures, step.replaces, step.capital_cost, step.k_dp) == (["high"], ["low"], 3000, approx(150 / 80))
    assert tracker.allocate(4000, on=ON).owed == []


def test_net_benefit_buys_nothing_that_costs_more_than_it_saves(plants):
    result = plants.allocate(100_000, on=ON, objective="net-benefit")
    # The valve's price is spread over the 19 years for which it works, and counted for all 20.
    assert (result.selected["north"], result.objective) == ([], approx(6000 - 1000 - 30_000 * 20 / 19))
    assert owed(result) == [("north", "alarm")]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(31, 100))
def test_any_budget_buys_the_best_that_fits(plants, thousands):
    best = max(lives for cost, lives in {31: 6e-3, 35: 8e-3, 81: 9.2e-3, 85: 9.6e-3}.items() if cost <= thousands)
    result = plants.allocate(thousands * 1000, on=ON)
    assert (result.objective, result.capital <= thousands * 1000) == (approx(best), True)


def test_a_second_budget_plans_no_state_again_until_the_log_changes(plants, monkeypatch):
    plants.allocate(31_000, on=ON)
    with monkeypatch.context() as patch:
        patch.delattr(duties, "plan_from")
        assert owed(plants.allocate(32_000, on=ON)) == [("north", "alarm")]
    plants.implement("north", "alarm", on=ON)
    assert plants.allocate(32_000, on=ON).owed == []


def test_the_owed_list_says_when_time_ran_out_and_more_time_cures_it(tank_farm):
    assert not tank_farm.allocate(170_000, on="2026-01-01", time_limit=0).owed_proven
    result = tank_farm.allocate(170_000, on="2026-01-01")
    assert result.owed_proven
    assert {m for step in result.owed for m in step.measures} >= {"fire-main", "foam", "deluge"}


def test_currencies_are_never_added_up(load, alarp):
    load(systems=TWO_PLANTS["systems"].replace("GBP", "EUR", 1))
    assert "--system" in alarp("allocate", "--budget", 5000, "--on", ON, fails=True)
    assert alarp("allocate", "--budget", 5000, "--on", ON, "--system", "north", "--json")["selected"] == {
        "north": ["alarm"]
    }


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"budget": float("nan")}, "0 or more"),
        ({"objective": "life"}, "Did you mean lives"),
        ({"systems": ["nrth"]}, "Did you mean north"),
        ({"on": "2050-01-01"}, "No system is in service"),
        ({"save": "A", "value_of_life": 2e6}, "what-if cannot be saved"),
        ({"save": "A", "budget": 0}, "buys nothing"),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(plants, options, words):
    head = plants.head()
    with pytest.raises(AlarpError, match=words):
        plants.allocate(**{"budget": 35_000, "on": ON} | options)
    assert plants.head() == head


def test_the_frontier_gives_the_marginal_cost_of_a_life(plants):
    assert [(p.capital, p.objective, p.marginal_cost) for p in plants.frontier(on=ON).points] == [
        (31_000, approx(6e-3), None),
        (35_000, approx(8e-3), approx(4000 / 2e-3)),
        (85_000, approx(9.6e-3), approx(50_000 / 1.6e-3)),
    ]


def test_only_carry_over_saves_up_for_the_valve(plants):
    assert [duty.system for duty in plants.schedule([20_000, 20_000], on=ON).unmet] == ["south"]
    result = plants.schedule([20_000, 20_000], on=ON, carry_over=True)
    assert [(year.available, year.spent) for year in result.years] == [(20_000, 5000), (35_000, 30_000)]
    assert [system.tolerable_on for system in result.systems] == [date(2030, 1, 1), date(2032, 1, 1)]
    assert result.objective == approx(2e-3 + 18 * 3e-4)


def test_a_saved_schedule_is_followed_by_status_and_trajectory(plants):
    plants.schedule([20_000, 20_000], on=ON, carry_over=True, save="Plan")
    plants.implement("south", "sign", on="2030-02-01", cost=1200)
    for day, progress in {"2030-06-01": "planned", "2031-06-01": "due", "2032-06-01": "late"}.items():
        items = plants.status("south", on=day).programmes[0].items
        found = {item.measure: (item.progress, item.planned_cost, item.actual_cost) for item in items}
        assert found == {"sign": ("done", 1000, 1200), "valve": (progress, 30_000, None)}
    last = plants.trajectory("south", on=ON, programme="Plan").planned[-1]
    assert (last.on, last.k_dp, last.individual_risk) == (date(2032, 1, 1), approx(30_000 / 19 / 300), approx(5e-5))


def test_nothing_is_saved_if_the_log_changed_meanwhile(plants):
    def meddle(*_):
        if not plants.status("north", on=ON).in_place:
            plants.implement("north", "alarm", on=ON)

    with pytest.raises(AlarpError, match="log changed"):
        plants.allocate(35_000, on=ON, save="Plan", progress=meddle)
    assert plants.status("south", on=ON).programmes == []


def test_the_workbook_keeps_text_as_text_and_replaces_no_file(plants, alarp, tmp_path):
    command = ("allocate", "--budget", 31000, "--on", ON, "--output", "budget.xlsx")
    alarp(*command)
    row = openpyxl.load_workbook(tmp_path / "budget.xlsx")["Owed but unfunded"][2]
    assert (row[1].value, row[1].data_type, row[4].value) == ("=1+1", "s", 4000)
    assert "already exists" in alarp(*command, "--save", "Plan", fails=True)
    assert plants.status("south", on=ON).programmes == []


def test_progress_is_drawn_on_standard_error_only_on_a_terminal(plants, location, capsys, monkeypatch):
    command = ["allocate", "--budget", "31000", "--on", ON, "--db", str(location)]
    monkeypatch.setenv("TERM", "xterm")
    # The bar is due at once, and not after a wait.
    monkeypatch.setattr("tracker.cli.progress.threading.Timer.start", lambda timer: timer.function())
    main(command)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    main([*command, "--objective", "net-benefit"])
    drawn = capsys.readouterr().err
    assert "Reading the log" in drawn and "%" in drawn


def test_work_that_would_come_after_the_end_of_life_is_not_bought(plants):
    result = plants.allocate(31_000, on="2049-06-01", systems=["south"])
    assert (result.selected, result.shortfall) == ({"south": ["sign"]}, 0)
    assert [duty.text for duty in result.unmet] == [
        "The risk stays intolerable.",
        "No set of the measures on offer was found that makes it tolerable.",
    ]
