"""Undiscounted, over 25 years: removing an accident of 1e-5 a year that kills one saves 2.5e-4 lives."""

from dataclasses import replace

from pytest import approx

from tests.optimizer.budgets.portfolios import budgeter_of
from tests.optimizer.systems import YEARS, measure, scenario, system_of


def plant(id_, frequency, capital_cost, **figures):
    cure = measure("cure", 0.0, "fire", 0.0, capital_cost=capital_cost, **figures)
    return replace(system_of([scenario("fire", frequency)], [cure]), id=id_), YEARS, frozenset()


def funded(outcome):
    return [purchase.system for purchase in outcome.purchases if purchase.costs]


def test_ranking_by_ratio_takes_the_best_bargain_and_strands_the_rest_of_the_budget():
    budgeter = budgeter_of([plant("a", 7e-5, 60), plant("b", 5e-5, 50), plant("c", 5e-5, 50)])
    ranked, allocation = budgeter.rank(100), budgeter.allocate(100)
    assert (funded(ranked), ranked.objective) == (["a"], approx(25 * 7e-5))
    assert (funded(allocation), allocation.objective) == (["b", "c"], approx(25 * 10e-5))


def test_a_budget_is_met_to_the_penny_though_the_sum_rounds_above_it():
    budgeter = budgeter_of([plant("a", 2e-5, 1_000_000.10), plant("b", 1e-5, 2_000_000.20)])
    assert funded(budgeter.allocate(3_000_000.30)) == ["a", "b"]
    assert funded(budgeter.allocate(3_000_000.29)) == ["a"]


def test_an_intolerable_system_comes_before_a_mandatory_measure_and_both_before_a_bargain():
    budgeter = budgeter_of([plant("hot", 2e-4, 90), plant("law", 1e-6, 30, mandatory=True), plant("cheap", 9e-5, 20)])
    allocation = budgeter.allocate(100)
    assert (funded(allocation), allocation.duty_capital, allocation.shortfall) == (["hot"], 120, 20)
    assert funded(budgeter.allocate(120)) == ["hot", "law"]
    assert funded(budgeter.allocate(40)) == ["law"]


def test_a_shared_measure_is_paid_for_once_and_whole():
    thirds = [plant(id_, 1e-5, 30, shared_as="brigade", cost_share=1 / 3) for id_ in "ab"]
    assert funded(budgeter_of(thirds).allocate(89)) == []
    assert [p.costs["cure"] for p in budgeter_of(thirds).allocate(90).purchases] == approx([45, 45])


def test_savings_carried_over_buy_what_no_single_year_can():
    budgeter = budgeter_of([plant("hot", 2e-4, 100, lead_time_years=0.5)])
    assert budgeter.schedule([40, 40, 40]).intolerable_years == 25
    schedule = budgeter.schedule([40, 40, 40], carry_over=True)
    assert (schedule.spent, schedule.intolerable_years) == ((0, 0, 100), 2.5)
    assert schedule.objective == approx(22.5 * 2e-4)
