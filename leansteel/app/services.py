"""What one API process holds for its lifetime. The event loop only waits: the work is in threads and processes."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from contextvars import ContextVar
from functools import partial
from threading import Thread
from typing import Any, Concatenate, ParamSpec, TypeVar

import anyio
from starlette.requests import ClientDisconnect, Request

from leansteel.app.checkers import Checkers
from leansteel.app.security import Keyring
from leansteel.store import space
from leansteel.store.database import Database, Errand, errand
from leansteel.store.records import Job, StoredStudy, StoreError, Submission, Unavailable, Unconfirmed
from leansteel.store.submissions import Sender
from leansteel.worker.broker import Broker
from leansteel.worker.dispatcher import Dispatcher
from leansteel.worker.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")
Admitted = TypeVar("Admitted", Job, StoredStudy)
Remove = Callable[[Database, str, str], None]

log = logging.getLogger(__name__)

# The request being answered, and whose it is: its key's owner, or without keys the client's address.
asker: ContextVar[tuple[str, Request]] = ContextVar("asker")


async def _hang_up(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


class Services:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.keyring = Keyring(settings.api_keys)
        self.database = Database(settings.database_url, settings.lease_seconds)
        self.broker = Broker(settings.broker_url)
        self.dispatcher = Dispatcher(settings, self.database, self.broker)
        self.checkers = Checkers(settings)
        self.closing = False

    async def query(self, operation: Callable[Concatenate[Database, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """Runs a function of the store. A database that is frozen, rather than gone, is given up on in time.

        The function's writes are then rolled back, unless the error is `Unconfirmed`.
        """
        return await self._in_time(partial(operation, self.database, *args, **kwargs), Future())

    async def compute(self, function: Callable[..., T], *arguments: Any) -> T:
        """Runs a module-level function in a checker process, and stops it if the client hangs up.

        Call it only once the body has been read. Return text or bytes: models are slow to unpickle.
        """
        caller, request = asker.get()
        work = asyncio.create_task(self.checkers.run(caller, function, *arguments))
        gone = asyncio.create_task(_hang_up(request))
        try:
            await asyncio.wait([work, gone], return_when=asyncio.FIRST_COMPLETED)
        finally:
            work.cancel()
            gone.cancel()
        if not work.done():
            raise ClientDisconnect
        return work.result()

    async def admit(
        self, submit: Callable[[Database, Sender, Submission], Admitted], remove: Remove, sender: Sender, it: Submission
    ) -> Admitted:
        """Stores a job or a study. One whose commit comes too late for its caller is removed again."""

        def withdraw(late: Future[Admitted]) -> None:
            with suppress(StoreError):
                remove(self.database, sender.owner, late.result().id)
                log.warning(
                    "%s was stored after its request had been answered with 503, and is deleted", late.result().id
                )

        outcome: Future[Admitted] = Future()
        try:
            return await self._in_time(partial(submit, self.database, sender, it), outcome)
        except Unconfirmed:
            if sender.idempotency_key is None:  # with one, the caller's next try finds it
                outcome.add_done_callback(lambda late: Thread(target=withdraw, args=[late], daemon=True).start())
            raise

    async def delete(self, remove: Remove, owner: str, row_id: str) -> None:
        """Also gives its room back to the disk. If that takes long, it goes on after the answer."""
        await self.query(remove, owner, row_id)
        with anyio.move_on_after(self.settings.database_seconds):
            await anyio.to_thread.run_sync(space.give_back, self.database, abandon_on_cancel=True)

    async def _in_time(self, call: Callable[[], T], outcome: Future[T]) -> T:
        ours, seconds = Errand(), self.settings.database_seconds

        def work() -> None:
            errand.set(ours)  # in this call's own copy of the context
            try:
                outcome.set_result(call())
            except Exception as error:
                outcome.set_exception(error)

        with anyio.move_on_after(seconds):
            await anyio.to_thread.run_sync(work, abandon_on_cancel=True)
        ours.give_up()
        with anyio.move_on_after(seconds):  # a commit cannot be called back, so it gets as long again
            while ours.committing and not outcome.done():
                await asyncio.sleep(0.02)
        if not outcome.done():
            raise (Unconfirmed if ours.committing else Unavailable)(f"no answer in {seconds:g} s")
        if ours.committing and type(error := outcome.exception()) is Unavailable:
            raise Unconfirmed(str(error)) from error
        return outcome.result()

    def begin_closing(self) -> None:
        """Lets the requests that are only waiting answer now."""
        self.closing = True

    def close(self) -> None:
        self.dispatcher.close()
        self.checkers.close()
        self.database.close()
