"""New figures for a system with measures in place: nothing may be credited twice."""

import math
from typing import Literal

from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, SEVERITIES
from tracker.actions.differences import Difference
from tracker.building import ALREADY_COUNTED, build_effect
from tracker.definition import Row, Table
from tracker.errors import Problem, RegisterError

Figures = Literal["before-measures", "after-measures"]

_QUANTITY_OF = {
    "frequency": "frequency",
    "fatalities": "fatalities",
    "vulnerability": "vulnerability",
    "loss": "loss",
    "environmental_loss": "loss",
    **{f"{severity}_injuries": "injuries" for severity in SEVERITIES},
}
_QUESTION = (
    "Use --figures before-measures if the new figures leave those measures out, "
    "or --figures after-measures if they already count them."
)


class Reassessment:
    """Turns changed rows into the rows to store."""

    def __init__(self, in_place: Table, figures: Figures | None) -> None:
        self.in_place, self.figures = in_place, figures
        self.counted_scenarios: list[str] = []
        self._effects = [build_effect(effect) for row in in_place.values() for effect in row.get("effects", ())]

    def stored_row(self, difference: Difference, old: Row, new: Row, number: int | None) -> Row:
        """Only the figures that changed take the user's answer; the others keep the meaning they had."""
        if difference.table not in ("scenarios", "exposure"):
            return new
        changed = {cell.column for cell in difference.cells} if old else set(new)
        row = {column: value if column in changed else old[column] for column, value in new.items()}
        counted = {c: factor for c, factor in old.get(ALREADY_COUNTED, {}).items() if c not in changed}
        scenario = new.get("scenario") or new["id"]
        for column in sorted(changed & new.keys() & _QUANTITY_OF.keys()):
            factor = self._factor(scenario, _QUANTITY_OF[column], new.get("group", MOST_EXPOSED))
            place = (difference.table, number, column)
            if self.figures is None and self.in_place and (old or factor != 1):
                message = f"{scenario} of {difference.system} has a new figure, and measures are in place"
                raise RegisterError([Problem(*place, f"{message} ({', '.join(self.in_place)}).", _QUESTION)])
            if self.figures == "after-measures":
                self.counted_scenarios.append(scenario)
                if factor == 0:
                    message = f"A measure in place removes this figure of {scenario}, so it cannot be counted in."
                    cure = "Give the figure before measures, or revise that measure's factor of 0."
                    raise RegisterError([Problem(*place, message, cure)])
                if column == "vulnerability" and new[column] > factor:
                    message = f"The measures in place leave {factor:g} of it, so without them it would be above 1."
                    raise RegisterError([Problem(*place, message, "Revise their factors, or this figure.")])
                if factor != 1:
                    counted[column] = factor
        return {**row, ALREADY_COUNTED: counted} if counted else row

    def note(self) -> Row | None:
        """What the event must remember about figures that count measures."""
        if not self.counted_scenarios:
            return None
        return {"measures": list(self.in_place), "scenarios": list(dict.fromkeys(self.counted_scenarios))}

    def _factor(self, scenario: str, quantity: str, group: str) -> float:
        return math.prod(
            effect.factor
            for effect in self._effects
            if effect.target in (scenario, ALL_SCENARIOS)
            and effect.changes(quantity)
            and (quantity != "vulnerability" or effect.group in (None, group))
        )
