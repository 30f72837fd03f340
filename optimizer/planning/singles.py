"""The best single moves of a large system: bound them all sparsely, and appraise only the leaders."""

from collections.abc import Iterator, Sequence

import numpy as np

from optimizer.model import TOLERANCE
from optimizer.planning.disproportion import Appraiser, Move
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline
from optimizer.risk import Flags, Floats, RiskModel
from optimizer.risk.sparse import terms_of_risk

FEW = 32
"""So few moves are quicker to appraise than to bound."""
_FIRST_BATCH, _LARGEST_BATCH = 4, 128
# Once time has run out, moves with this many measures in all are still tried. Only a long chain has more.
_MOST_NEEDS = 300_000
# Bounds are eased by these shares, of a scenario's risk and of a sum, so that rounding cannot lose a move.
_ROUNDING, _EASE = 1e-12, 1e-9


def most_gained(appraiser: Appraiser, state: Choice) -> Floats:
    """Three rows, by measure: the most level lives, weighted lives and level loss that adding it alone saves.

    That is exact but for rounding if it only lowers factors, and infinite if it acts through a mechanism.
    Measures that are added together save at most the sum.
    """
    model = appraiser.model
    terms = terms_of_risk(appraiser.risks(state))
    weights = np.array([appraiser.lives_levels, appraiser.lives_levels, appraiser.loss_levels])
    deaths, injuries, loss = model.sparse.falls(terms * weights, _ROUNDING)
    weighted = deaths + injuries
    if model.system.members:
        weighted = model.sparse.falls(terms * appraiser.lives_weights, _ROUNDING)[:2].sum(axis=0)
    gains: Floats = np.array([deaths + injuries, weighted, loss]) * (1 + _EASE)
    gains[:, model.is_coupled] = np.inf
    return gains


def may_do_harm(model: RiskModel) -> Flags:
    """By measure: some risk may be lower without it."""
    harmful = model.sparse.raises | model.is_coupled
    harmful[model.introducer[model.introducer >= 0]] = True
    return harmful


def best_move(
    appraiser: Appraiser,
    state: Choice,
    locked: Choice,
    deadline: Deadline,
    among: Sequence[int] | None = None,
    k_limit: float | None = None,
) -> tuple[Move | None, bool]:
    """The first in rank, of those that are allowed under any `k_limit`; and whether there was time to be sure."""
    best: tuple[tuple[float, float], int, Move] | None = None
    for least, batch in _batches(appraiser, state, among, k_limit):
        if best and least > best[0]:
            break
        if not deadline.allows(appraiser.work(len(batch))):
            return best[2] if best else None, False
        for m, move in appraised(appraiser, state, locked, batch):
            if (not best or (move.rank, m) < best[:2]) and (k_limit is None or move.allowed(k_limit)):
                best = move.rank, m, move
    return best[2] if best else None, True


def practicable_together(appraiser: Appraiser, state: Choice, locked: Choice, k_limit: float) -> Choice | None:
    """For when time has run out: the state with practicable moves on separate scenarios, or None if there is none."""
    touches, options = appraiser.model.touches, appraiser.options
    first, after, taken = None, state, np.zeros(touches.shape[1], dtype=bool)
    needs = 0
    for _, batch in _batches(appraiser, state, None, k_limit):
        if needs > _MOST_NEEDS:
            break
        apart = [m for m in batch if m not in after and not (touches[m] & taken).any()]
        needs += sum(options.needs.sizes[m] for m in apart)
        allowed = [move for _, move in appraised(appraiser, state, locked, apart) if move.allowed(k_limit)]
        for move in sorted(allowed, key=lambda move: move.rank):
            touched = touches[list(move.after ^ state)].any(axis=0)
            if (touched & taken).any():
                continue
            if grown := options.with_added(after, move.after - state, locked | (after - state)):
                first, after, taken = first or grown, grown, taken | touched
    return after if first and appraiser.appraise(state, [after])[0].allowed(k_limit) else first


def appraised(appraiser: Appraiser, state: Choice, locked: Choice, among: list[int]) -> Iterator[tuple[int, Move]]:
    afters = appraiser.options.moves(state, locked, among)
    return zip(afters, appraiser.appraise(state, list(afters.values())) if afters else [], strict=True)


def _batches(
    appraiser: Appraiser, state: Choice, among: Sequence[int] | None, k_limit: float | None
) -> Iterator[tuple[tuple[float, float], list[int]]]:
    """The measures that may be practicable, in batches, each with a rank that none from there on can beat."""
    wanted = [m for m in (appraiser.options.all if among is None else among) if m not in state]
    if len(wanted) <= FEW:
        yield from [((0.0, -np.inf), wanted)] if wanted else []
        return
    k_dp, lives = (each[wanted] for each in _best_ranks(appraiser, state))
    order = np.lexsort((-lives, k_dp))
    if k_limit is not None:
        order = order[k_dp[order] <= k_limit * (1 + TOLERANCE)]
    size = _FIRST_BATCH
    while len(order):
        yield (float(k_dp[order[0]]), -float(lives[order[0]])), [wanted[n] for n in order[:size].tolist()]
        order, size = order[size:], min(2 * size, _LARGEST_BATCH)


def _best_ranks(appraiser: Appraiser, state: Choice) -> tuple[Floats, Floats]:
    """By measure, for its move: the least k_dp, or 0 if it may pay for itself, and the most lives saved."""
    options, yearly = appraiser.options, appraiser.yearly_cost
    values = np.vstack([most_gained(appraiser, state), yearly - _EASE * np.abs(yearly)])
    harmful = may_do_harm(appraiser.model)
    for replaced in (m for group in options.groups for m in group & state):
        rivals = list(options.rivals[replaced])
        values[3, rivals] -= max(yearly[replaced], 0.0) * (1 + _EASE)
        if harmful[replaced]:
            values[:3, rivals] = np.inf
    values[:, list(state)] = 0.0
    lives, weighted, loss, cost = options.needs.totals(values)
    value = appraiser.life_value * weighted
    return np.divide(np.maximum(cost - loss, 0.0), value, out=np.full(len(cost), np.inf), where=value > 0), lives
