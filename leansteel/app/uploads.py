"""The work of `POST /imports` and `POST /exports`, which the API runs in its checker processes."""

from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from pydantic import ValidationError

from leansteel import exchange
from leansteel.app.downloads import File, safe_stem
from leansteel.app.forms import Part, charset_of, is_form, read_form
from leansteel.app.intake import faults_under, looks_like_json
from leansteel.solver.errors import Fault, InvalidProblem, TooLarge, invalid, pointer
from leansteel.solver.problem import charsets, text
from leansteel.solver.problem.parse import faults_of

MAX_FORM_BYTES = exchange.MAX_BYTES + text.MAX_BYTES  # the largest model, with the largest JSON beside it
_OPTION_PARTS = ("options", "patch")
_ENDINGS = {"sap2000": (".s2k", ".$2k", ".txt"), "staad": (".std", ".txt")}  # of text files; the usual one first
_ZIP = b"PK"


@dataclass(frozen=True)
class Upload:
    body: bytes
    content_type: str
    query: dict[str, Any]  # the options that the address gives, with `patch` still as text


def import_json(upload: Upload) -> str:
    if is_form(upload.content_type):
        parts = read_form(upload.body, upload.content_type, ["file"], _OPTION_PARTS)
        data, _ = _model(bytes(parts["file"].content), parts["file"].charset)
    else:
        (data, _), parts = _model(upload.body, charset_of(upload.content_type)), {}
    options = _options(upload.query, parts)
    _refuse_missent(data)
    return exchange.import_model(data, options).model_dump_json()


def export_file(upload: Upload) -> File:
    parts = read_form(upload.body, upload.content_type, ["file", "design"], _OPTION_PARTS)
    data, codec = _model(bytes(parts["file"].content), parts["file"].charset)
    options = _options(upload.query, parts)
    _refuse_missent(data)
    content = exchange.export_model(data, _object("design", parts["design"]), options)
    return File(_name(parts["file"].filename, data), content.decode().encode(codec, "replace") if codec else content)


def _model(data: bytes, charset: str | None) -> tuple[bytes, str | None]:
    """In UTF-8 if it is text in a declared charset, and then with the codec that turns it back."""
    codec = None if data.startswith(_ZIP) else charsets.declared_codec(data, charset)
    return (charsets.as_utf8(data, charset), codec) if codec else (data, None)


def _options(query: dict[str, Any], parts: dict[str, Part]) -> exchange.Options:
    """Each may come from the address or from the form. One that comes from both is refused, rather than picked."""
    sources = [
        query
        | ({"patch": _object("patch", Part(content=bytearray(query["patch"].encode())))} if "patch" in query else {})
    ]
    if "options" in parts and parts["options"].content:
        sources.append(_object("options", parts["options"]))
    if "patch" in parts and parts["patch"].content:
        sources.append({"patch": _object("patch", parts["patch"])})
    given: dict[str, Any] = {}
    for source in sources:
        for name in source.keys() & given.keys():
            raise invalid(pointer("options", name), "This option is given twice.")
        given |= source
    try:
        return exchange.Options.model_validate(given)
    except ValidationError as error:
        raise InvalidProblem(faults_of(error, exchange.Options, given)).under("/options") from None


def _object(name: str, part: Part) -> dict[str, Any]:
    with faults_under(pointer(name)):
        value = text.read_json(charsets.as_utf8(bytes(part.content), part.charset))
        if not isinstance(value, dict):
            raise invalid("", "Expected a JSON object.")
    return value


def _refuse_missent(data: bytes) -> None:
    if len(data) > exchange.MAX_BYTES:
        raise TooLarge([Fault("", f"The file is over the limit of {exchange.MAX_BYTES >> 20} MB.")])
    if data.isascii() and data.decode().isprintable() and not looks_like_json(data):
        advice = "Send the file itself, with its line ends. With curl: --data-binary @FILE, or -F file=@FILE."
        raise exchange.Unreadable([Fault("", f"This is at most one line of text. {advice}")])


def _name(sent: str, data: bytes) -> str:
    """It keeps its ending only if that suits its content, so that a download is never a page or a program."""
    path = PureWindowsPath(sent)  # which knows both kinds of slash
    endings = (".xlsx",) if data.startswith(_ZIP) else _ENDINGS.get(exchange.format_of(data) or "", (".txt",))
    ending = path.suffix.lower() if path.suffix.lower() in endings else endings[0]
    return f"{safe_stem(path.stem)}-resized{ending}"
