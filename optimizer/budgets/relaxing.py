"""A bound on schedules that holds although some systems were searched only by ratio."""

import math
from collections.abc import Sequence

import numpy as np

from optimizer.budgets.calendar import Calendar
from optimizer.budgets.candidates import Candidate
from optimizer.budgets.ledger import COST, MANDATORY_UNMET, OWED
from optimizer.budgets.offers import Pricing
from optimizer.risk import Floats
from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES


def relaxed_bound(pricing: Pricing | None, ranked: Sequence[tuple[int, Calendar]]) -> float:
    """The most lives. `ranked` has the position and calendar of each system whose own floor is no bound."""
    if pricing is None or not pricing.floors:
        return math.inf
    return math.fsum(pricing.floors[i] - _floor(calendar, pricing.prices) for i, calendar in ranked) - pricing.bound


def _floor(calendar: Calendar, prices: Floats) -> float:
    """As if no two measures overlapped, none needed or excluded another, and the system were always tolerable."""
    candidate, saved = calendar.candidate, _most_saved(calendar.candidate)
    floor = float(prices[MANDATORY_UNMET] * calendar.ends[list(candidate.mandatory)].sum())
    measure, year = np.nonzero(calendar.allowed)
    time, mandatory = calendar.ready[measure, year], candidate.model.flags([candidate.mandatory])[0, measure]
    per_life = prices[COST] + prices[OWED] * (calendar.owed is not None and calendar.owed[measure])
    gain = per_life * (saved[measure] * calendar.worth(time, np.full(len(time), calendar.horizon))).sum(axis=1)
    gain += prices[MANDATORY_UNMET] * mandatory * (calendar.ends[measure] - time)
    least = np.zeros(len(saved))
    np.minimum.at(least, measure, calendar.uses[measure, year] @ prices - gain)
    return floor + float(least.sum())


def _most_saved(candidate: Candidate) -> Floats:
    """Measures by cohorts: no set saves more lives this year than the sum of these."""
    model, whole = candidate.model, candidate.model.couples.copy()
    for old in candidate.replaceable:
        if candidate.could_raise[old]:
            whole[np.ix_(list(candidate.options.rivals[old]), model.touches[old])] = True
    measure, scenario = np.nonzero(whole | model.touches)
    frequency, deaths, injuries = (
        np.minimum(model.factors[measure, layer, scenario], 1) for layer in (FREQUENCY, FATALITIES, INJURIES)
    )
    shares = np.where(whole[measure, scenario], 1.0, 1 - frequency * np.minimum(deaths, injuries))
    saved = shares * candidate.risks_as_built.lives_by_scenario[0, scenario]
    within = (candidate.by_scenario(one)[scenario] for one in np.eye(len(candidate.cohorts)))
    return np.array([np.bincount(measure, saved * own, len(whole)) for own in within], dtype=float).T
