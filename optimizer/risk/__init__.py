"""The one risk evaluation: a system and sets of measures in, risk out."""

from optimizer.risk.evaluation import RiskModel
from optimizer.risk.results import Flags, Floats, Risks
from optimizer.risk.societal import Corner, fn_curve

__all__ = ["Corner", "Flags", "Floats", "RiskModel", "Risks", "fn_curve"]
