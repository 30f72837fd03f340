"""The exact (Garwood) 95% confidence interval of a Poisson mean."""

import math
from collections.abc import Callable
from statistics import NormalDist

_TAIL = 0.025
_MOST_SUMMED = 1_000_000
"""Above this count, Wilson and Hilferty's formula agrees with the sums to nine digits."""


def poisson_interval(count: int) -> tuple[float, float]:
    """The means under which at least, and at most, this count has a chance of 2.5%."""
    if count == 0:
        return 0.0, -math.log(_TAIL)
    if count > _MOST_SUMMED:
        return _gamma_quantile(count, _TAIL), _gamma_quantile(count + 1, 1 - _TAIL)
    return (
        _crossing(lambda mean: _tail(count, mean) > _TAIL, 0, count),
        _crossing(lambda mean: _tail(count, mean) < _TAIL, count, count + 3 * math.sqrt(count) + 4),
    )


def _tail(count: int, mean: float) -> float:
    """The chance of this count or one still further from the mean. The terms only fall, so the sum stops early."""
    term = math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))
    total, upwards = 0.0, mean < count
    while term > total * 1e-17:
        total += term
        term *= mean / (count + 1) if upwards else count / mean
        count += 1 if upwards else -1
    return total


def _crossing(beyond: Callable[[float], bool], low: float, high: float) -> float:
    while high - low > high * 1e-13:
        middle = (low + high) / 2
        low, high = (low, middle) if beyond(middle) else (middle, high)
    return (low + high) / 2


def _gamma_quantile(shape: int, chance: float) -> float:
    return shape * (1 - 1 / (9 * shape) + NormalDist().inv_cdf(chance) / (3 * math.sqrt(shape))) ** 3
