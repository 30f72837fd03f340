"""Each system's quickest way to its duty level, as if it had the money to itself."""

from collections.abc import Sequence

import numpy as np

from optimizer.budgets.calendar import Calendar
from optimizer.budgets.candidates import choice_of
from optimizer.budgets.grid import grid_of
from optimizer.budgets.ledger import INTOLERABLE, LEFT_ABOVE, LEFT_OUT
from optimizer.budgets.paths import Starts
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline
from optimizer.risk import Floats


def soonest_alone(calendars: Sequence[Calendar], limits: Floats, deadline: Deadline) -> list[Starts] | None:
    """If the first year pays for all those ways and the mandatory measures, nothing is sooner. Otherwise None."""
    found, totals = [], np.zeros(len(limits))
    for calendar in calendars:
        if deadline.left <= 0 or calendar.ages or not (way := _quickest(calendar)):
            return None
        (added, years), candidate = way, calendar.candidate
        added |= candidate.mandatory
        flags = candidate.model.flags([added])
        if not candidate.options.rivals_of(added).isdisjoint(added) or not calendar.allowed[flags[0], 0].all():
            return None
        offers = calendar.offers(flags.astype(np.int8) - 1, calendar.rates, -np.inf, -np.inf)
        totals += (rows := offers.rows[0])
        if rows[LEFT_ABOVE] or rows[LEFT_OUT] or rows[INTOLERABLE] > years + 1e-9 or (totals > limits).any():
            return None
        found.append(offers.starts[0])
    return found


def _quickest(calendar: Calendar) -> tuple[Choice, float] | None:
    """The cheapest of the sets that meet the duty level soonest, and when. None if that is not known."""
    candidate = calendar.candidate
    if not candidate.is_above_level:
        return frozenset(), 0.0
    if not candidate.enumerable():
        return None
    grid = grid_of(candidate, candidate.built)
    years = np.where(grid.buildable & ~grid.breaks(), grid.greatest(calendar.ready[:, 0]), np.inf)
    if (soonest := float(years.min())) == np.inf:
        return None
    # The mandatory measures are bought anyway. The small charge leaves out free measures that add nothing.
    capital = candidate.appraiser.capital * ~candidate.model.flags([candidate.mandatory])[0] + 1e-6
    cheapest = np.where(years == soonest, grid.total(capital), np.inf).argmin(axis=0, keepdims=True)
    return choice_of(grid.added(cheapest)[0]), soonest
