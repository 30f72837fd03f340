"""Each system's risk, spending and standing on many dates: from its stretches, and from its events where they fail."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from tracker.domain.fold import state_of
from tracker.standing.digest import Digest, digests_of
from tracker.standing.portfolio import portfolio_of
from tracker.standing.stretches import Stretch, own_deaths
from tracker.store import Log


class Reading(NamedTuple):
    stretch: Stretch
    """As of the day itself, and with a standing."""
    outages: float = 0.0
    """The expected deaths a year that measures out of service add."""


def readings_on(
    log: Log, digests: dict[str, Digest | None], days: Sequence[date], time_limit: float | None
) -> list[dict[str, Reading]]:
    """For each day, by system. One whose record had not begun is left out."""
    readings, texts = [dict[str, Reading]() for _ in days], [day.isoformat() for day in days]
    for system, stored in digests.items():
        past = digest.past if (digest := stored or digests_of(log.events(system))[0]) else []
        starts = [row[0] for row in past]
        for found, text in zip(readings, texts, strict=True):
            if place := bisect_right(starts, text):
                found[system] = Reading(Stretch._make(past[place - 1]))
    with_routine = log.with_routine()
    for found, day in zip(readings, days, strict=True):
        open_ = {system for system, (stretch, _) in found.items() if not stretch.standing or system in with_routine}
        if open_:
            found |= _replayed(log, {system: found[system] for system in open_}, day, time_limit)
    return readings


def _replayed(log: Log, readings: dict[str, Reading], day: date, time_limit: float | None) -> dict[str, Reading]:
    replayed = {}
    for summary in portfolio_of(log, day, time_limit, readings.keys()).systems:
        stretch = readings[summary.system].stretch._replace(standing=summary.standing)
        if stretch.ages:
            deaths = own_deaths(state_of(log.events(summary.system), day))
            stretch = stretch._replace(deaths=deaths, ageing=stretch.ageing + (deaths - stretch.deaths))
        extra = 0.0 if summary.standing == "ended" else summary.expected_fatalities - stretch.deaths
        replayed[summary.system] = Reading(stretch, extra if abs(extra) > 1e-12 * stretch.deaths else 0.0)
    return replayed
