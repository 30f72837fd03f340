"""Risk where the inputs are intervals."""

from optimizer.risk.intervals.bounds import Bound, RiskBounds, risk_bounds
from optimizer.risk.intervals.lights import Combined, Light
from optimizer.risk.intervals.values import cautious, settled, with_values

__all__ = ["Bound", "Combined", "Light", "RiskBounds", "cautious", "risk_bounds", "settled", "with_values"]
