"""The append-only table of events."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_REFUSAL = "the ALARP event log is append-only"


def upgrade() -> None:
    position = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    op.create_table(
        "alarp_events",
        sa.Column("position", position, primary_key=True, autoincrement=False),
        sa.Column("system", sa.Text, nullable=False),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("effective_on", "recorded_at", "actor", "hash", "data")
        ),
    )
    op.create_index("alarp_events_by_system", "alarp_events", ["system", "position"])
    op.create_index("alarp_events_by_time", "alarp_events", ["recorded_at"])
    for action in ("update", "delete"):
        op.execute(
            f"CREATE TRIGGER alarp_events_no_{action} BEFORE {action} ON alarp_events "
            f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        )
