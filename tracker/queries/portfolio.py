"""Every system's standing, from a stored digest where that holds for the date, and otherwise from its events."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from optimizer.planning import Deadline, outlook, practicable_step
from tracker.definition import Row
from tracker.errors import AlarpError
from tracker.events import Event
from tracker.queries.facts import facts_of
from tracker.queries.planning import seconds_for
from tracker.queries.verdict import WORST_FIRST, SystemSummary, summary_of
from tracker.state import fold, timeline
from tracker.store import Log

DIGEST_VERSION = 2
"""Raise it whenever `digest_of` would give something else for the same events."""

# Digests are made under the write lock.
_DIGEST_SECONDS = 2.0


@dataclass(frozen=True)
class Portfolio:
    on: date
    systems: list[SystemSummary]
    """Worst first."""


def digest_of(history: Sequence[Event], seconds: float = _DIGEST_SECONDS) -> Row:
    """The facts of the latest state, which hold from `since`; empty if every event was undone."""
    changes = timeline(history)
    if (state := fold(changes)) is None:
        return {}
    since, facts = changes[-1].effective_on, facts_of(state)
    digest = {"since": since.isoformat(), "facts": facts, "owed_until": since.isoformat(), "clear": True}
    if _needs_search(facts, since):
        recorded_on = date.fromisoformat(history[-1].recorded_at[:10])
        found = outlook(state.model, state.built, since, max(since, recorded_on), seconds)
        digest |= {"owed_until": found.owed_until.isoformat(), "clear": found.clear}
    return digest


def refresh_digests(log: Log) -> None:
    stored = log.digests.positions(DIGEST_VERSION)
    for system, position in log.systems().items():
        if stored.get(system) != position:
            log.digests.put(system, position, DIGEST_VERSION, json.dumps(digest_of(log.events(system))))


def portfolio_of(log: Log, on: date, time_limit: float | None) -> Portfolio:
    day, seconds, summaries = on.isoformat(), seconds_for(time_limit), []
    for system, digest in _digests(log):
        if digest and digest["since"] <= day and (day < digest["owed_until"] or digest["clear"]):
            summaries.append(summary_of(digest["facts"], on, day < digest["owed_until"]))
        elif state := fold(timeline(log.events(system)), on):
            facts, step, certain = facts_of(state), None, True
            if _needs_search(facts, on):
                step, certain = practicable_step(state.appraiser(on), state.built, Deadline(seconds))
            summaries.append(summary_of(facts, on, step is not None if certain else None))
    return Portfolio(on, sorted(summaries, key=lambda s: (WORST_FIRST.index(s.standing), -s.exceedance)))


def names_of(log: Log) -> dict[str, str]:
    names = {}
    for system, digest in _digests(log):
        if digest:
            names[system] = digest["facts"]["figures"]["name"]
        elif state := fold(timeline(log.events(system))):
            names[system] = state.definition.system.get("name") or system
    return names


def _needs_search(facts: Row, on: date) -> bool:
    return facts["figures"]["region"] == "alarp" and not facts["mandatory"] and on.isoformat() < facts["end_of_life"]


def _digests(log: Log) -> Iterator[tuple[str, Row | None]]:
    texts = log.digests.texts(DIGEST_VERSION)
    for system, position in log.systems().items():
        try:
            yield system, json.loads(texts.get((system, position), "null"))
        except ValueError:
            raise AlarpError(f"The stored summary of {system} is damaged. Run `alarp verify --rebuild`.") from None
