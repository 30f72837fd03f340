"""Outages, proof tests and what ageing will bring, as tables."""

import math
from collections.abc import Callable, Sequence

from optimizer.model.site import qualified
from tracker.common import formatting as show
from tracker.domain.service import Outage, ProofTest
from tracker.presentation.tables.layout import Kind, Table, Tone
from tracker.presentation.tables.sites import is_site
from tracker.standing.peak import OutageRisk
from tracker.standing.status import SystemStatus

Namer = Callable[[str, str], str]
"""From a system and one of its measures."""


def counted_as_back(out_of_service: Sequence[str]) -> list[tuple[Tone, str]]:
    """The warning of an analysis that takes no account of outages."""
    words = (
        f"Out of service on this date: {', '.join(out_of_service)}. These figures count every measure as in service, "
        "so they may understate the risk. The verdict gives the risk as it is."
    )
    return [("warning", words)] if out_of_service else []


def namer(status: SystemStatus) -> Namer:
    names = {measure.id: measure.name for measure in status.measures}

    def name(system: str, measure: str) -> str:
        id_ = measure if system == status.system and not is_site(status) else qualified(system, measure)
        return names.get(id_, id_)

    return name


def out_table(status: SystemStatus) -> Table:
    name, rows = namer(status), []
    for each in status.outages:
        expected = f"{each.until}{', overrun' * (each.until < status.on)}" if each.until else "not given"
        rows.append((name(each.system, each.measure), each.since, expected, _reason(each)))
    columns: dict[str, Kind] = {"Measure": "text", "Since": "date", "Expected back": "date", "Reason": "text"}
    return Table("Out of service now", columns, rows)


def _reason(outage: Outage) -> str:
    return outage.reason[:1].upper() + outage.reason[1:] if outage.failed_test else outage.reason


def due_table(status: SystemStatus) -> Table:
    due = sorted(((m.test_due_on, m) for m in status.measures if m.test_due_on), key=lambda pair: pair[0])
    rows = [(m.name, m.tested_on or "none recorded", day, "Overdue" * (day < status.on)) for day, m in due]
    return Table("Proof tests due", {"Measure": "text", "Last tested": "date", "Due by": "date", "Note": "text"}, rows)


def forecast_table(status: SystemStatus) -> Table:
    plan = status.plan
    days = [(status.intolerable_on, "The risk becomes intolerable, if nothing is done.")]
    if plan:
        once = ", once the plan's work is done" * bool(plan.selected)
        days += [(plan.intolerable_on, "The risk becomes intolerable, even with the plan's work done.")] * bool(once)
        days += [(each.owed_on, f"{each.name} becomes owed{once}.") for each in plan.rejected]
    return Table("What ageing will bring", {"On": "date", "What": "text"}, sorted(row for row in days if row[0]))


def outages_table(outages: Sequence[Outage], status: SystemStatus) -> Table:
    name = namer(status)
    columns: dict[str, Kind] = {"Measure": "text", "Out on": "date", "Back on": "date", "Days": "number"}
    rows = []
    for each in outages:
        overran = each.until and each.until < (each.back_on or status.on)
        reason = _reason(each) + f" (it was expected back on {each.until})" * bool(overran)
        days = len(each.days(each.since, status.on))
        rows.append((name(each.system, each.measure), each.since, each.back_on or "still out", days, reason))
    return Table("Outages", columns | {"Reason": "text"}, rows)


def tests_table(tests: Sequence[ProofTest], status: SystemStatus) -> Table:
    name = namer(status)
    rows = [(name(t.system, t.measure), t.on, "Failed" if t.failed else "Passed", t.reason) for t in tests]
    return Table("Proof tests", {"Measure": "text", "Date": "date", "Result": "text", "Note": "text"}, rows)


def allowance(risk: OutageRisk) -> list[tuple[Tone, str]]:
    """How long an outage may last."""
    words: list[tuple[Tone, str]] = []
    if risk.allowed_days is not None:
        days = show.count(math.floor(risk.allowed_days), "whole day")
        words.append(
            ("danger", f"That is above the tolerable limit. The average over a year stays within it for {days} out.")
        )
    elif risk.fully_assessed:
        words.append(("neutral", "That is tolerable, so the limit sets no number of days."))
    if not risk.fully_assessed:
        words.append(
            (
                "warning",
                "Individual risk is not fully assessed, so the time allowed may be shorter than these figures suggest.",
            )
        )
    return words
