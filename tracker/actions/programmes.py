"""Saving a plan under a name, so that what is achieved can be held against it."""

from collections.abc import Sequence

from optimizer.planning import add_years
from tracker import events as ev
from tracker.errors import AlarpError
from tracker.events import Change, Event
from tracker.queries.planning import SystemPlan, lead_time
from tracker.serialising import to_json
from tracker.state import Draft, state_of


def save_plan(history: Sequence[Event], plan: SystemPlan, name: str) -> list[Change]:
    if not name.strip():
        raise AlarpError("A programme needs a name.")
    state = state_of(history, plan.on)
    items = [
        {
            "measure": measure,
            "start_on": plan.on.isoformat(),
            "due_on": add_years(plan.on, lead_time(state, measure)).isoformat(),
            "capital_cost": state.definition.measures[measure].get("capital_cost", 0.0),
        }
        for measure in plan.selected
    ]
    draft = Draft(plan.system, history)
    draft.add(
        ev.PROGRAMME_SAVED,
        plan.on,
        name=name.strip(),
        items=items,
        steps=to_json(plan.steps),
        outcome=plan.outcome,
        proven=plan.proven,
    )
    return draft.checked()
