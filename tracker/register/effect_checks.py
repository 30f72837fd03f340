"""Each effect must change something that its target has."""

from collections.abc import Iterator

from optimizer.model import ALL_SCENARIOS
from optimizer.model.human import TRAITS
from tracker.definition import Table
from tracker.errors import Problem
from tracker.register.references import known_ids
from tracker.register.rows import Record
from tracker.register.scopes import Scope, by_id
from tracker.register.tree_checks import FIGURES
from tracker.tree_rows import takers


def check_effects(scope: Scope) -> Iterator[Problem]:
    scenarios, gates = by_id(scope.rows["scenarios"]), by_id(scope.rows["gates"])
    events = {id_: record.values for id_, record in by_id(scope.rows["events"]).items()}
    complete = known_ids(("scenarios", "events"), scope).complete
    for record in scope.rows["effects"]:
        quantity, target = record.values.get("quantity"), record.values.get("target")
        if quantity is None:
            continue
        if quantity not in ("vulnerability", "harm") and "group" in record.values:
            message = f"An effect on {quantity} cannot be limited to one group."
            yield record.problem("group", message, "Clear the group, or use vulnerability or harm.")
        if quantity in TRAITS and "factor" in record.values and record.blank("becomes"):
            cure = f"Clear the factor, and give the new {quantity} in becomes."
            yield record.problem("factor", f"A factor cannot change a task's {quantity}.", cure)
        if target is None or (target in events and sum(name in events[target] for name in FIGURES) != 1):
            continue
        tables = takers(record.values, scenarios, events)
        if len(tables) > 1:
            message = f"'{target}' is both a scenario and an initiator, and each has a frequency."
            yield record.problem("target", message, "Give one of them another id.")
        elif not tables and complete and (target in (ALL_SCENARIOS, *scenarios) or target in events or target in gates):
            yield _misfit(record, events, is_gate=target in gates and target not in scenarios)


def _misfit(effect: Record, events: Table, is_gate: bool) -> Problem:
    target, quantity = effect.values["target"], effect.values["quantity"]
    if is_gate:
        message = f"'{target}' is a gate, whose probability follows from its inputs."
        return effect.problem("target", message, "Name the event beneath it that the measure improves.")
    if target not in events:
        what = "all scenarios" if target == ALL_SCENARIOS else "a scenario"
        message = f"'{target}' is {what}, and {quantity} belongs to an event."
        return effect.problem("quantity", message, "Use frequency with a factor, or name an event as the target.")
    if "frequency" in events[target]:
        what, own = "an initiator", "frequency"
    elif "task" in events[target]:
        what, own = "a human task", f"probability, {', '.join(TRAITS)}"
    else:
        what, own = "an event with a probability", "probability"
    other = "a human task" if quantity in TRAITS else "an event" if quantity == "probability" else "a scenario"
    message = f"'{target}' is {what}, which has no {quantity}."
    return effect.problem("quantity", message, f"Use {own}; or name {other} as the target.")
