"""A system's event trees and fault trees, before and after a measure, and where a new one would help most."""

import streamlit as st

from dashboard import address, documents, reading, safe
from tracker.analyses.tree_drawings import Node
from tracker.presentation.charts.trees import tree_chart
from tracker.presentation.tables.barriers import barriers_document
from tracker.standing.status import SystemStatus


def draw(status: SystemStatus) -> None:
    top = st.container()
    choices = reading.ask("trees", status.system, on=status.on)
    measure, gate = address.among("measure", choices.measures), address.among("gate", choices.gates)
    left, right = st.columns(2)
    with left:
        options = {"": "All the measures in place", **choices.measures}
        address.picker("Before and after", "measure", options, measure or "")
    with right:
        if choices.gates:
            address.picker("Fault tree of", "gate", choices.gates, gate or next(iter(choices.gates)))
    drawings = reading.ask("trees", status.system, on=status.on, measure=measure, gate=gate)
    for number, tree in enumerate(drawings.event_trees):
        safe.heading(f"Event tree: {tree.name}")
        _chart(tree, f"event-{number}")
    safe.caption(
        "An arrow leads from the figure before to the figure after. A branch shows its probability given the "
        "branches to its left. A scenario's frequency also counts measures on the scenario itself."
    )
    if drawings.fault_tree:
        safe.heading(f"Fault tree: {drawings.fault_tree.name}")
        _chart(drawings.fault_tree, "fault")
        safe.caption("A gate's inputs are to its right. To open a folded gate, choose it under “Fault tree of”.")
    document = barriers_document(reading.ask("barriers", status.system, on=status.on))
    with top:
        documents.notices(document)
    documents.tables(document, "barriers")


def _chart(tree: Node, key: str) -> None:
    """A tree too wide for the page has a width of its own, and scrolls."""
    chart = tree_chart(tree)
    width = chart.width if isinstance(chart.width, int) else None
    st.container(key=f"tree-{key}").altair_chart(chart, theme=None, width=width or "stretch")
