"""A person's background risk of death in a year: disease, home accidents, work, habits and leisure."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

Span = tuple[float, float]
"""The low and high end of a risk per hour."""


@dataclass(frozen=True)
class Person:
    age: float
    sex: str
    place: str
    work: dict[str, float]
    """Hours a year, by occupation."""
    habits: list[str]
    leisure: dict[str, float]


@dataclass(frozen=True)
class Reference:
    by_age: Mapping[float, tuple[float, float]]
    """From each age on: disease and home accidents, a year."""
    factors: Mapping[tuple[str, str], tuple[float, float]]
    """By place and sex: for disease and for accidents."""
    women_to_men: Mapping[tuple[float, float], float]
    """By first and last age: women's share of accidents over men's."""
    work: Mapping[str, Span]
    leisure: Mapping[str, Span]
    causes: Mapping[str, float]
    """A year."""
    habits: tuple[str, ...]
    """The causes that a person can add to their own risk."""


@dataclass(frozen=True)
class Part:
    kind: str
    name: str
    risk: float
    low: float
    high: float
    share: float | None


def parts_of(person: Person, reference: Reference) -> list[Part]:
    disease, home = reference.by_age[max(age for age in reference.by_age if age <= person.age)]
    for_disease, for_accidents = reference.factors[person.place, person.sex]
    for_work = reference.women_to_men[age_band(person.age, reference)] if person.sex == "female" else 1.0
    terms: list[tuple[str, str, Span, float]] = [
        ("disease", "disease", (disease, disease), for_disease),
        ("home", "home accidents", (home, home), for_accidents),
        *(("work", name, reference.work[name], hours * for_work) for name, hours in person.work.items()),
        *(("habit", name, (reference.causes[name], reference.causes[name]), for_disease) for name in person.habits),
        *(("leisure", name, reference.leisure[name], hours * for_accidents) for name, hours in person.leisure.items()),
    ]
    risks = [_middle(span) * times for _, _, span, times in terms]
    total = math.fsum(risks)
    return [
        Part(kind, name, risk, low * times, high * times, risk / total if total else None)
        for (kind, name, (low, high), times), risk in zip(terms, risks, strict=True)
    ]


def age_band(age: float, reference: Reference) -> tuple[float, float]:
    """The band of accident shares that holds an age, or else the nearest."""
    years = math.floor(age)
    return min(reference.women_to_men, key=lambda band: max(band[0] - years, years - band[1], 0))


def _middle(span: Span) -> float:
    """Ranges run over decades, so the middle is geometric: 1e-5 to 1e-3 gives 1e-4."""
    low, high = span
    return low if low == high else math.sqrt(low * high)
