"""What cannot happen to a plant. Only new writes are checked: a stored log always opens."""

from collections.abc import Iterable
from datetime import date
from graphlib import CycleError, TopologicalSorter
from typing import assert_never

from optimizer.model import ALL_SCENARIOS, SEVERITIES
from tracker.domain import events as ev
from tracker.domain.events import Entry
from tracker.domain.fold import SystemState
from tracker.domain.layout_rules import fault_in_layout, fault_in_receptors
from tracker.domain.tree_rules import fault_in_trees
from tracker.rows.definition import Row, Table
from tracker.rows.figures import span
from tracker.rows.targets import HARMS, LAYOUT_QUANTITIES, destination


def objection_to(change: Entry, state: SystemState) -> str | None:
    """Why this cannot happen next, if it cannot."""
    body = change.body
    if not isinstance(body, ev.SystemRegistered) and not state.definition.system:
        return "the system would not be registered by then"
    closed = state.closed_on
    if closed and change.effective_on > closed and isinstance(body, ev.Decision | ev.ProgrammeSaved):
        return f"the system was closed on {closed}. If that was a mistake, undo the closing first"
    match body:
        case ev.SystemClosed():
            return f"the system was already closed on {closed}" if closed else None
        case ev.AssessmentRecorded():
            return None if body.counted_on else credited_twice(body, state)
        case ev.MeasureImplemented() | ev.MeasureRenewed() | ev.MeasureRetired() | ev.MeasureRejected():
            return _objection_about_measure(body, change.effective_on, state)
        case ev.MeasureWithdrawn():
            return _objection_about_measure(body, change.effective_on, state)
        case ev.SystemRegistered() | ev.SystemRevised() | ev.CriteriaSet() | ev.MeasureProposed() | ev.MeasureRevised():
            return None  # the register is checked as a whole, by `fault_in`
        case ev.EvidenceRecorded() | ev.EvidenceAdopted():
            return _objection_about_evidence(body, state)
        case ev.ActionAssigned():
            return None  # it must never stand in the way of a measure that is recorded late
        case ev.ProgrammeSaved() | ev.ReviewRecorded() | ev.EventsCorrected():
            return None
        case ev.OutageBegan() | ev.OutageEnded() | ev.TestPassed() | ev.TestFailed():
            return None  # these have rules of their own, in actions/service_rules.py
        case _:
            assert_never(body)


def _objection_about_measure(body: ev.Decision | ev.MeasureWithdrawn, on: date, state: SystemState) -> str | None:
    measure = body.measure
    if measure not in state.definition.measures:
        return f"{measure} is not in the register on that date"
    built = state.in_place.get(measure)
    if isinstance(body, ev.MeasureRenewed | ev.MeasureRetired):
        if not built:
            return f"{measure} is not in place on that date. Record its implementation first"
    elif built:
        cure = "To record a replacement, renew it" if isinstance(body, ev.MeasureImplemented) else "Retire it first"
        return f"{measure} has been in place since {built['on']}. {cure}"
    if isinstance(body, ev.MeasureImplemented | ev.MeasureRenewed) and on >= state.end_of_life:
        return f"the system's life ends on {state.end_of_life}. Import a later end_of_life if it was extended"
    if built and isinstance(body, ev.MeasureRenewed) and (built.get("renewed_on") or built["on"]) == on.isoformat():
        return f"{measure} is already new on that date"
    return None


def _objection_about_evidence(body: ev.Experience, state: SystemState) -> str | None:
    if isinstance(body, ev.EvidenceRecorded):
        return None  # it outlives its target, and counts again if that comes back
    if body.follows != state.times_adopted(body.of, body.target):
        return f"its figure rests on what was adopted for {body.target} until then. Undo that adoption first"
    if gone := set(body.observations) - {observation.position for observation in state.observations}:
        return f"it adopts event {min(gone)}, which would be undone or adopted by then. Undo that adoption first"
    return None


def fault_in(state: SystemState) -> str | None:
    """Why the system cannot stand like this, if it cannot."""
    definition = state.definition
    scenarios = definition.assessment.get("scenarios")
    if not definition.criteria or not scenarios:
        return "the system would have no criteria or no scenarios"
    for severity in SEVERITIES:
        value = f"value_of_{severity}_injury"
        if value not in definition.system and any(span(row, f"{severity}_injuries")[1] for row in scenarios.values()):
            return f"a scenario has {severity} injuries but the system has no {value}. Give that value"
    files = definition.assessment.get("tree_files", {})
    if absent := [name for name in definition.system.get("tree_files", ()) if name not in files]:
        return f"the system would name the tree file {absent[0]} without its content"
    tables = definition.assessment
    fault = _fault_in_measures(state, definition.measures) or _circle(definition.measures)
    return fault or fault_in_layout(tables) or fault_in_receptors(tables) or fault_in_trees(state)


def fault_after_decision(state: SystemState) -> str | None:
    """As `fault_in`, where that has passed this very register with other measures in place."""
    return _fault_in_measures(state, state.in_place) or fault_in_trees(state)


def _fault_in_measures(state: SystemState, among: Iterable[str]) -> str | None:
    measures = state.definition.measures
    for measure in among:
        for prerequisite in measures[measure].get("requires", ()):
            if prerequisite not in measures:
                return f"{measure} requires {prerequisite}, which would not be in the register"
            if measure in state.in_place and prerequisite not in state.in_place:
                return (
                    f"{measure} would be in place without {prerequisite}, which it requires. "
                    "Implement a prerequisite first, and retire it last"
                )
    chosen: dict[str, str] = {}
    for measure in state.in_place:
        group = measures[measure].get("option_group")
        if group and chosen.setdefault(group, measure) != measure:
            return f"{chosen[group]} and {measure} are alternatives ({group}). Retire {chosen[group]} first"
    return None


def _circle(measures: Table) -> str | None:
    try:
        TopologicalSorter({id_: row["requires"] for id_, row in measures.items() if row.get("requires")}).prepare()
    except CycleError as error:
        return f"prerequisites would form a circle: {' -> '.join(error.args[1])}"
    return None


def _is_counted(effect: Row, counted: Row) -> bool:
    """Of `paths` only the frequency counts measures, by way of their trees; of `located` scenarios, only the harm."""
    target, quantity = effect["target"], effect["quantity"]
    if quantity in LAYOUT_QUANTITIES:
        return not {target, destination(effect)}.isdisjoint(counted.get("layout", ()))
    partly = "paths" if quantity == "frequency" else "located" if quantity in HARMS else ""
    scenarios = [*counted["scenarios"], *counted.get(partly, ())]
    return bool(scenarios) if target == ALL_SCENARIOS else target in scenarios or target in counted.get("events", ())


def credited_twice(body: ev.AssessmentRecorded, state: SystemState) -> str | None:
    """Figures that count the measures in place would be cut again by one backdated to before them."""
    counted = body.already_counts
    if counted is None:
        return None
    for measure in state.in_place.keys() - set(counted["measures"]):
        if any(_is_counted(effect, counted) for effect in state.definition.measures[measure].get("effects", ())):
            when, cure = "then in place", "Undo that event, record the measure, and import the figures again"
            if body.counted_on:
                when = f"in place on {body.counted_on}"
                cure = "Undo the system's events, and import its register again with that measure's implemented_on"
            if body.counted_on and body.why:
                cure = "Undo that event, record the measure, and mend the mistake again"
            return f"its figures already count the measures {when}, so {measure} would be credited twice. {cure}"
    return None
