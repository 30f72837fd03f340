"""The expected outcome of carrying on: the profit if all goes well, against the loss if it does not."""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    reliability: float
    profit: float
    loss: float
    expected_outcome: float
    break_even_reliability: float | None
    """None where there is neither profit nor loss."""


def outcome(reliability: float, profit: float, loss: float) -> Outcome:
    expected = reliability * profit - (1 - reliability) * loss
    return Outcome(reliability, profit, loss, expected, loss / (profit + loss) if profit + loss > 0 else None)


def outcome_of_a_year(profit: float, accidents: Iterable[tuple[float, float]]) -> Outcome:
    """From each accident's frequency and cost. Frequencies are not chances: they may add to more than 1.

    The loss is that of a year with at least one costly accident, so that the expected loss stays what it is.
    """
    costly = [(frequency, cost) for frequency, cost in accidents if cost > 0]
    total = math.fsum(frequency for frequency, _ in costly)
    expected_loss = math.fsum(frequency * cost for frequency, cost in costly)
    reliability, loss = math.exp(-total), expected_loss / -math.expm1(-total) if total else 0.0
    break_even = outcome(reliability, profit, loss).break_even_reliability
    return Outcome(reliability, profit, loss, reliability * profit - expected_loss, break_even)
