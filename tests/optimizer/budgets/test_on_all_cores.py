"""Spawned workers give the very results that one core gives."""

import pytest

from optimizer.budgets import Budgeter
from tests.optimizer.budgets import test_ageing, test_due_dates, test_on_sites
from tests.optimizer.budgets.portfolios import budgeter_of, random_portfolio
from tests.optimizer.systems import ON

pytestmark = pytest.mark.slow
BUDGETERS = {
    "plain": lambda seed: budgeter_of(random_portfolio(seed, 5, 4)),
    "duties": lambda seed: budgeter_of(test_due_dates.case_of(seed)[0]),
    "ageing": lambda seed: budgeter_of(test_ageing.case_of(seed)[0] * 2),
    "site": lambda seed: Budgeter(test_on_sites.case_of(seed).systems * 2, ON),
}


def answers(budgeter):
    return (
        budgeter.allocate(150_000),
        budgeter.allocate(60_000, running_cap=1000),
        budgeter.frontier(),
        budgeter.schedule([90_000, 90_000]),
    )


@pytest.mark.parametrize("kind", BUDGETERS)
def test_every_search_gives_what_it_gives_on_one_core(kind, workers, monkeypatch):
    shared = [answers(BUDGETERS[kind](seed)) for seed in range(3)]
    assert set(workers) == {"_with_level", "_unpacked_full_menu", "_cheapest"}
    monkeypatch.setenv("ALARP_CORES", "1")
    assert shared == [answers(BUDGETERS[kind](seed)) for seed in range(3)]
