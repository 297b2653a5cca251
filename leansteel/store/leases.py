"""What a worker can do with a job.

A claim gives a lease and an attempt number. Every later write is conditional on the job still running under that
number, so a worker that was cancelled, overtaken or paused changes nothing, and learns so from the return value.
"""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, insert, select, update

from leansteel.store import space
from leansteel.store.database import Database
from leansteel.store.records import Claim, Failure, Progress, Status, Success
from leansteel.store.schema import designs, jobs, problems, steps

MAX_LOSSES = 3


def claim(database: Database, job_id: str, lease_seconds: float) -> Claim | None:
    """None unless the job is queued, which makes a duplicate message harmless."""
    change = (
        update(jobs)
        .where(jobs.c.id == job_id, jobs.c.status == "queued")
        .values(
            status="running",
            attempts=jobs.c.attempts + 1,
            lease_ends=database.now + lease_seconds,
            started_at=database.now,
            progress=Progress(),
        )
    )
    with database.write() as connection:
        row = connection.execute(change.returning(jobs.c.attempts, jobs.c.time_limit)).first()
        if row is None:
            return None
        if row.attempts > 1:
            connection.execute(delete(steps).where(steps.c.job == job_id))
        document = connection.execute(select(problems.c.document).where(problems.c.job == job_id)).scalar_one()
    return Claim(job_id, row.attempts, row.time_limit, document)


def renew(database: Database, held: Claim, lease_seconds: float, progress: Progress, latest: Sequence[str]) -> bool:
    """Extends the lease and appends to the trace. `progress.steps` counts `latest` too."""
    if latest:
        space.require_room(database, sum(map(len, latest)))
    with database.write() as connection:
        return _advance(connection, held, progress, latest, lease_ends=database.now + lease_seconds)


def finish(
    database: Database, held: Claim, outcome: Success | Failure, progress: Progress, latest: Sequence[str]
) -> bool:
    """The result and the final state go in one transaction."""
    final: dict[str, Any] = (
        {"status": "succeeded", "result": outcome.summary}
        if isinstance(outcome, Success)
        else {"status": "failed", "error": outcome}
    )
    space.require_room(database, sum(map(len, latest)) + (outcome.size if isinstance(outcome, Success) else 0))
    with database.write() as connection:
        if not _advance(connection, held, progress, latest, lease_ends=None, finished_at=database.now, **final):
            return False
        if isinstance(outcome, Success):
            rows = [{"job": held.job_id, "kind": kind, **vars(stored)} for kind, stored in outcome.designs.items()]
            connection.execute(insert(designs), rows)
    return True


def hand_back(database: Database, held: Claim) -> bool:
    """For a worker that is shutting down. It does not count against the job."""
    with database.write() as connection:
        change = update(jobs).where(_fence(held.job_id, held.attempt)).values(status="queued", lease_ends=None)
        return bool(connection.execute(change).rowcount)


def report_lost(database: Database, held: Claim, reason: str) -> Status | None:
    """For a worker that saw its solver die. Returns the job's new status, or None if the job was no longer its own."""
    with database.write() as connection:
        return _lose(database, connection, _fence(held.job_id, held.attempt), reason).get(held.job_id)


def any_expired(database: Database) -> bool:
    expired = select(jobs.c.id).where(jobs.c.status == "running", jobs.c.lease_ends < database.now)
    with database.read() as connection:
        return connection.scalar(expired.limit(1)) is not None


def prolong_all(database: Database, lease_seconds: float) -> None:
    """For after an outage, in which no worker could renew its lease."""
    with database.write() as connection:
        connection.execute(
            update(jobs).where(jobs.c.status == "running").values(lease_ends=database.now + lease_seconds)
        )


def reclaim_expired(database: Database, everything: bool = False) -> dict[str, Status]:
    """Takes back the jobs whose workers have gone quiet, and returns the new status of each."""
    expired = select(jobs.c.id).where(jobs.c.status == "running")
    if not everything:
        expired = expired.where(jobs.c.lease_ends < database.now)
    with database.write() as connection:
        ids = connection.scalars(expired.with_for_update(skip_locked=True)).all()
        return _lose(database, connection, jobs.c.id.in_(ids), "the worker stopped renewing its lease") if ids else {}


def _fence(job_id: str, attempt: int) -> ColumnElement[bool]:
    return (jobs.c.id == job_id) & (jobs.c.status == "running") & (jobs.c.attempts == attempt)


def _advance(connection: Connection, held: Claim, progress: Progress, latest: Sequence[str], **values: Any) -> bool:
    change = update(jobs).where(_fence(held.job_id, held.attempt)).values(progress=progress, **values)
    if not connection.execute(change).rowcount:
        return False
    if latest:
        first = progress.steps - len(latest)
        # A write whose commit went unanswered is sent again, so some of these steps may be here already.
        connection.execute(delete(steps).where(steps.c.job == held.job_id, steps.c.position >= first))
        rows = [{"job": held.job_id, "position": at, "step": step} for at, step in enumerate(latest, first)]
        connection.execute(insert(steps), rows)
    return True


def _lose(database: Database, connection: Connection, which: ColumnElement[bool], reason: str) -> dict[str, Status]:
    lost = update(jobs).where(which).values(losses=jobs.c.losses + 1, lease_ends=None)
    message = f"The job lost its worker on {MAX_LOSSES} attempts. The last time, {reason}."
    changes = (
        lost.where(jobs.c.losses + 1 >= MAX_LOSSES).values(
            status="failed", error=Failure(code="worker_lost", message=message), finished_at=database.now
        ),
        lost.where(jobs.c.status == "running").values(status="queued"),
    )
    rows = [row for change in changes for row in connection.execute(change.returning(jobs.c.id, jobs.c.status))]
    return {row.id: row.status for row in rows}
