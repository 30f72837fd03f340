from dataclasses import replace

import pytest
from pytest import approx

from optimizer.model import Effect, Measure
from optimizer.risk import RiskModel
from tests.optimizer.audit import audit
from tests.optimizer.systems import plan_of, scenario, system_of


def _measure(id_, capital, annual, quantity="frequency", factors=None, **figures):
    effects = tuple(Effect(target, quantity, factor) for target, factor in (factors or {}).items())
    return Measure(id_, capital_cost=capital, annual_cost=annual, effects=effects, **figures)


TANK_FARM = system_of(
    [
        scenario("pool-fire", 4e-4, 1, 0.2, injuries={"serious": 3}, loss=2e6),
        scenario("overfill", 1.5e-4, 12, 0.6, injuries={"serious": 30}, loss=4e7),
        scenario("tank-fire", 3e-4, 2, 0.1, injuries={"serious": 4}, loss=8e6),
        scenario("loading", 2e-4, 2, 0.25, injuries={"serious": 2}, loss=5e5),
        scenario("foam-test", 5e-6, 1, 0.5, introduced_by="foam"),
    ],
    [
        _measure("earthing", 20_000, 500, factors={"loading": 0.7}, life_years=15, mandatory=True),
        _measure("level-trip", 80_000, 1000, factors={"overfill": 0.05}, life_years=15),
        _measure("drainage", 60_000, 500, factors={"pool-fire": 0.2}),
        _measure("shelter", 15_000, 0, "harm", {"overfill": 0.4, "tank-fire": 0.8}, option_group="control-room"),
        _measure("relocate", 90_000, 0, "harm", {"overfill": 0.1, "tank-fire": 0.6}, option_group="control-room"),
        _measure("fire-main", 60_000, 1000),
        _measure("foam", 25_000, 800, factors={"tank-fire": 0.15}, requires=("fire-main",)),
        _measure("deluge", 12_000, 200, "harm", {"loading": 0.1}, requires=("fire-main",)),
        _measure("double-wall", 4_000_000, 0, factors={"pool-fire": 0.1, "tank-fire": 0.5}),
    ],
    value_of_life=2e6,
    discount_rate=0.035,
    value_of_injury={"serious": 30_000},
)


def test_the_tank_farm_starts_intolerable():
    risks = RiskModel(TANK_FARM).risk_of(())
    assert risks.region() == "intolerable"
    assert (risks.individual_risk(), *risks.expected_fatalities, *risks.expected_loss) == approx((2.5e-4, 3.2e-3, 9300))


def test_the_tank_farm_plan_is_the_table_of_the_method():
    plan = plan_of(TANK_FARM)
    assert [(s.measures, s.reason, (s.appraisal.k_dp, s.k_limit, s.individual_risk)) for s in plan.steps] == [
        (("earthing",), "mandatory", approx((9.057887, 10, 2.35e-4))),
        (("relocate",), "tolerability", approx((1.416184, 10, 1.42e-4))),
        (("drainage",), "tolerability", approx((5.233915, 10, 7.8e-5))),
        (("level-trip",), "practicable", approx((6.329897, 8.444444, 6.945e-5))),
        (("fire-main", "foam", "deluge"), "practicable", approx((5.164129, 7.839899, 2.515e-5))),
    ]
    assert (plan.outcome, plan.proven, plan.k_limit) == ("alarp", True, approx(4.707576))
    shelter, double_wall = plan.rejected
    assert (shelter.reason, shelter.instead_of) == ("alternative", ("relocate",))
    assert (double_wall.reason, double_wall.appraisal.k_dp) == ("disproportionate", approx(1175.99, abs=0.005))
    assert "package" in audit(TANK_FARM, frozenset(), plan)


def test_with_no_solver_time_the_tank_farm_is_made_tolerable_but_not_proven():
    plan = plan_of(TANK_FARM, time_limit=0)
    assert (plan.outcome, plan.proven) == ("alarp", False)
    assert "cheapest way to tolerability" in plan.doubts[0] and "time limit" in plan.doubts[0]


def test_greedy_order_alone_misses_the_package_and_says_that_it_is_not_proven():
    plan = plan_of(TANK_FARM, ["earthing", "relocate", "drainage"], time_limit=0)
    assert plan.selected == ("level-trip",)
    assert plan.doubts == ("The search for a practicable package did not finish: the solver's time limit was reached.",)


@pytest.mark.parametrize(("cost", "built"), [(92_835, True), (92_836, False)])
def test_the_hse_checklist_measure_is_practicable_up_to_92835(cost, built):
    system = system_of(
        [scenario("blast", 1e-5, 20, None, injuries={"permanent": 40, "serious": 100, "slight": 200})],
        [_measure("remove", cost, 0, factors={"blast": 0})],
        value_of_life=1_336_800,
        value_of_injury={"permanent": 207_200, "serious": 20_500, "slight": 300},
    )
    plan = plan_of(system)
    [verdict] = plan.steps if built else plan.rejected
    assert verdict.appraisal.value_of_lives_saved * 25 == approx(9283.50)
    assert verdict.appraisal.k_dp == approx(cost / 9283.50)
    assert built or verdict.break_even_cost == approx(92_835)


def test_discounting_health_more_slowly_than_money_weights_lives_up():
    plan = plan_of(replace(TANK_FARM, health_discount_rate=0.0))
    assert plan.steps[0].appraisal.k_dp == approx(9.057887 * 16.481515 / 25)  # A(3.5%, 25), from tables
