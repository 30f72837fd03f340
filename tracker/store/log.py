"""Reading and appending events inside one transaction."""

from collections.abc import Collection, Iterable
from datetime import UTC, datetime

from sqlalchemy import Connection, insert, select

from tracker.events import Change, Event
from tracker.store.records import GENESIS, Record, to_text
from tracker.store.tables import events


class Log:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        # One time for the transaction, so that no moment sees half of an import.
        self._now = datetime.now(UTC).isoformat(timespec="microseconds")

    def head(self) -> tuple[int, str]:
        """The last position and its hash."""
        last = select(events.c.position, events.c.hash).order_by(events.c.position.desc()).limit(1)
        row = self.connection.execute(last).first()
        return (row.position, row.hash) if row else (0, GENESIS)

    def systems(self) -> list[str]:
        return sorted(self.connection.scalars(select(events.c.system).distinct()))

    def systems_at(self, positions: Collection[int]) -> dict[int, str]:
        """The system of each of these events that exists."""
        within = events.c.position.between(min(positions), min(max(positions), self.head()[0]))
        rows = self.connection.execute(select(events.c.position, events.c.system).where(within))
        wanted = set(positions)
        return {row.position: row.system for row in rows if row.position in wanted}

    def events(self, system: str | None = None) -> list[Event]:
        query = select(events).order_by(events.c.position)
        if system is not None:
            query = query.where(events.c.system == system)
        return [Record(*row).event() for row in self.connection.execute(query)]

    def append(self, changes: Iterable[Change], actor: str) -> list[Event]:
        """Positions are head + 1 under the write lock: a database's own counters leave gaps."""
        position, previous = self.head()
        records = []
        for change in changes:
            position += 1
            day, data = change.effective_on.isoformat(), to_text(change.data)
            record = Record(position, change.system, change.type, 1, day, self._now, actor, "", data)
            previous = record.digest(previous)
            records.append(record._replace(hash=previous))
        if records:
            self.connection.execute(insert(events), [record._asdict() for record in records])
        return [record.event() for record in records]
