"""Each search's own F(n) against the evaluation's. An audit of plans can miss a limit that is slightly wrong."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from optimizer.budgets import AsBuilt
from optimizer.budgets.candidates import Candidate
from optimizer.budgets.grid import grid_of
from optimizer.planning import Appraiser, Deadline
from optimizer.planning.branching import Branching
from optimizer.planning.linearise import Bounded, Chained
from optimizer.planning.search import breached_limits
from optimizer.planning.set_search import Space
from optimizer.planning.solver import Programme
from optimizer.risk import RiskModel
from optimizer.risk.mechanisms import all_subsets
from tests.optimizer.outcomes import with_fixed_places, with_outcomes, with_part_time_places
from tests.optimizer.systems import ON, random_system

MULTIPLYING = pytest.mark.parametrize("kind", [with_outcomes, with_fixed_places])


def model_of(seed, kind):
    """Every set of its measures can be built."""
    system = random_system(seed, kind)[0]
    measures = tuple(replace(m, requires=(), option_group=None, mandatory=False) for m in system.measures)
    scenarios = tuple(replace(s, introduced_by=None) for s in system.scenarios)
    return RiskModel(replace(system, measures=measures, scenarios=scenarios))


@MULTIPLYING
def test_the_grid_has_the_exceedance_of_every_subset(kind):
    for seed in range(30):
        grid = grid_of(Candidate(AsBuilt(model_of(seed, kind), ()), ON, "lives"), frozenset())
        true = grid.risks(np.arange(grid.size)).exceedance
        assert np.maximum(grid.exceedance, 1) == approx(np.maximum(true, 1), rel=1e-9)


@MULTIPLYING
def test_branching_offers_just_the_sets_that_keep_the_limits(kind):
    for seed in range(30):
        model, none = model_of(seed, kind), frozenset()
        chosen = all_subsets(len(model.position))
        risks, kept = model.evaluate(chosen), np.ones(len(chosen), dtype=bool)
        for limited, where, limit in breached_limits(model.risk_of(none), 1.0, 0.01):
            risk = risks.group_risk[:, where] if limited == "group" else risks.frequency_of_at_least(where).sum(axis=1)
            kept &= risk <= limit
        search = Branching(Space(Appraiser(model, ON), none, none, range(len(model.position))))
        search.prices, search.allowed = np.zeros((1, 3)), np.ones(1)
        search.rule_out_breaches(none, 0.01)
        offered = {choice for batch in search.offers(Deadline(600)) for choice in batch}
        assert offered == {frozenset(np.flatnonzero(row).tolist()) for row in chosen[kept]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "kind"), [(Chained, with_outcomes), (Chained, with_fixed_places), (Bounded, with_part_time_places)]
)
def test_a_chain_is_exact_and_a_bound_is_never_above(part, kind):
    for seed in range(150):
        model, rng, programme = model_of(seed, kind), random.Random(seed), Programme()
        x = {m: programme.binary() for m in range(len(model.position))}
        chosen, n = {m for m in x if rng.random() < 0.3}, rng.choice([1, 1, 1.37, 4.3, 17.1])
        scale = 1 / model.system.scenarios[0].frequency
        row = part(programme, model, 0, frozenset(), x).frequency_of_at_least(n) * scale
        for m, flag in x.items():
            programme.equal(flag, float(m in chosen))
        least = programme.minimise(row, Deadline(600)).value_of(row)
        true = model.risk_of(chosen).frequency_of_at_least(n)[0, 0] * scale
        assert least <= true + 1e-5 if part is Bounded else least == approx(true, abs=1e-5)
