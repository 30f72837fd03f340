"""Ranking by ratio: the usual practice, to measure the optimum against, and a start for large systems."""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from optimizer.budgets.candidates import Candidate
from optimizer.budgets.ledger import CAPITAL, RUNNING, Ledger
from optimizer.planning.disproportion import fall
from optimizer.planning.options import Choice
from optimizer.planning.solver import Deadline
from optimizer.risk import Flags, Floats, RiskModel
from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES, LOSS

_CELLS_A_BATCH, _FEW_FACTORS = 500_000, 10_000


class Step(NamedTuple):
    rank: tuple[float, float]
    gain: float
    capital: float
    running: float
    change: Choice
    """The measures that come or go."""


def _rank(gain: float, capital: float) -> tuple[float, float]:
    return -gain / capital if capital > 0 else -math.inf, -gain


def affected_by(model: RiskModel, change: Choice) -> Choice:
    """These measures, and those that share a scenario with one. What any other would save stays the same."""
    touches = model.touches
    return change.union(np.flatnonzero(touches[:, touches[list(change)].any(axis=0)].any(axis=1)).tolist())


class Steps:
    """By measure, the move that adds it to a state, unless that takes the system above its duty level.

    Once the deadline has passed, some moves may be missing.
    """

    def __init__(self, candidate: Candidate, among: Choice | None = None) -> None:
        self._candidate, model, options = candidate, candidate.model, candidate.tied
        self._open = [m for m in candidate.free if among is None or m in among]
        raises = candidate.could_raise
        self._plain = frozenset(m for m in self._open if not (options.requires[m] or options.rivals[m] or raises[m]))
        """These can always be added, and their worth changes only with the scenarios that they touch."""
        self._others = frozenset(self._open) - self._plain
        self._costs = np.column_stack([candidate.appraiser.capital, candidate.running])
        self._batch = max(_CELLS_A_BATCH // (model.base.size + len(model.position) + 1), 1)

    def at(self, state: Choice, locked: Choice, deadline: Deadline) -> dict[int, Step]:
        return self._weighed(state, locked, self._open, deadline)

    def after(
        self, change: Choice, state: Choice, locked: Choice, deadline: Deadline
    ) -> tuple[Choice, dict[int, Step]]:
        """The measures whose steps the change to this state has put out of date, and their steps now."""
        affected = self._plain if self._products else self._plain & affected_by(self._candidate.model, change)
        stale = self._others | affected
        return stale, self._weighed(state, locked, sorted(stale - state), deadline)

    def _weighed(self, state: Choice, locked: Choice, among: list[int], deadline: Deadline) -> dict[int, Step]:
        candidate, steps = self._candidate, {}
        for start in range(0, len(among), self._batch):
            if deadline.left <= 0:
                break
            afters = candidate.tied.moves(state, locked, among[start : start + self._batch])
            added = candidate.model.flags([each - candidate.built for each in (state, *afters.values())])
            change = added[1:].astype(float) - added[0]
            gains, barred = self._gains(added, change)
            columns = zip(afters.items(), gains.tolist(), (change @ self._costs).tolist(), barred.tolist(), strict=True)
            for (m, after), gain, (capital, running), is_barred in columns:
                if not is_barred:
                    steps[m] = Step(_rank(gain, capital), gain, capital, running, after ^ state)
        return steps

    def _gains(self, added: Flags, change: Floats) -> tuple[Floats, Flags]:
        """From the first set to each other: the gain, and whether it takes the system above its duty level."""
        candidate = self._candidate
        if self._products is None:
            value, breaks = candidate.assess(added)
            return value[1:] - value[0], breaks[1:] & ~breaks[0]
        terms, factors, cost = self._products
        gains = fall(terms * np.where(added[:, :, None], factors, 1.0).prod(axis=1)) - change @ cost
        if candidate.stays_tolerable:
            return gains, np.zeros(len(gains), dtype=bool)
        # Only giving up an earlier purchase for its alternative can raise the risk.
        barred = (change < 0).any(axis=1) & ((gains > 0) | bool(candidate.shared))
        if barred.any():
            breaks = candidate.breaks(candidate.model.evaluate(candidate.states_with(added[np.append(True, barred)])))
            barred[barred] = breaks[1:] & ~breaks[0]
        return gains, barred

    @cached_property
    def _products(self) -> tuple[Floats, Floats, Floats] | None:
        """For a small system whose measures only lower factors: the terms of the objective as built, measures by
        terms, and each measure's cost. That is far quicker than the risk evaluation, which checks what is bought."""
        candidate, model = self._candidate, self._candidate.model
        if not candidate.only_lowers or model.factors.size > _FEW_FACTORS:
            return None
        now, (per_life, per_money) = candidate.risks_as_built, map(candidate.by_scenario, candidate.weights)
        figures = [now.fatalities[0] * per_life, now.injuries[0] * per_life, now.loss[0] * per_money]
        terms = (now.frequency[0] * figures).ravel()
        factors = model.factors[:, [FREQUENCY]] * model.factors[:, [FATALITIES, INJURIES, LOSS]]
        return terms[terms > 0], factors.reshape(len(factors), len(terms))[:, terms > 0], candidate.weighted_cost


def ratio_chain(
    candidate: Candidate, state: Choice, locked: Choice | None, deadline: Deadline, among: Choice | None = None
) -> list[Step]:
    """The steps along the best ratios, as far as time allows. With no `locked`, nothing bought is ever replaced."""

    def kept() -> Choice:
        return state - candidate.replaceable if locked is None else locked

    finder, chain, queue = Steps(candidate, among), list[Step](), list[tuple[tuple[float, float], int, Step]]()
    fresh, steps = finder.at(state, kept(), deadline), dict[int, Step]()
    while True:
        steps |= fresh
        for m, step in fresh.items():
            if step.gain > 0:
                heapq.heappush(queue, (step.rank, m, step))
        while queue and steps.get(queue[0][1]) is not queue[0][2]:
            heapq.heappop(queue)
        if not queue:
            return chain
        chain.append(best := heapq.heappop(queue)[2])
        if deadline.left <= 0:
            return chain
        state ^= best.change
        stale, fresh = finder.after(best.change, state, kept(), deadline)
        for m in stale:
            steps.pop(m, None)
        if len(queue) > 4 * len(steps):  # mostly out of date
            queue = sorted(entry for entry in queue if steps.get(entry[1]) is entry[2])


class _Purchase(NamedTuple):
    step: Step
    """All its parts together."""
    parts: tuple[tuple[int, int, Step], ...]
    """For each system that it changes: its position, the measure and its step."""


class Ranker:
    def __init__(self, candidates: Sequence[Candidate], ledger: Ledger) -> None:
        self._candidates = candidates
        place = {candidate: i for i, candidate in enumerate(candidates)}
        self._links = [{place[candidate]: m for candidate, m in members} for members in ledger.links.values()]
        """For each shared purchase, one of its parts in each candidate."""
        self._known: dict[tuple[int, Choice], dict[int, Step]] = {}

    def spend(self, added: Sequence[Choice], left: Floats, deadline: Deadline) -> list[Choice] | None:
        """From these purchases, take the best ratio that fits in what is `left`, again and again; None if too slow."""
        candidates, finders = self._candidates, [Steps(candidate) for candidate in self._candidates]
        states = [candidate.state_with(new) for new, candidate in zip(added, candidates, strict=True)]
        steps: list[dict[int, Step]] = [{} for _ in states]
        capital, running, count = float(left[CAPITAL]), float(left[RUNNING]), itertools.count()
        queue: list[tuple[tuple[float, float], int, _Purchase, Iterator[_Purchase]]] = []

        def enqueue(run: Iterator[_Purchase], number: int) -> None:
            """Only the best of a run waits in the queue, since most of the others go out of date before their turn."""
            if best := next(run, None):
                heapq.heappush(queue, (best.step.rank, number, best, run))

        queued: list[dict[int, Step]] = [{} for _ in states]
        changes: dict[int, Choice] = dict.fromkeys(range(len(states)), frozenset())
        while changes or queue:
            for i, change in changes.items():
                state, locked = states[i], candidates[i].locked
                if (found := self._known.get((i, state))) is None:
                    if change:
                        stale, fresh = finders[i].after(change, state, locked, deadline)
                        found = steps[i] | fresh
                        for m in stale.difference(fresh):
                            found.pop(m, None)
                    else:
                        found = finders[i].at(state, locked, deadline)
                    if deadline.left <= 0:
                        return None
                steps[i] = self._known[i, state] = found
            for run in self._new_runs(sorted(changes), steps, queued):
                enqueue(run, next(count))
            changes = {}
            if queue:
                _, number, (whole, parts), run = heapq.heappop(queue)
                if all(steps[i].get(m) is step for i, m, step in parts):
                    for i, m, _ in parts:
                        queued[i].pop(m, None)
                    if whole.capital <= capital and whole.running <= running:
                        capital, running = capital - whole.capital, running - whole.running
                        changes = {i: step.change for i, _, step in parts}
                for i, change in changes.items():
                    states[i] ^= change
                enqueue(run, number)
        return [state - candidate.built for state, candidate in zip(states, candidates, strict=True)]

    def _new_runs(
        self, changed: list[int], steps: list[dict[int, Step]], queued: list[dict[int, Step]]
    ) -> Iterator[Iterator[_Purchase]]:
        """The purchases that gain and are not yet queued, in runs of falling ratio."""

        def shared_in(i: int, step: Step) -> Choice:
            return step.change.intersection(self._candidates[i].shared)

        def run(i: int, fresh: list[tuple[tuple[float, float], int, Step]]) -> Iterator[_Purchase]:
            current = ((m, step) for _, m, step in sorted(fresh) if steps[i].get(m) is step)
            return (_Purchase(step, ((i, m, step),)) for m, step in current if not shared_in(i, step))

        for i in changed:
            before, queued[i] = queued[i], steps[i].copy()
            yield run(i, [(s.rank, m, s) for m, s in steps[i].items() if s.gain > 0 and before.get(m) is not s])
        for members in self._links:
            if any(i in members for i in changed):
                found = ((i, m, steps[i].get(m)) for i, m in members.items())
                parts = [(i, m, s) for i, m, s in found if s and shared_in(i, s) == self._candidates[i].parts_of(m)]
                if len(parts) == len(members):
                    gain, capital, running = map(math.fsum, zip(*(step[1:4] for *_, step in parts), strict=True))
                    whole = Step(_rank(gain, capital), gain, capital, running, frozenset())
                    yield iter([_Purchase(whole, tuple(parts))] if gain > 0 else [])
