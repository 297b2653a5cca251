"""What a caller can do with a job. Every function sees only the jobs of one owner."""

from sqlalchemy import ColumnElement, Connection, delete, null, select, update

from leansteel.store import space, submissions
from leansteel.store.database import Database
from leansteel.store.records import UNFINISHED, Conflict, Job, Kind, Status, StoredDesign, Submission
from leansteel.store.schema import designs, jobs, problems, steps
from leansteel.store.submissions import JOB_COLUMNS, Sender, missing, owned

# The steps of a problem with thousands of groups are large, so a page of them is bounded by size as well.
MAX_TRACE_CHARACTERS = 8 * 2**20


def submit(database: Database, sender: Sender, submission: Submission) -> Job:
    with database.write(lock=sender.owner) as connection:
        job_id = submissions.earlier(connection, jobs, sender, submission)
        if job_id is None:
            submissions.require_room(database, connection, sender, submission)
            job_id = submissions.insert_job(
                database,
                connection,
                sender.owner,
                submission.drafts[0],
                idempotency_key=sender.idempotency_key,
                fingerprint=sender.fingerprint(submission),
            )
            submissions.insert_webhook(database, connection, sender, job=job_id)
        return _get(connection, sender.owner, job_id)


def get(database: Database, owner: str, job_id: str) -> Job:
    with database.read() as connection:
        return _get(connection, owner, job_id)


def _get(connection: Connection, owner: str, job_id: str) -> Job:
    row = connection.execute(select(*JOB_COLUMNS).where(owned(jobs, owner, job_id))).mappings().first()
    if row is None:
        raise missing(jobs)
    return Job.model_validate(row)


def page(
    database: Database, owner: str, status: Status | None, cursor: int | None, limit: int
) -> tuple[list[Job], int | None]:
    query = select(*JOB_COLUMNS).where(jobs.c.owner == owner)
    if status is not None:
        query = query.where(jobs.c.status == status)
    with database.read() as connection:
        rows, following = submissions.newest_first(connection, jobs, query, cursor, limit)
    return [Job.model_validate(row) for row in rows], following


def problem(database: Database, owner: str, job_id: str) -> str:
    with database.read() as connection:
        document = connection.scalar(select(problems.c.document).join(jobs).where(owned(jobs, owner, job_id)))
    if document is None:
        raise missing(jobs)
    return document


def design(database: Database, owner: str, job_id: str, kind: Kind, with_response: bool) -> StoredDesign | None:
    columns = designs.c.design, designs.c.response if with_response else null()
    query = select(*columns).join(jobs).where(owned(jobs, owner, job_id), designs.c.kind == kind)
    with database.read() as connection:
        row = connection.execute(query).first()
    return None if row is None else StoredDesign(*row)


def trace(database: Database, owner: str, job_id: str, start: int, limit: int) -> tuple[list[str], int | None]:
    """Steps as JSON text from position `start`, and the position of the next if there is one."""
    query = select(steps.c.step).where(steps.c.job == job_id, steps.c.position >= start).order_by(steps.c.position)
    found: list[str] = []
    size = 0
    with database.read() as connection:
        _get(connection, owner, job_id)
        with connection.scalars(query.limit(limit + 1)) as stored:
            for step in stored:
                if len(found) == limit or size > MAX_TRACE_CHARACTERS:
                    return found, start + len(found)
                found.append(step)
                size += len(step)
    return found, None


def cancel(database: Database, owner: str, job_id: str) -> Job:
    """Final at once. The worker finds out at its next write, which is refused."""
    with database.write() as connection:
        cancel_where(database, connection, owned(jobs, owner, job_id))
        job = _get(connection, owner, job_id)
    if job.status != "cancelled":
        raise Conflict(f"The job has already {job.status}.")
    return job


def cancel_where(database: Database, connection: Connection, which: ColumnElement[bool]) -> int:
    change = update(jobs).values(status="cancelled", lease_ends=None, finished_at=database.now)
    return connection.execute(change.where(which, jobs.c.status.in_(UNFINISHED))).rowcount


def remove(database: Database, owner: str, job_id: str) -> None:
    job = space.using_reserve(database, lambda: get(database, owner, job_id))
    if job.study is not None:
        raise Conflict(f"The job is a variant of a study. Delete /studies/{job.study} instead.")
    if not space.erase(database, delete(jobs).where(jobs.c.id == job_id), select(jobs.c.id).where(jobs.c.id == job_id)):
        raise missing(jobs)
