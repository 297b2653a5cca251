"""Reading and validating what callers send. The API runs these in its checker processes, the command line directly."""

import hashlib
import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel, Field, SkipValidation, StrictStr, ValidationError

from leansteel.app.models import KNOWN, described
from leansteel.exchange import format_of, merge_patch
from leansteel.solver import Model, check, design_space, outline, prepare
from leansteel.solver.errors import Fault, InvalidProblem, Mechanism, TooLarge, UnreadableText, invalid, pointer
from leansteel.solver.present.on_request import Recipe, as_json
from leansteel.solver.problem import charsets
from leansteel.solver.problem.document import Problem
from leansteel.solver.problem.fields import Name, Number, Part
from leansteel.solver.problem.parse import faults_of
from leansteel.solver.problem.text import MAX_BYTES, read_json
from leansteel.solver.results import Design, Outline
from leansteel.solver.run.memory import require_memory
from leansteel.solver.run.respond import respond
from leansteel.store.records import Draft, FaultAt, Submission
from leansteel.worker.solving import failure_of

MAX_VARIANTS = 100
MAX_STUDY_CHARACTERS = 8 * MAX_BYTES  # of all its problems together, since each variant is stored whole
_BEFORE_JSON = b" \t\r\n\x00\xef\xbb\xbf\xfe\xff"  # space, the zeros of UTF-16, and byte-order marks
_COMMENTS = re.compile(rb"(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*+", re.DOTALL)


class CheckRequest(Part):
    problem: SkipValidation[Problem]
    design: dict[Name, StrictStr | Number] = Field(
        {},
        description="A section name for each group, among its candidates or not, or an area for one with `area_range`. "
        "A group that is fixed, or has a `current` section, needs none",
    )
    dimensions: dict[Name, StrictStr | Number] | None = Field(None, description="By default, as drawn")


class StudyRequest(Part):
    problem: SkipValidation[Problem]
    variants: dict[Name, dict[str, Any]] = Field(
        min_length=1, max_length=MAX_VARIANTS, description="JSON merge patches (RFC 7396); {} is the problem as it is"
    )


class Validation(BaseModel):
    outline: Outline | None = Field(description="Null if there are errors")
    errors: list[FaultAt]


Envelope = TypeVar("Envelope", CheckRequest, StudyRequest)


def looks_like_json(data: bytes) -> bool:
    """Whether it opens as an object or a list does, in any encoding, after any comments. It may be broken later."""
    start = data.lstrip(_BEFORE_JSON)[: 2**16].replace(b"\x00", b"")
    return _COMMENTS.sub(b"", start, count=1)[:1] in (b"{", b"[")


def read_body(data: bytes) -> Any:
    """As `read_json`, but it points the way for a file that was never meant to be JSON."""
    try:
        return read_json(data)
    except UnreadableText as error:
        if looks_like_json(data) or not data.strip():
            raise
        if name := format_of(data):
            detail = f"This is {described(name)}, not JSON. POST it to /imports, and use the `problem` in the answer."
        else:
            detail = f"{error.faults[0].detail} This route takes JSON. POST /imports makes a problem from {KNOWN}."
        raise UnreadableText([Fault("", detail)]) from None


def read_job(data: bytes, max_time_limit: float, max_memory_mb: float = math.inf) -> Submission:
    document = read_body(data)
    draft = _draft(document, max_time_limit, max_memory_mb)
    return Submission(draft.name, _fingerprint(document), _with_caution([draft], data))


