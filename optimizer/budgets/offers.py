"""Offers, and asking the systems for them. An offer is a choice of measures and their start years."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from optimizer.budgets.ledger import INTOLERABLE, MANDATORY_UNMET
from optimizer.budgets.paths import DueDates, Paths, Starts
from optimizer.cores import map_on_cores
from optimizer.planning.solver import Deadline
from optimizer.risk import Flags, Floats

_SPLITS = 3


@dataclass(frozen=True)
class Offers:
    starts: Starts
    rows: Floats
    floor: float = -math.inf
    """No offer of this system costs less at the prices asked."""
    cutoff: float = -math.inf
    """No offer that was left out costs less than this, except those that exceed the limits in `room`."""


class Pricing(NamedTuple):
    prices: Floats
    floors: list[float]
    """By system; empty if time ran out first."""
    bound: float


class Ceiling(NamedTuple):
    """No offer worth having costs more than `most` at these prices."""

    prices: Floats
    most: float


class OfferSource(Protocol):
    def offers(self, prices: Floats, slack: float, most: int, room: Floats | None) -> Offers:
        """Up to `most` offers that are cheapest at these prices, and cost at most `slack` more than the cheapest."""


class PathSource(OfferSource, Protocol):
    """A source whose offers are shortest paths. Those can be found on another core, and held to due dates."""

    def due_dates(self, rows: Sequence[int], ceilings: Sequence[Ceiling]) -> list[DueDates]:
        """The ways to date the duties that these rows count. Each offer under the ceilings has one of them."""

    def paths(self, prices: Floats, dates: Sequence[DueDates], most: float) -> Paths:
        """Paths that cost more than `most` need not be searched."""

    def offers_along(self, prices: Floats, dates: Sequence[DueDates], starts: Starts, floor: float) -> Offers:
        """The cheapest path for each of the dates, and offers like them."""


def path_source(source: OfferSource) -> PathSource | None:
    return source if hasattr(source, "paths") else None  # type: ignore[return-value]


class Pool:
    """The offers of one system that have been seen."""

    def __init__(self, first: Offers) -> None:
        self.starts, self.rows = first.starts[:0], first.rows[:0]
        self._places: dict[bytes, int] = {}
        self.add(first)

    def add(self, offers: Offers) -> int:
        """Returns how many are new."""
        new = []
        for n, starts in enumerate(offers.starts):
            if (key := starts.tobytes()) not in self._places:
                self._places[key] = len(self._places)
                new.append(n)
        if new:
            self.starts = np.vstack([self.starts, offers.starts[new]])
            self.rows = np.vstack([self.rows, offers.rows[new]])
        return len(new)

    def dearest_date(self, prices: Floats, dates: Sequence[DueDates]) -> float:
        """What is known to be enough for any of the dates."""
        costs = self.rows @ prices
        return max(float(costs.min(where=keeping_to(each, self.rows), initial=math.inf)) for each in dates)

    def place_of(self, starts: Starts) -> int:
        return self._places[starts.tobytes()]


def keeping_to(dates: DueDates, rows: Floats) -> Flags:
    """Which offers leave the duties unmet for no longer than these dates do."""
    return np.asarray((rows[:, [INTOLERABLE, MANDATORY_UNMET]] <= np.array(dates.most_years) + 1e-9).all(axis=1))


def cheapest_offers(
    sources: Sequence[OfferSource],
    pools: Sequence[Pool],
    prices: Floats,
    deadline: Deadline,
    dates: Sequence[Sequence[DueDates]] = (),
    ceilings: Sequence[float] = (),
) -> Iterator[tuple[Offers, Floats]]:
    """Each system's cheapest offers, and its floor under each of its due dates. Ends early if time runs out.

    A floor above the system's entry in `ceilings` may be given as that.
    """
    pairs = list(zip(sources, dates or [[DueDates()]] * len(sources), strict=True))
    searches = (
        by_paths.paths(prices, own, min(most, pool.dearest_date(prices, own)))
        if (by_paths := path_source(source))
        else None
        for (source, own), pool, most in zip(pairs, pools, ceilings or [math.inf] * len(pairs), strict=True)
        if deadline.left > 0
    )
    solved = map_on_cores(partial(_cheapest, _SPLITS if dates else 0), searches, len(pairs))
    for found, (source, own) in zip(solved, pairs, strict=False):
        if found and (by_paths := path_source(source)):
            starts, floors = found
            yield by_paths.offers_along(prices, own, starts, float(floors.min())), floors
        elif deadline.left > 0:
            offers = source.offers(prices, 0.0, 1, None)
            yield offers, np.array([offers.floor])
        else:
            return


def improve_nearby(sources: Sequence[OfferSource], pools: Sequence[Pool], prices: Floats, deadline: Deadline) -> float:
    """Adds better offers, found one measure at a time from each pool's cheapest. Returns how much they save in all.

    That proves nothing, but is far quicker than a search, and brings the prices near enough for a few searches to do.
    """
    saved = 0.0
    for source, pool in zip(map(path_source, sources), pools, strict=True):
        first = least = float((costs := pool.rows @ prices).min())
        while source and deadline.left > 0:
            pool.add(source.offers_along(prices, [DueDates()], pool.starts[[costs.argmin()]], -math.inf))
            before, least = least, float((costs := pool.rows @ prices).min())
            if least >= before:
                break
        saved += first - least
    return saved


def _cheapest(splits: int, paths: Paths | None) -> tuple[Starts, Floats] | None:
    return paths.cheapest(splits) if paths else None
