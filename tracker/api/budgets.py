"""The part of the API that spends money across systems."""

from collections.abc import Iterable
from typing import Literal, Unpack

from optimizer.budgets.results import Objective, Progress
from tracker.actions import programmes
from tracker.analyses.budgets.answers import Allocation, Frontier, Schedule, allocation_of, frontier_of, schedule_of
from tracker.analyses.budgets.funding import Funding
from tracker.analyses.budgets.study import Question, Study, TimeLimit, study_of
from tracker.analyses.what_if import WhatIf, WhatIfOptions, names
from tracker.api.access import Access
from tracker.common.errors import AlarpError
from tracker.common.moments import Day, day_of
from tracker.common.progress import telling


class Budgets(Access):
    def allocate(
        self,
        budget: float,
        *,
        on: Day = None,
        objective: Objective = "lives",
        running_cap: float | None = None,
        systems: Iterable[str] | None = None,
        time_limit: float | None = None,
        save: str | None = None,
        progress: Progress | None = None,
        **what_if: Unpack[WhatIfOptions],
    ) -> Allocation:
        """The best use of one sum of capital, duties first. `save` records it as a programme of that name."""
        time = TimeLimit.from_now(time_limit)
        with telling(progress), (study := self._study(on, objective, systems, what_if, save)).lock:
            allocation = allocation_of(study, budget, running_cap, time)
        if save is not None:
            self.save_budget(allocation, save)
        return allocation

    def schedule(
        self,
        budgets: Iterable[float],
        *,
        on: Day = None,
        objective: Literal["lives", "duty"] = "lives",
        year_start: Day = None,
        carry_over: bool = False,
        running_cap: float | None = None,
        systems: Iterable[str] | None = None,
        time_limit: float | None = None,
        save: str | None = None,
        progress: Progress | None = None,
        **what_if: Unpack[WhatIfOptions],
    ) -> Schedule:
        """Dated work within a budget for each year from `year_start`, or else from `on`."""
        if objective not in ("lives", "duty"):
            raise AlarpError(f"A schedule cannot have the objective '{objective}'. Choose lives or duty.")
        first_day = None if year_start is None else day_of(year_start)
        time = TimeLimit.from_now(time_limit)
        with telling(progress), (study := self._study(on, objective, systems, what_if, save)).lock:
            schedule = schedule_of(study, list(budgets), carry_over, running_cap, time, first_day)
        if save is not None:
            self.save_budget(schedule, save)
        return schedule

    def frontier(
        self,
        *,
        on: Day = None,
        objective: Objective = "lives",
        systems: Iterable[str] | None = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
        **what_if: Unpack[WhatIfOptions],
    ) -> Frontier:
        """What each further sum buys, from the cost of the duties upwards."""
        time = TimeLimit.from_now(time_limit)
        with telling(progress), (study := self._study(on, objective, systems, what_if, None)).lock:
            return frontier_of(study, time)

    def save_budget(self, result: Funding, name: str) -> None:
        """Record the work of an allocation or a schedule as a programme in each system that gets some."""
        if not isinstance(result, Allocation | Schedule):
            raise AlarpError("result must be what allocate or schedule returned.")
        programmes.check_saving(name, result.what_if)
        with self._writing() as log:
            log.append(programmes.save_funding(log, result, name), self._actor)

    def _study(
        self, on: Day, objective: Objective, systems: Iterable[str] | None, what_if: WhatIfOptions, save: str | None
    ) -> Study:
        question = Question(day_of(on), objective, names(systems), WhatIf.of(what_if))
        programmes.check_saving(save, question.what_if)
        with self._reading() as log:
            return study_of(log, question)
