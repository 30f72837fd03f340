"""Why each measure is left out of a plan, and at what price it would be in."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from optimizer.planning.disproportion import Appraisal, Appraiser, Judgement
from optimizer.planning.options import Choice

_BATCH = 128

Reason = Literal[
    "disproportionate", "saves-no-lives", "alternative", "intolerable", "negligible", "too-late", "unfinished"
]


@dataclass(frozen=True)
class Rejection:
    """A measure, with its missing prerequisites, judged against the plan's final state."""

    measure: str
    reason: Reason
    with_prerequisites: tuple[str, ...]
    instead_of: tuple[str, ...]
    """The chosen alternatives that it would replace, or that rule it out."""
    final: Choice
    changes: tuple[int, ...]
    """What the move adds to `final` or takes from it. With long chains of prerequisites, sets would fill the memory."""
    appraisal: Appraisal | None
    """None where it cannot be built."""
    break_even_cost: float | None
    """The highest capital cost of this measure at which k_dp meets the limit; None if even free will not."""
    advised: bool
    """It is not owed, but it pays for itself at no cost in safety, or is practicable where there is no duty."""

    @property
    def after(self) -> Choice | None:
        return self.final.symmetric_difference(self.changes) if self.appraisal else None


def rejections(appraiser: Appraiser, final: Choice, locked: Choice) -> list[Rejection]:
    options, risks = appraiser.options, appraiser.risks(final)
    k_limit, negligible = risks.k_limit(), bool(risks.negligible[0]) and not risks.has_duty()
    result, ids = [], np.array([measure.id for measure in appraiser.model.system.measures], dtype=object)
    numbers = np.arange(len(ids)).astype(object)  # so that all tuples share one object for each
    for m, missing, rivals, move in _moves(appraiser, final, locked):
        result.append(
            Rejection(
                measure=ids[m],
                reason="too-late" if m in options.barred else _reason(move, bool(rivals), negligible, k_limit),
                with_prerequisites=tuple(ids[missing[missing != m]].tolist()),
                instead_of=tuple(ids[p] for p in rivals),
                final=final,
                changes=tuple(numbers[missing].tolist() + rivals),
                appraisal=move.appraisal if move else None,
                break_even_cost=_break_even(appraiser, m, move, k_limit) if move else None,
                advised=bool(move and _is_advised(move, bool(rivals), negligible, k_limit)),
            )
        )
    return result


def _moves(
    appraiser: Appraiser, final: Choice, locked: Choice
) -> Iterator[tuple[int, NDArray[np.intp], list[int], Judgement | None]]:
    """Each measure left out, what it would add in order, the alternatives in the way, and its move if it has one.

    The moves are rows of flags, since sets would take seconds for a long chain of prerequisites.
    """
    options = appraiser.options
    left_out = [m for m in options.all if m not in final]
    order = np.array(options.in_order(options.all), dtype=np.intp)
    now, contested = appraiser.model.flags([final, frozenset[int]().union(*options.groups)])
    for start in range(0, len(left_out), _BATCH):
        batch = left_out[start : start + _BATCH]
        missing = options.needs.flags(batch) & ~now
        afters, can_be_built = missing | now, np.array([m not in options.barred for m in batch])
        rivals: list[list[int]] = [[] for _ in batch]
        for row in np.flatnonzero((missing & contested).any(axis=1)).tolist():
            added = np.flatnonzero(missing[row]).tolist()
            rivals[row] = sorted(final & options.rivals_of(added))
            afters[row, rivals[row]] = False
            can_be_built[row] &= options.with_added(final, added, locked) is not None
        moves = iter(appraiser.judge(final, afters[can_be_built]))
        for m, added_in_order, in_the_way, can in zip(batch, missing[:, order], rivals, can_be_built, strict=True):
            yield m, order[added_in_order], in_the_way, next(moves) if can else None


def _reason(move: Judgement | None, has_rival: bool, negligible: bool, k_limit: float) -> Reason:
    if move is None or (has_rival and move.appraisal.k_dp is None):
        return "alternative"
    if move.appraisal.k_dp is None:
        return "saves-no-lives"
    if move.intolerable:
        return "intolerable"
    if negligible:
        return "negligible"
    return "unfinished" if move.appraisal.practicable(k_limit) else "disproportionate"


def _is_advised(move: Judgement, has_rival: bool, negligible: bool, k_limit: float) -> bool:
    if move.appraisal.k_dp is not None:
        return negligible and move.allowed(k_limit)
    as_safe = move.appraisal.lives_saved == 0 and not move.raises_individual_risk and not move.intolerable
    return as_safe and move.appraisal.net_cost < 0 and not has_rival


def _break_even(appraiser: Appraiser, measure: int, move: Judgement, k_limit: float) -> float | None:
    appraisal = move.appraisal
    if appraisal.k_dp is None or move.intolerable:
        return None
    excess = (appraisal.k_dp - k_limit) * appraisal.value_of_lives_saved
    price = float(appraiser.capital[measure] - excess * appraiser.annuities[measure])
    return price if price >= 0 else None
