"""Grids to typed rows that remember where they came from."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from tracker.definition import Row
from tracker.errors import Problem
from tracker.register.cells import parse_cell
from tracker.register.columns import TableSchema
from tracker.register.findings import Findings, closest, did_you_mean
from tracker.register.grids import Cell, Grid, Unreadable
from tracker.register.schema import FOR_PEOPLE, TABLES, UNSUPPORTED_COLUMNS, UNSUPPORTED_TABLES

NO_TREES = "Event trees and fault trees are not supported."


@dataclass
class Record:
    table: str
    number: int
    values: Row = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)
    """Columns already reported. They have no value, and later checks must not take them for blank."""

    def blank(self, column: str) -> bool:
        return column not in self.values and column not in self.faulty

    def problem(self, column: str | None, message: str, cure: str) -> Problem:
        return Problem(self.table, self.number, column, message, cure)


@dataclass
class Sheets:
    records: dict[str, list[Record]] = field(default_factory=lambda: {name: [] for name in TABLES})
    unreadable: set[str] = field(default_factory=set)
    """Tables reported as a whole, so that nothing can be said about what they lack."""


def read_rows(grids: Iterable[Grid], findings: Findings) -> Sheets:
    sheets = Sheets()
    seen: set[str] = set()
    for grid in grids:
        name = _plain(grid.name)
        if name in TABLES or name in UNSUPPORTED_TABLES:
            fault = _fault_of(grid, name, name in seen)
            seen.add(name)
            if fault:
                findings.problems.append(Problem(name, None, None, fault.message, fault.cure))
                sheets.unreadable.add(name)
            elif name in TABLES:
                sheets.records[name] = _read_table(grid, TABLES[name], findings)
        elif name not in FOR_PEOPLE and (grid.fault or _filled_rows(grid)):
            cure = f"{did_you_mean(name, TABLES)}Rename it if it belongs to the register."
            message = "This is not a table of the register and was not read."
            findings.warnings.append(Problem(grid.name, None, None, message, cure))
    for name, table in TABLES.items():
        if table.required and not sheets.records[name] and name not in sheets.unreadable:
            message = "The table has no rows." if name in seen else "The table is missing."
            cure = f"Fill in a sheet named {name}, or {name}.csv; `alarp template` writes a workbook."
            findings.problems.append(Problem(name, None, None, message, cure))
            sheets.unreadable.add(name)
    return sheets


def _plain(name: str) -> str:
    return re.sub(r"\s+", "_", name.strip().casefold())


def _filled_rows(grid: Grid) -> list[tuple[int, list[Cell]]]:
    return [(number, row) for number, row in enumerate(grid.rows, 1) if any(c is not None for c in row)]


def _fault_of(grid: Grid, name: str, repeated: bool) -> Unreadable | None:
    if repeated:
        return Unreadable(f"'{grid.name}' gives this table a second time.", "Merge the two.")
    if name in UNSUPPORTED_TABLES and len(_filled_rows(grid)) > 1:
        return Unreadable(NO_TREES, "Remove this table and give each scenario's frequency.")
    return grid.fault


def _read_table(grid: Grid, table: TableSchema, findings: Findings) -> list[Record]:
    filled = _filled_rows(grid)
    if len(filled) < 2:
        return []
    (number, cells), *body = filled
    header = Record(table.name, number)
    names = ["" if cell is None else _plain(str(cell)) for cell in cells]
    used = {place for _, row in body for place, cell in enumerate(row) if cell is not None}
    _check_header(header, names, used, table, findings)
    records = []
    for number, row in body:
        record = Record(table.name, number, faulty=set(header.faulty))
        given = {name: cell for name, cell in zip(names, row, strict=False) if cell is not None}
        if any(cell is not None for cell in row[len(names) :]):
            # Its cells have probably shifted, so none of them can be judged.
            cure = "Give that column a heading. In CSV, quote any cell that holds a comma."
            findings.problems.append(record.problem(None, "The row runs past the last heading.", cure))
            record.faulty.update(column.name for column in table.columns)
        elif given.keys() <= FOR_PEOPLE:
            continue
        _fill(record, given, table, findings)
        records.append(record)
    return records


def _check_header(header: Record, names: list[str], used: set[int], table: TableSchema, findings: Findings) -> None:
    """Reports a bad column once, here, and marks it in `header.faulty`."""
    known = [column.name for column in table.columns]
    unknown = [name for name in names if name not in known and name not in FOR_PEOPLE]
    for column in table.columns:
        stand_in = any(UNSUPPORTED_COLUMNS.get((table.name, name)) == column.name for name in names)
        if names.count(column.name) > 1:
            message, cure = "The heading appears more than once.", "Keep one such column."
        elif column.required and column.name not in names and not stand_in:
            similar = closest(column.name, unknown)
            message = "This required column is missing."
            cure = f"Rename '{similar}', or add the column." if similar else "Add it to the headings."
        else:
            continue
        findings.problems.append(header.problem(column.name, message, cure))
        header.faulty.add(column.name)
    for place, name in enumerate(names):
        if place in used and name in unknown and (table.name, name) not in UNSUPPORTED_COLUMNS:
            hint = did_you_mean(name, (column for column in known if column not in names))
            message = "This is not a column of the table and was not read."
            cure = f"{hint}Correct the heading, or call it notes."
            findings.warnings.append(header.problem(name or str(place + 1), message, cure))


def _fill(record: Record, given: Mapping[str, Cell], table: TableSchema, findings: Findings) -> None:
    for (table_name, name), instead in UNSUPPORTED_COLUMNS.items():
        if table_name == table.name and name in given:
            findings.problems.append(record.problem(name, NO_TREES, f"Clear this cell and give {instead}."))
            record.faulty.add(instead)
    for column in table.columns:
        cell = given.get(column.name)
        if column.name in record.faulty or (cell is None and not column.required):
            continue
        if cell is None:
            cell = Unreadable("This required cell is blank.", f"Fill it in. {column.note}")
        value = parse_cell(cell, column)
        if isinstance(value, Unreadable):
            findings.problems.append(record.problem(column.name, value.message, value.cure))
            record.faulty.add(column.name)
        else:
            record.values[column.name] = value
