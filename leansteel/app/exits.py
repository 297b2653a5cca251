"""How a command ends when it has not done what was asked, and how text is made safe for a terminal."""

import unicodedata
from enum import IntEnum

_BIDIRECTIONAL_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


class Exit(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    NOT_PASSING = 3
    INTERRUPTED = 130


class Quit(Exception):
    """Ends the command with these lines on standard error."""

    def __init__(self, *lines: str, status: Exit = Exit.FAILED) -> None:
        super().__init__("\n".join(plain(line) for line in lines))
        self.status = status


def plain(text: str) -> str:
    """Spells out the characters with which a name could move the cursor, start a line or reorder one."""
    return "".join(ascii(character)[1:-1] if _steers(character) else character for character in text)


def _steers(character: str) -> bool:
    return (
        unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")
        or unicodedata.bidirectional(character) in _BIDIRECTIONAL_CONTROLS
    )
