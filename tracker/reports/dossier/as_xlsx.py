"""The report as a workbook: a sheet for each section, numbers as numbers, and the k_dp arithmetic as formulas."""

import io
import math
from datetime import datetime
from functools import cache
from typing import Any

import vl_convert
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from tracker.reports.dossier.content import (
    Block,
    Chart,
    Dossier,
    Facts,
    Figure,
    Notice,
    Section,
    Text,
    Worksheet,
    printable,
)
from tracker.reports.dossier.drawing import size_of, svg_of
from tracker.tables.layout import FIGURES, Table
from tracker.tables.workbook import NUMBER_FORMATS, write_cell

_FILLS = {"danger": "#fadcd9", "warning": "#fdf3d3", "good": "#dff1e1", "neutral": "#eef1f4"}
# Widths are in letters, and heights in points.
_NARROWEST, _WIDEST, _PROSE, _LINE, _TALLEST, _ROW_PIXELS = 9, 46, 115, 15, 409, 20


def render(dossier: Dossier) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.fromordinal(dossier.on.toordinal())})
        style = cache(lambda **own: book.add_format({"valign": "top", "text_wrap": True} | own))
        for number, section in enumerate(dossier.sections):
            sheet = _Sheet(book.add_worksheet(section.sheet), style, _widths(section))
            if number == 0:
                sheet.prose(dossier.kind, bold=True, font_color="#0b5cad")
                sheet.prose(dossier.title, size=18, bold=True)
                sheet.prose(dossier.subtitle)
                sheet.row += 1
            sheet.prose(section.title, size=14, bold=True)
            for block in section.blocks:
                sheet.write(block)
            sheet.finish(dossier)
    return content.getvalue()


def _widths(section: Section) -> list[float]:
    widths: dict[int, float] = {}
    for block in section.blocks:
        rows = [[label] for label, _ in block.pairs] if isinstance(block, Facts) else []
        if isinstance(block, Table):
            rows = [[max(heading.split(), key=len) for heading in block.columns], *block.shown()]
        for row in rows:
            for n, cell in enumerate(row):
                widths[n] = max(widths.get(n, _NARROWEST), min(len(cell) + 4, _WIDEST))
    found = list(widths.values()) or [_PROSE / 2]
    return found + [_PROSE - sum(found)] * (sum(found) < _PROSE - _NARROWEST)


class _Sheet:
    def __init__(self, sheet: Any, style: Any, widths: list[float]) -> None:
        self.sheet, self.style, self.widths, self.row = sheet, style, widths, 0
        self.addresses: dict[str, str] = {}
        self.formulas: list[tuple[int, int, Figure, Any]] = []
        # Words run across the columns that a laptop's screen shows.
        self.last = max(n for n in range(1, len(widths)) if n == 1 or sum(widths[: n + 1]) <= _PROSE * 1.3)
        for n, width in enumerate(widths):
            sheet.set_column(n, n, width)

    def write(self, block: Block) -> None:
        self.row += 1
        if isinstance(block, Text):
            self.prose(block.words, font_color="#4a545e" if block.small else "#000000")
        elif isinstance(block, Notice):
            if block.heading:
                self.prose(block.heading, size=14, bold=True, bg_color=_FILLS[block.tone])
            self.prose(f"{block.lead} {block.words}".strip(), bg_color=_FILLS[block.tone])
        elif isinstance(block, Facts):
            for label, value in block.pairs:
                write_cell(self.sheet, self.row, 0, label, self.style(bold=True))
                self.prose(value, first=1)
        elif isinstance(block, Chart):
            self._chart(block)
        else:
            self._table(block)

    def prose(self, words: str, first: int = 0, size: int = 11, **look: Any) -> None:
        """A spreadsheet does not fit a row's height to merged cells by itself."""
        style, room = self.style(font_size=size, **look), sum(self.widths[first : self.last + 1]) * 11 / size
        if self.last > first:
            self.sheet.merge_range(self.row, first, self.row, self.last, "", style)
        write_cell(self.sheet, self.row, first, printable(words), style)
        lines = sum(math.ceil(len(line) / room) or 1 for line in words.split("\n"))
        self.sheet.set_row(self.row, min(lines * _LINE * size / 11 + 2, _TALLEST))
        self.row += 1

    def _chart(self, chart: Chart) -> None:
        self.prose(chart.title, bold=True)
        svg = svg_of(chart)
        picture = io.BytesIO(vl_convert.svg_to_png(svg, ppi=192, scale=72 / 96))
        options = {"image_data": picture, "description": printable(chart.title), "object_position": 2}
        self.sheet.insert_image(self.row, 0, "chart.png", options)
        self.row += math.ceil(size_of(svg)[1] / _ROW_PIXELS) + 1
        self.prose(chart.caption, font_color="#4a545e")

    def _table(self, table: Table) -> None:
        if table.title:
            self.prose(table.title, bold=True)
        else:
            self.sheet.autofilter(self.row, 0, self.row + len(table.rows), len(table.columns) - 1)
        for n, (heading, kind) in enumerate(table.columns.items()):
            look = {
                "align": "right" if kind in FIGURES else "left",
                "indent": 1,
                "bottom": 1,
                "bottom_color": "#dde1e6",
            }
            write_cell(self.sheet, self.row, n, printable(heading), self.style(bold=True, bg_color="#eef1f4", **look))
            look["bold"] = isinstance(table, Worksheet) and heading in table.stressed
            for row, cells in enumerate(table.rows, self.row + 1):
                self._cell(row, n, cells[n], NUMBER_FORMATS[kind], look)
        self.row += len(table.rows) + 1

    def _cell(self, row: int, column: int, cell: Any, number_format: str, look: dict[str, Any]) -> None:
        if isinstance(cell, Figure):
            self.addresses[cell.name] = xl_rowcol_to_cell(row, column)
            if cell.formula:
                self.formulas.append((row, column, cell, self.style(num_format=cell.style, **look)))
            cell, number_format = cell.value, cell.style
        elif hasattr(cell, "isoformat"):
            number_format = NUMBER_FORMATS["date"]
        cell = printable(cell) if isinstance(cell, str) else cell
        write_cell(self.sheet, row, column, cell, self.style(num_format=number_format, **look))

    def finish(self, dossier: Dossier) -> None:
        """A formula may name a cell beneath it. It carries its value, for programs that do not calculate."""
        for row, column, cell, style in self.formulas:
            self.sheet.write_formula(row, column, cell.formula.format_map(self.addresses), style, cell.value)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.set_paper(9)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_header(f"&L{dossier.kind}&R&A")
        self.sheet.set_footer(f"&L{dossier.footer}&RPage &P of &N")
