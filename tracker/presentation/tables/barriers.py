"""Importance and cut sets in words and tables."""

from typing import Any

from tracker.analyses.barriers import Barriers, Sequence
from tracker.common import formatting as show
from tracker.presentation.tables.layout import Document, Kind, Table
from tracker.presentation.tables.service import counted_as_back

_KEY = (
    "Lives a year is what removing the event would save, and Worth a year the most that could cost and still be "
    "reasonably practicable. Share is that part of the system's risk (Fussell-Vesely). Birnbaum is the lives a year "
    "between its failing always and never. RAW is the factor by which risk rises if it always fails, and RRW that by "
    "which risk falls if it never does. A cut set is a least set of failures that brings a scenario about; its "
    "probability leaves out what must work on the same path."
)


def barriers_document(result: Barriers) -> Document:
    notices = counted_as_back(result.out_of_service)
    if result.events and (first := result.events[0]).lives_saved > 0:
        share = f"{first.fussell_vesely or 0:.0%} of the risk to life runs through it"
        notices.append(("neutral", f"A new measure would help most on “{first.name}”: {share}."))
    columns: dict[str, Kind] = {"Event": "text", "Probability": "risk", "Lives a year": "risk"}
    columns |= {f"Worth a year {result.currency}".strip(): "money", "Share": "ratio", "Birnbaum": "risk"}
    rows = [
        (
            *(e.name, e.probability, e.lives_saved, e.worth_a_year, e.fussell_vesely, e.birnbaum, e.achievement_worth),
            "infinite" if e.in_every_cut_set else e.reduction_worth,
        )
        for e in result.events
    ]
    cut_sets = Table(
        "Most probable cut sets",
        {"Scenario": "text", "Times a year": "risk", "Cut sets": "text", "Failures": "text", "Probability": "risk"},
        [row for sequence in result.sequences for row in _cut_sets(sequence)],
    )
    importance = Table("Where a new measure helps most", columns | {"RAW": "ratio", "RRW": "ratio"}, rows)
    return Document(f"The barriers of {result.name} on {result.on}", notices, [importance, cut_sets], _KEY)


def _cut_sets(sequence: Sequence) -> list[tuple[Any, ...]]:
    many = "too large to count" if sequence.cut_sets is None else show.count(sequence.cut_sets, "set")
    listed: list[tuple[str, float | None]] = [
        (each.name or "No failure is needed", each.probability) for each in sequence.most_probable
    ]
    first, *rest = listed or [("", None)]
    return [(sequence.name, sequence.frequency, many, *first), *((None, None, None, *each) for each in rest)]
