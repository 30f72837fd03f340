"""The words in which `schema` describes a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from tracker.definition import row_key

Kind = Literal["text", "id", "ids", "choice", "yes/no", "date", "number", "money", "rate", "risk"]
"""The last four are all numbers; they differ in how a workbook shows them."""


@dataclass(frozen=True)
class Bounds:
    """Zero, or just above it, up to `high`."""

    words: str
    zero: bool = True
    high: float | None = None
    high_allowed: bool = True

    def hold(self, value: float) -> bool:
        if value < 0 or (value == 0 and not self.zero):
            return False
        return self.high is None or value < self.high or (value == self.high and self.high_allowed)


NOT_NEGATIVE = Bounds("0 or more")
POSITIVE = Bounds("above 0", zero=False)
CHANCE = Bounds("from 0 to 1", high=1)
SHARE = Bounds("above 0 and at most 1", zero=False, high=1)
RATE = Bounds("0 or more and below 1 (0.035 is 3.5%)", high=1, high_allowed=False)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    note: str
    required: bool = False
    bounds: Bounds = NOT_NEGATIVE
    choices: tuple[str, ...] = ()
    spellings: tuple[tuple[str, str], ...] = ()
    """Other words for a choice, each with that choice."""
    unless: str | None = None
    """The column that may be filled in place of this required one. Never both."""
    read_as: tuple[str, str] | None = None
    """A table and a column of this one, whose cell names the column of that table that this one is read like."""
    refers_to: str | None = None
    """The table whose ids this column names."""
    also_in: tuple[str, ...] = ()
    """Further tables whose ids it may name."""
    built_in: tuple[str, ...] = ()
    """Ids that may be named without being listed in that table."""

    @property
    def tables(self) -> tuple[str, ...]:
        return (self.refers_to, *self.also_in) if self.refers_to else ()

    @property
    def is_number(self) -> bool:
        return self.kind in ("number", "money", "rate", "risk")

    @property
    def is_share(self) -> bool:
        """Whether it may be given as a percentage."""
        return self.kind in ("rate", "risk") or self.bounds.high == 1 or self.name == "factor"


@dataclass(frozen=True)
class TableSchema:
    name: str
    note: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ("id",)
    """The columns that tell one row from another within a system."""
    required: bool = False
    by_hand: bool = True
    """False for a table that only an export fills in. A workbook has its sheet only if it has rows."""

    @property
    def per_system(self) -> bool:
        return self.columns[0].name == "system"

    def key_of(self, row: Mapping[str, Any]) -> str:
        """The row's `row_key`. A blank key cell (an effect's group) counts as empty text."""
        return row_key(*(row.get(name, "") for name in self.key))
