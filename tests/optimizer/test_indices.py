import math
from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from optimizer.risk import RiskModel, fn_curve
from optimizer.risk.indices import indices_of
from tests.optimizer.systems import measure, scenario, system_of


def risks(*accidents):
    return RiskModel(system_of(scenario(f"s{j}", *each) for j, each in enumerate(accidents))).risk_of(())


def given_an_accident(*accidents):
    return astuple(indices_of(risks(*accidents)))[2:]


def test_the_indices_of_four_scenarios_match_a_hand_calculation():
    # E(N) = 0.027 and sum f*N^2 = 0.709. Of all accidents, 90%, 96% and 99.5% kill at most 1, 10 and 20.
    indices = indices_of(risks((6e-4, 10), (9e-3, 1), (5e-5, 100), (3.5e-4, 20)))
    sigma = math.sqrt(0.709 - 0.027**2)
    assert astuple(indices) == approx((sigma, 0.027 + 3 * sigma, 10, 20, 0.012 / 4e-4, 100))


@pytest.mark.parametrize(
    ("accidents", "variance"),
    [
        ([(0.5, 2)], 1),
        ([(0.5, 2), (0.5, 4)], 1),
        ([(0.5, 2), (0.6, 4)], 2 + 9.6),
        ([(0.5, 2), (0.6, 0)], 2),
        ([(0.1, 7)] * 10, 0),
    ],
)
def test_the_mean_is_left_out_of_the_variance_once_frequencies_add_to_more_than_1(accidents, variance):
    assert indices_of(risks(*accidents)).standard_deviation == approx(math.sqrt(variance), abs=1e-6)


@pytest.mark.parametrize("scale", [1, 1e-3, 3e-5, 7e-7, 1.1e-9])
def test_a_share_of_exactly_95_or_99_per_cent_reaches_the_quantile(scale):
    accidents = [(0.05 * scale, 1)] * 19 + [(0.04 * scale, 5), (0.01 * scale, 30)]
    assert given_an_accident(*accidents) == approx((1, 5, 10, 30))
    assert given_an_accident((0.94999 * scale, 1), (0.05001 * scale, 5)) == (5, 5, None, None)


def test_scenarios_that_differ_only_by_rounding_are_one_outcome():
    assert given_an_accident((0.97, 3), (0.03, 0.1 * 3 * 10)) == (3, 3, None, None)


def test_accidents_that_kill_nobody_count_among_the_accidents():
    assert given_an_accident((0.098, 0), (0.002, 4)) == (0, 4, 4, None)


def test_a_fraction_of_a_death_is_the_chance_of_one():
    indices = indices_of(risks((0.1, 0.02)))
    assert indices.standard_deviation == approx(math.sqrt(0.002 * 0.998))
    assert astuple(indices)[2:] == (0, 1, 1, None)


def test_with_no_accident_there_are_no_quantiles():
    assert astuple(indices_of(risks())) == astuple(indices_of(risks((0, 5)))) == (0, 0, None, None, None, None)


def test_each_row_has_its_own_indices():
    system = system_of([scenario("s", 1e-4, 10)], [measure("m", 1, "s", 0.5, "fatalities")])
    both = RiskModel(system).risk_of((), (0,))
    assert [indices_of(both, row).quantile_95 for row in (0, 1)] == [10, 5]


ACCIDENTS = st.lists(st.tuples(st.floats(1e-9, 0.05), st.floats(1e-3, 5000) | st.sampled_from([0, 1, 2])), max_size=12)


@given(ACCIDENTS)
def test_expected_fatalities_are_the_area_under_the_curve(accidents):
    curve = fn_curve(risks(*accidents))
    area = sum(c.frequency * (c.n - left) for c, left in zip(curve, [0, *(c.n for c in curve)], strict=False))
    assert area == approx(sum(f * n for f, n in accidents), rel=1e-9, abs=0)
    assert area == approx(risks(*accidents).expected_fatalities[0], rel=1e-9, abs=0)


@given(st.lists(st.tuples(st.integers(1, 60), st.integers(0, 9)), min_size=1, max_size=8))
def test_the_indices_are_those_of_a_list_of_years(counts):
    accidents = sorted(n for times, n in counts for _ in range(times))
    years = accidents + [0] * (1000 - len(accidents))
    mean = sum(years) / 1000
    sigma = math.sqrt(sum((n - mean) ** 2 for n in years) / 1000)
    quantiles = [accidents[-(-len(accidents) * percent // 100) - 1] for percent in (95, 99)]
    tails = [sum(worse) / len(worse) if (worse := [n for n in accidents if n > q]) else None for q in quantiles]
    indices = indices_of(risks(*((times / 1000, n) for times, n in counts)))
    assert astuple(indices) == approx((sigma, mean + 3 * sigma, *quantiles, *tails))
