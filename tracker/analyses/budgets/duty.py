"""The objective `duty`, held against the plans; and how much sooner it would make a system tolerable."""

from dataclasses import replace
from datetime import date

from optimizer.budgets import Schedule
from optimizer.budgets.duty import DutySearch
from optimizer.planning import Deadline
from tracker.analyses.budgets.funding import Dates, Funding, Sooner, bought_by
from tracker.analyses.budgets.study import Study
from tracker.analyses.duties import Duties
from tracker.analyses.tolerable import ageing_stretch

_OPTIONAL_HELD_BACK = "The best optional work would have left something owed, so none is bought."
_PLANS_UNPROVEN = "The plans that say what is owed are not proven."


def duty_first(study: Study, search: DutySearch, deadline: Deadline, limit: float) -> Schedule:
    """A way to tolerability other than the plan's can make further measures owed, so those join the search."""
    owed, fastest, proven = study.planned(Deadline(deadline.left / 3), limit)
    while True:
        found = search.owed_work(owed, fastest, Deadline(deadline.left * 0.7))
        left, sure = _still_owed(study, found, deadline, limit)
        if left <= owed or deadline.left <= 0:
            break
        owed |= left
    if not (proven and sure and left <= owed):
        return replace(found, doubts=(*found.doubts, _PLANS_UNPROVEN))
    if left or not search.meets_the_duties:
        return found
    more = search.with_optional_work(Deadline(deadline.left * 0.7))
    left, sure = _still_owed(study, more, deadline, limit)
    return more if sure and not left else replace(found, bound=None, doubts=(*found.doubts, _OPTIONAL_HELD_BACK))


def _still_owed(study: Study, found: Schedule, deadline: Deadline, limit: float) -> tuple[set[tuple[str, str]], bool]:
    judgements = study.judge(bought_by(found), Deadline(deadline.left / 2), limit)
    left = {
        study.owner_of(duties, measure)
        for duties, judgement in judgements.items()
        for step in judgement.owed
        for measure in step.measures
    }
    return left, all(judgement.proven for judgement in judgements.values())


def waits(funding: Funding) -> bool:
    """Whether any system is intolerable for a time."""
    return any(s.fully_assessed and s.tolerable_since != funding.on for s in funding.systems)


def with_sooner(study: Study, funding: Funding, fastest: Schedule, dates: Dates, lives: float | None) -> Funding:
    """`fastest` is another use of the same money, and `dates` are those of its work."""
    sooner, later, together = [], [], dict[Duties, list[tuple[str, str]]]()
    for key in dates:
        together.setdefault(study.duties[key[0]], []).append(key)
    for system in (each for each in funding.systems if each.fully_assessed):
        duties = study.duties[system.system]
        work = together.get(duties, [])
        dated = [(dates[key][1], study.known_as(*key)) for key in work]
        if dated or duties.state.model.ages:
            day = ageing_stretch(duties.state, funding.on, dated, study.systems[system.system].end_of_life).since
        else:
            day = None if duties.state.risks().intolerable[0] else funding.on
        if day and day < (system.tolerable_since or date.max):
            names = [study.systems[id_].name_of(measure) for id_, measure in work if dates[id_, measure][1] <= day]
            sooner.append(Sooner(system.system, day, names, [], lives))
        elif system.tolerable_since and system.tolerable_since < (day or date.max):
            later.append(system.system)
    return replace(funding, sooner=[replace(s, delays=later) for s in sooner], sooner_proven=not fastest.doubts)
