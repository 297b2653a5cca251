"""What jobs and studies have in common: being admitted once, within a cap, and listed a page at a time."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from sqlalchemy import ColumnElement, Connection, RowMapping, Select, Table, func, insert, select

from leansteel.store import space
from leansteel.store.database import Database
from leansteel.store.records import Callback, Draft, Job, KeyReused, NotFound, Progress, QueueFull, Submission
from leansteel.store.schema import jobs, problems, webhooks

JOB_COLUMNS = [jobs.c[name] for name in Job.model_fields]
_ID = re.compile("[0-9a-f]{32}")


@dataclass(frozen=True)
class Sender:
    """Who submits, and on what terms."""

    owner: str
    max_queued: int
    idempotency_key: str | None = None
    callback: Callback | None = None

    def fingerprint(self, submission: Submission) -> str:
        """The same body with another webhook is another request."""
        if self.callback is None:
            return submission.fingerprint
        return hashlib.sha256(f"{submission.fingerprint} {self.callback.url}".encode()).hexdigest()


def missing(table: Table) -> NotFound:
    # Another owner's id gets the same answer as one that never existed.
    return NotFound(f"There is no {'job' if table is jobs else 'study'} with this id.")


def owned(table: Table, owner: str, row_id: str) -> ColumnElement[bool]:
    if not _ID.fullmatch(row_id):
        raise missing(table)
    return (table.c.id == row_id) & (table.c.owner == owner)


def earlier(connection: Connection, table: Table, sender: Sender, submission: Submission) -> str | None:
    """The id that this request was given the first time, if it is a repeat."""
    if sender.idempotency_key is None:
        return None
    same_key = (table.c.owner == sender.owner) & (table.c.idempotency_key == sender.idempotency_key)
    row = connection.execute(select(table.c.id, table.c.fingerprint).where(same_key)).first()
    if row is not None and row.fingerprint != sender.fingerprint(submission):
        raise KeyReused(
            "This Idempotency-Key was first sent with another body or Webhook-URL. Use a new key for a new request."
        )
    return None if row is None else row.id


def require_room(database: Database, connection: Connection, sender: Sender, submission: Submission) -> None:
    """On the disk, and in the sender's queue."""
    space.require_room(database, submission.size)
    queued = connection.execute(
        select(func.count()).where(jobs.c.owner == sender.owner, jobs.c.status == "queued")
    ).scalar_one()
    wanted = sum(draft.error is None for draft in submission.drafts)
    if queued + wanted > sender.max_queued:
        raise QueueFull(f"You have {queued} queued jobs, and {wanted} more would pass the cap of {sender.max_queued}.")


def insert_job(database: Database, connection: Connection, owner: str, draft: Draft, **columns: Any) -> str:
    job_id = uuid4().hex
    connection.execute(
        insert(jobs).values(created_at=database.now, finished_at=database.now if draft.error else None),
        {
            "id": job_id,
            "owner": owner,
            "name": draft.name,
            "variant": draft.variant,
            "status": "failed" if draft.error else "queued",
            "error": draft.error,
            "time_limit": draft.time_limit,
            "attempts": 0,
            "losses": 0,
            "warnings": draft.warnings,
            "progress": Progress(),
            **columns,
        },
    )
    connection.execute(insert(problems), {"job": job_id, "document": draft.problem})
    return job_id


def insert_webhook(database: Database, connection: Connection, sender: Sender, **subject: str) -> None:
    """If the sender wants one. `subject` is the id of the `job` or of the `study`."""
    if sender.callback is not None:
        row = {"id": uuid4().hex, "owner": sender.owner, "attempts": 0, **vars(sender.callback), **subject}
        connection.execute(insert(webhooks).values(due_at=database.now), row)


def newest_first(
    connection: Connection, table: Table, query: Select[Any], cursor: int | None, limit: int
) -> tuple[Sequence[RowMapping], int | None]:
    """One page of `query`, and the cursor of the next."""
    if cursor is not None:
        query = query.where(table.c.number < cursor)
    query = query.add_columns(table.c.number).order_by(table.c.number.desc()).limit(limit + 1)
    rows = connection.execute(query).mappings().all()
    return rows[:limit], rows[limit - 1]["number"] if len(rows) > limit else None
