"""What a verdict is about, and the day that it is for."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from optimizer.planning import Appraiser
from optimizer.risk import Risks
from tracker.domain.fold import SystemState


@dataclass(frozen=True)
class Scope:
    """A verdict takes its risk and its costs from here, and only a system's own record from `state`.

    On a site, the risk that is judged has that of the other systems added.
    """

    state: SystemState
    owing: bool = False
    """Work is known to be owed on every day up to `last`. Flags that show only with none are left out."""
    last: date = date.max
    """The last day that the facts are wanted for. No time is spent on what happens after it."""

    @property
    def on(self) -> date:
        return self.state.on

    @property
    def in_service(self) -> bool:
        return self.on < self.state.service_ends

    @cached_property
    def risks(self) -> Risks:
        """The risk that sets the region and the limit on k_dp."""
        return self.state.risks()

    @cached_property
    def appraiser(self) -> Appraiser:
        return self.state.appraiser(self.on)
