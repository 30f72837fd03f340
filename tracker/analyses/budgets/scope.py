"""Which systems a budget covers, and the sites on which they are judged."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from optimizer.budgets import AsBuilt
from optimizer.model.site import qualified
from optimizer.risk.sites import SiteModel
from tracker.common.errors import AlarpError
from tracker.common.progress import counted
from tracker.domain.fold import SystemState, fold, timeline
from tracker.domain.site import SiteState
from tracker.store import Log
from tracker.store.loading import load_state


@dataclass(frozen=True)
class Scope:
    """Each state stands alone, without its site."""

    funded: list[SystemState]
    neighbours: list[SystemState]
    """The other systems of their sites, which only add their risk."""
    past_end_of_life: list[str]


def scope_of(log: Log, names: Sequence[str], on: date) -> Scope:
    """The named systems and sites, or else the whole portfolio."""
    chosen, around = _named(log, names, on) if names else (_running(log, on), [])
    for state in chosen:
        if state.id in names and on >= state.service_ends:
            state.appraiser(on)  # refuses, and says why
    funded = [state for state in chosen if on < state.end_of_life]
    if not funded:
        raise AlarpError(f"No system is in service on {on}. Give another date.")
    rest = [*(state for state in chosen if on >= state.end_of_life), *around]
    sites = {state.site_id for state in funded} - {None}
    expired = [state.id for state in rest if on >= state.end_of_life]
    return Scope(funded, [state for state in rest if state.site_id in sites], expired)


def by_site(states: Iterable[SystemState]) -> list[tuple[str | None, list[SystemState]]]:
    """Each site with its systems in the order of their ids, and each other system with None."""
    groups: dict[tuple[str | None, str], list[SystemState]] = {}
    for state in states:
        site = state.site_id
        groups.setdefault((site, site or state.id), []).append(state)
    return [(site, sorted(members, key=lambda state: state.id)) for (site, _), members in groups.items()]


def as_built(scope: Scope, on: date) -> list[AsBuilt]:
    """A site is searched as one only where its limits could matter, since small searches prove more."""
    unfunded, found = frozenset(state.id for state in scope.neighbours), []
    for site, members in by_site([*scope.funded, *scope.neighbours]):
        alone = {s.id: AsBuilt(s.own_model, frozenset(s.in_place), s.capital_ahead(on)) for s in members}
        if site and not (whole := _together(site, alone, unfunded)).stays_tolerable(on):
            found.append(whole)
        else:
            found += [system for id_, system in alone.items() if id_ not in unfunded]
    return found


def _together(site: str, systems: dict[str, AsBuilt], unfunded: frozenset[str]) -> AsBuilt:
    return AsBuilt(
        SiteModel(site, [system.model for system in systems.values()]),
        frozenset(qualified(id_, m) for id_, system in systems.items() for m in system.in_place),
        {qualified(id_, m): cost for id_, system in systems.items() for m, cost in system.capital_ahead.items()},
        unfunded,
    )


def _running(log: Log, on: date) -> list[SystemState]:
    folded = (fold(timeline(log.events(system)), on) for system in counted(log.systems(), "Reading the log"))
    return [state for state in folded if state and not state.closed_on]


def _named(log: Log, names: Sequence[str], on: date) -> tuple[list[SystemState], list[SystemState]]:
    chosen: dict[str, SystemState] = {}
    loaded: dict[str, SystemState] = {}
    for name in names:
        state = loaded.get(name) or load_state(log, name, on)
        members = state.members if isinstance(state, SiteState) else [state]
        chosen |= {member.id: member for member in members}
        loaded |= {member.id: member for member in (state.site.members if state.site else members)}
    for state in (*chosen.values(), *loaded.values()):
        state.site = None
    return list(chosen.values()), [state for id_, state in loaded.items() if id_ not in chosen]
