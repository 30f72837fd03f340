"""Frequencies that grow, against hand calculations and the brute force."""

import copy
import math
import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import product

import pytest
from pytest import approx

from optimizer.model import Measure, Uncertain
from optimizer.planning import Appraiser, Deadline, branching, plan_system, search
from optimizer.planning.economics import level
from optimizer.planning.forecasts import first_intolerable, first_owed
from optimizer.planning.intervals import k_dp_bounds
from optimizer.planning.outlook import k_dp_only_rises, outlook
from optimizer.planning.sensitivity import reversal_of
from optimizer.planning.tornado import swings
from optimizer.risk import RiskModel
from optimizer.risk.intervals import cautious, risk_bounds
from optimizer.risk.members import MemberModel
from tests.optimizer.ageing import AgedBruteForce, calmed, on_the_edge, with_growth
from tests.optimizer.audit import audit, close
from tests.optimizer.barriers import with_trees
from tests.optimizer.location import with_location
from tests.optimizer.systems import END, ON, measure, plan_of, plant_with_a_past, random_system, scenario, system_of
from tests.optimizer.test_intervals import within
from tests.optimizer.test_sites import as_one_system, site_model, small_member

NOTHING, FIRST = frozenset(), frozenset([0])


def plain(rng, system):
    return system


def vessel(growth=0.05, **figures):
    fire = scenario("fire", 8e-5, 2, 0.5, growth=growth, estimated_on=ON)
    lining = measure("lining", 0, "fire", 0.1, capital_cost=45_000)
    return system_of([fire], [lining], **{"value_of_life": 2e6, "discount_rate": 0.035} | figures)


def k_dp(system, day=ON):
    return Appraiser(RiskModel(system), day).appraise(NOTHING, [FIRST])[0].appraisal.k_dp


def days_from(start, end):
    return (start + timedelta(days=n) for n in range((end - start).days))


def test_growth_makes_a_lining_worth_more():
    assert (k_dp(vessel()), k_dp(vessel(0.0))) == approx((5.155947, 9.480318))
    assert k_dp(vessel(method=1), date(2030, 1, 1)) == k_dp(vessel(0.0), date(2030, 1, 1))


def test_the_level_equivalent_where_growth_meets_or_passes_the_rate():
    assert level(0.1, 0.1, 2) == approx(2 / (1 / 1.1 + 1 / 1.21))
    assert level(0.0, 0.1, 2) == approx((1.1 + 1.21) / 2)
    assert level(0.035, 0.035 + 1e-15, 25) == approx(level(0.035, 0.035, 25))


def test_a_frequency_is_as_given_until_its_date_and_stays_finite_for_ever():
    for growth in (0.99, -0.5):
        system = vessel(growth, end_of_life=date(9999, 1, 1))
        risk = [RiskModel(system).on(day).risk_of([]).individual_risk() for day in (date(2000, 1, 1), date.max)]
        assert risk[0] == approx(4e-5) and 0 < risk[1] < math.inf
        assert all(0 < k_dp(system, day) < math.inf for day in (ON, date(5000, 1, 1)))


def test_a_day_has_one_model_and_a_neighbour_that_ages_counts():
    still, day = RiskModel(vessel(0.0)), date(2036, 1, 1)
    assert still.on(day) is still and not still.ages and k_dp_only_rises(still.system)
    site = site_model(a=vessel(0.0), b=vessel())
    member = MemberModel(site, 0, [])
    for model, risk in ((RiskModel(vessel()), 0), (site, 4e-5), (member, 4e-5)):
        assert model.ages and model.on(day) is model.on(day) is model.on(END).on(day)
        assert model.on(day).factors is model.factors
        assert model.on(day).risk_of([]).individual_risk() == approx(risk + 4e-5 * 1.05**10)
        assert risk_bounds(model.on(day), []).individual_risk.high == approx(risk + 4e-5 * 1.05**10)
        assert not outlook(lambda on, model=model: Appraiser(model, on), NOTHING, ON, END, 5).clear
    assert not k_dp_only_rises(site.system)
    assert first_intolerable(member, [], ON) == date(2034, 4, 25)  # 1.05^t = 1.5 at 8 years and 113.4 days


