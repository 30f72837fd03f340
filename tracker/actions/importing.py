"""A register into the log: only what differs, all or nothing."""

from collections.abc import Iterator
from contextlib import closing
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from graphlib import TopologicalSorter

from optimizer.cores import map_on_cores
from tracker.actions.adopted_figures import keep_adopted
from tracker.actions.ageing import ageing_warnings
from tracker.actions.decisions import called_for
from tracker.actions.doubts import settle_doubts
from tracker.actions.dropped_layers import check_dropped_layers
from tracker.actions.later_changes import check_later_changes
from tracker.actions.mistakes import Why, explain
from tracker.actions.neighbours import Neighbours
from tracker.actions.reassessing import Figures, Reassessment, counted_measures
from tracker.actions.understanding import MOST_SYSTEMS, Understood, as_if_recorded, understood
from tracker.common.errors import AlarpError, Problem, RegisterError
from tracker.common.progress import counted
from tracker.domain import events as ev
from tracker.domain.archive import sites_named
from tracker.domain.draft import Draft
from tracker.domain.events import Entry, PendingEvent
from tracker.domain.fold import SystemState, state_of
from tracker.register import Register
from tracker.register.differences import Difference, compare
from tracker.rows.definition import Definition, Table
from tracker.rows.trees import TO
from tracker.standing.lapsed import has_lapsed
from tracker.store import Log
from tracker.store.loading import load_state


@dataclass(frozen=True)
class ImportResult:
    systems: list[str]
    differences: list[Difference]
    warnings: list[str]
    events: int
    """How many were appended, or in a dry run would be."""
    dry_run: bool
    conversions: list[str] = field(default_factory=list)
    """What was read in some way other than at face value."""
    understood: list[Understood] = field(default_factory=list)
    """Only in a dry run, and only for the first `MOST_SYSTEMS` systems that it would change."""
    in_place: dict[str, list[str]] = field(default_factory=dict)
    """By system: the measures in place on the import's date."""
    records: int | None = None
    """For sheets of tests, outages and observations: how many rows they have, new or not."""

    @property
    def unexplained(self) -> int:
        """How many systems with changes `understood` leaves out."""
        return len({d.system for d in self.differences if d.action != "missing"} - {u.system for u in self.understood})


@dataclass(frozen=True)
class Importer:
    register: Register
    on: date
    figures: Figures | None
    remove_missing: bool
    why: Why | None = None

    def run(self, log: Log | None, actor: str | None) -> ImportResult:
        """With no actor nothing is appended; with no log every system is new."""
        if self.figures not in (None, "before-measures", "after-measures"):
            raise AlarpError(f"figures is '{self.figures}'. Give before-measures or after-measures.")
        differences: list[Difference] = []
        warnings = [str(problem) for problem in self.register.warnings]
        problems: list[Problem] = []
        drafts: list[Draft] = []
        in_place, events, written = {}, 0, 0
        for job in counted(self._checked(log), "Checking the systems", len(self.register.systems)):
            if isinstance(job, list):
                problems += job
                continue
            drafts.append(job.draft)
            differences += job.differences
            warnings += job.warnings
            in_place[job.system] = job.in_place
            events += len(job.draft.pending)
            # Those on a site wait to be judged together, and the order is kept. A later problem rolls these back.
            if log and actor and written == len(drafts) - 1 and not problems and not job.on_a_site():
                job.write(log, actor)
                written += 1
        if problems:
            raise RegisterError(problems)
        warnings += settle_sites(log, drafts)
        words = []
        if log and actor:
            log.write((change for draft in drafts[written:] for change in draft.pending), actor)
        else:
            archive = as_if_recorded(log, drafts)
            for system in [draft.system for draft in drafts if draft.pending][:MOST_SYSTEMS]:
                own = [difference for difference in differences if difference.system == system]
                words.append(understood(log, archive.history(system), own, self.on))
        return ImportResult(
            list(self.register.systems),
            differences,
            warnings,
            events,
            actor is None,
            self.register.conversions,
            words,
            in_place,
        )

    def _checked(self, log: Log | None) -> Iterator["SystemImport | list[Problem]"]:
        """In the register's order. A new system needs nothing from the log, so those are shared among the cores."""
        logged = log.systems() if log else {}
        new = [system for system in self.register.systems if system not in logged]
        parts = (replace(self, register=part) for part in self.register.one_by_one(new))
        with closing(map_on_cores(_checked_alone, parts, len(new))) as firsts:
            for system in self.register.systems:
                yield _or_problems(SystemImport(self, system, log)) if system in logged else next(firsts)


