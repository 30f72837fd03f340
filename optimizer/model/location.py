"""Where harm reaches and where people are. Lengths are in metres, on one flat grid for each system."""

from dataclasses import dataclass

ZONE_QUANTITIES = ("reach", "lethality")
"""A factor on a zone's distances from its source, or on its lethality, which is capped at 1."""
PLACE_QUANTITIES = ("people", "position")
"""A factor on the number of people at a place; or another place's id as `becomes`, to which they move."""


@dataclass(frozen=True)
class Rings:
    """Lethality by distance, nearest first: the first value inside the first distance, straight lines between, and
    nothing beyond the last. So one point is a disc."""

    distances: tuple[float, ...]
    lethalities: tuple[float, ...]


@dataclass(frozen=True)
class Field:
    """A consequence model's full grid, by rising offsets from the source: bilinear inside it, and nothing outside."""

    xs: tuple[float, ...]
    ys: tuple[float, ...]
    lethalities: tuple[tuple[float, ...], ...]
    """A row for each of `ys`."""


@dataclass(frozen=True)
class Zone:
    """One harmful effect of a scenario, such as heat, blast or a toxic cloud."""

    id: str
    scenario: str
    x: float
    y: float
    shape: Rings | Field
    name: str = ""


@dataclass(frozen=True)
class Place:
    """People of one group, there for that group's `presence`."""

    id: str
    group: str
    x: float
    y: float
    people: float
    name: str = ""


@dataclass(frozen=True)
class Layout:
    zones: tuple[Zone, ...] = ()
    places: tuple[Place, ...] = ()
