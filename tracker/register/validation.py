"""The drop-downs and limits that guide typing in a workbook, as XlsxWriter's data validations."""

from datetime import date

from tracker.register.columns import Bounds, Column
from tracker.register.schema import TABLES


def cell_rule(column: Column, last_row: int) -> dict[str, object] | None:
    match column.kind:
        case "choice":
            return {"validate": "list", "source": list(column.choices)}
        case "yes/no":
            return {"validate": "list", "source": ["yes", "no"]}
        case "date":
            message = "Give a date, such as 2040-12-31."
            # A bare year would otherwise pass, as a day in 1905.
            return {"validate": "date", "criteria": ">", "value": date(1910, 1, 1), "error_message": message}
        case "number" | "money" | "rate" | "risk" | "length":
            return _range(column.bounds)
        case "id" if column.refers_to:
            return _suggestions(column.refers_to, column.built_in, last_row)
        case _:
            return None


def _range(bounds: Bounds) -> dict[str, object]:
    rule = {
        "validate": "integer" if bounds.whole else "decimal",
        "error_message": f"Give a number that is {bounds.words}.",
    }
    if bounds.high is None:
        return {**rule, "criteria": ">=" if bounds.zero else ">", "value": 0}
    return {**rule, "criteria": "between", "minimum": bounds.low, "maximum": bounds.high}


def _suggestions(table: str, built_in: tuple[str, ...], last_row: int) -> dict[str, object]:
    """Offers ids without insisting: the row that is meant may not have been typed yet."""
    letter = "B" if TABLES[table].per_system else "A"
    source = list(built_in) if table == "criteria" else f"={table}!${letter}$2:${letter}${last_row + 1}"
    return {"validate": "list", "source": source, "show_error": False}
