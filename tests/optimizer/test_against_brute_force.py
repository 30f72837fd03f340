from collections import Counter

import pytest

from optimizer.planning import search
from tests.optimizer.audit import audit
from tests.optimizer.brute_force import risk_of
from tests.optimizer.systems import plan_of, random_system

SEEDS = range(600)
LEAST_TIMES_SEEN = {
    "individual tolerability": 50,
    "F-N tolerability": 20,
    "single move": 100,
    "pays for itself": 30,
    "package": 20,
    "upgrade": 10,
    "ends intolerable": 30,
    "ends negligible": 30,
    "rejected: disproportionate": 100,
    "rejected: alternative": 50,
    "risk near 1e-9": 50,
}


@pytest.mark.parametrize("table_limit", [search.TABLE_LIMIT, 0], ids=["tabulated", "chained"])
def test_plans_agree_with_trying_every_subset(table_limit, monkeypatch):
    monkeypatch.setattr(search, "TABLE_LIMIT", table_limit)
    seen = Counter()
    for seed in SEEDS:
        system, in_place = random_system(seed)
        try:
            seen.update(audit(system, in_place, plan_of(system, in_place)))
        except AssertionError as error:
            error.add_note(f"random_system({seed})")
            raise
        seen["risk near 1e-9"] += 1e-10 < (risk_of(system, in_place).individual or 0) < 1e-8
    assert {name: seen[name] for name, least in LEAST_TIMES_SEEN.items() if seen[name] < least} == {}
