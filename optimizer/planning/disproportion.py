"""k_dp = (C - B_e) / (w * L * dN) for moves from one set of measures to another."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from optimizer.model import TOLERANCE, Measure
from optimizer.planning.catalogue import catalogue_of
from optimizer.planning.economics import Terms, capital_annuity, cost_a_year, is_too_late, levels, terms_of
from optimizer.planning.options import Choice, Options
from optimizer.risk import Flags, Floats, RiskModel, Risks

# A relative difference this small is rounding, and must not pass for a life saved.
_NOISE = 1e-13
# With this many measures and scenarios together, single steps are too quick to be worth cutting short.
_SMALL = 250
# The rest of a step takes as long as appraising this many moves.
_OVERHEAD = 16
_CELLS_A_BATCH = 500_000


@dataclass(frozen=True)
class Appraisal:
    """The arithmetic of one move. Every amount but `capital_cost` is per year, level over the life left."""

    capital_cost: float
    yearly_cost: float
    loss_avoided: float
    lives_saved: float
    value_of_lives_saved: float
    k_dp: float | None

    @property
    def net_cost(self) -> float:
        return self.yearly_cost - self.loss_avoided

    def practicable(self, k_limit: float) -> bool:
        return self.k_dp is not None and self.k_dp <= k_limit * (1 + TOLERANCE)


class _Breaches:
    """How a batch of sets stands against the limits. Most moves fail on k_dp first, so it is worked out when asked."""

    def __init__(self, risks: Risks) -> None:
        self._held: Risks | list[tuple[float, bool, bool]] = risks

    def of(self, row: int) -> tuple[float, bool, bool]:
        """Its exceedance, whether it is intolerable, and whether its individual risk is above that of the first set."""
        if isinstance(held := self._held, Risks):
            highest = held.group_risk.max(axis=1, initial=0.0)
            raised = highest > highest[0] * (1 + _NOISE)
            self._held = held = list(
                zip(held.exceedance.tolist(), held.intolerable.tolist(), raised.tolist(), strict=True)
            )
        return held[row]


@dataclass(frozen=True)
class Judgement:
    """What a move is worth, and where it leaves the risk."""

    appraisal: Appraisal
    _breaches: _Breaches = field(compare=False, repr=False)
    _row: int = field(compare=False, repr=False)

    @property
    def exceedance(self) -> float:
        return self._breaches.of(self._row)[0]

    @property
    def intolerable(self) -> bool:
        return self._breaches.of(self._row)[1]

    @property
    def raises_individual_risk(self) -> bool:
        return self._breaches.of(self._row)[2]

    def allowed(self, k_limit: float) -> bool:
        return self.appraisal.practicable(k_limit) and not self.intolerable

    @property
    def rank(self) -> tuple[float, float]:
        """Lowest first: moves that pay for themselves by most lives, then by k_dp, undefined last."""
        k_dp = self.appraisal.k_dp
        return np.inf if k_dp is None else max(k_dp, 0.0), -self.appraisal.lives_saved


@dataclass(frozen=True)
class Move(Judgement):
    after: Choice


class Appraiser:
    """Judges moves of one system on one date, which must be before its end of life.

    `existing` has the measures that have been built, and so have no lead time, with the capital that each still
    costs: 0 for one in place, its reinstatement cost for one that was retired, or None for the register's price.
    """

    def __init__(self, model: RiskModel, on: date, existing: Mapping[str, float | None] | None = None) -> None:
        self.model = model = model.on(on)
        self.on, self.existing, system = on, dict(existing or {}), model.system
        if on >= system.end_of_life:
            raise ValueError(f"{system.id} has no service life left on {on}")
        own = terms_of(system, on)
        self.horizon, self.money_annuity, self.health_annuity = own.horizon, own.money_annuity, own.health_annuity
        self.health_weight, self.life_value = own.health_weight, own.life_value
        self.measure_terms: list[Terms] = []
        self.scenario_terms: list[Terms] = []
        """On a site, each measure and scenario has the terms of its own system."""
        over: list[int] = []
        by_part = []
        for part in model.parts:
            member = part.model.system
            terms = own if member is system else terms_of(member, on)
            self.measure_terms += [terms] * len(member.measures)
            self.scenario_terms += [terms] * len(member.scenarios)
            by_part.append([levels(member, on, rate, terms.horizon) for rate in (terms.health_rate, terms.rate)])
            over += range(part.measures.start, part.measures.stop) if on >= member.end_of_life else ()
        self.lives_levels: Floats = np.concatenate([lives for lives, _ in by_part])
        self.loss_levels: Floats = np.concatenate([loss for _, loss in by_part])
        """By scenario: the level yearly equivalent over the life left, as a multiple of this day's lives or loss."""
        values = np.array([terms.life_value / own.life_value for terms in self.scenario_terms])
        self.lives_weights: Floats = values * self.lives_levels
        """By scenario: what one of this day's lives a year is worth, as a multiple of `life_value`."""
        self._last: tuple[Choice, Risks] | None = None
        catalogue = catalogue_of(model)
        self.capital, timing = catalogue.ahead(self.existing)
        timed = [(measure, self.measure_terms[m]) for m, measure in catalogue.timings]
        self.running: Floats = catalogue.running.copy()
        self.annuities: Floats = np.array([capital_annuity(m, terms.rate, terms.horizon) for m, terms in timed])[timing]
        self.yearly_cost = cost_a_year(self.capital, self.annuities, self.running)
        late = np.array([is_too_late(measure, terms.horizon) for measure, terms in timed], dtype=bool)[timing]
        self.options = catalogue.options.barring([*late.nonzero()[0].tolist(), *over])
        if system.members:
            self.options = self.options.bought_together(_shared_purchases(self, self.options))

    @cached_property
    def measures(self) -> tuple[Measure, ...]:
        return tuple(map(self.as_priced, self.model.system.measures))

    def risks(self, state: Choice) -> Risks:
        """Each step of a plan asks for the same state's many times over, so the last is kept."""
        if (last := self._last) is None or last[0] != state:
            self._last = last = state, self.model.risk_of(state)
        return last[1]

    def weighted_lives(self, risks: Risks) -> Floats:
        """Sets by scenarios: the equivalent lives, each weighted so that it is worth `life_value`."""
        return risks.lives_by_scenario * self.lives_weights

    def level_lives(self, risks: Risks) -> Floats:
        """Sets by scenarios: the equivalent lives a year that benefits count."""
        return risks.lives_by_scenario * self.lives_levels

    def level_loss(self, risks: Risks) -> Floats:
        """Sets by scenarios: the loss a year that benefits count."""
        return risks.loss_by_scenario * self.loss_levels

    def as_priced(self, measure: Measure) -> Measure:
        """The measure with the capital and the lead time that lie ahead."""
        if (capital := self.existing.get(measure.id)) is not None:
            return replace(measure, capital_cost=capital, lead_time_years=0.0)
        at_once = measure.id in self.existing or self.model.system.method == 1
        return replace(measure, lead_time_years=0.0) if at_once and measure.lead_time_years else measure

    def with_built(self, built: Iterable[str]) -> "Appraiser":
        """With the capital of these measures sunk."""
        existing = self.existing | dict.fromkeys(built, 0.0)
        return self if existing == self.existing else Appraiser(self.model, self.on, existing)

    def lead_time(self, measure: int, built: Choice) -> float:
        """Years until it works: never before its missing prerequisites do, but they are built side by side."""
        return max((self._own_lead_times[m] for m in self.options.needs[measure] - built), default=0.0)

    def lead_times(self, measures: Iterable[int], built: Choice) -> dict[int, float]:
        """`lead_time` for many at once, which a long chain of prerequisites needs."""
        measures = list(measures)
        missing = self.options.needs.flags(measures) & ~self.model.flags([built])
        longest = np.broadcast_to(self._own_lead_times, missing.shape).max(axis=1, where=missing, initial=0.0)
        return dict(zip(measures, longest.tolist(), strict=True))

    @cached_property
    def _own_lead_times(self) -> list[float]:
        # Version 1 left lead time out of the cost, but not out of the dates.
        measures = self.model.system.measures if self.model.system.method == 1 else self.measures
        return [measure.lead_time_years for measure in measures]

    def justifiable_capital(self, risks: Risks) -> Floats:
        """By scenario: the most that removing it altogether could justify spending."""
        worth = risks.k_limit() * self.life_value * self.weighted_lives(risks)[0] + self.level_loss(risks)[0]
        return np.asarray(np.array([terms.money_annuity for terms in self.scenario_terms]) * worth)

    def work(self, moves: int) -> int:
        """A measure of the effort to appraise this many moves, for `Deadline.allows`."""
        size = len(self.capital) + len(self.lives_levels)
        return 0 if size <= _SMALL else (moves + _OVERHEAD) * size

    def appraise(self, before: Choice, afters: Sequence[Choice]) -> list[Move]:
        judged = self._judged(self.model.flags([before, *afters]))
        return [Move(*each, after) for each, after in zip(judged, afters, strict=True)]

    def judge(self, before: Choice, afters: Flags) -> list[Judgement]:
        """As `appraise`, for sets that are rows of flags."""
        return [Judgement(*each) for each in self._judged(np.concatenate([self.model.flags([before]), afters]))]

    def appraisal(self, before: Choice, after: Choice) -> Appraisal:
        """Of a move that is taken: the risk after it is the one that `risks` then keeps."""
        both = self.risks(before), self.risks(after)
        lives = np.concatenate([each.lives_by_scenario for each in both])
        loss = np.concatenate([each.loss_by_scenario for each in both])
        return self._appraisals(self.model.flags([before, after]), lives, loss)[0]

    def worth_by_term(self, risks: Risks, k: float) -> Floats:
        """Sets by terms: `k * w * L * lives + loss`, split so that measures multiply each term."""
        weight = k * self.life_value * self.lives_weights * risks.frequency
        return np.hstack([weight * risks.fatalities, weight * risks.injuries, self.level_loss(risks)])

    def _judged(self, chosen: Flags) -> Iterator[tuple[Appraisal, _Breaches, int]]:
        """From the first set to each other."""
        size = max(_CELLS_A_BATCH // (len(self.capital) + self.model.base.size + 1), 1)
        is_long = len(chosen) > size + 1
        for start in range(1, len(chosen), size):
            batch = np.concatenate([chosen[:1], chosen[start : start + size]]) if is_long else chosen
            breaches = _Breaches(risks := self.model.evaluate(batch))
            if is_long:
                breaches.of(0)  # lets go of the batch's arrays
            for row, appraisal in enumerate(
                self._appraisals(batch, risks.lives_by_scenario, risks.loss_by_scenario), 1
            ):
                yield appraisal, breaches, row

    def _appraisals(self, chosen: Flags, lives: Floats, loss: Floats) -> list[Appraisal]:
        """From the first set to each other. `lives` and `loss` are sets by scenarios."""
        change, saved = chosen[1:].astype(float) - chosen[0], fall(lives * self.lives_levels)
        value = self.life_value * (fall(lives * self.lives_weights) if self.model.system.members else saved)
        columns = change @ self.capital, change @ self.yearly_cost, fall(loss * self.loss_levels), saved, value
        return [
            Appraisal(capital, cost, avoided, saves, worth, (cost - avoided) / worth if saves > 0 < worth else None)
            for capital, cost, avoided, saves, worth in zip(*(column.tolist() for column in columns), strict=True)
        ]


def _shared_purchases(appraiser: Appraiser, options: Options) -> list[list[int]]:
    """For each shared measure, the parts on the site that have still to be bought.

    A part with prerequisites or alternatives stands alone, or whatever rules it out would excuse the others too.
    """
    parts: dict[str, list[int]] = {}
    for m, measure in enumerate(appraiser.measures):
        simple = not measure.requires and not options.rivals[m] and m not in options.barred
        if measure.shared_as and simple and measure.id not in appraiser.existing:
            parts.setdefault(measure.shared_as, []).append(m)
    return [each for each in parts.values() if len(each) > 1]


def fall(by_scenario: Floats) -> Floats:
    """The fall from the first row to each other, by scenario so that large ones do not swamp small."""
    falls = by_scenario[0] - by_scenario[1:]
    size = np.abs(falls)
    falls[size <= _NOISE * by_scenario[0]] = 0.0
    total = falls.sum(axis=1)
    return np.where(np.abs(total) <= _NOISE * size.sum(axis=1), 0.0, total)
