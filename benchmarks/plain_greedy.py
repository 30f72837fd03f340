"""The baseline: the greedy order in plain Python loops, for the features that the instances use."""

from collections.abc import Iterable

from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, System
from optimizer.planning import annuity


def greedy_order(system: System, in_place: Iterable[str], years: float) -> list[set[str]]:
    """What each single move adds, from a tolerable state until none is practicable."""
    criteria, rate, locked = system.criteria, system.discount_rate, set(in_place)
    cost = {m.id: m.capital_cost / annuity(rate, min(m.life_years or years, years)) for m in system.measures}
    group = {m.id: m.option_group for m in system.measures}
    state, order = set(locked), list[set[str]]()
    while True:
        risk, lives, loss = _risk(system, state)
        k_limit, moves = criteria.k_limit(risk, criteria.band()), []
        for measure in system.measures:
            replaced = {m for m in state if group[m] and group[m] == measure.option_group}
            if measure.id in state or replaced & locked:
                continue
            added = {measure.id, *measure.requires} - state
            after = (state | added) - replaced
            _, lives_after, loss_after = _risk(system, after)
            if lives_after < lives:
                net_cost = sum(cost[m] for m in added) - sum(cost[m] for m in replaced) - (loss - loss_after)
                k_dp = net_cost / (system.value_of_life * (lives - lives_after))
                if k_dp <= k_limit:
                    moves.append((max(k_dp, 0.0), lives_after, added, after))
        if not moves:
            return order
        *_, added, state = min(moves, key=lambda move: move[:2])
        order.append(added)


def _risk(system: System, chosen: set[str]) -> tuple[float, float, float]:
    """Individual risk, expected fatalities and expected loss."""
    left: dict[tuple[str, str], float] = {}
    for measure in system.measures:
        if measure.id in chosen:
            for effect in measure.effects:
                key = effect.target, effect.quantity
                left[key] = left.get(key, 1.0) * effect.factor
    everywhere = left.get((ALL_SCENARIOS, "frequency"), 1.0)
    risk = lives = loss = 0.0
    for scenario in system.scenarios:
        frequency = scenario.frequency * everywhere * left.get((scenario.id, "frequency"), 1.0)
        harm = left.get((scenario.id, "harm"), 1.0)
        risk += frequency * harm * scenario.vulnerability[MOST_EXPOSED]
        lives += frequency * harm * scenario.fatalities
        loss += frequency * scenario.loss
    return risk, lives, loss
