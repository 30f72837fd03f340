"""Risk by location in words and tables."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from tracker.analyses.location import STATES, Contour, RiskMap
from tracker.analyses.places import PlaceRisk
from tracker.common import formatting as show
from tracker.presentation.tables.layout import Document, Kind, Table, Tone
from tracker.presentation.tables.service import counted_as_back

STANDINGS = {"intolerable": "Intolerable", "alarp": "ALARP region", "negligible": "Negligible", None: "Empty"}
_MOST_NAMED = 5
_KEY = (
    "Risks are per year, at the best estimates. Potential risk is that of someone who is always at a point; individual "
    "risk counts the share of the time that the group is there, unless the criteria ignore presence. Collective risk "
    "and deaths are always an average over that presence. Vulnerability is the chance of death at a group's worst "
    "occupied place. The zones are inputs: fires, explosions and dispersion are not modelled here."
)


def map_document(result: RiskMap) -> Document:
    title = f"Risk by location at {result.name} on {result.on}, {state_words(result)}"
    tables = [_places(result), *_scenarios(result), _contours(result)]
    notices = [*counted_as_back(result.out_of_service), *_findings(result), *_cautions(result)]
    return Document(title, notices, [table for table in tables if table.rows], _KEY)


def state_words(result: RiskMap) -> str:
    words = STATES[result.state] + (f", with {' + '.join(result.tried.values())}" if result.tried else "")
    return words + (f" instead of {' + '.join(result.instead_of.values())}" if result.instead_of else "")


def _differs(result: RiskMap) -> bool:
    return result.state != "now" or bool(result.tried)


def _listed(names: Iterable[str]) -> str:
    names = list(names)
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return "; ".join(names[:_MOST_NAMED]) + more


def _worst_first(places: Iterable[PlaceRisk]) -> list[PlaceRisk]:
    return sorted(places, key=lambda place: (not place.people, -place.individual_risk / place.tolerable))


def _findings(result: RiskMap) -> Iterator[tuple[Tone, str]]:
    occupied = _worst_first(place for place in result.places if place.people)
    if not occupied:
        yield "neutral", "Nobody is at any place, so only potential risk is shown. The places table says who is where."
        return
    if breaches := [place.name for place in occupied if place.region == "intolerable"]:
        yield "danger", f"Individual risk is intolerable at: {_listed(breaches)}."
    worst, at_least = occupied[0], "at least " * bool(result.missing)
    now = f" (now {show.risk(result.collective_risk_now)})" if _differs(result) else ""
    words = (
        f"“{worst.name}” stands worst, at {at_least}{show.risk(worst.individual_risk)} a year against a limit of "
        f"{show.risk(worst.tolerable)}. Collective risk is {show.risk(result.collective_risk)} deaths a year{now}."
    )
    all_listed = not any(place.unlisted_by for place in occupied)  # otherwise a warning explains the difference
    if all_listed and not math.isclose(result.collective_risk or 0.0, result.expected_fatalities, rel_tol=1e-3):
        words += (
            f" Expected deaths are {show.risk(result.expected_fatalities)}: they differ where deaths are typed, or "
            "a measure cuts only deaths or only vulnerability."
        )
    yield "neutral", words


def _cautions(result: RiskMap) -> Iterator[tuple[Tone, str]]:
    names = {scenario.id: scenario.name for scenario in result.scenarios}
    if result.proven is False:
        yield "warning", "The search for this plan did not finish, so more measures may be owed."
    if result.site and result.site != result.system:
        yield "neutral", f"{result.name} is on the site {result.site}, so the map adds up all the systems there."
    if unlisted := [f"{p.name} (by {', '.join(p.unlisted_by)})" for p in result.places if p.people and p.unlisted_by]:
        words = f"These places are reached by the zones of a system that does not list them: {_listed(unlisted)}."
        yield "danger", f"{words} The map counts that risk, but the verdict does not. Add them to that system's places."
    listed_by_all = (p for p in result.places if p.people and not p.unlisted_by)
    if above := [p.name for p in listed_by_all if p.individual_risk > (p.group_risk or 0.0) * (1 + 1e-6)]:
        cure = "Leave the fatalities of scenarios with zones blank, or raise their vulnerabilities."
        yield "warning", f"The verdict rests on typed figures below what the zones give at: {_listed(above)}. {cure}"
    if result.missing and result.places:
        listed = _listed(map(names.__getitem__, result.missing))
        yield "warning", f"Risks by place are lower bounds. These have neither zones nor rows in exposure: {listed}."
    if absent := [scenario for scenario in result.scenarios if not scenario.on_map]:
        deadly = [s.name for s in absent if s.fatalities or any(s.vulnerability.values())]
        harmless = [s.name for s in absent if s.name not in deadly]
        if deadly:
            yield "warning", f"These can kill, but have no zones and so are not on the map: {_listed(deadly)}."
        if harmless:
            yield "neutral", f"These kill nobody and have no zones, so are not on the map: {_listed(harmless)}."


def _places(result: RiskMap) -> Table:
    names, compared = {place.id: place.name for place in result.places}, _differs(result)
    columns: dict[str, Kind] = {"Place": "text", "Group": "text", "People": "number", "Individual risk": "risk"}
    columns |= {"Now": "risk"} if compared else {}
    rows = [
        (
            p.name + (f", moved to {' or '.join(names[to] for to in p.moved_to)}" if p.moved_to else ""),
            *(result.groups[p.group], p.people, p.individual_risk, *[p.individual_risk_now] * compared),
            *(p.tolerable, STANDINGS[p.region]),
        )
        for p in _worst_first(result.places)
    ]
    return Table("Individual risk by place", columns | {"Limit": "risk", "Region": "text"}, rows)


def _scenarios(result: RiskMap) -> list[Table]:
    located = [scenario for scenario in result.scenarios if scenario.located]
    deaths: dict[str, Kind] = {"Scenario": "text", "Times a year": "risk", "Deaths": "number", "Deaths a year": "risk"}
    chances = [(s.name, result.groups[group], v) for s in located for group, v in s.vulnerability.items() if v]
    return [
        Table(
            "Deaths from the zones",
            deaths,
            [(s.name, s.frequency, s.fatalities, s.frequency * s.fatalities) for s in located],
        ),
        Table("Vulnerabilities above 0", {"Scenario": "text", "Group": "text", "Vulnerability": "number"}, chances),
    ]


def _contours(result: RiskMap) -> Table:
    def row(contour: Contour) -> tuple[Any, ...]:
        xs, ys = zip(*(point for line in contour.lines for point in line), strict=True)
        return contour.level, contour.area / 1e4, *map(round, (min(xs), max(xs), min(ys), max(ys)))

    columns: dict[str, Kind] = {"Potential risk": "risk", "Hectares inside": "number"}
    columns |= dict.fromkeys(("From x, m", "To x, m", "From y, m", "To y, m"), "number")
    return Table("Contours", columns, [row(contour) for contour in result.contours])
