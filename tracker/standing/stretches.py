"""A system's past as dated stretches, which its digest stores so that a past date needs no replay."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import NamedTuple

from optimizer.planning import Deadline, outlook
from optimizer.planning.outlook import Outlook, k_dp_only_rises, practicable_moves
from tracker.domain import events as ev
from tracker.domain.archive import sites_named
from tracker.domain.draft import runs
from tracker.domain.events import Entry, Event
from tracker.domain.fold import SystemState, timeline
from tracker.domain.service import DAY
from tracker.standing.earlier_method import current_facts
from tracker.standing.facts import Facts, needs_search, unflagged_facts
from tracker.standing.scope import Scope
from tracker.standing.verdict import Standing, summary_of


class Stretch(NamedTuple):
    """It lasts until the next begins. It knows of no outage or proof test, and of no other system."""

    since: str = ""
    """An ISO date."""
    standing: Standing | None = None
    """None where it takes the day itself, the site or a longer search to tell."""
    currency: str = ""
    spent: float = 0.0
    site: str | None = None
    ages: bool = False
    deaths: float = 0.0
    """Expected a year, on its first day. The five causes below add up to it."""
    new_systems: float = 0.0
    measures: float = 0.0
    estimates: float = 0.0
    ageing: float = 0.0
    closed_systems: float = 0.0


Standings = list[tuple[date, Standing | None]]


class Period(NamedTuple):
    """The days from one with an event to the eve of the next such day."""

    since: date
    until: date
    facts: Facts
    outlook: Outlook
    flagged: bool = True
    """Otherwise time ran out, and the facts have no flags. Work is then owed throughout, so none sets a standing."""


def past_of(
    history: Sequence[Event], last: tuple[Facts, Outlook] | None, seconds: float, kept: Sequence[Stretch] = ()
) -> tuple[list[Stretch], list[Period]]:
    """The stretches, and the periods before the last event whose every day is known.

    `last` is what is known from the last event on. The days of the `kept` stretches are not worked out again.
    """
    days = [(day, list(changes)) for day, changes in groupby(timeline(history), lambda change: change.effective_on)]
    state, stretches, periods = SystemState(history[0].system), list(kept), list[Period]()
    state.history = history
    alone, stretch, search = not sites_named(history), kept[-1] if kept else Stretch(), _Search(Deadline(seconds))
    for (day, changes), end in zip(days, [*(day for day, _ in days[1:]), date.max], strict=True):
        if kept and day.isoformat() <= kept[-1].since:
            for change in changes:
                state.apply(change)
            continue
        stretch = _after(stretch, state, changes)
        standings: Standings = [(day, None)]
        if state.closed_on:
            standings = [(day, "ended")]
        elif end == date.max and last:
            standings = _standings(Period(day, end, *last))
        elif end < date.max and alone and not stretch.ages:
            period = search.period(state, end)
            standings = _standings(period)
            if period.flagged and k_dp_only_rises(state.model.system) and all(known for _, known in standings):
                periods.append(period)
        stretches += [stretch._replace(since=since.isoformat(), standing=standing) for since, standing in standings]
    return stretches, periods


def first_day_changed(history: Sequence[Event], position: int) -> date:
    """The first day of the first period that the events after a position lengthen, shorten or change."""
    new = [event for event in history if event.position > position]
    if sites_named(new) or any(isinstance(event.body, ev.EventsCorrected) for event in new):
        return date.min
    first = min((event.effective_on for event in new), default=date.max)
    return max((change.effective_on for change in timeline(history) if change.effective_on < first), default=date.min)


def own_deaths(state: SystemState) -> float:
    """Expected a year, with every measure in service."""
    if state.closed_on:
        return 0.0
    model = state.own_model
    risks = model.risk_of(model.positions(state.in_place)) if state.site else state.risks()
    return float(risks.expected_fatalities[0])


def _after(before: Stretch, state: SystemState, changes: list[Entry]) -> Stretch:
    """Applies a day's changes to the state, and puts each move of its risk down to a cause."""
    state.on = changes[0].effective_on
    causes = {name: getattr(before, name) for name in ("new_systems", "measures", "estimates", "closed_systems")}
    deaths = own_deaths(state) if before.ages else before.deaths
    ageing = before.ageing + (deaths - before.deaths)
    for run in runs(changes) if before.since else [changes]:
        for change in run:
            state.apply(change)
        if cause := _cause(run[-1].body) if before.since else "new_systems":
            was, deaths = deaths, own_deaths(state)
            causes[cause] += deaths - was
    currency, since = state.definition.system.get("currency", "").upper(), state.on.isoformat()
    ages = state.own_model.ages
    return Stretch(since, None, currency, state.spent, state.site_id, ages, deaths, ageing=ageing, **causes)


def _cause(body: ev.AnyEvent) -> str | None:
    if isinstance(body, ev.SystemClosed):
        return "closed_systems"
    return "estimates" if isinstance(body, ev.RegisterChange) else "measures" if isinstance(body, ev.Decision) else None


@dataclass
class _Search:
    """Goes through a system's periods in order."""

    deadline: Deadline
    witness: str | None = None
    """A measure that was practicable throughout the period before. It mostly serves again."""

    def period(self, state: SystemState, end: date) -> Period:
        since, eve = state.on, end - DAY
        self.witness = _owed_throughout(state, eve, self.witness)
        if self.witness:
            found, owing = Outlook(end, clear=False), True
        elif needs_search(facts := unflagged_facts(Scope(state)), since):
            found = outlook(state.appraiser, state.built, since, eve, self.deadline.left)
            owing = found.owed_until >= end
        else:
            found, owing = Outlook(since, clear=True), bool(facts.breach or (facts.mandatory and facts.in_service(eve)))
        if owing and not self.deadline.left:
            return Period(since, end, unflagged_facts(Scope(state)), found, flagged=False)
        return Period(since, end, current_facts(Scope(state, owing, eve)), found)


def _owed_throughout(state: SystemState, eve: date, likely: str | None) -> str | None:
    """A measure that is practicable on every day up to `eve`. The `likely` one is tried first."""
    risks, model, built = state.risks(), state.model, state.built
    if eve >= state.service_ends or risks.intolerable[0] or not risks.has_duty() or not k_dp_only_rises(model.system):
        return None
    appraiser, k_limit = state.appraiser(eve), risks.k_limit()
    if likely in model.position and practicable_moves(appraiser, built, k_limit, [model.position[likely]]):
        return likely
    moves = practicable_moves(appraiser, built, k_limit)
    return model.system.measures[min(moves, key=lambda m: moves[m].rank)].id if moves else None


def _standings(period: Period) -> Standings:
    """Each standing that its days bring, with the first such day."""
    since, end, facts, found, _ = period
    turns = {found.owed_until, facts.end_of_life, *(day for f in facts.findings for day in (f.since, f.until))}

    def standing(day: date) -> Standing | None:
        known = day < found.owed_until or found.clear or not needs_search(facts, day)
        return summary_of(facts, day, day < found.owed_until).standing if known else None

    days = [since, *sorted(day for day in turns if day and since < day < end)]
    return [(next(alike), each) for each, alike in groupby(days, standing)]
