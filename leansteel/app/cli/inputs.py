"""Reading the files that a command is given, and saying what is wrong with them."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from leansteel.app.exits import Exit, Quit, plain
from leansteel.solver.errors import Fault, InvalidProblem, Stopped
from leansteel.solver.problem import charsets
from leansteel.solver.problem.text import MAX_BYTES, read_json
from leansteel.store.records import FaultAt


def read(file: Path, most: int = MAX_BYTES) -> bytes:
    """One byte past the limit is enough to refuse a file, however large."""
    try:
        if str(file) == "-":
            return sys.stdin.buffer.read(most + 1)
        with file.open("rb") as stream:
            return stream.read(most + 1)
    except OSError as error:
        raise Quit(f"Cannot read {file}: {error.strerror}.", status=Exit.BAD_INPUT) from None


def parse(file: Path, data: bytes) -> Any:
    """As `read_json`, and it says so if it had to guess the encoding."""
    document = read_json(data)
    if caution := charsets.caution(data):
        print(plain(f"{title(file)}: {caution}"), file=sys.stderr)
    return document


def title(file: Path) -> str:
    return "The input" if str(file) == "-" else str(file)


@contextmanager
def reporting(file: Path, strip: str = "", advice: Iterable[str] = ()) -> Iterator[None]:
    """Turns the solver's errors into messages and exit codes."""
    try:
        yield
    except InvalidProblem as error:
        lines = fault_lines(error.faults, strip)
        raise Quit(f"{title(file)} cannot be used:", *lines, *advice, status=Exit.BAD_INPUT) from None
    except (Stopped, KeyboardInterrupt):
        raise Quit("Interrupted.", status=Exit.INTERRUPTED) from None


def fault_lines(faults: Iterable[Fault | FaultAt], strip: str = "") -> list[str]:
    places = ((fault.pointer.removeprefix(strip), fault.detail) for fault in faults)
    return [f"  {place}: {detail}" if place else f"  {detail}" for place, detail in places]
