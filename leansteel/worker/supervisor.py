"""Keeps a number of worker processes running."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from leansteel.worker.sandbox import SPAWN
from leansteel.worker.settings import Settings, start_logging
from leansteel.worker.signals import leave_keyboard_to_parent

log = logging.getLogger(__name__)

RESTART_SECONDS = 1  # also keeps a worker that cannot start from spinning
EXIT_SECONDS = 8


class _Worker:
    """It stops when its `leash` closes, by our hand or by our death. A signal would be a kill on Windows."""

    def __init__(self, settings: Settings) -> None:
        theirs, self.leash = SPAWN.Pipe(duplex=False)
        self.process = SPAWN.Process(target=_work, args=(settings, theirs), name="leansteel worker")
        self.process.start()
        theirs.close()


def _work(settings: Settings, leash: Connection) -> None:
    leave_keyboard_to_parent()
    loaded, stopping = threading.Event(), threading.Event()

    def stop_when_let_go() -> None:
        with suppress(EOFError, OSError):
            leash.recv_bytes()
        if not loaded.is_set():
            os._exit(0)
        stopping.set()

    threading.Thread(target=stop_when_let_go, daemon=True).start()
    start_logging(settings)
    from leansteel.worker.consumer import consume  # the supervisor itself has no use for Celery or SQLAlchemy

    loaded.set()
    consume(settings, stopping)


@contextmanager
def workers(settings: Settings, count: int) -> Iterator[None]:
    """Runs `count` workers for the length of the block. They hand their jobs back as it ends."""
    running = [_Worker(settings) for _ in range(count)]
    ending = threading.Event()

    def replace_the_dead() -> None:
        while not ending.wait(RESTART_SECONDS):
            for slot, worker in enumerate(running):
                if not (process := worker.process).is_alive():
                    log.warning("worker %s ended with status %s; starting another", process.pid, process.exitcode)
                    worker.leash.close()
                    running[slot] = _Worker(settings)

    keeper = threading.Thread(target=replace_the_dead, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        ending.set()
        keeper.join()
        for worker in running:
            worker.leash.close()
        for worker in running:
            worker.process.join(EXIT_SECONDS)
            worker.process.kill()
