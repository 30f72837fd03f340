"""The part of the API that looks into one system's risk."""

from typing import TYPE_CHECKING

from tracker.api.access import Access
from tracker.moments import Day, day_of
from tracker.state import SystemState, state_of

if TYPE_CHECKING:
    from tracker.queries.barriers import Barriers
    from tracker.queries.drawings import Drawings


class Analyses(Access):
    def barriers(self, system: str, *, on: Day = None, cut_sets: int = 3) -> "Barriers":
        """Each event's importance, and the most probable minimal cut sets of each sequence."""
        from tracker.queries.barriers import barriers_of

        return barriers_of(self._state(system, on), day_of(on), cut_sets)

    def trees(self, system: str, *, on: Day = None, measure: str | None = None, gate: str | None = None) -> "Drawings":
        """The event trees and one fault tree, without and with a measure; by default before any measure and now."""
        from tracker.queries.drawings import drawings_of

        return drawings_of(self._state(system, on), measure, gate)

    def _state(self, system: str, on: Day) -> SystemState:
        return state_of(self._history(system), day_of(on))
