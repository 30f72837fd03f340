"""Files to grids of raw cells. This stage knows file formats and nothing of the register's tables."""

import csv
import io
import re
import warnings
import zipfile
from contextlib import closing
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from tracker.errors import Problem, RegisterError


@dataclass(frozen=True)
class Unreadable:
    """Stands for a cell or a file that has no usable content."""

    message: str
    cure: str


Cell = str | float | bool | date | Unreadable | None


@dataclass
class Grid:
    """A sheet or a CSV file. `rows[0]` is row 1, and rows may differ in length."""

    name: str
    rows: list[list[Cell]] = field(default_factory=list)
    fault: Unreadable | None = None


_ERROR_VALUE = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!)")
_UNSAVED = Unreadable(
    "The formula has no saved value.",
    "Recalculate and save the workbook in a spreadsheet program, or type the value.",
)
_FORMS = "Give a folder of CSV files named after the tables, or an .xlsx workbook."


def read_grids(path: Path) -> list[Grid]:
    try:
        if path.is_dir():
            files = (file for file in sorted(path.iterdir()) if file.suffix.lower() == ".csv")
            return [_csv_grid(file) for file in files if not file.name.startswith((".", "~"))]
        if not path.exists():
            raise _refusal(f"{path} does not exist.", _FORMS)
        if path.suffix.lower() not in (".xlsx", ".xlsm"):
            raise _refusal(f"{path} is neither a folder nor an .xlsx workbook.", _FORMS)
        content = path.read_bytes()
    except OSError as error:
        raise _refusal(f"{path} cannot be read ({error.strerror}).", "Check its permissions.") from error
    try:
        return _workbook_grids(content)
    except Exception as error:  # a damaged file fails anywhere in the zip, XML or workbook layers
        cure = "Save it again as .xlsx, without a password."
        raise _refusal(f"{path} is not a readable workbook.", cure) from error


def _refusal(message: str, cure: str) -> RegisterError:
    return RegisterError([Problem(None, None, None, message, cure)])


def _error_cell(text: str) -> Unreadable:
    return Unreadable(f"The cell holds the error {text}.", "Mend its formula, or type the value.")


def _text_cell(text: str) -> Cell:
    text = text.strip()
    return _error_cell(text) if _ERROR_VALUE.fullmatch(text) else text or None


def _csv_grid(file: Path) -> Grid:
    def faulty(message: str, cure: str) -> Grid:
        return Grid(file.stem, fault=Unreadable(f"{file.name} {message}", cure))

    try:
        text = file.read_bytes().decode("utf-8-sig")
    except OSError as error:
        return faulty(f"cannot be read ({error.strerror}).", "Check its permissions.")
    except UnicodeDecodeError:
        return faulty("is not UTF-8 text.", "Save it as 'CSV UTF-8'.")
    first_line = text.lstrip().partition("\n")[0]
    if "," not in first_line and re.search("[;\t]", first_line):
        return faulty("is not separated by commas.", "Save it with commas, or use a workbook.")
    grid = Grid(file.stem)
    try:
        for row in csv.reader(io.StringIO(text, newline=""), strict=True):
            grid.rows.append([_text_cell(cell) for cell in row])
    except csv.Error as error:
        return faulty(f"is not valid CSV in row {len(grid.rows) + 1} ({error}).", "Check its quotes.")
    return grid


def _workbook_grids(content: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    uncalculated = _awaits_calculation(content)
    with (
        warnings.catch_warnings(action="ignore"),  # about styles and extensions, which are not read
        # openpyxl gives a formula or its saved value, never both.
        closing(load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as saved,
        closing(load_workbook(io.BytesIO(content), read_only=True)) as typed,
    ):
        return [_sheet_grid(*pair, uncalculated) for pair in zip(saved.worksheets, typed.worksheets, strict=True)]


def _awaits_calculation(content: bytes) -> bool:
    """Programs that write formulas without working them out set this flag, and save 0 as the value."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return False
        return re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")) is not None


def _sheet_grid(saved: Any, typed: Any, uncalculated: bool) -> Grid:
    # Some programs declare too small a size, which would cut rows off.
    saved.reset_dimensions()
    typed.reset_dimensions()
    rows = [
        [_workbook_cell(cell, source.data_type == "f", uncalculated) for cell, source in zip(*pair, strict=True)]
        for pair in zip(saved.iter_rows(), typed.iter_rows(), strict=True)
    ]
    return Grid(saved.title, rows)


def _workbook_cell(cell: Any, is_formula: bool, uncalculated: bool) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return _error_cell(str(value))
    if value is None:
        # A formula that came out as "" is saved with the type "str".
        return _UNSAVED if is_formula and cell.data_type != "str" else None
    if is_formula and uncalculated and value == 0:
        return _UNSAVED
    if isinstance(value, int | float | date):
        return value
    return _text_cell(str(value))
