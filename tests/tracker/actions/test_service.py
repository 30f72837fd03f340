"""Outages and proof tests. By hand: R is 4e-4 * 0.5 = 2e-4 without the deluge, and 2e-5 with it."""

from datetime import date, timedelta

import pytest
from pytest import approx

from tests.plants import write_plant
from tracker import AlarpError, ServiceRecord, Tracker
from tracker.actions import reviewing
from tracker.store import routine
from tracker.store.records import Record

BYPASS = {
    "scenarios": "id,frequency,fatalities,vulnerability\nfire,4e-4,2,0.5",
    "measures": """id,capital_cost,implemented_on,test_interval_years,requires,option_group
pump,1000,2020-06-01,,,
deluge,50000,2020-06-01,1,pump,water
mist,9e7,,,,water""",
    "effects": "measure,target,quantity,factor\ndeluge,fire,frequency,0.1\nmist,fire,frequency,0.05",
}
TOMORROW = date.today() + timedelta(2)


@pytest.fixture
def plant(tracker, load):
    load(on="2020-06-01", **BYPASS)
    return tracker


def out(tracker, on, measure="deluge", **options):
    return tracker.outage("plant", measure, reason="Repair", on=on, **options)


def standing(tracker, on):
    status, [summary] = tracker.status("plant", on=on), tracker.portfolio(on=on).systems
    assert (summary.standing, summary.flags, summary.individual_risk) == (
        status.standing,
        status.flags,
        status.individual_risk,
    )
    return status.standing, [flag.code for flag in status.flags if flag.blocks]


def test_a_dry_run_gives_the_risk_and_the_days_allowed_and_records_nothing(plant):
    head, answer = plant.head(), plant.read_only().outage("plant", "deluge", on="2021-01-01", dry_run=True)
    assert (answer.individual_risk, answer.allowed_days) == (approx(2e-4), approx(365.25 * 8e-5 / 1.8e-4))
    assert plant.head() == head


def test_an_outage_lasts_until_it_is_recorded_as_back_and_the_plan_is_as_if_it_were(plant):
    before = plant.plan("plant", on="2021-01-05")
    out(plant, "2021-01-01", until="2021-01-05")
    assert standing(plant, "2020-12-31") == ("alarp", [])
    assert standing(plant, "2021-01-05") == ("intolerable", ["out-of-service"])
    assert standing(plant, "2021-01-06") == ("intolerable", ["out-of-service", "outage-overrun"])
    assert plant.plan("plant", on="2021-01-05") == plant.status("plant", on="2021-01-05").plan == before
    plant.resume("plant", "deluge", on="2021-01-11")
    assert standing(plant, "2021-01-11") == ("alarp", [])
    assert plant.status("plant", on="2021-06-01").average_individual_risk == approx((10 * 2e-4 + 355 * 2e-5) / 365)
    assert plant.status("plant", on="2022-06-01").average_individual_risk is None


def test_a_measure_earns_nothing_while_its_prerequisite_is_out(plant):
    assert out(plant, "2021-01-01", "pump").also_out == ["deluge"]
    status = plant.status("plant", on="2021-01-01")
    assert (status.individual_risk, status.groups[0].individual_risk) == (approx(2e-4), approx(2e-4))
    assert (status.in_place, [m.id for m in status.measures if m.credited]) == (["pump", "deluge"], [])


def test_a_tolerable_outage_has_no_limit_in_days_and_is_still_not_alarp(tracker, load):
    load(on="2020-06-01", **BYPASS | {"scenarios": "id,frequency,fatalities,vulnerability\nfire,1e-4,2,0.5"})
    assert out(tracker, "2021-01-01").allowed_days is None
    assert standing(tracker, "2021-01-01") == ("unproven", ["out-of-service"])


