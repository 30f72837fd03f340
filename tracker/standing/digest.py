"""A system's stored summary, made at each write, from which the portfolio is read without replaying the log."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from optimizer.cores import map_on_cores
from optimizer.planning import outlook
from optimizer.planning.outlook import Outlook, k_dp_only_rises
from optimizer.planning.screening import contenders
from tracker.common.errors import AlarpError
from tracker.common.progress import counted
from tracker.common.serialising import as_text, from_json, parsed
from tracker.domain.archive import sites_named
from tracker.domain.events import Event
from tracker.domain.fold import SystemState, state_if_begun, timeline
from tracker.standing.contribution import Contribution, Stay, contribution_of, stays_of
from tracker.standing.earlier_method import current_facts
from tracker.standing.facts import Facts, needs_search
from tracker.standing.owed import KeptWork, OwedWork, kept_work
from tracker.standing.scope import Scope
from tracker.standing.stretches import Period, Stretch, first_day_changed, past_of
from tracker.store import Log
from tracker.store.digests import Earlier
from tracker.store.records import Record

DIGEST_VERSION = 16
"""Raise it whenever `digests_of` would give something else for the same events."""

# Digests are made under the write lock.
_SECONDS = 2.0


@dataclass(frozen=True)
class Digest:
    name: str
    facts: Facts | None
    """None for a system that has been on a site: a digest rests on its own events only, so it never goes stale.

    None too for one that ages, whose figures hold for a day only.
    """
    since: date
    """The date of the system's last event, from which the facts hold."""
    owed_until: date
    """A step is practicable on every day before this."""
    clear: bool
    """It is proven that no step is practicable on any later day."""
    contenders: list[str] | None = None
    """The only measures that a plan could call for from `since` on, where a flag turns on that and it is known."""
    stays: list[Stay] = field(default_factory=list)
    contribution: Contribution | None = None
    """What it adds to its site from `since` on."""
    kept: KeptWork | None = None
    """The work that is owed, for the days from its last write on."""
    past: list[Any] = field(default_factory=list)
    """Each `Stretch` as a plain list, since a reader wants few of them."""

    def knows_work(self, on: date) -> bool:
        """Whether `work_on` can answer for that day."""
        if not self.facts or on < self.since:
            return False
        if not self.facts.in_service(on) or self.work_on(on):
            return True
        return self.clear and on >= self.owed_until and not (self.facts.breach or self.facts.mandatory)

    def work_on(self, on: date) -> OwedWork | None:
        return self.kept.work if self.kept and self.kept.first <= on <= self.kept.last else None

    def answers(self, on: date) -> bool:
        return self.since <= on and (on < self.owed_until or self.clear)


def digests_of(
    history: Sequence[Event], seconds: float = _SECONDS, kept: Sequence[Stretch] = ()
) -> tuple[Digest | None, list[Earlier]]:
    """The latest, which is None if every event was undone, and those of earlier periods after the `kept` stretches."""
    if (state := state_if_begun(history)) is None:
        return None, []
    digest = _latest(state, history, seconds)
    last = (digest.facts, Outlook(digest.owed_until, digest.clear)) if digest.facts else None
    past, periods = past_of(history, last, seconds, kept)
    return replace(digest, past=past), list(map(_earlier, periods))


def _earlier(period: Period) -> Earlier:
    """With only what the portfolio reads."""
    since, until, facts, found, _ = period
    findings = [f for f in facts.findings if (f.since or since) < until and since < (f.until or until)]
    facts = replace(facts, findings=findings, tasks=[])
    digest = Digest(facts.figures.name, facts, since, min(found.owed_until, until), clear=True)
    return Earlier(since.isoformat(), until.isoformat(), as_text(digest))


def _latest(state: SystemState, history: Sequence[Event], seconds: float) -> Digest:
    name, since = state.definition.system.get("name") or state.id, state.on
    if sites_named(history):
        added = contribution_of(state) if state.site_id else None
        return Digest(name, None, since, since, clear=False, stays=stays_of(timeline(history)), contribution=added)
    if state.model.ages:
        return Digest(name, None, since, since, clear=False)
    facts = current_facts(Scope(state))
    day = max(since, date.fromisoformat(history[-1].recorded_at[:10]))
    if needs_search(facts, since):
        found = outlook(state.appraiser, state.built, since, day, seconds)
        digest = Digest(name, facts, since, found.owed_until, found.clear, _contenders(state, facts))
    else:
        clear = k_dp_only_rises(state.model.system) or not facts.in_service(since)
        digest = Digest(name, facts, since, since, clear)
    return digest if digest.knows_work(day) else replace(digest, kept=kept_work(state, day, seconds / 2))


def _contenders(state: SystemState, facts: Facts) -> list[str] | None:
    if not any(finding.if_owed for finding in facts.findings):
        return None
    appraiser, system = state.appraiser(state.on), state.model.system
    strictest = system.criteria.k_limit(None, system.criteria.band())
    found = contenders(appraiser, state.built, appraiser.options.locked_in(state.built), strictest)
    return [system.measures[m].id for m in sorted(found)]


def refresh_digests(log: Log) -> None:
    stored = log.digests.positions(DIGEST_VERSION)
    stale = [(system, position) for system, position in log.systems().items() if stored.get(system) != position]

    def known(system: str) -> tuple[list[Record], int, str]:
        before = stored.get(system, 0)
        texts = log.digests.texts(DIGEST_VERSION, [system]) if before else {}
        return log.records_of(system), before, texts.get((system, before), "")

    made = map_on_cores(_brought_up_to_date, (known(system) for system, _ in stale), len(stale))
    for rows, (system, position) in zip(counted(made, "Summing up the systems", len(stale)), stale, strict=True):
        log.digests.put(system, position, DIGEST_VERSION, *rows)


def _brought_up_to_date(known: tuple[list[Record], int, str]) -> tuple[str, list[Earlier], date]:
    """From a system's events, and the position and text of its stored digest. The date is that of the first change."""
    records, position, text = known
    history = [record.event() for record in records]
    try:
        past, since = [Stretch._make(row) for row in parsed(text)["past"]], first_day_changed(history, position)
    except (ValueError, KeyError, TypeError):  # one that is missing or damaged is made anew
        past, since = [], date.min
    digest, earlier = digests_of(history, kept=[stretch for stretch in past if stretch.since < since.isoformat()])
    return as_text(digest), earlier, since


def stored_digests(
    log: Log, systems: Collection[str] | None = None, on: date | None = None
) -> Iterator[tuple[str, Digest | None]]:
    """Every system, or these, with its digest if one is stored for its last event.

    For the portfolio of the day `on`, that may be the digest of an earlier period.
    """
    texts = log.digests.texts(DIGEST_VERSION, systems, on)
    for system, position in counted(log.systems().items(), "Going through the systems"):
        if systems is not None and system not in systems:
            continue
        try:
            stored = parsed(texts.pop((system, position), "null"))
            yield system, from_json(Digest, stored) if stored else None
        except ValueError:
            raise AlarpError(f"The stored summary of {system} is damaged. Run `alarp verify --rebuild`.") from None
