"""A system in context, in words and tables: a document for each part, and one of them all."""

from dataclasses import astuple

from tracker.analyses.context.observed import Observed
from tracker.analyses.context.placing import Placed
from tracker.analyses.context.system import SystemContext
from tracker.common import formatting as show
from tracker.presentation.tables.background import a_year, odds, source, who
from tracker.presentation.tables.calculations import NO_LICENCE, break_even, reliability, signed
from tracker.presentation.tables.evidence import evidence_table
from tracker.presentation.tables.layout import Document, Kind, Table, Tone
from tracker.presentation.tables.matrices import matrices_document
from tracker.presentation.tables.service import counted_as_back


def context_parts(result: SystemContext) -> list[Document]:
    return [part(result) for part in (scale_document, matrices_document, observed_document, outcome_document)]


def context_document(result: SystemContext) -> Document:
    parts = context_parts(result)
    return Document(
        f"{result.name} in context on {result.on}",
        [*counted_as_back(result.out_of_service), *(notice for part in parts for notice in part.notices)],
        [table for part in parts for table in part.tables],
        " ".join(part.key for part in parts),
    )


def people_of(result: SystemContext) -> list[Placed]:
    """The system and its groups. A lone group would only repeat the system."""
    return [result.overall, *(result.groups if len(result.groups) > 1 else [])]


def scale_document(result: SystemContext) -> Document:
    overall, background = result.overall, result.background
    beside = f"the background risk of {who(background.person)}, which is {a_year(background.risk)}"
    if overall.individual_risk is None:
        words = "Individual risk is not assessed, so it is not placed on the scale. Give the scenarios a vulnerability."
    elif not overall.fully_assessed:
        words = (
            f"Individual risk is at least {a_year(overall.individual_risk)}. It is not placed on the scale, "
            "because a fatal scenario or a group has no vulnerability."
        )
    else:
        words = f"Individual risk is {a_year(overall.individual_risk)}: “{overall.scale}” on the comparison scale."
        if overall.share_of_background is not None:
            words += f" It adds {show.number(100 * overall.share_of_background)}% to {beside}."
    above = any(group.above_limit for group in result.groups)
    notices: list[tuple[Tone, str]] = [("neutral" if overall.fully_assessed else "warning", words)]
    if above:
        notices.append(
            ("danger", "Individual risk is above its tolerable limit, however small it looks beside others.")
        )
    columns: dict[str, Kind] = {"Who": "text", "Risk a year": "risk", "Odds": "text", "Tolerable limit": "risk"}
    columns |= {"Against it": "text", "Scale": "text", "Class as an occupation": "text", "% of background": "number"}
    key = (
        "The scale and the occupational classes describe a risk. They are not criteria, and no comparison makes a risk "
        f"tolerable. {source(background)}"
    )
    return Document(
        "What the risk means", notices, [Table("On the scale", columns, [*map(_placed, people_of(result))])], key
    )


def _placed(who: Placed) -> tuple[object, ...]:
    against = {True: "above", False: "within", None: "unknown"}[who.above_limit]
    if who.individual_risk is None or not who.fully_assessed:
        risk = "at least " * (who.individual_risk is not None) + show.risk(who.individual_risk)
        return who.name, risk, None, who.tolerable, against, "not placed", None, None
    share = None if who.share_of_background is None else 100 * who.share_of_background
    figures = who.individual_risk, odds(who.individual_risk), who.tolerable
    return who.name, *figures, against, who.scale, who.occupational_class, share


def observed_document(result: SystemContext) -> Document:
    title = "The record of incidents"
    if not result.observed:
        return Document(title, [], [], "To hold the prediction against a record of deaths, add the incidents table.")
    columns: dict[str, Kind] = {"Record": "text", "Figure": "text", "Observed": "risk", "95% from": "risk"}
    rows = [
        (record.name, figure, *astuple(seen), predicted)
        for record in result.observed
        for figure, seen, predicted in (
            ("Fatal accidents a year", record.accidents_a_year, record.predicted_accidents_a_year),
            ("Deaths a year", record.deaths_a_year, record.predicted_deaths_a_year),
            ("Average individual risk a year", record.individual_risk, record.predicted_individual_risk),
        )
        if seen
    ]
    key = (
        "The interval for accidents is the exact Poisson one. That for deaths is the same times the deaths in an "
        "accident: as recorded, as predicted where nobody died, or one where accidents were not counted. The "
        "prediction counts the measures now in place, which a record may predate. "
        "As evidence, a record is held against those in place during its years."
    )
    table = Table("Observed and predicted risk", columns | {"95% to": "risk", "Predicted": "risk"}, rows)
    evidence = [record.evidence for record in result.observed if record.evidence]
    weighed = evidence_table(evidence, "Fatal accidents a year, as evidence")
    return Document(title, [_finding(record) for record in result.observed], [table, weighed], key)


def _finding(record: Observed) -> tuple[Tone, str]:
    expected = record.predicted_accidents_a_year * record.years
    seen = (
        f"“{record.name}” has {show.count(record.deaths, 'death')} in {record.years:,g} year{'s' * (record.years != 1)}"
    )
    opening = f"{seen}, where {show.number(record.predicted_deaths_a_year * record.years)} would be expected."
    if record.finding == "higher":
        return "danger", f"{opening} They disagree: the register may understate the risk. Review its scenarios."
    if record.finding == "lower":
        return "neutral", f"{opening} They disagree: there were fewer fatal accidents than predicted."
    if record.finding == "undecided":
        return (
            "warning",
            f"{opening} Whether they disagree is open: give the number of fatal accidents.",
        )
    short = " So short a record cannot confirm the prediction either." * (expected < 1)
    return "neutral", f"{opening} They do not disagree beyond chance.{short}"


def outcome_document(result: SystemContext) -> Document:
    title = "Carrying on"
    if result.outcome is None:
        return Document(title, [], [], "For the expected outcome of carrying on, give the system an annual_profit.")
    whole, money = result.outcome.with_harm, result.currency
    words = (
        f"Carrying on for a year has an expected outcome of {signed(whole.expected_outcome, money)}, harm to people "
        f"included, at a reliability of {reliability(whole.reliability)}. {break_even(whole)} {NO_LICENCE}"
    )
    columns: dict[str, Kind] = {"Counting": "text", "Reliability": "text", "Break-even reliability": "text"}
    columns |= {f"{name} {money}".strip(): "money" for name in ("Profit", "Loss", "Expected outcome")}
    rows = [
        (
            *(name, reliability(o.reliability)),
            "undefined" if o.break_even_reliability is None else reliability(o.break_even_reliability),
            *(o.profit, o.loss, o.expected_outcome),
        )
        for name, o in (("Material and environmental loss", result.outcome.money_only), ("Harm to people too", whole))
    ]
    key = (
        "Reliability is the chance of a year with no accident of severity 1 or 2. Profit is that of such a year, less "
        "its minor accidents. Any other year is taken to earn nothing, and Loss is what it costs on average."
    )
    tone: Tone = "warning" if whole.expected_outcome < 0 else "neutral"
    return Document(title, [(tone, words)], [Table("Expected outcome of a year", columns, rows)], key)
