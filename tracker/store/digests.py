"""The stored read model: for each system, a digest of its events up to a position, and those of earlier periods.

Each row carries a seal: a hash of its text and of what it stands for. One whose seal is broken is read as empty text.
"""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, and_, case, delete, func, insert, select

from tracker.store.tables import digests, earlier_digests, events

_SYSTEMS_A_QUERY = 50
_new, _old = digests.c, earlier_digests.c


class Earlier(NamedTuple):
    """The digest of the days from `since` to the eve of `until`, which are ISO dates."""

    since: str
    until: str
    data: str


def _seal(*parts: object) -> str:
    return hashlib.sha256("\n".join(map(str, parts)).encode()).hexdigest()


def _unless_broken(seal: str, *parts: Any) -> str:
    """The last part, which is the text."""
    return str(parts[-1]) if seal == _seal(*parts) else ""


class Digests:
    """Those of another version were made by other code, and are ignored."""

    def __init__(self, connection: Connection, revision: str) -> None:
        self._connection = connection
        self._present, self._sealed = revision >= "0002", revision >= "0004"

    def _rows(self, query: Select[Any], version: int, systems: Collection[str] | None = None) -> Sequence[Any]:
        query = query.where(_new.version == version, *([] if systems is None else [_new.system.in_(systems)]))
        return self._connection.execute(query).all() if self._sealed else ()

    def positions(self, version: int) -> dict[str, int]:
        return dict(self._rows(select(_new.system, _new.position), version))

    def beyond_the_log(self) -> int | None:
        """The last position that a digest of any version was made for, if the log no longer reaches it."""
        head = select(func.coalesce(func.max(events.c.position), 0)).scalar_subquery()
        query = select(func.max(_new.position)).where(_new.position > head)
        return self._connection.scalar(query) if self._present else None

    def texts(
        self, version: int, systems: Collection[str] | None = None, on: date | None = None
    ) -> dict[tuple[str, int], str]:
        """By system and position: the latest digest, or that of an earlier period with the day `on` in it."""
        day = on.isoformat() if on else ""
        query = (
            select(_new.system, _new.position, events.c.hash, _old.since, _old.until)
            .add_columns(*(case((_old.since.is_(None), _new[name]), else_=_old[name]) for name in ("data", "seal")))
            .outerjoin_from(digests, events, events.c.position == _new.position)
            .outerjoin(earlier_digests, and_(_old.system == _new.system, _old.since <= day, _old.until > day))
        )
        return {
            (system, position): _unless_broken(seal, version, system, *((since, until) if since else (hash_,)), text)
            for system, position, hash_, since, until, text, seal in self._rows(query, version, systems)
        }

    def earlier(self, version: int, systems: Collection[str]) -> Iterator[tuple[str, int, Earlier]]:
        """Each with its system, and the position that it holds for."""
        query = select(_new.system, _new.position, _old.since, _old.until, _old.data, _old.seal)
        query = query.join_from(digests, earlier_digests, _old.system == _new.system)
        for system, position, since, until, text, seal in self._rows(query, version, systems):
            yield system, position, Earlier(since, until, _unless_broken(seal, version, system, since, until, text))

    def broken(self, version: int) -> Iterator[str]:
        """The systems with a broken seal."""
        systems = sorted(self.positions(version))
        for start in range(0, len(systems), _SYSTEMS_A_QUERY):
            some = systems[start : start + _SYSTEMS_A_QUERY]
            found = {system for (system, _), text in self.texts(version, some).items() if not text}
            yield from sorted(found.union(system for system, _, each in self.earlier(version, some) if not each.data))

    def put(self, system: str, position: int, version: int, text: str, earlier: Sequence[Earlier], since: date) -> None:
        """The `earlier` ones replace all those from `since` on."""
        run = self._connection.execute
        seal = _seal(version, system, run(select(events.c.hash).where(events.c.position == position)).scalar(), text)
        run(delete(digests).where(_new.system == system))
        run(insert(digests), {"system": system, "position": position, "version": version, "data": text, "seal": seal})
        run(delete(earlier_digests).where(_old.system == system, _old.since >= since.isoformat()))
        if earlier:
            rows = [{"system": system, **each._asdict(), "seal": _seal(version, system, *each)} for each in earlier]
            run(insert(earlier_digests), rows)

    def clear(self) -> None:
        self._connection.execute(delete(digests))
        self._connection.execute(delete(earlier_digests))
