"""Opening the log, for every part of the API."""

import getpass
import inspect
import os
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from datetime import datetime
from pathlib import Path
from typing import Self

from optimizer.cores import CoresError, core_limit
from tracker.common.arguments import checked
from tracker.common.errors import AlarpError, StaleError
from tracker.common.moments import Day, Moment, day_of, moment_of
from tracker.common.writes import note_write
from tracker.domain.events import Event
from tracker.domain.fold import SystemState
from tracker.standing.digest import refresh_digests
from tracker.standing.history import describe
from tracker.standing.scope import Scope
from tracker.store import Database, Log
from tracker.store.loading import history_of, load_state


def location_of(database: str | Path | None) -> str | Path:
    return database or os.environ.get("ALARP_DB") or "alarp.db"


class Access:
    """One database, and who writes to it."""

    def __init_subclass__(cls) -> None:
        """Every public method of the API checks its arguments."""
        for name, method in list(vars(cls).items()):
            if inspect.isfunction(method) and not name.startswith("_"):
                setattr(cls, name, checked(method))

    @checked
    def __init__(self, database: str | Path | None = None, *, actor: str | None = None) -> None:
        try:
            core_limit()
        except CoresError as error:
            raise AlarpError(str(error)) from None
        self._database = Database(location_of(database))
        self._known_at: datetime | int | None = None
        self._seen: tuple[int, str | None] | None = None
        self._read_only = False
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

    @checked
    def known_at(self, moment: Moment) -> Self:
        """A read-only view of what had been recorded by a time, a date or an event's position."""
        view = copy(self)
        view._known_at = moment_of(moment)
        return view

    def read_only(self) -> Self:
        """A view that refuses to record anything."""
        view = copy(self)
        view._read_only = True
        return view

    @checked
    def unchanged_since(self, position: int, system: str | None = None) -> Self:
        """A view that records nothing if the log, or one system, has an event after this position."""
        view = copy(self)
        view._seen = position, system
        return view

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
        if self._read_only:
            raise AlarpError("Nothing can be recorded on a read-only view.")
        if self._known_at is not None:
            raise AlarpError("Nothing can be recorded on a view of the past. Leave out --known-at.")
        if "\0" in self._actor:  # PostgreSQL could never hold the event
            raise AlarpError("The name of who records this holds a NUL character. Type it again.")
        with self._database.writing(create=create) as log:
            before = log.head()[0]
            if self._seen is not None:
                _require_unchanged(log, *self._seen)
            yield log
            refresh_digests(log)
            last = log.head()[0]
        if last > before:
            note_write(
                f"Event {last} was recorded." if last == before + 1 else f"Events {before + 1} to {last} were recorded."
            )

    @contextmanager
    def _minding_gaps(self) -> Iterator[list[str]]:
        """Gives the warnings about the log itself. A failure in a log with a gap is put down to that."""
        with self._reading() as log:
            position = log.first_gap()
        if position is None:
            yield []
            return
        warning = f"Event {position} is missing from the log, so its figures cannot be trusted. Go back to a backup."
        try:
            yield [warning]
        except AlarpError as error:
            raise AlarpError(f"{error} {warning}") from error
        except (LookupError, ValueError) as error:
            raise AlarpError(warning) from error

    @contextmanager
    def _writing_on(self, state: SystemState) -> Iterator[Log]:
        """For the result of a search, which is too slow to be made under the lock."""
        whole = state.site or state
        with self._writing() as log:
            if _last_position(log, whole.id) > max(whole.history[-1].position, whole.service.head):
                raise StaleError(f"{whole.id} changed while it was being planned. Try again.")
            yield log

    def _history(self, system: str) -> list[Event]:
        with self._reading() as log:
            return history_of(log, system)

    def _state(self, system: str, on: Day) -> SystemState:
        with self._reading() as log:
            return load_state(log, system, day_of(on))

    def _scope(self, system: str, on: Day) -> Scope:
        return Scope(self._state(system, on))


def _last_position(log: Log, id_: str) -> int:
    """Of a system, or of any system that has been on a site."""
    systems = log.systems()
    return systems.get(id_) or max((systems[each] for each in log.ever_on_sites().get(id_, ())), default=0)


def _require_unchanged(log: Log, seen: int, system: str | None) -> None:
    if (position := _last_position(log, system) if system else log.head()[0]) > seen:
        [last] = log.events_at([position])
        raise StaleError(
            f"{system or 'The log'} has changed meanwhile (event {last.position} by {last.actor}: {describe(last)}). "
            "Nothing more was recorded. Check what is there now, and try again."
        )


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