def test_societal_risk_limits_an_outage_too(tracker, load):
    load(on="2020-06-01", **BYPASS | {"scenarios": "id,frequency,fatalities,vulnerability\nfire,1e-4,100,0.5"})
    line = tracker.status("plant", on="2021-01-01").criteria.fn_tolerable / 100
    assert out(tracker, "2021-01-01").allowed_days == approx(max(365.25 * (line - 1e-5) / 9e-5, 0))


def test_an_outage_within_one_day_counts_as_that_day(plant):
    out(plant, "2021-01-01")
    plant.resume("plant", "deluge", on="2021-01-01")
    assert standing(plant, "2021-01-01") == ("alarp", [])
    assert plant.service("plant", since="2020-07-01", on="2021-02-01").days_above_limit == 1


def test_an_outage_makes_no_review_due_and_a_review_keeps_what_it_saw(plant, no_charts):
    plant.review("plant", on="2020-12-01")
    out(plant, "2021-01-01")
    assert standing(plant, "2021-01-02") == ("intolerable", ["out-of-service"])
    assert plant.review("plant", on="2021-01-02").standing == "intolerable"
    plant.resume("plant", "deluge", on="2021-01-02")
    assert standing(plant, "2021-01-02") == ("alarp", [])
    assert b"has been out of service" in plant.report("plant", review="last")
    assert b"has been out of service" in plant.report("plant", on="2021-01-01")


def test_a_test_is_overdue_from_the_day_after_its_date_and_a_failure_is_an_outage(plant):
    assert standing(plant, "2021-06-01") == ("alarp", [])
    assert standing(plant, "2021-06-02") == ("overdue", ["test-overdue"])
    plant.observe("plant", "deluge", count=0, demands=20, on="2021-06-30")  # so that two failures are no surprise
    plant.test("plant", "deluge", on="2021-07-01", failed=True)
    plant.test("plant", "deluge", on="2021-07-02", failed=True)
    plant.test("plant", "deluge", on="2021-07-03")
    assert standing(plant, "2021-07-03") == ("intolerable", ["out-of-service"])
    plant.resume("plant", "deluge", on="2021-07-04")
    assert standing(plant, "2022-07-03") == ("alarp", [])
    assert standing(plant, "2022-07-04") == ("overdue", ["test-overdue"])
    [outage] = plant.service("plant", on="2021-08-01").outages
    assert (outage.since, outage.back_on, outage.failed_test) == (date(2021, 7, 1), date(2021, 7, 4), True)
    plant.renew("plant", "deluge", on="2022-07-01")
    assert standing(plant, "2022-07-04") == ("alarp", [])


@pytest.mark.parametrize(
    ("act", "back_on"),
    [
        (lambda t, on: t.retire("plant", "deluge", on=on, reason="Scrapped"), date(2021, 2, 1)),
        (lambda t, on: t.implement("plant", "mist", on=on), date(2021, 2, 1)),
        (lambda t, on: t.close("plant", on=on), date(2021, 2, 1)),
        (lambda t, on: t.renew("plant", "deluge", on=on), None),
    ],
)
def test_retiring_replacing_and_closing_end_an_outage_and_renewing_does_not(plant, act, back_on):
    out(plant, "2021-01-01")
    act(plant, "2021-02-01")
    assert [outage.back_on for outage in plant.service("plant", on="2021-03-01").outages] == [back_on]
    assert ("out-of-service" in standing(plant, "2021-03-01")[1]) == (back_on is None)


