"""Paths through trees by truth table, and seeded systems that have them. Only the model's values are shared."""

import math
from dataclasses import replace
from functools import cache
from itertools import product

from optimizer.model import BasicEvent, Condition, Effect, Gate, Initiator, Path, Trees


def path_frequency(trees, path, effects):
    def left(target, quantity):
        return math.prod(e.factor for e in effects if (e.target, e.quantity) == (target, quantity))

    chances = [min(1.0, event.probability * left(event.id, "probability")) for event in trees.events]
    share = math.fsum(
        math.prod(p if happens else 1 - p for p, happens in zip(chances, row, strict=True))
        for row in _rows(tuple(event.id for event in trees.events), trees.gates, path.conditions)
    )
    [initiator] = (each for each in trees.initiators if each.id == path.initiator)
    return initiator.frequency * left(initiator.id, "frequency") * share


@cache
def _rows(events, gates, conditions):
    found = []
    for row in product([False, True], repeat=len(events)):
        truth = dict(zip(events, row, strict=True))
        for gate in gates:
            true = sum(truth[each] for each in gate.inputs)
            rules = {"and": true == len(gate.inputs), "or": true > 0, "not": true == 0, "xor": true % 2 == 1}
            truth[gate.id] = true >= gate.k if gate.type == "atleast" else rules[gate.type]
        if all(truth[condition.id] == condition.happens for condition in conditions):
            found.append(row)
    return found


def with_trees(rng, system):
    """Most scenarios become paths, and most effects on frequency move to events or the initiator."""
    events = tuple(BasicEvent(f"e{n}", rng.choice([0.02, 0.1, 0.3, 0.6])) for n in range(4))
    ids = [event.id for event in events]
    gates = (
        Gate("g0", rng.choice(["and", "or", "xor"]), tuple(rng.sample(ids, 2))),
        Gate("g1", rng.choice(["or", "atleast"]), ("g0", *rng.sample(ids, 2)), k=2),
    )
    first, second = Condition("g1"), Condition(rng.choice(ids), rng.random() < 0.7)
    paths = [(first,), (Condition("g1", False), second), (Condition("g0"),), (second,)]
    scenarios = tuple(
        replace(s, sequence=Path("leak", paths[j % 4])) if j == 0 or rng.random() < 0.8 else s
        for j, s in enumerate(system.scenarios)
    )

    def moved(effect):
        if effect.quantity != "frequency" or rng.random() < 0.2:
            return effect
        if rng.random() < 0.15:
            return Effect("leak", "frequency", effect.factor)
        return Effect(rng.choice(ids), "probability", effect.factor)

    measures = tuple(replace(m, effects=tuple(map(moved, m.effects))) for m in system.measures)
    return replace(
        system, scenarios=scenarios, measures=measures, trees=Trees(events, gates, (Initiator("leak", 0.5),))
    )
