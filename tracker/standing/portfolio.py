"""Every system's standing, from a stored digest where that holds for the date, and otherwise from its events."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from optimizer.planning import Deadline, practicable_step
from tracker.domain.archive import Archive, sites_named
from tracker.domain.fold import SystemState, state_if_begun, state_of
from tracker.standing.digest import stored_digests
from tracker.standing.earlier_method import current_facts
from tracker.standing.facts import Facts, needs_search, unflagged_facts
from tracker.standing.flags import blocking
from tracker.standing.plan import seconds_for, solve
from tracker.standing.scope import Scope
from tracker.standing.status import summary_in_full
from tracker.standing.verdict import SystemSummary, summary_of, worst_first
from tracker.store import Log
from tracker.store.loading import add_service, archive_around, load_state


@dataclass(frozen=True)
class Portfolio:
    on: date
    systems: list[SystemSummary]
    """Worst first."""
    totals: "Totals"
    """Of the systems."""
    sites: list[SystemSummary] = field(default_factory=list, kw_only=True)
    """Worst first. Each has its id as `system`."""
    warnings: list[str] = field(default_factory=list, kw_only=True)
    """About the log itself."""


@dataclass(frozen=True)
class Totals:
    """A system counts under all that apply to it, not its worst standing alone. Money is by currency."""

    intolerable: int
    owing: int
    overdue: int
    unproven: int
    spent: dict[str, float]
    committed: dict[str, float]
    lives_saved: float
    """A year, in the systems that are in service."""


def portfolio_of(log: Log, on: date, time_limit: float | None, only: Collection[str] | None = None) -> Portfolio:
    """Of every system, or `only` of these, each still judged with its site."""
    seconds, summaries, on_sites = seconds_for(time_limit), [], {}
    with_routine = log.with_routine()
    for system, digest in stored_digests(log, only, on):
        step_left: bool | None
        contenders = None
        if digest and digest.facts and digest.answers(on):
            facts, step_left, contenders = digest.facts, on < digest.owed_until, digest.contenders
            if system in with_routine:  # a digest knows of no outage or test, and neither bears on the plan
                facts = current_facts(Scope(load_state(log, system, on)))
        elif digest and digest.facts and on.isoformat() < digest.past[0][0]:
            continue  # its record had not begun
        elif sites_named(events := log.events(system)):
            on_sites[system] = events
            continue
        elif state := state_if_begun(events, on):
            if system in with_routine:
                add_service(log, state)
            facts, step_left = _replayed(state, seconds)
        else:
            continue
        summary = summary_of(facts, on, step_left)
        if summary.owing and _turns_on_the_plan(facts, on, contenders):
            owed = solve(state_of(log.events(system), on), on, time_limit).selected
            summary = summary_of(facts, on, step_left, owed)
        summaries.append(summary)
    archive = Archive(on_sites) if only is None else archive_around(log, on_sites)
    states = [state for system in on_sites if (state := archive.state(system, on))]
    sites = {state.site.id: state.site for state in states if state.site}
    for whole in (*sites.values(), *(state for state in states if not state.site)) if with_routine else ():
        add_service(log, whole)
    summaries += [summary_in_full(state, time_limit) for state in states]
    wholes = [summary_in_full(site, time_limit) for site in sites.values()]
    return Portfolio(on, worst_first(summaries), _totals(summaries), sites=worst_first(wholes))


def _replayed(state: SystemState, seconds: float) -> tuple[Facts, bool | None]:
    """The facts for the state's day alone, and whether a practicable step is left."""
    scope, step, certain = Scope(state), None, True
    if needs_search(unflagged_facts(scope), state.on):
        step, certain = practicable_step(scope.appraiser, state.built, Deadline(seconds))
    return current_facts(Scope(state, owing=step is not None, last=state.on)), step is not None if certain else None


def _turns_on_the_plan(facts: Facts, on: date, contenders: list[str] | None) -> bool:
    """Whether a flag depends on which measures are owed, which only the whole plan tells."""
    asked = {measure for finding in facts.findings if finding.holds(on) for measure in finding.if_owed or ()}
    return facts.in_service(on) and bool(asked if contenders is None else asked.intersection(contenders))


def _totals(systems: list[SystemSummary]) -> Totals:
    live, spent, committed = [s for s in systems if s.standing != "ended"], dict[str, float](), dict[str, float]()
    for system in systems:
        currency = system.currency.upper()
        spent[currency] = spent.get(currency, 0.0) + system.spent
        committed[currency] = committed.get(currency, 0.0) + system.committed * (system.standing != "ended")
    return Totals(
        intolerable=sum(s.standing == "intolerable" for s in live),
        owing=sum(bool(s.owing) for s in live),
        overdue=sum(s.overdue for s in live),
        unproven=sum(s.owing is None or bool(blocking(s.flags, "unproven")) for s in live),
        spent=spent,
        committed=committed,
        lives_saved=sum(s.lives_saved for s in live),
    )


def names_of(log: Log) -> dict[str, str]:
    names = {}
    for system, digest in stored_digests(log):
        if digest:
            names[system] = digest.name
        elif state := state_if_begun(log.events(system)):
            names[system] = state.definition.system.get("name") or system
    return names
