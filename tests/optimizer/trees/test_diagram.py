"""Hand calculations, large shapes with known answers, and refusals."""

import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from optimizer.model import BasicEvent, Condition, Gate, Initiator, TreeError, Trees
from optimizer.risk.trees import building, compiled, importance, minimal_cut_sets, partition
from tests.optimizer.trees.truth_table import TruthTable, own_probabilities, random_trees

TOP = (Condition("top"),)
PUMP, VALVE = BasicEvent("pump", 0.02), BasicEvent("valve", 0.05)
SERIES = Trees((PUMP, VALVE), (Gate("top", "or", ("pump", "valve")),), (Initiator("leak", 0.1),))


def solved(trees, *queries):
    return compiled(trees, queries or (TOP,)).probabilities([own_probabilities(trees)])[0]


def alike(count, probability):
    return tuple(BasicEvent(f"e{i}", probability) for i in range(count))


def ids(items):
    return tuple(item.id for item in items)


def test_pump_and_valve_fail_with_0_069_by_either_tree():
    assert solved(SERIES) == pytest.approx([0.069])
    pump_works = Condition("pump", False)
    paths = [(Condition("pump"),), (pump_works, Condition("valve")), (pump_works, Condition("valve", False))]
    assert solved(SERIES, *paths) == pytest.approx([0.02, 0.049, 0.931])
    assert (partition(SERIES, paths).overlaps, partition(SERIES, paths).complete) == ([], True)
    assert compiled(SERIES, paths).direction.tolist() == [[1, 0], [-1, 1], [-1, -1]]


def test_the_empty_conjunction_is_true_and_nothing_asked_is_nothing_given():
    assert solved(Trees(), ()).tolist() == [1.0]
    assert compiled(SERIES, ()).probabilities([[0.1, 0.2]]).shape == (1, 0)
    assert compiled(SERIES, ()).direction.shape == (0, 2)
    assert compiled(SERIES, (TOP,)).probabilities(np.empty((0, 2))).shape == (0, 1)


def test_tiny_probabilities_keep_their_digits_through_negation():
    gates = (Gate("a", "not", ("e0",)), Gate("b", "not", ("e1",)), Gate("fine", "and", ("a", "b")))
    trees = Trees(alike(3, 1e-18), (*gates, Gate("bad", "not", ("fine",)), Gate("top", "and", ("bad", "e2"))))
    np.testing.assert_allclose(solved(trees), [2e-36], rtol=1e-14)
    gradient = compiled(trees, (TOP,)).gradient(own_probabilities(trees), [1.0])
    np.testing.assert_allclose(gradient, [1e-18, 1e-18, 2e-18], rtol=1e-14)


def test_reduction_worth_is_infinite_only_for_an_event_in_every_cut_set():
    events = (PUMP, VALVE, BasicEvent("meteor", 1e-25))
    trees = Trees(events, (Gate("both", "and", ("pump", "valve")), Gate("top", "or", ("both", "meteor"))))
    diagram, p = compiled(trees, (TOP, (Condition("both"),))), own_probabilities(trees)
    assert [found.reduction_worth for found in importance(diagram, p, [1, 0])] == pytest.approx([1e22, 1e22, 1])
    assert [found.reduction_worth for found in importance(diagram, p, [0, 3])] == [math.inf, math.inf, 1]


def test_many_sets_are_worked_in_chunks():
    p = np.random.default_rng(0).random((300_000, 2))
    expected = 1 - (1 - p).prod(axis=1, keepdims=True)
    np.testing.assert_allclose(compiled(SERIES, (TOP,)).probabilities(p), expected)
    np.testing.assert_allclose(compiled(SERIES, (TOP,)).bounds(p / 2, p)[1], expected)


def test_a_structure_is_compiled_once_and_survives_pickling():
    diagram = compiled(SERIES, (TOP,))
    assert compiled(replace(SERIES, events=(BasicEvent("pump", 0.5), VALVE)), (TOP,)) is diagram
    assert compiled(replace(SERIES, events=(VALVE, PUMP)), (TOP,)) is not diagram
    assert pickle.loads(pickle.dumps(diagram)).probabilities([[0.5, 0.5]]).tolist() == [[0.75]]


def test_every_order_in_the_race_is_right_also_in_threads(monkeypatch):
    monkeypatch.setattr(building, "HEAD_START", 0)
    cases = [random_trees(-seed - 10**7) for seed in range(150)]
    with ThreadPoolExecutor(4) as pool:
        for case, found in zip(cases, pool.map(lambda case: solved(case[0], *case[1]), cases), strict=True):
            np.testing.assert_allclose(found, TruthTable(*case).probabilities(own_probabilities(case[0])), rtol=1e-12)


