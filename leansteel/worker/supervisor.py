"""Keeps a number of worker processes running."""

import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.process import BaseProcess

from leansteel.worker.sandbox import SPAWN
from leansteel.worker.settings import Settings

log = logging.getLogger(__name__)

RESTART_SECONDS = 1  # also keeps a worker that cannot start from spinning
EXIT_SECONDS = 8


def _work(settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the supervisor's to act on, even during the imports
    from leansteel.worker.consumer import consume  # the supervisor itself has no use for Celery or SQLAlchemy

    consume(settings)


def _start(settings: Settings) -> BaseProcess:
    process = SPAWN.Process(target=_work, args=(settings,), name="leansteel worker")
    process.start()
    return process


@contextmanager
def workers(settings: Settings, count: int) -> Iterator[None]:
    """Runs `count` workers for the length of the block. They hand their jobs back as it ends."""
    processes = [_start(settings) for _ in range(count)]
    ending = threading.Event()

    def replace_the_dead() -> None:
        while not ending.wait(RESTART_SECONDS):
            for slot, process in enumerate(processes):
                if not process.is_alive():
                    log.warning("worker %s ended with status %s; starting another", process.pid, process.exitcode)
                    processes[slot] = _start(settings)

    keeper = threading.Thread(target=replace_the_dead, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        ending.set()
        keeper.join()
        for process in processes:
            process.terminate()
        for process in processes:
            process.join(EXIT_SECONDS)
            process.kill()
