"""Checked rows to the definitions that the log stores."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field

from optimizer.model import Criteria
from tracker.definition import Definition, Row
from tracker.errors import Problem
from tracker.register.documents import stored_file
from tracker.register.profiles import DEFAULT_PROFILE
from tracker.register.rows import Record
from tracker.register.schema import ASSESSMENT_TABLES, OVERRIDES, TABLES, TREE_FILES
from tracker.register.scopes import Scope


@dataclass
class Register:
    systems: dict[str, Definition]
    warnings: list[Problem] = field(default_factory=list)
    row_numbers: dict[tuple[str, str, str], int] = field(default_factory=dict)
    """By system, table and key (`schema.TABLES[table].key_of(row)`): the row that a spreadsheet shows."""


def assemble(scopes: Iterable[Scope], profiles: Mapping[str, Criteria], warnings: list[Problem]) -> Register:
    register = Register({}, warnings)
    for scope in scopes:
        criteria = profiles[scope.system.values.get("criteria", DEFAULT_PROFILE)]
        register.systems[scope.id] = _definition(scope, criteria)
        own_criteria = [row for row in scope.sheets.records["criteria"] if row.values["id"] == criteria.id]
        for records in (
            [scope.system],
            own_criteria,
            *(rows for table, rows in scope.rows.items() if TABLES[table].by_hand),
        ):
            for record in (record for record in records if not record.origin):
                key = TABLES[record.table].key_of(record.values)
                register.row_numbers[scope.id, record.table, key] = record.number
    return register


def _definition(scope: Scope, criteria: Criteria) -> Definition:
    assessment = {
        table.name: {table.key_of(record.values): _row(record) for record in scope.rows[table.name]}
        for table in ASSESSMENT_TABLES
        if scope.rows[table.name]
    }
    if scope.documents:
        assessment[TREE_FILES.name] = {name: stored_file(name, content) for name, content in scope.documents.items()}
    measures = {record.values["id"]: _row(record) for record in scope.rows["measures"]}
    for record in scope.rows["effects"]:
        effect = _row(record)
        measures[effect.pop("measure")].setdefault("effects", []).append(effect)
    return Definition(_row(scope.system), asdict(criteria), assessment, measures)


def _row(record: Record) -> Row:
    return {name: value for name, value in record.values.items() if name not in ("system", OVERRIDES)}
