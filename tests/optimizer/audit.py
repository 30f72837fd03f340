"""Check every claim of a plan or a budget against the brute force."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from optimizer.budgets import candidates
from optimizer.planning import search
from tests.optimizer.brute_force import BruteForce
from tests.optimizer.budgets.brute_force import allocations, best, plants_of
from tests.optimizer.budgets.portfolios import at_least, budgeter_of, recomputed
from tests.optimizer.systems import YEARS, plan_of, random_system

STAGES = ["mandatory", "tolerability", "practicable"]


def close(value, floor=0.0):
    return None if value is None else pytest.approx(value, rel=1e-7, abs=floor)


def audit(system, in_place, plan):
    """Fail on any disagreement. Returns the names of the situations that the plan went through."""
    brute, seen = BruteForce(system, YEARS), set()
    assert plan.proven, plan.doubts
    assert [step.reason for step in plan.steps] == sorted((step.reason for step in plan.steps), key=STAGES.index)
    locked = _walk(brute, in_place, plan, "mandatory")[-1]
    assert locked == in_place | brute.with_prerequisites([m.id for m in system.measures if m.mandatory])
    reached = _walk(brute, locked, plan, "tolerability")[-1]
    seen.update(_check_tolerability(brute, locked, reached))
    *_, final = states = _walk(brute, reached, plan, "practicable")
    for before, after in pairwise(states):
        seen.update(_check_practicable(brute, before, after, locked))
    assert (plan.outcome, plan.k_limit) == (brute.risk(final).region, close(brute.risk(final).k_limit))
    assert sorted(plan.selected) == sorted(final - in_place)
    if plan.outcome == "alarp":
        assert not any(brute.practicable(final, after) for after in brute.single_moves(final, locked).values())
        assert not brute.practicable_packages(final, locked)
    assert {rejection.measure for rejection in plan.rejected} == brute.measures.keys() - final
    for rejection in plan.rejected:
        _check_rejection(brute, final, locked, rejection)
    return seen | {f"ends {plan.outcome}"} | {f"rejected: {rejection.reason}" for rejection in plan.rejected}


def _walk(brute, state, plan, stage):
    states = [state]
    for step in (step for step in plan.steps if step.reason == stage):
        before, after = states[-1], (states[-1] - set(step.replaces)) | set(step.measures)
        risk = brute.risk(after)
        assert brute.buildable(after) and before.isdisjoint(step.measures)
        assert stage == "practicable" or not step.replaces
        assert step.appraisal.k_dp == close(brute.k_dp(before, after), 1e-9)
        assert step.k_limit == close(brute.risk(before).k_limit)
        assert (step.individual_risk, step.region) == (close(risk.individual), risk.region)
        assert step.expected_fatalities == close(risk.fatalities)
        states.append(after)
    return states


def _check_tolerability(brute, start, reached):
    if brute.tolerable(start):
        assert reached == start
        return
    candidates = brute.supersets(start)
    costs = [brute.yearly_cost(chosen - start) for chosen in candidates if brute.tolerable(chosen)]
    if not costs:
        assert brute.risk(reached).exceedance <= 1.002 * min(brute.risk(chosen).exceedance for chosen in candidates)
        return
    assert brute.tolerable(reached)
    assert brute.yearly_cost(reached - start) == close(min(costs))
    yield "individual tolerability" if brute.risk(start).individual_exceedance > 1 else "F-N tolerability"


def _check_practicable(brute, before, after, locked):
    assert brute.risk(before).region == "alarp" and brute.practicable(before, after)
    k_dp = brute.k_dp(before, after)
    singles = [move for move in brute.single_moves(before, locked).values() if brute.practicable(before, move)]
    paying = [move for move in singles if brute.k_dp(before, move) <= 0]
    rivals = paying or singles or brute.practicable_packages(before, locked)
    assert after in rivals
    if paying:
        assert brute.lives_saved(before, after) == close(max(brute.lives_saved(before, move) for move in paying))
    else:
        assert k_dp == close(min(brute.k_dp(before, move) for move in rivals), 1e-9)
    yield "pays for itself" if paying else "single move" if singles else "package"
    if before - after:
        yield "upgrade"


def _check_rejection(brute, final, locked, rejection):
    after = brute.single_moves(final, locked).get(rejection.measure)
    if after is None:
        assert (rejection.reason, rejection.appraisal, rejection.break_even_cost) == ("alternative", None, None)
        return
    k_dp, risk = brute.k_dp(final, after), brute.risk(final)
    assert rejection.appraisal.k_dp == close(k_dp, 1e-9)
    assert {rejection.measure, *rejection.with_prerequisites} == after - final
    assert set(rejection.instead_of) == final - after
    if k_dp is None or not brute.tolerable(after):
        no_gain = "alternative" if final - after else "saves-no-lives"
        assert (rejection.reason, rejection.break_even_cost) == (no_gain if k_dp is None else "intolerable", None)
        return
    assert rejection.reason == ("negligible" if risk.region == "negligible" else "disproportionate")
    price = rejection.break_even_cost
    measures = [
        replace(m, capital_cost=price or 0.0) if m.id == rejection.measure else m for m in brute.system.measures
    ]
    at_that_price = BruteForce(replace(brute.system, measures=tuple(measures)), YEARS).k_dp(final, after)
    assert at_that_price > risk.k_limit if price is None else at_that_price == pytest.approx(risk.k_limit, rel=1e-5)


def audit_many(elaborate, count, table_limit, monkeypatch):
    """Seeded systems with a mechanism, which must between them reach every stage of the plan."""
    monkeypatch.setattr(search, "COUPLED_TABLE_LIMIT", table_limit)
    monkeypatch.setattr(search, "TABLE_LIMIT", min(table_limit, search.TABLE_LIMIT))
    seen = Counter()
    for seed in range(count):
        system, in_place = random_system(seed, elaborate)
        try:
            seen.update(audit(system, in_place, plan_of(system, in_place, time_limit=300)))
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise
    assert all(seen[name] for name in ("package", "single move", "individual tolerability", "F-N tolerability"))


def audit_budget(elaborate, seed, route, monkeypatch):
    """A seeded system with a mechanism, allocated by one route."""
    if route != "enumerated":
        monkeypatch.setattr(candidates, "ENUMERATION_LIMIT", 2)
    if route == "bounded":
        monkeypatch.setattr(search, "COUPLED_TABLE_LIMIT", 0)
    system, in_place = random_system(seed, elaborate)
    members = [(system, YEARS, in_place)]
    plants, budget = plants_of(members), 0.5 * sum(m.capital_cost for m in system.measures)
    optimum = best(tally for tally in allocations(plants, "lives") if tally.fits([budget]))
    allocation = budgeter_of(members).allocate(budget)
    got = recomputed(plants, allocation)
    assert got.fits([budget]) and (allocation.proven or route != "enumerated")
    if allocation.bound is not None and got.failings == optimum.failings:
        assert at_least(allocation.bound, optimum.value, 1e-6)
    if allocation.proven:
        assert got.failings == optimum.failings and at_least(got.value, optimum.value, 1e-4)
