"""The Python API. The command line and the dashboard call nothing beneath it."""

import getpass
import os
from collections.abc import Iterable
from datetime import date, datetime
from pathlib import Path

from tracker import events as ev
from tracker.actions import decisions, programmes
from tracker.actions.importing import Importer, ImportResult
from tracker.actions.reassessing import Figures
from tracker.errors import AlarpError
from tracker.events import Event
from tracker.queries.history import History, history_from
from tracker.queries.planning import SystemPlan, plan_of
from tracker.queries.status import Portfolio, SystemStatus, portfolio_of, status_of
from tracker.queries.trajectory import Trajectory, trajectory_of
from tracker.register import read_register
from tracker.state import history_of, state_of
from tracker.store import Database

Day = date | str | None
"""A date in the plant's life, or its ISO text; None is today."""


class Tracker:
    """One database. It is a file path or a SQLAlchemy URL: by default ALARP_DB, or else alarp.db."""

    def __init__(self, database: str | Path | None = None, *, actor: str | None = None) -> None:
        self._database = Database(database or os.environ.get("ALARP_DB") or "alarp.db")
        self._actor = (actor or os.environ.get("ALARP_USER") or "").strip() or _login_name()

    @property
    def name(self) -> str:
        """Where the database is, without any password."""
        return self._database.name

    def exists(self) -> bool:
        return self._database.exists()

    def head(self) -> tuple[int, str]:
        """The last event's position and hash. They change whenever anything is recorded."""
        with self._database.reading() as log:
            return log.head()

    def import_register(
        self,
        path: str | Path,
        *,
        on: Day = None,
        dry_run: bool = False,
        figures: Figures | None = None,
        remove_missing: bool = False,
    ) -> ImportResult:
        """Check a whole register and append what differs from the log, all or nothing."""
        importer = Importer(read_register(Path(path)), _day(on), figures, remove_missing)
        if not dry_run:
            with self._database.writing(create=True) as log:
                return importer.run(log, self._actor)
        if not self.exists():
            return importer.run(None, None)
        with self._database.reading() as log:
            return importer.run(log, None)

    def portfolio(self, *, on: Day = None, time_limit: float | None = None) -> Portfolio:
        """Every system's standing, worst first."""
        with self._database.reading() as log:
            return portfolio_of(log, _day(on), time_limit)

    def status(self, system: str, *, on: Day = None, time_limit: float | None = None) -> SystemStatus:
        """A system's risk, region and verdict."""
        return status_of(state_of(self._history(system), _day(on)), _day(on), time_limit)

    def plan(
        self, system: str, *, on: Day = None, time_limit: float | None = None, save: str | None = None
    ) -> SystemPlan:
        """The next measures. `save` records them as a programme of that name."""
        history = self._history(system)
        plan = plan_of(state_of(history, _day(on)), _day(on), time_limit)
        if save is not None:
            with self._database.writing() as log:
                if len(log.events(system)) != len(history):
                    raise AlarpError(f"{system} changed while it was being planned. Plan it again.")
                log.append(programmes.save_plan(history, plan, save), self._actor)
        return plan

    def trajectory(
        self, system: str, *, on: Day = None, programme: str | None = None, time_limit: float | None = None
    ) -> Trajectory:
        """psi(k_dp) as achieved, and as planned now or in a saved programme."""
        return trajectory_of(self._history(system), _day(on), programme, time_limit)

    def log(self, system: str | None = None, *, on: Day = None) -> History:
        """The events in the order they were recorded; with `on`, only those in effect by then."""
        with self._database.reading() as log:
            events = log.events() if system is None else history_of(log, system)
        until = date.max if on is None else _day(on)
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
        with self._database.writing() as log:
            return log.append(decisions.correct(log, positions, reason), self._actor)

    def _decide(
        self, type_: str, system: str, measure: str, on: Day, reason: str | None, cost: float | None = None
    ) -> Event:
        with self._database.writing() as log:
            return log.append(decisions.decide(log, type_, system, measure, _day(on), reason, cost), self._actor)[-1]

    def _history(self, system: str) -> list[Event]:
        with self._database.reading() as log:
            return history_of(log, system)


def _day(on: Day) -> date:
    if not isinstance(on, str):
        return on.date() if isinstance(on, datetime) else on or date.today()
    try:
        return date.fromisoformat(on)
    except ValueError:
        raise AlarpError(f"'{on}' is not a date. Write it as year-month-day, such as 2026-01-31.") from None


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
