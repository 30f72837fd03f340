"""Experience against the register. Expected figures are worked by hand from (0.5 + x) / (0.5 / f + t)."""

import random
from datetime import date, timedelta

import pytest
from pytest import approx

from tests.tracker.actions.evidence_plant import TABLES, register
from tracker import AlarpError

DAY, LATER = "2020-01-01", "2021-01-01"
TREES = {
    "scenarios": "id,sequence,fatalities,vulnerability\ntrip,leak & valve,0.0001,0.0001\nfire,leak & !valve,1e-6,1e-6",
    "events": "id,frequency,probability\nleak,0.2,\nvalve,,0.1",
    "effects": "measure,target,quantity,factor\nstandby,leak,frequency,0.1\ndeluge,valve,probability,0.5",
}


@pytest.fixture
def load(tracker, tmp_path):
    def run(on=DAY, figures=None, **tables):
        return tracker.import_register(register(tmp_path, **tables), on=on, figures=figures)

    return run


@pytest.fixture
def unit(tracker, load):
    load()
    return tracker


def with_trip(frequency):
    return TABLES["scenarios"].replace("0.144", str(frequency))


def against(tracker, on=LATER, system="unit"):
    status = tracker.status(system, on=on)
    portfolio = tracker.portfolio(on=on)
    [listed] = (each for each in (*portfolio.systems, *portfolio.sites) if each.system == system)
    assert (listed.standing, listed.flags) == (status.standing, status.flags)
    found = [flag for flag in status.flags if flag.code == "evidence-against"]
    if found:
        assert status.standing not in ("alarp", "negligible")
        assert "review-due" in [flag.code for flag in status.flags]
    return [flag.subject for flag in found]


def frequency(tracker, on=LATER):
    return tracker.status("unit", on=on).scenarios[0].frequency


def four_trips(tracker, **options):
    return tracker.observe("unit", "trip", count=4, years=4.89, **{"on": DAY} | options)


def test_the_handbook_example_raises_no_flag_and_changes_no_figure(unit):
    found = unit.observe("unit", "trip", count=1, years=4.89, on=DAY)
    assert (found.prior, found.posterior) == approx((0.144, 0.179378), rel=1e-5)
    assert not against(unit)
    assert frequency(unit) == 0.144
    assert [(e.prior, e.posterior) for e in unit.status("unit", on=LATER).evidence] == [(0.144, found.posterior)]


def test_observations_add_up_and_can_be_undone(unit):
    unit.observe("unit", "trip", count=2, years=2.89, on="2018-01-01")
    found = unit.observe("unit", "trip", count=2, years=2, on=DAY)
    assert (found.posterior, found.chance, found.warnings) == (approx(0.538134), approx(0.00587, rel=1e-3), [])
    assert (against(unit, "2019-12-31"), against(unit)) == ([], ["trip"])
    unit.correct([found.position], reason="Counted at another plant")
    assert not against(unit)


def test_a_dry_run_gives_the_same_figures_and_records_nothing(unit):
    head = unit.head()
    assert four_trips(unit, dry_run=True, adopt=True, reason="x").posterior == approx(0.538134)
    assert unit.head() == head


@pytest.mark.parametrize("seed", range(4))
def test_the_expected_count_is_that_of_a_day_by_day_sum(tracker, load, seed):
    draw, start = random.Random(seed), date(2010, 1, 1)
    built, retired, revised, aged = (start + timedelta(draw.randrange(a, a + 900)) for a in (300, 1300, 2300, 800))
    growth, days, end = draw.choice([0.2, -0.1]), draw.randrange(3000, 4500), date(2020, 1, 1)
    rows = "id,frequency,growth,estimated_on,fatalities,vulnerability\ntrip,{},{},{},1e-4,1e-4\nfire,1e-4,,,1,0.1"
    load(scenarios=rows.format(0.3, growth, aged))
    tracker.implement("unit", "standby", on=built)
    tracker.retire("unit", "standby", on=retired, reason="Worn out")
    load(on=revised, figures="before-measures", scenarios=rows.format(0.2, growth, aged))
    total = 0.0
    for day in (end - timedelta(n + 1) for n in range(days)):
        figure = (0.3 if day < revised else 0.2) * (0.1 if built <= day < retired else 1)
        total += figure * (1 + growth) ** (max((day - aged).days + 0.5, 0) / 365.25) / 365.25
    found = tracker.observe("unit", "trip", count=3, years=days / 365.25, on=end)
    assert found.expected == approx(total, rel=1e-3)
    assert found.posterior == approx(frequency(tracker, end) * 3.5 / (0.5 + total), rel=1e-3)
    tracker.observe("unit", "trip", adopt=True, reason="Own record", on=end)
    assert frequency(tracker, end) == approx(found.posterior)


def test_only_a_reassessment_that_explains_the_evidence_clears_it(unit, load):
    four_trips(unit)
    load(on="2020-03-01", scenarios=with_trip(0.15))
    assert against(unit)
    load(on="2020-06-01", scenarios=with_trip(0.6))
    assert (against(unit, "2020-05-31"), against(unit)) == (["trip"], [])


