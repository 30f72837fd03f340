"""psi(k_dp) of two programmes, one over the other."""

import altair as alt

from tracker import formatting as show
from tracker.budgets.comparison import Comparison
from tracker.reports import layers
from tracker.reports.psi import k_dp_columns, limit_line
from tracker.reports.risk_axis import risk_axis
from tracker.reports.steps import Step, Steps
from tracker.tables.choices import LETTERS

# Colour, dash, shape, size, and the side of its labels. Steps that the two share stay visible one inside the other.
_STYLES = ((layers.BLUE, [1, 0], "circle", 70, -1), ("#b45309", [7, 4], "diamond", 330, 1))


def overlay_chart(comparison: Comparison) -> alt.LayerChart:
    sides = [
        [Step(f"{letter}{number}", point) for number, point in enumerate(programme.points)]
        for letter, programme in zip(LETTERS, comparison.programmes, strict=True)
    ]
    both = Steps(comparison.trajectory, [sides[0][0]], [*sides[0], *sides[1]], comparison.on, sides[0][0])
    axis, columns = risk_axis(both), k_dp_columns(both)
    x, y, limit = columns.encoding(), axis.encoding(), limit_line(both, axis)
    drawn = [
        *layers.regions(both, axis),
        layers.heading(limit[-1]["x"], layers.LIMIT, x),
        layers.lines({layers.LIMIT: limit}, x, axis),
    ]
    hover = [alt.Tooltip(f"{name}:N") for name in ("Step", "k_dp", "Individual risk")]
    for steps, (colour, dash, shape, size, side) in zip(sides, _STYLES, strict=True):
        rows = [
            {"x": columns.place(step.point.k_dp), "y": axis.place(step.point), "order": order, "label": step.label}
            | {"Step": f"{step.label}. {step.name}", "k_dp": step.k_dp}
            | {"Individual risk": show.risk(step.point.individual_risk)}
            for order, step in enumerate(steps)
        ]
        base = layers.chart_of(rows).encode(x=x, y=y)
        marks = base.mark_point(shape=shape, size=size, color=colour, filled=side < 0, opacity=1)
        drawn += [
            base.mark_line(color=colour, strokeDash=dash, strokeWidth=2, aria=False).encode(order="order:Q"),
            marks.encode(tooltip=hover, description="Step:N"),
            base.mark_text(dx=19 * side, dy=-11 * side, color=colour, fontWeight="bold").encode(text="label:N"),
        ]
    return layers.finished(drawn)
