"""Exact probabilities, importance and cut sets of fault trees, by binary decision diagram."""

from optimizer.risk.trees.checking import checked_gates
from optimizer.risk.trees.compiling import NODE_LIMIT, compiled
from optimizer.risk.trees.cut_sets import CutSet, CutSets, minimal_cut_sets
from optimizer.risk.trees.diagram import Diagram
from optimizer.risk.trees.importance import Importance, importance
from optimizer.risk.trees.partition import Partition, partition

__all__ = [
    "NODE_LIMIT",
    "CutSet",
    "CutSets",
    "Diagram",
    "Importance",
    "Partition",
    "checked_gates",
    "compiled",
    "importance",
    "minimal_cut_sets",
    "partition",
]
