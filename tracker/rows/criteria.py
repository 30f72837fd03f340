"""A criteria profile as the log stores it."""

from dataclasses import asdict

from optimizer.model import PROFILES, Criteria
from tracker.rows.definition import Row

OPTIONS = ("duty_when_negligible", "societal_k_limit", "ignore_presence", "fn_from", "minimum_horizon_years")


def criteria_row(criteria: Criteria) -> Row:
    return without_options_off(asdict(criteria))


def without_options_off(row: Row) -> Row:
    """Only the options that are on are stored, so that criteria stored before there were any have not changed."""
    return {
        name: value
        for name, value in row.items()
        if name not in OPTIONS or (value and value != getattr(Criteria, name))
    }


def outdated(stored: Row) -> list[str]:
    """The figures and options in which criteria stored under a built-in id differ from today's profile of that id."""
    if stored.get("id") not in PROFILES:
        return []
    today = vars(PROFILES[stored["id"]])
    return [name for name in today if name != "basis" and stored.get(name, getattr(Criteria, name)) != today[name]]
