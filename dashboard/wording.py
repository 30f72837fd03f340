"""The words that more than one page uses."""

from datetime import date

import streamlit as st

from dashboard import safe
from tracker import formatting as show
from tracker.queries.verdict import STANDING_LABELS, TONES, Standing, SystemSummary

_TERMS = {
    "ALARP": "As low as reasonably practicable: the risk is tolerable, and every further measure would cost "
    "grossly more than it is worth.",
    "Individual risk R": "The chance each year that the most exposed person is killed. 1e-4 is 1 in 10,000.",
    "Societal risk": "How often an accident kills N people or more, held against the criteria's F-N lines.",
    "Intolerable": "Individual or societal risk is over its limit. It must be cut, whatever the cost.",
    "ALARP region": "Tolerable, provided that every reasonably practicable measure is taken.",
    "Negligible": "So low that no further measure is required.",
    "k_dp": "Disproportion: a step's yearly cost, less the loss it avoids, divided by the value of the lives it "
    "saves. Below 0 it pays for itself.",
    "Limit on k_dp": "A step at or below it is reasonably practicable, and so is owed. It falls as the risk falls.",
    "Package": "Measures judged as one step, such as those that share a prerequisite.",
    "Proven": "The search of every package of the listed measures ran to its end.",
}


def badge(standing: Standing) -> safe.Html:
    return safe.tag("span", STANDING_LABELS[standing], css=f"badge {TONES[standing]}")


def individual_risk(system: SystemSummary) -> str:
    partial = system.individual_risk is not None and any(flag.code == "unassessed" for flag in system.flags)
    return f"{'at least ' if partial else ''}{show.risk(system.individual_risk)}"


def date_notice(on: date) -> None:
    if on != date.today():
        ahead = " It assumes that nothing is built beyond what is recorded." if on > date.today() else ""
        safe.caption(f"This is the position on {on}, not today's.{ahead}")


def glossary() -> None:
    with st.expander("What the terms mean"):
        safe.table([safe.Column("Term"), safe.Column("Meaning")], ((safe.unbroken(t), m) for t, m in _TERMS.items()))
    safe.caption("The verdicts cover the listed scenarios and measures only. They do not replace good practice.")
