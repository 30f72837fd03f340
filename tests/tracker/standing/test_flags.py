"""Each flag, where it must show and where it must not. The plant's fire costs lives worth 200 a year."""

import tempfile
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.plants import PLANT, write_plant
from tracker import Tracker

ON = "2026-01-01"
MEASURES, EFFECTS = "id,capital_cost,option_group,requires\n", "measure,target,quantity,factor\n"
DEAR = {"measures": MEASURES + "wall,9e5,,", "effects": EFFECTS + "wall,fire,harm,0.5"}
NONE = {"measures": MEASURES, "effects": EFFECTS}


def system(**cells):
    row = {"id": "plant", "value_of_life": 1e6, "discount_rate": 0, "commissioned": "2010-01-01"}
    row |= {"end_of_life": "2050-01-01", "review_interval_years": 40} | cells
    return f"{','.join(row)}\n{','.join(map(str, row.values()))}"


def seen(tracker, on=ON):
    """The standing and the codes, which the portfolio must give too."""
    status, [summary] = tracker.status("plant", on=on), tracker.portfolio(on=on).systems
    assert vars(summary).items() <= vars(status).items()
    return status.standing, [flag.code for flag in status.flags]


@pytest.mark.parametrize(
    ("cells", "price", "slip"),
    [
        ({"value_of_life": 2000}, 1999, True),
        ({"value_of_life": 2000, "currency": "gbp"}, 1999, True),
        ({"value_of_life": 2000, "currency": "€"}, 1999, True),
        ({"value_of_life": 2000, "currency": "quid"}, 12000, True),
        ({"value_of_life": 2, "currency": "GBP m"}, 0.9, False),
        ({"value_of_life": 100000, "currency": "GBP"}, 9e5, False),
        ({"value_of_slight_injury": 3e6}, 9e5, True),
        ({"discount_rate": "35%"}, 9e5, True),
    ],
)
def test_a_slip_of_scale_blocks_and_a_sound_unit_does_not(tracker, load, cells, price, slip):
    load(**DEAR | {"systems": system(**cells), "measures": f"{MEASURES}wall,{price},,"})
    assert seen(tracker) == (("unproven", ["implausible-input"]) if slip else ("alarp", []))


def test_a_factor_given_upside_down_blocks_unless_another_measure_needs_it(tracker, load):
    effects = DEAR["effects"] + "\ntrip,fire,frequency,1.5"
    load(measures=MEASURES + "wall,9e5,,trip\ntrip,10,,", effects=effects)  # a new one must be needed to get in
    load(measures=MEASURES + "wall,9e5,,\ntrip,10,,", effects=effects)
    assert seen(tracker) == ("unproven", ["uncredited-measure"])
    tracker.reject("plant", "trip", on=ON)
    assert seen(tracker)[0] == "unproven"
    load(measures=MEASURES + "wall,9e5,,trip\ntrip,10,,", effects=effects)
    assert seen(tracker) == ("alarp", [])


def test_harm_to_a_group_of_unknown_size_blocks(tracker, load):
    load(
        scenarios="id,frequency,fatalities\nfire,1e-4,2",
        groups="id,kind\ncrew,worker\ntown,public",
        exposure="scenario,group,vulnerability\nfire,crew,0.5\nfire,town,0.1",
        measures=DEAR["measures"],
        effects="measure,target,quantity,factor,group\nwall,fire,harm,0.5,crew",
    )
    assert seen(tracker) == ("unproven", ["uncredited-measure"])


def test_withdrawing_every_measure_needs_an_account_which_is_no_changed_assumption(tracker, load):
    load(**DEAR)
    load(remove_missing=True, **NONE)
    assert tracker.review("plant", on=ON).standing == "unproven"
    load(systems=system(options_considered="A wall has no room", basis="Company standard"), **NONE)
    assert seen(tracker) == ("alarp", ["untreated-scenario"])


