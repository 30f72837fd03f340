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


def state_of(history: Sequence[Event], on: date) -> SystemState:
    changes, system = timeline(history), history[0].system
    state = fold(changes, on)
    if state is not None:
        return state
    if not changes:
        raise AlarpError(f"Every event of {system} has been undone. Import its register again.")
    raise AlarpError(f"The record of {system} begins on {changes[0].effective_on}. Give that date or a later one.")
