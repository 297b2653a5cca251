"""Webhooks, which say whom to tell when a job or a study ends; and a reserve of room for a full disk."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "webhooks",
        sa.Column("id", sa.String(32)),
        sa.Column("job", sa.String(32), sa.ForeignKey("jobs.id", name="fk_webhooks_job", ondelete="CASCADE")),
        sa.Column("study", sa.String(32), sa.ForeignKey("studies.id", name="fk_webhooks_study", ondelete="CASCADE")),
        sa.Column("owner", sa.String(64), nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("receiver", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("due_at", sa.Double),
        sa.Column("delivered_at", sa.Double),
        sa.Column("last_error", sa.Text),
        sa.PrimaryKeyConstraint("id", name="pk_webhooks"),
        sa.UniqueConstraint("job", name="uq_webhooks_job"),
        sa.UniqueConstraint("study", name="uq_webhooks_study"),
        sa.CheckConstraint("(job IS NULL) <> (study IS NULL)", name="ck_webhooks_of_one_thing"),
    )
    op.create_index("ix_webhooks_due", "webhooks", ["due_at"])
    op.create_table("reserve", sa.Column("filler", sa.BigInteger))
