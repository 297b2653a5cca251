"""The tables. A change here needs a migration; a test holds the two equal."""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    String,
    Table,
    Text,
    UniqueConstraint,
)

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


def _submitted() -> list[Any]:
    """What jobs and studies share. Times are seconds since 1970, on the database's clock."""
    return [
        Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),  # orders the listings
        Column("id", String(32), nullable=False, unique=True),
        Column("owner", String(64), nullable=False),
        Column("name", Text, nullable=False),
        Column("idempotency_key", String(255)),
        Column("fingerprint", String(64)),
        Column("created_at", Double, nullable=False),
        UniqueConstraint("owner", "idempotency_key"),
    ]


def _of_job() -> Column[str]:
    return Column("job", ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


studies = Table(
    "studies",
    metadata,
    *_submitted(),
    Column("cancelled", Boolean, nullable=False),
    Index("ix_studies_listing", "owner", "number"),
    sqlite_autoincrement=True,
)

# Polling reads only this table, so everything large is kept out of it.
jobs = Table(
    "jobs",
    metadata,
    *_submitted(),
    Column("study", ForeignKey("studies.id", ondelete="CASCADE")),
    Column("variant", Text),
    Column("status", String(16), nullable=False),
    Column("time_limit", Double, nullable=False),
    Column("attempts", Integer, nullable=False),  # also the fence on a worker's writes
    Column("losses", Integer, nullable=False),  # attempts that ended with the worker gone
    Column("lease_ends", Double),
    Column("started_at", Double),
    Column("finished_at", Double),
    Column("warnings", JSON, nullable=False),
    Column("progress", JSON, nullable=False),
    Column("error", JSON(none_as_null=True)),
    Column("result", JSON(none_as_null=True)),
    CheckConstraint("status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')", name="status"),
    CheckConstraint("(status = 'running') = (lease_ends IS NOT NULL)", name="leased_while_running"),
    CheckConstraint("(status IN ('queued', 'running')) = (finished_at IS NULL)", name="finished_when_final"),
    CheckConstraint("(status = 'failed') = (error IS NOT NULL)", name="error_when_failed"),
    CheckConstraint("(status = 'succeeded') = (result IS NOT NULL)", name="result_when_succeeded"),
    Index("ix_jobs_listing", "owner", "number"),
    Index("ix_jobs_listing_by_status", "owner", "status", "number"),
    Index("ix_jobs_status", "status", "number"),
    Index("ix_jobs_study", "study", "finished_at"),
    sqlite_autoincrement=True,
)

problems = Table("problems", metadata, _of_job(), Column("document", Text, nullable=False))

steps = Table(
    "steps",
    metadata,
    _of_job(),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("step", Text, nullable=False),
)

designs = Table(
    "designs",
    metadata,
    _of_job(),
    Column("kind", String(16), primary_key=True),
    Column("design", Text, nullable=False),
    Column("response", Text),
)

# A row is written with its job or study, and is due once that has ended. So no change of state has to remember it.
webhooks = Table(
    "webhooks",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("job", ForeignKey("jobs.id", ondelete="CASCADE"), unique=True),
    Column("study", ForeignKey("studies.id", ondelete="CASCADE"), unique=True),
    Column("owner", String(64), nullable=False),
    Column("url", Text, nullable=False),
    Column("receiver", Text, nullable=False),  # its host and port
    Column("attempts", Integer, nullable=False),  # also the fence on a sender's writes
    Column("due_at", Double),  # null once it is delivered or given up
    Column("delivered_at", Double),
    Column("last_error", Text),
    CheckConstraint("(job IS NULL) <> (study IS NULL)", name="of_one_thing"),
    Index("ix_webhooks_due", "due_at"),
)

# PostgreSQL's room for deleting on a full disk; see `space`. It has no index, because emptying one takes room.
reserve = Table("reserve", metadata, Column("filler", BigInteger))
