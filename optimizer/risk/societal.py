"""The F-N curve."""

from dataclasses import dataclass

from optimizer.risk.results import Risks


@dataclass(frozen=True)
class Corner:
    n: float
    frequency: float


def step_of(fatalities: float) -> float:
    """The n at which a scenario steps the curve. Rounding joins those that differ only by floating-point noise."""
    return float(f"{max(fatalities, 1.0):.12g}")


def fn_curve(risks: Risks, row: int = 0) -> list[Corner]:
    """The exact step corners of F(n), smallest n first."""
    steps: dict[float, float] = {}
    reached = 0.0
    for n, frequency in zip(risks.corners[0][row].tolist(), risks.corners[1][row].tolist(), strict=True):
        if frequency > reached:
            steps[step_of(n)] = reached = frequency
    return [Corner(n, frequency) for n, frequency in sorted(steps.items())]
