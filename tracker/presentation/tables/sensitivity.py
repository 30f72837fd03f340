"""Bounds, their traffic lights and the firmness of each rejection, in words and tables."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from optimizer.risk.intervals import RiskBounds
from tracker.analyses.sensitivity import Firmness, Sensitivity, Swing
from tracker.common import formatting as show
from tracker.presentation.tables.layout import Document, Kind, Table, Tone, k_dp_cell
from tracker.presentation.tables.service import counted_as_back
from tracker.standing.bounds import StepBounds

LIGHTS = {
    "green": "Green: below the limit",
    "amber": "Amber: may be above the limit",
    "red": "Red: above the limit",
    None: "",
}
ONLY_ENCLOSE = (
    "Too many uncertain inputs act together to try every corner, so some bounds only enclose: no value lies outside "
    "them, but they may be wider than the true range."
)
_KEY = (
    "Each measure is judged alone, with its prerequisites, as if the plan were complete. A reversing value is what one "
    "input would have to become, all else as it is, for the measure to be reasonably practicable; “none” means that no "
    "value would do. Frequencies, cost and effect are factors on today's figures."
)
_BOUNDS_KEY = (
    " An interval assumes no distribution. Amber means that the range reaches the limit: use best practice, or narrow "
    "the estimate. B adds up each risk as a share of its limit, and is green if all of its range is 1 or less."
)
_NEVER = "none"


def k_dp_range(bounds: StepBounds | None) -> str:
    if bounds is None or bounds.k_dp_low is None or bounds.k_dp_high is None:
        return ""
    return show.span(bounds.k_dp_low, bounds.k_dp_high, show.ratio)


def risk_range(bounds: StepBounds | None) -> str:
    if bounds is None or bounds.individual_risk_low is None or bounds.individual_risk_high is None:
        return ""
    return show.span(bounds.individual_risk_low, bounds.individual_risk_high, show.risk)


def sensitivity_document(result: Sensitivity) -> Document:
    tables = [_reversals(result)]
    if result.intervals:
        tables = [*bounds_tables(result), _firmness(result), *tables, _swings(result)]
    title = f"Sensitivity of {result.name} on {result.on}"
    return Document(title, list(_notices(result)), tables, _KEY + _BOUNDS_KEY * bool(result.intervals))


def _notices(result: Sensitivity) -> Iterator[tuple[Tone, str]]:
    yield from counted_as_back(result.out_of_service)
    if not result.proven:
        yield "warning", "The plan is not proven, so what it leaves out may change."
    if not result.intervals:
        yield (
            "neutral",
            "The register has no intervals. Add columns such as frequency_low and frequency_high to get bounds.",
        )
    elif not result.planned.tolerable:
        yield "warning", "Even as planned, the risk may be intolerable within the intervals, so no rejection is firm."
    elif result.rejected and all(row.holds_throughout for row in result.rejected):
        yield "good", "Every measure that is left out stays so throughout the intervals."
    doubtful = (r for r in result.rejected if r.bounds and r.bounds.throughout in ("undecided", "practicable"))
    if names := [row.name for row in doubtful if not row.holds_throughout]:
        yield "warning", f"May be reasonably practicable within the intervals: {'; '.join(names)}."
    if result.swings:
        yield "neutral", f"For individual risk, the input most worth narrowing is “{result.swings[0].input}”."
    if result.intolerable_at:
        factor = show.ratio(result.intolerable_at)
        yield "neutral", f"As planned, the risk would reach a tolerable limit at {factor} times all the frequencies."
    if not all(b.tight for b in (result.now, result.planned, *(row.bounds for row in result.rejected)) if b):
        yield "neutral", ONLY_ENCLOSE
    if not result.complete:
        yield "warning", "Time ran out before every input was tried, so a larger swing may be missing."


def bounds_tables(result: Sensitivity) -> list[Table]:
    columns: dict[str, Kind] = {
        "Figure": "text",
        "Low": "risk",
        "High": "risk",
        "Limit": "risk",
        "Against the limit": "text",
    }
    states = {"Bounds now": result.now} | (
        {"Bounds as planned": result.planned} if result.planned != result.now else {}
    )
    return [Table(title, columns, list(_bounds(result, found))) for title, found in states.items()]


def _bounds(result: Sensitivity, found: RiskBounds) -> Iterator[tuple[Any, ...]]:
    risks = {f"Individual risk of {result.groups[id_]}, a year": bound for id_, bound in found.groups.items()}
    risks["Societal risk: the F-N line that the curve touches, at N = 1"] = found.societal_risk
    risks["Expected deaths, a year"] = found.expected_fatalities
    for name, b in risks.items():
        limit = None if b.limit_low is None else show.span(b.limit_low, b.limit_high or b.limit_low, show.risk)
        yield name, b.low, b.high, limit, LIGHTS[b.light]
    b = found.monetary_risk
    money = partial(show.money, currency=result.currency)
    limit = None if b.limit_low is None else show.span(b.limit_low, b.limit_high or b.limit_low, money)
    yield "Total monetary risk RR, a year", money(b.low), money(b.high), limit, LIGHTS[b.light]
    together = found.combined
    ends = together.value - together.spread, together.value + together.spread
    yield "All risks as shares of their limits, B", *ends, 1, LIGHTS[together.light]
    yield "Limit on k_dp", found.k_limit.low, found.k_limit.high, None, ""


def _firmness(result: Sensitivity) -> Table:
    def verdict(row: Firmness) -> str:
        throughout = row.bounds.throughout if row.bounds else None
        if result.planned.negligible:
            return "The risk is negligible throughout"
        words = {
            "disproportionate": "Disproportionate throughout",
            "saves-no-lives": "Saves no lives throughout",
            "practicable": "Practicable throughout",
        }.get(throughout or "", "Undecided")
        return words if result.planned.tolerable else f"{words}; but the risk may be intolerable"

    columns: dict[str, Kind] = {"Measure": "text", "k_dp": "ratio", "Range of k_dp": "ratio", "Verdict": "text"}
    rows = [(r.name, k_dp_cell(r.k_dp), k_dp_range(r.bounds), verdict(r), _first(r.swings)) for r in result.rejected]
    return Table("Left out: throughout the intervals", columns | {"Most worth narrowing": "text"}, rows)


def _first(swings: list[Swing]) -> str:
    return swings[0].input if swings else ""


def _reversals(result: Sensitivity) -> Table:
    columns: dict[str, Kind] = {"Measure": "text", "k_dp": "ratio", "Limit on k_dp": "ratio"}
    columns |= {"Factor on frequencies": "number", "Factor on cost": "number", "Factor on effect": "number"}
    life = "by system" if result.value_of_life is None else show.money(result.value_of_life, result.currency)
    percent = "by system" if result.discount_rate is None else f"{result.discount_rate * 100:g}"
    columns |= {f"Value of life (now {life})": "money", f"Discount rate, % (now {percent})": "number"}
    rows = []
    for row in result.rejected:
        at = row.reversal
        rate = None if at.discount_rate is None else round(at.discount_rate * 100, 6)
        values = (_NEVER if v is None else v for v in (at.frequency, at.cost, at.effect, at.value_of_life, rate))
        rows.append((row.name, k_dp_cell(row.k_dp), result.k_limit, *values))
    return Table("Left out: what would reverse the decision", columns, rows)


def _swings(result: Sensitivity) -> Table:
    columns: dict[str, Kind] = {"Input": "text", "Low": "number", "High": "number"}
    rows = [(s.input, s.low, s.high, s.at_low, s.at_high) for s in result.swings]
    return Table("Individual risk now, one input at a time", columns | {"R at low": "risk", "R at high": "risk"}, rows)