def test_an_untreated_scenario_gives_what_it_could_justify_on_the_day(tracker, load):
    """R is 5.05e-5, so k_limit is 6.5. The leak's lives are worth 50 a year."""
    load(scenarios=PLANT["scenarios"] + "\nleak,5e-5,1,0.01\ndrip,1e-5,1,0", **DEAR)
    for on, capital in (("2030-01-01", "6,500"), ("2040-01-01", "3,250")):
        assert seen(tracker, on) == ("alarp", ["untreated-scenario"])
        assert capital in tracker.status("plant", on=on).flags[0].text


def test_a_safer_alternative_that_passes_only_as_a_whole(tracker, load):
    """With 20 years left: low 0.5, high 5.0 against 6.46, and the step up 11.75 against 4.34."""
    effects = EFFECTS + "low,fire,frequency,0.4\nhigh,fire,frequency,0.01"
    load(measures=MEASURES + "low,1200,wall,\nhigh,19800,wall,", effects=effects)
    assert seen(tracker, "2030-01-01") == ("owed", ["passes-as-a-whole"])
    assert tracker.status("plant", on="2030-01-01").owed == ["low"]
    assert seen(tracker, "2040-01-01") == ("owed", [])


def test_a_cheaper_stand_in_for_owed_work_calls_for_no_review(tracker, load):
    """The step up costs 4,000 and saves 78 a year: k_dp 2.1 at the review, and 10.3 with five years left."""
    effects = EFFECTS + "low,fire,frequency,0.4\nhigh,fire,frequency,0.01"
    load(measures=MEASURES + "low,3000,wall,\nhigh,7000,wall,", effects=effects)
    assert tracker.review("plant", on=ON).owed == ["high"]
    [change] = tracker.reviews("plant", on="2045-01-01").changes
    assert (change.kind, change.calls_for_review, seen(tracker, "2045-01-01")) == ("practicable", False, ("owed", []))


def test_a_duty_lapses_by_delay_or_by_a_shortened_life(plant, load):
    """The alarm's k_dp is 40 over the years left, so it is owed until 6.2 are."""
    assert (seen(plant, "2043-01-01"), seen(plant, "2044-01-01")) == (("owed", []), ("alarp", ["lapsed"]))
    load(systems=system(end_of_life="2030-01-01"))
    assert seen(plant) == ("alarp", ["lapsed"])


def test_a_measure_that_came_too_late_to_be_owed_has_not_lapsed(tracker, load):
    load(**DEAR)
    load("2045-01-01")
    assert seen(tracker, "2046-01-01") == ("alarp", [])


@pytest.mark.usefixtures("far_future")
@pytest.mark.parametrize("on", [ON, "2045-01-01"], ids=["owed", "lapsed"])
def test_withdrawing_a_measure_that_was_owed_leaves_a_caveat_that_outlasts_the_review(plant, load, on):
    load(on, remove_missing=True, **DEAR)
    assert seen(plant, on) == ("overdue", ["review-due", "withdrawn"])
    plant.review("plant", on=on)
    assert seen(plant, on) == ("alarp", ["withdrawn"])
    load(on, systems=system(options_considered="The alarm is no longer made"), **DEAR)
    assert seen(plant, on) == ("alarp", [])


def test_withdrawing_an_alternative_that_lost_to_a_better_one_raises_nothing(tracker, load):
    best = {"measures": MEASURES + "high,1000,wall,", "effects": EFFECTS + "high,fire,frequency,0.1"}
    load(measures=best["measures"] + "\nlow,1000,wall,", effects=best["effects"] + "\nlow,fire,frequency,0.5")
    load(remove_missing=True, **best)
    assert seen(tracker) == ("owed", [])


def test_withdrawing_a_retired_measure_keeps_its_flag(tracker, load):
    load(measures=DEAR["measures"] + "\ntrip,9e5,,", effects=DEAR["effects"] + "\ntrip,fire,frequency,0.5")
    tracker.implement("plant", "trip", on="2020-01-01")
    tracker.retire("plant", "trip", on="2021-01-01", reason="Worn out", reinstatement_cost=9e5)
    flags = tracker.status("plant", on=ON).flags
    load(remove_missing=True, **DEAR)
    assert (seen(tracker), tracker.status("plant", on=ON).flags) == (("alarp", ["retired"]), flags)


