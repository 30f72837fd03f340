"""Where harm reaches, and where people are."""

from tracker.register.columns import CHANCE, COORDINATE, DISTANCE, Column, TableSchema
from tracker.register.schema.common import GROUP, ID, NAME, SCENARIO, SYSTEM


def _position(what: str, required: bool = True) -> tuple[Column, ...]:
    return tuple(
        Column(axis, "length", f"Metres {way} {what}; may be negative.", required=required, bounds=COORDINATE)
        for axis, way in (("x", "east"), ("y", "north"))
    )


ZONES = TableSchema(
    "zones",
    "Optional: each harmful effect of a scenario, and its source. With places, zones give blank fatalities.",
    (SYSTEM, ID, SCENARIO, NAME, *_position("of the site plan's origin")),
    common_word=True,
)

LETHALITY = TableSchema(
    "lethality",
    "Optional: how deadly each zone is, by distance or at every point of a grid from a consequence model.",
    (
        SYSTEM,
        Column("zone", "id", "The zone's id.", required=True, refers_to="zones"),
        Column("distance", "length", "Metres from the source. Nobody dies beyond the last.", bounds=DISTANCE),
        *_position("of the source, for a grid, in place of distance", required=False),
        Column("lethality", "number", "Chance that someone who is there dies.", required=True, bounds=CHANCE),
    ),
    key=("zone", "distance", "x", "y"),
)

PLACES = TableSchema(
    "places",
    "Optional: where the people of each group are.",
    (
        SYSTEM,
        ID,
        NAME,
        GROUP,
        *_position("of the site plan's origin"),
        Column("people", "number", "How many are there; 0 for a place that people may move to.", required=True),
    ),
    common_word=True,
)
