"""The trend: its figures by hand, and its agreement with the portfolio, which plays the events of each past date."""

import json
import tempfile
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.plants import PLANT, TWO_PLANTS, write_plant
from tracker import AlarpError, Tracker
from tracker.cli import main
from tracker.demo import load_demo
from tracker.presentation.tables.trend import direction, owed_sentence, risk_sentence

ON = "2030-01-01"


def fire(frequency):
    return f"id,frequency,fatalities,vulnerability\nfire,{frequency},2,0.5"


def assert_agrees_with_the_portfolio(tracker, trend):
    for point in (*trend.points, trend.now):
        portfolio = tracker.portfolio(on=point.on)
        totals, live = portfolio.totals, [s for s in portfolio.systems if s.standing != "ended"]
        assert point.expected_fatalities == approx(sum(s.expected_fatalities for s in live), rel=1e-9)
        assert (point.intolerable, point.owing) == (totals.intolerable, totals.owing)
        assert point.spent_by_currency == approx(totals.spent)
        assert +Counter(point.standings) == Counter(s.standing for s in portfolio.systems), point.on
        moved = point.expected_fatalities - trend.points[0].expected_fatalities
        assert sum(vars(point.change).values()) == approx(moved, abs=1e-15)


def test_it_tells_a_measure_from_a_new_estimate(tracker, tmp_path):
    tracker.import_register(write_plant(tmp_path))
    tracker.implement("plant", "alarm", on="2027-06-01", cost=4500)
    tracker.import_register(write_plant(tmp_path, scenarios=fire(2e-5)), on="2028-06-01", figures="before-measures")
    trend = tracker.trend(since="2027-01-01", on="2029-12-31")
    assert [str(point.on) for point in trend.points] == ["2027-01-01", "2028-01-01", "2029-01-01"]
    assert [point.expected_fatalities for point in trend.points] == approx([2e-4, 1e-4, 2e-5])
    assert [(point.spent, point.owing) for point in trend.points] == [(0, 1), (4500, 0), (4500, 0)]
    assert (trend.now.change.measures, trend.now.change.estimates) == approx((-1e-4, -8e-5))
    assert risk_sentence(trend).endswith(
        "down 90% since 2027-01-01: measures took off 50%; new estimates took off 40%."
    )
    assert direction(trend) == ("Down 90%", "good")
    on_paper = tracker.trend(since="2028-01-01", on=ON)
    assert direction(on_paper) == ("Down 80%", "neutral") and "measures took off nothing" in risk_sentence(on_paper)
    tracker.import_register(write_plant(tmp_path, scenarios=fire(3e-5)), on="2029-06-01", figures="before-measures")
    again = tracker.trend(on=ON)
    assert direction(again) == ("Down 85%", "neutral") and "They are up 50% since 2029-01-01." in risk_sentence(again)


def test_it_says_what_is_owed_and_credits_it_once_it_would_work(tracker, tmp_path):
    tracker.import_register(
        write_plant(tmp_path, **TWO_PLANTS | {"measures": TWO_PLANTS["measures"].replace(",1,", ",1.5,")})
    )
    trend = tracker.trend(on=ON)
    # The alarm takes 2e-4 to 1e-4 at once, and the valve 4e-4 to 1e-4 after eighteen months.
    assert owed_sentence(trend) == "GBP 35,000 is owed; it cuts expected deaths by 67%."
    assert [point.with_plan for point in trend.forecast[:3]] == approx([6e-4, 5e-4, 2e-4])
    assert [point.without_plan for point in trend.forecast] == approx([6e-4] * 6)
    assert owed_sentence(tracker.trend("north", on=ON)) == "GBP 4,000 is owed; it cuts expected deaths by 50%."


def test_currencies_are_never_added_up(tracker, tmp_path):
    systems = TWO_PLANTS["systems"].replace("south,1e6,GBP", "south,1e6,EUR")
    tracker.import_register(write_plant(tmp_path, **TWO_PLANTS | {"systems": systems}))
    assert "GBP 4,000 and EUR 31,000 is owed" in owed_sentence(tracker.trend(on=ON))
    tracker.implement("north", "alarm", on="2020-01-01")
    tracker.implement("south", "sign", on="2025-01-01")
    now = tracker.trend(on=ON).now
    assert (now.spent, now.spent_by_currency) == (None, {"GBP": 4000, "EUR": 1000})


