"""The best use of capital across systems, at once or year by year."""

from optimizer.budgets.budgeter import Budgeter
from optimizer.budgets.candidates import Site
from optimizer.budgets.results import Allocation, FrontierPoint, Objective, Outcome, Progress, Purchase, Schedule, Work

__all__ = [
    "Allocation",
    "Budgeter",
    "FrontierPoint",
    "Objective",
    "Outcome",
    "Progress",
    "Purchase",
    "Schedule",
    "Site",
    "Work",
]