def test_a_very_wide_gate():
    events = alike(30_000, 1e-5)
    trees = Trees(events, (Gate("top", "or", ids(events)),))
    assert solved(trees) == pytest.approx([1 - (1 - 1e-5) ** 30_000])
    assert minimal_cut_sets(trees, TOP).count == 30_000


def test_cut_sets_are_counted_beyond_any_listing():
    events = alike(100, 0.5)
    found = minimal_cut_sets(Trees(events, (Gate("top", "atleast", ids(events), 50),)), TOP)
    assert found.count == math.comb(100, 50)
    assert [len(cut_set.events) for cut_set in found.most_probable] == [50] * 10


def test_a_module_too_deep_for_an_ordinary_stack():
    events = alike(8_000, 1e-4)
    gates = (Gate("two", "atleast", ids(events), 2), Gate("odd", "xor", ids(events)))
    trees = Trees(events, (*gates, Gate("top", "and", ("two", "odd"))))
    odd, one = (1 - (1 - 2e-4) ** 8_000) / 2, 8_000 * 1e-4 * (1 - 1e-4) ** 7_999
    assert solved(trees) == pytest.approx([odd - one])


def chain(length):
    gates = [Gate(f"g{i}", "and" if i % 2 else "or", (f"e{i}", f"g{i + 1}")) for i in range(length)]
    return Trees(alike(length, 0.5), (Gate("top", "or", ("g0",)), *gates, Gate(f"g{length}", "and", ())))


def test_deep_trees_need_no_recursion():
    assert solved(chain(2_000)) == pytest.approx([2 / 3])  # x = 1/2 + x/4
    assert minimal_cut_sets(chain(2_000), TOP).count == 1_001


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ([Gate("top", "or", ("pump", "g")), Gate("g", "and", ("top",))], "cycle: top -> g -> top"),
        ([*SERIES.gates, Gate("unused", "or", ("unused",))], "'unused' is in a cycle"),
        ([Gate("top", "or", ("pmup",))], "Gate 'top' uses 'pmup', which is no event or gate"),
        ([Gate("top", "or", ("leak",))], "Gate 'top' uses the initiator 'leak'"),
        ([], "A sequence uses 'top'"),
        ([Gate("pump", "or", ())], "'pump' is defined 2 times"),
        ([Gate("top", "nand", ())], "Gate 'top' has the type 'nand'"),
        ([Gate("top", "not", ("pump", "valve"))], "Gate 'top' is a 'not' with 2 inputs"),
        ([Gate("top", "atleast", ("pump", "valve"))], "Gate 'top' has no k"),
        ([Gate("top", "atleast", ("pump", "valve"), 0)], "Gate 'top' has k = 0"),
        ([Gate("top", "atleast", ("pump", "valve"), 3)], "Gate 'top' has k = 3"),
    ],
)
def test_malformed_trees_are_refused(gates, message):
    with pytest.raises(TreeError, match=message):
        compiled(replace(SERIES, gates=tuple(gates)), (TOP,))


def test_trees_beyond_the_limits_are_refused():
    with pytest.raises(TreeError, match="more than 10,000 gates deep"):
        compiled(chain(10_001), (TOP,))
    events = alike(20_001, 0.1)
    with pytest.raises(TreeError, match="'top' ties together more than 20,000 events"):
        compiled(Trees(events, (Gate("top", "xor", ids(events)),)), (TOP,))
    rng, events = random.Random(0), alike(150, 0.1)
    triples = [Gate(f"g{i}", "and", ids(rng.sample(events, 3))) for i in range(400)]
    with pytest.raises(TreeError, match="'top' needs a decision diagram of more than 20,000 nodes"):
        compiled(Trees(events, (*triples, Gate("top", "or", ids(triples)))), (TOP,), node_limit=20_000)
    with pytest.raises(TreeError, match="'top' needs a decision diagram of more than 1 nodes"):
        compiled(SERIES, (TOP,), node_limit=1)


@pytest.mark.parametrize("p", [[0.1, 0.2], [[0.1]], [[0.1, 1.5]], [[-0.1, 0.5]], [[0.1, math.nan]]])
def test_bad_probabilities_are_refused(p):
    with pytest.raises(ValueError, match="probabilit"):
        compiled(SERIES, (TOP,)).probabilities(p)
