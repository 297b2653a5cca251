"""Which program a file is from. It is told by its content, and never by its name."""

from importlib import import_module
from typing import cast

from leansteel.exchange.reading import MAX_BYTES, Format, Unreadable, unreadable
from leansteel.exchange.text import decode
from leansteel.solver.errors import Fault

_PACKAGES = ("sap2000", "saf", "staad")
_KNOWN = "SAP2000's .s2k, .$2k or Excel tables, STAAD's .std, and SAF's .xlsx"
# How other files that people may bring begin, and what to do with each.
_FOREIGN = {
    "ISO-10303-21": "This is an IFC or STEP file. Export the analysis model as SAF instead.",
    "%PDF": "This is a PDF document.",
    "{": "This looks like JSON. A problem document needs no importing: solve it, or POST it to /jobs.",
    "$ File": "This looks like an ETABS .e2k file.",
}


def _formats() -> list[Format]:
    return [cast(Format, import_module(f"{__package__}.{name}")) for name in _PACKAGES]


def format_for(data: bytes) -> Format:
    """Raises `Unreadable`."""
    if len(data) > MAX_BYTES:
        unreadable("", f"The file is over the limit of {MAX_BYTES >> 20} MB. Save it without its tables of results.")
    if found := next((each for each in _formats() if each.recognizes(data)), None):
        return found
    start = _start(data)
    what = next(
        (text for mark, text in _FOREIGN.items() if start.startswith(mark)), "This is not a model that is known."
    )
    raise Unreadable([Fault("", f"{what if start else 'The file is empty.'} leansteel reads {_KNOWN}.")])


def format_of(data: bytes) -> str | None:
    """None for JSON, and for anything unknown. A workbook that cannot be opened counts, so that its fault is told."""
    if _start(data).startswith(("{", "[")):
        return None
    try:
        return next((each.NAME for each in _formats() if each.recognizes(data)), None)
    except Unreadable:
        return "workbook"


def _start(data: bytes) -> str:
    return decode(data[:4096]).text.lstrip()
