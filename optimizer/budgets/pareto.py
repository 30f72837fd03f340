"""The sets that nothing beats on cost and value together."""

import numpy as np

from optimizer.budgets.grid import Indices
from optimizer.risk import Floats

_BINS, _CHUNK = 1024, 512


def front(among: Indices, capital: Floats, value: Floats, running: Floats | None = None) -> Indices:
    """`among` must be rising. Without `running`, the result is in order of rising capital and value."""
    if not among.size:
        return among
    if running is not None:
        return _front_of_three(among, capital, value, running)
    cost, worth = (capital, value) if len(among) == len(capital) else (capital[among], value[among])
    if len(among) > 4 * _BINS and (dearest := cost.max()) > 0:
        # Sorting is the slow part, so first drop what a cheaper bin already beats.
        bins = (cost * (_BINS / dearest)).astype(np.intp)
        best = np.full(_BINS + 2, -np.inf)
        np.maximum.at(best[1:], bins, worth)
        kept = np.flatnonzero(worth > np.maximum.accumulate(best).take(bins))
        among, cost, worth = among[kept], cost[kept], worth[kept]
    return among[staircase(cost, worth)]


def staircase(cost: Floats, worth: Floats) -> Indices:
    order = np.lexsort((-worth, cost))
    best = np.maximum.accumulate(worth[order])
    return order[np.append(True, best[1:] > best[:-1])] if order.size else order


def _front_of_three(among: Indices, capital: Floats, value: Floats, running: Floats) -> Indices:
    """From the most valuable down, keep what no earlier set matches on both costs."""
    order = among[np.argsort(-value[among])]
    kept, stairs = [order[:1]], order[:1]
    for start in range(1, len(order), _CHUNK):
        chunk = order[start : start + _CHUNK]
        least_running = np.append(np.inf, running[stairs])[np.searchsorted(capital[stairs], capital[chunk], "right")]
        chunk = chunk[running[chunk] < least_running]
        beaten = (capital[chunk, None] <= capital[chunk]) & (running[chunk, None] <= running[chunk])
        kept.append(chunk[~np.triu(beaten, 1).any(axis=0)])
        stairs = np.append(stairs, kept[-1])
        stairs = stairs[staircase(capital[stairs], -running[stairs])]
    return np.concatenate(kept)