def test_a_measure_that_is_put_back_starts_in_service(plant):
    out(plant, "2021-01-01")
    retirement = plant.retire("plant", "deluge", on="2021-02-01", reason="Scrapped")
    again = plant.implement("plant", "deluge", on="2021-02-01")
    assert standing(plant, "2021-02-01") == ("alarp", [])
    out(plant, "2021-03-01")
    with pytest.raises(AlarpError, match="cannot overlap"):
        plant.correct([retirement.position, again.position], reason="Never scrapped")


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda t: out(t, "2021-01-05"), "since 2021-01-01 .event .*cannot overlap"),
        (lambda t: out(t, "2020-12-01"), "cannot overlap.*--back-on"),
        (lambda t: out(t, "2020-12-01", back_on="2021-01-02"), "cannot overlap"),
        (lambda t: out(t, "2021-01-03", back_on="2021-01-04"), "cannot overlap"),
        (lambda t: t.test("plant", "deluge", on="2020-12-01", failed=True), "cannot overlap"),
        (lambda t: t.test("plant", "deluge", on="2021-01-03", failed=True, back_on="2021-01-04"), "conflicts with"),
        (lambda t: out(t, "2021-03-01", "mist"), "not in place"),
        (lambda t: out(t, "2020-05-31", "pump"), "not in place"),
        (lambda t: t.test("plant", "mist", on="2021-03-01"), "not in place"),
        (lambda t: t.test("plant", "deluje", on="2021-03-01"), "Did you mean deluge"),
        (lambda t: t.resume("plant", "deluge", on="2021-03-01"), "not out of service"),
        (lambda t: t.resume("plant", "deluge", on="2021-01-05"), "conflicts with event"),
        (lambda t: t.outage("plant", "deluge", on="2021-03-01", reason=" "), "needs a stated reason"),
        (lambda t: out(t, "2021-03-01", until="2021-02-01"), "before it goes out"),
        (lambda t: out(t, "2021-03-01", back_on=TOMORROW), "in the future"),
        (lambda t: t.test("plant", "deluge", on=TOMORROW), "in the future"),
        (lambda t: t.test("plant", "deluge", on="2021-03-01", until="2021-04-01"), "only an outage or a failed"),
        (lambda t: t.retire("plant", "deluge", on="2020-12-01", reason="Gone"), "would not be in place"),
        (lambda t: t.close("plant", on="2021-01-05"), "would not be in place"),
        (lambda t: t.correct([t.head()[0] - 1], reason="Slip"), "Undo that event too"),
        (lambda t: t.correct([t.head()[0] - 2], reason="Slip"), "would not be in place"),
        (lambda t: t.record_service([ServiceRecord("plant", "pump", "mended", "2021-03-01")]), "kind of record"),
        (lambda t: t.record_service([ServiceRecord("plant", "pump", "outage", "2021-03-01", "x")] * 2), "overlap"),
        (lambda t: t.record_service([{"system": "plant"}]), "ServiceRecord"),
    ],
)
def test_what_cannot_have_happened_is_refused_and_nothing_is_written(plant, act, words):
    out(plant, "2021-01-01", back_on="2021-01-10")
    head = plant.head()
    with pytest.raises(AlarpError, match=words):
        act(plant)
    assert plant.head() == head


def test_an_outage_can_be_backdated_up_to_the_start_of_another_and_undone(plant):
    out(plant, "2021-01-10")
    events = out(plant, "2021-01-01", back_on="2021-01-10").events
    assert plant.service("plant", since="2020-12-01", on="2021-01-12").days_above_limit == 12
    plant.correct([event.position for event in events], reason="Wrong system")
    assert standing(plant, "2021-01-05") == ("alarp", [])
    assert standing(plant.known_at(events[-1].position), "2021-01-05")[0] == "intolerable"
    assert standing(plant.known_at(events[0].position - 1), "2021-01-05")[0] == "alarp"


def test_the_log_and_its_export_hold_every_record(plant, new_location, tmp_path):
    plant.test("plant", "deluge", on="2021-01-01", failed=True, reason="Valve stuck")
    assert plant.log("plant").events[-1].summary == "deluge failed its proof test: Valve stuck"
    plant.export(tmp_path / "log.jsonl")
    (copy := Tracker(new_location())).restore(tmp_path / "log.jsonl")
    assert (copy.head(), copy.verify(replay=True).ok) == (plant.head(), True)
    assert standing(copy, "2021-01-02") == ("intolerable", ["out-of-service"])


