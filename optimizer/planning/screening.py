"""Which measures could be in a practicable package at all. Often none can, which is the whole proof."""

import numpy as np

from optimizer.planning.disproportion import Appraiser
from optimizer.planning.needs import Needs
from optimizer.planning.options import Choice
from optimizer.planning.solver import SLACK, Deadline
from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES, LOSS

_CELLS_A_BATCH = 500_000


def life_savers(appraiser: Appraiser, state: Choice, locked: Choice) -> set[int]:
    """The measures that can save a life, whatever else is added, by their effects or by replacing a harmful one."""
    model, options = appraiser.model, appraiser.options
    kept = [m for m in state if m in locked or not options.rivals[m]]
    figures = model.base * (sparse := model.sparse).product(model.flags([kept])[0])
    possible = figures[FREQUENCY] * figures[[FATALITIES, INJURIES]] > 0
    deadly, left, in_pairs = possible.any(axis=0), sparse.left[:2], possible[:, sparse.scenarios]
    # Through a tree, one branch rises as another falls.
    lowers = (model.couples & deadly).any(axis=1)
    raises = lowers | (model.introduces & deadly).any(axis=1)
    lowers[sparse.measures[((left < 1) & in_pairs).any(axis=0)]] = True
    raises[sparse.measures[((left > 1) & in_pairs).any(axis=0)]] = True
    return {m for m in options.all if lowers[m] or any(raises[rival] for rival in options.rivals[m] & state)}


def contenders(
    appraiser: Appraiser, state: Choice, locked: Choice, k_limit: float, deadline: Deadline | None = None
) -> set[int]:
    """The measures that a bound on C - B_e - k * w * L * dN cannot rule out of every package.

    Factors multiply, so a package gains at most the sum of what its members gain alone, and of the most that each
    could gain through a mechanism. Fewer are ruled out if time is short.
    """
    model, options = appraiser.model, appraiser.options
    members, deadline = options.open_to(state, locked), deadline or Deadline(np.inf)
    if not deadline.allows(appraiser.work(len(members))):
        return set(members)
    chosen = model.flags([state]).repeat(1 + len(members), axis=0)
    for row, m in enumerate(members, 1):
        chosen[row, list(options.rivals[m])], chosen[row, m] = False, True
    gain, size = np.zeros(len(members)), max(_CELLS_A_BATCH // (model.base.size + 1), 1)
    for start in range(0, len(members) or 1, size):
        if start and not deadline.allows(appraiser.work(size)):
            return set(members)
        batch = np.vstack([chosen[:1], chosen[1 + start : 1 + start + size]])
        worth = appraiser.worth_by_term(model.evaluate(batch, held=chosen[0]), k_limit)
        gain[start : start + size] = np.maximum(worth[0] - worth[1:], 0.0).sum(axis=1)
    if model.mechanisms:
        swapped = chosen[1:] != chosen[0]
        changing = np.flatnonzero(swapped.any(axis=0)).tolist()
        rarer = model.greatest_fall(state, changing)
        by_term = [rarer + model.greatest_fall(state, changing, layer) for layer in (FATALITIES, INJURIES, LOSS)]
        gain += np.minimum(swapped @ np.hstack(by_term), 1.0) @ worth[0]
    cost = (chosen[1:].astype(float) - chosen[0]) @ appraiser.yearly_cost
    least_net_cost = dict(zip(members, (cost - gain * (1 + SLACK)).tolist(), strict=True))
    savers = life_savers(appraiser, state, locked)
    # An upgrade can be needed only to release a prerequisite that another upgrade replaces.
    releasers = {m for m in members if any(options.requires[rival] for rival in options.rivals[m] & state)}
    left = set(members)
    while deadline.allows(appraiser.work(len(left))):
        wanted = left & options.needs.of_all(left & (savers | releasers))
        net = _share_prerequisites(
            {m: least_net_cost[m] for m in sorted(wanted)}, options.needs, deadline, appraiser.work(0)
        )
        surplus = -sum(min(value, 0.0) for value in net.values())
        charges = np.array([[0.0 if m in state else max(net.get(m, np.inf), 0.0) for m in options.all]])
        least = options.needs.totals(charges)[0]
        affordable = {m for m in wanted if least[m] <= surplus}
        if affordable == left:
            return left if left & savers else set()
        left = affordable
    return left


def _share_prerequisites(net: dict[int, float], needs: Needs, deadline: Deadline, work: int) -> dict[int, float]:
    """Charge a prerequisite's cost to the surpluses that rest on it. No package's sum rises by that."""
    for m in net:
        if net[m] >= 0 or needs.sizes[m] == 1 or not deadline.allows(work):
            continue
        for prerequisite in sorted(needs[m] & net.keys()):
            if net[m] >= 0:
                break
            charge = min(-net[m], net[prerequisite])
            if net[m] < 0 < charge:
                net[m] += charge
                net[prerequisite] -= charge
    return net


def exchange_contenders(appraiser: Appraiser, state: Choice, kept: Choice, locked: Choice, k_limit: float) -> set[int]:
    """The measures outside `kept` but for those that cost more than all that an exchange could save or be worth."""
    risks, options = appraiser.risks(state), appraiser.options
    most = appraiser.worth_by_term(risks, k_limit).sum() + appraiser.yearly_cost[list(state - locked)].sum()
    costs = options.needs.totals(appraiser.yearly_cost * ~appraiser.model.flags([locked]))[0]
    return {m for m in options.open_to(kept, locked) if costs[m] <= most * (1 + SLACK)}