def _checked_alone(importer: Importer) -> "SystemImport | list[Problem]":
    [system] = importer.register.systems
    return _or_problems(SystemImport(importer, system, None))


def _or_problems(job: "SystemImport") -> "SystemImport | list[Problem]":
    try:
        job.changes()
    except AlarpError as error:
        return list(getattr(error, "problems", [Problem(None, None, None, str(error), "")]))
    return job


def settle_sites(log: Log | None, drafts: list[Draft]) -> list[str]:
    """Checks the sites as the whole import leaves them, judges the events of their systems, and gives the warnings."""
    neighbours = Neighbours(log, drafts)
    try:
        warnings = neighbours.check()
    except AlarpError as error:
        raise RegisterError([Problem(None, None, None, str(error), "")]) from None
    for draft in filter(neighbours.on_a_site, drafts):
        neighbours.judged(draft)
    return warnings


class SystemImport:
    whole_register = True

    def __init__(self, importer: Importer, system: str, log: Log | None) -> None:
        self.importer, self.system, self.on = importer, system, importer.on
        self._log, self.draft = log, Draft(system, log.events(system) if log else [])
        self.differences: list[Difference] = []
        self.warnings: list[str] = []
        given = importer.register.systems[system]
        self.built_on = {
            measure: date.fromisoformat(row["implemented_on"])
            for measure, row in given.measures.items()
            if "implemented_on" in row
        }
        measures = {m: {c: v for c, v in row.items() if c != "implemented_on"} for m, row in given.measures.items()}
        self.new = replace(given, measures=measures)

    def changes(self) -> list[PendingEvent]:
        self.warnings += settle_doubts(self.importer.register, self.system, self.draft, self.importer.figures)
        dates = [self.on, *self.built_on.values()]
        if "commissioned" in self.new.system:
            dates.append(date.fromisoformat(self.new.system["commissioned"]))
        if self.draft.timeline():
            old = state_of(self.draft.history, self.on)
            check_dropped_layers(self.importer.register, old)
            if self.whole_register:
                self.new, kept = keep_adopted(old, self.new)
                self.warnings += kept
            self.draft.begin_by(min(dates))
            begun = len(self.draft.pending)
            self._revise(old, self._unrecorded_implementations())
            if self.importer.why:
                self.warnings += explain(self.draft, self.importer.why, self.on, begun)
        else:
            self._compare_all(Definition({}, {}))
            counts_measures = self.importer.figures == "after-measures"
            self.draft.register(self.new, min(dates), self._first_figures() if counts_measures else None)
        for measure, on in self._unrecorded_implementations().items():
            if self.draft.history:  # a first register holds from the earliest of these dates
                self.draft.propose_by(measure, on)
            self.draft.add(on, ev.MeasureImplemented(measure=measure))
            self.differences.append(Difference(self.system, "measures", measure, "implemented"))
        changes = self.draft.checked()
        self.warnings += check_later_changes(self.draft, self.on, whole_register=self.whole_register)
        return changes

    def on_a_site(self) -> bool:
        """Now or ever."""
        return bool(sites_named([*self.draft.history, *self.draft.pending]))

    def write(self, log: Log, actor: str) -> None:
        """Only the first event is then kept, to show that the system changed. The rest would fill the memory."""
        log.write(self.draft.pending, actor)
        del self.draft.pending[1:]

    @property
    def in_place(self) -> list[str]:
        state = self.draft.state(self.on)
        return list(state.in_place) if state else []

    def _first_figures(self) -> ev.AssessmentRecorded:
        """Figures that count the measures which the register has in place on the import's date."""
        in_place = {m: self.new.measures[m] for m, on in self.built_on.items() if on <= self.on}
        if not in_place:
            self.warnings.append(
                f"{self.system}: no measure is in place on {self.on}, so the figures are taken as they are. "
                "If they count a listed measure, it needs its implemented_on in this first import."
            )
        elif later := [m for m in self.built_on if m not in in_place]:
            self.warnings.append(
                f"{self.system}: the figures are not taken to count {', '.join(later)}, implemented after {self.on}."
            )
        reassessment = Reassessment(in_place, "after-measures", {}, self.new.assessment)
        stored = self._stored_rows(reassessment, [d for d in self.differences if d.table in self.new.assessment])
        rows = {table: stored.get(table, {}) for table in self.new.assessment}
        return ev.AssessmentRecorded(rows=rows, already_counts=reassessment.note(), counted_on=self.on.isoformat())

    def _compare_all(self, old: Definition) -> None:
        tables: dict[str, tuple[Table, Table]] = {
            "systems": ({self.system: old.system} if old.system else {}, {self.system: self.new.system}),
            "criteria": (
                {self.system: old.criteria} if old.criteria else {},
                {self.system: self.new.criteria},
            ),
        }
        for table in {**self.new.assessment, **old.assessment}:
            tables[table] = old.assessment.get(table, {}), self.new.assessment.get(table, {})
        tables["measures"] = old.measures, self.new.measures
        for table, (before, after) in tables.items():
            # A tree file's sequence changes between event and gate as measures on its split fractions come and go.
            other = self.new.assessment.get({"events": "gates", "gates": "events"}.get(table, ""), {})
            moved = {id_ for id_ in other if TO in id_}
            self.differences += compare(
                self.system, table, before, after, remove_missing=self.importer.remove_missing, moved=moved
            )

    def _revise(self, old: SystemState, newly_built: dict[str, date]) -> None:
        self._compare_all(old.definition)
        assessed = []
        for difference in self.differences:
            table, key = difference.table, difference.id
            if difference.action == "missing":
                if table == "measures" and {(self.system, key), ("", key)} & self.importer.register.struck_measures:
                    raise AlarpError(
                        f"{self.system}: {key} is struck through, but the log has it and would still count it. "
                        "Import with --remove-missing; if it is in place, first record its end with `alarp retire`."
                    )
                self.warnings.append(
                    f"{self.system}: {key} is no longer in the register's {table} table, and was kept. "
                    "To drop it, import with --remove-missing."
                )
            elif table == "systems":
                self.draft.add(self.on, ev.SystemRevised(system=self.new.system))
            elif table == "criteria":
                self.draft.add(self.on, ev.CriteriaSet(criteria=self.new.criteria))
            elif table != "measures":
                assessed.append(difference)
            elif difference.action == "removed":
                self._withdraw(key, old)
            else:
                kind = ev.MeasureProposed if difference.action == "added" else ev.MeasureRevised
                self.draft.add(self.on, kind(measure=key, row=self.new.measures[key]))
        in_place = [*old.in_place, *(m for m, on in newly_built.items() if on <= self.on)]
        if assessed:
            measures = {**old.definition.measures, **self.new.measures}
            self._reassess(old.definition, assessed, {m: measures[m] for m in in_place})
        elif self.importer.figures == "after-measures" and (uncounted := self._never_counted(in_place)):
            self.warnings.append(
                f"{self.system}: no figure changed, so --figures after-measures did nothing, and the figures are still "
                f"cut by {', '.join(uncounted)}. If they already count that, undo the import that gave them with "
                "`alarp correct`, and import again."
            )

    def _never_counted(self, measures: list[str]) -> list[str]:
        already = counted_measures(self.draft.timeline())
        return [measure for measure in measures if measure not in already]

    @cached_property
    def _with_its_site(self) -> SystemState:
        assert self._log is not None
        return load_state(self._log, self.system, self.on)

    def _withdraw(self, measure: str, old: SystemState) -> None:
        """Dropping a row must not be a silent way round a duty."""
        old = self._with_its_site if old.site_id else old
        owed = self.on < old.service_ends and measure not in old.in_place and called_for(measure, old, self.on)
        lapsed = not owed and not old.closed_on and has_lapsed(old, measure)
        self.draft.add(self.on, ev.MeasureWithdrawn(measure=measure, against_plan=owed or lapsed))
        if owed or lapsed:
            calls = "calls" if owed else "once called"
            self.warnings.append(f"{self.system}: the plan {calls} for {measure}. Withdrawing it makes a review due.")

    def _reassess(self, old: Definition, differences: list[Difference], in_place: Table) -> None:
        kept = {} if self.importer.remove_missing else old.assessment
        new = {name: kept.get(name, {}) | self.new.assessment.get(name, {}) for name in {**kept, **self.new.assessment}}
        reassessment = Reassessment(in_place, self.importer.figures, old.assessment, new)
        if in_place and self.importer.figures == "after-measures":
            self.warnings.append(
                f"{self.system}: only the figures that changed are taken to count the measures in place. "
                "The others keep the meaning they had, and the measures still cut them."
            )
        self.warnings += ageing_warnings(differences, self.new.assessment)
        removed: dict[str, list[str]] = {}
        for difference in differences:
            if difference.action == "removed":
                removed.setdefault(difference.table, []).append(difference.id)
        rows = self._stored_rows(reassessment, [d for d in differences if d.action != "removed"])
        assessment = ev.AssessmentRecorded(rows=rows, removed=removed or None, already_counts=reassessment.note())
        self.draft.add(self.on, assessment)

    def _stored_rows(self, reassessment: Reassessment, differences: list[Difference]) -> dict[str, Table]:
        rows: dict[str, Table] = {}
        before = copy(reassessment)
        before.figures = "before-measures"
        for difference in differences:
            table, key = difference.table, difference.id
            number = self.importer.register.row_numbers.get((self.system, table, key))
            from_lopa = table == "scenarios" and key in self.importer.register.lopa_scenarios.get(self.system, ())
            rows.setdefault(table, {})[key] = (before if from_lopa else reassessment).stored_row(difference, number)
        return rows

    def _unrecorded_implementations(self) -> dict[str, date]:
        """By date, prerequisites first. The log has the last word on a measure that it already has."""
        recorded: dict[str, list[Entry]] = {}
        for change in self.draft.timeline():
            if isinstance(change.body, ev.MeasureImplemented | ev.MeasureRetired):
                recorded.setdefault(change.body.measure, []).append(change)
        order = TopologicalSorter({m: self.new.measures[m].get("requires", ()) for m in self.built_on})
        unrecorded = {}
        for measure in (m for m in order.static_order() if m in self.built_on):
            on, past = self.built_on[measure], recorded.get(measure, [])
            dates = [change.effective_on for change in past if isinstance(change.body, ev.MeasureImplemented)]
            if on in dates:
                continue
            if not past or (isinstance(past[-1].body, ev.MeasureRetired) and past[-1].effective_on <= on):
                unrecorded[measure] = on
                continue
            warning = (
                f"{self.system}: the register has {measure} implemented on {on}, the log on {dates[-1]}. "
                "The log's date stands; if it is wrong, undo that event with `alarp correct` and import again."
            )
            if warning not in self.warnings:
                self.warnings.append(warning)
        return dict(sorted(unrecorded.items(), key=lambda item: item[1]))