def test_a_negligible_risk_with_a_duty_is_negligible_only_when_proven(tracker, load):
    """Neither pays for the main alone, so only the search can rule on the two together."""
    load(
        systems=system(criteria="uk-hse"),
        scenarios="id,frequency,fatalities,vulnerability\nfire,5e-7,1,0.5\nleak,5e-7,1,0.5",
        measures=MEASURES + "main,40,,\nfoam,1,,main\nspray,1,,main",
        effects=EFFECTS + "foam,fire,frequency,0.01\nspray,leak,frequency,0.01",
    )
    assert tracker.status("plant", on=ON, time_limit=0).standing == "unproven"
    assert tracker.status("plant", on=ON).standing == "owed"
    tracker.review("plant", on=ON)
    assert seen(tracker, "2045-01-01") == ("negligible", ["lapsed"])


def test_the_demos_sound_systems_have_no_caveats(demo):
    sound = [system for system in demo.portfolio(on=ON).systems if system.standing in ("alarp", "negligible")]
    assert [system.flags for system in sound] == [[], [], []]


MEASURE = st.tuples(
    st.sampled_from([300, 2000, 6000, 15000, 40000]),
    st.sampled_from(["", "wall", "wall"]),
    st.sampled_from([0, 0, 6]),
    st.sampled_from(["fire", "fire", "leak"]),
    st.sampled_from([0.01, 0.3, 0.6]),
)


@pytest.mark.slow
@settings(max_examples=60)
@given(
    st.lists(MEASURE, min_size=1, max_size=5),
    st.sampled_from(["1e-4,2,0.5", "1.9e-5,50,0.05", "3e-4,1,0.5", "1e-6,1,0.1"]),
    st.sampled_from([{}, {"criteria": "uk-hse"}, {"discount_rate": 0.035}, {"health_discount_rate": 0.06}]),
    st.lists(st.sampled_from(["review", "reject", "implement", "close"]), unique=True),
    st.lists(st.dates(date(2010, 1, 1), date(2052, 1, 1)), min_size=4, max_size=4),
    st.sampled_from([(0, 0), (0, 0), (0.06, 0), (0.03, -0.05)]),
)
def test_the_portfolio_gives_the_same_standing_and_flags_as_the_status_on_any_date(
    rows, fire, cells, acts, days, growth
):
    leak = f"{float(fire.split(',')[0]) / 3},1,0.1"
    scenarios = f"fire,{fire},{growth[0]},2010-01-01\nleak,{leak},{growth[1]},2010-01-01"
    measures = [f"m{i},{cost},{group},{lead}" for i, (cost, group, lead, *_) in enumerate(rows)]
    effects = [f"m{i},{target},frequency,{factor}" for i, (*_, target, factor) in enumerate(rows)]
    with tempfile.TemporaryDirectory() as folder:
        register = write_plant(
            Path(folder),
            systems=system(**cells),
            scenarios=f"id,frequency,fatalities,vulnerability,growth,estimated_on\n{scenarios}",
            measures="\n".join(["id,capital_cost,option_group,lead_time_years", *measures]),
            effects=EFFECTS + "\n".join(effects),
        )
        tracker = Tracker(Path(folder) / "alarp.db")
        tracker.import_register(register, on=ON)
        for year, act in enumerate(acts, 2015):
            if act == "review":
                tracker.review("plant", on=date(year, 1, 1))
            elif act == "close":
                tracker.close("plant", on="2047-01-01")
            else:
                measure = "m0" if act == "reject" else f"m{len(rows) - 1}"
                if measure not in tracker.status("plant", on=ON).in_place:
                    getattr(tracker, act)("plant", measure, on=date(year, 1, 1), reason="Decided")
        for day in (*days, date(2030, 1, 1), date(2044, 1, 1)):
            seen(tracker, day)
        assert tracker.verify(replay=True).ok
