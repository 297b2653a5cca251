"""The Celery app. A message only says "look at this job": losing one or delivering it twice does no harm."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import parse_qs, urlencode, urlsplit

from celery import Celery

from leansteel.worker import embedded

QUEUE = "leansteel"
TASK = "leansteel.run_job"


class BrokerAway(Exception):
    """The broker cannot be reached at the moment."""


class Broker:
    def __init__(self, url: str) -> None:
        # kombu cuts a URL at every semicolon. Only one that is followed by another URL was meant as a list.
        urls = [each.replace(";", "%3B") for each in re.split(r";(?=rediss?://)", url)]
        self.celery = Celery("leansteel", set_as_current=False, fixups=[])  # no adapting to another program's Django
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
        if url.startswith(embedded.SCHEME):
            self.celery.conf.update(
                broker_url=urls[0].removeprefix(embedded.SCHEME),
                broker_transport=f"{embedded.__name__}:Transport",
                broker_transport_options={"max_retries": 0},
            )
        else:
            self.celery.conf.update(
                broker_url=";".join(map(_verifying, urls)),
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

    @contextmanager
    def _connection(self) -> Iterator[Any]:
        """A new one each time, so that none is shared between threads or outlives a restart of the broker."""
        try:
            with self.celery.connection_for_write() as connection:
                yield connection
        except Exception as error:  # kombu lets through whatever the transport's own library raises
            raise BrokerAway(str(error).partition("\n")[0]) from error


def _verifying(url: str) -> str:
    """Asks for the certificate and its host name to be checked, unless the URL says otherwise. kombu checks neither."""
    parts = urlsplit(url)
    given = parse_qs(parts.query)
    if parts.scheme != "rediss" and not any(name.startswith("ssl_") for name in given):
        return url
    unchecked = given.get("ssl_cert_reqs", [""])[-1] in ("none", "CERT_NONE")
    defaults = {"ssl_cert_reqs": ["required"], "ssl_check_hostname": ["false" if unchecked else "true"]}
    return parts._replace(query=urlencode(defaults | given, doseq=True)).geturl()
