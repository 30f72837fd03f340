"""Whether the paths of one initiator exclude each other and cover every case, whatever the probabilities."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from optimizer.model import Condition, Conjunction, Gate, Trees
from optimizer.risk.trees.checking import checked_gates
from optimizer.risk.trees.compiling import compiled
from optimizer.risk.trees.formulas import FALSE

PAIRS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Partition:
    overlaps: list[tuple[int, int]]
    """The positions of two paths that can both happen."""
    complete: bool
    """Whether some path happens in every case."""
    uncovered: float
    """The chance that none does, at the events' own probabilities."""


def partition(trees: Trees, paths: Sequence[Conjunction]) -> Partition:
    checked_gates(trees, paths)
    opposites = [{Condition(c.id, not c.happens) for c in path} for path in paths]
    own = [set(path) for path in paths]
    # Paths that part at a branch of the event tree need no diagram.
    doubtful = [(a, b) for a, b in combinations(range(len(paths)), 2) if own[a].isdisjoint(opposites[b])]
    overlaps = []
    for start in range(0, len(doubtful), PAIRS_AT_ONCE):
        pairs = doubtful[start : start + PAIRS_AT_ONCE]
        roots = compiled(trees, [(*paths[a], *paths[b]) for a, b in pairs]).roots
        overlaps += [pair for pair, root in zip(pairs, roots, strict=True) if root != FALSE]
    return Partition(overlaps, *_coverage(trees, paths))


def _coverage(trees: Trees, paths: Sequence[Conjunction]) -> tuple[bool, float]:
    taken = {e.id for e in trees.events} | {g.id for g in trees.gates} | {i.id for i in trees.initiators}
    mark = "#"
    while any(name.startswith(mark) for name in taken):
        mark += "#"
    working = {c.id: f"{mark}not {c.id}" for path in paths for c in path if not c.happens}
    negations = [Gate(negation, "not", (name,)) for name, negation in working.items()]
    gates = [
        Gate(f"{mark}path {number}", "and", tuple(c.id if c.happens else working[c.id] for c in path))
        for number, path in enumerate(paths, 1)
    ]
    no_path = tuple(Condition(gate.id, happens=False) for gate in gates)
    diagram = compiled(replace(trees, gates=(*trees.gates, *negations, *gates)), [no_path])
    chance = diagram.probabilities([[event.probability for event in trees.events]])[0, 0]
    return bool(diagram.roots[0] == FALSE), float(chance)
