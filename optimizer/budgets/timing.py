"""A system's cheapest schedules at given prices: a shortest path through time and all subsets of its measures."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from optimizer.budgets import candidates
from optimizer.budgets.breaches import Breaches, joined, steady
from optimizer.budgets.calendar import Calendar
from optimizer.budgets.grid import Indices, distinct, grid_of, subset_sums
from optimizer.budgets.ledger import COST, INTOLERABLE, LEFT_ABOVE, LEFT_OUT, MANDATORY_UNMET, OWED, PASSED_OVER
from optimizer.budgets.offers import Ceiling, Offers, keeping_to
from optimizer.budgets.paths import DueDates, Finish, Paths, Starts, bits_of, halves
from optimizer.risk import Flags, Floats

LATTICE_LIMIT = 16
_MOST_DATES, _MOST_ALIKE = 8, 12


def is_small(open_measures: int) -> bool:
    """Whether all the schedules of so many can be searched."""
    return open_measures <= min(LATTICE_LIMIT, candidates.ENUMERATION_LIMIT)


class _Chances(NamedTuple):
    """Every finish that the calendar allows, by measure. Each array has an entry for each."""

    finishes: list[Finish]
    measure: Indices
    year: Indices
    time: Floats
    worth: Floats
    """By cohort, from then to the end of life."""
    on_time: Flags
    """It waits for no prerequisite."""
    next_year: Indices
    """The first later year in which its measure could start and be finished no sooner."""
    by_measure: dict[int, Indices]
    """The places of each measure's finishes, with dependants before their prerequisites."""


