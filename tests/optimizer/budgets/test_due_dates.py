"""The bound that dates the duties, against every schedule of portfolios whose duties compete for money."""

import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from optimizer.budgets import AsBuilt, timing
from optimizer.budgets.calendar import Calendar
from optimizer.budgets.candidates import Candidate
from optimizer.budgets.due_dates import DateSearch
from optimizer.budgets.ledger import CAPITAL, COST, INTOLERABLE, MANDATORY_UNMET, Ledger
from optimizer.budgets.menus import duty_menus
from optimizer.planning import Deadline
from optimizer.risk import RiskModel
from tests.optimizer.budgets.brute_force import best, plants_of, schedules
from tests.optimizer.budgets.portfolios import at_least, budgeter_of, random_portfolio, recomputed
from tests.optimizer.systems import ON

pytestmark = pytest.mark.slow
SEEDS, YEARS = range(40), 3


def with_duties(rng, member):
    """Measures that compete with no other are often mandatory. Nothing is shared."""
    system, *rest = member
    alone = {m.id for m in system.measures if not m.option_group}
    measures = (
        replace(m, shared_as=None, mandatory=m.mandatory or ({m.id, *m.requires} <= alone and rng.random() < 0.4))
        for m in system.measures
    )
    return replace(system, measures=tuple(measures)), *rest


@cache
def case_of(seed):
    rng = random.Random(seed)
    members = [with_duties(rng, member) for member in random_portfolio(seed, 3, 3)]
    plants = plants_of(members)
    prices = [plant.measures[m].capital_cost for plant in plants for m in plant.open]
    budgets = [max(prices, default=0.0) * rng.uniform(0.8, 1.5) for _ in range(YEARS)]
    return members, plants, budgets, schedules(plants, budgets)


def test_the_bound_holds_for_each_row_and_often_beats_that_of_prices_alone(monkeypatch):
    run, searches, raised = DateSearch.run, [], 0

    def recorded(search, *arguments):
        before = search.bound
        run(search, *arguments)
        searches.append((search._row, before, search.bound))

    monkeypatch.setattr(DateSearch, "run", recorded)
    for seed in SEEDS:
        members, plants, budgets, every = case_of(seed)
        monkeypatch.setattr(timing, "_MOST_DATES", [1, 2, 8][seed % 3])
        searches.clear()
        schedule, optimum = budgeter_of(members).schedule(budgets), best(every)
        got = recomputed(plants, schedule)
        assert schedule.proven and got.failings == optimum.failings and at_least(got.value, optimum.value, 1e-6)
        for row, before, bound in searches:
            least = {INTOLERABLE: optimum.above, MANDATORY_UNMET: optimum.missing, COST: -optimum.value}[row]
            assert at_least(least, bound), (seed, row)
            raised += bound > before + 1e-3 * abs(before)
    assert raised >= 10


@pytest.mark.parametrize("seed", range(80))
def test_every_schedule_has_dates_whose_floor_it_does_not_undercut(seed, monkeypatch):
    """And the lowest floor is that of the cheapest schedule, whatever is known about its cost beforehand."""
    monkeypatch.setattr(timing, "_MOST_DATES", [2, 8][seed // 2 % 2])
    rng = random.Random(seed)
    member = with_duties(rng, random_portfolio(seed, 1, 5)[0])
    (plant,), candidate = plants_of([member]), Candidate(AsBuilt(RiskModel(member[0]), *member[2:]), ON, "lives")
    ledger = Ledger([candidate], range(YEARS + 1))
    list(duty_menus([candidate], ledger, Deadline(60), Deadline(60)))
    source = timing.Timing(Calendar(candidate, ledger, ledger.limits([math.inf] * YEARS, None)))
    dates = source.due_dates([INTOLERABLE, MANDATORY_UNMET], [])
    tallies = [(starts, plant.build(starts, YEARS)) for starts in plant.timetables(YEARS)]
    lives = max(abs(tally.value) for _, tally in tallies) or 1.0

    def meets(starts, tally, own):
        works = {m: plant.works_after(starts, m) for m in starts}
        then = own.tolerable is not None and plant.state_with([m for m in works if works[m] <= own.tolerable + 1e-9])
        return (
            (then is False or not plant.above(then))
            and all(works.get(member[0].measures[m].id, math.inf) <= time + 1e-9 for m, time in own.mandatory)
            and tally.above >= own.least_years[0] - 1e-9
            and tally.missing >= own.least_years[1] - 1e-9
        )

    covering = [[n for n, own in enumerate(dates) if meets(*pair, own)] for pair in tallies]
    assert all(covering)
    for _ in range(6):
        prices = np.zeros(ledger.size)
        prices[[INTOLERABLE, MANDATORY_UNMET]] = rng.choice([0.0, 0.1, 2.0]), rng.choice([0.0, 0.1, 2.0])
        prices[COST], prices[CAPITAL:] = (
            rng.choice([0, 1, 1]) / lives,
            [10 ** rng.uniform(-7, -4) for _ in range(YEARS)],
        )
        costs = [
            prices[[INTOLERABLE, MANDATORY_UNMET, COST]] @ [t.above, t.missing, -t.value] + prices[CAPITAL:] @ t.spent
            for _, t in tallies
        ]
        for most in (math.inf, min(costs), rng.choice(costs)):
            floors = source.paths(prices, dates, most).cheapest(splits=9)[1]
            assert all(floors[own].max() <= cost + 1e-9 for own, cost in zip(covering, costs, strict=True))
            assert floors.min() == approx(min(costs), abs=1e-9)
