from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer.planning import add_years, annuity, years_between


@pytest.mark.parametrize(("rate", "years", "value"), [(0, 25, 25), (0.05, 10, 7.721735), (1e-15, 25, 25)])
def test_annuities_match_the_tables(rate, years, value):
    assert annuity(rate, years) == pytest.approx(value)


@pytest.mark.parametrize(
    ("start", "end", "years"),
    [
        ("2026-01-01", "2051-01-01", 25),
        ("2026-07-01", "2028-01-01", 1 + 184 / 365.25),
        ("2024-02-29", "2025-02-28", 1),
        ("2024-02-29", "2028-02-28", 3 + 365 / 365.25),
        ("2024-02-29", "2028-02-29", 4),
        ("2026-01-02", "2026-01-01", 0),
    ],
)
def test_years_are_counted_by_anniversary_and_leftover_days(start, end, years):
    assert years_between(date.fromisoformat(start), date.fromisoformat(end)) == years


@settings(derandomize=True, deadline=None)
@given(st.lists(st.dates(date(1900, 1, 1), date(2200, 1, 1)), min_size=2, max_size=2).map(sorted))
def test_adding_the_years_between_two_dates_gives_the_later(dates):
    start, end = dates
    assert add_years(start, years_between(start, end)) == end
