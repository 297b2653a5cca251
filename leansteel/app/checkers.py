"""The processes that validate, check and draw, and whose turn it is."""

import asyncio
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from leansteel.app.errors import RETRY_AFTER, Refusal
from leansteel.worker.sandbox import Sandbox, Watcher
from leansteel.worker.settings import Settings

T = TypeVar("T")

SPARE_AFTER_SECONDS = 0.5  # a short wait costs less than starting a process


@dataclass(eq=False)
class _Ticket(Watcher):
    """One request's place in the queue, and then its hold on a process."""

    caller: str
    turn: asyncio.Future[Sandbox] = field(default_factory=asyncio.Future)
    overdue: bool = False
    given_up: bool = False
    linked = False

    def should_stop(self) -> bool:
        return self.given_up


class Checkers:
    """`settings.checkers` processes are shared. As many spares are kept for callers that have none at work, so that
    one caller's heavy requests never hold up another's. A free process goes to the caller that has the fewest.
    """

    def __init__(self, settings: Settings) -> None:
        self._shared, self._seconds = settings.checkers, settings.check_seconds
        self._all = [
            Sandbox("leansteel.app.intake", settings.max_memory_mb, settings.idle_seconds)
            for _ in range(2 * self._shared)
        ]
        self._free = list(self._all)
        self._waiting: list[_Ticket] = []
        self._at_work: Counter[str] = Counter()
        self._threads = ThreadPoolExecutor(len(self._all), "checker")

    async def run(self, caller: str, function: Callable[..., T], *arguments: Any) -> T:
        """Cancelling it takes the request out of the queue, or stops its work."""
        ticket = _Ticket(caller)
        checker = await self._turn(ticket)
        call = partial(checker.run, function, *arguments, seconds=self._seconds, watcher=ticket)
        work = asyncio.wrap_future(self._threads.submit(call))

        def release(_: object) -> None:
            work.exception()  # so that asyncio does not log it, where nobody is left to be told
            self._release(caller, checker)

        work.add_done_callback(release)
        try:
            await asyncio.wait([work])  # which leaves it running if we are cancelled, until the process is free
        finally:
            ticket.given_up = True
        return work.result()

    def close(self) -> None:
        for checker in self._all:
            checker.close()

    async def _turn(self, ticket: _Ticket) -> Sandbox:
        self._waiting.append(ticket)
        self._hand_out()
        if ticket.turn.done():
            return ticket.turn.result()
        timer = asyncio.get_running_loop().call_later(SPARE_AFTER_SECONDS, self._hand_out, ticket)
        try:
            await asyncio.wait([ticket.turn], timeout=self._seconds)
            if not ticket.turn.done():
                raise Refusal(503, "busy", "Every checker process is busy.", headers=RETRY_AFTER)
        except BaseException:
            if ticket.turn.done():
                self._release(ticket.caller, ticket.turn.result())
            else:
                self._waiting.remove(ticket)
            raise
        finally:
            timer.cancel()
        return ticket.turn.result()

    def _release(self, caller: str, checker: Sandbox) -> None:
        self._at_work -= Counter([caller])
        self._free.append(checker)
        self._waiting.sort(key=lambda ticket: ticket.caller == caller)  # the others go first
        self._hand_out()

    def _hand_out(self, overdue: _Ticket | None = None) -> None:
        if overdue is not None:
            overdue.overdue = True
        while self._free and (entitled := list(filter(self._is_entitled, self._waiting))):
            ticket = min(entitled, key=lambda each: self._at_work[each.caller])
            self._waiting.remove(ticket)
            self._at_work[ticket.caller] += 1
            self._free.sort(key=lambda checker: checker.started)  # the last used of those, so that the others can end
            ticket.turn.set_result(self._free.pop())

    def _is_entitled(self, ticket: _Ticket) -> bool:
        if self._at_work.total() < self._shared:
            return True
        return not self._at_work[ticket.caller] and (ticket.overdue or any(each.started for each in self._free))
