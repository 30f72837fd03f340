"""An event as it is stored, and its link in the hash chain."""

import hashlib
import json
from datetime import date
from typing import Any, NamedTuple

from tracker.common.errors import AlarpError
from tracker.common.serialising import parsed
from tracker.domain.events import BY_TYPE, Event
from tracker.store.upcasting import upcast

GENESIS = "0" * 64
_COMPACT = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False)


def to_text(data: Any) -> str:
    return _COMPACT.encode(data)


class Record(NamedTuple):
    """The columns of the events table, in order."""

    position: int
    system: str
    type: str
    version: int
    effective_on: str
    recorded_at: str
    actor: str
    hash: str
    data: str

    def digest(self, previous: str) -> str:
        """The hash that this record must carry when it follows `previous`."""
        return hashlib.sha256(f"{previous}\n{to_text(self[:7])}\n{self.data}".encode()).hexdigest()

    def event(self) -> Event:
        try:
            data = upcast(self.position, self.type, self.version, dict(parsed(self.data)))
            event = Event(
                system=self.system,
                type=self.type,
                effective_on=date.fromisoformat(self.effective_on),
                data=data,
                position=self.position,
                version=BY_TYPE[self.type].version,
                recorded_at=self.recorded_at,
                actor=self.actor,
                hash=self.hash,
            )
            event.body  # noqa: B018 - fails if a key is missing
        except (ValueError, TypeError):
            raise AlarpError(f"Event {self.position} is damaged. Check the log with `alarp verify`.") from None
        return event


class Fault(NamedTuple):
    position: int
    text: str


class Chain:
    """Follows records from the first, for as long as they are intact."""

    def __init__(self) -> None:
        self.position, self.hash = 0, GENESIS

    def follow(self, record: Record) -> Fault | None:
        expected = self.position + 1
        if record.position != expected:
            return Fault(expected, f"Event {expected} is missing: event {record.position} stands in its place.")
        if any(isinstance(value, bytes) for value in record) or record.digest(self.hash) != record.hash:
            return Fault(expected, f"Event {expected} does not match its hash: it was edited or moved.")
        self.position, self.hash = expected, record.hash
        return None