def test_systems_that_come_or_close_are_no_achievement(tracker, tmp_path):
    systems = TWO_PLANTS["systems"].replace("south,1e6,GBP,0,2010", "south,1e6,GBP,0,2025")
    tracker.import_register(write_plant(tmp_path, **TWO_PLANTS | {"systems": systems}))
    tracker.close("north", on="2027-03-01")
    change = tracker.trend(on=ON).now.change
    assert (change.new_systems, change.closed_systems, change.measures) == approx((4e-4, -2e-4, 0))
    assert tracker.trend("south", on=ON).points[0].on == date(2025, 1, 1)


def test_ageing_and_outages_have_causes_of_their_own(tracker, tmp_path):
    scenarios = "id,frequency,fatalities,vulnerability,growth,estimated_on\nfire,1e-4,2,0.1,0.1,2020-01-01"
    tracker.import_register(write_plant(tmp_path, scenarios=scenarios))
    tracker.implement("plant", "alarm", on="2024-01-01")
    tracker.outage("plant", "alarm", reason="Broken", on="2027-12-01")
    trend = tracker.trend(since="2020-01-01", on="2028-01-01")
    then, now, change = 2e-4 * 1.1**4, 2e-4 * 1.1**8, trend.now.change
    assert (change.measures, change.outages, change.estimates) == approx((-then / 2, now / 2, 0), rel=1e-3)
    assert change.ageing == approx(then - 2e-4 + (now - then) / 2, rel=1e-3)
    assert trend.forecast[4].without_plan == approx(1e-4 * 1.1**12, rel=1e-3)


def test_the_past_comes_from_the_stretches(tracker, tmp_path, monkeypatch):
    tracker.import_register(write_plant(tmp_path))
    tracker.implement("plant", "alarm", on="2025-06-01")
    monkeypatch.setattr("tracker.store.log.Log.events", lambda *_: pytest.fail("The events were read."))
    assert [point.standings["alarp"] for point in tracker.trend(on=ON).points] == [0] * 6 + [1] * 5


def test_the_command_and_its_dates(tmp_path, capsys):
    Tracker(database := tmp_path / "a.db").import_register(write_plant(tmp_path))
    assert main(["trend", "--from", "2008-02-29", "--on", "2012-03-01", "--json", f"--db={database}"]) == 0
    points = json.loads(capsys.readouterr().out)["points"]
    assert [(p["on"], p["owing"]) for p in points[1::3]] == [("2009-02-28", 0), ("2012-02-29", 1)]
    assert main(["trend", "--on", "2009-01-01", f"--db={database}"]) == 0
    assert "There is no earlier year" in capsys.readouterr().out
    assert main(["trend", "--from", "2031-01-01", "--on", ON, f"--db={database}"]) == 1
    assert "cannot begin on 2031-01-01" in capsys.readouterr().err


@pytest.mark.slow
def test_the_demo_agrees_with_its_portfolio_and_its_site(tmp_path):
    tracker = load_demo(tmp_path / "demo.db")
    assert_agrees_with_the_portfolio(tracker, tracker.trend(since="2004-06-10", on="2027-01-01"))
    for id_ in ("resin-works", tracker.status("resin-works", on=ON).systems[0].system):
        trend, status = tracker.trend(id_, on=ON), tracker.status(id_, on=ON)
        assert trend.now.expected_fatalities == approx(status.expected_fatalities)
        assert trend.now.intolerable == max(len(status.systems), 1)
        assert sum(trend.owed.capital.values()) == approx(status.plan.capital)


_WRITES = st.tuples(
    st.sampled_from(["implement", "retire", "review", "estimate", "undo", "close"]), st.integers(1, 14000)
)


@pytest.mark.slow
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(_WRITES, max_size=7))
def test_stretches_kept_through_any_writes_agree_with_a_replay(writes):
    with tempfile.TemporaryDirectory() as folder:
        tracker, systems = Tracker(Path(folder, "a.db")), PLANT["systems"].replace(",40", ",7")
        tracker.import_register(write_plant(folder, systems=systems))
        for kind, days in writes:
            on = date(2010, 1, 1) + timedelta(days)
            with suppress(AlarpError):
                if kind == "estimate":
                    register = write_plant(folder, systems=systems, scenarios=fire((days % 30 + 1) * 1e-5))
                    tracker.import_register(register, on=on, figures="before-measures")
                elif kind == "undo":
                    tracker.correct([tracker.head()[0]], reason="Wrong")
                elif kind in ("implement", "retire"):
                    getattr(tracker, kind)("plant", "alarm", on=on, reason="Why")
                else:
                    getattr(tracker, kind)("plant", on=on)
        assert_agrees_with_the_portfolio(tracker, tracker.trend(since="2009-07-01", on="2052-01-01"))
        assert tracker.verify(replay=True).ok
