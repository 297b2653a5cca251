"""Bytes to JSON values, strictly: no duplicate keys, no NaN, bounded size and depth."""

import json
import math
import re
from typing import Any

from leansteel.solver.errors import MAX_FAULTS, Fault, InvalidProblem, TooLarge, UnreadableText, pointer
from leansteel.solver.problem import charsets

MAX_BYTES = 16 * 2**20
MAX_DEPTH = 64

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_TOO_DEEP = f"The document is nested more than {MAX_DEPTH} levels deep."
# What people write that is nearly JSON, as it looks from where the parser stops.
_SLIPS = (
    (re.compile(r"//|/\*|#"), "JSON has no comments. Take this one out, or move it to the problem's `description`"),
    (re.compile("['‘’“”„]"), 'Text goes between straight double quotes, "like this"'),
    (re.compile(r"(True|False|None)\b"), "JSON spells these true, false and null"),
)
_CLOSING = re.compile(r"(?:,\s*)?([]}])")


class _Repeated(dict[str, Any]):
    """An object that gave some of its keys twice."""

    keys_repeated: list[str]


def read_json(data: bytes) -> Any:
    """Parse UTF-8, UTF-16 or Western Windows-1252 JSON; raises `InvalidProblem` with the place of each fault."""
    if len(data) > MAX_BYTES:
        raise TooLarge([Fault("", f"The document is over the limit of {MAX_BYTES // 2**20} MB.")])
    text = charsets.decode(data)
    try:
        value = json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        place, cause = _cause(error)
        detail = f"Not valid JSON at {charsets.at(text, place)}: {cause}."
        if charsets.caution(data):  # half of a Japanese or Chinese character can be a backslash
            detail += f" The text is not UTF-8, which may be why. {charsets.SAVE_AS_UTF8}"
        raise UnreadableText([Fault("", detail)]) from None
    except RecursionError:
        raise UnreadableText([Fault("", _TOO_DEEP)]) from None
    faults: list[Fault] = []
    _inspect(value, (), faults)
    if faults:
        raise InvalidProblem(faults)
    return value


def _cause(error: json.JSONDecodeError) -> tuple[int, str]:
    """The place, and what is wrong there in the user's terms."""
    text, place = error.doc, error.pos
    if closing := _CLOSING.match(text, place):  # Python 3.13 stops at the comma, and earlier ones at the bracket
        before = text[: closing.start(1)].rstrip()
        if before.endswith(","):
            comma = charsets.at(text, len(before) - 1)
            return closing.start(1), f"JSON allows no trailing comma before a {closing[1]}. Take out the one at {comma}"
    return place, next((cause for pattern, cause in _SLIPS if pattern.match(text, place)), error.msg)


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 20 else float(digits)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) == len(pairs):
        return result
    marked = _Repeated(result)
    marked.keys_repeated = [key for key, _ in pairs if result.pop(key, marked) is marked]
    return marked


def _inspect(value: Any, path: tuple[str | int, ...], faults: list[Fault]) -> None:
    if len(faults) >= MAX_FAULTS:
        return
    if isinstance(value, dict | list):
        if len(path) >= MAX_DEPTH:
            raise UnreadableText([Fault(pointer(*path), _TOO_DEEP)])
        if isinstance(value, _Repeated):
            repeated = dict.fromkeys(value.keys_repeated[:MAX_FAULTS])
            faults += [Fault(pointer(*path, key), f"Duplicate key: '{key}' is given twice.") for key in repeated]
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(key, str):
                _inspect(key, (*path, key), faults)
            _inspect(item, (*path, key), faults)
    elif isinstance(value, float) and not math.isfinite(value):
        faults.append(Fault(pointer(*path), "Must be a finite number, not NaN or infinity."))
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        faults.append(Fault(pointer(*path), "Text may not hold a NUL character or half of a surrogate pair."))
