"""A solved model. The fields are the keys of `alarp tree --json`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # it loads numpy
    from optimizer.risk.trees import CutSets


@dataclass(frozen=True)
class EventImportance:
    id: str
    name: str
    probability: float
    birnbaum: float
    fussell_vesely: float | None
    achievement_worth: float | None
    reduction_worth: float | None


@dataclass(frozen=True)
class Solved:
    """A top event or a sequence. Cut sets and importance are None unless asked for."""

    id: str
    name: str
    initiator: str | None
    probability: float
    cut_sets: "CutSets | None"
    importance: list[EventImportance] | None


@dataclass(frozen=True)
class Solution:
    top_events: list[Solved]
    sequences: list[Solved]
    mission_time: float
    basic_events: int
    gates: int
    warnings: tuple[str, ...]
