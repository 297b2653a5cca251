"""Studies: named sets of jobs. A study's state is that of its jobs, so there is nothing to keep in step."""

from collections.abc import Sequence
from uuid import uuid4

from sqlalchemy import Connection, RowMapping, delete, insert, select, update

from leansteel.store import space, submissions
from leansteel.store.database import Database
from leansteel.store.jobs import cancel_where
from leansteel.store.records import Conflict, Job, StoredStudy, Submission
from leansteel.store.schema import jobs, studies
from leansteel.store.submissions import JOB_COLUMNS, Sender, missing, owned

_SELECT = select(studies.c.id, studies.c.name, studies.c.cancelled, studies.c.created_at)


def submit(database: Database, sender: Sender, submission: Submission) -> StoredStudy:
    """Queues every variant, or none."""
    with database.write(lock=sender.owner) as connection:
        study_id = submissions.earlier(connection, studies, sender, submission)
        if study_id is None:
            submissions.require_room(database, connection, sender, submission)
            study_id = uuid4().hex
            connection.execute(
                insert(studies).values(
                    id=study_id,
                    owner=sender.owner,
                    name=submission.name,
                    idempotency_key=sender.idempotency_key,
                    fingerprint=sender.fingerprint(submission),
                    created_at=database.now,
                    cancelled=False,
                )
            )
            for draft in submission.drafts:
                submissions.insert_job(database, connection, sender.owner, draft, study=study_id)
            submissions.insert_webhook(database, connection, sender, study=study_id)
        return _get(connection, sender.owner, study_id)


def get(database: Database, owner: str, study_id: str) -> StoredStudy:
    with database.read() as connection:
        return _get(connection, owner, study_id)


def _get(connection: Connection, owner: str, study_id: str) -> StoredStudy:
    found = _with_jobs(connection, connection.execute(_SELECT.where(owned(studies, owner, study_id))).mappings().all())
    if not found:
        raise missing(studies)
    return found[0]


def _with_jobs(connection: Connection, rows: Sequence[RowMapping]) -> list[StoredStudy]:
    found = {row["id"]: StoredStudy(row["id"], row["name"], row["cancelled"], row["created_at"], []) for row in rows}
    query = select(*JOB_COLUMNS).where(jobs.c.study.in_(list(found))).order_by(jobs.c.number)
    for row in connection.execute(query).mappings():
        found[row["study"]].jobs.append(Job.model_validate(row))
    return [study for study in found.values() if study.jobs]  # one without was deleted between the two queries


def page(database: Database, owner: str, cursor: int | None, limit: int) -> tuple[list[StoredStudy], int | None]:
    with database.read() as connection:
        query = _SELECT.where(studies.c.owner == owner)
        rows, following = submissions.newest_first(connection, studies, query, cursor, limit)
        return _with_jobs(connection, rows), following


def cancel(database: Database, owner: str, study_id: str) -> StoredStudy:
    """Variants that have finished keep their results."""
    with database.write(lock=owner) as connection:
        study = _get(connection, owner, study_id)
        if not cancel_where(database, connection, jobs.c.study == study_id) and not study.cancelled:
            raise Conflict("The study has already finished.")
        connection.execute(update(studies).where(studies.c.id == study_id).values(cancelled=True))
        return _get(connection, owner, study_id)


def remove(database: Database, owner: str, study_id: str) -> None:
    variants = select(jobs.c.id).where(jobs.c.study == study_id, jobs.c.owner == owner)
    if not space.erase(database, delete(studies).where(owned(studies, owner, study_id)), variants, lock=owner):
        raise missing(studies)
