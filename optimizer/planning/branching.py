"""An exact search by branch and bound, for systems whose effects all multiply.

A node is a set of measures that are in, and a set that are still open. Factors multiply, so the open measures together
take off at most the sum of what each takes off alone. That turns every limit into a linear one over the open measures.
A node is dropped when some weighted sum of the limits cannot be met, whichever of them are added.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from optimizer.planning.options import Choice
from optimizer.planning.set_search import EASE, SetSearch, Space, on_one_thread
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


@dataclass(frozen=True)
class _Nodes:
    chosen: Flags
    open: Flags
    weights: Floats
    """Nodes by limits."""
    is_new: Flags
    """By node: its chosen set has not been offered yet."""

    def __getitem__(self, rows: slice | Flags) -> "_Nodes":
        return _Nodes(self.chosen[rows], self.open[rows], self.weights[rows], self.is_new[rows])


class Branching(SetSearch):
    """It bounds each total from below, so no price may be below 0."""

    def __init__(self, space: Space, most_nodes: float = np.inf) -> None:
        super().__init__(space)
        self._model, self._most_nodes = space.appraiser.model, min(most_nodes, NODE_LIMIT)
        self._brought = np.flatnonzero(self._model.introduces[space.free].any(axis=0))
        self._bringers = np.searchsorted(space.free, self._model.introducer[self._brought])
        self._factors = factors = self._model.factors[space.free].transpose(1, 0, 2)
        """Layers by measures by scenarios."""
        self._rarer = rarer = np.minimum(factors[FREQUENCY], 1.0)
        self._needs, self._excludes = space.needs.astype(np.float32), space.excludes.astype(np.float32)
        self._logs = cache(lambda layer: _logarithm(factors[layer]))
        self._falls = cache(lambda layer: _falls(factors[FREQUENCY] * factors[layer]))
        self._capped_falls = cache(lambda layer: _falls(rarer * np.minimum(factors[layer], 1.0)))

    def offers(self, deadline: Deadline) -> Iterator[list[Choice]]:
        size = max(_CELLS_A_BATCH // (len(self.space.free) + self.space.base.shape[1]), 1)
        root = _Nodes(self.space.start[None], self.space.possible[None], np.ones((1, 0)), np.ones(1, dtype=bool))
        waiting, count = [root], 0
        deadline, held = Deadline(deadline.left * TIME_SHARE), False
        with ExitStack() as stack:
            while waiting:
                if len((nodes := waiting.pop()).chosen) > size:
                    waiting.append(nodes[size:])
                    nodes = nodes[:size]
                if (count := count + len(nodes.chosen)) > self._most_nodes or deadline.left <= 0:
                    return
                if not held and (held := len(nodes.chosen) * self._rarer.size > _SHARED_AMONG_THREADS):
                    stack.enter_context(on_one_thread())
                excess, changes = self._rows(nodes)
                whole = (nodes.chosen @ self.space.must_have_one_of.T).all(axis=1)
                if len(offered := nodes.chosen[nodes.is_new & whole & (excess <= 0).all(axis=1)]):
                    yield self.space.choices(offered)
                if nodes.open.any() and len((children := self._children(nodes, excess, changes)).chosen):
                    waiting.append(children)
        self.finished = True

    def _rows(self, nodes: _Nodes) -> tuple[Floats, Floats]:
        """By node and limit, how far it is over; and by open measure too, the least that adding it changes that."""
        space, chosen, figures = self.space, nodes.chosen.astype(float), dict[int, Floats]()

        def figure(layer: int) -> Floats:
            if layer not in figures:
                figures[layer] = space.base[layer] * np.exp(chosen @ self._logs(layer))
            return figures[layer]

        frequency = figure(FREQUENCY)
        if len(self._brought):
            frequency[:, self._brought] *= chosen[:, self._bringers]
        totals = np.zeros((3, len(chosen), 1 + len(space.free)))
        totals[0, :, 0], totals[0, :, 1:] = chosen @ space.cost + space.fixed_cost, space.cost
        levels, weights = space.appraiser.loss_levels, space.appraiser.lives_weights
        for total, layer, weight in (1, LOSS, levels), (2, FATALITIES, weights), (2, INJURIES, weights):
            if space.base[layer].any():
                totals[total] += (weight * frequency * figure(layer)) @ self._falls(layer)
        tolerable = self.limits[:_MOST_LIMITS]
        rows = np.empty((len(self.prices) + len(tolerable), *totals.shape[1:]))
        rows[: len(self.prices)] = (self.prices @ totals.reshape(3, -1)).reshape(-1, *totals.shape[1:])
        for n, (kind, where, _) in enumerate(tolerable, len(self.prices)):
            if kind == "group":
                layer = VULNERABILITY + int(where)
                risk = self._model.presence[int(where)] * frequency * np.minimum(figure(layer), 1.0)
                rows[n] = risk @ self._capped_falls(layer)
            else:
                rows[n] = self._fn_row(where, nodes, frequency, figure(FATALITIES))
        limits = np.array([*self.allowed, *(limit for *_, limit in tolerable)])
        scaled = rows.transpose(1, 0, 2) / np.where(limits > 0, limits, 1.0)[:, None]
        return scaled[:, :, 0] - (limits > 0) - EASE, scaled[:, :, 1:] * nodes.open[:, None]

    def _fn_row(self, n: float, nodes: _Nodes, frequency: Floats, expected: Floats) -> Floats:
        points = self.space.points
        frequency, deaths = points.frequencies(frequency), points.deaths(expected)
        if n <= 1:
            return points.by_scenario(frequency * np.minimum(deaths, 1.0)) @ self._capped_falls(FATALITIES)
        cuts, if_staying, if_going = self._for_steps
        least = deaths * points.pick(np.exp(nodes.open @ cuts))
        counted, stays = frequency * (deaths >= n), least >= n * (1 + 1e-12)
        return points.by_scenario(counted * stays) @ if_staying + points.by_scenario(counted * ~stays) @ if_going

    @cached_property
    def _for_steps(self) -> tuple[Floats, Floats, Floats]:
        """The logarithms of the cuts in deaths, and the falls in a point of F(n) that must stay and in one that may go.

        Where fewer deaths could take a point below n, any cut in them may take off all of it.
        """
        uncut = self._factors[FATALITIES] >= 1
        return np.minimum(self._logs(FATALITIES), 0.0), _falls(self._rarer), _falls(self._rarer * uncut)

    def _children(self, nodes: _Nodes, excess: Floats, changes: Floats) -> _Nodes:
        """Each node that may still hold an answer, with and without its most promising measure."""
        space, weights = self.space, np.full(excess.shape, 0.3)
        weights[:, : nodes.weights.shape[1]] = nodes.weights
        alive = (excess + np.minimum(changes, 0.0).sum(axis=2) <= 0).all(axis=1) & nodes.open.any(axis=1)
        if len(space.must_have_one_of):
            alive &= ((nodes.chosen | nodes.open) @ space.must_have_one_of.T).all(axis=1)
        nodes, weights, excess, changes = nodes[alive], weights[alive], excess[alive], changes[alive]
        best_bound, still_open, forced = np.full((len(weights), 1), -np.inf), nodes.open, np.zeros_like(nodes.open)
        best_weights, best_change = weights, np.zeros(still_open.shape)
        for step in _STEPS:
            weights = np.maximum(weights / weights.sum(axis=1, keepdims=True), _LEAST_WEIGHT)
            change = (weights[:, None] @ changes)[:, 0]
            left = excess + (changes @ (change < 0)[:, :, None].astype(float))[:, :, 0]
            bound = (weights * left).sum(axis=1, keepdims=True)
            # The bound has added just the measures that help. Any other choice for one must fit in what it leaves.
            still_open, forced = still_open & (change <= -bound), forced | (change < bound)
            better = bound > best_bound
            best_weights, best_change = np.where(better, weights, best_weights), np.where(better, change, best_change)
            best_bound = np.maximum(bound, best_bound)
            left -= left.max(axis=1, keepdims=True)
            weights = weights * np.exp(step * left / (EASE - left.min(axis=1, keepdims=True)))
        chosen = nodes.chosen | (forced @ self._needs > 0)
        allowed = nodes.chosen | still_open & (forced @ self._excludes == 0)
        allowed &= ~allowed @ self._needs.T == 0
        alive = (best_bound[:, 0] <= 0) & ~(chosen & ~allowed).any(axis=1)
        is_new, still_open = (chosen != nodes.chosen).any(axis=1), allowed & ~chosen
        split = alive & still_open.any(axis=1)
        picked = np.where(still_open, best_change, np.inf)[split].argmin(axis=1)
        grown, without = chosen[split] | space.needs[picked], still_open.copy()
        without[split] &= ~space.needs.T[picked]
        kept = alive & (is_new | without.any(axis=1))
        return _Nodes(
            np.concatenate([grown, chosen[kept]]),
            np.concatenate([still_open[split] & ~grown & ~space.excludes[picked], without[kept]]),
            np.concatenate([best_weights[split], best_weights[kept]]),
            np.concatenate([np.ones(len(grown), dtype=bool), is_new[kept]]),
        )


def _logarithm(factors: Floats) -> Floats:
    return np.log(factors, out=np.full(factors.shape, _LOG_OF_NOTHING), where=factors > 0)


def _falls(left: Floats) -> Floats:
    """What risks by scenario are multiplied by to give their sum, and then the most that each measure changes it."""
    return np.concatenate([np.ones((1, left.shape[1])), np.minimum(left, 1.0) - 1]).T
