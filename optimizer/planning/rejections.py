"""Why each measure is left out of a plan, and at what price it would be in."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from optimizer.planning.disproportion import Appraisal, Appraiser, Move
from optimizer.planning.options import Choice
from optimizer.planning.singles import appraised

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
    options, measures = appraiser.options, appraiser.model.system.measures
    risks = appraiser.risks(final)
    k_limit, negligible = risks.k_limit(), bool(risks.negligible[0]) and not risks.has_duty()
    result, ids = [], [measure.id for measure in measures]
    for m, move in _moves(appraiser, final, locked):
        missing = move.after - final if move else options.needs[m] - final
        rivals, in_order = final & options.rivals_of(missing), options.in_order(missing)
        changes = (*in_order, *sorted(rivals))
        in_order.remove(m)
        result.append(
            Rejection(
                measure=measures[m].id,
                reason="too-late" if m in options.barred else _reason(move, bool(rivals), negligible, k_limit),
                with_prerequisites=tuple(map(ids.__getitem__, in_order)),
                instead_of=tuple(measures[p].id for p in sorted(rivals)),
                final=final,
                changes=changes,
                appraisal=move.appraisal if move else None,
                break_even_cost=_break_even(appraiser, m, move, k_limit) if move else None,
                advised=bool(move and _is_advised(move, bool(rivals), negligible, k_limit)),
            )
        )
    return result


def _moves(appraiser: Appraiser, final: Choice, locked: Choice) -> Iterator[tuple[int, Move | None]]:
    left_out = [m for m in appraiser.options.all if m not in final]
    for start in range(0, len(left_out), _BATCH):
        batch = left_out[start : start + _BATCH]
        moves = dict(appraised(appraiser, final, locked, batch))
        yield from ((m, moves.get(m)) for m in batch)


def _reason(move: Move | None, has_rival: bool, negligible: bool, k_limit: float) -> Reason:
    if move is None or (has_rival and move.appraisal.k_dp is None):
        return "alternative"
    if move.appraisal.k_dp is None:
        return "saves-no-lives"
    if move.intolerable:
        return "intolerable"
    if negligible:
        return "negligible"
    return "unfinished" if move.appraisal.practicable(k_limit) else "disproportionate"


def _is_advised(move: Move, has_rival: bool, negligible: bool, k_limit: float) -> bool:
    if move.appraisal.k_dp is not None:
        return negligible and move.allowed(k_limit)
    as_safe = move.appraisal.lives_saved == 0 and not move.raises_individual_risk and not move.intolerable
    return as_safe and move.appraisal.net_cost < 0 and not has_rival


def _break_even(appraiser: Appraiser, measure: int, move: Move, k_limit: float) -> float | None:
    appraisal = move.appraisal
    if appraisal.k_dp is None or move.intolerable:
        return None
    excess = (appraisal.k_dp - k_limit) * appraisal.value_of_lives_saved
    price = float(appraiser.capital[measure] - excess * appraiser.annuities[measure])
    return price if price >= 0 else None
