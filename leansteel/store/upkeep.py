"""Queries across all owners, for the sweeper and the metrics."""

from sqlalchemy import delete, exists, func, select

from leansteel.store import space
from leansteel.store.database import Database
from leansteel.store.schema import jobs, studies, webhooks

# Bounds the time for which one sweep holds SQLite's write lock, or keeps new jobs from being published.
BATCH = 200


def oldest_queued(database: Database) -> list[str]:
    query = select(jobs.c.id).where(jobs.c.status == "queued").order_by(jobs.c.number).limit(5 * BATCH)
    with database.read() as connection:
        return list(connection.scalars(query))


def purge(database: Database, older_than_seconds: float, keep_unannounced: bool = False) -> int:
    """Deletes a batch of what finished that long ago. A study goes as a whole, once its last job is old enough.

    With `keep_unannounced`, whatever still owes a webhook stays.
    """
    with database.read() as connection:
        cutoff = connection.execute(select(database.now)).scalar_one() - older_than_seconds
        recent = jobs.c.finished_at.is_(None) | (jobs.c.finished_at >= cutoff)
        old_jobs = select(jobs.c.id).where(jobs.c.study.is_(None), jobs.c.finished_at < cutoff)
        old_studies = select(studies.c.id).where(
            studies.c.created_at < cutoff, ~exists().where(jobs.c.study == studies.c.id, recent)
        )
        if keep_unannounced:
            owed = webhooks.c.due_at.is_not(None)
            old_jobs = old_jobs.where(~exists().where(webhooks.c.job == jobs.c.id, owed))
            old_studies = old_studies.where(~exists().where(webhooks.c.study == studies.c.id, owed))
        batches = (
            (jobs, jobs.c.id, connection.scalars(old_jobs.limit(BATCH)).all()),
            (studies, jobs.c.study, connection.scalars(old_studies.limit(BATCH // 20)).all()),
        )
    return sum(
        space.erase(database, delete(table).where(table.c.id.in_(ids)), select(jobs.c.id).where(link.in_(ids)))
        for table, link, ids in batches
        if ids
    )


def census(database: Database) -> tuple[dict[str, int], float]:
    """The number of jobs in each status, and the age in seconds of the oldest queued one."""
    age = select(database.now - jobs.c.created_at).where(jobs.c.status == "queued").order_by(jobs.c.number).limit(1)
    with database.read() as connection:
        counts = connection.execute(select(jobs.c.status, func.count()).group_by(jobs.c.status))
        return {row[0]: row[1] for row in counts}, connection.scalar(age) or 0.0