def read_study(data: bytes, max_time_limit: float, max_memory_mb: float = math.inf) -> Submission:
    """Any malformed variant rejects the whole. A mechanism is a finding about that layout, and becomes a failed job."""
    body = read_body(data)
    request = _envelope(StudyRequest, body)
    base: Any = request.problem
    if not isinstance(base, dict):
        raise invalid("/problem", "Expected a JSON object that describes a problem.")
    drafts: list[Draft] = []
    faults: list[tuple[str, Fault]] = []
    for name, patch in request.variants.items():
        document = merge_patch(base, patch)
        try:
            drafts.append(_draft(document, max_time_limit, max_memory_mb, name))
        except Mechanism as error:
            drafts.append(Draft(_text(document), _name(document), variant=name, error=failure_of(error)))
        except InvalidProblem as error:
            faults += [(name, fault) for fault in error.faults]
        if sum(len(draft.problem) for draft in drafts) > MAX_STUDY_CHARACTERS:
            raise TooLarge([Fault("/variants", f"Together the variants are over {MAX_STUDY_CHARACTERS >> 20} MB.")])
    if faults:
        raise InvalidProblem(_blame(base, faults, max_time_limit, max_memory_mb))
    return Submission(_name(base), _fingerprint(body), _with_caution(drafts, data))


def checked(body: Any) -> tuple[Model, Design]:
    request = _envelope(CheckRequest, body)
    with faults_under("/problem"):
        model = prepare(request.problem)
    return model, check(model, request.design, request.dimensions)


def check_json(data: bytes, with_response: bool = True) -> str:
    return as_json(checked(read_body(data))[1], with_response)


def response_json(problem: str, recipe: str) -> str:
    return respond(prepare(json.loads(problem)), Recipe.model_validate_json(recipe)).json()


def outline_json(data: bytes) -> str:
    return outline(prepare(read_body(data))).model_dump_json()


def validation_json(data: bytes) -> str:
    try:
        found = Validation(outline=outline(prepare(read_body(data))), errors=[])
    except InvalidProblem as error:
        found = Validation(outline=None, errors=failure_of(error).errors)
    return found.model_dump_json()


def design_space_json(problem: str) -> str | None:
    space = design_space(prepare(json.loads(problem)))
    return None if space is None else space.model_dump_json()


@contextmanager
def faults_under(prefix: str) -> Iterator[None]:
    try:
        yield
    except InvalidProblem as error:
        raise error.under(prefix) from None


def _envelope(model: type[Envelope], body: Any) -> Envelope:
    try:
        return model.model_validate(body)
    except ValidationError as error:
        raise InvalidProblem(faults_of(error, model, body)) from None


def _draft(document: Any, max_time_limit: float, max_memory_mb: float, variant: str | None = None) -> Draft:
    model = prepare(document)
    options, warnings = model.problem.solver, list(model.warnings)
    require_memory(model, max_memory_mb)
    if model.time_limit > max_time_limit:
        if "time_limit" in options.model_fields_set:
            raise invalid("/solver/time_limit", f"This service allows at most {max_time_limit:g} seconds.")
        warnings.append(f"The time limit is {max_time_limit:g} s, the most that this service allows.")
    return Draft(_text(document), model.problem.name, min(model.time_limit, max_time_limit), warnings, variant)


def _with_caution(drafts: list[Draft], data: bytes) -> list[Draft]:
    caution = charsets.caution(data)
    return [replace(draft, warnings=[*draft.warnings, caution]) for draft in drafts] if caution else drafts


def _blame(base: Any, faults: list[tuple[str, Fault]], max_time_limit: float, max_memory_mb: float) -> list[Fault]:
    """A fault that the problem has before any patch is named once, there; the others under their variants."""
    try:
        _draft(base, max_time_limit, max_memory_mb)
        inherited = set()
    except InvalidProblem as error:
        inherited = set(error.faults)
    placed = (
        Fault(("/problem" if fault in inherited else pointer("variants", name)) + fault.pointer, fault.detail)
        for name, fault in faults
    )
    return list(dict.fromkeys(placed))


def _name(document: dict[str, Any]) -> str:
    name = next((value for key, value in document.items() if key.casefold() == "name"), "")
    return name[:500] if isinstance(name, str) else ""


def _text(document: Any) -> str:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def _fingerprint(document: Any) -> str:
    """The same for the same JSON, whatever its encoding, spacing and key order."""
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()
