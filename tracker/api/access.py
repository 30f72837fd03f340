"""Opening the log, for every part of the API."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from datetime import datetime
from pathlib import Path
from typing import Self

from tracker.errors import AlarpError
from tracker.events import Event
from tracker.moments import Day, Moment, day_of, moment_of
from tracker.queries.portfolio import refresh_digests
from tracker.state import SystemState, history_of, state_of
from tracker.store import Database, Log


def location_of(database: str | Path | None) -> str | Path:
    return database or os.environ.get("ALARP_DB") or "alarp.db"


class Access:
    """One database, and who writes to it."""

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

    def known_at(self, moment: Moment) -> Self:
        """A read-only view of what had been recorded by a time, a date or an event's position."""
        view = copy(self)
        view._known_at = moment_of(moment)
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
        if self._known_at is not None:
            raise AlarpError("Nothing can be recorded on a view of the past. Leave out --known-at.")
        with self._database.writing(create=create) as log:
            yield log
            refresh_digests(log)

    def _history(self, system: str) -> list[Event]:
        with self._reading() as log:
            return history_of(log, system)

    def _state(self, system: str, on: Day) -> SystemState:
        return state_of(self._history(system), day_of(on))


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
