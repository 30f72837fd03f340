"""The register's tables and columns. The reader and the workbook writer both follow this."""

from optimizer.model import ALL_SCENARIOS, MOST_EXPOSED, PROFILES, SEVERITIES
from optimizer.model.human import CHANGES, EXPERIENCES, STRESSES, TASKS, TRAITS
from tracker.register.columns import CHANCE, POSITIVE, RATE, SHARE, Column, TableSchema
from tracker.tree_rows import CONSTANTS

_SYSTEM = Column("system", "id", "The system's id. May be blank if there is only one.", refers_to="systems")
_ID = Column("id", "id", "Your own short name for this row, by which other rows refer to it.", required=True)
_NAME = Column("name", "text", "A description, shown in plans and charts.")
OVERRIDES = "overrides_file"
_OVERRIDES = Column(OVERRIDES, "yes/no", "Yes to use this row in place of what a tree file defines under its id.")


def _profile(name: str, note: str) -> Column:
    return Column(name, "id", f"{note} Blank: standard.", refers_to="criteria", built_in=tuple(PROFILES))


SYSTEMS = TableSchema(
    "systems",
    "One row for each plant or installation, with the values that its decisions rest on.",
    (
        _ID,
        _NAME,
        Column("value_of_life", "money", "Value of preventing one death.", required=True, bounds=POSITIVE),
        Column("currency", "text", "The currency of every sum of this system, such as GBP."),
        Column("discount_rate", "rate", "Yearly discount rate for money.", required=True, bounds=RATE),
        Column("health_discount_rate", "rate", "Yearly rate for lives. Blank: as for money.", bounds=RATE),
        Column("commissioned", "date", "When the system entered service."),
        Column("end_of_life", "date", "When the system leaves service.", required=True),
        _profile("criteria", "A built-in profile, or an id from the criteria table."),
        *(
            Column(f"value_of_{s}_injury", "money", f"Value of preventing one {s} injury, if any are listed.")
            for s in SEVERITIES
        ),
        Column("review_interval_years", "number", "Years between ALARP reviews. Blank: 5.", bounds=POSITIVE),
        Column("tree_files", "ids", "Open-PSA files with its trees, in the register's folder: a.xml; b.xml."),
        Column("mission_time", "number", "Hours, for the failure rates in those files. Blank: 8760."),
    ),
    required=True,
)

SCENARIOS = TableSchema(
    "scenarios",
    "What can go wrong. Give the figures as they are before any listed measure.",
    (
        _SYSTEM,
        _ID,
        _NAME,
        Column("frequency", "risk", "Times a year, before any listed measure.", required=True, unless="sequence"),
        Column("sequence", "id", "In place of frequency, an event-tree path: leak & ignition & !deluge-fails."),
        Column("fatalities", "number", "Deaths expected each time; may be a fraction.", required=True),
        *(Column(f"{s}_injuries", "number", f"Number of {s} injuries each time.") for s in SEVERITIES),
        Column("loss", "money", "Material loss each time."),
        Column("environmental_loss", "money", "Environmental loss each time."),
        Column("vulnerability", "number", "Chance that the most exposed person dies.", bounds=CHANCE),
        Column("introduced_by", "id", "The measure that brings this scenario, if any.", refers_to="measures"),
    ),
    required=True,
)

MEASURES = TableSchema(
    "measures",
    "What could be done, or has been, and its cost.",
    (
        _SYSTEM,
        _ID,
        _NAME,
        Column("capital_cost", "money", "Cost to build. Blank: 0."),
        Column("annual_cost", "money", "Cost a year to run and maintain. Blank: 0."),
        Column("life_years", "number", "Years it lasts. Blank: to the end of life.", bounds=POSITIVE),
        Column("lead_time_years", "number", "Years from the decision until it works. Blank: 0."),
        Column("requires", "ids", "Measures that must be in place first: a; b.", refers_to="measures"),
        Column("option_group", "id", "Give alternatives the same label: at most one of them is built."),
        Column("mandatory", "yes/no", "Yes if law or good practice demands it, whatever it costs."),
        Column("implemented_on", "date", "When it began to work, if it is already in place."),
        Column("owner", "text", "Who answers for it."),
        Column("shared_as", "id", "One purchase for several systems: give each row this label and the whole price."),
        Column("cost_share", "number", "This system's part of a shared price. Blank: an equal part.", bounds=SHARE),
    ),
)

EFFECTS = TableSchema(
    "effects",
    "What each measure changes: one row for each target and quantity.",
    (
        _SYSTEM,
        Column("measure", "id", "The measure's id.", required=True, refers_to="measures"),
        Column(
            "target",
            "id",
            "The id of a scenario or an event, or * for all scenarios.",
            required=True,
            refers_to="scenarios",
            also_in=("events", "gates"),  # a gate is refused later, with the reason
            built_in=(ALL_SCENARIOS,),
        ),
        Column(
            "quantity",
            "choice",
            "What changes. harm is fatalities, injuries and vulnerability together; loss is both kinds.",
            required=True,
            choices=("frequency", "fatalities", "injuries", "vulnerability", "harm", "loss", "probability", *TRAITS),
        ),
        Column(
            "factor", "number", "What is left: 0.1 is a tenfold cut, 2 doubles it.", required=True, unless="becomes"
        ),
        Column(
            "becomes",
            "text",
            "In place of factor, for a human task: its new task, stress, experience, change or recovery.",
            read_as=("events", "quantity"),
        ),
        Column(
            "group",
            "id",
            "For vulnerability or harm: the one group whose vulnerability changes. Blank: all.",
            refers_to="groups",
            built_in=(MOST_EXPOSED,),
        ),
    ),
    key=("measure", "target", "quantity", "group"),
)

