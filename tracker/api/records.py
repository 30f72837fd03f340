"""The part of the API that keeps the log: imports, decisions, checks and copies."""

from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Literal

from tracker.actions import decisions, transfer
from tracker.actions.importing import Importer, ImportResult
from tracker.actions.mistakes import Kind, why_of
from tracker.actions.reassessing import Figures
from tracker.actions.sheet_records import import_records
from tracker.actions.transfer import Transfer
from tracker.api.access import Access
from tracker.common.errors import AlarpError
from tracker.common.moments import Day, day_of
from tracker.common.progress import Progress, tell, telling
from tracker.domain import events as ev
from tracker.domain.events import Event
from tracker.register import ImportOptions
from tracker.register.reader import read_file
from tracker.register.records import ServiceSheets
from tracker.standing.history import History, history_from
from tracker.standing.verification import Verification, verify
from tracker.store.jsonlines import checked_records
from tracker.store.loading import history_of


class Records(Access):
    def import_register(
        self,
        path: str | Path,
        *,
        on: Day = None,
        dry_run: bool = False,
        figures: Figures | None = None,
        remove_missing: bool = False,
        encoding: str | None = None,
        decimal: Literal["point", "comma"] | None = None,
        dates: Literal["day-first", "month-first"] | None = None,
        rates: Literal["percent", "fraction"] | None = None,
        names: Mapping[str, str] | None = None,
        ignore_unmapped: bool = False,
        kind: Kind | None = None,
        reason: str | None = None,
        progress: Progress | None = None,
    ) -> ImportResult:
        """Check a register, or sheets of tests, outages and observations, and append what is new, all or nothing."""
        reading = ImportOptions(
            encoding=encoding,
            decimal=decimal,
            dates=dates,
            rates=rates,
            names=names or {},
            ignore_unmapped=ignore_unmapped,
        )
        with telling(progress):
            tell("Reading the file", 0, 1)
            day, read = day_of(on), read_file(Path(path), reading)
            tell("Reading the file", 1, 1)
            if isinstance(read, ServiceSheets):
                if kind or reason:
                    raise AlarpError(
                        "Only a register takes a kind and a reason. Undo a wrong record with `alarp correct`."
                    )
                if remove_missing:
                    raise AlarpError("Records are never removed by an import. Undo one with `alarp correct`.")
                with self._reading() if dry_run else self._writing() as log:
                    return import_records(log, read, None if dry_run else self._actor)
            importer = Importer(read, day, figures, remove_missing, why_of(kind, reason))
            if not dry_run:
                with self._writing(create=True) as log:
                    return importer.run(log, self._actor)
            if not self.exists():
                return importer.run(None, None)
            with self._reading() as log:
                return importer.run(log, None)

    def log(self, system: str | None = None, *, on: Day = None) -> History:
        """The events in the order they were recorded; with `on`, only those in effect by then."""
        with self._reading() as log:
            events = log.all_events(None if system is None else {event.system for event in history_of(log, system)})
        until = date.max if on is None else day_of(on)
        return history_from([event for event in events if event.effective_on <= until])

    def implement(
        self,
        system: str,
        measure: str,
        *,
        on: Day = None,
        cost: float | None = None,
        reason: str | None = None,
    ) -> Event:
        """Record that a measure works from `on`, and what it actually cost. It retires an alternative in place."""
        return self._decide(system, on, ev.MeasureImplemented(measure=measure, reason=reason, actual_cost=cost))

    def renew(
        self,
        system: str,
        measure: str,
        *,
        on: Day = None,
        cost: float | None = None,
        reason: str | None = None,
    ) -> Event:
        """Record that a measure in place was replaced or overhauled, so that its life starts again."""
        return self._decide(system, on, ev.MeasureRenewed(measure=measure, reason=reason, actual_cost=cost))

    def retire(
        self,
        system: str,
        measure: str,
        *,
        on: Day = None,
        reason: str | None = None,
        reinstatement_cost: float | None = None,
    ) -> Event:
        """Record that a measure no longer works, and what putting it back would cost. A rise in risk needs a reason."""
        retirement = ev.MeasureRetired(measure=measure, reason=reason, reinstatement_cost=reinstatement_cost)
        return self._decide(system, on, retirement)

    def reject(self, system: str, measure: str, *, on: Day = None, reason: str | None = None) -> Event:
        """Record a decision against a measure. If the plan calls for it, a reason is required."""
        return self._decide(system, on, ev.MeasureRejected(measure=measure, reason=reason))

    def close(self, system: str, *, on: Day = None, reason: str | None = None) -> Event:
        """Record that a system has left service. From then on it is not planned, budgeted or counted."""
        with self._writing() as log:
            return log.append(decisions.close(log, system, day_of(on), reason), self._actor)[-1]

    def correct(self, positions: Iterable[int], *, reason: str) -> list[Event]:
        """Undo events that were recorded by mistake. They stay in the log."""
        with self._writing() as log:
            return log.append(decisions.correct(log, positions, reason), self._actor)

    def verify(
        self, *, head: str | None = None, rebuild: bool = False, replay: bool = False, progress: Progress | None = None
    ) -> Verification:
        """Check the hash chain and the seals of the stored summaries. `head` is a head hash that was noted earlier.

        With `head` or `replay`, every summary is also worked out again from its events and compared.
        """

        def check(*, replay: bool) -> Verification:
            with self._database.reading() as log:
                return verify(log, head, guarded=self._database.guarded(log), replay=replay)

        with telling(progress):
            if rebuild and not check(replay=False).first_wrong:
                with self._writing() as log:
                    log.digests.clear()
            # A noted hash guards against someone who can make new hashes, and who could make new seals too.
            return check(replay=replay or head is not None)

    def export(self, path: str | Path, *, on: Day = None, system: str | None = None) -> Transfer:
        """To a new file: the whole log as .jsonl, or the register as of a date as .xlsx."""
        path = Path(path)
        with self._reading() as log:
            if path.suffix.lower() == ".xlsx":
                return transfer.export_register(log, path, day_of(on), system)
            if path.suffix.lower() != ".jsonl" or on or system:
                raise AlarpError("Name a .jsonl file for the whole log, or an .xlsx file for the register of a date.")
            return transfer.export_log(log, path)

    def restore(self, path: str | Path, *, progress: Progress | None = None) -> Transfer:
        """Fill a new database from an exported log, all or nothing."""
        # In this order, a bad file is refused before any database is made.
        with telling(progress), checked_records(Path(path)) as records, self._writing(create=True) as log:
            return transfer.restore(log, Path(path), records)

    def _decide(self, system: str, on: Day, decision: ev.Decision) -> Event:
        with self._writing() as log:
            return log.append(decisions.decide(log, system, day_of(on), decision), self._actor)[-1]
