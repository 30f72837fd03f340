"""What the product's own exact searches share: which sets can be built, and what is asked of them."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from optimizer.planning.disproportion import Appraiser
from optimizer.planning.options import Choice
from optimizer.planning.search import Limit, breached_limits
from optimizer.planning.solver import Deadline
from optimizer.risk import Flags, Floats
from optimizer.risk.mechanisms import FREQUENCY

EASE = 2e-9
"""Limits are eased by this share, so that rounding cannot lose a set that just meets them."""

_threads = cache(ThreadpoolController)


@contextmanager
def on_one_thread() -> Iterator[None]:
    """The matrices are small, and numpy's threads only stall each other on a busy machine."""
    with _threads().limit(limits=1, user_api="blas"):
        yield


class Space:
    """The sets of `members`, from a state whose measures stay unless one of those replaces them.

    Every effect must multiply. Arrays by measure have an entry for each of the `free` ones.
    """

    def __init__(self, appraiser: Appraiser, state: Choice, locked: Choice, members: Collection[int]) -> None:
        model, options = appraiser.model, appraiser.options
        replaceable = options.replaceable(state, locked, members)
        self.appraiser = appraiser
        self.fixed, self.free = state - replaceable, sorted({*members, *replaceable})
        self.cost: Floats = appraiser.yearly_cost[self.free]
        self.fixed_cost = float(appraiser.yearly_cost[list(self.fixed)].sum())
        self.needs: Flags = options.needs.flags(self.free)[:, self.free]
        rivals = self.flags([options.rivals[m] for m in self.free])
        contested = rivals.any(axis=0)
        needed = self.needs[:, contested].astype(float)
        self.excludes: Flags = needed @ rivals[contested][:, contested] @ needed.T > 0
        self.must_have_one_of = self.flags([options.rivals[m] | {m} for m in replaceable])
        self.start: Flags = self.flags([options.needs.of_all(self.fixed)])[0]
        """What a fixed measure requires is in from the start, whatever else could have replaced it."""
        outside = set(options.all) - state.union(members)
        self.possible: Flags = ~self.flags([frozenset(options.needs.resting_on(outside))])[0]
        """The measures that may be added to `start`."""
        self.possible &= ~np.diagonal(self.excludes) & ~self.excludes[self.start].any(axis=0) & ~self.start
        self.base: Floats = model.figures(model.flags([self.fixed]))[0]
        """Layers by scenarios, with the fixed measures. A scenario that a free one would bring is there."""
        self.base[FREQUENCY] *= np.append(model.flags([[*self.fixed, *self.free]]), True)[model.introducer]
        self.points = model.points(model.flags([self.fixed]))

    def flags(self, sets: list[Choice]) -> Flags:
        return self.appraiser.model.flags(sets)[:, self.free]

    def choices(self, chosen: Flags) -> list[Choice]:
        return [self.fixed.union(np.compress(row, self.free).tolist()) for row in chosen]


class SetSearch(ABC):
    """A set is offered if `prices @ (yearly cost, level loss, weighted lives) <= allowed`, and if it keeps the
    tolerable limits that are known so far. The caller may tighten all of those between offers."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.prices: Floats = np.empty((0, 3))
        self.allowed: Floats = np.empty(0)
        self.limits: list[Limit] = []
        self.finished = False

    def rule_out_breaches(self, choice: Choice, share: float = 1.0) -> None:
        """From now on, keep to the tolerable limits of which `choice` takes up this share or more."""
        self.add_limits(breached_limits(self.space.appraiser.model.risk_of(choice), 1.0, share))

    def add_limits(self, limits: Iterable[Limit]) -> None:
        self.limits += [limit for limit in limits if limit not in self.limits]

    @abstractmethod
    def offers(self, deadline: Deadline) -> Iterator[list[Choice]]:
        """Every set that meets the limits, a batch at a time, unless it ends with `finished` false."""
