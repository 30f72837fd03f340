"""Risk from statistics, and the expected outcome."""

import math
import random
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimizer.context.outcome import outcome, outcome_of_a_year
from optimizer.context.poisson import poisson_interval
from optimizer.context.records import death_rate, finding

# Garwood's 95% limits, as the usual tables give them.
TABLE = {
    0: ("0.000", "3.689"),
    1: ("0.0253", "5.572"),
    2: ("0.242", "7.225"),
    3: ("0.619", "8.767"),
    4: ("1.090", "10.242"),
    5: ("1.623", "11.668"),
    10: ("4.795", "18.390"),
    20: ("12.217", "30.888"),
    100: ("81.364", "121.627"),
}


def at_most(count, mean):
    mean = Decimal(mean)
    return float(sum(mean**k / math.factorial(k) for k in range(count + 1)) * (-mean).exp())


@pytest.mark.parametrize(("count", "limits"), TABLE.items())
def test_the_poisson_interval_is_that_of_the_published_tables(count, limits):
    for found, printed in zip(poisson_interval(count), limits, strict=True):
        assert f"{found:.{len(printed.partition('.')[2])}f}" == printed


@given(st.integers(1, 300))
def test_each_limit_leaves_two_and_a_half_percent_beyond_it(count):
    low, high = poisson_interval(count)
    assert (1 - at_most(count - 1, low), at_most(count, high)) == pytest.approx((0.025, 0.025), rel=1e-9)


def test_the_formula_for_huge_counts_joins_the_sums():
    (low, high), (next_low, next_high) = poisson_interval(1_000_000), poisson_interval(1_000_001)
    # One more event moves n ± 1.96 * sqrt(n) by 1 ± 0.00098.
    assert (next_low - low, next_high - high) == pytest.approx((0.99902, 1.00098), abs=1e-4)


def test_ten_deaths_in_two_accidents_are_as_uncertain_as_two_events():
    rate = death_rate(10, years=5, accidents=2)
    assert (rate.value, rate.low, rate.high) == pytest.approx((2, 0.242, 7.225), abs=1e-3)


def test_the_interval_covers_the_truth_when_deaths_come_in_tens_only_if_accidents_are_counted():
    chance = random.Random(1)
    counts = [sum(chance.random() < 0.004 for _ in range(1000)) for _ in range(400)]

    def coverage(counted):
        rates = [death_rate(10 * count, 1, count if counted else None, usual_size=10) for count in counts]
        return sum(rate.low <= 40 <= rate.high for rate in rates) / len(rates)

    assert coverage(True) >= 0.95
    assert coverage(False) < 0.7


@pytest.mark.parametrize(
    ("deaths", "years", "accidents", "predicted", "expected"),
    [
        (0, 20, None, (1e-3, 3e-3), "consistent"),
        (0, 20, None, (0.01, 10), "consistent"),  # 1,000 deaths once a century: 20 quiet years say nothing
        (0, 20, None, (0.19, 0.19), "lower"),  # the limit is 3.689 / 20 = 0.184
        (1, 20, None, (1.2e-3, 1.2e-3), "higher"),  # the limit is 0.0253 / 20 = 1.27e-3
        (1, 20, None, (1.3e-3, 1.3e-3), "consistent"),
        (5, 20, 1, (0.01, 0.05), "consistent"),
        (5, 20, 5, (0.01, 0.05), "higher"),
        (5, 20, None, (0.01, 0.05), "undecided"),
        (5, 20, None, (1e-5, 5e-5), "higher"),
        (100, 20, 1, (0.01, 0.01), "higher"),  # as often as predicted, and far larger
        (1, 20, None, (0, 0), "higher"),
    ],
)
def test_a_record_is_judged_by_its_accidents(deaths, years, accidents, predicted, expected):
    assert finding(deaths, years, accidents, *predicted) == expected


@given(st.floats(1, 1e9), st.floats(1, 1e9))
def test_nothing_is_gained_or_lost_at_the_break_even_reliability(profit, loss):
    even = outcome(0.5, profit, loss).break_even_reliability
    assert outcome(even, profit, loss).expected_outcome == pytest.approx(0, abs=1e-9 * (profit + loss))


def test_frequencies_that_add_to_more_than_one_still_give_a_reliability_and_the_whole_loss():
    year = outcome_of_a_year(1000, major_frequency=2, major_loss=300, minor_loss=50)
    assert year.reliability == pytest.approx(0.135335, rel=1e-5)
    assert year.expected_outcome == pytest.approx(135.335 - 300 - 50, rel=1e-5)
    assert outcome(year.reliability, year.profit, year.loss).expected_outcome == pytest.approx(year.expected_outcome)


def test_nothing_breaks_even_where_minor_accidents_eat_the_profit():
    assert outcome_of_a_year(40, 1e-3, 300, 50).break_even_reliability is None
