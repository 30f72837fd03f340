"""Checking the hash chain, and the read model by its seals or against a replay."""

import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from optimizer.cores import map_on_cores
from tracker.common.errors import AlarpError
from tracker.common.progress import counted
from tracker.common.serialising import as_text, parsed
from tracker.rows.definition import Row
from tracker.standing.digest import DIGEST_VERSION, digests_of
from tracker.standing.stretches import Stretch
from tracker.store import Log
from tracker.store.digests import Earlier
from tracker.store.records import Chain, Fault, Record

_REPLAY_SECONDS = 60.0


@dataclass(frozen=True)
class Verification:
    ok: bool
    events: int
    """How many are intact, from the first."""
    head: str
    """The hash of the last of those."""
    first_wrong: int | None
    noted_at: int | None
    """The position whose hash is the one noted earlier."""
    problems: list[str]
    warnings: list[str]


def verify(log: Log, noted: str | None, *, guarded: bool, replay: bool) -> Verification:
    if noted is not None and not re.fullmatch("[0-9a-f]{16,64}", noted := noted.strip().lower()):
        raise AlarpError(
            f"'{noted}' is not a head hash. Give it as it was printed, or its first 16 characters or more."
        )
    chain, fault, noted_at = Chain(), None, None
    for record in counted(log.records(), "Following the chain", log.head()[0]):
        if fault := chain.follow(record):
            break
        record.event()  # fails if it cannot be read
        if noted and record.hash.startswith(noted):
            noted_at = record.position
    fault = fault or _lost_tail(log, chain)
    problems = [fault.text] if fault else _wrong_digests(log, replay=replay)
    if noted and noted_at is None:
        problems.append(
            "The noted hash is not in the intact chain: the log was cut off or rewritten, or is another log."
        )
    warnings = (
        [] if guarded else ["The triggers that refuse UPDATE and DELETE are gone. Export the log and restore it."]
    )
    first_wrong = fault.position if fault else None
    return Verification(not problems, chain.position, chain.hash, first_wrong, noted_at, problems, warnings)


def _lost_tail(log: Log, chain: Chain) -> Fault | None:
    if (reached := log.digests.beyond_the_log()) is None:
        return None
    return Fault(chain.position + 1, f"Event {chain.position + 1} is missing: the log once reached event {reached}.")


def _wrong_digests(log: Log, *, replay: bool) -> list[str]:
    wrong = set(log.digests.broken(DIGEST_VERSION))
    if replay:
        systems = log.systems()
        replays = map_on_cores(_is_as_replayed, (_stored(log, *each) for each in systems.items()), len(systems))
        agreeing = counted(replays, "Replaying the systems", len(systems))
        wrong.update(system for agrees, system in zip(agreeing, systems, strict=True) if not agrees)
    cure = "Run `alarp verify --rebuild`."
    return [f"The stored summary of {system} differs from its events. {cure}" for system in sorted(wrong)]


class _Stored(NamedTuple):
    records: list[Record]
    latest: str | None
    earlier: list[Earlier]


def _stored(log: Log, system: str, position: int) -> _Stored:
    """A digest that a writer has replaced meanwhile is for another position, and is left out."""
    earlier = [each for _, made_for, each in log.digests.earlier(DIGEST_VERSION, [system]) if made_for == position]
    return _Stored(log.records_of(system), log.digests.texts(DIGEST_VERSION, [system]).get((system, position)), earlier)


def _is_as_replayed(stored: _Stored) -> bool:
    if stored.latest is None:
        return True
    digest, earlier = digests_of([record.event() for record in stored.records], _REPLAY_SECONDS)
    # A period whose search was cut short has no digest, which is not wrong.
    replayed = {(each.since, each.until): each.data for each in earlier}
    try:
        return _agrees(stored.latest, as_text(digest)) and all(
            text == replayed[since, until] or _same(parsed(text), parsed(replayed[since, until]))
            for since, until, text in stored.earlier
        )
    except (ValueError, LookupError, TypeError):
        return False


def _agrees(stored_text: str, replayed_text: str) -> bool:
    if stored_text == replayed_text:
        return True
    stored, replayed = parsed(stored_text), parsed(replayed_text)
    # A search that was cut short claims less than the replay, and is not wrong.
    if stored and replayed and _claims_less(stored["kept"], replayed["kept"]):
        stored["kept"] = replayed["kept"]
    if stored and replayed and stored["clear"] is False and stored["owed_until"] <= replayed["owed_until"]:
        stored |= {key: replayed[key] for key in ("clear", "owed_until")}
    if stored and replayed and _same_past(stored["past"], replayed["past"]):
        stored["past"] = replayed["past"]
    return _same(stored, replayed)


def _claims_less(kept: Row | None, replayed: Row | None) -> bool:
    if kept is None or replayed is None:
        return kept is None or not kept["work"]["measures"]
    within = replayed["first"] <= kept["first"] and kept["last"] <= replayed["last"]
    return within and _same(kept["work"], replayed["work"])


def _same_past(stored: list[Any], replayed: list[Any]) -> bool:
    """On every day that begins a stretch in either. One with no standing claims none."""
    for day in {row[0] for row in (*stored, *replayed)}:
        one, other = (Stretch._make([row for row in past if row[0] <= day][-1]) for past in (stored, replayed))
        if not _same(list(one._replace(since=other.since, standing=one.standing or other.standing)), list(other)):
            return False
    return True


def _same(one: Any, other: Any) -> bool:
    """Another computer may round the last digit differently."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12)
    return bool(one == other)
