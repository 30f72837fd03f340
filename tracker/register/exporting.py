"""Stored definitions back to the tables of a register."""

from collections.abc import Iterable
from dataclasses import asdict

from optimizer.model import PROFILES
from tracker.building import before_measures
from tracker.definition import Definition, Row, Table
from tracker.errors import AlarpError
from tracker.register.schema import TABLES


def register_tables(systems: Iterable[tuple[Definition, Table]]) -> dict[str, list[Row]]:
    """From each system's definition and its measures in place."""
    tables: dict[str, list[Row]] = {name: [] for name in TABLES}
    criteria: Table = {}
    for definition, in_place in systems:
        owner = {"system": definition.system["id"]}
        tables["systems"].append(definition.system)
        if criteria.setdefault(definition.criteria["id"], definition.criteria) != definition.criteria:
            raise AlarpError(
                f"{owner['system']} and another system have different criteria called '{definition.criteria['id']}', "
                "which one workbook cannot hold. Export them one by one with --system."
            )
        for name, rows in definition.assessment.items():
            tables[name] += [owner | before_measures(row) for row in rows.values()]
        for measure, row in definition.measures.items():
            tables["measures"].append(owner | row | {"implemented_on": in_place.get(measure, {}).get("on")})
            tables["effects"] += [owner | effect | {"measure": measure} for effect in row.get("effects", ())]
    tables["criteria"] = [_own_criteria(row) for id_, row in criteria.items() if id_ not in PROFILES]
    return tables


def _own_criteria(row: Row) -> Row:
    """Every figure is stated, so the base only has to leave blank what this row leaves blank."""
    blank = {name for name, value in row.items() if value is None}
    base = next(id_ for id_, profile in PROFILES.items() if all(asdict(profile)[name] is None for name in blank))
    return row | {"based_on": base}
