"""Where systems meet: the rows that their choices add up in, and the limit on each."""

import math
from collections.abc import Sequence

import numpy as np

from optimizer.budgets.candidates import Candidate
from optimizer.risk import Floats

# Above the duty level; mandatory measures left out; minus the objective; running cost; then each year's capital.
BREAKS, MISSING, COST, RUNNING, CAPITAL = range(5)

ROUNDING = 1e-12
"""A sum of prices may pass a limit by this share, which is the rounding of the sum and far below a penny."""


class Ledger:
    def __init__(self, candidates: Sequence[Candidate], years: int = 1, carry_over: bool = False) -> None:
        self.years, self._carry_over = years, carry_over
        self.links: dict[str, list[tuple[Candidate, int]]] = {}
        for candidate in candidates:
            for m, label in candidate.shared.items():
                self.links.setdefault(label, []).append((candidate, m))
        self.unsigned = slice(RUNNING, CAPITAL + years)
        """The rows of money, to which no choice can add less than nothing."""
        self.size = CAPITAL + years * (1 + sum(map(len, self.links.values())))

    def uses(self, candidate: Candidate) -> Floats:
        """Measures by years by rows. The parts of a shared purchase are tied by x1 <= x2 <= ... <= x1 in each year."""
        years, same_year = self.years, np.eye(self.years)
        uses = np.zeros((len(candidate.measures), years, self.size))
        uses[:, :, RUNNING] = candidate.appraiser.running[:, None]
        paid = np.triu(np.ones((years, years))) if self._carry_over else same_year
        uses[:, :, CAPITAL : CAPITAL + years] = candidate.appraiser.capital[:, None, None] * paid
        first = CAPITAL + years
        for members in self.links.values():
            for place, (owner, m) in enumerate(members):
                if owner is candidate:
                    for link, sign in ((place, 1), ((place - 1) % len(members), -1)):
                        uses[m, :, first + link * years : first + (link + 1) * years] += sign * same_year
            first += len(members) * years
        return uses

    def limits(self, budgets: Sequence[float], running_cap: float | None) -> Floats:
        limits = np.zeros(self.size)
        limits[:CAPITAL] = math.inf
        limits[RUNNING] = math.inf if running_cap is None else running_cap
        limits[CAPITAL : CAPITAL + self.years] = np.cumsum(budgets) if self._carry_over else budgets
        return limits * (1 + ROUNDING)


def within(amount: float, limit: float | None) -> float:
    """The amount, without the rounding that would show it above a limit that it meets."""
    return limit if limit is not None and limit < amount <= limit * (1 + 2 * ROUNDING) else amount
