"""A warm child process that runs one call at a time, under caps on time and memory.

The standard pools cannot stop a single call, and Celery's limits do not apply to the pool that runs everywhere.
"""

import importlib
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import psutil

T = TypeVar("T")

# Never fork: the parents have threads and database connections, and HiGHS hangs in a forked child.
SPAWN = multiprocessing.get_context("spawn")
TICK_SECONDS = 0.25
START_SECONDS = 120  # for the imports, which do not count against a call's time
STOP_SECONDS = 0.5  # for a call to end by itself, which saves starting a new process


class SandboxError(Exception):
    """The call did not run to its end. The sandbox is ready for another."""


class Died(SandboxError):
    pass


class OverTime(SandboxError):
    pass


class OverMemory(SandboxError):
    pass


class Interrupted(SandboxError):
    """The watcher asked for the call to end."""


class Link:
    """The child's line to the watcher of its call."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe
        self._next_look = 0.0
        self._stop = False

    def note(self, value: Any) -> None:
        self._pipe.send(("note", value))

    def should_stop(self) -> bool:
        """Cheap enough for an inner loop."""
        if not self._stop and time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + 0.05
            self._stop = self._pipe.poll()
        return self._stop


class Watcher:
    """The parent's side of a `Link`. This one lets every call run on."""

    def note(self, value: Any) -> None:
        """Takes what the child gave to `Link.note`."""

    def should_stop(self) -> bool:
        """Asked every `TICK_SECONDS`."""
        return False


class Sandbox:
    """Not thread-safe, apart from `close`. `preload` is the module to import before the first call."""

    def __init__(self, preload: str, memory_mb: int) -> None:
        self._preload, self._memory_mb = preload, memory_mb
        self._closed = self._warm = False
        self._start()

    def run(self, function: Callable[..., T], *arguments: Any, seconds: float, watcher: Watcher | None = None) -> T:
        """Returns or raises what `function` does. With a watcher, the function gets a `Link` as its first argument."""
        if self._dead():
            self._restart()  # it died idle, which is no fault of this call
        try:
            if not self._warm:
                self._await_answer(START_SECONDS, watcher or Watcher())
                self._warm = True
            self._pipe.send((function, arguments, watcher is not None))
            kind, value = self._await_answer(seconds, watcher or Watcher())
        except (EOFError, OSError):
            self._process.join(STOP_SECONDS)
            code = self._process.exitcode or 0
            self._restart()
            raise Died(f"was killed by signal {-code}" if code < 0 else f"exited with status {code}") from None
        except Interrupted:
            if not (self._warm and self._wind_down()):
                self._restart()
            raise
        except BaseException:
            self._restart()
            raise
        if self._megabytes() > self._memory_mb / 2:
            self._restart()  # what one call left behind must not count against the next
        if kind == "error":
            raise value
        return value

    def close(self) -> None:
        self._closed = True
        self._kill()

    def _start(self) -> None:
        self._pipe, theirs = SPAWN.Pipe()
        self._process = SPAWN.Process(target=_serve, args=(theirs, self._preload), daemon=True)
        self._process.start()
        theirs.close()
        self._warm = False

    def _kill(self) -> None:
        self._process.kill()
        self._process.join()

    def _restart(self) -> None:
        self._kill()
        self._pipe.close()
        if not self._closed:
            self._start()

    def _dead(self) -> bool:
        # A killed process cannot be waited for until its last thread has gone, but it is a zombie before that.
        with suppress(psutil.Error):
            return not self._process.is_alive() or psutil.Process(self._process.pid).status() == psutil.STATUS_ZOMBIE
        return True

    def _megabytes(self) -> float:
        try:
            return psutil.Process(self._process.pid).memory_info().rss / 2**20
        except psutil.Error:
            return 0  # it has died, which the pipe will show

    def _await_answer(self, seconds: float, watcher: Watcher) -> tuple[str, Any]:
        # Counting ticks leaves out any time for which this process was itself paused, or waiting for the database.
        for _ in range(max(1, round(seconds / TICK_SECONDS))):
            tick = time.monotonic() + TICK_SECONDS
            while (left := tick - time.monotonic()) > 0 and self._pipe.poll(left):
                kind, value = self._pipe.recv()
                if kind != "note":
                    return kind, value
                watcher.note(value)
            if self._megabytes() > self._memory_mb:
                raise OverMemory(f"needed more than {self._memory_mb:,} MB of memory")
            if watcher.should_stop():
                raise Interrupted
        raise OverTime(f"was still running after {seconds:g} s")

    def _wind_down(self) -> bool:
        """Asks the call to end, and tells whether it did."""
        with suppress(SandboxError, EOFError, OSError):
            self._pipe.send(None)
            self._await_answer(STOP_SECONDS, Watcher())
            return True
        return False


def follow_parent(then: Callable[[], object]) -> None:
    """Leaves Ctrl-C to the parent, and calls `then` when the parent has gone, however it went."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def wait() -> None:
        parent.join()
        then()

    threading.Thread(target=wait, daemon=True).start()


def _serve(pipe: Connection, preload: str) -> None:
    follow_parent(then=lambda: os._exit(0))
    importlib.import_module(preload)
    with suppress(EOFError, OSError):
        pipe.send(("warm", None))
        while True:
            if call := pipe.recv():  # None is the request to stop a call that has now ended
                pipe.send(_answer(pipe, *call))


def _answer(
    pipe: Connection, function: Callable[..., Any], arguments: tuple[Any, ...], linked: bool
) -> tuple[str, Any]:
    try:
        return "value", function(Link(pipe), *arguments) if linked else function(*arguments)
    except MemoryError:
        return "error", OverMemory("needed more memory than the machine has")
    except Exception as error:
        error.add_note(traceback.format_exc())  # pickling drops the traceback
        return "error", error
