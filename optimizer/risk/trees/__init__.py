"""Exact probabilities, importance and cut sets of fault trees, by binary decision diagram."""

from typing import TYPE_CHECKING

from optimizer.lazy import on_first_use
from optimizer.risk.trees.checking import checked_gates
from optimizer.risk.trees.formulas import NODE_LIMIT

if TYPE_CHECKING:
    from optimizer.risk.trees.compiling import compiled
    from optimizer.risk.trees.cut_sets import CutSet, CutSets, minimal_cut_sets
    from optimizer.risk.trees.diagram import Diagram
    from optimizer.risk.trees.partitioning import Partition, partition
    from optimizer.risk.trees.ranking import Importance, importance
else:
    __getattr__ = on_first_use(__name__, "compiling", "diagram", "cut_sets", "partitioning", "ranking")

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
