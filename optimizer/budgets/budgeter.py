"""A portfolio's budgets. What does not depend on the amount is worked out once and kept."""

import math
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import fields, replace
from datetime import date
from functools import cached_property

import numpy as np

from optimizer.budgets.candidates import Candidate, choice_of, share_costs
from optimizer.budgets.decomposition import OfferSearch
from optimizer.budgets.duty import DutySearch
from optimizer.budgets.holdings import AsBuilt
from optimizer.budgets.joint import JointProgramme
from optimizer.budgets.knapsack import Knapsack, upper_hull
from optimizer.budgets.ledger import CAPITAL, COST, INTOLERABLE, MANDATORY_UNMET, RUNNING, Ledger, within
from optimizer.budgets.menus import Menu, duty_menus, full_menus
from optimizer.budgets.offers import Offers
from optimizer.budgets.pareto import staircase
from optimizer.budgets.ranking import Ranker
from optimizer.budgets.results import PROVEN_GAP, Allocation, FrontierPoint, Objective, Outcome, Progress, Schedule
from optimizer.budgets.scheduling import schedule
from optimizer.budgets.threads import one_thread
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline
from optimizer.risk import Floats

TIME_LIMIT = 60.0
_FAR_MORE = 1.5
_GRACE = 0.5
"""Seconds for finding what the duties cost, even out of time."""
_LEAST_UNPROVEN = "The least capital for the duties is not proven."
_DUTIES_UNPROVEN = "It is not proven that no other choice meets more of the duties."


