"""Ways in which measures change scenarios other than by a factor, so that their effects do not multiply."""

from collections.abc import Collection
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from optimizer.risk.results import Flags, Floats

# The layers of a scenario's figures. Each group's vulnerability has one, from VULNERABILITY on.
FREQUENCY, FATALITIES, INJURIES, LOSS, VULNERABILITY = range(5)


class Mechanism(Protocol):
    touches: Flags
    """Measures by scenarios."""

    def apply(self, figures: Floats, chosen: Flags, scenarios: slice) -> None:
        """Multiply `figures`, sets by layers by these scenarios, by what each set of measures leaves."""

    def greatest_fall(self, state: Collection[int], changing: Collection[int]) -> Floats:
        """Measures by scenarios. Whichever of `changing` come or go, a scenario's risk falls by no larger a share
        than the sum of theirs."""


def patterns(chosen: Flags) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """A row of each distinct kind, and every row's kind."""
    if len(chosen) <= 1 or not chosen.shape[1]:
        return np.arange(min(len(chosen), 1)), np.zeros(len(chosen), dtype=np.intp)
    packed = np.ascontiguousarray(np.packbits(chosen, axis=1))
    _, first, kinds = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return first, kinds


def all_subsets(size: int) -> Flags:
    return np.asarray((np.arange(1 << size)[:, None] >> np.arange(size)) & 1, dtype=bool)
