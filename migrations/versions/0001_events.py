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
    if op.get_bind().dialect.name == "sqlite":
        _guard_sqlite()
    else:
        _guard_postgresql()


def _guard_sqlite() -> None:
    refuse = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    for action in ("update", "delete"):
        op.execute(f"CREATE TRIGGER alarp_events_no_{action} BEFORE {action} ON alarp_events {refuse}")
    # INSERT OR REPLACE deletes a row without firing the trigger above.
    taken = "EXISTS (SELECT 1 FROM alarp_events WHERE position = NEW.position)"
    op.execute(f"CREATE TRIGGER alarp_events_no_replace BEFORE INSERT ON alarp_events WHEN {taken} {refuse}")


def _guard_postgresql() -> None:
    body = f"BEGIN RAISE EXCEPTION '{_REFUSAL}'; END"
    op.execute(f"CREATE OR REPLACE FUNCTION alarp_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
    for action in ("update", "delete", "truncate"):
        op.execute(
            f"CREATE TRIGGER alarp_events_no_{action} BEFORE {action} ON alarp_events EXECUTE FUNCTION alarp_refuse()"
        )
