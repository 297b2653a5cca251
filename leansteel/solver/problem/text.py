"""Bytes to JSON values, strictly: no duplicate keys, no NaN, bounded size and depth."""

import codecs
import json
import math
import re
from typing import Any

from leansteel.solver.errors import MAX_FAULTS, Fault, InvalidProblem, TooLarge, UnreadableText, pointer

MAX_BYTES = 16 * 2**20
MAX_DEPTH = 64

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_TOO_DEEP = f"The document is nested more than {MAX_DEPTH} levels deep."


class _Repeated(dict[str, Any]):
    """An object that gave some of its keys twice."""

    keys_repeated: list[str]


def read_json(data: bytes) -> Any:
    """Parse UTF-8, UTF-16 or Windows-1252 JSON; raises `InvalidProblem` with the place of each fault."""
    if len(data) > MAX_BYTES:
        raise TooLarge([Fault("", f"The document is over the limit of {MAX_BYTES // 2**20} MB.")])
    try:
        value = json.loads(_decode(data), object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        detail = f"Not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        raise UnreadableText([Fault("", detail)]) from None
    except RecursionError:
        raise UnreadableText([Fault("", _TOO_DEEP)]) from None
    faults: list[Fault] = []
    _inspect(value, (), faults)
    if faults:
        raise InvalidProblem(faults)
    return value


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\x00" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    choices = [encoding] if encoding else ["utf-8"] if data.startswith(codecs.BOM_UTF8) else ["utf-8", "cp1252"]
    position = 0
    for choice in choices:
        try:
            return data.decode(choice).lstrip("\ufeff")
        except UnicodeDecodeError as error:
            position = error.start
    raise UnreadableText([Fault("", f"The text is not UTF-8, UTF-16 or Windows-1252 (see byte {position}).")])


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
