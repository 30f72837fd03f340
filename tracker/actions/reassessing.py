"""New figures for a system with measures in place: nothing may be credited twice."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from optimizer.model import MOST_EXPOSED, SEVERITIES
from optimizer.model.human import TRAITS
from tracker.actions.acting import Acting, factor_of
from tracker.actions.differences import Difference
from tracker.definition import Row, Table
from tracker.errors import Problem, RegisterError
from tracker.figure_rows import ALREADY_COUNTED
from tracker.tree_rows import beneath, read_terms

Figures = Literal["before-measures", "after-measures"]

_QUANTITY_OF = {
    "frequency": "frequency",
    "sequence": "frequency",
    "fatalities": "fatalities",
    "vulnerability": "vulnerability",
    "loss": "loss",
    "environmental_loss": "loss",
    **{f"{severity}_injuries": "injuries" for severity in SEVERITIES},
}
_FIGURES = {
    "scenarios": set(_QUANTITY_OF),
    "exposure": set(_QUANTITY_OF),
    "events": {"probability", "frequency", *TRAITS},
    "gates": {"type", "inputs", "k"},
}
_QUESTION = (
    "Use --figures before-measures if the new figures leave those measures out, "
    "or --figures after-measures if they already count them."
)
_BEFORE = "Give it as it is without that measure, with --figures before-measures"


@dataclass(frozen=True)
class _Figure:
    """A changed cell. `id` is that of its scenario, event or gate."""

    id: str
    column: str
    row: Row
    place: tuple[str, int | None, str | None]

    def refusal(self, message: str, cure: str) -> RegisterError:
        return RegisterError([Problem(*self.place, message, cure)])


class Reassessment:
    """Turns changed rows into the rows to store. `old` and `new` are the tables before and after."""

    def __init__(self, in_place: Table, figures: Figures | None, old: dict[str, Table], new: dict[str, Table]) -> None:
        self.in_place, self.figures, self._old, self._new = in_place, figures, old, new
        self._acting = Acting(in_place, new)
        self._counted: dict[str, list[str]] = {"scenarios": [], "events": [], "paths": []}

    def stored_row(self, difference: Difference, number: int | None) -> Row:
        """Only the figures that changed take the user's answer; the others keep the meaning they had."""
        table, key = difference.table, difference.id
        old, new = self._old.get(table, {}).get(key, {}), self._new[table][key]
        if table not in _FIGURES:
            return new
        changed = {cell.column for cell in difference.cells} if old else set(new)
        row = {column: value if column in changed else old[column] for column, value in new.items()}
        counted = {c: factor for c, factor in old.get(ALREADY_COUNTED, {}).items() if c not in changed}
        # A cleared trait is a new figure too: it falls back to its default.
        for column in sorted(changed & {*new, *(TRAITS if "task" in new else ())} & _FIGURES[table]):
            place = (table, number, column) if number else ("tree_files", None, None)
            figure = _Figure(new.get("scenario") or new["id"], column, new, place)
            if self.figures is None and self.in_place and (old or self._is_acted_on(table, figure)):
                message = f"{figure.id} of {difference.system} has a new figure, and measures are in place"
                raise figure.refusal(f"{message} ({', '.join(self.in_place)}).", _QUESTION)
            if self.figures == "after-measures" and (factor := self._counted_in(table, figure)) != 1:
                counted[column] = _divisible(figure, factor)
        return {**row, ALREADY_COUNTED: counted} if counted else row

    def note(self) -> Row | None:
        """What the event must remember about figures that count measures."""
        counted = {kind: list(dict.fromkeys(ids)) for kind, ids in self._counted.items() if ids}
        return {"measures": list(self.in_place), "scenarios": [], **counted} if counted else None

    def _is_acted_on(self, table: str, figure: _Figure) -> bool:
        """For a new row. An event that becomes a gate, or the reverse, is not new to the paths through it."""
        if table in ("events", "gates"):
            was_there = any(figure.id in self._old.get(name, {}) for name in ("events", "gates"))
            return was_there or bool(self._acting.on_event(figure.id))
        return self._scenario_factor(figure) != 1

    def _scenario_factor(self, figure: _Figure) -> float:
        group = figure.row.get("group", MOST_EXPOSED)
        return factor_of(self._acting.on_scenario(figure.id, _QUANTITY_OF[figure.column], group))

    def _counted_in(self, table: str, figure: _Figure) -> float:
        """The factor that the figure already counts. Refuses where no factor could undo the measures."""
        if figure.column == "sequence":
            self._check_paths(figure, [figure.id])
            if "sequence" in self._old.get(table, {}).get(figure.id, {}):
                self._check_logic(figure, [term.id for term in read_terms(figure.row["sequence"])])
            return 1.0
        if table == "events":
            return self._event_factor(figure)
        if table == "gates":
            self._check_paths(figure, self._acting.paths_through(figure.id))
            self._check_logic(figure, [figure.id])
            return 1.0
        self._counted["scenarios"].append(figure.id)
        return self._scenario_factor(figure)

    def _event_factor(self, figure: _Figure) -> float:
        effects, paths = self._acting.on_event(figure.id), self._acting.paths_through(figure.id)
        self._counted["events"].append(figure.id)
        on_paths = {factor_of(self._acting.on_scenario(path, "frequency")) for path in paths}
        if figure.column == "frequency" and len(on_paths) == 1:
            # A factor on every path of an initiator is as good as one on the initiator.
            self._counted["paths"] += paths
            return factor_of(effects) * on_paths.pop()
        self._check_paths(figure, paths)
        for measure, effect in effects if figure.column in TRAITS else ():
            if effect.factor != 1 or effect.quantity == figure.column:
                message = f"{measure} acts on the task {figure.id}, and cannot be taken out of its {figure.column}."
                raise figure.refusal(message, f"{_BEFORE}.")
        return factor_of(effects)

    def _check_logic(self, figure: _Figure, parts: list[str]) -> None:
        """A gate or path redrawn to show a measure, such as a spare pump, must not keep that measure's factor too."""
        events, before = self._acting.events, self._old.get("events", {})
        for event in sorted(beneath(parts, self._acting.gates) & events.keys()):
            self._counted["events"].append(event)
            # Where the event's own figure is new, that is what counts the measure.
            kept = all(events[event].get(name) == before.get(event, {}).get(name) for name in _FIGURES["events"])
            if kept and (effects := self._acting.on_event(event)):
                message = f"{effects[0][0]} acts on {event}, and would be credited again if {figure.id} now counts it."
                raise figure.refusal(message, f"{_BEFORE}, or remove that effect.")

    def _check_paths(self, figure: _Figure, paths: Iterable[str]) -> None:
        for path in paths:
            self._counted["paths"].append(path)
            for measure, effect in self._acting.on_scenario(path, "frequency"):
                if effect.factor != 1:
                    message = (
                        f"{measure} acts on the frequency of {path} as a whole, "
                        f"and would be credited again if the new {figure.column} of {figure.id} counts it."
                    )
                    raise figure.refusal(message, f"{_BEFORE}, or aim that effect at an event.")


def _divisible(figure: _Figure, factor: float) -> float:
    if factor == 0:
        message = f"A measure in place removes this figure of {figure.id}, so it cannot be counted in."
        raise figure.refusal(message, "Give the figure before measures, or revise that measure's factor of 0.")
    if figure.column in ("vulnerability", "probability") and figure.row[figure.column] > factor:
        message = f"The measures in place leave {factor:g} of it, so without them it would be above 1."
        raise figure.refusal(message, "Revise their factors, or this figure.")
    return factor
