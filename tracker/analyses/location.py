"""The map of a system's or a site's potential risk, and the risk at each place."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from optimizer.planning.options import Choice, Options
from optimizer.risk.location.contours import decade_contours, grid_around
from optimizer.risk.location.survey import Survey
from tracker.analyses.on_site import site_id, whole
from tracker.analyses.outages import out_of_service
from tracker.analyses.places import PlaceRisk, collective_risk, place_risks
from tracker.common.errors import AlarpError, unknown
from tracker.domain.fold import SystemState
from tracker.standing.plan import solve

STATES = {"now": "now", "baseline": "before any measure", "planned": "as planned"}
_FEWEST_POINTS, _MOST_POINTS = 20, 2000


@dataclass(frozen=True)
class Grid:
    x: list[float]
    y: list[float]
    """Metres, rising, and closer together where zones are small."""
    potential_risk: list[list[float]]
    """A row for each y."""


@dataclass(frozen=True)
class Contour:
    level: float
    area: float
    """Square metres at or above the level."""
    lines: list[list[list[float]]]
    """Closed lines of x, y points."""


@dataclass(frozen=True)
class Source:
    zone: str
    name: str
    scenario: str
    x: float
    y: float


@dataclass(frozen=True)
class MappedScenario:
    id: str
    name: str
    on_map: bool
    located: bool
    """Its zones and the places give its fatalities and vulnerabilities. Otherwise they were typed."""
    frequency: float
    fatalities: float
    vulnerability: dict[str, float]
    """By group."""


@dataclass(frozen=True)
class RiskMap:
    system: str
    name: str
    on: date
    state: str
    tried: dict[str, str]
    """The names, by id, of the measures added to that state, prerequisites included."""
    instead_of: dict[str, str]
    """Those of the alternatives that they replace."""
    measures: list[str]
    """All that count on this map."""
    proven: bool | None
    """Of the plan, where the state is planned."""
    collective_risk: float | None
    """The sum over places of individual risk times people; None without places."""
    collective_risk_now: float | None
    expected_fatalities: float
    missing: list[str]
    """Deadly scenarios with neither zones nor figures by group. With any, the risks by place are lower bounds."""
    groups: dict[str, str]
    places: list[PlaceRisk]
    scenarios: list[MappedScenario]
    sources: list[Source]
    contours: list[Contour]
    grid: Grid
    out_of_service: list[str]
    """Counted here as working all the same."""
    site: str | None = None
    """With one, the map is of that whole site, and ids are system/id."""


def risk_map_of(
    state: SystemState, on: date, which: str, measures: Sequence[str], points: int, time_limit: float | None
) -> RiskMap:
    asked, state = state, whole(state)
    model, system = state.model, state.model.system
    measures = [site_id(asked, id_) if id_ in asked.definition.measures else id_ for id_ in measures]
    if not any(part.model.system.layout.zones for part in model.parts):
        raise AlarpError(f"{state.id} has no hazard zones. Add the zones and lethality tables, and places for people.")
    if which not in STATES:
        raise unknown("state", which, STATES)
    if not isinstance(points, int) or not _FEWEST_POINTS <= points <= _MOST_POINTS:
        raise AlarpError(f"A side of the grid has {points} points. Give {_FEWEST_POINTS} to {_MOST_POINTS:,}.")
    if strange := [measure for measure in measures if measure not in model.position]:
        raise unknown("measure", strange[0], model.position)
    plan = solve(state, on, time_limit) if which == "planned" else None
    start = frozenset() if which == "baseline" else state.with_added(plan.selected if plan else ())
    chosen = _with(state, start, measures)
    site, now = Survey(model, chosen), Survey(model, state.built)
    # Every state is drawn over the ground that the zones cover before any measure, so that maps compare.
    xs, ys = grid_around(np.vstack([site.extents, Survey(model, ()).extents]), points)
    risk, here, there = (
        np.sum([each.potential_risk(xs, ys) for each in site.sites], axis=0),
        site.places(),
        now.places(),
    )
    names = {group.id: group.name for group in system.groups}

    def named(members: Choice) -> dict[str, str]:
        return {(id_ := system.measures[m].id): state.name_of(id_) for m in sorted(members)}

    return RiskMap(
        system=asked.id,
        name=system.name or system.id,
        on=on,
        state=which,
        tried=named(chosen - start),
        instead_of=named(start - chosen),
        measures=list(named(chosen)),
        proven=plan.proven if plan else None,
        collective_risk=collective_risk(here),
        collective_risk_now=collective_risk(there),
        expected_fatalities=float(site.risks.expected_fatalities[0]),
        missing=[system.scenarios[j].id for j in site.missing()],
        groups={id_: names.get(id_) or id_ for id_ in (*model.people.ids, *(p.place.group for p in here))},
        places=place_risks(site, here, there),
        scenarios=_scenarios(site),
        sources=_sources(site),
        contours=[Contour(c.level, c.area, [line.tolist() for line in c.lines]) for c in decade_contours(xs, ys, risk)],
        grid=Grid(xs.tolist(), ys.tolist(), risk.tolist()),
        out_of_service=[] if which == "baseline" else out_of_service(asked),
        site=state.id if system.members else None,
    )


def _with(state: SystemState, start: Choice, measures: Sequence[str]) -> Choice:
    options = Options(state.model.system.measures)
    needed = frozenset[int]().union(*(options.needs[m] for m in state.model.positions(measures)))
    after = options.with_added(start, needed - start, frozenset())
    if after is None:
        raise AlarpError(
            f"{state.id}: {' + '.join(measures)} cannot be tried here, because it would take two alternatives of one "
            "option group. Try fewer measures, or start from the baseline."
        )
    return after


def _sources(survey: Survey) -> list[Source]:
    return [
        Source(
            survey.id_of(site, zone.id),
            zone.name or survey.id_of(site, zone.id),
            survey.id_of(site, zone.scenario),
            zone.x,
            zone.y,
        )
        for site in survey.sites
        for zone in site.ground.zones
    ]


def _scenarios(site: Survey) -> list[MappedScenario]:
    risks, result, zoned = site.risks, [], {source.scenario for source in _sources(site)}
    for j, s in enumerate(site.model.system.scenarios):
        by_group = zip(risks.people.ids, np.minimum(risks.vulnerability[0, :, j], 1.0).tolist(), strict=True)
        figures = float(risks.frequency[0, j]), float(risks.fatalities[0, j])
        known = {group: value for group, value in by_group if group in s.vulnerability}
        result.append(MappedScenario(s.id, s.name or s.id, s.id in zoned, s.located, *figures, known))
    return result
