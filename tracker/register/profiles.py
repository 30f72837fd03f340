"""The register's own criteria, resolved against the profiles that they are based on."""

from dataclasses import fields, replace

from optimizer.model import PROFILES, Criteria
from tracker.register.findings import Findings, listed
from tracker.register.rows import Record
from tracker.register.scopes import by_id

DEFAULT_PROFILE = Criteria().id

_FIGURES = [field.name for field in fields(Criteria) if field.name not in ("id", "basis")]
_LOW_AND_HIGH = (
    ("individual_negligible", ("worker_tolerable", "public_tolerable")),
    ("fn_negligible", ("fn_tolerable",)),
    ("k_limit_low", ("k_limit_high",)),
)


def resolve_profiles(records: list[Record], findings: Findings) -> dict[str, Criteria]:
    """Every usable profile by id. One that is faulty, or rests on one that is, is left out."""
    profiles = dict(PROFILES)
    waiting = by_id(records)
    for id_ in [id_ for id_ in waiting if id_ in PROFILES]:
        cure = f"Choose another id and put '{id_}' in based_on."
        findings.problems.append(waiting.pop(id_).problem("id", f"'{id_}' is a built-in profile.", cure))
    while ready := [id_ for id_, record in waiting.items() if _base(record) in profiles]:
        for id_ in ready:
            record = waiting.pop(id_)
            profile = _derive(profiles[_base(record)], record)
            if not record.faulty and _in_order(profile, record, findings):
                profiles[id_] = profile
    _report_cycles(waiting, findings)
    return profiles


def _base(record: Record) -> str:
    return str(record.values.get("based_on", DEFAULT_PROFILE))


def _derive(base: Criteria, record: Record) -> Criteria:
    values = record.values
    changed = {name: values[name] for name in _FIGURES if name in values and values[name] != getattr(base, name)}
    # The base's own words would lend its authority to figures that it never set.
    own = f"The register's own criteria: it sets {', '.join(changed)}; the rest is as in '{base.id}'."
    basis = values.get("basis", own if changed else base.basis)
    return replace(base, id=values["id"], basis=basis, **changed)


def _in_order(profile: Criteria, record: Record, findings: Findings) -> bool:
    sound = True
    for low, limits in _LOW_AND_HIGH:
        high = min(limits, key=lambda name: getattr(profile, name))
        if getattr(profile, low) > getattr(profile, high):
            message = f"{low} ({getattr(profile, low):g}) is above {high} ({getattr(profile, high):g})."
            cure = f"Lower {low} or raise {high}; a blank cell keeps the figure of '{_base(record)}'."
            findings.problems.append(record.problem(low if low in record.values else high, message, cure))
            sound = False
    return sound


def _report_cycles(unresolved: dict[str, Record], findings: Findings) -> None:
    reported: set[str] = set()
    for start, record in unresolved.items():
        chain, base = [start], _base(record)
        while base in unresolved and base not in chain:
            chain.append(base)
            base = _base(unresolved[base])
        if base == start and start not in reported:
            reported.update(chain)
            message = f"{listed(chain)} {'are based on one another' if chain[1:] else 'is based on itself'}."
            findings.problems.append(record.problem("based_on", message, "Start from a built-in profile."))