class Budgeter:
    def __init__(
        self,
        systems: Sequence[AsBuilt],
        on: date,
        objective: Objective = "lives",
        progress: Progress | None = None,
        paid_for: Iterable[str] = (),
    ) -> None:
        """`paid_for` has the labels of shared measures that some other system has bought."""
        self.progress: Progress = progress or (lambda *_: None)
        self._candidates = [Candidate(system, on, objective) for system in systems]
        self._objective = objective
        share_costs(self._candidates, paid_for)
        self._ledger = Ledger(self._candidates)
        self._ranker = Ranker(self._candidates, self._ledger)
        self._duty_menus: list[Menu] = []
        self._full_menus: dict[bool, list[Menu]] = {}
        self._most_seconds, self._deadline = 0.0, Deadline(0.0)

    @one_thread
    def allocate(
        self, budget: float, running_cap: float | None = None, *, gap: float = 1e-9, time_limit: float = TIME_LIMIT
    ) -> Allocation:
        deadline, limits = Deadline(time_limit), self._ledger.limits([budget], running_cap)
        self._prepare(Deadline(time_limit / 2), deadline)
        duty_capital = within(float(self._spent(self._cheapest_duties[0])[CAPITAL]), budget)
        in_one_stage = self._by_capital_alone(limits, gap, deadline)
        added, headroom, more_doubts = in_one_stage or self._in_stages(limits, COST, gap, deadline)
        outcome = self._outcome(added, budget, running_cap)
        bound = outcome.objective + float(headroom) if headroom < math.inf else None
        met = all(purchase.duties_met for purchase in outcome.purchases)
        simple = not self._ledger.links and running_cap is None
        searched = [*self._duty_menus, *(() if in_one_stage else self._menus(limits, deadline))]
        small = all(c.enumerable(c.mandatory if met and simple else frozenset()) for c in self._candidates)
        if not small or any(menu.hurried for menu in searched):
            bound, menus = None, self._duty_menus if simple else self._menus(limits, deadline)
            if (duty_capital <= budget or self._ledger.links) and deadline.left > 0:
                self.progress("Solving the large systems", 0, 1)
                found, least = JointProgramme(self._candidates, menus, self._ledger, deadline).minimise(
                    COST, limits, gap, deadline
                )
                better = self._outcome(found, budget, running_cap) if found else outcome
                if found and (not met or better.objective > outcome.objective):
                    outcome, met, more_doubts = better, True, []
                bound = max(-least, outcome.objective) if met and least is not None and least < math.inf else None
            more_doubts = more_doubts if met else [_DUTIES_UNPROVEN]
        return self.as_allocation(replace(outcome, bound=bound, doubts=tuple(more_doubts)), budget)

    @one_thread
    def rank(
        self, budget: float, running_cap: float | None = None, *, time_limit: float = TIME_LIMIT
    ) -> Outcome | None:
        """What ranking by ratio buys after the cheapest duties; None if those do not fit, or time runs out."""
        deadline = Deadline(time_limit)
        self._prepare(Deadline(time_limit / 2), deadline)
        duties = self._cheapest_duties[0]
        left = self._ledger.limits([budget], running_cap) - self._spent(duties)
        if (left < 0).any() or (added := self._ranker.spend(duties, left, deadline)) is None:
            return None
        outcome = self._outcome(added, budget, running_cap)
        return outcome if all(purchase.duties_met for purchase in outcome.purchases) else None

    @one_thread
    def frontier(self, most: int = 40, *, time_limit: float = TIME_LIMIT) -> list[FrontierPoint]:
        """Budgets at which one more step is just paid for, so that each marginal cost is at least the one before."""
        deadline = Deadline(time_limit)
        self._prepare(Deadline(time_limit / (2 if self._ledger.links else 1)), deadline)
        capitals, values = self._knapsack.capitals, self._knapsack.values
        places = np.unique(np.linspace(0, len(capitals) - 1, most).round().astype(int))
        exact = all(menu.exact for menu in self._duty_menus)
        points = [(float(capitals[p]), float(values[p]), exact) for p in places]
        if self._ledger.links:
            least = self._spent(self._cheapest_duties[0])[CAPITAL]
            budgets = [least, *(capital for capital, *_ in points[:-1] if capital > least), math.inf]
            found = (
                self.allocate(budget, gap=PROVEN_GAP / 2, time_limit=deadline.left / (len(budgets) - done))
                for done, budget in enumerate(budgets)
                if deadline.left > 0 or done in (0, len(budgets) - 1)
            )
            points = [(each.capital, each.objective, bool(each.proven)) for each in found]
            points = [(capital, value, proven and len(points) == len(budgets)) for capital, value, proven in points]
            capitals, values = np.array([point[:2] for point in points]).T
            rising = staircase(capitals, values)
            points = [points[p] for p in rising[upper_hull(capitals[rising], values[rising])]]
        result = [FrontierPoint(*points[0][:2], None, points[0][2])]
        for capital, value, proven in points[1:]:
            if value > (last := result[-1]).objective:
                result.append(
                    FrontierPoint(capital, value, (capital - last.capital) / (value - last.objective), proven)
                )
        return result

    @one_thread
    def schedule(
        self,
        budgets: Sequence[float],
        *,
        carry_over: bool = False,
        running_cap: float | None = None,
        gap: float | None = None,
        time_limit: float = TIME_LIMIT,
        year_bounds: Sequence[float] | None = None,
    ) -> Schedule:
        """`year_bounds` has when each budget year begins and when the last ends, if not on the anniversaries."""
        deadline = Deadline(time_limit)
        self._prepare(Deadline(time_limit / 4), deadline)
        ledger = Ledger(self._candidates, year_bounds or range(len(budgets) + 1), carry_over)
        return schedule(self._candidates, self._duty_menus, ledger, budgets, running_cap, gap, deadline, self.progress)

    @one_thread
    def duty_search(
        self,
        budgets: Sequence[float],
        year_bounds: Sequence[float] | None = None,
        *,
        carry_over: bool = False,
        running_cap: float | None = None,
        time_limit: float = TIME_LIMIT,
    ) -> DutySearch:
        """For the objective `duty`, which needs the plans. Without `year_bounds`, there is one budget."""
        self._prepare(Deadline(time_limit / 4), Deadline(time_limit / 2))
        ledger = Ledger(self._candidates, year_bounds, carry_over)
        return DutySearch(self._candidates, self._duty_menus, ledger, budgets, running_cap, self.progress)

    def as_allocation(self, outcome: Outcome, budget: float) -> Allocation:
        """With what the duties cost."""
        duties, doubts = self._cheapest_duties
        needed, met = within(float(self._spent(duties)[CAPITAL]), budget), all(p.duties_met for p in outcome.purchases)
        figures = {each.name: getattr(outcome, each.name) for each in fields(Outcome)}
        figures["doubts"] = (*doubts, *outcome.doubts)
        return Allocation(**figures, duty_capital=needed, shortfall=0.0 if met else max(needed - budget, 0.0))

    def _prepare(self, share: Deadline, deadline: Deadline) -> None:
        """What was made in a hurry is made again only if there is now far more time."""
        menus, seconds = self._duty_menus, share.left
        again = seconds > _FAR_MORE * self._most_seconds
        if wanted := [i for i in range(len(self._candidates)) if i >= len(menus) or (again and menus[i].hurried)]:
            for kept in ("_knapsack", "_cheapest_duties"):
                vars(self).pop(kept, None)
            self._full_menus.clear()
            made = duty_menus([self._candidates[i] for i in wanted], self._ledger, share, deadline)
            self._fill(menus, wanted, made, "Weighing each system's options")
        if _LEAST_UNPROVEN in vars(self).get("_cheapest_duties", ((), ()))[1] and again:
            del self._cheapest_duties
        self._most_seconds, self._deadline = max(self._most_seconds, seconds), deadline

    @cached_property
    def _knapsack(self) -> Knapsack:
        return Knapsack([(menu.rows[:, CAPITAL], -menu.rows[:, COST]) for menu in self._duty_menus])

    @cached_property
    def _cheapest_duties(self) -> tuple[list[Choice], list[str]]:
        doubts = [
            f"The cheapest way to make {candidate.model.system.id} tolerable is not proven: {menu.doubt}."
            for candidate, menu in zip(self._candidates, self._duty_menus, strict=True)
            if menu.doubt
        ]
        added = [choice_of(menu.added[0]) for menu in self._duty_menus]
        unlimited = self._ledger.limits([math.inf], None)
        if (self._spent(added) > unlimited).any():
            deadline = Deadline(max(self._deadline.left / 2, _GRACE))
            linked, headroom, more = self._in_stages(unlimited, CAPITAL, 0.0, deadline)
            # A search that was cut short may have met no duty. The duties cost at least what they do apart.
            added = max(linked, added, key=lambda each: self._spent(each)[CAPITAL]) if more else linked
            if more or headroom > PROVEN_GAP * self._spent(added)[CAPITAL]:
                doubts.append(_LEAST_UNPROVEN)
        return added, doubts

    def _by_capital_alone(
        self, limits: Floats, gap: float, deadline: Deadline
    ) -> tuple[list[Choice], float, list[str]] | None:
        """The capital limit alone is far quicker, and often its answer keeps the others too."""
        if self._knapsack.least <= limits[CAPITAL]:
            picks, headroom = self._knapsack.solve(limits[CAPITAL], gap, deadline)
            added = [choice_of(menu.added[pick]) for menu, pick in zip(self._duty_menus, picks, strict=True)]
            if (self._spent(added) <= limits).all():
                return added, headroom, []
        return None

    def _in_stages(
        self, limits: Floats, row: int, gap: float, deadline: Deadline
    ) -> tuple[list[Choice], float, list[str]]:
        menus = self._menus(limits, deadline)
        doubts = [_DUTIES_UNPROVEN] if any(menu.hurried for menu in menus) else []
        # Doing nothing keeps every limit. A few more sets give the first prices something to go on.
        first = [
            Offers(menu.added[few].astype(np.int8) - 1, menu.rows[few])
            for menu in menus
            for few in [np.unique(np.linspace(0, len(menu.added) - 1, 8).astype(int))]
        ]
        search = OfferSearch(menus, first, limits, self._ledger.money_rows)
        for duty in (INTOLERABLE, MANDATORY_UNMET):
            if search.minimise(duty, 0.0, Deadline(deadline.left / 3), self.progress, step=1.0) < search.totals[duty]:
                doubts = [_DUTIES_UNPROVEN]
        bound = search.minimise(row, gap, deadline, self.progress)
        return [choice_of(starts >= 0) for starts in search.starts], float(search.totals[row]) - bound, doubts

    def _menus(self, limits: Floats, deadline: Deadline) -> list[Menu]:
        by_running = bool(limits[RUNNING] < math.inf)
        menus = self._full_menus.setdefault(by_running, [])
        wanted = [
            i for i in range(len(self._candidates)) if i >= len(menus) or (menus[i].hurried and deadline.left > 0)
        ]
        made = full_menus(
            [(self._candidates[i], self._duty_menus[i]) for i in wanted], self._ledger, by_running, deadline
        )
        self._fill(menus, wanted, made, "Weighing each system's further options")
        return menus

    def _fill(self, menus: list[Menu], places: list[int], made: Generator[Menu, None, None], task: str) -> None:
        with closing(made):
            for done, i in enumerate(places):
                self.progress(task, done, len(places))
                menus[i : i + 1] = [next(made)]

    def _spent(self, added: Sequence[Choice]) -> Floats:
        pairs = zip(self._candidates, added, strict=True)
        rows = [self._ledger.uses(c)[list(new), 0].sum(axis=0) for c, new in pairs if new]
        return np.array([math.fsum(column) for column in np.reshape(rows, (-1, self._ledger.size)).T.tolist()])

    def _outcome(self, added: Sequence[Choice], budget: float, running_cap: float | None) -> Outcome:
        purchases = [
            p for candidate, new in zip(self._candidates, added, strict=True) for p in candidate.purchases(new)
        ]
        return Outcome(
            purchases=tuple(purchases),
            capital=within(math.fsum(cost for purchase in purchases for cost in purchase.costs.values()), budget),
            running_cost=within(math.fsum(purchase.running_cost for purchase in purchases), running_cap),
            objective=math.fsum(p.lives if self._objective == "lives" else p.net_benefit for p in purchases),
            bound=None,
            doubts=(),
        )
