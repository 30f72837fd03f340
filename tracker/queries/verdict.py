"""Where a system stands, in one word and one sentence, and what needs attention."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from optimizer.risk import Risks
from tracker import formatting as show
from tracker.queries.planning import SystemPlan
from tracker.state import SystemState

Standing = Literal["intolerable", "owed", "overdue", "unproven", "alarp", "negligible", "ended"]
WORST_FIRST: tuple[Standing, ...] = get_args(Standing)

STANDING_LABELS: dict[Standing, str] = {
    "intolerable": "Intolerable",
    "owed": "Measures owed",
    "overdue": "Overdue",
    "unproven": "Not demonstrated",
    "alarp": "ALARP",
    "negligible": "Negligible",
    "ended": "Life ended",
}


@dataclass(frozen=True)
class Flag:
    code: str
    text: str
    measure: str | None = None


def owed_by(state: SystemState, plan: SystemPlan | None) -> list[str]:
    """The plan's measures, and mandatory ones that a built alternative keeps out of it."""
    if plan is None:
        return []
    mandatory = (m.id for m in state.model.system.measures if m.mandatory and m.id not in state.in_place)
    return list(dict.fromkeys([*plan.selected, *mandatory]))


def verdict_on(state: SystemState, risks: Risks, plan: SystemPlan | None, on: date) -> tuple[Standing, str]:
    """Only a proven plan with nothing in it, on a full assessment, is called ALARP."""
    if plan is None:
        return (
            "ended",
            f"Its service life ended on {state.end_of_life}; if it still runs, it needs a new assessment.",
        )
    if risks.intolerable[0]:
        return "intolerable", f"The risk is intolerable: {_breach(risks)}, and must be cut whatever the cost."
    known = bool(risks.fully_assessed[0])
    level = "negligible" if risks.negligible[0] else "tolerable" if known else "not fully assessed"
    if owed := owed_by(state, plan):
        are = "is" if len(owed) == 1 else "are"
        due = f"{show.count(len(owed), 'mandatory or reasonably practicable measure')} {are} outstanding"
        return "owed", f"The risk is {level}{' but' if known else ' and'} not yet ALARP: {due}."
    if expired := [measure for measure, end in state.renewals().items() if end <= on]:
        return (
            "overdue",
            f"The risk is {level} on paper, but renewal is overdue for {show.count(len(expired), 'measure')}.",
        )
    if risks.negligible[0]:
        return "negligible", "The risk is negligible, and no further measure is required."
    if not known:
        return "unproven", "ALARP is not demonstrated: individual risk is not fully assessed."
    if not plan.proven:
        return "unproven", "The risk is tolerable, but it is not proven that no practicable package is left."
    return (
        "alarp",
        "The risk is ALARP: it is tolerable, and no listed measure or package is reasonably practicable.",
    )


def _breach(risks: Risks) -> str:
    if not risks.individually_intolerable[0]:
        return "societal risk reaches the tolerable F-N line"
    by_group = zip(risks.group_risk[0].tolist(), (band.tolerable for band in risks.people.bands), strict=True)
    value, limit = max(by_group, key=lambda pair: pair[0] / pair[1])
    return f"individual risk is {show.risk(value)} a year against a limit of {show.risk(limit)}"


def flags_of(state: SystemState, risks: Risks, owed: list[str], on: date) -> Iterator[Flag]:
    yield from _flags_on_measures(state, owed, on)
    scenarios = state.model.system.scenarios
    if not risks.fully_assessed[0]:
        gaps = [s.id for s in scenarios if s.fatalities and not s.vulnerability]
        gaps += [group.id for group in state.model.system.groups if group.id not in risks.people.ids]
        what = (
            f"is only a lower bound: {', '.join(gaps)} lack" if risks.people.ids else "is not assessed: no scenario has"
        )
        yield Flag("unassessed", f"Individual risk {what} a vulnerability. The strictest k limit applies.")
    for scenario, extreme in zip(scenarios, risks.extreme[0], strict=True):
        if extreme:
            text = "could kill over 1,000 people. It is never negligible, and needs deterministic analysis."
            yield Flag("extreme", f"{scenario.name or scenario.id} {text}")


def _flags_on_measures(state: SystemState, owed: list[str], on: date) -> Iterator[Flag]:
    for measure, end in state.renewals().items():
        if end <= on < state.end_of_life:
            without = state.model.risk_of(state.built - {state.model.position[measure]})
            text = (
                f"{state.name_of(measure)} reached the end of its life on {end}: renew or retire it. Without it "
                f"individual risk is {show.risk(without.individual_risk())}, in the {without.region()} region."
            )
            yield Flag("renewal-due", text, measure)
    for measure, decision in state.rejected.items():
        if measure in owed:
            why = f" ({decision['reason']})" if decision["reason"] else ""
            text = f"{state.name_of(measure)} was rejected on {decision['on']}{why}, but the plan calls for it."
            yield Flag("rejected-but-owed", text, measure)
    for measure, decision in state.retired.items():
        row = state.definition.measures.get(measure, {})
        groups = {state.definition.measures[m].get("option_group") for m in state.in_place} - {None}
        if row and row.get("option_group") not in groups and state.lowers_risk(measure):
            why = f" ({decision['reason']})" if decision["reason"] else ""
            text = f"{state.name_of(measure)} was retired on {decision['on']}{why}, and risk is higher without it."
            yield Flag("retired", text, measure)
