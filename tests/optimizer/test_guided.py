"""The guided search against the brute force. It is made for large systems, so its thresholds are lowered here."""

import random
from collections import Counter

import numpy as np
import pytest

from benchmarks.instances import KINDS, instance
from optimizer.planning import Appraiser, Deadline, guided, packages, plan_system, tolerability
from optimizer.planning.guided import GuidedSearch
from optimizer.planning.set_search import Space
from optimizer.planning.solver import WarmProgramme
from optimizer.risk import RiskModel
from tests.optimizer.audit import audit
from tests.optimizer.brute_force import BruteForce
from tests.optimizer.outcomes import with_fixed_places, with_outcomes
from tests.optimizer.systems import ON, YEARS, measure, plan_of, plant_with_a_past, scenario, system_of
from tests.optimizer.test_ageing import audit_ageing_sites

NOTHING = frozenset()


def plain(_, system):
    return system


@pytest.fixture
def always_guided(monkeypatch):
    """Every search is guided, and rests on its bounds, since it tries hardly any sets unseen."""
    monkeypatch.setattr(guided, "SIZES", range(1, 99))
    monkeypatch.setattr(guided, "LEAST_NODES", 10**6)
    monkeypatch.setattr(guided, "_LISTED", 2)
    monkeypatch.setattr(guided, "_FEW_CELLS", 20)
    monkeypatch.setattr(guided, "_MOST_WIDE", 1)
    monkeypatch.setattr(guided, "_FEW_FREE", 0)
    monkeypatch.setattr(packages, "_QUICK_NODES", 2)


@pytest.fixture(params=["solved", "wrongly solved"])
def either_solver(request, monkeypatch):
    solve, rng = WarmProgramme.solve, np.random.default_rng(0)

    def wrongly(*arguments):
        values, duals = solve(*arguments)
        return rng.random(len(values)), duals * rng.uniform(0.5, 1.5, len(duals)) + rng.random(len(duals)) ** 20

    if request.param != "solved":
        monkeypatch.setattr(WarmProgramme, "solve", wrongly)


@pytest.mark.parametrize("kind", [plain, with_outcomes, with_fixed_places])
def test_every_tolerable_set_within_a_price_is_offered_and_none_above_it(always_guided, either_solver, kind):
    for seed in range(12):
        system, built, retired = plant_with_a_past(seed, kind)
        brute, rng = BruteForce(system, YEARS, built, retired), random.Random(seed)
        k = rng.choice([-3.0, 0.0, 5.0]) * system.value_of_life
        price = {
            each: brute.yearly_cost(each) + sum(brute.risk(each).losses) + k * sum(brute.risk(each).lives)
            for each in brute.reachable(built, NOTHING)
        }
        most = rng.choice(sorted(price.values()))
        appraiser = Appraiser(model := RiskModel(system), ON, retired).with_built(built)
        state = model.positions(built)
        space = Space(appraiser, state, NOTHING, appraiser.options.open_to(state, NOTHING))
        search = GuidedSearch.if_suited(space, state)
        if search is None:
            continue
        search.prices, search.allowed = np.array([[1.0, 1.0, k]]), np.array([most])
        offers = (choice for batch in search.offers(Deadline(600)) for choice in batch)
        offered = {frozenset(system.measures[m].id for m in choice) for choice in offers}
        assert search.finished
        assert offered >= {each for each in price if price[each] <= most and brute.tolerable(each)}
        assert all(price[each] <= most + 1e-8 * max(map(abs, price.values())) for each in offered)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [plain, with_outcomes, with_fixed_places])
def test_plans_agree_with_trying_every_subset(always_guided, either_solver, kind):
    seen = Counter()
    for seed in range(150 if kind is plain else 50):
        system, built, retired = plant_with_a_past(seed, kind)
        seen.update(audit(system, built, plan_of(system, built, retired, time_limit=300), retired))
    assert seen["F-N tolerability"] and seen["individual tolerability"] and (seen["exchange"] or kind is not plain)


@pytest.mark.slow
def test_an_ageing_site_agrees_with_the_same_rows_as_one_system(always_guided):
    audit_ageing_sites(ON)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_larger_plans_agree_with_those_of_the_other_searches(kind, monkeypatch):
    appraisers = [Appraiser(RiskModel(instance(kind, 28, 40, seed)), ON) for seed in range(2)]
    plans = [plan_system(each, (), 600) for each in appraisers]
    monkeypatch.setattr(guided, "SIZES", ())
    assert all(plan.proven for plan in plans)
    assert [plan.steps for plan in plans] == [plan_system(each, (), 600).steps for each in appraisers]


@pytest.mark.parametrize("earlier", ["a lower limit on k_dp", "a safer state", "a cheaper state"])
def test_what_one_exchange_ruled_out_is_not_kept_from_another_that_allows_it(always_guided, earlier):
    # Each halves or quarters 50 a year in lives. At a limit of 6.5, `strong` is worth 81 more than `weak`.
    offers = {"weak": (100, 0.5), "strong": (170, 0.25), "best": (300, 0.1), "bargain": (1, 0.5)}
    if earlier != "a cheaper state":
        del offers["bargain"]
    measures = [measure(id_, cost, "s", left, option_group="g") for id_, (cost, left) in offers.items()]
    appraiser = Appraiser(model := RiskModel(system_of([scenario("s", 5e-5)], measures)), ON)

    def question(state, k_limit):
        members = set(appraiser.options.all)
        return packages._Question(appraiser, model.positions([state]), NOTHING, NOTHING, members, k_limit, Deadline(60))

    first = {"a lower limit on k_dp": ("weak", 3), "a safer state": ("best", 6.5), "a cheaper state": ("bargain", 6.5)}
    memory = packages.ExchangeMemory()
    memory.search_for(question(*first[earlier]))
    assert packages._best(question("weak", 6.5), memory).choice == model.positions(["strong"])


def test_a_guided_search_that_gives_up_leaves_the_proof_to_the_solver(always_guided, monkeypatch):
    monkeypatch.setattr(guided, "LEAST_NODES", 1)
    monkeypatch.setattr(guided, "NODES_A_CELL", 0)
    for seed in range(25):
        system, built, retired = plant_with_a_past(seed)
        audit(system, built, plan_of(system, built, retired), retired)


def test_a_guided_search_that_is_cut_short_keeps_its_best_set_and_proves_nothing(always_guided, monkeypatch):
    monkeypatch.setattr(guided, "LEAST_NODES", 0)
    monkeypatch.setattr(guided, "NODES_A_CELL", 0)
    monkeypatch.setattr(tolerability, "_cheapest_under", lambda *_: tolerability.Found(None, "out of time"))
    plan = plan_of(system_of([scenario("s", 1.5e-4)], [measure("a", 1e4, "s", 0.5), measure("b", 1e6, "s", 0.1)]))
    assert (plan.selected, plan.outcome, plan.proven) == (("a",), "alarp", False)
