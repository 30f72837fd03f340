"""Tables that keep their numbers as numbers until they are shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from tracker.common import formatting as show

Kind = Literal["text", "date", "money", "risk", "ratio", "number"]
Tone = Literal["danger", "warning", "good", "neutral"]

FIGURES: dict[Kind, Callable[[float], str]] = {
    "money": show.money,
    "risk": show.risk,
    "ratio": show.ratio,
    "number": show.number,
}


@dataclass(frozen=True)
class Table:
    title: str
    columns: dict[str, Kind]
    rows: Sequence[Sequence[Any]]
    """Any cell may hold words in place of a figure."""

    def shown(self) -> list[list[str]]:
        return [[_shown(*pair) for pair in zip(row, self.columns.values(), strict=True)] for row in self.rows]


@dataclass(frozen=True)
class Document:
    title: str
    notices: list[tuple[Tone, str]]
    tables: list[Table]
    key: str


def k_dp_cell(k_dp: float | None) -> float | str:
    """A step that saves no lives has no k_dp, and a blank cell would not say so."""
    return show.ratio(None) if k_dp is None else k_dp


def _shown(cell: Any, kind: Kind) -> str:
    if isinstance(cell, int | float):
        return FIGURES[kind](cell)
    return "" if cell is None else str(cell)
