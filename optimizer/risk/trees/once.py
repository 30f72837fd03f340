"""Probabilities for the events as they are given. For one answer, loading numpy takes longer than the sums."""

from collections.abc import Sequence

from optimizer.model import Conjunction, Trees
from optimizer.risk.trees.formulas import NODE_LIMIT, Graph
from optimizer.risk.trees.solving import Fold, by_module

_Chances = tuple[float, float]  # that something holds, and that it fails


def probabilities_once(trees: Trees, queries: Sequence[Conjunction], node_limit: int = NODE_LIMIT) -> list[float]:
    """The same digits as `Diagram.probabilities`, since the sums are the same and nothing is subtracted."""
    events = [(event.probability, 1.0 - event.probability) for event in trees.events]
    if not all(0.0 <= happens <= 1.0 for happens, _ in events):
        raise ValueError("A probability is not between 0 and 1.")
    return [min(holds, 1.0) for holds, _ in by_module(Graph(trees, queries), node_limit, events, _chances)]


def _chances(variables: list[_Chances], fold: Fold) -> list[_Chances]:
    def node(test: int, high: _Chances, low: _Chances) -> _Chances:
        holds, fails = variables[test]
        return holds * high[0] + fails * low[0], holds * high[1] + fails * low[1]

    return fold((1.0, 0.0), (0.0, 1.0), node)
