"""The one risk evaluation: it takes a system and sets of measures, and gives the risk with each set.

Comments here give an array's axes in order. "Sets by scenarios" has a row for each set of measures and a column for
each scenario. A "layer" is one of a scenario's figures, such as its frequency or its loss.
"""

from typing import TYPE_CHECKING

from optimizer.lazy import on_first_use

if TYPE_CHECKING:
    from optimizer.risk.evaluation import RiskModel
    from optimizer.risk.results import Flags, Floats, Risks
    from optimizer.risk.societal import Corner, fn_curve
else:
    __getattr__ = on_first_use(__name__, "results", "evaluation", "societal")

__all__ = ["Corner", "Flags", "Floats", "RiskModel", "Risks", "fn_curve"]
