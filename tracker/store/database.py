"""Where the log lives, and transactions on it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import NullPool

from tracker.errors import AlarpError
from tracker.resources import bundled
from tracker.store.log import Log
from tracker.store.tables import REVISION

_PATIENCE_SECONDS = 60


class Database:
    def __init__(self, location: str | Path) -> None:
        is_url = isinstance(location, str) and "://" in location
        url = make_url(str(location)) if is_url else URL.create("sqlite", database=str(location))
        self.path = Path(url.database or "").expanduser().resolve()
        self.name = str(self.path)
        self._engine = _sqlite(url.set(database=self.name))

    def exists(self) -> bool:
        if not self.path.is_file():
            return False
        with self._transaction(write=False) as connection:
            return _revision(connection) is not None

    @contextmanager
    def reading(self) -> Iterator[Log]:
        """One consistent view of the log."""
        self._require()
        with self._transaction(write=False) as connection:
            yield Log(connection)

    @contextmanager
    def writing(self, *, create: bool = False) -> Iterator[Log]:
        """The only writer for now; everything is appended, or nothing."""
        if not create:
            self._require()
        with self._transaction(write=True) as connection:
            if _revision(connection) != REVISION:
                _migrate(connection)
            yield Log(connection)

    def _require(self) -> None:
        if not self.exists():
            raise AlarpError(
                f"There is no database at {self.name}. Import a register to start one, or name another with --db."
            )

    @contextmanager
    def _transaction(self, *, write: bool) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                # The driver's own BEGIN takes the write lock too late, and loses updates in a race.
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
                yield connection
        except DBAPIError as error:
            raise AlarpError(f"The database {self.name} cannot be used: {error.orig}.") from None


def _sqlite(url: URL) -> Engine:
    engine = create_engine(url, poolclass=NullPool, connect_args={"timeout": _PATIENCE_SECONDS})

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        connection.isolation_level = None
        connection.execute("PRAGMA synchronous=FULL")

    return engine


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alarp_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alarp_version"))  # type: ignore[no-any-return]


def _migrate(connection: Connection) -> None:
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    command.upgrade(settings, "head")
