"""Each uncertain input at its two ends in turn, with all the others at their best estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from optimizer.model import System, Uncertain
from optimizer.planning.disproportion import Appraiser
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline
from optimizer.risk import RiskModel
from optimizer.risk.intervals import with_values


@dataclass(frozen=True)
class Trial:
    individual_risk: float | None
    k_dp: list[float | None]
    """Of each move."""


def swings(
    system: System, on: date, now: Choice, before: Choice, afters: Sequence[Choice], deadline: Deadline
) -> Iterator[tuple[Uncertain, Trial, Trial]]:
    """The risk with `now` in place, and the moves from `before`. It ends early if time runs out."""

    def trial(figure: Uncertain, value: float) -> Trial:
        model = RiskModel(with_values(system, {figure: value}))
        moves = Appraiser(model, on).appraise(before, afters)
        return Trial(model.risk_of(now).individual_risk(), [move.appraisal.k_dp for move in moves])

    for figure in system.intervals:
        if deadline.left <= 0:
            return
        yield figure, trial(figure, figure.low), trial(figure, figure.high)
