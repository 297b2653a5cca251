"""Jobs and studies, with their problems, traces and designs."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _create_submitted(table: str, *own: Any) -> None:
    op.create_table(
        table,
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite")),
        sa.Column("id", sa.String(32), nullable=False),
        sa.Column("owner", sa.String(64), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("idempotency_key", sa.String(255)),
        sa.Column("fingerprint", sa.String(64)),
        sa.Column("created_at", sa.Double, nullable=False),
        *own,
        sa.PrimaryKeyConstraint("number", name=f"pk_{table}"),
        sa.UniqueConstraint("id", name=f"uq_{table}_id"),
        sa.UniqueConstraint("owner", "idempotency_key", name=f"uq_{table}_owner_idempotency_key"),
        sqlite_autoincrement=True,
    )
    op.create_index(f"ix_{table}_listing", table, ["owner", "number"])


def _create_part_of_job(table: str, key: list[str], *own: Any) -> None:
    op.create_table(
        table,
        sa.Column("job", sa.String(32), sa.ForeignKey("jobs.id", name=f"fk_{table}_job", ondelete="CASCADE")),
        *own,
        sa.PrimaryKeyConstraint("job", *key, name=f"pk_{table}"),
    )


def upgrade() -> None:
    _create_submitted("studies", sa.Column("cancelled", sa.Boolean, nullable=False))
    invariants = {
        "status": "status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')",
        "leased_while_running": "(status = 'running') = (lease_ends IS NOT NULL)",
        "finished_when_final": "(status IN ('queued', 'running')) = (finished_at IS NULL)",
        "error_when_failed": "(status = 'failed') = (error IS NOT NULL)",
        "result_when_succeeded": "(status = 'succeeded') = (result IS NOT NULL)",
    }
    _create_submitted(
        "jobs",
        sa.Column("study", sa.String(32), sa.ForeignKey("studies.id", name="fk_jobs_study", ondelete="CASCADE")),
        sa.Column("variant", sa.Text),
        sa.Column("status", sa.String(16), nullable=False),
        sa.Column("time_limit", sa.Double, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("losses", sa.Integer, nullable=False),
        sa.Column("lease_ends", sa.Double),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("progress", sa.JSON, nullable=False),
        sa.Column("error", sa.JSON),
        sa.Column("result", sa.JSON),
        *(sa.CheckConstraint(rule, name=f"ck_jobs_{name}") for name, rule in invariants.items()),
    )
    op.create_index("ix_jobs_listing_by_status", "jobs", ["owner", "status", "number"])
    op.create_index("ix_jobs_status", "jobs", ["status", "number"])
    op.create_index("ix_jobs_study", "jobs", ["study", "finished_at"])
    _create_part_of_job("problems", [], sa.Column("document", sa.Text, nullable=False))
    _create_part_of_job(
        "steps", ["position"], sa.Column("position", sa.Integer), sa.Column("step", sa.Text, nullable=False)
    )
    _create_part_of_job(
        "designs",
        ["kind"],
        sa.Column("kind", sa.String(16)),
        sa.Column("design", sa.Text, nullable=False),
        sa.Column("response", sa.Text),
    )
