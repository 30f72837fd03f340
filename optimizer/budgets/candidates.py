"""A system or a site as a budget sees it: what can be bought, what must be, and what that is worth."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property

import numpy as np

from optimizer.budgets.holdings import AsBuilt, Holding, cohorts_of, holdings_of, untied
from optimizer.budgets.results import Objective, Purchase
from optimizer.model import TOLERANCE
from optimizer.planning.disproportion import Appraiser, fall
from optimizer.planning.options import Choice, Options
from optimizer.risk import Flags, Floats, Risks
from optimizer.risk.ageing import growth_ahead

ENUMERATION_LIMIT = 18
"""A system with more open measures than this is left to the solver."""


class Candidate:
    """A purchase is a set of new measures. Each takes the place of its built alternative, if it has one."""

    def __init__(self, system: AsBuilt, on: date, objective: Objective) -> None:
        self.objective = "lives" if objective == "duty" else objective
        self.appraiser = appraiser = Appraiser(system.model, on, system.capital_ahead).with_built(system.in_place)
        self.model, self.measures = appraiser.model, appraiser.measures
        self.holdings = holdings_of(self.model, on, system.unfunded)
        self.growth: Floats = np.array(growth_ahead(self.model.system, on))
        """By scenario, a year."""
        self.cohorts = cohorts_of(self.holdings, self.growth)
        others = set(appraiser.options.all).difference(*(appraiser.options.all[h.measures] for h in self.holdings))
        self.options = appraiser.options = untied(appraiser).barring(others)
        self.built = self.model.positions(system.in_place)
        self.free, self.replaceable = _open_and_replaceable(self.options, self.built)
        self.lawful = self.options.with_mandatory(self.built)
        """What is in place once the mandatory measures are built."""
        self.mandatory, self.locked = self.lawful - self.built, self.options.locked_in(self.lawful)
        self.shared: dict[int, str] = {}
        """The open measures that are bought together with those of other systems, and their labels."""
        self.allowed_exceedance = 1.0
        """The ratio of risk to its limit that meets the duty: 1, or the lowest within reach if none is tolerable."""
        self.curable = True
        self._last: tuple[object, list[Purchase]] = None, []

    def parts_of(self, m: int) -> Choice:
        """The measure, and the parts of the same shared purchase in the other systems of its site."""
        label = self.shared.get(m)
        return frozenset([m, *(part for part, other in self.shared.items() if other == label)])

    @cached_property
    def tied(self) -> Options:
        """The options for going step by step, in which those parts come together."""
        return self.options.bought_together([p for p in dict.fromkeys(map(self.parts_of, self.shared)) if len(p) > 1])

    @cached_property
    def could_raise(self) -> Flags:
        """By measure: false only if it can raise no risk."""
        model = self.model
        raises = model.factors.max(axis=(1, 2), initial=0.0) > 1
        raises[model.introducer[model.introducer >= 0]] = True
        return np.asarray(raises | model.is_coupled if model.mechanisms else raises)

    @cached_property
    def only_lowers(self) -> bool:
        """True only if no purchase can raise any risk, so that whatever holds a tolerable set is tolerable."""
        return not (self.replaceable or self.could_raise[self.free].any())

    @cached_property
    def risks_as_built(self) -> Risks:
        return self.model.risk_of(self.built)

    @property
    def is_above_level(self) -> bool:
        return bool(self.breaks(self.risks_as_built)[0])

    @cached_property
    def stays_tolerable(self) -> bool:
        """True only if it is tolerable today whatever is bought."""
        return self.only_lowers and not self.risks_as_built.intolerable[0]

    @cached_property
    def stopped(self) -> Floats:
        """By measure, the running cost of what it replaces."""
        stopped = np.zeros(len(self.measures))
        for old in self.replaceable:
            stopped[list(self.options.rivals[old])] += self.appraiser.running[old]
        return stopped

    @property
    def running(self) -> Floats:
        """What each measure counts against a cap. A saving makes no room for others, which may come to work sooner."""
        return np.maximum(self.appraiser.running - self.stopped, 0.0)

    @property
    def yearly_cost(self) -> Floats:
        """By measure, the change in C."""
        return self.appraiser.yearly_cost - self._credited

    @cached_property
    def _credited(self) -> Floats:
        """Swapping a built measure for a weaker one is never bought for the money that it saves."""
        credited = self.stopped.copy()
        if swaps := [m for m in self.free if credited[m] and m not in self.mandatory]:
            risks = self.model.risk_of(self.built, *(self.state_with([m]) for m in swaps))
            credited[swaps] *= fall(self.appraiser.level_lives(risks)) >= 0
        return credited

    def state_with(self, added: Iterable[int]) -> Choice:
        return self.options.in_place_of(added, self.built)

    def states_with(self, added: Flags) -> Flags:
        states = added | self.model.flags([self.built])
        for old in self.replaceable:
            states[:, old] = ~added[:, list(self.options.rivals[old])].any(axis=1)
        return states

    def strands(self, added: Flags) -> Flags:
        """Whether each purchase replaces a measure that another still needs."""
        states, stranded = self.states_with(added), np.zeros(len(added), dtype=bool)
        for old in self.replaceable:
            stranded |= ~states[:, old] & states[:, list(self.options.dependants[old])].any(axis=1)
        return stranded

    def enumerable(self, fixed: Choice = frozenset(), most: int = 64) -> bool:
        return len(set(self.free) - fixed) <= min(ENUMERATION_LIMIT, most)

    @cached_property
    def weights(self) -> tuple[Floats, Floats]:
        """By cohort: what a life saved this year, and a loss avoided this year, add to the objective."""
        return self._level[0] @ self._weights[0], self._level[1] @ self._weights[1]

    @cached_property
    def _level(self) -> Floats:
        """For lives and for loss, cohorts by holdings: the level yearly equivalent of 1 a year today."""
        level = np.zeros((2, len(self.cohorts), len(self.holdings)))
        for c, cohort in enumerate(self.cohorts):
            holding, terms = cohort.holding, cohort.holding.terms
            level[:, c, [each is holding for each in self.holdings].index(True)] = (
                cohort.worth(terms.health_rate, terms.horizon) / terms.health_annuity,
                cohort.worth(terms.rate, terms.horizon) / terms.money_annuity,
            )
        return level

    @cached_property
    def _weights(self) -> tuple[Floats, Floats]:
        """(a, b) by holding. Each adds a * lives saved a year + b * (loss avoided - cost) a year to the objective."""
        terms = [holding.terms for holding in self.holdings]
        if self.objective == "lives":
            return np.array([each.health_annuity for each in terms]), np.zeros(len(terms))
        annuities = np.array([each.money_annuity for each in terms])
        return annuities * [each.life_value for each in terms], annuities

    def by_scenario(self, by_cohort: Floats) -> Floats:
        spread = np.zeros(len(self.model.system.scenarios))
        for cohort, value in zip(self.cohorts, by_cohort, strict=True):
            spread[cohort.scenarios] = value
        return spread

    @property
    def weighted_cost(self) -> Floats:
        """By measure, what its cost takes off the objective."""
        cost = self.yearly_cost
        for holding, per_money in zip(self.holdings, self._weights[1], strict=True):
            cost[holding.measures] *= per_money
        return cost

    def assess(self, added: Flags) -> tuple[Floats, Flags]:
        """For sets of new measures: the objective, and whether each is above the duty level."""
        risks = self.risks_with(added)
        return self.value(risks, added), np.zeros(len(added), dtype=bool) if self.stays_tolerable else self.breaks(
            risks
        )[1:]

    def value(self, risks: Risks, added: Flags) -> Floats:
        """From `risks_with`: the objective of each purchase."""
        value: Floats = self._lives(risks).dot(self._weights[0])
        if self.objective != "lives":
            value += self._money(risks, added).dot(self._weights[1])
        return value

    def saved(self, risks: Risks) -> Floats:
        """From `risks_with`: the lives that each purchase saves this year, by cohort."""
        return self._falls(risks.lives_by_scenario)

    def breaks(self, risks: Risks) -> Flags:
        if self.curable:
            return risks.intolerable
        return risks.intolerable & (risks.exceedance > self.allowed_exceedance * (1 + TOLERANCE))

    def purchases(self, added: Choice) -> list[Purchase]:
        """One for each holding. The last are kept, since most systems get the same from one budget as from the next."""
        if self._last[0] != (key := (added, self.curable, self.allowed_exceedance)):
            self._last = key, self._purchases(added)
        return self._last[1]

    def _purchases(self, added: Choice) -> list[Purchase]:
        flags = self.model.flags([added])
        risks = self.risks_with(flags)
        gains = zip(self.holdings, self._lives(risks)[0].tolist(), self._money(risks, flags)[0].tolist(), strict=True)
        return [self._purchase(holding, added, risks, lives, money) for holding, lives, money in gains]

    def _purchase(self, holding: Holding, added: Choice, risks: Risks, lives: float, money: float) -> Purchase:
        appraiser, terms, own = self.appraiser, holding.terms, list(filter(holding.holds, added))
        return Purchase(
            system=holding.system.id,
            costs={holding.own_id(m): float(appraiser.capital[m]) for m in self.options.in_order(own)},
            running_cost=float((appraiser.running - self.stopped)[own].sum()),
            lives=terms.health_annuity * lives,
            net_benefit=terms.money_annuity * (terms.life_value * lives + money),
            region=risks.region(1),
            curable=self.curable,
            duties_met=not any(map(holding.holds, self.mandatory - added)) and not self.breaks(risks)[1],
        )

    def risks_with(self, added: Flags) -> Risks:
        """As built, and then with each purchase."""
        return self.model.evaluate(np.vstack([self.model.flags([self.built]), self.states_with(added)]))

    def _lives(self, risks: Risks) -> Floats:
        return np.asarray(self.saved(risks) @ self._level[0])

    def _falls(self, by_scenario: Floats) -> Floats:
        return np.array([fall(by_scenario[:, cohort.scenarios]) for cohort in self.cohorts]).T

    def _money(self, risks: Risks, added: Flags) -> Floats:
        cost, avoided = self.yearly_cost, self._falls(risks.loss_by_scenario) @ self._level[1]
        return np.asarray(avoided - np.array([added[:, h.measures] @ cost[h.measures] for h in self.holdings]).T)


def _open_and_replaceable(options: Options, built: Choice) -> tuple[list[int], Choice]:
    """What can be bought, and the built measures that could give way: not those that a measure which stays needs."""
    locked = options.locked_in(built)
    while True:
        free = options.open_to(built, locked)
        replaceable = options.replaceable(built, locked, free)
        needed = replaceable & frozenset[int]().union(*(options.needs[m] for m in built - replaceable))
        if not needed:
            return free, replaceable
        locked |= needed


def share_costs(candidates: Sequence[Candidate], paid_for: Iterable[str]) -> None:
    """Link the parts of each shared purchase, and scale them to add up to its price, or to 0 if it is bought.

    Putting a retired part back is its own system's affair.
    """
    parts: dict[str, list[tuple[Candidate, int]]] = {}
    bought = {*paid_for, *(c.measures[m].shared_as for c in candidates for m in c.built)}
    for candidate in candidates:
        for m in candidate.free:
            measure = candidate.measures[m]
            if (label := measure.shared_as) and measure.id not in candidate.appraiser.existing:
                parts.setdefault(label, []).append((candidate, m))
    for label, members in parts.items():
        scale = 0.0 if label in bought else 1 / sum(c.measures[m].cost_share for c, m in members)
        for candidate, m in members:
            for costs in (candidate.appraiser.capital, candidate.appraiser.running, candidate.appraiser.yearly_cost):
                costs[m] *= scale
            if scale and len(members) > 1:
                candidate.shared[m] = label


def choice_of(flags: Flags) -> Choice:
    return frozenset(np.flatnonzero(flags).tolist())
