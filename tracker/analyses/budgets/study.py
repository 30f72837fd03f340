"""A portfolio made ready for budgets, and kept so that a second budget is quick."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple, get_args

from optimizer.budgets import Budgeter
from optimizer.budgets.results import Objective
from optimizer.budgets.timing import is_small
from optimizer.model.site import qualified
from optimizer.planning import Deadline
from tracker.analyses.budgets.judging import judge_all
from tracker.analyses.budgets.scope import Scope, as_built, by_site, scope_of
from tracker.analyses.duties import Duties, Judgement
from tracker.analyses.what_if import WhatIf
from tracker.common.errors import AlarpError, unknown
from tracker.common.progress import tell
from tracker.domain.fold import SystemState
from tracker.domain.site import site_state
from tracker.standing.plan import seconds_for
from tracker.store import Log

DEFAULT_SECONDS = 60.0
SEARCH_SHARE = 0.7
"""The rest of the time is kept for finding what is still owed."""


@dataclass(frozen=True)
class Question:
    on: date
    objective: Objective
    systems: tuple[str, ...]
    what_if: WhatIf


class TimeLimit(NamedTuple):
    seconds: float
    deadline: Deadline

    @classmethod
    def from_now(cls, seconds: float | None) -> "TimeLimit":
        """Made before the log is read, so that reading counts."""
        seconds = seconds_for(seconds, DEFAULT_SECONDS)
        return cls(seconds, Deadline(seconds))


class Study:
    def __init__(self, scope: Scope, question: Question, head: tuple[int, str]) -> None:
        self.past_end_of_life, on = scope.past_end_of_life, question.on
        self.question, self.head, self.currency = question, head, _one_currency(scope.funded)
        cases, neighbours = question.what_if.cases(scope.funded), scope.neighbours
        if neighbours:
            revalued = replace(question.what_if, force_in=(), force_out=()).cases([*scope.funded, *neighbours])
            neighbours = [case.judged for case in revalued[len(cases) :]]
        self._forced = replace(scope, funded=[case.forced for case in cases], neighbours=neighbours)
        self.systems = {case.judged.id: case.judged for case in cases}
        """Those that can get money, each without its site."""
        self.duties: dict[str, Duties] = {}
        """By system. The systems of a site have the site's."""
        for site, members in by_site([*self.systems.values(), *neighbours]):
            duties = Duties(site_state(site, list(map(copy, members)), on) if site else members[0], on)
            # The budget's own search finds the fastest way of a small system.
            duties.seeks_fastest = not is_small(len(duties.state.model.position) - len(duties.state.built))
            self.duties |= {member.id: duties for member in members if member.id in self.systems}
        self.lock = threading.Lock()
        """One caller at a time: each of the dashboard's visitors has a thread."""
        self._longest = 0.0

    @cached_property
    def budgeter(self) -> Budgeter:
        on, scope = self.question.on, self._forced
        labels = (state.definition.measures[m].get("shared_as") for state in scope.neighbours for m in state.in_place)
        return Budgeter(as_built(scope, on), on, self.question.objective, tell, filter(None, labels))

    def known_as(self, system: str, measure: str) -> str:
        """The measure's id in its system's duties."""
        return qualified(system, measure) if self.duties[system].state.model.system.members else measure

    def own_ids(self, state: SystemState) -> dict[str, str]:
        """A system's measures, by their ids in its duties."""
        return {self.known_as(state.id, measure): measure for measure in state.definition.measures}

    def owner_of(self, duties: Duties, measure: str) -> tuple[str, str]:
        """The system and the id there of a measure of these duties."""
        members = (member.id for member in duties.state.model.system.members)
        system = next((id_ for id_ in members if measure.startswith(qualified(id_, ""))), None)
        return (system, measure.removeprefix(qualified(system, ""))) if system else (duties.state.id, measure)

    def planned(self, deadline: Deadline, limit: float) -> tuple[set[tuple[str, str]], set[tuple[str, str]], bool]:
        """The measures of the plans, those of their fastest ways to tolerability, and whether the plans are proven."""
        judgements = self.judge({system: [] for system in self.systems}, deadline, limit)
        owed = {self.owner_of(d, m) for d, found in judgements.items() for step in found.owed for m in step.measures}
        return owed, self.fastest(), all(found.proven for found in judgements.values())

    def fastest(self) -> set[tuple[str, str]]:
        """After `judge`: the measures of the plans' fastest ways to tolerability."""
        return {self.owner_of(duties, m) for duties in set(self.duties.values()) for m in duties.fastest()}

    def judge(
        self,
        bought: Mapping[str, Sequence[str]],
        deadline: Deadline,
        limit: float,
        meanwhile: Callable[[], None] | None = None,
    ) -> dict[Duties, Judgement]:
        """A search that was cut short is tried again only under a longer time limit.

        `meanwhile` is other work, for this process to do while other cores judge.
        """
        if limit > self._longest:
            self._longest = limit
            for duties in self.duties.values():
                duties.forget_unproven()
        together: dict[Duties, list[str]] = {}
        for system, measures in bought.items():
            together.setdefault(self.duties[system], []).extend(self.known_as(system, m) for m in measures)
        return judge_all(together, deadline, tell, meanwhile)


def study_of(log: Log, question: Question) -> Study:
    if question.objective not in get_args(Objective):
        raise unknown("objective", question.objective, get_args(Objective))
    return _study(_Key(log.head(), question, log))


def check_amount(what: str, amount: float | None) -> None:
    if amount is not None and not 0 <= amount < math.inf:
        raise AlarpError(f"The {what} is {amount}. Give an amount of 0 or more.")


@dataclass(frozen=True)
class _Key:
    head: tuple[int, str]
    question: Question
    log: Log = field(compare=False)


@lru_cache(maxsize=3)
def _study(key: _Key) -> Study:
    return Study(scope_of(key.log, key.question.systems, key.question.on), key.question, key.head)


def _one_currency(states: Sequence[SystemState]) -> str:
    examples = {state.model.system.currency.upper(): state.id for state in reversed(states)}
    if len(examples) > 1:
        found = ", ".join(f"{system} is in {currency or 'no stated currency'}" for currency, system in examples.items())
        raise AlarpError(f"One budget cannot add up currencies: {found}. Choose systems of one currency with --system.")
    return states[0].model.system.currency
