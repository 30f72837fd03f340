"""Where the log lives, its format, and transactions on it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, inspect, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError

from tracker.common.errors import AlarpError
from tracker.common.resources import bundled
from tracker.store import trouble
from tracker.store.log import Log
from tracker.store.postgresql import PostgreSQL
from tracker.store.sqlite import SQLite
from tracker.store.tables import REVISIONS

_FORMS = "Give a file's path, or a URL such as postgresql://user@host/database."


class Database:
    def __init__(self, location: str | Path) -> None:
        self._backend = _backend(location)
        self.name = self._backend.name

    def exists(self) -> bool:
        if not self._backend.may_exist():
            return False
        with self._transaction(write=False) as connection:
            return self._revision(connection) is not None

    @contextmanager
    def reading(self) -> Iterator[Log]:
        """One consistent view of the log, which keeps no writer waiting. An older format is read as it is."""
        if not self._backend.may_exist():
            raise self._absent()
        with self._transaction(write=False) as connection:
            revision = self._revision(connection)
            if revision is None:
                raise self._absent()
            log = Log(connection, revision)
            # Events are only ever added, so one position gives every query the same log, whatever others record.
            log.pin()
            if self._backend.readers_block_writers:
                connection.exec_driver_sql("COMMIT")
            yield log

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Log]:
        """The only writer for now; everything is appended, or nothing."""
        if not create and not self._backend.may_exist():
            raise self._absent()
        with self._transaction(write=True) as connection:
            revision = self._revision(connection)
            if revision is None and not create:
                raise self._absent()
            if revision != REVISIONS[-1]:
                if revision is not None:
                    self._backend.back_up(revision)
                _migrate(connection)
            yield Log(connection)

    def guarded(self, log: Log) -> bool:
        """Whether the triggers that refuse UPDATE and DELETE are there."""
        triggers = log.connection.scalars(text(self._backend.triggers_query)).all()
        return {"alarp_events_no_update", "alarp_events_no_delete"} <= set(triggers)

    def _absent(self) -> AlarpError:
        return AlarpError(
            f"There is no database at {self.name}. Import a register to start one, or name another with --db."
        )

    def _revision(self, connection: Connection) -> str | None:
        if not inspect(connection).has_table("alarp_version"):
            self._backend.require_unused(connection)
            return None
        revision: str = connection.scalar(text("SELECT version_num FROM alarp_version")) or ""
        if revision not in REVISIONS:
            raise AlarpError(f"The database {self.name}, of format '{revision}', {trouble.NEWER}")
        return revision

    @contextmanager
    def _transaction(self, *, write: bool) -> Iterator[Connection]:
        try:
            with self._backend.engine.begin() as connection:
                self._backend.begin(connection, write=write)
                yield connection
        except DBAPIError as error:
            raise AlarpError(f"{self.name} {self._backend.explain(error.orig)}") from None
        except UnicodeEncodeError:
            raise AlarpError("A name holds bytes that are not text. Type it again.") from None


def _backend(location: str | Path) -> SQLite | PostgreSQL:
    # Two letters or more, so that C:\ is a path.
    if isinstance(location, Path) or not re.match(r"[\w+]{2,}:", location):
        return SQLite(location)
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        # The text is not repeated: it may hold a password.
        raise AlarpError(f"The database URL cannot be read. {_FORMS}") from None
    kind = url.drivername.partition("+")[0]
    if kind in ("postgresql", "postgres"):
        return PostgreSQL(url)
    if kind != "sqlite" or url.database in (None, "", ":memory:"):
        raise AlarpError(f"The log needs a SQLite file or a PostgreSQL server. {_FORMS}")
    return SQLite(str(url.database))


def _migrate(connection: Connection) -> None:
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    command.upgrade(settings, "head")
