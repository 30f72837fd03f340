"""What in a system's record or its risk raises a flag."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from optimizer.model.site import qualified
from optimizer.risk import Risks
from optimizer.risk.intervals import risk_bounds
from tracker.common import formatting as show
from tracker.domain import events as ev
from tracker.domain.fold import SystemState, fold, place, timeline
from tracker.domain.site import SiteState
from tracker.rows.definition import Row
from tracker.standing import flags
from tracker.standing.caveats import caveats_of
from tracker.standing.contribution import with_others_summed
from tracker.standing.due import review_findings
from tracker.standing.evidence import evidence_findings
from tracker.standing.flags import Finding
from tracker.standing.inputs import input_findings, is_explained
from tracker.standing.scope import Scope
from tracker.standing.tasks import late_findings
from tracker.standing.unlisted import unlisted_places

_ABOUT_THE_SITE = {
    flags.UNASSESSED.code,
    flags.MAY_BE_INTOLERABLE.code,
    flags.LAX_CRITERIA.code,
    flags.UNLISTED_PLACE.code,
    flags.OUTAGE_ON_SITE.code,
}


def findings_of(scope: Scope) -> list[Finding]:
    state, risks = scope.state, scope.risks
    found = [
        flags.PAST_END_OF_LIFE.found(since=state.end_of_life, end=state.end_of_life),
        *_renewals(state, scope.last),
        *late_findings(state),
        *review_findings(state),
        *_decisions(state),
        *_gaps(state, risks),
        *_ranges(state, risks),
    ]
    if state.method > 1:
        quick = Scope(with_others_summed(state), last=scope.last) if state.site else scope
        found += [
            *input_findings(quick),
            *unlisted_places(state),
            *_withdrawals(state),
            *caveats_of(quick),
            *evidence_findings(state),
        ]
    return [finding for finding in found if flags.KINDS[finding.code].method <= state.method]


def findings_of_site(site: SiteState, by_member: list[list[Finding]]) -> list[Finding]:
    """Each system's, under its name. What is about the site's risk or criteria is said once."""
    found = list(_unassessed(site, site.risks()))
    for member, findings in zip(site.members, by_member, strict=True):
        for finding in findings:
            if finding.code not in _ABOUT_THE_SITE:
                found.append(_on_site(member, finding))
            elif finding.code not in (flags.UNASSESSED.code, flags.OUTAGE_ON_SITE.code) and finding not in found:
                found.append(finding)
    return found


def _on_site(member: SystemState, finding: Finding) -> Finding:
    return replace(
        finding,
        text=f"{member.definition.system.get('name') or member.id}: {finding.text}",
        measure=finding.measure and qualified(member.id, finding.measure),
        subject=finding.subject and qualified(member.id, finding.subject),
        if_owed=finding.if_owed and [qualified(member.id, measure) for measure in finding.if_owed],
    )


def _renewals(state: SystemState, last: date) -> Iterator[Finding]:
    if not (renewals := {measure: end for measure, end in state.renewals().items() if end <= last}):
        return
    without = state.model.risk_of(*(state.built - {state.model.position[measure]} for measure in renewals))
    for row, (measure, end) in enumerate(renewals.items()):
        risk, region = show.risk(without.individual_risk(row)), without.region(row)
        yield flags.RENEWAL_DUE.found(measure, end, name=state.name_of(measure), end=end, risk=risk, region=region)


def _when(decision: Row) -> str:
    return f"{decision['on']} ({decision['reason']})" if decision["reason"] else str(decision["on"])


def _decisions(state: SystemState) -> Iterator[Finding]:
    for measure, decision in state.rejected.items():
        if_owed, calls = (None, "called") if decision["against_plan"] else ([measure], "now calls")
        name = state.name_of(measure)
        yield flags.REJECTED_BUT_OWED.found(measure, if_owed=if_owed, name=name, when=_when(decision), calls=calls)
    for measure, decision in state.retired.items():
        if measure in state.definition.measures and state.lowers_risk(measure):
            yield flags.RETIRED.found(measure, name=state.name_of(measure), when=_when(decision))


def _withdrawals(state: SystemState) -> Iterator[Finding]:
    """Deleting a row does not delete what happened to it."""
    for measure, row in state.withdrawn.items():
        if not is_explained(state, measure, row["name"]):
            yield flags.WITHDRAWN.found(measure, name=row["name"], on=row["on"])
    for measure, decision in state.retired.items():
        then = None if measure in state.definition.measures else _last_listed(state, measure)
        if then and then.lowers_risk(measure):
            yield flags.RETIRED.found(measure, name=then.name_of(measure), when=_when(decision))


def _last_listed(state: SystemState, measure: str) -> SystemState | None:
    """The system before the changes to its register that withdrew a retired measure."""
    events = [event for event in timeline(state.history) if event.effective_on <= state.on]
    while events and not (isinstance(body := events.pop().body, ev.MeasureWithdrawn) and body.measure == measure):
        pass
    while events and isinstance(events[-1].body, ev.RegisterChange):
        events.pop()
    then = fold(events)
    return place(then, state.history, then.on) if then and measure in then.definition.measures else None


def _gaps(state: SystemState, risks: Risks) -> Iterator[Finding]:
    system = state.model.system
    yield from _unassessed(state, risks)
    for scenario, extreme in zip(system.scenarios, risks.extreme[0], strict=True):
        if extreme:
            yield flags.EXTREME.found(name=scenario.name or scenario.id)


def _unassessed(state: SystemState, risks: Risks) -> Iterator[Finding]:
    if not risks.fully_assessed[0]:
        yield flags.UNASSESSED.found(gap=_gap(state.site, state.site.risks()) if state.site else _gap(state, risks))


def _gap(state: SystemState, risks: Risks) -> str:
    system = state.model.system
    if not risks.people.ids:
        return "is not assessed: no scenario has a vulnerability"
    deadly = [s for s, gap in zip(system.scenarios, risks.unassessed, strict=True) if gap and s.fatalities]
    if zeros := [s.id for s in deadly if s.vulnerability]:
        return f"is not assessed: there are deaths in {', '.join(zeros)}, yet nobody is vulnerable to anything"
    gaps = [s.id for s in deadly] + [group.id for group in system.groups if group.id not in risks.people.ids]
    return "is only a lower bound: there is no vulnerability for " + ", ".join(gaps)


def _ranges(state: SystemState, risks: Risks) -> Iterator[Finding]:
    system = state.model.system
    if not state.model.intervals and system.monetary_limit is None:
        return
    found = risk_bounds(state.model, state.built)
    if not found.tolerable and not risks.intolerable[0]:
        over = [b for b in found.groups.values() if (b.high or 0.0) > (b.limit_low or 0.0)]
        what = "societal risk may reach the tolerable F-N line"
        if over:
            what = f"individual risk may be {show.risk(over[0].high)} against a limit of {show.risk(over[0].limit_low)}"
        yield flags.MAY_BE_INTOLERABLE.found(what=what)
    if (money := found.monetary_risk).light in ("amber", "red"):
        limit = show.money(money.limit_low, system.currency)
        yield flags.MONETARY_LIMIT.found(is_="is" if money.light == "red" else "may be", limit=limit)