def test_a_figure_that_is_lowered_on_paper_must_explain_the_evidence_too(unit, load):
    unit.observe("unit", "trip", count=1, years=4.89, on=DAY)
    load(on="2020-06-01", scenarios=with_trip(0.001))
    assert against(unit)


def test_a_review_must_answer_and_its_answer_holds_until_there_is_more(unit):
    four_trips(unit)
    assert unit.review("unit", on=DAY).standing == "overdue"
    assert against(unit)
    review = unit.review("unit", on=DAY, answers={"evidence-against": "Teething trouble, since cured"})
    assert (review.standing, review.answers[0].clears) == (unit.status("unit", on=DAY).standing, True)
    assert review.standing == "alarp"
    unit.observe("unit", "trip", count=0, years=0.5, on="2020-07-01")
    assert not against(unit)
    unit.observe("unit", "trip", count=1, years=0.5, on=LATER)
    assert against(unit)


def test_an_answer_names_one_flag_and_clears_no_other_kind(unit):
    four_trips(unit)
    unit.observe("unit", "fire", count=1, years=5, on=DAY)
    unit.outage("unit", "deluge", on=DAY, reason="Repair")
    for answers, words in [
        ({"evidence-against": "x"}, "evidence-against:fire, evidence-against:trip"),
        ({"extreme": "x"}, "has no flag extreme"),
        ({"evidence-against:trip": " "}, "blank"),
    ]:
        with pytest.raises(AlarpError, match=words):
            unit.review("unit", on=DAY, answers=answers)
    review = unit.review("unit", on=DAY, answers={"evidence-against:trip": "Cured", "out-of-service": "Fire watch"})
    assert [answer.clears for answer in review.answers] == [True, False]
    assert against(unit) == ["fire"]
    assert "out-of-service" in [flag.code for flag in unit.status("unit", on=DAY).flags]


@pytest.mark.usefixtures("no_charts")
def test_the_report_of_a_review_has_its_answers(unit):
    four_trips(unit)
    unit.review("unit", on=DAY, answers={"evidence-against": "Teething trouble"})
    assert b"Teething trouble" in unit.report("unit", review="last")


def test_on_a_site(tracker, load):
    load(systems=TABLES["systems"].replace("\n", ",site\n") + ",works")
    tracker.observe("works", "unit/trip", count=4, years=4.89, on=DAY)
    assert (against(tracker, system="works"), against(tracker)) == (["unit/trip"], ["trip"])
    assert [evidence.target for evidence in tracker.status("works", on=DAY).evidence] == ["unit/trip"]
    tracker.review("works", on=DAY, answers={"evidence-against:unit/trip": "Cured"})
    assert not against(tracker, system="works")
    tracker.observe("works", "unit/trip", adopt=True, reason="After all", on=LATER)
    assert frequency(tracker) == approx(0.538134)


@pytest.mark.parametrize(("figures", "typed"), [(None, 1.44), ("after-measures", 0.144)])
def test_adoption_credits_no_measure_twice_and_survives_the_old_register(tracker, load, tmp_path, figures, typed):
    tables = {"scenarios": with_trip(typed), "measures": TABLES["measures"].replace("9e7,", "9e7,2010-01-01")}
    load(figures=figures, **tables)
    four_trips(tracker)
    assert four_trips(tracker, adopt=True, reason="Own record").count == 4
    assert (frequency(tracker), against(tracker), tracker.status("unit", on=LATER).evidence) == (
        approx(0.538134),
        [],
        [],
    )
    with pytest.raises(AlarpError, match="no evidence on trip is left"):
        four_trips(tracker, adopt=True, reason="Again")
    again = load(on=LATER, **tables)
    assert (again.events, "was kept" in again.warnings[0]) == (0, True)
    tracker.export(tmp_path / "now.xlsx", on=LATER)
    exported = tracker.import_register(tmp_path / "now.xlsx", on=LATER)
    assert (exported.events, [text for text in exported.warnings if "adopted" in text]) == (0, [])
    assert tracker.observe("unit", "trip", count=0, years=1, on=LATER).posterior == approx(0.5 / (0.5 / 0.538134 + 1))
    assert not tracker.verify(replay=True).problems


def test_the_old_register_still_changes_its_other_cells_and_a_new_figure_is_no_secret(unit, load):
    four_trips(unit, adopt=True, reason="Own record")
    load(on=LATER, scenarios=TABLES["scenarios"].replace("0.144,0.0001", "0.144,0.0002"))
    trip = unit.status("unit", on=LATER).scenarios[0]
    assert (trip.frequency, trip.fatalities) == approx((0.538134, 0.0002))
    assert "replaces that frequency" in load(on=LATER, scenarios=with_trip(0.3)).warnings[0]


@pytest.mark.parametrize("half", [1, 2])
def test_undoing_either_half_of_an_adoption_brings_the_evidence_back(unit, half):
    position = four_trips(unit, adopt=True, reason="Own record").position
    with pytest.raises(AlarpError, match="Undo that adoption first"):
        unit.correct([position], reason="Miscounted")
    unit.correct([position + half], reason="Too hasty")
    assert (frequency(unit), against(unit)) == (0.144, ["trip"])