@pytest.mark.slow
@pytest.mark.parametrize("route", ["branching", "tabulated", "chained", "trees", "bounded trees", "location"])
def test_plans_agree_with_trying_every_subset(route, monkeypatch):
    monkeypatch.setattr(branching, "NODE_LIMIT", branching.NODE_LIMIT if route == "branching" else 0)
    if route in ("chained", "bounded trees"):
        monkeypatch.setattr(search, "TABLE_LIMIT", 0)
        monkeypatch.setattr(search, "COUPLED_TABLE_LIMIT", 0)
    kind, seen = {"trees": with_trees, "bounded trees": with_trees, "location": with_location}.get(route, plain), set()
    for seed in range(200 if kind is plain else 30):
        system, built, retired = plant_with_a_past(seed, kind)
        system = with_growth(random.Random(seed), system)
        plan = plan_of(system, built, retired, time_limit=300)
        seen |= audit(system, built, plan, brute=AgedBruteForce(system, ON, built, retired))
    assert {"single move", "individual tolerability", *(("package", "exchange") if kind is plain else ())} <= seen


def audit_ageing_sites(day):
    for seed in range(40):
        like = plant_with_a_past(seed)[0]
        like = replace(like, groups=tuple(replace(group, beta=None) for group in like.groups))
        systems = {"a": with_growth(random.Random(seed), small_member(seed, like)), "b": small_member(seed + 999, like)}
        whole = as_one_system(systems)
        audit(whole, NOTHING, plan_system(Appraiser(site_model(**systems), day)), brute=AgedBruteForce(whole, day))


@pytest.mark.slow
def test_a_site_agrees_with_the_same_rows_as_one_system():
    audit_ageing_sites(date(2031, 5, 6))


def ageing_move(seed, kind, day):
    rng = random.Random(seed)
    system = with_growth(rng, random_system(seed, kind)[0])
    moves = AgedBruteForce(system, day).single_moves(NOTHING, NOTHING)
    return rng, system, rng.choice(sorted(moves.values(), key=sorted))


@pytest.mark.slow
@pytest.mark.parametrize("kind", [plain, with_trees, with_location])
def test_bounds_and_the_tornado_with_growth_as_an_interval(kind):
    day = date(2027, 8, 9)
    for seed in range(40):
        rng, system, after = ageing_move(seed, kind, day)
        scratch = copy.deepcopy(system)
        rows = [*(("initiator", i) for i in scratch.trees.initiators), *(("scenario", s) for s in scratch.scenarios)]
        held = [(owner, row, "growth") for owner, row in rows[:3] if seed % 4] + [(*rows[-1], "frequency")]
        best = [getattr(row, field) for _, row, field in held]
        figures = [
            Uncertain(owner, row.id, field, *((x - 0.04, x + 0.03) if field == "growth" else (x / 2, x * 2)))
            for (owner, row, field), x in zip(held, best, strict=True)
        ]

        def at(values, scratch=scratch, held=held, after=after):
            for (_, row, field), value in zip(held, values, strict=True):
                vars(row)[field] = value
            brute = AgedBruteForce(scratch, day)
            return brute.risk(NOTHING).individual, brute.k_dp(NOTHING, after)

        appraiser = Appraiser(RiskModel(replace(system, intervals=tuple(figures))), day)
        bounds, chosen = risk_bounds(appraiser.model, NOTHING), appraiser.model.positions(after)
        found = k_dp_bounds(appraiser, NOTHING, chosen, bounds.k_limit)
        points = [*product(*((u.low, u.high) for u in figures))]
        points += [[rng.uniform(u.low, u.high) for u in figures] for _ in range(10)]
        risks, ks = zip(*map(at, points), strict=True)
        assert (bounds.individual_risk.low, bounds.individual_risk.high) == approx((min(risks), max(risks)))
        assert all(k is None or within(found.low, k, found.high) for k in ks)
        assert not found.tight or None in ks or (found.low, found.high) == approx((min(ks), max(ks)), rel=1e-6)
        worst = RiskModel(cautious(appraiser.model.system)).on(day)
        assert worst.risk_of([]).individual_risk() == approx(max(risks))
        for n, (figure, *trials) in enumerate(swings(appraiser, NOTHING, NOTHING, [chosen], Deadline(60))):
            for value, trial in zip((figure.low, figure.high), trials, strict=True):
                expected = at([*best[:n], value, *best[n + 1 :]])
                assert (trial.individual_risk, *trial.k_dp) == tuple(map(close, expected))


