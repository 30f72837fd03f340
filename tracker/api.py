"""The Python API. The command line and the dashboard call nothing beneath it."""

import getpass
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from tracker import events as ev
from tracker.actions import decisions, programmes, transfer
from tracker.actions.importing import Importer, ImportResult
from tracker.actions.reassessing import Figures
from tracker.actions.transfer import Transfer
from tracker.errors import AlarpError
from tracker.events import Event
from tracker.moments import Day, Moment, day_of, moment_of
from tracker.queries.history import History, history_from
from tracker.queries.planning import SystemPlan, plan_of
from tracker.queries.portfolio import Portfolio, names_of, portfolio_of, refresh_digests
from tracker.queries.status import SystemStatus, status_of
from tracker.queries.trajectory import Trajectory, trajectory_of
from tracker.queries.verification import Verification, verify
from tracker.register import Reading, read_register
from tracker.state import history_of, state_of
from tracker.store import Database, Log
from tracker.store.jsonlines import read_records


def location_of(database: str | Path | None) -> str | Path:
    return database or os.environ.get("ALARP_DB") or "alarp.db"


class Tracker:
    """One database. It is a file path or a SQLAlchemy URL: by default ALARP_DB, or else alarp.db."""

    def __init__(self, database: str | Path | None = None, *, actor: str | None = None) -> None:
        self._database = Database(location_of(database))
        self._known_at: datetime | int | None = None
        self._actor = (actor or os.environ.get("ALARP_USER") or "").strip() or _login_name()

    @property
    def name(self) -> str:
        """Where the database is, without any password."""
        return self._database.name

    def exists(self) -> bool:
        return self._database.exists()

    def head(self) -> tuple[int, str]:
        """The last event's position and hash. They change whenever anything is recorded."""
        with self._reading() as log:
            return log.head()

    def known_at(self, moment: Moment) -> "Tracker":
        """A read-only view of what had been recorded by a time, a date or an event's position."""
        view = copy(self)
        view._known_at = moment_of(moment)
        return view

    def systems(self) -> dict[str, str]:
        """Every system's name by its id."""
        with self._reading() as log:
            return names_of(log)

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
    ) -> ImportResult:
        """Check a whole register and append what differs from the log, all or nothing."""
        reading = Reading(encoding=encoding, decimal=decimal, dates=dates, rates=rates, names=names or {})
        importer = Importer(read_register(Path(path), reading), day_of(on), figures, remove_missing)
        if not dry_run:
            with self._writing(create=True) as log:
                return importer.run(log, self._actor)
        if not self.exists():
            return importer.run(None, None)
        with self._reading() as log:
            return importer.run(log, None)

    def portfolio(self, *, on: Day = None, time_limit: float | None = None) -> Portfolio:
        """Every system's standing, worst first."""
        with self._reading() as log:
            return portfolio_of(log, day_of(on), time_limit)

    def status(self, system: str, *, on: Day = None, time_limit: float | None = None) -> SystemStatus:
        """A system's risk, region and verdict."""
        return status_of(state_of(self._history(system), day_of(on)), day_of(on), time_limit)

    def plan(
        self, system: str, *, on: Day = None, time_limit: float | None = None, save: str | None = None
    ) -> SystemPlan:
        """The next measures. `save` records them as a programme of that name."""
        history = self._history(system)
        plan = plan_of(state_of(history, day_of(on)), day_of(on), time_limit)
        if save is not None:
            with self._writing() as log:
                if len(log.events(system)) != len(history):
                    raise AlarpError(f"{system} changed while it was being planned. Plan it again.")
                log.append(programmes.save_plan(history, plan, save), self._actor)
        return plan

    def trajectory(
        self, system: str, *, on: Day = None, programme: str | None = None, time_limit: float | None = None
    ) -> Trajectory:
        """psi(k_dp) as achieved, and as planned now or in a saved programme."""
        return trajectory_of(self._history(system), day_of(on), programme, time_limit)

    def log(self, system: str | None = None, *, on: Day = None) -> History:
        """The events in the order they were recorded; with `on`, only those in effect by then."""
        with self._reading() as log:
            events = log.events() if system is None else history_of(log, system)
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
        """Record that a measure works from `on`, and what it actually cost."""
        return self._decide(ev.MEASURE_IMPLEMENTED, system, measure, on, reason, cost)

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
        return self._decide(ev.MEASURE_RENEWED, system, measure, on, reason, cost)

    def retire(self, system: str, measure: str, *, on: Day = None, reason: str | None = None) -> Event:
        """Record that a measure no longer works. If risk rises, a reason is required."""
        return self._decide(ev.MEASURE_RETIRED, system, measure, on, reason)

    def reject(self, system: str, measure: str, *, on: Day = None, reason: str | None = None) -> Event:
        """Record a decision against a measure. If the plan calls for it, a reason is required."""
        return self._decide(ev.MEASURE_REJECTED, system, measure, on, reason)

    def correct(self, positions: Iterable[int], *, reason: str) -> list[Event]:
        """Undo events that were recorded by mistake. They stay in the log."""
        with self._writing() as log:
            return log.append(decisions.correct(log, positions, reason), self._actor)

    def verify(self, *, head: str | None = None, rebuild: bool = False) -> Verification:
        """Check the hash chain and the stored summaries. `head` is a head hash that was noted earlier."""
        with self._database.reading() as log:
            result = verify(log, head, guarded=self._database.guarded(log))
        if not rebuild or result.first_wrong:
            return result
        with self._writing() as log:
            log.digests.clear()
        return self.verify(head=head)

    def export(self, path: str | Path, *, on: Day = None, system: str | None = None) -> Transfer:
        """To a new file: the whole log as .jsonl, or the register as of a date as .xlsx."""
        path = Path(path)
        with self._reading() as log:
            if path.suffix.lower() == ".xlsx":
                return transfer.export_register(log, path, day_of(on), system)
            if path.suffix.lower() != ".jsonl" or on or system:
                raise AlarpError("Name a .jsonl file for the whole log, or an .xlsx file for the register of a date.")
            return transfer.export_log(log, path)

    def restore(self, path: str | Path) -> Transfer:
        """Fill a new database from an exported log, all or nothing."""
        for _ in read_records(Path(path)):
            pass  # a bad file is refused before any database is made
        with self._writing(create=True) as log:
            return transfer.restore(log, Path(path))

    @contextmanager
    def _reading(self) -> Iterator[Log]:
        with self._database.reading() as log:
            if self._known_at is not None:
                log.rewind(self._known_at)
                if not log.head()[0]:
                    raise AlarpError(f"Nothing had been recorded by {self._known_at}. `alarp log` shows the times.")
            yield log

    @contextmanager
    def _writing(self, *, create: bool = False) -> Iterator[Log]:
        if self._known_at is not None:
            raise AlarpError("Nothing can be recorded on a view of the past. Leave out --known-at.")
        with self._database.writing(create=create) as log:
            yield log
            refresh_digests(log)

    def _decide(
        self, type_: str, system: str, measure: str, on: Day, reason: str | None, cost: float | None = None
    ) -> Event:
        with self._writing() as log:
            return log.append(decisions.decide(log, type_, system, measure, day_of(on), reason, cost), self._actor)[-1]

    def _history(self, system: str) -> list[Event]:
        with self._reading() as log:
            return history_of(log, system)


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
