"""Immutable values: systems, scenarios, measures and criteria."""

from optimizer.model.criteria import PROFILES, TOLERANCE, Band, Criteria, Line, Region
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

__all__ = [
    "ALL_SCENARIOS",
    "MOST_EXPOSED",
    "PROFILES",
    "SEVERITIES",
    "TOLERANCE",
    "Band",
    "Criteria",
    "Effect",
    "Group",
    "Line",
    "Measure",
    "Region",
    "Scenario",
    "System",
]
