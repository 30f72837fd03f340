"""The ALARP plan of one system."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import inf
from typing import Literal

from optimizer.model import Region
from optimizer.planning.disproportion import Appraisal, Appraiser
from optimizer.planning.fastest import Fastest, fastest_way
from optimizer.planning.idle import without_idle
from optimizer.planning.options import Choice
from optimizer.planning.packages import ExchangeMemory, best_exchange, best_package
from optimizer.planning.rejections import Rejection, rejections
from optimizer.planning.search import TIME_OUT
from optimizer.planning.singles import best_move, practicable_together
from optimizer.planning.solver import Deadline
from optimizer.planning.tolerability import way_to_tolerability

DEFAULT_TIME_LIMIT = 25.0
# The rest of the time is kept for the searches of packages and exchanges.
_TOLERABILITY_SHARE = 0.7
# Kept back for listing what is left out, each measure with all that it needs. Only a long chain makes that count.
_SECONDS_A_NEED = 3e-7

Stage = Literal["mandatory", "tolerability", "practicable"]


@dataclass(frozen=True)
class Step:
    """`k_limit` is from before the step; `individual_risk` and all below it from after."""

    measures: tuple[str, ...]
    replaces: tuple[str, ...]
    reason: Stage
    appraisal: Appraisal
    k_limit: float
    individual_risk: float | None
    expected_fatalities: float
    region: Region


@dataclass(frozen=True)
class Plan:
    steps: tuple[Step, ...]
    """The argument. A later step may replace what an earlier one added."""
    work: tuple[Step, ...]
    """What to build, in order: the same as `steps`, unless one of those replaces a planned measure."""
    final: Choice
    """All that is in place once the work is done."""
    rejected: tuple[Rejection, ...]
    outcome: Region
    k_limit: float
    doubts: tuple[str, ...]
    """Why the plan is not proven; empty if it is."""
    fastest: Fastest | None = None

    @property
    def selected(self) -> tuple[str, ...]:
        return tuple(measure for step in self.work for measure in step.measures)

    @property
    def proven(self) -> bool:
        return not self.doubts


def plan_system(appraiser: Appraiser, in_place: Iterable[str] = (), time_limit: float = DEFAULT_TIME_LIMIT) -> Plan:
    """Mandatory measures, the way to tolerability, then all that is reasonably practicable."""
    in_place = list(in_place)
    return plan_from(appraiser.with_built(in_place), appraiser.model.positions(in_place), time_limit)


def plan_from(
    appraiser: Appraiser, state: Choice, time_limit: float, *, with_rejected: bool = True, with_fastest: bool = True
) -> Plan:
    """The plan from a state at the appraiser's own prices, in which a purchase that is only proposed is not sunk.

    Listing what is rejected and finding the fastest way change no step, and can take longer than all the rest.
    """
    time_limit -= _SECONDS_A_NEED * sum(appraiser.options.needs.sizes) * with_rejected
    deadline = Deadline(time_limit)
    planner = _Planner(appraiser, state, deadline)
    started_intolerable = planner.risks.intolerable[0]
    planner.take_all(appraiser.options.mandatory, "mandatory")
    if planner.risks.intolerable[0]:
        planner.reach_tolerability(Deadline(time_limit * _TOLERABILITY_SHARE))
    cheapest = planner.state
    planner.take_practicable()
    plan = planner.result(with_rejected)
    if not (with_fastest and started_intolerable) or plan.outcome == "intolerable":
        return plan
    return replace(plan, fastest=fastest_way(appraiser, planner.built, planner.locked, cheapest, plan.final, deadline))


def retrace(
    appraiser: Appraiser,
    in_place: Iterable[str],
    steps: Iterable[tuple[Iterable[str], Iterable[str], Stage]],
    doubts: Iterable[str],
) -> Plan:
    """An earlier plan from what each step added and replaced, and why. Nothing is searched, so nothing times out."""
    positions = appraiser.model.positions
    planner = _Planner(appraiser, positions(in_place))
    for added, replaced, reason in steps:
        planner.take((planner.state | positions(added)) - positions(replaced), reason)
    planner.doubts += doubts
    return planner.result()


def work_towards(
    appraiser: Appraiser, built: Choice, final: Choice, deadline: Deadline | None = None
) -> tuple[Step, ...]:
    """The steps straight to a set of measures: the mandatory ones first, and then in k_dp order."""
    planner = _Planner(appraiser, built, deadline)
    planner.take_all(final.intersection(appraiser.options.mandatory), "mandatory")
    planner.reach(final)
    return tuple(planner.steps)


class _Planner:
    def __init__(self, appraiser: Appraiser, built: Choice, deadline: Deadline | None = None) -> None:
        self.deadline = deadline or Deadline(inf)
        self.appraiser, self.built, self.state = appraiser, built, built
        self.risks = appraiser.risks(built)
        self.kept = built
        """What is built or mandatory, as the mandatory steps leave it. The rest of the state is only planned."""
        self.steps: list[Step] = []
        self.doubts: list[str] = []
        self._exchanges = ExchangeMemory()

    @property
    def locked(self) -> Choice:
        """What no alternative may replace."""
        return self.kept if self.appraiser.model.system.method == 1 else self.appraiser.options.locked_in(self.kept)

    def take_all(self, wanted: Iterable[int], reason: Stage | None) -> None:
        """Add the measures in k_dp order, whatever they cost. With no reason, each step's follows from the risk.

        Once time has run out, the rest are added in one step.
        """
        among = sorted(wanted)
        while True:
            move, sure = best_move(self.appraiser, self.state, self.locked, self.deadline, among)
            if sure and move:
                self.take(move.after, reason)
            elif sure or not (rest := deque(self.appraiser.options.with_each(self.state, self.locked, among), 1)):
                return
            else:
                self.take(rest[0], reason)

    def reach(self, target: Choice, reason: Stage | None = None) -> None:
        self.take_all(target - self.state, reason)
        if self.state != target:  # upgrades that can only be made together
            self.take(target, reason)

    def reach_tolerability(self, deadline: Deadline) -> None:
        target, doubt = way_to_tolerability(self.appraiser, self.state, self.locked, deadline)
        self._note("the cheapest way to tolerability", doubt)
        self.reach(without_idle(self.appraiser, target, self.kept, self.deadline), "tolerability")

    def take_practicable(self) -> None:
        while self.risks.has_duty():
            k_limit = self.risks.k_limit()
            move, sure = best_move(self.appraiser, self.state, self.locked, self.deadline, k_limit=k_limit)
            if not sure:
                self._note("single steps", TIME_OUT)
                if together := practicable_together(self.appraiser, self.state, self.locked, k_limit):
                    self.take(together, "practicable")
                return
            if (after := move.after if move else self._package_or_exchange(self.deadline)) is None:
                return
            self.take(without_idle(self.appraiser, after, self.kept, self.deadline), "practicable")

    def _package_or_exchange(self, deadline: Deadline) -> Choice | None:
        found = best_package(self.appraiser, self.state, self.locked, deadline)
        self._note("a practicable package", found.doubt)
        if found.choice is None and self.state != self.kept and found.doubt != TIME_OUT:
            found = best_exchange(self.appraiser, self.state, self.kept, self.locked, deadline, self._exchanges)
            self._note("a practicable exchange", found.doubt)
        return found.choice

    def _note(self, sought: str, doubt: str | None) -> None:
        if doubt and (words := f"The search for {sought} did not finish: {doubt}.") not in self.doubts:
            self.doubts.append(words)

    def result(self, with_rejected: bool = True) -> Plan:
        steps, added = tuple(self.steps), {measure for step in self.steps for measure in step.measures}
        direct = not any(added.intersection(step.replaces) for step in steps)
        work = steps if direct else work_towards(self.appraiser, self.built, self.state, self.deadline)
        if self.deadline.overrun and not self.doubts:
            self._note("the order of the work", TIME_OUT)
        return Plan(
            steps=steps,
            work=work,
            final=self.state,
            rejected=tuple(rejections(self.appraiser, self.state, self.locked)) if with_rejected else (),
            outcome=self.risks.region(),
            k_limit=self.risks.k_limit(),
            doubts=tuple(self.doubts),
        )

    def ids(self, members: Iterable[int]) -> tuple[str, ...]:
        measures = self.appraiser.model.system.measures
        return tuple(measures[m].id for m in self.appraiser.options.in_order(members))

    def take(self, after: Choice, reason: Stage | None) -> None:
        appraisal, risks = self.appraiser.appraisal(self.state, after), self.appraiser.risks(after)
        self.steps.append(
            Step(
                measures=self.ids(after - self.state),
                replaces=self.ids(self.state - after),
                reason=reason or ("tolerability" if self.risks.intolerable[0] else "practicable"),
                appraisal=appraisal,
                k_limit=self.risks.k_limit(),
                individual_risk=risks.individual_risk(),
                expected_fatalities=float(risks.expected_fatalities[0]),
                region=risks.region(),
            )
        )
        self.state, self.risks = after, risks
        if reason == "mandatory":
            self.kept = after
