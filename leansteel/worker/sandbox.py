"""A child process that runs one call at a time, under caps on time and memory.

With its libraries it is large, so it starts at the first call, and ends after a while without one.
The standard pools cannot stop a single call, and Celery's limits do not apply to the pool that runs everywhere.
"""

import importlib
import multiprocessing
import os
import pickle
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import psutil

from leansteel.worker.signals import leave_keyboard_to_parent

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

    linked = True  # whether the function takes a `Link` as its first argument

    def note(self, value: Any) -> None:
        """Takes what the child gave to `Link.note`."""

    def should_stop(self) -> bool:
        """Asked every `TICK_SECONDS`."""
        return False


class Sandbox:
    """`preload` is the module to import before the first call. `close` may come from any thread."""

    def __init__(self, preload: str, memory_mb: int, idle_seconds: float) -> None:
        self._preload, self._memory_mb, self._idle_seconds = preload, memory_mb, idle_seconds
        self.started = self._warm = self._closed = False
        self._in_use = threading.Lock()
        self._idle: threading.Timer | None = None

    def run(self, function: Callable[..., T], *arguments: Any, seconds: float, watcher: Watcher | None = None) -> T:
        """Returns or raises what `function` does."""
        with self._in_use:
            if self._idle is not None:
                self._idle.cancel()
            try:
                kind, value = self._call((function, arguments, bool(watcher and watcher.linked)), seconds, watcher)
            finally:
                self._idle = threading.Timer(min(self._idle_seconds, threading.TIMEOUT_MAX), self._rest)
                self._idle.daemon = True
                self._idle.start()
        if kind == "error":
            raise pickle.loads(value)
        return value

    def close(self) -> None:
        self._closed = True
        if self.started:
            self._process.kill()
            self._process.join()

    def _call(self, call: tuple[Any, ...], seconds: float, watcher: Watcher | None) -> tuple[str, Any]:
        if self.started and self._dead():
            self._end()  # it died idle, which is no fault of this call
        if not self.started:
            self._start()
        try:
            if not self._warm:
                self._await_answer(START_SECONDS, watcher or Watcher())
                self._warm = True
            self._pipe.send(call)
            answer = self._await_answer(seconds, watcher or Watcher())
        except (EOFError, OSError):
            self._process.join(STOP_SECONDS)
            code = self._process.exitcode or 0
            self._end()
            raise Died(f"was killed by signal {-code}" if code < 0 else f"exited with status {code}") from None
        except Interrupted:
            if self._warm and not self._wind_down():  # one that is still loading was sent nothing, and loads on
                self._end()
            raise
        except BaseException:
            self._end()
            raise
        if self._megabytes() > self._memory_mb / 2:
            self._end()  # what one call left behind must not count against the next
        return answer

    def _start(self) -> None:
        if self._closed:
            raise Died("was shut down")
        self._pipe, theirs = SPAWN.Pipe()
        self._process = SPAWN.Process(target=_serve, args=(theirs, self._preload), daemon=True)
        try:
            self._process.start()
        except OSError as error:  # the machine is out of memory or of processes
            raise Died(f"could not be started ({error.strerror})") from None
        finally:
            theirs.close()
        self.started, self._warm = True, False

    def _end(self) -> None:
        self.started = False
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def _rest(self) -> None:
        with self._in_use:
            if self.started and self._idle is threading.current_thread():  # or a call has come in the meantime
                self._end()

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


def _end_with_parent() -> None:
    """However that goes."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(0)


def _serve(pipe: Connection, preload: str) -> None:
    leave_keyboard_to_parent()
    threading.Thread(target=_end_with_parent, daemon=True).start()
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
        return "error", pickle.dumps(OverMemory("needed more memory than the machine has"))
    except Exception as error:
        error.add_note(traceback.format_exc())  # pickling drops the traceback
        # As bytes, so that a parent which has no use for it need not import its module: for the solver's, all of SciPy.
        return "error", pickle.dumps(error)
