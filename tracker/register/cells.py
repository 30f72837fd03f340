"""One raw cell to the value that its column calls for."""

import math
import re
from contextlib import suppress
from datetime import date

from tracker.register.columns import Column
from tracker.register.findings import did_you_mean
from tracker.register.grids import Unreadable

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DATE = re.compile(r"(\d{4}-\d\d-\d\d)([ T]\d\d:\d\d(:\d\d)?)?", re.ASCII)
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)

Filled = str | float | bool | date


def parse_cell(cell: Filled | Unreadable, column: Column) -> str | float | bool | Unreadable:
    """Dates become ISO text. A list of ids stays text: splitting it needs the ids (see `references`)."""
    if isinstance(cell, Unreadable):
        return cell
    match column.kind:
        case "id" | "ids" if isinstance(cell, date):
            return Unreadable("The cell holds a date, not an id.", "Format it as text and type the id again.")
        case "text" | "id" | "ids":
            return _text(cell)
        case "choice":
            return _choice(_text(cell), column)
        case "yes/no":
            return _yes_no(_text(cell))
        case "date":
            return _date(_text(cell))
        case "number" | "money" | "rate" | "risk":
            return _number(_text(cell), column)


def _text(cell: Filled) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, bool):
        return str(cell).upper()
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def _choice(text: str, column: Column) -> str | Unreadable:
    if text.casefold() in column.choices + column.reserved:
        return text.casefold()
    cure = f"{did_you_mean(text, column.choices)}Use one of: {', '.join(column.choices)}."
    return Unreadable(f"'{text}' is not a known {column.name}.", cure)


def _yes_no(text: str) -> bool | Unreadable:
    return _YES_NO.get(text.casefold(), Unreadable(f"'{text}' is neither yes nor no.", "Write yes or no."))


def _date(text: str) -> str | Unreadable:
    if match := _DATE.fullmatch(text):
        with suppress(ValueError):
            return date.fromisoformat(match[1]).isoformat()
    return Unreadable(f"'{text}' is not a date.", "Write year-month-day, such as 2040-12-31.")


def _number(text: str, column: Column) -> float | Unreadable:
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text)):
        cure = "Write a plain number such as 25000, 0.035 or 1e-5, without units or separators."
        return Unreadable(f"'{text}' is not a number.", cure)
    if not column.bounds.hold(value):
        return Unreadable(f"{text} is out of range.", f"Give a number that is {column.bounds.words}.")
    return abs(value)  # -0 is stored as 0
