"""The tables as the latest migration leaves them."""

from sqlalchemy import BigInteger, Column, Index, Integer, MetaData, Table, Text, text

REVISIONS = ("0001", "0002", "0003", "0004")
"""Every format of the database, oldest first."""

metadata = MetaData()

# Dates and data are text, so that every database gives back exactly the bytes that were hashed.
events = Table(
    "alarp_events",
    metadata,
    Column("position", BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False),
    Column("system", Text, nullable=False),
    Column("type", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("effective_on", Text, nullable=False),
    Column("recorded_at", Text, nullable=False),
    Column("actor", Text, nullable=False),
    Column("hash", Text, nullable=False),
    Column("data", Text, nullable=False),
    Index("alarp_events_by_system", "system", "position"),
    Index("alarp_events_by_time", "recorded_at"),
)

# Two partial indexes rest on these. A database uses one only for a query that repeats its very words.
_ROUTINE = "('outage_began', 'outage_ended', 'test_failed', 'test_passed')"
IS_ROUTINE, IS_ORDINARY = text(f"type IN {_ROUTINE}"), text(f"type NOT IN {_ROUTINE}")
MEASURE_IN_DATA = {
    "sqlite": """substr(data, 13, instr(substr(data, 13), '"') - 1)""",
    "postgresql": """split_part(data, '"', 4)""",
}
PARTIAL_INDEXES = ("alarp_events_routine", "alarp_events_ordinary")

# A cache, which can always be rebuilt from the events.
digests = Table(
    "alarp_digests",
    metadata,
    Column("system", Text, primary_key=True),
    Column("position", BigInteger, nullable=False),
    Column("version", Integer, nullable=False),
    Column("data", Text, nullable=False),
    Column("seal", Text),
)

# Each row is good only while its system's row in `digests` is.
earlier_digests = Table(
    "alarp_earlier_digests",
    metadata,
    Column("system", Text, primary_key=True),
    Column("since", Text, primary_key=True),
    Column("until", Text, nullable=False),
    Column("data", Text, nullable=False),
    Column("seal", Text, nullable=False),
)
