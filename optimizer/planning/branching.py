"""An exact search by branch and bound, for systems whose effects all multiply.

A node is a set of measures that are in, and a set that are still open. Factors multiply, so the open measures together
take off at most the sum of what each takes off alone. That turns every limit into a linear one over the open measures.
A node is dropped when some weighted sum of the limits cannot be met, whichever of them are added.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from optimizer.planning.options import Choice
from optimizer.planning.set_search import EASE, SetSearch, Space
from optimizer.planning.solver import Deadline
from optimizer.risk import Flags, Floats
from optimizer.risk.mechanisms import FATALITIES, FREQUENCY, INJURIES, LOSS, VULNERABILITY

NODE_LIMIT = 300_000
"""After this many nodes the search gives up, and leaves the question to the solver."""
TIME_SHARE = 0.6
"""Of the time left. The rest is kept for the solver."""

_CELLS_A_BATCH = 60_000
_MOST_LIMITS = 16
# How often, and how boldly, a node shifts its weights towards the limits that its best completion breaks.
_STEPS = (1.0, 0.7, 0.5, 0.35, 0.25)
_LEAST_WEIGHT = 1e-3
# The logarithm of a factor of 0: no product of rises can bring it back.
_LOG_OF_NOTHING = -1e5
# Above this size numpy shares a matrix product among threads, which only stalls it. Most searches stay below.
_SHARED_AMONG_THREADS = 250_000

_threads = cache(ThreadpoolController)


@dataclass(frozen=True)
class _Nodes:
    chosen: Flags
    open: Flags
    weights: Floats
    """Nodes by limits."""
    is_new: Flags
    """By node: its chosen set has not been offered yet."""

    def __getitem__(self, rows: slice) -> "_Nodes":
        return _Nodes(self.chosen[rows], self.open[rows], self.weights[rows], self.is_new[rows])


class Branching(SetSearch):
    def __init__(self, space: Space) -> None:
        super().__init__(space)
        self._model = space.appraiser.model
        self._brings = self._model.introduces[self.space.free].astype(float)
        self._factors = factors = self._model.factors[self.space.free].transpose(1, 0, 2).copy()
        """Layers by measures by scenarios."""
        self._logs = np.log(factors, out=np.full_like(factors, _LOG_OF_NOTHING), where=factors > 0)

    def offers(self, deadline: Deadline) -> Iterator[list[Choice]]:
        size = max(_CELLS_A_BATCH // (len(self.space.free) + self.space.base.shape[1]), 1)
        root = _Nodes(self.space.start[None], self.space.possible[None], np.ones((1, 0)), np.ones(1, dtype=bool))
        waiting, count = [root], 0
        deadline, held = Deadline(deadline.left * TIME_SHARE), False
        with ExitStack() as one_thread:
            while waiting:
                if len((nodes := waiting.pop()).chosen) > size:
                    waiting.append(nodes[size:])
                    nodes = nodes[:size]
                if (count := count + len(nodes.chosen)) > NODE_LIMIT or deadline.left <= 0:
                    return
                if not held and (held := len(nodes.chosen) * self._brings.size > _SHARED_AMONG_THREADS):
                    one_thread.enter_context(_threads().limit(limits=1, user_api="blas"))
                excess, changes = self._rows(nodes)
                whole = (nodes.chosen @ self.space.must_have_one_of.T).all(axis=1)
                if len(offered := nodes.chosen[nodes.is_new & whole & (excess <= 0).all(axis=1)]):
                    yield self.space.choices(offered)
                if nodes.open.any() and len((children := self._children(nodes, excess, changes)).chosen):
                    waiting.append(children)
        self.finished = True

    def _rows(self, nodes: _Nodes) -> tuple[Floats, Floats]:
        """By node and limit, how far it is over; and by open measure too, the least that adding it changes that."""
        chosen = nodes.chosen.astype(float)

        @cache
        def figure(layer: int) -> Floats:
            return np.asarray(self.space.base[layer] * np.exp(chosen @ self._logs[layer]))

        frequency = figure(FREQUENCY) * (1 - (1 - chosen) @ self._brings)
        rarer = np.minimum(self._factors[FREQUENCY], 1.0)

        def product(layer: int, weights: Floats | float = 1.0) -> Floats:
            if not self.space.base[layer].any():
                return np.zeros((len(chosen), 1 + len(self.space.free)))
            return _total(weights * frequency * figure(layer), self._factors[FREQUENCY] * self._factors[layer])

        cost = np.column_stack(
            [chosen @ self.space.cost + self.space.fixed_cost, np.broadcast_to(self.space.cost, chosen.shape)]
        )
        lives = product(FATALITIES, self.space.appraiser.lives_weights) + product(
            INJURIES, self.space.appraiser.lives_weights
        )
        totals = np.stack([cost, product(LOSS, self.space.appraiser.loss_levels), lives])
        rows = list(np.tensordot(self.prices, totals, 1))
        for kind, where, _ in self.limits[:_MOST_LIMITS]:
            if kind == "group":
                layer = VULNERABILITY + int(where)
                risk = self._model.presence[int(where)] * frequency * np.minimum(figure(layer), 1.0)
                rows.append(_total(risk, rarer * np.minimum(self._factors[layer], 1.0)))
            else:
                rows.append(self._fn_row(where, nodes, frequency, figure(FATALITIES), rarer))
        limits = np.array([*self.allowed, *(limit for *_, limit in self.limits[:_MOST_LIMITS])])
        scaled = np.stack(rows, axis=1) / np.where(limits > 0, limits, 1.0)[:, None]
        return scaled[:, :, 0] - (limits > 0) - EASE, scaled[:, :, 1:] * nodes.open[:, None]

    def _fn_row(self, n: float, nodes: _Nodes, frequency: Floats, expected: Floats, rarer: Floats) -> Floats:
        points, smaller = self.space.points, np.minimum(self._factors[FATALITIES], 1.0)
        frequency, deaths = points.frequencies(frequency), points.deaths(expected)
        if n <= 1:
            return _total(points.by_scenario(frequency * np.minimum(deaths, 1.0)), rarer * smaller)
        # Where fewer deaths could take a point below n, any cut in them may take off all of it.
        least = deaths * points.pick(np.exp(nodes.open @ np.minimum(self._logs[FATALITIES], 0.0)))
        counted, stays = frequency * (deaths >= n), least >= n * (1 + 1e-12)
        staying, going = points.by_scenario(counted * stays), points.by_scenario(counted * ~stays)
        return _total(staying, rarer) + _total(going, rarer * (smaller == 1))

    def _children(self, nodes: _Nodes, excess: Floats, changes: Floats) -> _Nodes:
        """Each node that may still hold an answer, with and without its most promising measure."""
        weights = np.pad(nodes.weights, ((0, 0), (0, excess.shape[1] - nodes.weights.shape[1])), constant_values=0.3)
        alive = (excess + np.minimum(changes, 0.0).sum(axis=2) <= 0).all(axis=1)
        alive &= ((nodes.chosen | nodes.open) @ self.space.must_have_one_of.T).all(axis=1)
        still_open, best_bound = nodes.open.copy(), np.full(len(alive), -np.inf)
        best_weights, best_change = weights, np.zeros(still_open.shape)
        for step in _STEPS:
            weights = np.maximum(weights / weights.sum(axis=1, keepdims=True), _LEAST_WEIGHT)
            change = (weights[:, None] @ changes)[:, 0]
            left = excess + (changes @ (change < 0)[:, :, None].astype(float))[:, :, 0]
            bound = (weights * left).sum(axis=1)
            alive &= bound <= 0
            still_open &= change <= -bound[:, None]
            better = (bound > best_bound)[:, None]
            best_weights, best_change = np.where(better, weights, best_weights), np.where(better, change, best_change)
            best_bound = np.maximum(bound, best_bound)
            left -= left.max(axis=1, keepdims=True)
            weights = weights * np.exp(step * left / (EASE - left.min(axis=1, keepdims=True)))
        still_open &= ~(~(still_open | nodes.chosen) @ self.space.needs.T)
        alive &= still_open.any(axis=1)
        chosen, still_open, weights = nodes.chosen[alive], still_open[alive], best_weights[alive]
        picked = np.where(still_open, best_change[alive], np.inf).argmin(axis=1)
        grown = chosen | self.space.needs[picked]
        return _Nodes(
            np.vstack([grown, chosen]),
            np.vstack([still_open & ~grown & ~self.space.excludes[picked], still_open & ~self.space.needs.T[picked]]),
            np.vstack([weights, weights]),
            np.arange(2 * len(chosen)) < len(chosen),
        )


def _total(by_scenario: Floats, left: Floats) -> Floats:
    """For each node: the sum, and then the most that each measure takes off it, as a negative change."""
    return np.column_stack([by_scenario.sum(axis=1), by_scenario @ (np.minimum(left, 1.0) - 1).T])
