"""Queries across all owners, for the sweeper and the metrics."""

from sqlalchemy import delete, exists, func, select

from leansteel.store.database import Database
from leansteel.store.schema import jobs, studies

# Bounds the time for which one sweep holds SQLite's write lock, or keeps new jobs from being published.
BATCH = 200


def oldest_queued(database: Database) -> list[str]:
    query = select(jobs.c.id).where(jobs.c.status == "queued").order_by(jobs.c.number).limit(5 * BATCH)
    with database.read() as connection:
        return list(connection.scalars(query))


def purge(database: Database, older_than_seconds: float) -> int:
    """Deletes a batch of what finished that long ago. A study goes as a whole, once its last job is old enough."""
    with database.write() as connection:
        cutoff = connection.execute(select(database.now)).scalar_one() - older_than_seconds
        recent = jobs.c.finished_at.is_(None) | (jobs.c.finished_at >= cutoff)
        old_jobs = select(jobs.c.id).where(jobs.c.study.is_(None), jobs.c.finished_at < cutoff)
        old_studies = select(studies.c.id).where(
            studies.c.created_at < cutoff, ~exists().where(jobs.c.study == studies.c.id, recent)
        )
        return sum(
            connection.execute(delete(table).where(table.c.id.in_(old.limit(most).correlate(None)))).rowcount
            for table, old, most in ((jobs, old_jobs, BATCH), (studies, old_studies, BATCH // 20))
        )


def census(database: Database) -> tuple[dict[str, int], float]:
    """The number of jobs in each status, and the age in seconds of the oldest queued one."""
    age = select(database.now - jobs.c.created_at).where(jobs.c.status == "queued").order_by(jobs.c.number).limit(1)
    with database.read() as connection:
        counts = connection.execute(select(jobs.c.status, func.count()).group_by(jobs.c.status))
        return {row[0]: row[1] for row in counts}, connection.scalar(age) or 0.0
