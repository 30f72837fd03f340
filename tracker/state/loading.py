"""A system's events and state, from the log."""

from collections.abc import Sequence
from datetime import date

from tracker.errors import AlarpError, unknown
from tracker.events import Event
from tracker.state.fold import SystemState, fold, timeline
from tracker.store import Log


def history_of(log: Log, system: str) -> list[Event]:
    history = log.events(system)
    if not history:
        raise unknown("system", system, log.systems())
    return history


def state_if_begun(history: Sequence[Event], on: date = date.max) -> SystemState | None:
    if state := fold(timeline(history), on):
        state.history = history
    return state


def state_of(history: Sequence[Event], on: date) -> SystemState:
    if state := state_if_begun(history, on):
        return state
    changes, system = timeline(history), history[0].system
    if not changes:
        raise AlarpError(f"Every event of {system} has been undone. Import its register again.")
    raise AlarpError(f"The record of {system} begins on {changes[0].effective_on}. Give that date or a later one.")
