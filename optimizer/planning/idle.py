"""Planned measures that others have made pointless."""

from collections.abc import Iterator

import numpy as np

from optimizer.model import TOLERANCE
from optimizer.planning import singles
from optimizer.planning.disproportion import Appraiser, Move
from optimizer.planning.options import Choice, Options
from optimizer.planning.solver import Deadline
from optimizer.risk import RiskModel
from optimizer.risk.sparse import terms_of_risk

# A factor this far below 1, on a risk above this, saves more than rounding could hide.
_CLEAR_CUT, _CLEAR_RISK = 1 - 1e-9, 1e-200


def without_idle(appraiser: Appraiser, state: Choice, kept: Choice, deadline: Deadline | None = None) -> Choice:
    """Drop what the system is as safe without, for less net cost; the largest saving first. `kept` is not planned."""
    while suspects := _suspects(appraiser, state, kept):
        if deadline and not deadline.allows(appraiser.work(len(suspects))):
            break
        rests = list(_rests(appraiser.options, state, kept, suspects))
        idle = [move for move in appraiser.appraise(state, rests) if _is_as_safe_for_less(appraiser, state, move)]
        if not idle:
            break
        state = min(idle, key=lambda move: move.appraisal.net_cost).after
    return state


def _suspects(appraiser: Appraiser, state: Choice, kept: Choice) -> Choice:
    """The planned measures, less those whose going would surely cost lives."""
    planned, options = state - kept, appraiser.options
    if len(planned) <= singles.FEW:
        return planned
    harmful = singles.may_do_harm(appraiser.model)
    unclear = planned & options.rivals_of(kept) | planned.intersection(np.flatnonzero(harmful).tolist())
    needed = options.needs.of_all(planned.intersection(_life_saving(appraiser.model, state)))
    return planned - (needed - options.needs.of_all(unclear))


def _life_saving(model: RiskModel, state: Choice) -> list[int]:
    """Measures of the state whose factors cut a risk to life that the others leave."""
    sparse, chosen = model.sparse, model.flags([state])
    inside = chosen[0, sparse.measures]
    measures, scenarios, saving = sparse.measures[inside], sparse.scenarios[inside], []
    bare = terms_of_risk(model.evaluate(np.zeros_like(chosen), held=chosen[0]))
    for term, left in zip(bare[:2], sparse.left[:2, inside], strict=True):
        others_remove = np.bincount(scenarios, left == 0, len(term))[scenarios] > (left == 0)
        np.multiply.at(term, scenarios, np.where(left == 0, 1.0, left))
        saving += measures[(left < _CLEAR_CUT) & ~others_remove & (term[scenarios] > _CLEAR_RISK)].tolist()
    return saving


def _rests(options: Options, state: Choice, kept: Choice, among: Choice) -> Iterator[Choice]:
    """The state without each of these measures and the planned ones that rest on it. What they replaced comes back."""
    planned = state - kept
    for m in sorted(among):
        gone = planned.intersection(options.needs.resting_on([m])) if options.dependants[m] else frozenset([m])
        restored = kept & options.rivals_of(gone)
        rest = (state - gone) | restored
        if all(options.requires[other] <= rest for other in restored):
            yield rest


def _is_as_safe_for_less(appraiser: Appraiser, state: Choice, move: Move) -> bool:
    if not (move.appraisal.lives_saved >= 0 > move.appraisal.net_cost) or move.raises_individual_risk:
        return False
    exceedance = float(appraiser.risks(state).exceedance[0])
    return not (move.intolerable and (exceedance < 1 or move.exceedance > exceedance * (1 + TOLERANCE)))
