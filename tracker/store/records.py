"""An event as it is stored, and its link in the hash chain."""

import hashlib
import json
from datetime import date
from typing import Any, NamedTuple

from tracker.events import Event

GENESIS = "0" * 64


def to_text(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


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
        return Event(
            system=self.system,
            type=self.type,
            effective_on=date.fromisoformat(self.effective_on),
            data=json.loads(self.data),
            position=self.position,
            version=self.version,
            recorded_at=self.recorded_at,
            actor=self.actor,
            hash=self.hash,
        )
