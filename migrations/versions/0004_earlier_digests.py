"""A digest for each period between a system's events, for the portfolio of a past date; and a seal on every digest."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "alarp_earlier_digests",
        sa.Column("system", sa.Text, primary_key=True),
        sa.Column("since", sa.Text, primary_key=True),
        sa.Column("until", sa.Text, nullable=False),
        sa.Column("data", sa.Text, nullable=False),
        sa.Column("seal", sa.Text, nullable=False),
    )
    op.add_column("alarp_digests", sa.Column("seal", sa.Text))
