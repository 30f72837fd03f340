"""Outages and proof tests against a simulation, whatever the order in which they are recorded."""

import random

import pytest
from pytest import approx

from tests.tracker.standing.running_plant import LIMIT, SITE, START, YEAR, live, tables
from tracker import ServiceRecord

JUDGED_WITH = {"east": ["east", "west"], "west": ["east", "west"], "works": ["east", "west"], "lone": ["lone"]}
CODES = ("out-of-service", "outage-overrun", "test-overdue")

pytestmark = pytest.mark.slow


def record(tracker, life, rng):
    """Some in one write and the rest one by one, in no order, after others that are undone."""
    mistakes = tracker.record_service([ServiceRecord(**row) for row in live(99).records])
    tracker.correct([event.position for event in mistakes], reason="Another plant's list")
    records = [ServiceRecord(**row) for row in rng.sample(life.records, len(life.records))]
    tracker.record_service(records[20:])
    for each in records[:20]:
        tracker.record_service([each])
    for system, measure, on, _ in life.retirements:
        tracker.retire(system, measure, on=on, reason="Beyond repair")


def above(risks):
    return [group for group, risk in risks.items() if risk > LIMIT[group]]


@pytest.mark.parametrize("seed", range(3))
def test_every_figure_and_flag_is_that_of_a_day_by_day_simulation(tracker, load, seed):
    life, rng, seen = live(seed), random.Random(seed), set()
    load(on=START, **tables())
    record(tracker, life, rng)
    for n in [*rng.sample(range(len(life.days)), 7), len(life.days) - 1]:
        day, year = life.days[n], life.days[max(n - 364, 0) : n + 1]
        portfolio = tracker.portfolio(on=day.on)
        for summary in (*portfolio.systems, *portfolio.sites):
            systems, status = JUDGED_WITH[summary.system], tracker.status(summary.system, on=day.on)
            peak, daily = day.risks(systems, day.out), [each.risks(systems, each.touched) for each in year]
            assert (summary.standing, summary.flags) == (status.standing, status.flags)
            assert [summary.individual_risk, status.individual_risk] == approx([max(peak.values())] * 2)
            assert (status.standing == "intolerable") == bool(above(peak))
            assert status.normal_individual_risk == approx(max(day.risks(systems, ()).values()))
            if any(system in systems for system, _ in day.out):
                assert status.standing not in ("alarp", "negligible")
            if summary.system in SITE:
                assert {(f.code, f.measure) for f in status.flags if f.code in CODES} == day.flags(summary.system)
            period = tracker.service(summary.system, on=day.on)
            average = max(sum(risks[group] for risks in daily) for group in LIMIT) / len(daily)
            assert period.average_individual_risk == approx(average)
            assert (period.days, period.days_above_limit) == (len(year), sum(bool(above(each)) for each in daily))
            if any(system in systems for each in year for system, _ in each.touched):
                assert status.average_individual_risk == period.average_individual_risk
            seen.add(status.standing)
    assert len(seen) > 1
    for system in (system for system in SITE if (system, "trip") not in day.out):
        normal, peak = (day.risks(JUDGED_WITH[system], out) for out in ((), {*day.out, (system, "trip")}))
        days = [max(YEAR * (LIMIT[g] - normal[g]) / (peak[g] - normal[g]), 0) for g in above(peak)]
        answer = tracker.outage(system, "trip", on=day.on, dry_run=True)
        assert answer.individual_risk == approx(max(peak.values()))
        assert answer.allowed_days == (approx(min(days)) if days else None)
    whole = [tracker.service(system, since=START, on=day.on) for system in ("works", "lone")]
    assert sum(len(period.outages) for period in whole) == sum(row["kind"] != "passed" for row in life.records)
    assert sum(len(period.tests) for period in whole) == sum(row["kind"] != "outage" for row in life.records)
    assert tracker.verify(replay=True).ok
