"""A system's state on any date, and the rules that new events must keep."""

from tracker.state.draft import Draft
from tracker.state.fold import SystemState, fold, timeline, voided
from tracker.state.loading import history_of, state_if_begun, state_of

__all__ = ["Draft", "SystemState", "fold", "history_of", "state_if_begun", "state_of", "timeline", "voided"]
