import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer.model import Condition
from optimizer.risk.trees import compiled, importance, minimal_cut_sets, partition
from optimizer.risk.trees.once import probabilities_once
from tests.optimizer.trees.truth_table import ALL_TYPES, COHERENT, TruthTable, own_probabilities, random_trees

cases = given(st.builds(random_trees, st.integers(0, 10**6), st.sampled_from([ALL_TYPES, COHERENT])))
seeded = settings(max_examples=200, derandomize=True, deadline=None, database=None)


@seeded
@cases
def test_probabilities(case):
    trees, queries = case
    table, diagram = TruthTable(*case), compiled(*case)
    sets = np.random.default_rng(0).random((4, len(trees.events))) ** [[1], [1], [30], [1]]
    sets[3] = sets[3].round()
    expected = np.array([table.probabilities(p) for p in sets])
    np.testing.assert_allclose(diagram.probabilities(sets), expected, rtol=1e-12)
    some = [len(queries) - 1, 0]
    np.testing.assert_allclose(diagram.probabilities(sets, some), expected[:, some], rtol=1e-12)


@seeded
@cases
def test_probabilities_without_numpy_are_right_and_have_the_same_digits(case):
    p, found = own_probabilities(case[0]), probabilities_once(*case)
    np.testing.assert_allclose(found, TruthTable(*case).probabilities(p), rtol=1e-12)
    assert found == compiled(*case).probabilities([p])[0].tolist()


@seeded
@cases
def test_support_is_exact_and_direction_is_never_wrong(case):
    diagram = compiled(*case)
    rises, falls = TruthTable(*case).moves()
    assert (diagram.support == rises | falls).all()
    assert ((diagram.direction != 0) == diagram.support).all()
    assert not falls[diagram.direction == 1].any()
    assert not rises[diagram.direction == -1].any()


@seeded
@cases
def test_bounds_enclose_the_corners_and_reach_them_where_monotone(case):
    table = TruthTable(*case)
    low, high = np.sort(np.random.default_rng(1).random((2, len(case[0].events))), axis=0)
    corners = np.array([table.probabilities(np.where(state, high, low)) for state in table.states])
    (lower,), (upper,) = compiled(*case).bounds([low], [high])
    assert (lower <= corners.min(axis=0) + 1e-14).all()
    assert (upper >= corners.max(axis=0) - 1e-14).all()
    monotone = ~np.logical_and(*table.moves()).any(axis=1)
    np.testing.assert_allclose(lower[monotone], corners.min(axis=0)[monotone], rtol=1e-12)
    np.testing.assert_allclose(upper[monotone], corners.max(axis=0)[monotone], rtol=1e-12)


@seeded
@cases
def test_gradient_and_importance(case):
    table, diagram, p = TruthTable(*case), compiled(*case), own_probabilities(case[0])
    weights = np.random.default_rng(2).uniform(0.1, 5, len(case[1]))
    total, gradient = table.probabilities(p) @ weights, diagram.gradient(p, weights)
    measures = importance(diagram, p, weights)
    assert [found.event for found in measures] == list(range(len(p)))
    for event, found in enumerate(measures):
        always, never = (table.given(p, event, value) @ weights for value in (1, 0))
        assert found.birnbaum == gradient[event] == pytest.approx(always - never, abs=1e-12)
        ratios = (found.fussell_vesely, found.achievement_worth, found.reduction_worth)
        if total == 0:
            assert ratios == (None, None, None)
        else:
            assert ratios == pytest.approx((1 - never / total, always / total, total / never if never else math.inf))


@seeded
@cases
def test_cut_sets(case):
    trees, queries = case
    table, p = TruthTable(*case), own_probabilities(trees)
    for number, query in enumerate(queries):
        expected = {tuple(f"e{e}" for e in sorted(s)): p[list(s)].prod() for s in table.minimal_sets(number)}
        found = minimal_cut_sets(trees, query, most=1000)
        assert found.count == len(found.most_probable) == len(expected)
        assert {s.events: s.probability for s in found.most_probable} == pytest.approx(expected)
        best = minimal_cut_sets(trees, query, most=3).most_probable
        assert [s.probability for s in best] == pytest.approx(sorted(expected.values(), reverse=True)[:3])
        assert not (found.coherent and table.moves()[1][number].any())
        assert found.coherent or any(g.type not in COHERENT for g in trees.gates) or not all(c.happens for c in query)


@seeded
@cases
def test_partition(case):
    trees, paths = case
    branches = [
        (*path, Condition("g0", happens))
        for path in [paths[0], (Condition(paths[0][0].id, False),)]
        for happens in (True, False)
    ]
    for tried in (paths, branches, branches[1:]):
        holds, found = TruthTable(trees, tried).holds, partition(trees, tried)
        pairs = combinations(range(len(tried)), 2)
        assert found.overlaps == [(a, b) for a, b in pairs if (holds[:, a] & holds[:, b]).any()]
        assert found.complete == holds.any(axis=1).all()
