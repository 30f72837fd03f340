"""Short ways to write a system with zones and places."""

from optimizer.model import Effect, Group, Layout, Measure, Place, Rings, Scenario, Zone
from tests.optimizer.barriers import with_trees
from tests.optimizer.location import with_location
from tests.optimizer.systems import system_of

CONE = Rings((0.0, 100.0), (1.0, 0.0))


def yard(shapes, places, measures=(), presence=1.0, frequency=1e-5):
    """One fire at the origin. A place is x, y and people."""
    zones = tuple(Zone(f"z{n}", "fire", 0.0, 0.0, shape) for n, shape in enumerate(shapes))
    layout = Layout(zones, tuple(Place(f"p{n}", "crew", *place) for n, place in enumerate(places)))
    fire = Scenario("fire", frequency, 1.0, vulnerability={"crew": 1.0}, located=True)
    return system_of([fire], measures, groups=(Group("crew", presence=presence),), layout=layout)


def move(id_, place, to, cost=0.0):
    return Measure(id_, annual_cost=cost, effects=(Effect(place, "position", 1.0, becomes=to),))


def with_both(rng, system):
    return with_location(rng, with_trees(rng, system))
