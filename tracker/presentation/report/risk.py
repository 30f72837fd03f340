"""Individual and societal risk, psi(k_dp) and the F-N diagram."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from tracker.common import formatting as show
from tracker.presentation.charts import (
    chart_notes,
    deaths_show_more,
    fn_chart,
    has_story,
    psi_chart,
    steps_of,
    timeline_chart,
    timeline_key,
)
from tracker.presentation.charts.steps import REGION_LABELS, Step
from tracker.presentation.report import digits
from tracker.presentation.report.content import Block, Chart, Text, notices
from tracker.presentation.report.sources import Sources
from tracker.presentation.report.words import group_name
from tracker.presentation.tables.layout import Kind, Table, k_dp_cell
from tracker.presentation.tables.risk_profiles import curve_table, presence_note
from tracker.presentation.tables.sensitivity import LIGHTS, ONLY_ENCLOSE, bounds_tables
from tracker.presentation.tables.sites import OWN_STEPS, noun
from tracker.presentation.tables.societal import NOW, PLANNED, societal_document, states_of
from tracker.standing.trajectory import trajectory_of


def levels(sources: Sources) -> Iterator[Block]:
    status, document = sources.status, societal_document(sources.societal)
    yield Text(
        "Individual risk R is the chance each year that one person is killed: 1e-4 is 1 in 10,000. Societal risk is "
        f"how often an accident kills N people or more. Either can make the {noun(status)} intolerable."
    )
    if not sources.risks.people.ids:
        yield from notices([("warning", "Individual risk is not assessed. That does not mean that it is 0.")])
    yield _individual(sources)
    if "intervals" in status.has:
        yield from bounds_tables(sources.sensitivity) if sources.sensitivity else ()
        yield Text(
            "Green: the whole range is below the limit. Red: all of it is above. Amber: the range reaches the limit, "
            "or the risk is not fully assessed. B adds up the risks as shares of their limits, and never changes a "
            f"verdict. {'' if status.bounds.tight else ONLY_ENCLOSE}".strip(),
            small=True,
        )
    yield from notices(document.notices)
    yield from (table for table in document.tables if table.title != curve_table("", []).title)
    yield Text(document.key, small=True)


def _individual(sources: Sources) -> Table:
    risks, status, rows = sources.whole.risks, sources.status, list[list[Any]]()
    ranged = "intervals" in status.has
    for group in status.groups:
        row: list[Any] = [show.risk(None)] * len(sources.states)
        if group.id in risks.people.ids:
            values = risks.group_risk[: len(sources.states), risks.people.ids.index(group.id)].tolist()
            row = [digits.risk(value, partial=not risks.fully_assessed[n]) for n, value in enumerate(values)]
        bound = status.bounds.groups.get(group.id)
        ends = show.span(bound.low, bound.high, show.risk) if bound and bound.high and bound.low is not None else None
        light = LIGHTS[bound.light] if bound else ""
        rows.append([group_name(sources.whole.system, group.id), *row, *[ends] * ranged, group.tolerable, light])
    columns: dict[str, Kind] = {"Group": "text"}
    columns |= dict.fromkeys([*sources.states, *["Range now"] * ranged], "risk")
    title = "Individual risk a year" + ", over the whole site" * bool(status.site)
    return Table(title, columns | {"Tolerable up to": "risk", "Now, against the limit": "text"}, rows)


def trajectory(sources: Sources) -> Iterator[Block]:
    steps = steps_of(trajectory_of(sources.state, sources.outages, None, sources.time_limit))
    yield Chart(
        "The risk after each step, against that step's k_dp",
        lambda: psi_chart(steps),
        "Each step runs across to its k_dp, and then down to the risk after it. It is held against the limit at the "
        "risk before it, which is the dot on the limit's line.",
    )
    if deaths_show_more(steps):
        yield Chart(
            "The same steps, by expected deaths",
            lambda: psi_chart(steps, deaths=True),
            "Some measures save lives and barely move the highest individual risk.",
        )
    yield from (Text(note, small=True) for note in chart_notes(steps))
    if sources.status.plan and sources.status.plan.elsewhere:
        yield Text(OWN_STEPS, small=True)
    columns: dict[str, Kind] = {"Step": "text", "What changed": "text", "Date": "date", "k_dp": "ratio"}
    columns |= {"Limit on k_dp": "ratio", "R a year, after": "risk", "Deaths a year, after": "risk", "Region": "text"}
    assessed = bool(sources.risks.fully_assessed[1])
    yield Table("The steps", columns, [_step(step, assessed) for step in (*steps.achieved, *steps.planned)])
    yield Text(
        "Achieved steps are computed from all that the log holds, so they may differ from the figures that were "
        "stored with each decision, which are under “Measures done”.",
        small=True,
    )
    height = 300 if has_story(steps.trajectory) else 220
    yield Chart(
        "Risk over the service life", lambda: timeline_chart(steps).properties(height=height), timeline_key(steps)
    )


def _step(step: Step, assessed: bool) -> tuple[Any, ...]:
    point = step.point
    k_dp = k_dp_cell(point.k_dp) if step.adds_measure else None
    unknown = (point.individual_risk is None or not assessed) and point.region != "intolerable"
    after = (digits.risk(point.individual_risk, partial=not assessed), point.expected_fatalities)
    region = "Not established" if unknown else REGION_LABELS[point.region]
    return step.label, step.name, point.on, k_dp, point.k_limit, *after, region


def fn(sources: Sources) -> Iterator[Block]:
    yield Chart(
        "How often N or more people die",
        lambda: fn_chart(sources.societal),
        "Each corner is a scenario or one of its outcomes, and a hollow one is too rare to be relied on. "
        "On or above the tolerable line, societal risk is intolerable. Baseline is with no listed measure. "
        + presence_note(sources.societal.now),
    )
    states = states_of(sources.societal, "")
    shown = [states[NOW], *([states[PLANNED]] if sources.status.plan and sources.status.plan.selected else [])]
    yield replace(curve_table("State", shown), title="The corners of the curve")
