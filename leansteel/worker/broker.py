"""The Celery app. A message only says "look at this job": losing one or delivering it twice does no harm."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from celery import Celery
from kombu.transport import sqlalchemy as embedded_transport

QUEUE = "leansteel"
TASK = "leansteel.run_job"
EMBEDDED = "sqla+sqlite:///"


class BrokerAway(Exception):
    """The broker cannot be reached at the moment."""


class Broker:
    def __init__(self, url: str) -> None:
        self.embedded = url.startswith(EMBEDDED)
        self.celery = Celery("leansteel", broker=url, set_as_current=False)
        self.celery.conf.update(
            task_default_queue=QUEUE,
            task_ignore_result=True,
            # Leases do the redelivering. Celery's would run a long job twice, and a fatal one for ever.
            task_acks_late=False,
            task_publish_retry=False,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
        )
        if self.embedded:
            # As a transport option it would be passed on to SQLAlchemy, which refuses it.
            embedded_transport.Transport.polling_interval = 0.04
            self.celery.conf.broker_transport_options = {"max_retries": 0}
        else:
            self.celery.conf.update(
                worker_disable_prefetch=True,
                broker_transport_options={"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2},
            )

    def publish(self, job_ids: Iterable[str]) -> None:
        with self._connection() as connection:
            producer = self.celery.amqp.Producer(connection, auto_declare=False)
            for job_id in job_ids:
                # Both transports make a queue on first use, and declaring it would double the cost of a message.
                self.celery.send_task(TASK, [job_id], producer=producer, ignore_result=True, declare=[])

    def backlog(self) -> int:
        """The number of messages that no worker has taken."""
        with self._connection() as connection:
            # Not a passive declaration: on Redis an empty queue does not exist.
            return connection.default_channel.queue_declare(QUEUE).message_count

    def tidy(self) -> None:
        """The embedded transport keeps consumed messages, and would look through them all at every poll."""
        if self.embedded:
            with self._connection() as connection:
                channel = connection.default_channel
                channel.session.query(channel.message_cls).filter_by(visible=False).delete()
                channel.session.commit()

    @contextmanager
    def _connection(self) -> Iterator[Any]:
        """A new one each time, so that none is shared between threads or outlives a restart of the broker."""
        try:
            with self.celery.connection_for_write() as connection:
                try:
                    yield connection
                finally:
                    if self.embedded and connection.connected:
                        connection.default_channel.session.close()  # the transport leaves it holding a connection
        except Exception as error:  # kombu lets through whatever the transport's own library raises
            raise BrokerAway(str(error).partition("\n")[0]) from error


def create_embedded(path: Path) -> str:
    """Makes an empty broker in a SQLite file and returns its URL. The sweeper publishes the queued jobs again."""
    for suffix in ("", "-wal", "-shm"):
        Path(f"{path}{suffix}").unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    url = EMBEDDED + sqlite_path(path)
    Broker(url).backlog()  # creates the tables and the queue, which the workers would otherwise race to do
    return url


def sqlite_path(path: Path) -> str:
    """`path` as it goes into a URL, where % and ? have meanings of their own."""
    return str(path.resolve()).replace("%", "%25").replace("?", "%3F")
