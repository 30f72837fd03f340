"""What to do next: disproportion, the greedy order and the integer programmes."""

from optimizer.planning.disproportion import Appraisal, Appraiser
from optimizer.planning.economics import add_years, annuity, years_between
from optimizer.planning.outlook import outlook, practicable_step
from optimizer.planning.plan import DEFAULT_TIME_LIMIT, Plan, Step, plan_system, retrace
from optimizer.planning.rejections import Rejection
from optimizer.planning.solver import Deadline

__all__ = [
    "DEFAULT_TIME_LIMIT",
    "Appraisal",
    "Appraiser",
    "Deadline",
    "Plan",
    "Rejection",
    "Step",
    "add_years",
    "annuity",
    "outlook",
    "plan_system",
    "practicable_step",
    "retrace",
    "years_between",
]