def test_ids_that_json_escapes_are_told_apart(tracker, load):
    ids = ['"6"" valve"', '"6"" pipe"', "čerpadlo", "a\\b"]
    measures = "\n".join(["id,capital_cost,implemented_on", *(f"{id_},1,2020-06-01" for id_ in ids)])
    effects = "\n".join(["measure,target,quantity,factor", *(f"{id_},fire,frequency,0.5" for id_ in ids)])
    load(on="2020-06-01", measures=measures, effects=effects)
    for measure in ('6" valve', "čerpadlo", "a\\b"):
        out(tracker, "2021-01-01", measure)
    assert [o.measure for o in tracker.status("plant", on="2021-01-01").outages] == ['6" valve', "a\\b", "čerpadlo"]


def test_a_status_and_a_write_read_no_more_from_a_longer_history(plant, monkeypatch):
    def rows_read(on):
        rows = []
        with monkeypatch.context() as patch:
            patch.setattr(routine, "_mark", lambda row, real=routine._mark: rows.append(row) or real(row))
            patch.setattr(Record, "event", lambda row, real=Record.event: rows.append(row) or real(row))
            plant.status("plant", on=on)
            out(plant, on, back_on=on)
        return len(rows)

    def add(days):
        on = [date(2020, 7, 1) + timedelta(n) for n in days]
        plant.record_service([ServiceRecord("plant", "deluge", "failed", day, back_on=day) for day in on])

    add(range(300, 310))
    few = rows_read("2023-01-01")
    add(range(300))
    assert rows_read("2024-06-01") == few


def test_an_outage_on_a_site_holds_back_the_other_systems_and_counts_in_their_dry_runs(tracker, load):
    load(
        systems="id,site,value_of_life,discount_rate,commissioned,end_of_life\n"
        + "\n".join(f"{id_},works,1e6,0,2020-01-01,2050-01-01" for id_ in "ab"),
        scenarios="system,id,frequency,fatalities,vulnerability\na,fire,1e-4,1,0.8\nb,fire,1e-4,1,0.8",
        measures="system,id,capital_cost,implemented_on\na,trip,1,2020-01-01\nb,trip,1,2020-01-01",
        effects="system,measure,target,quantity,factor\na,trip,fire,frequency,0.1\nb,trip,fire,frequency,0.1",
    )
    assert tracker.outage("works", "a/trip", reason="Repair", on="2021-01-01").allowed_days is None
    flags = {id_: [f.code for f in tracker.status(id_, on="2021-01-01").flags] for id_ in ("a", "b", "works")}
    assert flags == {"a": ["out-of-service"], "b": ["outage-on-site"], "works": ["out-of-service"]}
    both = tracker.outage("b", "trip", on="2021-01-01", dry_run=True)
    assert (both.individual_risk, both.also_out) == (approx(1.6e-4), ["a/trip"])
    assert both.allowed_days == approx(365.25 * (1e-4 - 1.6e-5) / (1.6e-4 - 1.6e-5))
    assert tracker.review("works", on="2021-01-02").standing == "unproven"


def test_a_review_is_refused_if_a_measure_went_out_while_it_was_worked_out(plant, monkeypatch):
    def interrupted(*arguments, real=reviewing.review):
        out(plant, "2021-01-01")
        return real(*arguments)

    monkeypatch.setattr(reviewing, "review", interrupted)
    with pytest.raises(AlarpError, match="changed while"):
        plant.review("plant", on="2021-01-01")


def test_the_commands(alarp, tmp_path):
    alarp("import", str(write_plant(tmp_path, **BYPASS)))
    assert "162 whole days" in alarp("outage", "plant", "deluge", "--dry-run")
    assert alarp("outage", "plant", "deluge", "--reason", "Repair", "--json")["events"]
    assert "R with every measure back  2e-5" in alarp("status", "plant")
    assert "back in service" in alarp("resume", "plant", "deluge")
    assert "no credit until" in alarp("test", "plant", "deluge", "--failed")
