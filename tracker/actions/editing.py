"""One row changed, added or removed: an import of the system's own register with that one difference."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from tracker.actions.edited_rows import Action, Edit, EditedTable
from tracker.actions.importing import Importer, ImportResult, SystemImport, settle_sites
from tracker.actions.mistakes import Why
from tracker.actions.reassessing import Figures, counted_measures
from tracker.common.errors import AlarpError, Problem, RegisterError
from tracker.domain.fold import SystemState, state_of
from tracker.register.rereading import Rereading
from tracker.rows.definition import Row
from tracker.rows.figures import ALREADY_COUNTED, before_measures
from tracker.store import Log
from tracker.store.loading import own_events


def revise(
    log: Log,
    actor: str,
    system: str,
    table: EditedTable,
    row: Mapping[str, Any],
    action: Action,
    on: date,
    figures: Figures | None,
    why: Why | None = None,
) -> ImportResult:
    if figures not in (None, "before-measures", "after-measures"):
        raise AlarpError(f"figures is '{figures}'. Give before-measures or after-measures.")
    state = state_of(own_events(log, system), on)
    edit = Edit(state.definition, table, row, action)
    rereading = Rereading(edit.typed(), state.in_place)
    try:
        register = rereading.register()
        register.systems[system] = edit.checked(register.systems[system])
        job = EditImport(Importer(register, on, figures, remove_missing=True, why=why), system, log)
        changes = job.changes()
    except RegisterError as error:
        problems = (_still_needed(p, edit) if action == "remove" else p for p in error.problems)
        raise RegisterError(map(rereading.named, problems)) from None
    warnings = [f"{p.message} {p.cure}" for p in map(rereading.named, register.warnings)]
    if changes:
        warnings += settle_sites(log, [job.draft])
        warnings += _cautions(edit, job)
        log.append(changes, actor)
    warnings += job.warnings
    return ImportResult([system], job.differences, warnings, len(changes), False, in_place={system: job.in_place})


class EditImport(SystemImport):
    """A file that repeats a figure which counted measures has not changed it. An edit that does so has."""

    whole_register = False

    def _revise(self, old: SystemState, newly_built: dict[str, date]) -> None:
        scenarios = old.definition.assessment["scenarios"]
        for id_, new in self.new.assessment["scenarios"].items():
            if ALREADY_COUNTED in scenarios.get(id_, {}) and ALREADY_COUNTED not in new:
                scenarios[id_] = _restated(scenarios[id_], new)
        super()._revise(old, newly_built)


def _restated(old: Row, new: Row) -> Row:
    """The stored row, with each figure that the new row changes as it is before measures."""
    shown, counted = before_measures(old), old[ALREADY_COUNTED]
    kept = {c: f for c, f in counted.items() if math.isclose(shown.get(c, 0), new.get(c, 0), rel_tol=1e-14)}
    changed = {column: factor for column, factor in counted.items() if column not in kept}
    return before_measures(old | {ALREADY_COUNTED: changed}) | {ALREADY_COUNTED: kept}


def _still_needed(problem: Problem, edit: Edit) -> Problem:
    if not problem.message.startswith(f"'{edit.id}' is not an id"):
        return problem
    return replace(problem, message=f"It still refers to '{edit.id}'.", cure="Change or remove it first.")


def _cautions(edit: Edit, job: SystemImport) -> Iterator[str]:
    if edit.table == "measures" and edit.id in counted_measures(job.draft.timeline()) and "effects" in edit.cells:
        yield (
            f"Some figures were given as already counting '{edit.id}'. They keep their value before measures, so the "
            "new effects change today's risk. If those figures still hold, give them again."
        )