def test_an_adoption_that_another_rests_on_cannot_be_undone_alone(unit):
    position = four_trips(unit, adopt=True, reason="First").position
    unit.observe("unit", "trip", count=2, years=1, on=LATER, adopt=True, reason="Second")
    with pytest.raises(AlarpError, match="Undo that adoption first"):
        unit.correct([position + 2], reason="Too hasty")


def test_proof_tests_are_demands_until_they_are_adopted(unit, load):
    for year in range(2011, 2017):
        day = f"{year}-01-01"
        unit.test("unit", "deluge", on=day, failed=year > 2013, back_on=day if year > 2013 else None)
    assert (against(unit, "2015-06-01"), against(unit)) == ([], ["deluge"])
    found = unit.observe("unit", "deluge", count=0, demands=4, on=DAY, adopt=True, reason="Own tests")
    assert (found.count, found.demands, found.tests, found.posterior) == (3, 10, 6, approx(3.5 / 15))
    assert load(on=LATER).events == 0
    assert unit.status("unit", on=LATER).scenarios[1].frequency == approx(1e-4 * 3.5 / 15)
    unit.test("unit", "deluge", on="2018-01-01")
    assert [(e.count, e.demands) for e in unit.status("unit", on=LATER).evidence] == [(0, 1)]


def test_events_of_a_tree(tracker, load):
    load(**TREES)
    assert tracker.observe("unit", "valve", count=1, demands=10, on=DAY, adopt=True, reason="x").prior == approx(0.05)
    tracker.observe("unit", "leak", count=2, years=5, on=DAY, adopt=True, reason="x")
    assert frequency(tracker) == approx(2.5 / 7.5 * 1.5 / 20)
    head = tracker.head()
    with pytest.raises(AlarpError, match="follows from its trees"):
        tracker.observe("unit", "trip", count=1, years=1, on=DAY, adopt=True, reason="x")
    with pytest.raises(AlarpError, match="would be above 1"):
        tracker.observe("unit", "valve", count=90, demands=100, on=DAY, adopt=True, reason="x")
    assert tracker.head() == head


def test_an_interval_becomes_that_of_the_evidence(tracker, load):
    load(scenarios="id,frequency,frequency_high,fatalities,vulnerability\ntrip,0.144,0.2,1e-4,1e-4\nfire,1e-4,,1,0.1")
    four_trips(tracker, adopt=True, reason="Own record")
    row = tracker.log("unit").events[-2].data["rows"]["scenarios"]["trip"]
    rate = 2 * (0.5 / 0.144 + 4.89)
    assert (row["frequency_low"], row["frequency_high"]) == approx((3.3251 / rate, 16.919 / rate), rel=1e-4)


def test_what_the_register_rules_out_speaks_alone(tracker, load):
    load(scenarios=with_trip(0))
    assert tracker.observe("unit", "trip", count=0, years=2, on="2018-01-01").posterior == 0
    found = tracker.observe("unit", "trip", count=1, years=2, on=DAY)
    assert (found.chance, found.posterior, against(tracker)) == (0, 1.5 / 4, ["trip"])


def test_the_incidents_table_is_evidence_too(unit, load):
    load(on="2020-06-01", incidents="id,years,deaths\nown,10,1")
    [record] = unit.context("unit", on=LATER).observed
    assert (record.finding, record.evidence.count, record.evidence.chance) == ("higher", 1, approx(2.44e-4, rel=1e-3))
    assert (against(unit, DAY), against(unit)) == ([], ["own (incidents)"])
    unit.review("unit", on=LATER, answers={"evidence-against": "A road accident, outside the register's scope"})
    assert not against(unit)


@pytest.mark.parametrize(
    ("target", "options", "words"),
    [
        ("deluge", {"count": 3, "demands": 2}, "cannot be 3 failures in 2 demands"),
        ("deluge", {"count": 1, "years": 2}, "Give the number of demands"),
        ("trip", {"count": 1, "demands": 2}, "Give the years"),
        ("trips", {"count": 1, "years": 2}, "Did you mean trip"),
        ("trip", {"count": 1}, "either the years"),
        ("trip", {"years": 1}, "count too"),
        ("trip", {"count": -1, "years": 1}, "count is -1"),
        ("trip", {"count": 1.5, "years": 1}, "whole number"),
        ("trip", {"count": 1, "years": 0}, "years is 0"),
        ("trip", {"count": 1, "years": float("nan")}, "years is nan"),
        ("trip", {"count": 1, "years": 1, "adopt": True}, "stated reason"),
        ("trip", {"count": 1, "years": 1, "on": "2999-01-01"}, "future"),
    ],
)
def test_refusals_record_nothing(unit, target, options, words):
    head = unit.head()
    with pytest.raises(AlarpError, match=words):
        unit.observe("unit", target, **options)
    assert unit.head() == head


def test_a_repeat_is_refused_and_an_overlap_is_pointed_out(unit):
    four_trips(unit)
    with pytest.raises(AlarpError, match="already recorded"):
        four_trips(unit)
    assert "overlap" in four_trips(unit, note="The sister plant").warnings[0]
