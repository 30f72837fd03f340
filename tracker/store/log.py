"""Reading and appending events, on one connection.

On SQLite a query keeps writers waiting until its last row is fetched. So fetch all the rows before working on any.
"""

import json
from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, TextClause, func, insert, select, true

from tracker.domain.events import Event, PendingEvent, SystemRegistered, SystemRevised
from tracker.store.digests import Digests
from tracker.store.records import GENESIS, Record, to_text
from tracker.store.tables import IS_ORDINARY, IS_ROUTINE, REVISIONS, events

_BATCH = 500


class Log:
    def __init__(self, connection: Connection, revision: str = REVISIONS[-1]) -> None:
        self.connection = connection
        self.digests = Digests(connection, revision)
        self.known: ColumnElement[bool] = true()
        self._within: ColumnElement[bool] = true()
        # One time for the transaction, so that no moment sees half of an import.
        self._now = _stamp(datetime.now(UTC))

    def rewind(self, to: int | datetime) -> None:
        """Hide what was recorded after a position or a time."""
        if isinstance(to, int):
            self.pin(to)
        elif first := self.connection.scalar(
            select(func.min(events.c.position)).where(events.c.recorded_at > _stamp(to))
        ):
            # Always a prefix of the chain, even if the writers' clocks disagreed.
            self.pin(first - 1)

    def pin(self, position: int | None = None) -> None:
        """Hide what comes after a position, by default the head. Every later query then sees the same events."""
        head = self.head()[0]
        last = head if position is None else min(position, head)
        self._within = events.c.position <= last
        # The sum keeps this bound from drawing a query away from the index that it was written for.
        self.known = events.c.position + 0 <= last

    def head(self) -> tuple[int, str]:
        """The last position and its hash."""
        last = select(events.c.position, events.c.hash).where(self._within).order_by(events.c.position.desc())
        row = self.connection.execute(last.limit(1)).first()
        return (row.position, row.hash) if row else (0, GENESIS)

    def first_gap(self) -> int | None:
        """The first position up to the head that has no event."""
        count, last = self.connection.execute(select(func.count(), func.max(events.c.position)).where(self.known)).one()
        if count == (last or 0):
            return None
        positions = self.connection.scalars(select(events.c.position).order_by(events.c.position)).all()
        return next((expected for expected, position in enumerate(positions, 1) if position != expected), None)

    def systems(self) -> dict[str, int]:
        """Each system's last position, in the order of their ids."""
        return self._by_system(select(func.max(events.c.position)))

    def _by_system(self, position: Select[Any]) -> dict[str, int]:
        """One look-up in an index for each system, where grouping would go through all their routine records."""
        ids = select(events.c.system).where(self.known, IS_ORDINARY).distinct().subquery()
        query = select(ids.c.system, position.where(self.known, events.c.system == ids.c.system).scalar_subquery())
        return dict(sorted((system, found) for system, found in self.connection.execute(query).all() if found))

    def ever_on_sites(self) -> dict[str, set[str]]:
        """By site, every system that has named it at any time, also in an event that was undone."""
        own_rows = events.c.type.in_([SystemRegistered.type, SystemRevised.type])
        query = select(events.c.system, events.c.data).where(self.known, IS_ORDINARY, own_rows)
        query = query.where(events.c.data.contains('"site":'))
        sites: dict[str, set[str]] = {}
        for system, data in self.connection.execute(query).all():
            if site := json.loads(data)["system"].get("site"):
                sites.setdefault(site, set()).add(system)
        return sites

    def systems_at(self, positions: Collection[int]) -> dict[int, str]:
        """The system of each of these events that exists."""
        head, wanted = self.head()[0], set(positions)
        within = events.c.position.between(min(max(min(wanted), 0), head), max(min(max(wanted), head), 0))
        rows = self.connection.execute(select(events.c.position, events.c.system).where(within)).all()
        return {row.position: row.system for row in rows if row.position in wanted}

    def with_routine(self) -> set[str]:
        """The systems that have a proof test or an outage."""
        return set(self._by_system(select(events.c.position).where(IS_ROUTINE).limit(1)))

    def events(self, system: str) -> list[Event]:
        """A system's history, which leaves out its routine records."""
        return [record.event() for record in self.records_of(system)]

    def records_of(self, system: str) -> list[Record]:
        """The same, as they are stored."""
        return self._records(events.c.system == system, IS_ORDINARY)

    def all_events(self, systems: Collection[str] | None = None) -> list[Event]:
        return self._events(true() if systems is None else events.c.system.in_(systems))

    def events_at(self, positions: Collection[int]) -> list[Event]:
        wanted = sorted(positions)
        batches = (wanted[start : start + _BATCH] for start in range(0, len(wanted), _BATCH))
        return [event for batch in batches for event in self._events(events.c.position.in_(batch))]

    def _events(self, condition: ColumnElement[bool]) -> list[Event]:
        return [record.event() for record in self._records(condition)]

    def _records(self, *conditions: ColumnElement[bool] | TextClause) -> list[Record]:
        query = select(events).where(self.known, *conditions).order_by(events.c.position)
        return list(map(Record._make, self.connection.execute(query).all()))

    def records(self) -> Iterator[Record]:
        """Every event as it is stored, a few at a time."""
        query = select(events).where(self.known).order_by(events.c.position).limit(_BATCH)
        rows = self.connection.execute(query).all()
        while rows:
            yield from (Record(*row) for row in rows)
            rows = self.connection.execute(query.where(events.c.position > rows[-1].position)).all()

    def append(self, changes: Iterable[PendingEvent], actor: str) -> list[Event]:
        """Gives the events as they will be read."""
        records = list(self._chained(changes, actor))
        self.insert(records)
        return [record.event() for record in records]

    def write(self, changes: Iterable[PendingEvent], actor: str) -> None:
        """As `append`, for more events than are worth holding or reading back."""
        self.insert(self._chained(changes, actor))

    def _chained(self, changes: Iterable[PendingEvent], actor: str) -> Iterator[Record]:
        """Positions are head + 1 under the write lock: a database's own counters leave gaps."""
        position, previous = self.head()
        for change in changes:
            position += 1
            day, data, body = change.effective_on.isoformat(), to_text(change.stored()), change.body
            record = Record(position, change.system, body.type, body.version, day, self._now, actor, "", data)
            previous = record.digest(previous)
            yield record._replace(hash=previous)

    def insert(self, records: Iterable[Record]) -> None:
        rows = (record._asdict() for record in records)
        while batch := list(islice(rows, _BATCH)):
            self.connection.execute(insert(events), batch)


def _stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")
