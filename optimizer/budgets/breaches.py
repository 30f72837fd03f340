"""When each of many sets of measures would leave a system above its duty level, as it ages through a schedule."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from optimizer.planning.economics import DAYS_A_YEAR
from optimizer.risk import Flags, Floats, Risks

Days = NDArray[np.intp]


@dataclass(frozen=True)
class Breaches:
    """Each set meets the duty level for one stretch of time, in years from the schedule's date, and at no other.

    That is so under growth, since a sum of exponentials is convex, and so is the worst of several.
    """

    since: Floats
    until: Floats
    """Where it is never met, the stretch runs backwards from the horizon to 0."""

    def __getitem__(self, index: slice | NDArray[np.intp]) -> "Breaches":
        return Breaches(self.since[index], self.until[index])

    def years(self, start: float | Floats, end: float | Floats) -> Floats:
        """The time above the duty level within this period."""
        met = np.minimum(self.until, end) - np.maximum(self.since, start)
        return np.asarray(end - start - np.maximum(met, 0.0))


def steady(breaks: Flags, horizon: float) -> Breaches:
    return Breaches(np.where(breaks, horizon, 0.0), np.where(breaks, 0.0, horizon))


def under_ageing(risks: Risks, growth: Floats, years: float, horizon: float) -> Breaches:
    """To the day for these years, after which the risk is held as they leave it: later growth is for later budgets."""
    last, yearly = max(int(np.ceil(years * DAYS_A_YEAR)) - 1, 0), 1 + growth
    first_day, last_day = np.zeros(len(risks.frequency), dtype=np.intp), np.full(len(risks.frequency), last)

    def after(days: Days) -> Risks:
        return replace(risks, frequency=risks.frequency * yearly ** (days[:, None] / DAYS_A_YEAR))

    def rising(days: Days) -> Flags:
        return np.asarray(after(days + 1).exceedance >= after(days).exceedance)

    since, safest = first_day, first_day
    if (yearly < 1).any():
        safest = _first(rising, first_day, last_day)
        since = _first(lambda days: ~after(days).intolerable, first_day, safest)
    until = _first(lambda days: after(days).intolerable, safest, last_day + 1)
    never, until_years = until == safest, np.where(until > last, horizon, until / DAYS_A_YEAR)
    return Breaches(np.where(never, horizon, since / DAYS_A_YEAR), np.where(never, 0.0, until_years))


def joined(parts: list[Breaches]) -> Breaches:
    return Breaches(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(Breaches)))


def _first(holds: Callable[[Days], Flags], low: Days, high: Days) -> Days:
    """For each set, the first day from `low` on which it holds, or else `high`."""
    while (low < high).any():
        middle = (low + high) // 2
        found = holds(middle) | (low == high)
        low, high = np.where(found, low, middle + 1), np.where(found, middle, high)
    return low
