"""The method in plain Python, by trying every subset. It shares only the model's values with the engine."""

import math
from dataclasses import dataclass
from itertools import combinations

from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, Group
from tests.optimizer.barriers import path_frequency
from tests.optimizer.location import located

TOLERANCE = 1e-9


def annuity(rate, years):
    return years if rate == 0 else (1 - (1 + rate) ** -years) / rate


def subsets(ids):
    return (frozenset(chosen) for size in range(len(ids) + 1) for chosen in combinations(ids, size))


@dataclass(frozen=True)
class Risk:
    by_group: dict
    fatalities: float
    lives: list  # equivalent lives, by scenario
    losses: list
    curve: dict  # F(n) at each corner
    individual_exceedance: float
    exceedance: float
    region: str
    k_limit: float

    @property
    def individual(self):
        return max(self.by_group.values(), default=None)


def risk_of(system, chosen):
    criteria, listed = system.criteria, {group.id: group for group in system.groups}
    groups = {id_: listed.get(id_, Group(id_)) for s in system.scenarios for id_ in s.vulnerability}
    assessed = bool(groups) and (MOST_EXPOSED in groups or set(listed) <= set(groups))
    effects = [effect for measure in system.measures if measure.id in chosen for effect in measure.effects]
    by_group, accidents, lives, losses = dict.fromkeys(groups, 0.0), [], [], []
    for s in (located(system, s, effects) if s.located else s for s in system.scenarios):
        on_it = [effect for effect in effects if effect.target in (s.id, ALL_SCENARIOS)]
        f = s.frequency * _left(on_it, ["frequency"]) if s.introduced_by in (None, *chosen) else 0.0
        if s.sequence:
            f *= path_frequency(system.trees, s.sequence, effects)
        deaths = s.fatalities * _left(on_it, ["fatalities", "harm"])
        injuries = sum(count * system.value_of_injury[severity] for severity, count in s.injuries.items())
        lives.append(f * (deaths + injuries * _left(on_it, ["injuries", "harm"]) / system.value_of_life))
        losses.append(f * (s.loss + s.environmental_loss) * _left(on_it, ["loss"]))
        for id_, vulnerability in s.vulnerability.items():
            left = _left([effect for effect in on_it if effect.group in (None, id_)], ["vulnerability", "harm"])
            by_group[id_] += groups[id_].presence * f * min(1.0, vulnerability * left)
        if f * deaths > 0:
            accidents.append((deaths, f) if deaths >= 1 else (1.0, f * deaths))
            assessed = assessed and bool(s.vulnerability)
    curve = {n: sum(f for deaths, f in accidents if deaths >= n) for n, _ in accidents}
    peak = max((f * n**criteria.fn_slope for n, f in curve.items()), default=0.0)
    bands = [(by_group[id_], *_band(criteria, group)) for id_, group in groups.items()]
    individual = max((risk / high for risk, _, high in bands), default=0.0)
    if individual > 1 + TOLERANCE or peak >= criteria.fn_tolerable * (1 - TOLERANCE):
        region = "intolerable"
    elif (
        assessed
        and all(risk < low * (1 - TOLERANCE) or low >= high for risk, low, high in bands)
        and peak < criteria.fn_negligible * (1 - TOLERANCE)
        and all(n <= 1000 * (1 + TOLERANCE) for n in curve)
    ):
        region = "negligible"
    else:
        region = "alarp"
    k_limit = max(_k_limit(criteria, *band) for band in bands) if assessed else criteria.k_limit_high
    fatalities, worst = sum(n * f for n, f in accidents), max(individual, peak / criteria.fn_tolerable)
    return Risk(by_group, fatalities, lives, losses, curve, individual, worst, region, k_limit)


def _left(effects, quantities):
    return math.prod(effect.factor for effect in effects if effect.quantity in quantities)


def _band(criteria, group):
    if group.beta is not None:
        return group.beta * 1e-6, group.beta * 1e-4
    limits = {"worker": criteria.worker_tolerable, "public": criteria.public_tolerable}
    return criteria.individual_negligible, limits[group.kind]


