import random
from collections import Counter
from functools import cache

import pytest
from pytest import approx

from optimizer.budgets import candidates
from optimizer.planning import Deadline
from tests.optimizer.budgets.brute_force import best, plants_of, schedules
from tests.optimizer.budgets.portfolios import at_least, budgeter_of, random_portfolio, recomputed

SEEDS = range(96)


class Case:
    def __init__(self, seed):
        rng = random.Random(seed)
        systems, measures, years = rng.choice([(1, 6, 3), (2, 4, 3), (2, 4, 2), (3, 3, 2), (2, 3, 4)])
        self.members = random_portfolio(seed, systems, measures)
        self.plants = plants_of(self.members)
        prices = [round(plant.measures[m].capital_cost, 2) for plant in self.plants for m in plant.open] or [0.0]
        sums = (sum(rng.choices(prices, k=rng.choice([0, 1, 1, 2, 2]))) for _ in range(years))
        self.budgets = [max(round(total - rng.choice([0, 0, 0.01]), 2), 0.0) for total in sums]
        self.limits = {"carry_over": rng.random() < 0.4, "running_cap": rng.choice([None, None, 1000.0, 3000.0])}
        self.optimum = best(schedules(self.plants, self.budgets, **self.limits))

    def audited(self, **options):
        """A schedule and its true figures, checked for what holds however the search ended."""
        schedule = budgeter_of(self.members).schedule(self.budgets, **self.limits, **options)
        got = recomputed(self.plants, schedule)
        assert got.fits(self.budgets, **self.limits) and schedule.spent == approx(got.spent)
        for plant in self.plants:
            work = [w for w in schedule.work if w.system == plant.system.id]
            starts = {w.measure: w.year for w in work}
            assert [w.works_after for w in work] == approx([plant.works_after(starts, m) for m in starts])
        if all(plant.curable for plant in self.plants):
            assert schedule.intolerable_years == approx(got.above)
        if schedule.bound is not None and got.failings == self.optimum.failings:
            assert at_least(schedule.bound, self.optimum.value, 1e-6)
        if schedule.proven:
            assert got.failings == self.optimum.failings and at_least(got.value, self.optimum.value, 1e-4)
        return schedule, got


case_of = cache(Case)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_schedule_is_the_best_of_all_that_fit(seed):
    case = case_of(seed)
    schedule, got = case.audited()
    assert schedule.proven and at_least(got.value, case.optimum.value, 1e-6)


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"gap": 0.2}], ids=["no time", "a wide gap"])
@pytest.mark.parametrize("seed", SEEDS[:32])
def test_a_schedule_cut_short_fits_and_claims_no_more_than_is_true(seed, options):
    case_of(seed).audited(**options)


@pytest.mark.parametrize("seed", SEEDS)
def test_systems_too_large_to_enumerate_get_a_schedule_that_fits_and_has_a_true_bound(seed, monkeypatch):
    monkeypatch.setattr(candidates, "ENUMERATION_LIMIT", 2)
    case = case_of(seed)
    schedule, _ = case.audited()
    assert schedule.bound is not None
    assert not schedule.proven or all(len(plant.open) <= 2 for plant in case.plants)


def test_the_sample_holds_the_hard_cases():
    seen = Counter()
    for case in map(case_of, SEEDS):
        optimum, budgets = case.optimum, case.budgets
        measures = [(plant, plant.measures[m]) for plant in case.plants for m in plant.open]
        features = {
            "carried over": not optimum.fits(budgets),
            "to the penny": any(0 < s == approx(b, abs=1e-3) for s, b in zip(optimum.spent, budgets, strict=True)),
            "spread over years": sum(spent > 0 for spent in optimum.spent) > 1,
            "cured within a year's fraction": optimum.above % 1 > 0,
            "mandatory outstanding": optimum.missing > 0,
            "slower prerequisite": any(
                plant.measures[p].lead_time_years > m.lead_time_years for plant, m in measures for p in m.requires
            ),
            "near end of life": any(len(budgets) - 1 + m.lead_time_years >= plant.years for plant, m in measures),
            "capped": case.limits["running_cap"] is not None and optimum.running > 0,
            "incurable": not all(plant.curable for plant in case.plants),
            "replaceable": any(plant.displaced(plant.in_place, {m.id}) for plant, m in measures),
            "retired": any(m.id in plant.retired for plant, m in measures),
            "shared": any(plant.linked for plant in case.plants),
        }
        seen.update({name: int(present) for name, present in features.items()})
    assert min(seen.values()) >= 5, seen


@pytest.mark.parametrize("seed", range(40))
def test_a_search_for_dates_alone_clears_intolerable_risk_as_soon_as_the_whole_search(seed):
    case = case_of(seed)
    search = budgeter_of(case.members).duty_search(case.budgets, range(len(case.budgets) + 1), **case.limits)
    quick, whole = search.soonest((), Deadline(60)), search.owed_work((), (), Deadline(60))
    plants = [plant for plant in case.plants if plant.system.id in {purchase.system for purchase in quick.purchases}]
    assert not plants or recomputed(plants, quick).fits(case.budgets, **case.limits)
    assert quick.intolerable_years == approx(whole.intolerable_years) and not quick.doubts