class Timing:
    def __init__(self, calendar: Calendar) -> None:
        self.calendar, candidate = calendar, calendar.candidate
        grid = grid_of(candidate, candidate.built, every=True)
        self._bit = np.zeros(len(calendar.ready), dtype=np.intp)
        self._bit[grid.free] = 1 << np.arange(len(grid.free))
        lives = np.array([grid.lives(one) for one in np.eye(len(candidate.cohorts))])
        self._saved, self._buildable = lives[:, :1] - lives, grid.buildable
        self._saved[np.abs(self._saved) < 1e-14 * lives[:, :1]] = 0.0
        self._owed = 0 if calendar.owed is None else int(calendar.owed @ self._bit)
        self._breaches: Flags | Breaches
        if calendar.ages:
            self._breaches = joined([calendar.breaches(risks) for risks in grid.batches(np.arange(grid.size))])
            better = [-self._breaches.since, self._breaches.until]
        else:
            self._breaches = np.zeros(grid.size, dtype=bool) if candidate.stays_tolerable else grid.breaks()
            better = [(~self._breaches).view(np.int8)] if self._breaches.any() else []
        self._cures = np.zeros(len(self._bit), dtype=bool)
        """By measure: it can shorten the time above the duty level."""
        self._cures[grid.free] = [any(self._most_gained(each, m) > 0 for each in better) for m in grid.free]

    def rates(self, added: Flags) -> tuple[Floats, Breaches]:
        index = (added @ self._bit.astype(float)).astype(np.intp)
        breaches = self._breaches[index]
        return self._saved[:, index].T, (
            breaches if isinstance(breaches, Breaches) else steady(breaches, self.calendar.horizon)
        )

    def offers(self, prices: Floats, slack: float, most: int, room: Floats | None) -> Offers:
        paths = self._along(self._finishes(prices, [DueDates()], slack, room, math.inf), prices, [DueDates()], math.inf)
        starts, floor, cutoff = paths.near_cheapest(self.calendar.uses, slack, most, room)
        return self.calendar.offers(starts, self.rates, floor, floor + cutoff)

    def paths(self, prices: Floats, dates: Sequence[DueDates], most: float) -> Paths:
        """Any measure might help to cure a breach, but only a few can do so for `most` or less."""
        free, allowance = prices.copy(), math.inf
        free[[LEFT_ABOVE, PASSED_OVER, INTOLERABLE]] = 0.0
        if self._cures.any() and ((free != prices).any() or any(each.tolerable is not None for each in dates)):
            anyway = self._along(self._finishes(free, [DueDates()], 0.0, None, math.inf), free, [DueDates()], math.inf)
            least = float(anyway.cheapest()[1][0])
            allowance = most - least + 1e-9 * (abs(most) + abs(least))
        finishes = self._finishes(prices, dates, 0.0, None, allowance)
        return self._along(finishes, prices, dates, most if allowance < math.inf else math.inf)

    def _along(self, finishes: list[Finish], prices: Floats, dates: Sequence[DueDates], most: float) -> Paths:
        calendar = self.calendar
        index = subset_sums(self._bit[list(bits_of(finishes))].astype(float)).astype(np.intp)
        lost = -prices[COST] * self._saved.take(index, axis=1)
        if prices[OWED]:
            lost -= prices[OWED] * self._saved.take(index & self._owed, axis=1)
        times = np.array([*(finish.time for finish in finishes), calendar.horizon])
        outstanding = float(prices[MANDATORY_UNMET] * calendar.ends[list(calendar.candidate.mandatory)].sum())
        return Paths(
            measures=len(self._bit),
            finishes=finishes,
            requirements=[(m, p) for m, prerequisites in calendar.dependants for p in prerequisites],
            horizon=calendar.horizon,
            worths=calendar.worth(times[:-1], times[1:]),
            lost=np.where(self._buildable.take(index), lost, np.inf),
            breaches=self._breaches[index],
            breach_price=float(prices[INTOLERABLE]),
            end_price=calendar.price_of_ending_above(prices),
            fixed_cost=outstanding + float(prices[LEFT_OUT]) * len(calendar.required),
            dates=dates,
            most=most,
        )

    def offers_along(self, prices: Floats, dates: Sequence[DueDates], starts: Starts, floor: float) -> Offers:
        """With the best that differ from a path in one measure, which saves many rounds of pricing."""
        if not prices[COST]:
            return self.calendar.offers(starts, self.rates, floor, floor)
        alike, parent = self._alike(starts)
        offers = self.calendar.offers(np.vstack([starts, alike]), self.rates, floor, floor)
        starts, rows, kept = offers.starts[len(starts) :], offers.rows[len(starts) :], [np.arange(len(starts))]
        allowed = (self.calendar.allowed[np.arange(len(self._bit)), starts] | (starts < 0)).all(axis=1)
        for n, own in enumerate(dates):
            near = np.flatnonzero(allowed & (parent == n) & keeping_to(own, rows))
            kept.append(len(dates) + near[np.argsort(rows[near] @ prices, kind="stable")[:_MOST_ALIKE]])
        chosen = np.concatenate(kept)
        return Offers(offers.starts[chosen], offers.rows[chosen], floor, floor)

    def due_dates(self, rows: Sequence[int], ceilings: Sequence[Ceiling]) -> list[DueDates]:
        tolerable = self._dates_of_tolerability() if INTOLERABLE in rows else [DueDates()]
        mandatory = self._dates_of_mandatory_measures() if MANDATORY_UNMET in rows else [DueDates()]
        found = [
            DueDates(
                first.tolerable,
                second.mandatory,
                (first.least_years[0], second.least_years[1]),
                (first.most_years[0], second.most_years[1]),
            )
            for first, second in product(tolerable, mandatory)
        ]
        for prices, most in ceilings:
            # Apart from the duties, a schedule costs at least this much: only the links of shared measures can pay it.
            rest = np.minimum((self.calendar.uses @ prices).min(axis=1), 0.0).sum()
            found = [d for d in found if prices[[INTOLERABLE, MANDATORY_UNMET]] @ d.least_years + rest <= most]
        return found or [DueDates()]

    def _dates_of_tolerability(self) -> list[DueDates]:
        """The earliest few, and one for all the later ones. Under ageing, no one date says how long a breach is."""
        if isinstance(self._breaches, Breaches) or not self._breaches[0]:
            return [DueDates()]
        chances = self._chances
        times = [*distinct(chances.time[self._cures[chances.measure]]).tolist(), self.calendar.horizon]
        *dated, later = times[: _MOST_DATES + 1]
        return [*(DueDates(t, (), (t, 0.0), (t, math.inf)) for t in dated), DueDates(least_years=(later, 0.0))]

    def _dates_of_mandatory_measures(self) -> list[DueDates]:
        """Those that add up to least, and one for all the others."""
        calendar, chances, options = self.calendar, self._chances, self.calendar.candidate.options
        found: list[dict[int, float]] = [{}]
        others = math.inf
        for m in options.in_order(calendar.candidate.mandatory):
            # One that is never built is outstanding until its system ends.
            end = float(calendar.ends[m])
            times = distinct(np.append(chances.time[chances.measure == m], end).clip(max=end)).tolist()
            more = (
                each | {m: time}
                for each, time in product(found, times)
                if time == end or all(each.get(p, 0.0) <= time for p in options.requires[m])
            )
            found, others = sorted(more, key=lambda each: sum(each.values())), others + times[0]
            others = min([others, *(sum(each.values()) for each in found[_MOST_DATES:])])
            del found[_MOST_DATES:]
        dated = [
            DueDates(
                None,
                tuple(pair for pair in each.items() if pair[1] < calendar.ends[pair[0]]),
                (0.0, years),
                (math.inf, years),
            )
            for each in found
            for years in [sum(each.values())]
        ]
        return [*dated, DueDates(least_years=(0.0, others))] if others < math.inf else dated

    def _alike(self, starts: Starts) -> tuple[Starts, Indices]:
        """Buildable schedules that drop or add one measure, or move it by a year; and the row that each comes from."""
        allowed = np.column_stack([self._bit > 0, self.calendar.allowed])
        years, now = np.arange(-1, allowed.shape[1] - 1), starts[:, :, None]
        near = (years != now) & ((now < 0) | (years < 0) | (np.abs(years - now) == 1))
        parent, measure, column = np.nonzero(allowed & near)
        alike = starts[parent]
        alike[np.arange(len(alike)), measure] = years[column]
        buildable = self._buildable[(alike >= 0) @ self._bit]
        return alike[buildable], parent[buildable]

    def _most_gained(self, rate: Floats, m: int) -> float:
        return max(float((with_ - without).max()) for without, with_ in halves(rate, int(self._bit[m])))

    @cached_property
    def _most_saved(self) -> Floats:
        """Measures by cohorts: the most that it adds to the lives that any subset saves."""
        candidate, most = self.calendar.candidate, np.zeros((len(self._bit), len(self._saved)))
        for c, cohort in enumerate(candidate.cohorts):
            for m in filter(cohort.holding.holds, candidate.free):
                most[m, c] = max(self._most_gained(self._saved[c], m), 0.0)
        return most

    @cached_property
    def _chances(self) -> _Chances:
        calendar, candidate, finishes = self.calendar, self.calendar.candidate, []
        ready, allowed = calendar.ready.tolist(), calendar.allowed.tolist()
        for m in reversed(candidate.options.in_order(candidate.free)):
            prerequisites = candidate.options.needs[m] - candidate.built - {m}
            for start in (year for year, can in enumerate(allowed[m]) if can):
                waits: dict[float, set[int]] = {ready[m][start]: set()}
                for p in prerequisites:
                    for until, can in zip(ready[p][: start + 1], allowed[p], strict=False):
                        if can and until > ready[m][start]:
                            waits.setdefault(until, set()).add(p)
                finishes += [Finish(until, m, start, 0.0, frozenset(awaited)) for until, awaited in waits.items()]
        time = np.array([finish.time for finish in finishes])
        measure, year = np.array([finish[1:3] for finish in finishes], dtype=np.intp).reshape(-1, 2).T
        return _Chances(
            finishes=finishes,
            measure=measure,
            year=year,
            time=time,
            worth=calendar.worth(time, np.full(len(time), calendar.horizon)),
            on_time=np.array([not finish.waits_for for finish in finishes], dtype=bool),
            next_year=np.maximum(year + 1, (calendar.ready[measure] < time[:, None]).sum(axis=1)),
            by_measure={m: np.flatnonzero(measure == m) for m in dict.fromkeys(measure.tolist())},
        )

    def _finishes(
        self, prices: Floats, dates: Sequence[DueDates], slack: float, room: Floats | None, allowance: float
    ) -> list[Finish]:
        """In time order, without those for which a later start, or none, is sure to be cheaper by `slack` or more.

        Nor is any kept that takes a path over the `allowance` above the cheapest path that ignores breaches.
        """
        calendar, candidate, chances = self.calendar, self.calendar.candidate, self._chances
        measure, time, cures = chances.measure, chances.time, self._cures[chances.measure]
        mandatory, required = candidate.model.flags([candidate.mandatory, calendar.required])[:, measure]
        uses, owed = calendar.uses[measure, chances.year], self._bit & self._owed > 0
        price = uses @ prices - prices[LEFT_OUT] * required
        price -= prices[MANDATORY_UNMET] * (calendar.ends[measure] - time) * mandatory
        net = price.copy()
        if prices[COST] or prices[OWED]:
            net -= (prices[COST] + prices[OWED] * owed[measure]) * (self._most_saved[measure] * chances.worth).sum(1)
        possible = np.ones(len(uses), dtype=bool) if room is None else np.asarray((uses <= room).all(axis=1))
        excess = self._above_later(net, possible)
        useful = excess < slack
        if cures.any():
            relief = calendar.price_of_ending_above(prices) + prices[INTOLERABLE] * (calendar.horizon - time)
            tolerable_by = max((each.tolerable for each in dates if each.tolerable is not None), default=-math.inf)
            helps = (time <= tolerable_by) | (self._above_later(net - relief, possible) < slack)
            # Where a cure lasts, a finish can help only in a path that has been in breach until then.
            waited = prices[INTOLERABLE] * time * (candidate.only_lowers and not calendar.ages)
            useful |= cures & helps & (excess + waited <= allowance)
        useful |= mandatory & (time <= max((by for each in dates for _, by in each.mandatory), default=-math.inf))
        options, replaceable = candidate.options, candidate.replaceable
        # Replacing a built measure may be worth it only because its prerequisite can then be replaced too.
        needed = {m for old in replaceable if options.requires[old] & replaceable for m in options.rivals[old]}
        kept, wanted = [], set(measure[useful & possible].tolist())
        for m, own in chances.by_measure.items():
            # While only the duties have a price, most measures could do nothing but use up money.
            idle = not (prices[COST] or self._cures[m] or (owed[m] and (calendar.owed_counts or prices[OWED])))
            if m in needed or (m in wanted and (not idle or m in calendar.required or m in candidate.shared)):
                kept += own[(possible if m in needed else useful & possible)[own]].tolist()
                needed |= options.needs[m] - candidate.built - {m}
        finishes = (
            chances.finishes[n]._replace(price=cost) for n, cost in zip(kept, price[kept].tolist(), strict=True)
        )
        return sorted(finishes, key=lambda finish: (finish.time, not finish.waits_for))

    def _above_later(self, costs: Floats, possible: Flags) -> Floats:
        """By finish: how much more it costs than the cheapest later start of its measure, or than none."""
        chances = self._chances
        by_year = np.zeros((len(self._bit), self.calendar.allowed.shape[1] + 1))
        starts = possible & chances.on_time
        by_year[chances.measure[starts], chances.year[starts]] = costs[starts]
        from_year = np.minimum.accumulate(by_year[:, ::-1], axis=1)[:, ::-1]
        return np.asarray(costs - from_year[chances.measure, chances.next_year])
