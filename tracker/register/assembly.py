"""Checked rows to the definitions that the log stores."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from tracker.common.errors import Problem
from tracker.register.documents import stored_file
from tracker.register.profiles import DEFAULT_PROFILE
from tracker.register.rows import Record
from tracker.register.schema import ASSESSMENT_TABLES, LETHALITY, OVERRIDES, TABLES, TREE_FILES
from tracker.register.scopes import Scope, grouped
from tracker.rows.definition import Definition, Row, Table
from tracker.rows.layout import stored_shape


@dataclass
class Register:
    systems: dict[str, Definition]
    warnings: list[Problem] = field(default_factory=list)
    row_numbers: dict[tuple[str, str, str], int] = field(default_factory=dict)
    """By system, table and key (`schema.TABLES[table].key_of(row)`): the row that a spreadsheet shows."""
    conversions: list[str] = field(default_factory=list)
    struck_measures: set[tuple[str, str]] = field(default_factory=set)
    """Those left out for being struck through: each one's system, which may be blank, and its id."""
    only_raising: dict[str, dict[str, Problem]] = field(default_factory=dict)
    """By system, the measures that do nothing but raise risk. The log decides whether each is a fault."""
    mitigated: dict[str, list[tuple[Problem, list[str]]]] = field(default_factory=dict)
    """By system, each heading that says its figures count safeguards, with the measures that act on them."""
    lopa_scenarios: dict[str, set[str]] = field(default_factory=dict)
    """By system. Their figures are before any measure, and their sheet names all their layers."""

    def one_by_one(self, systems: Iterable[str]) -> Iterator["Register"]:
        """For each of these systems, a register of it alone."""
        numbers: dict[str, list[tuple[str, str, str]]] = {}
        for key in self.row_numbers:
            numbers.setdefault(key[0], []).append(key)
        for id_ in systems:
            yield Register(
                {id_: self.systems[id_]},
                row_numbers={key: self.row_numbers[key] for key in numbers.get(id_, ())},
                struck_measures=self.struck_measures,
                only_raising={id_: self.only_raising.get(id_, {})},
                mitigated={id_: self.mitigated.get(id_, [])},
                lopa_scenarios={id_: self.lopa_scenarios.get(id_, set())},
            )


def assemble(scopes: Iterable[Scope], profiles: Table, warnings: list[Problem]) -> Register:
    register = Register({}, warnings)
    for scope in scopes:
        criteria = profiles[scope.system.values.get("criteria", DEFAULT_PROFILE)]
        register.systems[scope.id] = _definition(scope, criteria)
        register.lopa_scenarios[scope.id] = {row.values["id"] for row in scope.rows["scenarios"] if row.source}
        own_criteria = [row for row in scope.sheets.records["criteria"] if row.values["id"] == criteria["id"]]
        for records in (
            [scope.system],
            own_criteria,
            *(rows for table, rows in scope.rows.items() if TABLES[table].by_hand and table != LETHALITY.name),
        ):
            for record in (record for record in records if not record.origin):
                key = TABLES[record.table].key_of(record.values)
                register.row_numbers[scope.id, record.table, key] = record.number
        for zone, points in grouped(scope.rows[LETHALITY.name], "zone").items():
            register.row_numbers[scope.id, LETHALITY.name, zone] = points[0].number
    return register


def _definition(scope: Scope, criteria: Row) -> Definition:
    assessment = {
        table.name: {table.key_of(record.values): _row(record) for record in scope.rows[table.name]}
        for table in ASSESSMENT_TABLES
        if scope.rows[table.name]
    }
    if shapes := grouped(scope.rows[LETHALITY.name], "zone"):
        assessment[LETHALITY.name] = {zone: stored_shape([p.values for p in points]) for zone, points in shapes.items()}
    if scope.documents:
        assessment[TREE_FILES.name] = {name: stored_file(name, content) for name, content in scope.documents.items()}
    measures = {record.values["id"]: _row(record) for record in scope.rows["measures"]}
    for record in scope.rows["effects"]:
        effect = _row(record)
        measures[effect.pop("measure")].setdefault("effects", []).append(effect)
    return Definition(_row(scope.system), dict(criteria), assessment, measures)


def _row(record: Record) -> Row:
    return {name: value for name, value in record.values.items() if name not in ("system", OVERRIDES)}
