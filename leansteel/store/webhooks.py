"""The webhooks that are owed. A sender claims one for a while, and if it never reports, another sends it again."""

from collections.abc import Collection

from sqlalchemy import Table, exists, select, update

from leansteel.store.database import Database
from leansteel.store.records import Delivery, NotFound, Webhook
from leansteel.store.schema import jobs, webhooks
from leansteel.store.submissions import missing, owned

_UNFINISHED = jobs.c.finished_at.is_(None)
_ENDED = ~exists().where(jobs.c.id == webhooks.c.job, _UNFINISHED) & ~exists().where(
    jobs.c.study == webhooks.c.study, _UNFINISHED
)


def claim(database: Database, seconds: float, busy_receivers: Collection[str] = ()) -> Delivery | None:
    """The one that has been due for longest, if any is."""
    due = select(*(webhooks.c[name] for name in ("id", "owner", "url", "receiver", "job", "study", "attempts")))
    due = due.where(webhooks.c.due_at <= database.now, webhooks.c.receiver.not_in(busy_receivers), _ENDED)
    while True:
        with database.read() as connection:
            row = connection.execute(due.order_by(webhooks.c.due_at).limit(1)).first()
        if row is None:
            return None
        change = update(webhooks).where(
            webhooks.c.id == row.id, webhooks.c.attempts == row.attempts, webhooks.c.due_at <= database.now
        )
        with database.write() as connection:
            if connection.execute(change.values(attempts=row.attempts + 1, due_at=database.now + seconds)).rowcount:
                return Delivery(row.id, row.owner, row.url, row.receiver, row.job, row.study, row.attempts + 1)


def delivered(database: Database, held: Delivery) -> None:
    change = update(webhooks).where(webhooks.c.id == held.id)
    with database.write() as connection:
        connection.execute(change.values(due_at=None, delivered_at=database.now, last_error=None))


def failed(database: Database, held: Delivery, reason: str, retry_seconds: float | None) -> None:
    """Without `retry_seconds` it is given up."""
    change = update(webhooks).where(
        webhooks.c.id == held.id, webhooks.c.attempts == held.attempt, webhooks.c.delivered_at.is_(None)
    )
    due_at = None if retry_seconds is None else database.now + retry_seconds
    with database.write() as connection:
        connection.execute(change.values(due_at=due_at, last_error=reason))


def get(database: Database, owner: str, table: Table, row_id: str) -> Webhook:
    """That of a row of `jobs` or `studies`."""
    subject = webhooks.c.job if table is jobs else webhooks.c.study
    query = select(webhooks).select_from(table.outerjoin(webhooks, subject == table.c.id))
    with database.read() as connection:
        row = connection.execute(query.where(owned(table, owner, row_id))).mappings().first()
    if row is None:
        raise missing(table)
    if row["id"] is None:
        raise NotFound("It was submitted without a Webhook-URL.")
    status = "delivered" if row["delivered_at"] else "given_up" if row["due_at"] is None else "pending"
    next_attempt_at = row["due_at"] if row["attempts"] else None
    return Webhook.model_validate({**row, "status": status, "next_attempt_at": next_attempt_at})
