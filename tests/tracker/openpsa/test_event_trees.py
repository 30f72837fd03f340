import pytest

from tests.tracker.openpsa.models import DATA, A, B, C, fault_tree, gate, house, probability, read, ref, tag
from tracker import AlarpError
from tracker.openpsa import paths

OK, BAD = tag("sequence", name="ok"), tag("sequence", name="bad")
START = tag("define-initiating-event", name="leak", event_tree="et")


def event_tree(start, *others, name="et", sequences=("ok", "bad")):
    functions = [tag("define-functional-event", name=f) for f in "fg"]
    ends = [tag("define-sequence", name=s) for s in sequences]
    return tag("define-event-tree", *functions, *ends, *others, tag("initial-state", start), name=name)


def fork(function, works, fails):
    return tag("fork", tag("path", works, state="works"), tag("path", fails, state="fails"), functional_event=function)


def barrier(function, formula, works=OK, fails=BAD):
    return fork(function, tag("collect-formula", tag("not", formula)) + works, tag("collect-formula", formula) + fails)


def share(p):
    return tag("collect-expression", p)


def solved(*parts):
    model = read(*parts, DATA)
    return {f"{s.initiator} {s.id}": pytest.approx(probability(model, s.gate)) for s in model.sequences}


def test_barriers_that_share_an_event():
    tree = event_tree(barrier("f", tag("or", A, B), fails=barrier("g", tag("or", A, C))))
    assert solved(START, tree) == {"leak ok": 0.846, "leak bad": 0.1 + 0.9 * 0.2 * 0.3}


def test_expressions_multiply_along_a_path_and_add_over_paths():
    second = tag("define-branch", fork("g", share(0.95) + OK, share(0.05) + BAD), name="valve")
    tree = event_tree(fork("f", share(0.98) + tag("branch", name="valve"), share(0.02) + BAD), second)
    assert solved(START, tree) == {"leak ok": 0.931, "leak bad": 0.069}
    assert read(START, tree).warnings == ()


def test_an_expression_before_formulas():
    assert solved(START, event_tree(share(0.5) + barrier("f", A))) == {"leak ok": 0.45, "leak bad": 0.05}


def test_a_link_goes_on_in_the_other_tree():
    link = tag("define-sequence", tag("event-tree", name="next"), name="on")
    first = event_tree(barrier("f", A, fails=tag("sequence", name="on")), link, sequences=["ok"])
    second = event_tree(barrier("g", B), name="next", sequences=["bad"])
    assert solved(START, first, second) == {"leak ok": 0.98, "leak bad": 0.02}


def test_a_house_event_is_set_only_from_there_on_and_only_for_that_initiator():
    trees = fault_tree(gate("top", tag("or", A, ref("mid"))), gate("mid", tag("and", B, ref("h"))), house("h", "false"))
    setting = tag("set-house-event", tag("constant", value="true"), name="h")
    rule = tag("define-rule", tag("if", tag("test-initiating-event", name="fire"), tag("block", setting)), name="r")
    fire = tag("define-initiating-event", name="fire", event_tree="et")
    use, top = tag("rule", name="r"), ref("top")
    after = solved(START, fire, rule, trees, event_tree(use + barrier("f", top)))
    assert after == {"leak ok": 0.9, "leak bad": 0.1, "fire ok": 0.72, "fire bad": 0.28}
    before = solved(fire, rule, trees, event_tree(barrier("f", top, works=use + barrier("g", top), fails=OK)))
    assert before["fire bad"] == 0.9 * 0.2


def test_an_expression_may_ask_which_way_the_path_came():
    p = tag("ite", tag("test-functional-event", name="f", state="fails"), 0.5, 0.1)
    second = tag("define-branch", fork("g", share(tag("sub", 1, p)) + OK, share(p) + BAD), name="b")
    on = tag("branch", name="b")
    assert solved(START, event_tree(fork("f", share(0.8) + on, share(0.2) + on), second))["leak bad"] == 0.18


@pytest.mark.parametrize(
    ("parts", "warning"),
    [
        ([START, event_tree(fork("f", share(0.8) + OK, share(0.1) + BAD))], "add up to 0.9, not 1"),
        ([event_tree(OK)], "no initiating event leads to the event tree 'et'"),
        ([tag("define-initiating-event", name="leak")], "'leak' has no event tree"),
    ],
)
def test_warnings(parts, warning):
    assert warning in read(*parts).warnings[0]


LOOP = tag("branch", name="loop")


@pytest.mark.parametrize(
    ("tree", "message"),
    [
        (event_tree(fork("f", share(0.8) + OK, share(0.7) + OK)), "add up to 1.5"),
        (event_tree(share(-0.1) + OK), "between 0 and 1"),
        (event_tree(barrier("f", A, works=share(0.5) + BAD)), "mixes <collect-expression> and <collect-formula>"),
        (event_tree(LOOP, tag("define-branch", LOOP, name="loop")), "cycle: et > et.loop > et.loop"),
        (event_tree(tag("rule", name="r") + OK) + tag("define-rule", tag("rule", name="r"), name="r"), "cycle: r > r"),
        (event_tree(barrier("x", A)), "no functional-event 'x'"),
        (event_tree(tag("sequence", name="x")), "no sequence 'x'"),
        (event_tree(share(0.5)), "to end the path"),
        (event_tree(OK + BAD), "<sequence> is not supported here"),
        (event_tree(tag("event-tree", name="et") + OK), "only in a <define-sequence>"),
        (event_tree(tag("set-house-event", name="h", direction="backward") + OK), "direction='backward'"),
        (event_tree(tag("set-gate", A, name="g") + OK), "<set-gate> is not supported"),
    ],
)
def test_refusals(tree, message):
    with pytest.raises(AlarpError, match=rf"m.xml, line 3: .*{message}"):
        read(START, tree, DATA)


def test_paths_that_double_at_every_branch_are_stopped(monkeypatch):
    monkeypatch.setattr(paths, "MOST_STEPS", 1000)
    on = [tag("branch", name=f"b{i}") for i in range(40)] + [OK]
    branches = [tag("define-branch", fork("f", on[i + 1], on[i + 1]), name=f"b{i}") for i in range(40)]
    with pytest.raises(AlarpError, match="more than 1,000 steps"):
        read(START, event_tree(on[0], *branches))
