"""Words for the size of an individual risk. They describe it, and are not criteria."""

from optimizer.model import TOLERANCE

SCALE = {
    "negligible": 0.0,
    "low": 1e-8,
    "relatively low": 1e-7,
    "medium": 1e-6,
    "relatively medium": 1e-5,
    "high": 1e-4,
    "very high": 1e-3,
    "extreme": 1e-2,
}
"""Each step, and the risk a year at which it starts."""


def reaches(value: float, level: float) -> bool:
    return value >= level * (1 - TOLERANCE)


def exceeds(value: float, level: float) -> bool:
    return value > level * (1 + TOLERANCE)


def scale_step(risk: float) -> str:
    return next(step for step, start in reversed(SCALE.items()) if reaches(risk, start))


def occupational_class(risk: float) -> str:
    if exceeds(risk, 1e-3):
        return "especially dangerous" if exceeds(risk, 1e-2) else "dangerous"
    return "relatively safe" if reaches(risk, 1e-4) else "safe"
