"""The search of all packages of the remaining measures for the practicable one with the lowest k_dp."""

import numpy as np

from optimizer.planning.disproportion import Appraiser
from optimizer.planning.options import Choice
from optimizer.planning.screening import contenders, life_savers
from optimizer.planning.search import TIME_OUT, Search
from optimizer.planning.solver import ONE, SLACK, Deadline, Linear, total
from optimizer.planning.tolerability import Found

# After this many packages that only tie with the best, ask for a clear improvement.
_TIES = 6


def best_package(appraiser: Appraiser, state: Choice, locked: Choice, deadline: Deadline) -> Found:
    """Dinkelbach's method: minimise C - B_e - k * w * L * dN, and lower k to each answer's own k_dp."""
    now = appraiser.model.risk_of(state)
    k = k_limit = now.k_limit()
    members = contenders(appraiser, state, locked, k_limit)
    if not members:
        return Found(None)
    if deadline.left <= 0:
        return Found(None, TIME_OUT)
    search = _package_search(appraiser, state, locked, members)
    saved = Linear(constant=float(now.equivalent_lives[0])) - search.lives()
    sunk = float(appraiser.yearly_cost[list(state - search.fixed)].sum() + now.expected_loss[0])
    net_cost = search.priced(appraiser.yearly_cost) + search.loss() - Linear(constant=sunk)
    search.programme.at_least(saved * (1 / saved.size), -SLACK)
    best, ties = None, 0
    while True:
        value = saved * (k * appraiser.life_value)
        objective = (net_cost - value) * (1 / max(net_cost.size, value.size if k else 0.0))
        search.programme.at_most(objective, SLACK if ties < _TIES else -SLACK)
        solution = search.programme.minimise(objective, deadline)
        if solution.values is None:
            return Found(best, TIME_OUT if solution.status == "unfinished" else search.doubt)
        after = search.choice(solution)
        search.exclude(after)
        [move] = appraiser.appraise(state, [after])
        if move.intolerable:
            search.rule_out_breaches(after)
        passengers = _passengers(appraiser, state, after)
        for passenger in passengers:
            search.exclude(after, _bearing_on(appraiser, passenger, state))
        k_dp = move.appraisal.k_dp
        if passengers or k_dp is None or not move.allowed(k_limit):
            continue
        if best is None or k_dp < k:
            best, k = after, k_dp
        else:
            ties += 1


def _package_search(appraiser: Appraiser, state: Choice, locked: Choice, members: set[int]) -> Search:
    """At least one member; a planned measure goes only if replaced; what saves no life only if needed."""
    options = appraiser.options
    replaceable = {m for m in state - locked if not options.rivals[m].isdisjoint(members)}
    search = Search(appraiser, state - replaceable, members | replaceable)
    savers = members & life_savers(appraiser, state, locked)
    search.programme.at_least(total(search.x[m] for m in savers), 1.0)
    for m in replaceable:
        search.programme.equal(total(map(search.flag, options.rivals[m] | {m})), 1.0)
    for m in members - savers:
        released = (p for rival in options.rivals[m] & state for p in options.requires[rival])
        reasons = [*map(search.flag, options.dependants[m]), *(ONE - search.flag(p) for p in released)]
        search.programme.at_most(search.x[m] - total(reasons), 0.0)
    return search


def _passengers(appraiser: Appraiser, state: Choice, after: Choice) -> list[int]:
    """The members that nothing requires and without which the package would save as many lives."""
    rests = {m: rest for m in after - state if (rest := appraiser.options.without(m, state, after)) is not None}
    moves = appraiser.appraise(after, list(rests.values()))
    return [m for m, move in zip(rests, moves, strict=True) if move.appraisal.lives_saved >= 0]


def _bearing_on(appraiser: Appraiser, member: int, state: Choice) -> set[int]:
    """The measures that decide whether this one is a passenger."""
    options, touches = appraiser.options, appraiser.model.touches
    swapped = (options.rivals[member] & state) | {member}
    overlapping = np.flatnonzero(touches[:, touches[list(swapped)].any(axis=0)].any(axis=1)).tolist()
    restored_needs = (options.requires[m] for m in swapped - {member})
    return set(overlapping).union(swapped, options.dependants[member], *restored_needs)
