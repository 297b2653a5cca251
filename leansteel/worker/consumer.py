"""One worker process: a Celery consumer that runs one job at a time."""

import logging
import os
import signal
import socket
import threading

from leansteel.store.database import Database
from leansteel.worker.broker import TASK, Broker
from leansteel.worker.settings import Settings
from leansteel.worker.signals import when_console_closes
from leansteel.worker.task import Runner

log = logging.getLogger(__name__)

HAND_BACK_SECONDS = 5


def consume(settings: Settings, stopping: threading.Event) -> None:
    """Ends the process once `stopping` is set and its job has been handed back."""
    broker = Broker(settings.broker_url)
    runner = Runner(settings, Database(settings.database_url, settings.lease_seconds), broker, stopping)
    busy = threading.Lock()

    def leave() -> None:
        # Celery's own shutdown waits on the broker, which may be away, and holds nothing that needs saving.
        runner.sandbox.close()
        os._exit(0)

    def leave_when_idle() -> None:
        stopping.wait()
        busy.acquire(timeout=HAND_BACK_SECONDS)
        leave()

    @broker.celery.task(name=TASK, shared=False)
    def run_job(job_id: str) -> None:
        with busy:
            runner.run(job_id)
            if stopping.is_set():
                leave()  # before Celery can fetch the message of the job just handed back

    when_console_closes(stopping.set)
    signal.signal(signal.SIGTERM, lambda *_: stopping.set())
    threading.Thread(target=leave_when_idle, daemon=True).start()
    broker.celery.set_current()  # where the pool looks the task up
    log.info("worker started")
    # The solo pool takes no message while it is busy, and works on every system and both brokers.
    broker.celery.WorkController(
        hostname=f"{os.getpid()}@{socket.gethostname()}",
        pool_cls="solo",
        concurrency=1,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
