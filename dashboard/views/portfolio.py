"""Every system's standing, worst first."""

from collections import Counter

import streamlit as st

from dashboard import address, reading, safe, wording
from dashboard.safe import Column
from tracker import formatting as show
from tracker.queries.verdict import STANDING_LABELS, Standing, SystemSummary

_COUNTED: dict[Standing, str] = {
    "intolerable": "to be cut whatever the cost",
    "owed": "a required measure is not built",
    "overdue": "a measure is past its life",
    "unproven": "assessment or proof incomplete",
    "alarp": "as low as reasonably practicable",
    "negligible": "no further measure required",
    "ended": "past the end of its service life",
}
_COLUMNS = (
    Column("System"),
    Column("Standing"),
    Column("Verdict"),
    Column("Individual risk", numeric=True, unit="per year"),
    Column("Expected fatalities", numeric=True, unit="per year"),
    Column("Spent on measures", numeric=True),
)


def draw() -> None:
    on = address.as_of()
    title, day = st.columns([6, 1], vertical_alignment="bottom")
    with title:
        safe.heading("Portfolio", 1)
    with day:
        address.date_picker(on)
    wording.date_notice(on)
    systems = reading.portfolio(on).systems
    if not systems:
        safe.notice(f"No system's record had begun by {on}. Choose a later date.", "warning")
        return
    # Each system counts under its worst standing alone, so a zero could hide, say, an overdue renewal.
    counts = Counter(system.standing for system in systems)
    safe.figures(
        (STANDING_LABELS[s], show.count(counts[s], "system"), note) for s, note in _COUNTED.items() if counts[s]
    )
    safe.heading("Systems, worst first")
    safe.table(_COLUMNS, map(_row, systems))
    wording.glossary()


def _row(system: SystemSummary) -> tuple[str, ...]:
    return (
        address.system_link(system.system, system.name),
        wording.badge(system.standing),
        safe.tag("div", system.verdict, *(safe.tag("small", f"Attention: {flag.text}") for flag in system.flags)),
        wording.individual_risk(system),
        show.risk(system.expected_fatalities),
        show.money(system.spent, system.currency),
    )
