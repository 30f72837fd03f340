"""The F-N curve."""

from dataclasses import dataclass

from optimizer.risk.results import Risks


@dataclass(frozen=True)
class Corner:
    n: float
    frequency: float


def fn_curve(risks: Risks, row: int = 0) -> list[Corner]:
    """The exact step corners of F(n), smallest n first."""
    steps: dict[float, float] = {}
    reached = 0.0
    for n, frequency in zip(risks.corners[0][row].tolist(), risks.corners[1][row].tolist(), strict=True):
        if frequency > reached:
            # Rounding joins corners that differ only by floating-point noise.
            steps[float(f"{n:.12g}")] = reached = frequency
    return [Corner(n, frequency) for n, frequency in sorted(steps.items())]
