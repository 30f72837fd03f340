"""Small models written in a line, and a truth table to solve them."""

import itertools
import math

from tracker.openpsa import read_model


def document(*parts):
    return "\n".join(["<opsa-mef>", *parts, "</opsa-mef>"]).encode()


def read(*parts, **options):
    return read_model({"m.xml": document(*parts)}, **options)


def tag(kind, *parts, **attributes):
    """A number among the parts is a <float>."""
    written = "".join(f' {name.replace("_", "-")}="{value}"' for name, value in attributes.items())
    inner = "".join(part if isinstance(part, str) else f'<float value="{part}"/>' for part in parts)
    return f"<{kind}{written}>{inner}</{kind}>"


def ref(name):
    return tag("event", name=name)


def gate(name, *parts, **attributes):
    return tag("define-gate", *parts, name=name, **attributes)


def event(name, *parts, **attributes):
    return tag("define-basic-event", *parts, name=name, **attributes)


def house(name, value):
    return tag("define-house-event", tag("constant", value=value), name=name)


def fault_tree(*parts, name="ft"):
    return tag("define-fault-tree", *parts, name=name)


A, B, C = map(ref, "abc")
DATA = tag("model-data", event("a", 0.1), event("b", 0.2), event("c", 0.3))


def probability(model, top):
    gates = {g.id: g for g in model.trees.gates}

    def holds(id, state):
        if id in state:
            return state[id]
        g = gates[id]
        n = sum(holds(part, state) for part in g.inputs)
        return {"and": n == len(g.inputs), "or": n > 0, "not": n == 0, "xor": n % 2, "atleast": n >= (g.k or 0)}[g.type]

    events = model.trees.events
    return sum(
        math.prod(e.probability if fails else 1 - e.probability for e, fails in zip(events, row, strict=True))
        for row in itertools.product([False, True], repeat=len(events))
        if holds(top, {e.id: fails for e, fails in zip(events, row, strict=True)})
    )
