"""How long a map of potential risk takes: python -m benchmarks.location"""

import argparse
import math
import random
from datetime import date
from functools import partial

import numpy as np

from benchmarks.measuring import in_child, timed
from optimizer.model import Layout, Rings, Scenario, System, Zone
from optimizer.risk import Floats, RiskModel
from optimizer.risk.location.contours import decade_contours, grid_around
from optimizer.risk.location.site import Site

# Half the side of the square that holds the sources, and the range of a zone's reach, in metres.
KINDS = {"scattered": (500, (30, 600)), "overlapping": (20, (900, 1000))}
_ZONES_A_SCENARIO = 3


def _system(kind: str, scenarios: int) -> System:
    rng, (half, reaches), zones = random.Random(0), KINDS[kind], []
    for j in range(scenarios):
        x, y = rng.uniform(-half, half), rng.uniform(-half, half)
        for z in range(_ZONES_A_SCENARIO):
            reach = math.exp(rng.uniform(*map(math.log, reaches)))
            rings = Rings((0.2 * reach, 0.4 * reach, 0.7 * reach, reach), (1.0, 0.5, 0.01, 0.0))
            zones.append(Zone(f"z{j}-{z}", f"s{j}", x, y, rings))
    accidents = tuple(Scenario(f"s{j}", 10 ** rng.uniform(-8, -4), 1.0) for j in range(scenarios))
    return System(kind, 2e6, 0.035, date(2050, 1, 1), scenarios=accidents, layout=Layout(tuple(zones)))


def _map(system: System, points: int) -> tuple[Floats, Floats, Floats, int]:
    site = Site(RiskModel(system), ())
    xs, ys = grid_around(site.extents, points)
    risk = site.potential_risk(xs, ys)
    return xs, ys, risk, len(decade_contours(xs, ys, risk))


def _whole_arrays(system: System, xs: Floats, ys: Floats) -> Floats:
    """The formula as written, in numpy: every zone at every point."""
    x, y = np.meshgrid(xs, ys)
    total = np.zeros(x.shape)
    for scenario in system.scenarios:
        survives = np.ones(x.shape)
        for zone in system.layout.zones:
            if zone.scenario == scenario.id and isinstance(rings := zone.shape, Rings):
                survives *= 1 - np.interp(np.hypot(x - zone.x, y - zone.y), rings.distances, rings.lethalities, right=0)
        total += scenario.frequency * (1 - survives)
    return total


def _report(kind: str, scenarios: int, points: int, repeats: int) -> str:
    system = _system(kind, scenarios)
    ((xs, ys, risk, contours), seconds), megabytes = in_child(partial(timed, partial(_map, system, points), repeats))
    plain, plain_seconds = timed(partial(_whole_arrays, system, xs, ys), repeats)
    agreement = "they agree" if np.allclose(risk, plain, rtol=1e-6, atol=1e-18) else "THEY DIFFER"
    memory = "memory not measured" if megabytes is None else f"{megabytes:.0f} MB"
    return (
        f"{kind:11} {points} x {points}, {scenarios} scenarios: {seconds:.2f} s, {memory}, {contours} contours; "
        f"plain numpy {plain_seconds:.2f} s, {plain_seconds / seconds:.1f}x; {agreement}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=200)
    parser.add_argument("--points", type=int, default=500, help="on a side of the grid")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    for kind in KINDS:
        print(_report(kind, arguments.scenarios, arguments.points, arguments.repeats), flush=True)


if __name__ == "__main__":
    main()
