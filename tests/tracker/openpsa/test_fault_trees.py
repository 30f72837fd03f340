import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tracker.openpsa.models import (
    DATA,
    A,
    B,
    C,
    document,
    event,
    fault_tree,
    gate,
    house,
    probability,
    read,
    ref,
    tag,
)
from tracker.openpsa import is_generated, read_model


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (A, 0.1),
        (tag("null", B), 0.2),
        (tag("and", A, B, A), 0.02),
        (tag("or", A, B), 0.28),
        (tag("not", A), 0.9),
        (tag("nand", A, B), 0.98),
        (tag("nor", A, B), 0.72),
        (tag("xor", A, B), 0.26),
        (tag("iff", A, B), 0.74),
        (tag("imply", A, B), 0.92),
        (tag("atleast", A, B, C, min=2), 0.098),
        (tag("cardinality", A, B, C, min=1, max=2), 1 - 0.504 - 0.006),
        (tag("cardinality", A, B, C, min=0, max=0), 0.504),
        (tag("constant", value="true"), 1),
        (tag("or", A, tag("constant", value="false")), 0.1),
        (tag("and", A, ref("on")), 0.1),
        (tag("and", A, tag("house-event", name="off")), 0),
        (tag("and", tag("basic-event", name="a"), tag("event", name="b", type="basic-event")), 0.02),
    ],
)
def test_gates(formula, expected):
    model = read(fault_tree(gate("top", formula), house("on", "true"), house("off", "false")), DATA)
    assert model.top_events == ("top",)
    assert probability(model, "top") == pytest.approx(expected)


RULES = {
    "and": all,
    "or": any,
    "nand": lambda v: not all(v),
    "nor": lambda v: not any(v),
    "iff": lambda v: v[0] == v[1],
    "xor": lambda v: v[0] != v[1],
    "imply": lambda v: v[0] <= v[1],
}
FORMULAS = st.recursive(
    st.sampled_from("abc"),
    lambda inner: st.tuples(st.sampled_from(list(RULES)), st.lists(inner, min_size=2, max_size=2, unique_by=str)),
    max_leaves=10,
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(FORMULAS)
def test_nested_formulas_keep_their_truth_table(formula):
    def written(f):
        return ref(f) if isinstance(f, str) else tag(f[0], *map(written, f[1]))

    def holds(f, state):
        return state["abc".index(f)] if isinstance(f, str) else RULES[f[0]]([holds(part, state) for part in f[1]])

    expected = sum(
        math.prod(p if fails else 1 - p for p, fails in zip((0.1, 0.2, 0.3), state, strict=True))
        for state in itertools.product([False, True], repeat=3)
        if holds(formula, state)
    )
    model = read(fault_tree(gate("top", written(formula))), DATA)
    assert probability(model, "top") == pytest.approx(expected)
    assert [g.id for g in model.trees.gates if not is_generated(g.id)] == ["top"]


def test_generated_ids_do_not_depend_on_other_gates():
    nested = gate("top", tag("or", A, tag("and", B, C)))
    for before in ("", gate("other", tag("nor", A, B))):
        gates = {g.id: g.inputs for g in read(fault_tree(before, nested), DATA).trees.gates}
        assert (gates["top"], gates["top#1"]) == (("a", "top#1"), ("b", "c"))


def test_files_come_in_any_order_and_labels_are_names():
    notes = tag("label", " No\n  flow ") + tag("attributes", tag("attribute", name="room", value="3"))
    files = {"tree.xml": document(fault_tree(gate("top", notes, tag("or", A, B)))), "data.xml": document(DATA)}
    model = read_model(files)
    assert model == read_model(dict(reversed(files.items())))
    assert model.trees.gates[0].name == "No flow"


def test_a_private_name_comes_before_a_public_one_in_its_own_container():
    inner = tag("define-component", gate("g", A), event("a", 0.7), name="pump", role="private")
    one = fault_tree(gate("top", tag("and", A, ref("pump.g"), ref("two.top")), role="private"), inner, name="one")
    two = fault_tree(gate("top", A, role="private"), event("a", 0.5, role="private"), name="two")
    model = read(one, two, DATA)
    assert model.top_events == ("one.top", "two.top")
    assert probability(model, "one.top") == pytest.approx(0.1 * 0.7 * 0.5)


@pytest.mark.parametrize("factor", [tag("factor", 0.2), tag("factors", tag("factor", 0.2, level=2))])
def test_beta_factor(factor):
    members = tag("members", tag("basic-event", name="a"), tag("basic-event", name="b"))
    group = tag("define-CCF-group", members, tag("distribution", 0.1), factor, name="pumps", model="beta-factor")
    model = read(fault_tree(gate("top", tag("and", A, B))), group)
    assert probability(model, "top") == pytest.approx(0.02 + 0.98 * 0.08**2)


def test_a_house_event_with_no_value_is_false_and_said_to_be():
    model = read(fault_tree(gate("top", ref("h")), tag("define-house-event", name="h")))
    assert probability(model, "top") == 0
    assert "'h' has no value" in model.warnings[0]


def test_a_long_chain_of_gates_needs_no_recursion():
    model = read(fault_tree(*(gate(f"g{i}", ref(f"g{i + 1}")) for i in range(3000)), gate("g3000", A)), DATA)
    assert model.top_events == ("g0",)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "windows-1251", "gbk"])
def test_declared_encodings_and_a_bare_doctype(encoding):
    body = document(tag("model-data", event("насос", 0.1))).decode()
    text = f'<?xml version="1.0" encoding="{encoding}"?>\r\n<!DOCTYPE opsa-mef>\r\n{body}'
    assert read_model({"m.xml": text.encode(encoding)}).trees.events[0].id == "насос"