def _k_limit(criteria, risk, low, high):
    if risk <= low or risk >= high:
        return criteria.k_limit_low if risk <= low else criteria.k_limit_high
    scale = math.log if criteria.k_interpolation == "log" else float
    share = (scale(risk) - scale(low)) / (scale(high) - scale(low))
    return (1 - share) * criteria.k_limit_low + share * criteria.k_limit_high


def _fall(before, after):
    fall = math.fsum(old - new for old, new in zip(before, after, strict=True))
    changed = sum(old for old, new in zip(before, after, strict=True) if old != new)
    return 0.0 if abs(fall) <= 1e-13 * changed else fall


class BruteForce:
    """One system with `years` of service left. Sets of measures are frozensets of ids."""

    def __init__(self, system, years):
        self.system, self.years = system, years
        self.measures = {measure.id: measure for measure in system.measures}
        self._risks = {}

    def risk(self, chosen):
        if chosen not in self._risks:
            self._risks[chosen] = risk_of(self.system, chosen)
        return self._risks[chosen]

    def tolerable(self, chosen):
        return self.risk(chosen).region != "intolerable"

    def yearly_cost(self, chosen):
        return math.fsum(
            m.capital_cost / annuity(self.system.discount_rate, min(m.life_years or self.years, self.years))
            + m.annual_cost
            for m in map(self.measures.get, chosen)
        )

    def lives_saved(self, before, after):
        return _fall(self.risk(before).lives, self.risk(after).lives)

    def k_dp(self, before, after):
        system, saved = self.system, self.lives_saved(before, after)
        if saved <= 0:
            return None
        health_rate = system.discount_rate if system.health_discount_rate is None else system.health_discount_rate
        weight = annuity(health_rate, self.years) / annuity(system.discount_rate, self.years)
        cost = self.yearly_cost(after - before) - self.yearly_cost(before - after)
        loss_avoided = _fall(self.risk(before).losses, self.risk(after).losses)
        return (cost - loss_avoided) / (weight * system.value_of_life * saved)

    def practicable(self, before, after):
        k_dp = self.k_dp(before, after)
        return k_dp is not None and k_dp <= self.risk(before).k_limit * (1 + TOLERANCE) and self.tolerable(after)

    def buildable(self, chosen):
        groups = [self.measures[m].option_group for m in chosen if self.measures[m].option_group]
        return len(groups) == len(set(groups)) and all(set(self.measures[m].requires) <= chosen for m in chosen)

    def with_prerequisites(self, ids):
        return frozenset(ids).union(*(self.with_prerequisites(self.measures[m].requires) for m in ids))

    def displaced(self, state, added):
        groups = {self.measures[m].option_group for m in added} - {None}
        return frozenset(m for m in state - added if self.measures[m].option_group in groups)

    def after(self, state, added, locked):
        """The state with `added` in place of their alternatives, or None where that is not allowed."""
        displaced = self.displaced(state, added)
        after = (state | added) - displaced
        return after if self.buildable(after) and not displaced & locked else None

    def supersets(self, state):
        rest = [m for m in self.measures if m not in state]
        return [state | added for added in subsets(rest) if self.buildable(state | added)]

    def single_moves(self, state, locked):
        rest = (m for m in self.measures if m not in state)
        afters = {m: self.after(state, self.with_prerequisites([m]) - state, locked) for m in rest}
        return {m: after for m, after in afters.items() if after is not None}

    def practicable_packages(self, state, locked):
        afters = (self.after(state, added, locked) for added in subsets([m for m in self.measures if m not in state]))
        return [a for a in afters if a is not None and self.practicable(state, a) and not self._passenger(state, a)]

    def _passenger(self, state, after):
        rests = (self.after(state, after - state - {m}, frozenset()) for m in after - state)
        return any(rest is not None and self.lives_saved(rest, after) <= 0 for rest in rests)
