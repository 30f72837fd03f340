"""A system compiled to arrays, so that many sets of measures are evaluated at once."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

import numpy as np

from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, Effect, Group, Scenario, System
from optimizer.risk.results import Flags, Floats, People, Risks

# The layers of `RiskModel.base` and `.factors`. Each group's vulnerability has one, from VULNERABILITY on.
FREQUENCY, FATALITIES, INJURIES, LOSS, VULNERABILITY = range(5)
_LAYERS = {
    "frequency": [FREQUENCY],
    "fatalities": [FATALITIES],
    "injuries": [INJURIES],
    "loss": [LOSS],
    "vulnerability": [],
    "harm": [FATALITIES, INJURIES],
}


class RiskModel:
    """Measures and scenarios are known by their positions in the system."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.position = {measure.id: m for m, measure in enumerate(system.measures)}
        self.people = _people(system)
        layers, scenarios = VULNERABILITY + len(self.people.ids), system.scenarios
        self.base: Floats = np.array([self._figures(s) for s in scenarios]).reshape(-1, layers).T
        self.factors = self._factors()
        """Measures by layers by scenarios."""
        self.introducer = np.array([self.position.get(s.introduced_by or "", -1) for s in scenarios], dtype=np.intp)
        """By scenario, the measure that brings it, or -1."""
        self._unassessed = np.array([not s.vulnerability for s in scenarios], dtype=bool)

    def positions(self, ids: Iterable[str]) -> frozenset[int]:
        return frozenset(self.position[measure] for measure in ids)

    def flags(self, sets: Sequence[Collection[int]]) -> Flags:
        """Sets of measures as a matrix, a row for each."""
        chosen = np.zeros((len(sets), len(self.position)), dtype=bool)
        for row, members in zip(chosen, sets, strict=True):
            row[list(members)] = True
        return chosen

    def risk_of(self, *sets: Collection[int]) -> Risks:
        return self.evaluate(self.flags(sets))

    def evaluate(self, chosen: Flags, scenarios: slice = slice(None)) -> Risks:
        """The risk with each row of `chosen` in place, from all the scenarios or a slice of them."""
        # Candidates differ in few measures. A matrix product would ignore that, and stalls on a busy machine.
        factors, common = self.factors[:, :, scenarios], chosen.all(axis=0)
        figures = np.empty((len(chosen), *factors.shape[1:]))
        figures[:] = self.base[:, scenarios] * factors[common].prod(axis=0)
        rows, measures = np.nonzero(chosen & ~common)
        if len(rows) > 4 * len(self.position) and figures[0].size < 1000:
            for measure in np.unique(measures).tolist():
                figures[chosen[:, measure]] *= factors[measure]
        else:
            for row, measure in zip(rows.tolist(), measures.tolist(), strict=True):
                figures[row] *= factors[measure]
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
            unassessed=self._unassessed[scenarios],
        )

    @cached_property
    def introduces(self) -> Flags:
        """Measures by scenarios."""
        return np.asarray(self.introducer == np.arange(len(self.position))[:, None])

    @cached_property
    def touches(self) -> Flags:
        """Measures by scenarios: the measure changes something about the scenario."""
        return np.asarray((self.factors != 1).any(axis=1) | self.introduces)

    def _figures(self, scenario: Scenario) -> list[float]:
        values = self.system.value_of_injury
        injuries = sum(count * values[severity] for severity, count in scenario.injuries.items() if count)
        return [
            scenario.frequency,
            scenario.fatalities,
            injuries / self.system.value_of_life,
            scenario.loss + scenario.environmental_loss,
            *(scenario.vulnerability.get(group, 0.0) for group in self.people.ids),
        ]

    def _factors(self) -> Floats:
        targets: dict[str, int | slice] = {s.id: j for j, s in enumerate(self.system.scenarios)}
        targets[ALL_SCENARIOS] = slice(None)
        factors = np.ones((len(self.position), *self.base.shape))
        for m, measure in enumerate(self.system.measures):
            for effect in measure.effects:
                for layer in self._layers(effect):
                    factors[m, layer, targets[effect.target]] *= effect.factor
        return factors

    def _layers(self, effect: Effect) -> list[int]:
        if not effect.changes("vulnerability"):
            return _LAYERS[effect.quantity]
        groups = enumerate(self.people.ids, VULNERABILITY)
        return _LAYERS[effect.quantity] + [layer for layer, id_ in groups if effect.group in (None, id_)]


def _people(system: System) -> People:
    exposed = dict.fromkeys(group for scenario in system.scenarios for group in scenario.vulnerability)
    listed = {group.id: group for group in system.groups}
    groups = [listed.get(id_) or Group(id_) for id_ in exposed]
    return People(
        ids=tuple(exposed),
        presence=np.array([group.presence for group in groups]),
        bands=tuple(system.criteria.band(group.kind, group.beta) for group in groups),
        all_assessed=MOST_EXPOSED in exposed or listed.keys() <= exposed.keys(),
    )
