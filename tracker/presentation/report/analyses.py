"""Sensitivity, the risk matrices, and in brief the trees and the map."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from tracker.analyses.barriers import barriers_of
from tracker.analyses.context.background import background_risk
from tracker.analyses.context.system import context_of
from tracker.analyses.location import risk_map_of
from tracker.analyses.outages import out_of_service
from tracker.analyses.tree_drawings import Node, drawings_of
from tracker.common import formatting as show
from tracker.common.errors import AlarpError
from tracker.presentation.charts.matrices import matrix_chart
from tracker.presentation.charts.risk_map import map_chart
from tracker.presentation.charts.tornado import MOST_BARS, risk_tornado
from tracker.presentation.charts.trees import tree_chart
from tracker.presentation.report.content import Block, Chart, Notice, Text, first_rows, notices
from tracker.presentation.report.sources import Sources
from tracker.presentation.report.words import ENDED
from tracker.presentation.tables.barriers import barriers_document
from tracker.presentation.tables.location import map_document
from tracker.presentation.tables.matrices import matrices_document, matrices_of
from tracker.presentation.tables.sensitivity import bounds_tables, sensitivity_document
from tracker.presentation.tables.service import counted_as_back

_MOST_ROWS, _MOST_TREES, _CUT_SETS, _GRID_POINTS = 20, 4, 3, 200
# Beyond these a tree is too small to read on one page.
_MOST_LEAVES, _MOST_COLUMNS, _COLUMN_WIDTH, _WIDEST = 22, 6, 270, 925


def sensitivity(sources: Sources) -> Iterator[Block]:
    if (result := sources.sensitivity) is None:
        yield Text(ENDED)
        return
    document, elsewhere = sensitivity_document(result), bounds_tables(result)
    # How to add intervals is advice to the register's author, and the criteria's section says that there are none.
    yield from notices(notice for notice in document.notices if result.intervals or "intervals" not in notice[1])
    if not result.rejected:
        yield Text("The plan leaves out no measure that could be built, so there is no rejection to reverse.")
    yield from (table for table in document.tables if table not in elsewhere)
    if result.rejected:
        yield Text(document.key, small=True)
    if chart := risk_tornado(result):
        caption = f"Each bar moves one input to an end of its interval. Up to {MOST_BARS} are shown, the worst first."
        yield Chart("Which input moves individual risk most", lambda: chart, caption)


def matrices(sources: Sources) -> Iterator[Block]:
    """A site has a pair for each system, since likelihood is counted over a system's own service life."""
    yield from notices(counted_as_back(out_of_service(sources.state)))
    for member in sources.members:
        result = context_of(member, sources.on, background_risk())
        document, whose = matrices_document(result), f": {result.name}" * bool(sources.system.members)
        if sources.system.members:
            yield Text(f"{result.name}:")
        yield from notices(document.notices)
        yield replace(document.tables[-1], title=f"Scenarios in the matrices{whose}")
        yield Text(document.key, small=True)
        for matrix in matrices_of(result):
            if matrix.boxes:
                caption = "With the measures in place, all in service. The numbers are those of the table above."
                yield Chart(matrix.title + whose, partial(matrix_chart, matrix), caption)


def trees(sources: Sources) -> Iterator[Block]:
    try:
        document = barriers_document(barriers_of(sources.state, sources.on, _CUT_SETS))
        drawings = drawings_of(sources.state, None, None)
        asked = (each.id for s in sources.system.scenarios if s.sequence for each in s.sequence.conditions)
        gates = [gate for gate in dict.fromkeys(asked) if gate in drawings.gates]
        faults = [drawings_of(sources.state, None, gate).fault_tree for gate in gates[:_MOST_TREES]]
    except AlarpError as error:
        yield Notice("warning", f"The trees could not be analysed. {error}")
        return
    yield from notices(document.notices)
    roots = [("Event tree", root) for root in drawings.event_trees]
    roots += [("Fault tree", root) for root in faults if root]
    drawn = [(kind, root) for kind, root in roots if _leaves(root) <= _MOST_LEAVES and _columns(root) <= _MOST_COLUMNS]
    for kind, root in drawn[:_MOST_TREES]:
        reading = (
            "A gate's inputs are to its right."
            if kind == "Fault tree"
            else "A branch's probability is given those to its left."
        )
        caption = f"{reading} An arrow leads from the figure before any measure to the figure now."
        yield Chart(f"{kind}: {root.name}", partial(_tree, root), caption)
    more = (
        f"{show.count(hidden, 'more tree')} would not fit here. "
        if (hidden := len(drawings.event_trees) + len(gates) - len(drawn[:_MOST_TREES]))
        else ""
    )
    yield Text(f"{more}The dashboard draws every event tree, and the fault tree of every gate.", small=True)
    for table in document.tables:
        yield from first_rows(table, _MOST_ROWS, "row")
    yield Text(document.key, small=True)


def _tree(root: Node) -> Any:
    return tree_chart(root).properties(width=min(_columns(root) * _COLUMN_WIDTH, _WIDEST))


def _leaves(node: Node) -> int:
    return sum(map(_leaves, node.children)) or 1


def _columns(node: Node) -> int:
    return 1 + max(map(_columns, node.children), default=0)


def location(sources: Sources) -> Iterator[Block]:
    try:
        result = risk_map_of(sources.state, sources.on, "now", (), _GRID_POINTS, sources.time_limit)
    except AlarpError as error:
        yield Notice("warning", f"The map could not be drawn. {error}")
        return
    document = map_document(result)
    yield from notices(document.notices)
    yield Chart(
        "Potential risk now",
        lambda: map_chart(result),
        "A contour joins the points where someone who never left would run that risk of death a year. A place's mark "
        "shows the region of its individual risk.",
    )
    for table in document.tables:
        yield from first_rows(table, _MOST_ROWS, "row")
    yield Text(document.key, small=True)