def test_a_reversal_brings_k_dp_to_its_limit():
    day, seen = date(2027, 8, 9), Counter()
    for seed in range(150):
        _, system, after = ageing_move(seed, plain, day)
        brute, appraiser = AgedBruteForce(system, day), Appraiser(RiskModel(system), day)
        limit = brute.risk(NOTHING).k_limit
        if (brute.k_dp(NOTHING, after) or 0) > limit:
            reversal = reversal_of(appraiser, NOTHING, appraiser.model.positions(after))
            for name in ("value_of_life", "discount_rate"):
                if value := getattr(reversal, name):
                    seen[name] += 1
                    assert AgedBruteForce(replace(system, **{name: value}), day).k_dp(NOTHING, after) == approx(limit)
    assert seen["value_of_life"] > 10 and seen["discount_rate"]


def test_the_day_on_which_the_limit_is_passed():
    # 1.05^t = 2.5 at 18 years and 284.98 days.
    assert first_intolerable(RiskModel(vessel()), [], ON) == date(2044, 10, 12)
    assert first_intolerable(RiskModel(vessel()), [0], ON) is None
    assert first_intolerable(RiskModel(vessel()), [], ON, date(2044, 10, 12)) is None


def test_a_spell_above_the_limit_is_found_though_both_ends_are_tolerable():
    rising = scenario("rising", 1e-5, growth=0.05, estimated_on=ON)
    falling = scenario("falling", 8.9e-5, growth=-0.3, estimated_on=date(2028, 1, 11))
    model = RiskModel(system_of([rising, falling]))
    assert not model.on(END).risk_of([]).intolerable[0]
    assert first_intolerable(model, [], ON) == date(2027, 12, 16)  # 1.05^t = 1.1 at 1 year and 348.3 days


@pytest.mark.slow
def test_forecasts_agree_with_trying_every_day():
    seen, since = Counter(), date(2028, 3, 1)
    for seed in range(40):
        system, built, retired = plant_with_a_past(seed, plain if seed < 30 else with_trees)
        rng = random.Random(seed)
        system = replace(calmed(with_growth(rng, system), built, rng.uniform(0.4, 0.7)), end_of_life=date(2032, 1, 1))
        system = on_the_edge(rng, system, built, date(2030, 1, 1))
        model, intolerable, owed = RiskModel(system), None, {}
        for day in days_from(since, system.end_of_life):
            brute = AgedBruteForce(system, day, built, retired)
            intolerable = intolerable or (None if brute.tolerable(built) else day)
            locked = brute.with_prerequisites([m.id for m in system.measures if m.mandatory and m.id in built])
            moves = brute.single_moves(built, locked) if brute.has_duty(built) else {}
            owed |= {m: day for m, after in moves.items() if m not in owed and brute.practicable(built, after)}
        chosen, existing = model.positions(built), retired | dict.fromkeys(built, 0.0)
        assert first_intolerable(model, chosen, since) == intolerable

        def appraiser_on(day, model=model, existing=existing):
            return Appraiser(model, day, existing)

        assert first_owed(appraiser_on, chosen, since).on == min(owed.values(), default=None)
        for id_, m in model.position.items():
            assert first_owed(appraiser_on, chosen, since, among=[m]).on == owed.get(id_)
        seen.update(intolerable=(intolerable or since) > since, owed=any(day > since for day in owed.values()))
    assert seen["intolerable"] and seen["owed"] > 2


def test_a_package_can_be_owed_before_any_single_measure():
    scenarios = [scenario(id_, 1e-5, growth=0.05, estimated_on=ON) for id_ in "ab"]
    cuts = [measure(f"cut-{id_}", 0, id_, 0.0, requires=("power",)) for id_ in "ab"]
    system = system_of(scenarios, [Measure("power", annual_cost=200), *cuts])
    model = RiskModel(system)
    day = next(day for day in days_from(ON, END) if AgedBruteForce(system, day).practicable_packages(NOTHING, NOTHING))
    found = first_owed(lambda on: Appraiser(model, on), NOTHING, ON, deadline=Deadline(60))
    assert (found.on, found.move.after, found.finished) == (day, {0, 1, 2}, True)
    assert ON < day < first_owed(lambda on: Appraiser(model, on), NOTHING, ON).on
    assert not first_owed(lambda on: Appraiser(model, on), NOTHING, ON, deadline=Deadline(0)).finished
