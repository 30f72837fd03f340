"""A system compiled to arrays, so that many sets of measures are evaluated at once."""

from collections.abc import Callable, Collection, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache

import numpy as np

from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, Effect, Group, Scenario, System, Uncertain
from optimizer.risk.ageing import Growth
from optimizer.risk.barriers import Barriers
from optimizer.risk.group_harm import End, GroupHarm, aimed, is_on_one_group, plain_factor
from optimizer.risk.location import Location
from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES, LOSS, VULNERABILITY, Mechanism
from optimizer.risk.outcomes import Outcomes, is_split
from optimizer.risk.points import ONE_EACH, Points
from optimizer.risk.results import Flags, Floats, People, Risks
from optimizer.risk.sparse import SparseFactors

_DAYS_KEPT = 256
# A table of factors is multiplied entry by entry if it is this large, and at most this share of it is not 1.
_LARGE, _THIN = 20_000, 0.1
# Sets that differ in more measures than this are multiplied out set by set.
_MANY_EACH = 32
_LAYERS = {
    "frequency": [FREQUENCY],
    "fatalities": [FATALITIES],
    "injuries": [INJURIES],
    "loss": [LOSS],
    "vulnerability": [],
    "harm": [FATALITIES, INJURIES],
}


@dataclass(frozen=True)
class Part:
    """One system within a model, and where its scenarios and measures are."""

    model: "RiskModel"
    scenarios: slice
    measures: slice

    def own(self, chosen: Iterable[int]) -> frozenset[int]:
        """Those of the measures that are this system's, by their positions in it."""
        return frozenset(m - self.measures.start for m in chosen if self.measures.start <= m < self.measures.stop)


