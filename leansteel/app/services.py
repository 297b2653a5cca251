"""What one API process holds for its lifetime. The event loop only waits: the work is in threads and processes."""

import asyncio
import queue
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

import anyio

from leansteel.app.errors import RETRY_AFTER, Refusal
from leansteel.app.security import Keyring
from leansteel.store.database import Database
from leansteel.store.records import Unavailable
from leansteel.worker.broker import Broker
from leansteel.worker.dispatcher import Dispatcher
from leansteel.worker.sandbox import Sandbox
from leansteel.worker.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")


class Services:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.keyring = Keyring(settings.api_keys)
        self.database = Database(settings.database_url, settings.lease_seconds)
        self.broker = Broker(settings.broker_url)
        self.dispatcher = Dispatcher(settings, self.database, self.broker)
        self.closing = False
        self._checkers = [Sandbox("leansteel.app.intake", settings.max_memory_mb) for _ in range(settings.checkers)]
        self._idle: queue.LifoQueue[Sandbox] = queue.LifoQueue()
        for checker in self._checkers:
            self._idle.put(checker)
        self._turns = asyncio.Semaphore(settings.checkers)
        self._checker_threads = anyio.CapacityLimiter(settings.checkers)

    async def query(self, operation: Callable[Concatenate[Database, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Runs a function of the store. A database that is frozen, rather than gone, is given up on in time."""
        with anyio.move_on_after(self.settings.database_seconds):
            return await anyio.to_thread.run_sync(
                lambda: operation(self.database, *args, **kwargs), abandon_on_cancel=True
            )
        raise Unavailable(f"no answer in {self.settings.database_seconds:g} s")

    async def compute(self, function: Callable[..., T], *arguments: Any) -> T:
        """Runs a module-level function in a checker process. Return text or bytes: models are slow to unpickle."""
        try:
            await asyncio.wait_for(self._turns.acquire(), self.settings.check_seconds)
        except TimeoutError:
            raise Refusal(503, "busy", "Every checker process is busy.", headers=RETRY_AFTER) from None
        try:
            return await anyio.to_thread.run_sync(self._compute, function, arguments, limiter=self._checker_threads)
        finally:
            self._turns.release()

    def _compute(self, function: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        checker = self._idle.get()
        try:
            return checker.run(function, *arguments, seconds=self.settings.check_seconds)
        finally:
            self._idle.put(checker)

    def begin_closing(self) -> None:
        """Lets the requests that are only waiting answer now."""
        self.closing = True

    def close(self) -> None:
        self.dispatcher.close()
        for checker in self._checkers:
            checker.close()
        self.database.close()
