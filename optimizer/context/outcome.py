"""The expected outcome of carrying on: the profit if all goes well, against the loss if it does not."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    reliability: float
    profit: float
    loss: float
    expected_outcome: float
    break_even_reliability: float | None
    """None where even a good year loses money, or nothing is at stake."""


def outcome(reliability: float, profit: float, loss: float) -> Outcome:
    expected = reliability * profit - (1 - reliability) * loss
    return Outcome(reliability, profit, loss, expected, _break_even(profit, loss))


def outcome_of_a_year(profit: float, major_frequency: float, major_loss: float, minor_loss: float) -> Outcome:
    """From expected losses a year. A major accident forfeits the year's profit; minor ones are a cost of every year.

    A frequency is not a chance, and may be above 1. The loss is that of a year with at least one major accident.
    """
    reliability, good_year = math.exp(-major_frequency), profit - minor_loss
    bad_year = minor_loss + (major_loss / -math.expm1(-major_frequency) if major_frequency else 0.0)
    expected = reliability * profit - major_loss - minor_loss
    return Outcome(reliability, good_year, bad_year, expected, _break_even(good_year, bad_year))


def _break_even(profit: float, loss: float) -> float | None:
    return loss / (profit + loss) if profit >= 0 and profit + loss > 0 else None
