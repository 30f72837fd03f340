"""What has been observed, and what the environment stands to lose."""

from tracker.register.columns import CHANCE, COUNT, POSITIVE, Column, TableSchema
from tracker.register.schema.common import ID, NAME, SCENARIO, SYSTEM

INCIDENTS = TableSchema(
    "incidents",
    "Optional: counts of what has happened, to set beside the predicted risk.",
    (
        SYSTEM,
        ID,
        NAME,
        Column("years", "number", "Years of observation.", required=True, bounds=POSITIVE),
        Column("deaths", "number", "Deaths in all those years.", required=True, bounds=COUNT),
        Column("accidents", "number", "Fatal accidents in all those years.", bounds=COUNT),
        Column("people", "number", "People exposed at any one time, on average.", bounds=POSITIVE),
    ),
    common_word=True,
)

RECEPTORS = TableSchema(
    "receptors",
    "Optional: a scenario's environmental loss item by item. Probability times damage adds up to it.",
    (
        SYSTEM,
        SCENARIO,
        Column("receptor", "id", "What may be harmed, such as a river or an aquifer.", required=True),
        Column("probability", "number", "Chance that the scenario harms it.", required=True, bounds=CHANCE),
        Column("damage", "money", "The loss if it does.", required=True),
    ),
    key=("scenario", "receptor"),
)
