"""The use case under `alarp tree`."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from optimizer.model import Condition, TreeError, Trees
from optimizer.risk import trees as solver
from optimizer.risk.trees.once import probabilities_once
from tracker.common.arguments import checked
from tracker.common.errors import AlarpError, unknown
from tracker.openpsa.files import read_files, read_included
from tracker.openpsa.model import Bins, Model, Unavailability, is_generated, unbalanced
from tracker.openpsa.reading import read_model
from tracker.openpsa.results import EventImportance, Solution, Solved

MOST_CUT_SETS = 100_000
HIGHEST_NODE_LIMIT = 100_000_000


class _Question(NamedTuple):
    id: str
    initiator: str | None
    gate: str


@checked
def solve_trees(
    paths: Iterable[str | os.PathLike[str]] | str | os.PathLike[str],
    *,
    mission_time: float = 8760.0,
    cut_sets: int | None = None,
    importance: bool = False,
    top: str | None = None,
    node_limit: int | None = None,
    histogram_bins: Bins = "weights",
    unavailability: Unavailability = "instant",
) -> Solution:
    """The exact probabilities of the top events and sequences in the Open-PSA files of one model.

    `cut_sets` is how many of the most probable to list, and `top` the only gate, event or sequence to solve.
    """
    limit = solver.NODE_LIMIT if node_limit is None else node_limit
    if not 1 <= limit <= HIGHEST_NODE_LIMIT:
        raise AlarpError(f"The node limit is {limit:,}. Give one from 1 to {HIGHEST_NODE_LIMIT:,}.")
    if not 0 <= (cut_sets or 0) <= MOST_CUT_SETS:
        raise AlarpError(f"{cut_sets:,} cut sets cannot be listed. Ask for 0 to {MOST_CUT_SETS:,}.")
    documents = read_files([paths] if isinstance(paths, str | os.PathLike) else paths)
    model = read_model(
        documents, mission_time, fetch=read_included, histogram_bins=histogram_bins, unavailability=unavailability
    )
    trees = model.trees
    names = {event.id: event.name for event in trees.events} | {gate.id: gate.name for gate in trees.gates}
    questions = _questions(model, top, [id for id in names if not is_generated(id)])
    queries = tuple((Condition(question.gate),) for question in questions)
    try:
        diagram = solver.compiled(trees, queries, limit) if importance or cut_sets is not None else None
        if diagram is None:
            probabilities = probabilities_once(trees, queries, limit)
        else:
            probabilities = diagram.probabilities([[event.probability for event in trees.events]])[0].tolist()
        solved = [
            Solved(
                question.id,
                names[question.gate],
                question.initiator,
                probabilities[number],
                None if cut_sets is None else solver.minimal_cut_sets(trees, queries[number], cut_sets, limit),
                _ranked(trees, diagram, number) if diagram and importance else None,
            )
            for number, question in enumerate(questions)
        ]
    except TreeError as error:
        raise AlarpError(str(error)) from None
    return Solution(
        top_events=[answer for answer in solved if answer.initiator is None],
        sequences=[answer for answer in solved if answer.initiator is not None],
        mission_time=mission_time,
        basic_events=len(trees.events),
        gates=sum(not is_generated(gate.id) for gate in trees.gates),
        warnings=tuple(dict.fromkeys([*model.warnings, *(_totals_checked(solved) if top is None else ())])),
    )


def _questions(model: Model, top: str | None, ids: list[str]) -> list[_Question]:
    tops = model.top_events if top is None else [id for id in ids if id == top]
    questions = [_Question(id, None, id) for id in tops]
    questions += [_Question(s.id, s.initiator, s.gate) for s in model.sequences if top in (None, s.id)]
    if questions:
        return questions
    known = [*ids, *(sequence.id for sequence in model.sequences)]
    if top is not None and known:
        raise unknown("gate, event or sequence", top, known)
    nothing = "The model has no gate and no sequence to solve. Name the files with its trees and initiating events too."
    raise AlarpError(" ".join([nothing, *model.warnings]))


def _totals_checked(solved: list[Solved]) -> list[str]:
    totals: dict[str, float] = {}
    for answer in solved:
        if answer.initiator is not None:
            totals[answer.initiator] = totals.get(answer.initiator, 0.0) + answer.probability
    return [warning for initiator, total in totals.items() for warning in unbalanced(initiator, total)]


def _ranked(trees: Trees, diagram: "solver.Diagram", query: int) -> list[EventImportance]:
    """The events that the query depends on, by how much of it their removal would take away."""
    weights = [float(number == query) for number in range(len(diagram.roots))]
    ranked = [
        EventImportance(
            event.id,
            event.name,
            event.probability,
            found.birnbaum,
            found.fussell_vesely,
            found.achievement_worth,
            found.reduction_worth,
        )
        for event, found, matters in zip(
            trees.events,
            solver.importance(diagram, [event.probability for event in trees.events], weights),
            diagram.support[query],
            strict=True,
        )
        if matters
    ]
    return sorted(ranked, key=lambda event: (-(event.fussell_vesely or 0), -event.birnbaum))
