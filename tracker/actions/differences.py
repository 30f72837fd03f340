"""What differs between a register and the log."""

import math
from dataclasses import astuple, dataclass, field
from typing import Any, Literal

from optimizer.model import Path
from tracker.building import ALREADY_COUNTED, before_measures
from tracker.definition import Row, Table
from tracker.tree_rows import path_of, sequence_of

Action = Literal["added", "changed", "missing", "removed", "implemented"]


@dataclass(frozen=True)
class Cell:
    column: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Difference:
    """`missing` is in the log but not in the register, and was kept."""

    system: str
    table: str
    id: str
    action: Action
    cells: list[Cell] = field(default_factory=list)

    @property
    def detail(self) -> str:
        return "; ".join(f"{cell.column}: {_shown(cell.old)} to {_shown(cell.new)}" for cell in self.cells)


def changed_cells(old: Row, new: Row) -> list[Cell]:
    """A figure that counts measures is unchanged both as it was typed and as an export states it."""
    restated = before_measures(old)
    old_cells, new_cells = _flat(old), _flat(new)
    return [
        Cell(column, old_cells.get(column), new_cells.get(column))
        for column in {**old_cells, **new_cells}
        if not _same(old_cells.get(column), new_cells.get(column))
        and not (column in restated and _same(restated[column], new_cells.get(column)))
    ]


def compare(system: str, table: str, old: Table, new: Table, *, remove_missing: bool) -> list[Difference]:
    differences = []
    for key, row in new.items():
        if key not in old:
            differences.append(Difference(system, table, key, "added"))
        elif cells := changed_cells(old[key], row):
            differences.append(Difference(system, table, key, "changed", cells))
    absent: Action = "removed" if remove_missing else "missing"
    return differences + [Difference(system, table, key, absent) for key in old if key not in new]


def _flat(row: Row) -> Row:
    """A measure's effects become cells of its row, so that their order is no change. Nor is that of any ids."""
    cells = {column: value for column, value in row.items() if column not in ("effects", ALREADY_COUNTED)}
    for column in cells.keys() & ("requires", "inputs"):
        cells[column] = sorted(cells[column])
    if "sequence" in cells:
        path = path_of(cells["sequence"])
        cells["sequence"] = sequence_of(Path(path.initiator, tuple(sorted(path.conditions, key=astuple))))
    for effect in row.get("effects", ()):
        where = " ".join(effect[part] for part in ("target", "quantity", "group") if part in effect)
        cells |= {f"{column} on {where}": v for column, v in effect.items() if column.startswith(("factor", "becomes"))}
    return cells


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "blank" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def _same(old: Any, new: Any) -> bool:
    # Spreadsheets keep 15 digits.
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-14)
    return bool(old == new)
