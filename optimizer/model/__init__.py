"""Immutable values: systems, scenarios, measures and criteria."""

from typing import TYPE_CHECKING

from optimizer.lazy import on_first_use

if TYPE_CHECKING:
    from optimizer.model.criteria import PROFILES, TOLERANCE, Band, Criteria, Region
    from optimizer.model.human import HumanTask
    from optimizer.model.location import Field, Layout, Period, Place, Rings, Zone
    from optimizer.model.system import (
        ALL_SCENARIOS,
        METHOD,
        MOST_EXPOSED,
        SEVERITIES,
        Effect,
        Group,
        Measure,
        Outcome,
        Scenario,
        System,
    )
    from optimizer.model.trees import BasicEvent, Condition, Conjunction, Gate, Initiator, Path, TreeError, Trees
    from optimizer.model.uncertainty import Uncertain
else:
    __getattr__ = on_first_use(__name__, "trees", "human", "uncertainty", "criteria", "location", "system")

__all__ = [
    "ALL_SCENARIOS",
    "METHOD",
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
    "Field",
    "Gate",
    "Group",
    "HumanTask",
    "Initiator",
    "Layout",
    "Measure",
    "Outcome",
    "Path",
    "Period",
    "Place",
    "Region",
    "Rings",
    "Scenario",
    "System",
    "TreeError",
    "Trees",
    "Uncertain",
    "Zone",
]
