"""Tables as they go on a page, for HTML and PDF alike."""

from collections.abc import Iterator
from dataclasses import dataclass

from tracker.reports.dossier.content import Worksheet
from tracker.tables.layout import FIGURES, Table

_ACROSS = 5


@dataclass(frozen=True)
class Grid:
    title: str
    headings: list[str]
    rows: list[list[str]]
    right: list[bool]
    """By column: it holds figures."""
    stressed: list[int]
    turned: bool = False


def grids(table: Table) -> Iterator[Grid]:
    headings, rows = list(table.columns), table.shown()
    if not isinstance(table, Worksheet):
        filled = [n for n in range(len(headings)) if any(row[n] for row in rows)]
        right = [kind in FIGURES for kind in table.columns.values()]
        cells = [[row[n] for n in filled] for row in rows]
        yield Grid(table.title, [headings[n] for n in filled], cells, [right[n] for n in filled], [])
        return
    stressed = [n for n, heading in enumerate(headings[1:]) if heading in table.stressed]
    parts = -(-len(rows) // _ACROSS)
    for part in range(parts):
        some = rows[part * len(rows) // parts : (part + 1) * len(rows) // parts]
        first, *lines = (list(line) for line in zip(headings, *some, strict=True))
        title = table.title + ", continued" * bool(part)
        yield Grid(title, first, lines, [False] + [True] * len(some), stressed, turned=True)