GROUPS = TableSchema(
    "groups",
    "Optional: groups of people whose individual risk is judged separately.",
    (
        _SYSTEM,
        _ID,
        _NAME,
        Column("kind", "choice", "Whose limit applies. Blank: public.", choices=("worker", "public")),
        Column("people", "number", "How many people are in the group."),
        Column("presence", "number", "Share of the time that a member is there. Blank: 1.", bounds=SHARE),
        Column("beta", "number", "Sets the group's limit to beta × 1e-4 (0.01 to 100).", bounds=POSITIVE),
    ),
)

EXPOSURE = TableSchema(
    "exposure",
    "Optional: how vulnerable each group is to each scenario.",
    (
        _SYSTEM,
        Column("scenario", "id", "The scenario's id.", required=True, refers_to="scenarios"),
        Column("group", "id", "The group's id.", required=True, refers_to="groups"),
        Column("vulnerability", "number", "Chance that a member present dies.", required=True, bounds=CHANCE),
    ),
    key=("scenario", "group"),
)

EVENTS = TableSchema(
    "events",
    "Optional: the events of fault trees and event trees. Each has a probability, a frequency or a task.",
    (
        _SYSTEM,
        _ID,
        _NAME,
        Column("probability", "risk", "Chance that it happens on demand, before any listed measure.", bounds=CHANCE),
        Column("frequency", "risk", "For an initiator: times a year, before any listed measure."),
        Column(
            "task",
            "choice",
            "For a human error: what the person reads or does.",
            choices=tuple(TASKS),
            spellings=(("analog gauge", "analogue-gauge"), ("arithmetic", "simple-arithmetic")),
        ),
        Column(
            "stress",
            "choice",
            "Of a task. high is for one done step by step, extreme for a dynamic one. Blank: optimal.",
            choices=tuple(STRESSES),
            spellings=(
                ("optimal, dynamic task", "optimal-dynamic"),
                ("high, step by step", "high"),
                ("extreme, dynamic task", "extreme"),
                ("extreme, dynamic", "extreme"),
            ),
        ),
        Column("experience", "choice", "Of whoever does the task. Blank: experienced.", choices=EXPERIENCES),
        Column("change", "choice", "How far circumstances have changed. Blank: none.", choices=tuple(CHANGES)),
        Column("recovery", "number", "Share of the task's errors that a check catches. Blank: 0.", bounds=CHANCE),
        _OVERRIDES,
    ),
)

GATES = TableSchema(
    "gates",
    "Optional: the gates of fault trees.",
    (
        _SYSTEM,
        _ID,
        _NAME,
        Column(
            "type",
            "choice",
            "How the inputs combine. always and never have none: they switch a branch on or off.",
            required=True,
            choices=("and", "or", "atleast", "not", "xor", *CONSTANTS),
        ),
        Column("inputs", "ids", "Its events and gates: a; b.", refers_to="events", also_in=("gates",)),
        Column("k", "number", "For atleast: how many of the inputs must happen.", bounds=POSITIVE),
        _OVERRIDES,
    ),
)

TREE_FILES = TableSchema(
    "tree_files",
    "Written by an export: a copy of each tree file, read in place of the file itself.",
    (
        _SYSTEM,
        Column("file", "id", "The file's name, as systems gives it.", required=True),
        Column("part", "number", "A long file takes several rows: 1, 2, 3.", required=True),
        Column("content", "text", "In base64. To change it, delete its rows and supply the file.", required=True),
    ),
    key=("file", "part"),
    by_hand=False,
)

CRITERIA = TableSchema(
    "criteria",
    "Optional: your own limits. A blank cell keeps the figure of the profile in based_on.",
    (
        _ID,
        _profile("based_on", "The profile to start from: built in, or another row here."),
        Column("basis", "text", "Where these limits come from. It is shown beside them."),
        Column("worker_tolerable", "risk", "Highest tolerable yearly risk to a worker.", bounds=SHARE),
        Column("public_tolerable", "risk", "Highest tolerable yearly risk to the public.", bounds=SHARE),
        Column("individual_negligible", "risk", "Individual risk below this is negligible.", bounds=SHARE),
        Column("fn_tolerable", "risk", "The tolerable F-N line at one death.", bounds=POSITIVE),
        Column("fn_negligible", "risk", "The negligible F-N line at one death.", bounds=POSITIVE),
        Column("fn_slope", "number", "The F-N lines fall as 1 / n to this power.", bounds=POSITIVE),
        Column("fn_reference", "risk", "An F-N line only for reference, at one death.", bounds=POSITIVE),
        Column("k_limit_low", "number", "The limit on k_dp at the negligible level.", bounds=POSITIVE),
        Column("k_limit_high", "number", "The limit on k_dp at the tolerable limit.", bounds=POSITIVE),
        Column("k_interpolation", "choice", "How that limit runs between them.", choices=("linear", "log")),
    ),
)

TABLES = {
    t.name: t for t in (SYSTEMS, SCENARIOS, MEASURES, EFFECTS, GROUPS, EXPOSURE, EVENTS, GATES, CRITERIA, TREE_FILES)
}

ASSESSMENT_TABLES = (SCENARIOS, GROUPS, EXPOSURE, EVENTS, GATES)
"""The tables that make up `Definition.assessment`, which also holds each tree file whole."""

NOTES = "notes"
INSTRUCTIONS = "instructions"
FOR_PEOPLE = frozenset({NOTES, INSTRUCTIONS, "note", "comment", "comments"})
"""Sheets and columns that are skipped without a warning."""
