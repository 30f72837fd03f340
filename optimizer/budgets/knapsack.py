"""One point from each system's front, within one budget.

A price on capital settles most systems. The rest are searched exactly, those nearest that price first.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optimizer.budgets.grid import Indices
from optimizer.budgets.pareto import staircase
from optimizer.planning.solver import Deadline
from optimizer.risk import Floats

_MOST_STATES = 20_000


def upper_hull(capital: Floats, value: Floats, front: Indices | None = None) -> Indices:
    """The points of a front that some price on capital would pick. `front` numbers several that lie end to end."""
    hull, front = np.arange(len(capital)), np.zeros(len(capital), dtype=np.intp) if front is None else front
    while True:
        within = np.diff(front[hull]) == 0
        slopes = np.diff(value[hull]) / np.where(within, np.diff(capital[hull]), 1.0)
        sunken = np.flatnonzero(within[:-1] & within[1:] & (slopes[:-1] <= slopes[1:])) + 1
        if not sunken.size:
            return hull
        hull = np.delete(hull, sunken)


class Knapsack:
    def __init__(self, fronts: Sequence[tuple[Floats, Floats]]) -> None:
        """Each front is its capital and its value, both rising."""
        self._fronts = fronts
        self.least = math.fsum(capital[0] for capital, _ in fronts)
        sizes = np.array([len(capital) for capital, _ in fronts], dtype=np.intp)
        capital, value = (np.concatenate([[], *(front[column] for front in fronts)]) for column in (0, 1))
        system = np.repeat(np.arange(len(fronts)), sizes)
        hull = upper_hull(capital, value, system)
        within = np.diff(system[hull]) == 0
        ends, costs, gains = hull[1:][within], np.diff(capital[hull])[within], np.diff(value[hull])[within]
        order = np.argsort(-gains / costs, kind="stable")
        self._slope, self._system = (gains / costs)[order], system[ends[order]]
        self._point = ends[order] - (np.cumsum(sizes) - sizes)[self._system]
        self.capitals: Floats = self.least + np.append(0.0, np.cumsum(costs[order]))
        """After each step along the hulls, steepest first. Each is a best allocation of its own capital."""
        self.values: Floats = math.fsum(value[0] for _, value in fronts) + np.append(0.0, np.cumsum(gains[order]))

    def solve(self, budget: float, gap: float, deadline: Deadline) -> tuple[Indices, float]:
        """A point for each system, and the most by which any other choice could be better."""
        count, taken = len(self._fronts), int(np.searchsorted(self.capitals, budget, "right")) - 1
        picks, up, down = np.zeros(count, dtype=np.intp), np.zeros(count), np.full(count, np.inf)
        np.maximum.at(picks, self._system[:taken], self._point[:taken])
        if taken == len(self._slope):
            return picks, 0.0
        np.minimum.at(down, self._system[:taken], self._slope[:taken])
        np.maximum.at(up, self._system[taken:], self._slope[taken:])
        price, room = self._slope[taken], budget - self.capitals[taken]
        order = np.argsort(-np.maximum(up / price, price / down), kind="stable")
        # What capital can earn, or must cost to free, among the systems after each.
        earns = np.append(np.maximum.accumulate(up[order][::-1])[::-1], 0.0)[1:]
        costs = np.append(np.minimum.accumulate(down[order][::-1])[::-1], np.inf)[1:]
        margin = gap * abs(self.values[taken])
        spent, gained, reach = np.zeros(1), np.zeros(1), np.array([price * room])
        best, unseen, winner = 0.0, 0.0, (0, 0, 0, 0)
        trail: list[tuple[int, Any, Any]] = []
        for stage, system in enumerate(order.tolist()):
            if not spent.size or (deadline.left <= 0):
                break
            capital, value = (column - column[picks[system]] for column in self._fronts[system])
            points = np.flatnonzero((price * capital - value < price * room - best) | (capital == 0))
            if len(points) == 1:
                continue
            spent, gained = (spent[:, None] + capital[points]).ravel(), (gained[:, None] + value[points]).ravel()
            fitting = np.where(spent <= room, gained, -np.inf)
            if fitting[top := int(fitting.argmax())] > best:
                best, winner = float(fitting[top]), (len(trail), system, top // len(points), points[top % len(points)])
            reach = gained + (room - spent) * np.where(spent <= room, earns[stage], costs[stage])
            hopeful = reach > best + margin
            unseen = max(unseen, reach[~hopeful].max(initial=0.0))
            kept = np.flatnonzero(hopeful)
            kept = kept[staircase(spent[kept], gained[kept])]
            if len(kept) > _MOST_STATES:
                kept = kept[np.argsort(-reach[kept])]
                unseen, kept = max(unseen, reach[kept[_MOST_STATES]]), kept[:_MOST_STATES]
            trail.append((system, (kept // len(points)).astype(np.int32), points[kept % len(points)].astype(np.int32)))
            spent, gained, reach = spent[kept], gained[kept], reach[kept]
        else:
            reach = reach[:0]
        if best > 0:
            depth, system, state, picks[winner[1]] = winner
            for system, parents, chosen in reversed(trail[:depth]):
                picks[system], state = chosen[state], parents[state]
        return picks, max(unseen, reach.max(initial=0.0), best) - best
