"""Reading a multipart form. Starlette's reader would decode a part without a file name, and spool the rest to disk."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NoReturn

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from leansteel.solver.errors import Fault, UnreadableText, invalid, listed, pointer

MEDIA_TYPE = "multipart/form-data"
_CHARSET = re.compile(r""";\s*charset\s*=\s*["']?([^"';\s]+)""", re.IGNORECASE)


@dataclass
class Part:
    filename: str = ""
    charset: str | None = None
    content: bytearray = field(default_factory=bytearray)


def is_form(content_type: str) -> bool:
    return content_type.partition(";")[0].strip().lower() == MEDIA_TYPE


def charset_of(content_type: str | bytes) -> str | None:
    match = _CHARSET.search(content_type if isinstance(content_type, str) else content_type.decode("latin-1"))
    return match[1] if match else None


def read_form(body: bytes, content_type: str, required: Sequence[str], optional: Sequence[str]) -> dict[str, Part]:
    """By name. A part that is not known is a fault, since it may be an option that was misspelt."""
    boundary = parse_options_header(content_type)[1].get(b"boundary") if is_form(content_type) else None
    if not boundary:
        flags = " ".join(f"-F {name}=@{name.upper()}" for name in required)
        _unreadable(f"The body must be a multipart form, with {listed(required)}. With curl: {flags}.")
    reader = _Reader([*required, *optional])
    try:
        reader.read(body, boundary)
    except FormParserError:
        _unreadable("The body is not a well-formed multipart form.")
    if not reader.ended:
        _unreadable("The form is cut off before its last boundary.")
    for name in required:
        if name not in reader.parts:
            raise invalid(pointer(name), f"The form needs a part named '{name}'.")
    return reader.parts


def _unreadable(detail: str) -> NoReturn:
    raise UnreadableText([Fault("", detail)]) from None


class _Reader:
    def __init__(self, known: list[str]) -> None:
        self.parts: dict[str, Part] = {}
        self.ended = False
        self._known = known
        self._header, self._value = bytearray(), bytearray()
        self._headers: dict[bytes, bytes] = {}
        self._part = Part()

    def read(self, body: bytes, boundary: bytes) -> None:
        parser = MultipartParser(
            boundary,
            {
                "on_header_field": lambda data, start, end: self._header.extend(data[start:end]),
                "on_header_value": lambda data, start, end: self._value.extend(data[start:end]),
                "on_header_end": self._end_header,
                "on_headers_finished": self._begin_part,
                "on_part_data": lambda data, start, end: self._part.content.extend(data[start:end]),
                "on_end": self._end,
            },
        )
        parser.write(body)

    def _end_header(self) -> None:
        self._headers[bytes(self._header.lower())] = bytes(self._value)
        self._header.clear()
        self._value.clear()

    def _begin_part(self) -> None:
        parameters = parse_options_header(self._headers.get(b"content-disposition", b""))[1]
        name, filename = (parameters.get(key, b"").decode(errors="replace") for key in (b"name", b"filename"))
        if name not in self._known:
            raise invalid(pointer(name), f"Unknown part. The form takes {listed(self._known)}.")
        if name in self.parts:
            raise invalid(pointer(name), "This part is given twice.")
        self._part = self.parts[name] = Part(filename, charset_of(self._headers.get(b"content-type", b"")))
        self._headers.clear()

    def _end(self) -> None:
        self.ended = True