class RiskModel:
    """Measures and scenarios are known by their positions in the system."""

    _original: "RiskModel | None" = None
    _sparse: SparseFactors | None = None

    def __init__(self, system: System, end: End | None = None) -> None:
        """`end` is for bounds only: see `GroupHarm`."""
        self.system = system
        self.position = {measure.id: m for m, measure in enumerate(system.measures)}
        self.people = _people(system)
        self._initiators = {initiator.id: initiator.frequency for initiator in system.trees.initiators}
        layers, scenarios = VULNERABILITY + len(self.people.ids), system.scenarios
        self.base: Floats = np.array([self._figures(s) for s in scenarios]).reshape(-1, layers).T
        """Layers by scenarios, before any measure or mechanism."""
        self._estimated = self.base[FREQUENCY].copy()
        if system.day and system.ages:
            self.base[FREQUENCY] *= self.growth.on(system.day)
        self.factors = self._factors()
        """Measures by layers by scenarios."""
        self.introducer = np.array([self.position.get(s.introduced_by or "", -1) for s in scenarios], dtype=np.intp)
        """By scenario, the measure that brings it, or -1."""
        self.unassessed = _unassessed(system)
        self.presence: Floats = _presence(system, self.people.ids)[:, None].repeat(len(scenarios), axis=1)
        """Groups by scenarios, as individual risk counts it: 1 where the criteria ignore presence."""
        self.barriers = Barriers(system) if any(s.sequence for s in scenarios) else None
        self.location = Location(system, self.people.ids) if any(s.located for s in scenarios) else None
        parted = any(share == "part" for *_, share in aimed(system))
        self.group_harm = GroupHarm(system, self.people.ids, self.location, end) if parted else None
        self.mechanisms: list[Mechanism] = [each for each in (self.barriers, self.location, self.group_harm) if each]
        self._outcomes = Outcomes(system, self.location, self.group_harm) if is_split(system) else None

    @property
    def parts(self) -> list[Part]:
        return [Part(self, slice(0, len(self.system.scenarios)), slice(0, len(self.position)))]

    @property
    def intervals(self) -> tuple[Uncertain, ...]:
        """The uncertain figures that bear on the verdict. On a site, those of every system do."""
        return self.system.intervals

    @property
    def ages(self) -> bool:
        """Whether the risk depends on the date. On a site, a neighbour's ageing counts."""
        return self.system.ages

    @cached_property
    def growth(self) -> Growth:
        return Growth(self.system)

    @property
    def original(self) -> "RiskModel":
        """The model as it was compiled, which those of all other days share."""
        return self._original or self

    def on(self, day: date) -> "RiskModel":
        """The model of the risk on that day. Where nothing ages, one model serves every day."""
        if not self.ages or self._is_on(day):
            return self
        return self.original if self.original._is_on(day) else self.original._days(day)

    def _is_on(self, day: date) -> bool:
        return self.system.day == day

    @cached_property
    def _days(self) -> Callable[[date], "RiskModel"]:
        """Bounds and searches are remembered by model, so a day that is asked for again gets the same one."""

        @lru_cache(_DAYS_KEPT)
        def dated(day: date) -> RiskModel:
            model = copy(self)
            model._original, model.base, model.touches, model.growth = self, self.base.copy(), self.touches, self.growth
            model._move_to(day)
            return model

        return dated

    def _move_to(self, day: date) -> None:
        """Only for a fresh copy."""
        self.system = replace(self.system, day=day)
        self.base[FREQUENCY] = self._estimated * self.growth.on(day)

    def positions(self, ids: Iterable[str]) -> frozenset[int]:
        return frozenset(self.position[measure] for measure in ids)

    def flags(self, sets: Sequence[Collection[int]]) -> Flags:
        """Sets of measures as a matrix, a row for each."""
        chosen = np.zeros((len(sets), len(self.position)), dtype=bool)
        for row, members in zip(chosen, sets, strict=True):
            row[np.fromiter(members, np.intp, len(members))] = True
        return chosen

    def risk_of(self, *sets: Collection[int]) -> Risks:
        return self.evaluate(self.flags(sets))

    def evaluate(self, chosen: Flags, scenarios: slice = slice(None), *, held: Flags | None = None) -> Risks:
        """The risk with each row of `chosen` in place, from all the scenarios or a slice of them.

        With `held`, the mechanisms stay as that one set leaves them, so that only the factors differ.
        """
        figures = self.figures(chosen, scenarios, held)
        introducer = self.introducer[scenarios]
        brought = np.flatnonzero(introducer >= 0)
        if brought.size:
            figures[:, FREQUENCY, brought] *= chosen[:, introducer[brought]]
        return Risks(
            criteria=self.system.criteria,
            people=self.people,
            frequency=figures[:, FREQUENCY],
            fatalities=figures[:, FATALITIES],
            injuries=figures[:, INJURIES],
            loss=figures[:, LOSS],
            vulnerability=figures[:, VULNERABILITY:],
            unassessed=self.unassessed[scenarios],
            presence=self.presence[:, scenarios],
            negligible_injuries=self.system.criteria.negligible_injuries if self.system.method > 1 else np.inf,
            points=self.points(chosen if held is None else np.broadcast_to(held, chosen.shape), scenarios),
        )

    def points(self, chosen: Flags, scenarios: slice = slice(None)) -> Points:
        """Those of the F-N curve. Only a measure that `couples` with a scenario changes how it is split."""
        return self._outcomes.points(chosen, scenarios) if self._outcomes else ONE_EACH

    def figures(self, chosen: Flags, scenarios: slice = slice(None), held: Flags | None = None) -> Floats:
        """Sets by layers by scenarios, as if every scenario had been introduced."""
        if self.factors.size >= _LARGE and scenarios == slice(None) and self.sparse.share <= _THIN:
            common = np.asarray(chosen.all(axis=0))
            figures = np.empty((len(chosen), *self.base.shape))
            figures[:] = self.base * self.sparse.product(common)
            if len(chosen) > 1:
                self.sparse.apply(figures, chosen & ~common)
        else:
            figures = self._multiplied(chosen, scenarios)
        for mechanism in self.mechanisms:
            mechanism.apply(figures, chosen if held is None else np.broadcast_to(held, chosen.shape), scenarios)
        return figures

    def _multiplied(self, chosen: Flags, scenarios: slice) -> Floats:
        # Candidates differ in few measures. A matrix product would ignore that, and stalls on a busy machine.
        factors, common = self.factors[:, :, scenarios], chosen.all(axis=0)
        figures = np.empty((len(chosen), *factors.shape[1:]))
        figures[:] = self.base[:, scenarios] * factors[common].prod(axis=0)
        extra = chosen & ~common
        if np.count_nonzero(extra) > _MANY_EACH * len(chosen) and len(chosen) < len(self.position):
            for figure, row in zip(figures, extra, strict=True):
                figure *= factors.compress(row, axis=0).prod(axis=0)
            return figures
        rows, measures = np.nonzero(extra)
        if len(rows) > 4 * len(self.position) and figures[0].size < 1000:
            for measure in np.flatnonzero(np.bincount(measures)).tolist():
                figures[chosen[:, measure]] *= factors[measure]
        else:
            for row, measure in zip(rows.tolist(), measures.tolist(), strict=True):
                figures[row] *= factors[measure]
        return figures

    @property
    def sparse(self) -> SparseFactors:
        if self._sparse is None or self._sparse.dense is not self.factors:  # a copy may have factors of its own
            shared = self._original is not None and self._original.factors is self.factors
            self._sparse = self.original.sparse if shared else SparseFactors(self.factors)
        return self._sparse

    @cached_property
    def is_coupled(self) -> Flags:
        """By measure: it changes some scenario through a mechanism."""
        return np.asarray(self.couples.any(axis=1))

    @cached_property
    def values_of_life(self) -> Floats:
        """By scenario: that of its own system."""
        systems = [part.model.system for part in self.parts]
        return np.repeat([each.value_of_life for each in systems], [len(each.scenarios) for each in systems])

    @cached_property
    def introduces(self) -> Flags:
        """Measures by scenarios."""
        return np.asarray(self.introducer == np.arange(len(self.position))[:, None])

    @cached_property
    def touches(self) -> Flags:
        """Measures by scenarios: the measure changes something about the scenario."""
        return np.asarray((self.factors != 1).any(axis=1) | self.introduces | self.couples)

    @cached_property
    def couples(self) -> Flags:
        """Measures by scenarios: the measure changes the scenario through a mechanism."""
        couples = np.zeros(self.introduces.shape, dtype=bool)
        for mechanism in self.mechanisms:
            couples |= mechanism.touches
        return couples

    def greatest_fall(self, state: Collection[int], changing: Collection[int], layer: int = FREQUENCY) -> Floats:
        """As `Mechanism.greatest_fall`, in one layer's figure. Only trees change the frequency."""
        if layer == FREQUENCY and self.barriers:
            return self.barriers.greatest_fall(state, changing)
        falls = self.location.greatest_fall(state, changing, layer) if self.location else np.zeros(self.couples.shape)
        if self.group_harm and layer in (FATALITIES, INJURIES):
            falls = falls * self.group_harm.leverage(state) + self.group_harm.greatest_fall(state, changing, layer)
            return np.minimum(falls, 1.0)
        return falls

    def _figures(self, scenario: Scenario) -> list[float]:
        values = self.system.value_of_injury
        injuries = sum(count * values[severity] for severity, count in scenario.injuries.items() if count)
        return [
            scenario.frequency * (self._initiators[scenario.sequence.initiator] if scenario.sequence else 1.0),
            scenario.fatalities,
            injuries / self.system.value_of_life,
            scenario.loss + scenario.environmental_loss,
            *(scenario.vulnerability.get(group, 0.0) for group in self.people.ids),
        ]

    def _factors(self) -> Floats:
        targets: dict[str, int | slice | list[int]] = {id_: [] for id_ in self._initiators}
        for j, scenario in enumerate(self.system.scenarios):
            if scenario.sequence and isinstance(paths := targets[scenario.sequence.initiator], list):
                paths.append(j)
        targets |= {s.id: j for j, s in enumerate(self.system.scenarios)} | {ALL_SCENARIOS: slice(None)}
        factors = np.ones((len(self.position), *self.base.shape))
        for m, measure in enumerate(self.system.measures):
            for effect in measure.effects:
                for layer in self._layers(effect):
                    factors[m, layer, targets[effect.target]] *= effect.factor
        for m, effect, j, share in aimed(self.system):
            factors[m, [FATALITIES, INJURIES], j] *= plain_factor(share, effect.factor)
        return factors

    def _layers(self, effect: Effect) -> list[int]:
        if not effect.changes("vulnerability"):
            return _LAYERS.get(effect.quantity, [])
        groups = enumerate(self.people.ids, VULNERABILITY)
        shared = [] if is_on_one_group(effect) else _LAYERS[effect.quantity]
        return shared + [layer for layer, id_ in groups if effect.group in (None, id_)]


def _people(system: System) -> People:
    exposed = dict.fromkeys(group for scenario in system.scenarios for group in scenario.vulnerability)
    listed = {group.id: group for group in system.groups}
    groups = [listed.get(id_) or Group(id_) for id_ in exposed]
    return People(
        ids=tuple(exposed),
        bands=tuple(system.criteria.band(group.kind, group.beta) for group in groups),
        all_assessed=listed.keys() <= exposed.keys() or (system.method == 1 and MOST_EXPOSED in exposed),
    )


def _presence(system: System, groups: Sequence[str]) -> Floats:
    shares = {} if system.criteria.ignore_presence else system.presence
    return np.array([shares.get(id_, 1.0) for id_ in groups], dtype=float)


def _unassessed(system: System) -> Flags:
    """Deaths with every vulnerability at 0 contradict each other. A scenario that a measure brings vouches for no
    other, or merely listing that measure would change the verdict."""
    exposed = system.exposed
    anyone = system.method == 1 or any(exposed[s.id] for s in system.scenarios if not s.introduced_by)
    return np.array([not (s.vulnerability and (anyone or exposed[s.id])) for s in system.scenarios], dtype=bool)
