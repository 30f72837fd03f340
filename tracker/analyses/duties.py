"""A set of purchases held against a system's duties: why each is bought, and what is still owed."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from optimizer.planning import Appraiser, Plan
from optimizer.planning.options import Choice
from optimizer.planning.plan import plan_from
from optimizer.risk import Floats
from tracker.domain.fold import SystemState

BEYOND = "beyond"
_SETS_A_BATCH = 32


@dataclass(frozen=True)
class Owed:
    """A step that is called for once the purchases are in place."""

    system: str
    measures: list[str]
    replaces: list[str]
    name: str
    reason: str
    capital_cost: float
    k_dp: float | None
    """On a site, that of the whole step, which may reach other systems."""


@dataclass(frozen=True)
class Judgement:
    reasons: dict[str, str]
    """By measure bought: mandatory, tolerability, practicable, or beyond the duty."""
    owed: list[Owed]
    unmet: list[str]
    proven: bool
    prices: Floats
    """By position: the capital at which what is owed was judged."""


def step_name(state: SystemState, measures: Iterable[str], replaces: Collection[str] = ()) -> str:
    added, replaced = (" + ".join(map(state.name_of, ids)) for ids in (measures, replaces))
    return f"{added}, in place of {replaced}" if replaces else added


class Memory(NamedTuple):
    """What has been worked out, each by the set of measures in place."""

    plans: dict[Choice, Plan]
    judgements: dict[Choice, Judgement]


class Duties:
    """Keeps its plans, since most systems get the same from one budget as from the next."""

    def __init__(self, state: SystemState, on: date) -> None:
        self.state, self.appraiser, self.memory = state, state.appraiser(on), Memory({}, {})
        self.seeks_fastest = False
        """Whether its first plan also looks for the fastest way to tolerability."""

    def forget_unproven(self) -> None:
        self.memory = Memory(
            {key: plan for key, plan in self.memory.plans.items() if plan.proven},
            {key: found for key, found in self.memory.judgements.items() if found.proven},
        )

    def has_judged(self, bought: Collection[str]) -> bool:
        return self.state.with_added(bought) in self.memory.judgements

    def judge(self, bought: Collection[str], seconds: float) -> Judgement:
        after, judgements = self.state.with_added(bought), self.memory.judgements
        if after not in judgements:
            first = self._plan(self.state.built, seconds / 2)
            complete = set(first.selected) == set(bought) and first.proven
            rest = None if complete else self._plan(after, seconds / 2)
            owed = list(self._steps(rest)) if rest else []
            proven = first.proven and (rest is None or rest.proven)
            unmet, prices = list(self._unmet(after)), self._appraiser_at(after).capital
            judgements[after] = Judgement(self._reasons(first, after), owed, unmet, proven, prices)
        return judgements[after]

    def fastest(self) -> list[str]:
        """After `judge`: the measures of the soonest way to tolerability that the plan knows."""
        plan = self.memory.plans[self.state.built]
        required = [m for step in plan.steps if step.reason in ("mandatory", "tolerability") for m in step.measures]
        return self.ids(plan.fastest.after - self.state.built) if plan.fastest else required

    def ids(self, members: Collection[int]) -> list[str]:
        return [self.state.model.system.measures[m].id for m in self.appraiser.options.in_order(members)]

    def _plan(self, state: Choice, seconds: float) -> Plan:
        """A purchase is not yet sunk, so buying a lesser alternative does not excuse the one that is called for."""
        if state not in self.memory.plans:
            appraiser, fastest = self._appraiser_at(state), self.seeks_fastest and state == self.state.built
            self.memory.plans[state] = plan_from(appraiser, state, seconds, with_rejected=False, with_fastest=fastest)
        return self.memory.plans[state]

    def _appraiser_at(self, state: Choice) -> Appraiser:
        """Once one system of a site has bought a shared measure, its other parts cost no capital."""
        appraiser, measures = self.appraiser, self.appraiser.measures
        labels = {measures[m].shared_as for m in state} - {None} if appraiser.model.system.members else set()
        rest = (each.id for m, each in enumerate(measures) if each.shared_as in labels and m not in state)
        return appraiser.with_built(id_ for id_ in rest if id_ not in appraiser.existing)

    def _steps(self, plan: Plan) -> Iterator[Owed]:
        for step in plan.work:
            added, replaced, appraisal = list(step.measures), list(step.replaces), step.appraisal
            name, capital = step_name(self.state, added, replaced), max(appraisal.capital_cost, 0.0)
            yield Owed(self.state.id, added, replaced, name, step.reason, capital, appraisal.k_dp)

    def _reasons(self, first: Plan, after: Choice) -> dict[str, str]:
        measures, options = self.state.model.system.measures, self.appraiser.options
        planned = {m: step.reason for step in first.work for m in step.measures}
        bought, intolerable = options.in_order(after - self.state.built), self.state.risks().intolerable[0]
        in_doubt = [m for m in bought if planned.get(measures[m].id) in (None, "practicable" if intolerable else None)]
        merits, reasons = self._merits(in_doubt, after), dict[int, str]()
        for m in reversed(bought):
            served = (reasons[d] for d in sorted(options.dependants[m]) if reasons.get(d, BEYOND) != BEYOND)
            reasons[m] = planned.get(measures[m].id) or next(served, None) or merits[m]
            # A budget may reach tolerability by another way than the plan's.
            if intolerable and reasons[m] == "practicable" and merits[m] == "tolerability":
                reasons[m] = "tolerability"
        return {measures[m].id: reason for m, reason in reasons.items()}

    def _merits(self, among: list[int], after: Choice) -> dict[int, str]:
        """A measure outside the plan may still do a duty, in place of one that was not bought."""
        options, built, merits = self.appraiser.options, self.state.built, {}
        for start in range(0, len(among), _SETS_A_BATCH):
            batch = among[start : start + _SETS_A_BATCH]
            withouts = [
                options.in_place_of((after - built).difference(options.needs.resting_on([m])), built) for m in batch
            ]
            risks = self.state.model.risk_of(*withouts, after)
            # Leaving each out is one batch. Adding it has the same amounts with the other sign, and so the same k_dp.
            for row, (m, move) in enumerate(zip(batch, self.appraiser.appraise(after, withouts), strict=True)):
                left_out, merits[m] = move.appraisal, BEYOND
                if risks.intolerable[row] and risks.exceedance[-1] < risks.exceedance[row]:
                    merits[m] = "tolerability"
                elif left_out.lives_saved < 0 > left_out.value_of_lives_saved and not risks.intolerable[-1]:
                    added = replace(left_out, k_dp=left_out.net_cost / left_out.value_of_lives_saved)
                    if risks.has_duty(row) and added.practicable(risks.k_limit(row)):
                        merits[m] = "practicable"
        return merits

    def _unmet(self, after: Choice) -> Iterator[str]:
        if self.state.model.risk_of(after).intolerable[0]:
            yield "The risk stays intolerable."
        yield from (words for _, words in self.mandatory_unmet(after))

    def mandatory_unmet(self, after: Choice) -> Iterator[tuple[str, str]]:
        """Each measure's id, and a sentence about it."""
        options = self.appraiser.options
        too_late = self.ids(options.barred)
        for measure in self.ids(set(options.mandatory) - after):
            fate = "cannot work before the end of life" if measure in too_late else "is left out"
            yield measure, f"{self.state.name_of(measure)} is mandatory and {fate}."
