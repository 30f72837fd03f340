"""Minimal cut sets: how many there are and the most probable, without listing them."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from math import prod

from optimizer.model import Conjunction, Trees
from optimizer.risk.trees.compiling import compiled
from optimizer.risk.trees.diagram import RISES
from optimizer.risk.trees.families import BASE, EMPTY, Families
from optimizer.risk.trees.formulas import NODE_LIMIT

Chain = tuple[int, "Chain"] | None


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float
    """That all these events happen."""


@dataclass(frozen=True)
class CutSets:
    count: int
    most_probable: list[CutSet]
    coherent: bool
    """False where negation takes part. A cut set is then a smallest set of events that brings the query about when no
    other event happens. What must work is left out, so its probability is an upper bound on that of its case."""


def minimal_cut_sets(trees: Trees, query: Conjunction, most: int = 10, node_limit: int = NODE_LIMIT) -> CutSets:
    diagram = compiled(trees, (query,), node_limit)
    coherent = bool((diagram.direction[diagram.support] == RISES).all())
    families = Families(diagram.nodes, node_limit, coherent)
    top = families.minimal(int(diagram.roots[0]))
    p = [event.probability for event in trees.events]
    count, best = [0, 1], [0.0, 1.0]
    for member, high, low in families.nodes[2:]:
        count.append((1 if member < 0 else count[member]) * count[high] + count[low])
        best.append(max((p[~member] if member < 0 else best[member]) * best[high], best[low]))
    found = [
        CutSet(tuple(trees.events[event].id for event in events), prod((p[event] for event in events), start=1.0))
        for events in islice(_best_first(families, top, p, best), max(most, 0))
    ]
    found.sort(key=lambda cut_set: -cut_set.probability)
    return CutSets(count[top], found, coherent)


def _best_first(families: Families, top: int, p: list[float], best: list[float]) -> Iterator[list[int]]:
    """Follow the best branch down to a whole set, and queue each branch not taken by the best it can give."""
    # Each entry: the bound, a tie-breaker, the events chosen, and the families still to choose from.
    queue: list[tuple[float, int, Chain, Chain]] = [] if top == EMPTY else [(-best[top], 0, None, (top, None))]
    queued = 0
    while queue:
        bound, _, chosen, waiting = heapq.heappop(queue)
        while waiting:
            family, rest = waiting
            if family == BASE:
                waiting = rest
                continue
            member, high, low = families.nodes[family]
            holding = (p[~member] if member < 0 else best[member]) * best[high]
            taken = ((~member, chosen), (high, rest)) if member < 0 else (chosen, (member, (high, rest)))
            ways: list[tuple[float, tuple[Chain, Chain]]] = [(holding, taken)]
            if low != EMPTY:
                ways.insert(holding >= best[low], (best[low], (chosen, (low, rest))))
                value, other = ways[1]
                queued += 1
                heapq.heappush(queue, (bound * (value / best[family]) if value else 0.0, queued, *other))
            chosen, waiting = ways[0][1]
        events = []
        while chosen:
            event, chosen = chosen
            events.append(event)
        yield sorted(events)
