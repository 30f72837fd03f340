"""Immutable values: systems, scenarios, measures and criteria."""

from optimizer.model.criteria import PROFILES, TOLERANCE, Band, Criteria, Line, Region
from optimizer.model.human import HumanTask
from optimizer.model.system import (
    ALL_SCENARIOS,
    MOST_EXPOSED,
    SEVERITIES,
    Effect,
    Group,
    Measure,
    Scenario,
    System,
)
from optimizer.model.trees import BasicEvent, Condition, Conjunction, Gate, Initiator, Path, TreeError, Trees

__all__ = [
    "ALL_SCENARIOS",
    "MOST_EXPOSED",
    "PROFILES",
    "SEVERITIES",
    "TOLERANCE",
    "Band",
    "BasicEvent",
    "Condition",
    "Conjunction",
    "Criteria",
    "Effect",
    "Gate",
    "Group",
    "HumanTask",
    "Initiator",
    "Line",
    "Measure",
    "Path",
    "Region",
    "Scenario",
    "System",
    "TreeError",
    "Trees",
]
