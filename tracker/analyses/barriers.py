"""A system's barriers: where a new measure would help most, and how each scenario comes about."""

import math
from dataclasses import dataclass, replace
from datetime import date

from optimizer.model import TreeError
from optimizer.risk.trees import minimal_cut_sets
from optimizer.risk.weak_points import WeakPoint, weak_points
from tracker.analyses.on_site import require_system, systems_of
from tracker.analyses.outages import out_of_service
from tracker.common.errors import AlarpError
from tracker.domain.fold import SystemState


@dataclass(frozen=True)
class EventImportance:
    id: str
    name: str
    probability: float
    lives_saved: float
    """Equivalent lives a year, if the event never happened."""
    worth_a_year: float | None
    """The most that a measure which removed it could cost a year and be reasonably practicable."""
    birnbaum: float
    fussell_vesely: float | None
    achievement_worth: float | None
    reduction_worth: float | None
    in_every_cut_set: bool
    """Then the reduction worth is infinite, which JSON gives as null."""


@dataclass(frozen=True)
class CutSet:
    events: list[str]
    name: str
    probability: float


@dataclass(frozen=True)
class Sequence:
    scenario: str
    name: str
    initiator: str
    frequency: float
    cut_sets: int | None
    """How many minimal ones there are; None if the diagram for that would be too large."""
    most_probable: list[CutSet]
    coherent: bool
    """Otherwise the path also needs something to work, which the cut sets leave out."""


@dataclass(frozen=True)
class Barriers:
    system: str
    name: str
    currency: str
    on: date
    events: list[EventImportance]
    sequences: list[Sequence]
    out_of_service: list[str]
    """Counted here as working all the same."""


def require_trees(state: SystemState) -> None:
    if with_trees := [each for each in systems_of(state) if each.own_model.barriers]:
        require_system(state, "trees and barriers are shown", with_trees)
    else:
        raise AlarpError(f"{state.id} has no trees. Add the events and gates tables, and give a scenario a sequence.")


def barriers_of(state: SystemState, on: date, most: int) -> Barriers:
    require_trees(state)
    if most < 0:
        raise AlarpError(f"The number of cut sets is {most}. Give 0 or more.")
    system, prices = state.model.system, []
    if on < state.service_ends:
        appraiser = state.appraiser(on)
        prices = [state.risks().k_limit() * appraiser.life_value * appraiser.lives_weights, appraiser.loss_levels]
    events = [_importance(state, point, bool(prices)) for point in weak_points(state.model, state.built, *prices)]
    sequences = _sequences(state, events, most)
    return Barriers(state.id, system.name or system.id, system.currency, on, events, sequences, out_of_service(state))


def _importance(state: SystemState, point: WeakPoint, in_service: bool) -> EventImportance:
    event = state.model.system.trees.events[point.event]
    return EventImportance(
        id=event.id,
        name=event.name or event.id,
        probability=point.probability,
        lives_saved=point.lives_saved,
        worth_a_year=max(point.worth, 0.0) if in_service and point.lives_saved > 0 else None,
        birnbaum=point.birnbaum,
        fussell_vesely=point.fussell_vesely,
        achievement_worth=point.achievement_worth,
        reduction_worth=point.reduction_worth,
        in_every_cut_set=point.reduction_worth == math.inf,
    )


def _sequences(state: SystemState, events: list[EventImportance], most: int) -> list[Sequence]:
    system, now = state.model.system, {event.id: event.probability for event in events}
    names = {event.id: event.name or event.id for event in system.trees.events}
    current = (replace(e, probability=now.get(e.id, e.probability), task=None) for e in system.trees.events)
    trees, sequences = replace(system.trees, events=tuple(current)), []
    for scenario, frequency in zip(system.scenarios, state.risks().frequency[0].tolist(), strict=True):
        if not (path := scenario.sequence):
            continue
        sequence = Sequence(scenario.id, scenario.name or scenario.id, path.initiator, frequency, None, [], False)
        try:
            found = minimal_cut_sets(trees, path.conditions, most)
        except TreeError:
            sequences.append(sequence)
            continue
        listed = [
            CutSet(list(each.events), " + ".join(names[e] for e in each.events), each.probability)
            for each in found.most_probable
        ]
        sequences.append(replace(sequence, cut_sets=found.count, most_probable=listed, coherent=found.coherent))
    return sequences
