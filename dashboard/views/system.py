"""One system or site: its verdict, key figures and charts, with the detail in tabs beneath."""

from collections.abc import Callable
from itertools import groupby

import streamlit as st

from dashboard import access, address, reading, safe, wording
from dashboard.views import (
    context,
    history,
    location,
    measures,
    record,
    review,
    sensitivity,
    service,
    sites,
    societal,
    trees,
)
from tracker.common import formatting as show
from tracker.presentation.charts import Steps, chart_notes, deaths_show_more, has_story, timeline_key
from tracker.presentation.tables.sensitivity import LIGHTS
from tracker.presentation.tables.sites import OWN_STEPS, is_site, site_name, title_of, told_apart
from tracker.presentation.tables.standings import TONES, flag_lines
from tracker.standing.status import SystemStatus

# A view's label, the part of the register or the right that it needs, and what draws it.
_VIEWS: dict[str, tuple[str, str | None, Callable[[SystemStatus], None]]] = {
    "record": ("Record a decision", "editor", record.draw),
    "review": ("Review and report", None, review.draw),
    "societal": ("Societal risk", None, societal.draw),
    "sensitivity": ("Sensitivity", None, sensitivity.draw),
    "trees": ("Trees", "trees", trees.draw),
    "map": ("Map", "location", location.draw),
    "context": ("Context", None, context.draw),
}
_NOT_FOR_A_SITE = ("trees", "context")
_PSI_WIDTHS = (1100, 680, 310)
"""The server cannot know the window's width, so style.css shows the one that fits."""


def draw() -> None:
    on, names = address.as_of(), reading.system_names()
    system = address.get("system") or next(iter(names), "")
    address.put("system", system)
    title, comparison, choice, day = st.columns([3.1, 1.5, 1.9, 1], vertical_alignment="bottom")
    with choice:
        address.picker("System", "system", _choices(names), system)
    with day:
        address.date_picker(on)
    status = reading.status(system, on)
    with title:
        safe.heading(title_of(status), 1)
    wording.date_notice(on)
    for warning in status.warnings:
        safe.notice(warning, "danger")
    safe.notice(status.verdict, TONES[status.standing])
    if status.site and not is_site(status):
        sites.membership(status, status.site)
    for _, alike in groupby(status.flags, lambda flag: flag.blocks):
        lines = (safe.tag("div", safe.tag("strong", f"{lead} "), words) for lead, words in flag_lines(alike))
        safe.notice(safe.tag("div", *lines), "warning")
    present = [None, *status.has, *(["editor"] if access.may_write() else [])]
    views = {view: label for view, (label, needs, _) in _VIEWS.items() if needs in present}
    if is_site(status):
        views = {view: label for view, label in views.items() if view not in _NOT_FOR_A_SITE}
    view, place = address.tabs("show", {"overview": "Overview", **views})
    with place:
        if view in views:
            _VIEWS[view][2](status)
        else:
            with comparison:
                programme = _programme_picker(status)
            _overview(status, reading.steps(system, on, programme))
    wording.glossary()


def _overview(status: SystemStatus, steps: Steps) -> None:
    _key_figures(status, steps)
    if is_site(status):
        sites.overview(status)
    _charts(steps)
    if status.plan and status.plan.elsewhere:
        safe.caption(OWN_STEPS)
    _detail(status, steps)


def _choices(names: dict[str, str]) -> dict[str, str]:
    """The sites, and then the systems."""
    systems = sorted(told_apart(names).items(), key=lambda item: item[1].casefold())
    return {site: site_name(site) for site in reading.ask("sites")} | dict(systems)


def _programme_picker(status: SystemStatus) -> str | None:
    saved = {programme.name: f"Saved: {programme.name}" for programme in reversed(status.programmes)}
    programme = address.among("programme", saved)
    address.picker("Compare with", "programme", {"": "The current plan", **saved}, programme or "")
    return programme


def _key_figures(status: SystemStatus, steps: Steps) -> None:
    trajectory, plan, currency = steps.trajectory, status.plan, status.currency
    whose = next((g.name for g in status.groups if g.id == trajectory.group and len(status.groups) > 1), "")
    limit = f"per year; the limit is {show.risk(trajectory.band.tolerable)}{whose and f' for {whose}'}"
    bound = status.bounds.individual_risk
    if "intervals" in status.has and bound.low is not None and bound.high is not None:
        limit += f". Range {show.span(bound.low, bound.high, show.risk)}. {LIGHTS[bound.light]}"
    member = bool(status.site) and not is_site(status)
    items = [
        ("The site's risk R" if member else "Individual risk R", wording.individual_risk(status), limit),
        *[("This system alone", wording.own_risk(status), "individual risk per year")] * member,
    ]
    if running := service.key_figures(status):
        safe.figures([*items, *running])
        items = []
    items += [
        ("Expected deaths", show.risk(status.expected_fatalities), "per year, over all scenarios"),
        ("Expected loss", show.money(status.expected_loss, currency), "per year, with environmental loss"),
        ("Limit on k_dp", show.ratio(status.k_limit), "a step at or below it is owed"),
        ("Spent so far", show.money(status.spent, currency), f"{show.count(len(status.in_place), 'measure')} in place"),
    ]
    if plan:
        to_build = f"capital for {show.count(len(plan.selected), 'measure')}"
        items.append(("Still to spend", show.money(plan.capital, currency), to_build))
    safe.figures(items)


def _charts(steps: Steps) -> None:
    first, second = st.container(), st.container()
    psi, timeline = (second, first) if has_story(steps.trajectory) else (first, second)
    with psi, st.container(key="psi"):
        safe.heading("Risk against disproportion, ψ(k_dp)")
        deaths = deaths_show_more(steps) and st.toggle(
            "Show expected deaths, since some measures save lives and barely move individual risk", value=True
        )
        for width in _PSI_WIDTHS:
            with st.container(key=f"psi-{width}"):
                st.vega_lite_chart(
                    spec=reading.psi(steps.trajectory, width, deaths=deaths), theme=None, width="content"
                )
    with timeline, st.container(key="timeline"):
        safe.heading("Risk over the service life")
        st.vega_lite_chart(spec=reading.timeline(steps.trajectory), theme=None, width="stretch")
        safe.caption(timeline_key(steps))
    for note in chart_notes(steps):
        safe.notice(note)


def _detail(status: SystemStatus, steps: Steps) -> None:
    programme = next((p for p in status.programmes if p.name == steps.trajectory.programme), None)
    if programme:
        measures.programme(programme, steps, status.currency)
    tabs: dict[str, Callable[[], None]] = {"Current plan": lambda: measures.plan(status, charted=programme is None)}
    if service.has_detail(status):
        tabs["In service"] = lambda: service.detail(status)
    tabs |= {
        "Achieved": lambda: measures.achieved(steps),
        "Left out": lambda: measures.rejected(status),
        "Event history": lambda: history.draw(reading.history(status.system, status.on)),
    }
    if status.site:
        tabs["Risk by system"] = lambda: sites.by_system(status)
    for tab, draw_tab in zip(st.tabs(list(tabs)), tabs.values(), strict=True):
        with tab:
            draw_tab()
