"""Seeded random trees, and their answers by going through every state of the events."""

import random
from itertools import product

import numpy as np

from optimizer.model import BasicEvent, Condition, Gate, Trees

ALL_TYPES = ("and", "and", "or", "or", "or", "atleast", "not", "xor")
COHERENT = ("and", "or", "atleast")


def random_trees(seed, types=ALL_TYPES):
    """Inputs are fresh or shared to a degree that the seed decides, so some trees have modules and some have none."""
    rng = random.Random(seed)
    events = [BasicEvent(f"e{i}", rng.uniform(0.01, 0.95)) for i in range(rng.randint(1, 9))]
    names = [event.id for event in events]
    unused, sharing, gates = rng.sample(names, len(names)), rng.choice([0.1, 0.4, 1.0]), []
    for number in range(rng.randint(1, 10)):
        kind = rng.choice(types)
        count = 1 if kind == "not" else rng.choice([1, 2, 2, 2, 3, 3, 4, 5])
        if kind in ("and", "or", "xor") and rng.random() < 0.03:
            count = 0
        inputs = [unused.pop(0) if unused and rng.random() > sharing else rng.choice(names) for _ in range(count)]
        gates.append(Gate(f"g{number}", kind, tuple(inputs), rng.randint(1, count) if kind == "atleast" else None))
        names.append(f"g{number}")
        unused.append(f"g{number}")
    queries = [(Condition(names[-1]),)] + [
        tuple(Condition(rng.choice(names), types == COHERENT or rng.random() < 0.6) for _ in range(rng.randint(0, 3)))
        for _ in range(rng.randint(0, 4))
    ]
    return Trees(tuple(events), tuple(rng.sample(gates, len(gates)))), tuple(queries)


def own_probabilities(trees):
    return np.array([event.probability for event in trees.events])


class TruthTable:
    def __init__(self, trees, queries):
        self.states = np.array(list(product([False, True], repeat=len(trees.events))))
        self._gates = {gate.id: gate for gate in trees.gates}
        self._columns = {event.id: self.states[:, i] for i, event in enumerate(trees.events)}
        self.holds = np.ones((len(self.states), len(queries)), bool)
        for column, query in enumerate(queries):
            for condition in query:
                self.holds[:, column] &= self._column(condition.id) == condition.happens

    def _column(self, name):
        if name not in self._columns:
            gate = self._gates[name]
            true = sum((self._column(below) for below in gate.inputs), np.zeros(len(self.states), int))
            self._columns[name] = {
                "and": true == len(gate.inputs),
                "or": true > 0,
                "atleast": true >= (gate.k or 0),
                "not": true == 0,
                "xor": true % 2 == 1,
            }[gate.type]
        return self._columns[name]

    def probabilities(self, p):
        return np.where(self.states, p, 1 - p).prod(axis=1) @ self.holds

    def given(self, p, event, value):
        return self.probabilities(np.where(np.arange(len(p)) == event, value, p))

    def moves(self):
        """Queries × events, twice: whether the event can make the query true, and whether it can make it false."""
        changes = [self.holds[column].astype(int) - self.holds[~column] for column in self.states.T]
        return np.array([(c > 0).any(axis=0) for c in changes]).T, np.array([(c < 0).any(axis=0) for c in changes]).T

    def minimal_sets(self, query):
        minimal = []
        for events in sorted((frozenset(s.nonzero()[0].tolist()) for s in self.states[self.holds[:, query]]), key=len):
            if not any(smaller <= events for smaller in minimal):
                minimal.append(events)
        return minimal
