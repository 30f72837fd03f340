"""One system's start years: when each measure then works, and what that adds to the ledger."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from optimizer.budgets.breaches import Breaches, steady, under_ageing
from optimizer.budgets.candidates import Candidate
from optimizer.budgets.grid import Indices, distinct
from optimizer.budgets.ledger import (
    COST,
    INTOLERABLE,
    LEFT_ABOVE,
    LEFT_OUT,
    MANDATORY_UNMET,
    OFF_PLAN,
    OWED,
    PASSED_OVER,
    Ledger,
)
from optimizer.budgets.offers import Offers
from optimizer.budgets.paths import Starts
from optimizer.planning.economics import years_between
from optimizer.planning.options import Choice
from optimizer.risk import Flags, Floats, Risks

_CELLS_A_BATCH = 1_000_000

Rates = Callable[[Flags], tuple[Floats, Breaches]]
"""For sets of new measures: the lives saved this year by cohort, and when the system is above its duty level."""


def ages_in(candidate: Candidate, ledger: Ledger) -> bool:
    """Whether time alone can take it across its duty level. Where nothing cures it, the duty is today's safest."""
    return not ledger.at_once and candidate.curable and bool(candidate.growth.any())


class Calendar:
    def __init__(
        self, candidate: Candidate, ledger: Ledger, limits: Floats, owed: Choice | None = None, precedence: int = 0
    ) -> None:
        """With `owed`, the rows of the objective `duty` are kept too."""
        self.candidate, self.uses = candidate, ledger.uses(candidate)
        self.at_once, self.year_bounds = ledger.at_once, ledger.year_bounds
        self._precedence = precedence
        self.owed = None if owed is None else candidate.model.flags([owed])[0]
        self.required, self.owed_counts = candidate.mandatory, False
        """What counts as left out if it is not bought; and whether the search has come to what is owed."""
        if self.owed is not None:
            self.uses[~self.owed, :, OFF_PLAN] = 1.0
        self.ages = ages_in(candidate, ledger)
        ends = max(holding.system.end_of_life for holding in candidate.holdings)
        self._years = min(float(ledger.year_bounds[-1]), years_between(candidate.appraiser.on, ends))
        self.horizon = max(holding.terms.horizon for holding in candidate.holdings)
        """On a site, the last. A system that ends sooner still adds its risk, as it does until it is closed."""
        self.ends: Floats = np.array([terms.horizon for terms in candidate.appraiser.measure_terms])
        """By measure, the horizon of its own system."""
        leads = np.array([measure.lead_time_years for measure in candidate.measures])
        self.ready: Floats = (leads[:, None] + ledger.year_bounds[:-1]).round(9)
        """Measures by start years: when it is finished."""
        self.allowed: Flags = (self.ready < self.ends[:, None]) & (self.uses <= limits)[:, :, ledger.money_rows].all(
            axis=2
        )
        self.allowed &= candidate.model.flags([candidate.free]).T
        in_order = (
            (m, candidate.options.requires[m] - candidate.built) for m in candidate.options.in_order(candidate.free)
        )
        self.dependants = [(m, sorted(prerequisites)) for m, prerequisites in in_order if prerequisites]
        """The open measures that need others, each with those. A prerequisite comes before its dependants."""
        self._times = distinct(np.append(self.ready, [0.0, self.horizon, *self.year_bounds]).clip(max=self.horizon))

    def worth(self, start: Floats, end: Floats) -> Floats:
        """Periods by cohorts: the present worth of what would save one life this year.

        Each period starts and ends with a budget year or the horizon, or when some measure could be finished.
        """
        until, times = self._worth_until, self._times
        return until[times.searchsorted(end)] - until[times.searchsorted(start)]

    @cached_property
    def _worth_until(self) -> Floats:
        """One budget values its work as if it all worked from the first day, so the last period has all the worth."""
        times = (self._times == self.horizon) * self.horizon if self.at_once else self._times
        cohorts = self.candidate.cohorts
        return np.array([[c.worth(c.holding.terms.health_rate, time) for c in cohorts] for time in times.tolist()])

    def breaches(self, risks: Risks) -> Breaches:
        if self.ages:
            return under_ageing(risks, self.candidate.growth, self._years, self.horizon)
        return steady(self.candidate.breaks(risks), self.horizon)

    def ends_above(self, breaches: Breaches) -> Flags:
        return np.asarray(breaches.until < self.horizon)

    def price_of_ending_above(self, prices: Floats) -> float:
        return float(prices[LEFT_ABOVE] + prices[PASSED_OVER] * self._precedence)

    def rates(self, added: Flags) -> tuple[Floats, Breaches]:
        """From the risk evaluation."""
        risks = self.candidate.risks_with(added)
        return self.candidate.saved(risks), self.breaches(risks)[np.arange(len(added)) + 1]

    def works(self, starts: Starts) -> Floats:
        """When each measure begins to work in each schedule. One that is not built gets the end of life."""
        works = np.where(starts >= 0, self.ready[np.arange(starts.shape[1]), starts], self.horizon)
        for m, prerequisites in self.dependants:
            works[:, m] = works[:, [m, *prerequisites]].max(axis=1)
        return works

    def offers(self, starts: Starts, rates: Rates, floor: float, cutoff: float) -> Offers:
        """A prerequisite that would start after its dependant is brought forward.

        A schedule that would at some time leave a measure without its prerequisite is emptied.
        """
        starts = starts.copy()
        for m, prerequisites in reversed(self.dependants):
            for p in prerequisites:
                starts[:, p] = np.where(starts[:, m] >= 0, np.minimum(starts[:, p], starts[:, m]), starts[:, p])
        works = self.works(starts)
        if self.candidate.replaceable:
            for time in distinct(works[works < self.horizon]).tolist():
                stranded = self.candidate.strands(works <= time)
                starts[stranded], works[stranded] = -1, self.horizon
        started = starts[:, :, None] == np.arange(self.uses.shape[1])
        rows = started.reshape(len(starts), self.allowed.size) @ self.uses.reshape(-1, self.uses.shape[2])
        rows[:, MANDATORY_UNMET] = np.minimum(works, self.ends)[:, list(self.candidate.mandatory)].sum(axis=1)
        offers, froms, untils = self._periods(works)
        step = max(_CELLS_A_BATCH // (len(self.ends) + self.candidate.model.base.size + 1), 1)
        for first in range(0, len(offers), step):
            offer, start, end = offers[(own := slice(first, first + step))], froms[own], untils[own]
            working, worth = works[offer] <= start[:, None], self.worth(start, end)
            saved, breaches = rates(working)
            rows[:, COST] -= np.bincount(offer, (saved * worth).sum(axis=1), len(rows))
            rows[:, INTOLERABLE] += np.bincount(offer, breaches.years(start, end), len(rows))
            if self.owed is not None:
                if self.owed.any():
                    rows[:, OWED] -= np.bincount(offer, (rates(working & self.owed)[0] * worth).sum(axis=1), len(rows))
                last = end == self.horizon
                rows[offer[last], LEFT_ABOVE] = self.ends_above(breaches)[last]
        if self.owed is not None:
            rows[:, PASSED_OVER] = rows[:, LEFT_ABOVE] * self._precedence
            rows[:, LEFT_OUT] = (starts[:, list(self.required)] < 0).sum(axis=1)
        return Offers(starts, rows, floor, cutoff)

    def _periods(self, works: Floats) -> tuple[Indices, Floats, Floats]:
        """The stretches in which a schedule's working measures stay the same: which schedule, from when, and until."""
        times = np.sort(np.column_stack([np.tile([0.0, self.horizon], (len(works), 1)), works.clip(max=self.horizon)]))
        offer, place = np.nonzero(times[:, 1:] > times[:, :-1])
        return offer, times[offer, place], times[offer, place + 1]
