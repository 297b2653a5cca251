"""The ways in which a system asks a process to stop."""

import signal
import sys
import time
from collections.abc import Callable

# What a keyboard sends to every process on its terminal: Ctrl-C, and on Windows also Ctrl-Break.
FROM_KEYBOARD = [getattr(signal, name) for name in ("SIGINT", "SIGBREAK") if hasattr(signal, name)]

_CLOSE_EVENTS = (2, 5, 6)  # Windows: the console's window is closed, the user logs off, the machine shuts down
_CLOSE_SECONDS = 4  # of the five that Windows allows
_handlers: list[object] = []  # Windows holds no reference to them


def leave_keyboard_to_parent() -> None:
    for number in FROM_KEYBOARD:
        signal.signal(number, signal.SIG_IGN)


def when_console_closes(stop: Callable[[], object]) -> None:
    """Windows sends no signal that Python could act on in time: it ends the process as soon as this handler returns."""
    if sys.platform == "win32":
        import ctypes

        def handle(event: int) -> bool:
            if event in _CLOSE_EVENTS:
                stop()
                time.sleep(_CLOSE_SECONDS)
            return False

        _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], True)
