"""The five-stage ALARP plan of one system."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from optimizer.model import Region
from optimizer.planning.disproportion import Appraisal, Appraiser, Move
from optimizer.planning.options import Choice
from optimizer.planning.packages import best_package
from optimizer.planning.rejections import Rejection, rejections
from optimizer.planning.solver import Deadline
from optimizer.planning.tolerability import way_to_tolerability

DEFAULT_TIME_LIMIT = 25.0
# The rest of the time is kept for the package search.
_TOLERABILITY_SHARE = 0.7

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
    selected: tuple[str, ...]
    """What to build: the steps' measures, less those that an upgrade replaced."""
    rejected: tuple[Rejection, ...]
    outcome: Region
    k_limit: float
    doubts: tuple[str, ...]
    """Why the plan is not proven; empty if it is."""

    @property
    def proven(self) -> bool:
        return not self.doubts


def plan_system(appraiser: Appraiser, in_place: Iterable[str] = (), time_limit: float = DEFAULT_TIME_LIMIT) -> Plan:
    """Mandatory measures, the way to tolerability, then all that is reasonably practicable."""
    deadline = Deadline(time_limit)
    planner = _Planner(appraiser, appraiser.model.positions(in_place))
    planner.take_all(appraiser.options.mandatory, "mandatory")
    locked = planner.state
    if planner.risks.intolerable[0]:
        planner.reach_tolerability(Deadline(time_limit * _TOLERABILITY_SHARE))
    planner.take_practicable(locked, deadline)
    return planner.result(locked)


def retrace(
    appraiser: Appraiser,
    in_place: Iterable[str],
    steps: Iterable[tuple[Iterable[str], Iterable[str], Stage]],
    doubts: Iterable[str],
) -> Plan:
    """An earlier plan from what each step added and replaced, and why. Nothing is searched, so nothing times out."""
    positions = appraiser.model.positions
    planner = _Planner(appraiser, locked := positions(in_place))
    for added, replaced, reason in steps:
        after = (planner.state | positions(added)) - positions(replaced)
        planner.take(appraiser.appraise(planner.state, [after])[0], reason)
        locked = planner.state if reason == "mandatory" else locked
    planner.doubts += doubts
    return planner.result(locked)


class _Planner:
    def __init__(self, appraiser: Appraiser, state: Choice) -> None:
        self.appraiser, self.state = appraiser, state
        self.risks = appraiser.model.risk_of(state)
        self.steps: list[Step] = []
        self.doubts: list[str] = []

    def take_all(self, wanted: Iterable[int], reason: Stage) -> None:
        """Add the measures in k_dp order, whatever they cost and replacing nothing."""
        among = sorted(wanted)
        while moves := self._moves(self.state, among):
            self.take(min(moves, key=lambda move: move.rank), reason)

    def reach_tolerability(self, deadline: Deadline) -> None:
        target, doubt = way_to_tolerability(self.appraiser, self.state, deadline)
        if doubt:
            self.doubts.append(f"The search for the cheapest way to tolerability did not finish: {doubt}.")
        self.take_all(target, "tolerability")

    def take_practicable(self, locked: Choice, deadline: Deadline) -> None:
        while self.risks.region() == "alarp":
            k_limit = self.risks.k_limit()
            moves = [move for move in self._moves(locked) if move.allowed(k_limit)]
            if not moves:
                found = best_package(self.appraiser, self.state, locked, deadline)
                doubt = f"The search for a practicable package did not finish: {found.doubt}."
                if found.doubt and doubt not in self.doubts:
                    self.doubts.append(doubt)
                if found.choice is None:
                    return
                moves = self.appraiser.appraise(self.state, [found.choice])
            self.take(min(moves, key=lambda move: move.rank), "practicable")

    def result(self, locked: Choice) -> Plan:
        kept = self.ids(self.state)
        return Plan(
            steps=tuple(self.steps),
            selected=tuple(dict.fromkeys(m for step in self.steps for m in step.measures if m in kept)),
            rejected=tuple(rejections(self.appraiser, self.state, locked)),
            outcome=self.risks.region(),
            k_limit=self.risks.k_limit(),
            doubts=tuple(self.doubts),
        )

    def ids(self, members: Iterable[int]) -> tuple[str, ...]:
        measures = self.appraiser.model.system.measures
        return tuple(measures[m].id for m in self.appraiser.options.in_order(members))

    def _moves(self, locked: Choice, among: list[int] | None = None) -> list[Move]:
        afters = list(self.appraiser.options.moves(self.state, locked, among).values())
        return self.appraiser.appraise(self.state, afters) if afters else []

    def take(self, move: Move, reason: Stage) -> None:
        risks = self.appraiser.model.risk_of(move.after)
        self.steps.append(
            Step(
                measures=self.ids(move.after - self.state),
                replaces=self.ids(self.state - move.after),
                reason=reason,
                appraisal=move.appraisal,
                k_limit=self.risks.k_limit(),
                individual_risk=risks.individual_risk(),
                expected_fatalities=float(risks.expected_fatalities[0]),
                region=risks.region(),
            )
        )
        self.state, self.risks = move.after, risks
