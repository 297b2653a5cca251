"""Other programs' models on the command line: `import`, and what `solve` and `check` do with such a file."""

import os
import re
import shlex
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from leansteel import exchange
from leansteel.app import intake, models
from leansteel.app.cli.choices import Choices
from leansteel.app.cli.inputs import fault_lines, parse, read, reporting, title
from leansteel.app.cli.layout import laid_out
from leansteel.app.cli.outputs import Outputs, same_file
from leansteel.app.exits import Exit, Quit, plain
from leansteel.exchange.reading import Refusal
from leansteel.solver.errors import InvalidProblem, invalid
from leansteel.solver.results import Design

_NOR_JSON = "Nor is it a problem in JSON, which would start with {."
_POINTERS = "A place that starts with / is in the problem that `leansteel import` prints, which --patch can change."


@dataclass(frozen=True)
class Source:
    """A command's FILE. It has `options` if it is another program's model, and none if it is JSON."""

    file: Path
    data: bytes
    document: Any
    options: exchange.Options | None = None

    def reporting(self, strip: str = "") -> AbstractContextManager[None]:
        return reporting(self.file, strip, [_POINTERS] if self.options else [])


def print_problem(file: Path, choices: Choices) -> None:
    data = read(file, exchange.MAX_BYTES)
    if intake.looks_like_json(data):
        advice = "`leansteel solve` and `leansteel check` take it as it is."
        raise Quit(f"{title(file)} is JSON, and needs no importing. {advice}", status=Exit.BAD_INPUT)
    print(laid_out(_imported(file, data, choices).document))


def load(file: Path, choices: Choices, outputs: Outputs) -> Source:
    """Also refuses a --write that could not be met, rather than after a long run."""
    data = read(file, exchange.MAX_BYTES)
    if not intake.looks_like_json(data):
        source = _imported(file, data, choices, [] if exchange.format_of(data) else [_NOR_JSON])
        if outputs.model is not None and (reason := models.why_unwritable(source.document)):
            raise Quit(f"--write cannot be used. {reason}", status=Exit.BAD_INPUT)
        named = {} if str(file) == "-" else {"name": plain(file.name)}  # for the report, and the list of jobs
        return replace(source, document=named | source.document)
    with reporting(file):
        document = parse(file, data)
    if flags := choices.flags + ["--write"] * (outputs.model is not None):
        raise Quit(f"{title(file)} is JSON, and {flags[0]} is for {models.KNOWN}.", status=Exit.BAD_INPUT)
    return Source(file, data, document)


def write_back(source: Source, design: Design, outputs: Outputs) -> list[str]:
    """Returns what to tell the user."""
    if outputs.model is None or source.options is None:
        return []
    if not design.passes:
        return [f"Nothing was written to {outputs.model}, because the design does not pass."]
    try:
        chosen = design.model_dump(mode="json", exclude={"response"})
        if not outputs.save(outputs.model, exchange.export_model(source.data, chosen, source.options)):
            return []
    except InvalidProblem as error:
        outputs.troubles += [f"Cannot make {outputs.model}:", *fault_lines(error.faults)]
        return []
    patched = " They were checked with the patch, which is not in it." if source.options.patch else ""
    return [f"Wrote {outputs.model}: the same model, with the new sections.{patched}"]


def verdict(source: Source, design: Design) -> str:
    """Such as "Passes, 14 % lighter than yours." It may be all that is read, so it keeps every reservation."""
    parts = ["Passes" if design.passes else "FAILS"]
    if (baseline := design.baseline) is not None:
        parts.append(_against_yours(baseline.saving))
        if not baseline.passes:
            parts.append("which FAILS these checks")
    sentences = [", ".join(parts)]
    if left_out := _left_out(source):
        sentences.append(f"Left out: {', '.join(left_out)}")
    if unchecked := sum(not group.checked for group in design.groups.values()):
        sentences.append(f"{unchecked} {'group is' if unchecked == 1 else 'groups are'} not checked")
    if warnings := len(set(design.warnings)):
        sentences.append("Read the warning" if warnings == 1 else f"Read the {warnings} warnings")
    return ". ".join(sentences) + "."


def _left_out(source: Source) -> list[str]:
    """What was in fact left out: the user may have said `all`, or named something that the file does not have."""
    try:
        if source.options and source.options.leave_out:
            exchange.import_model(source.data, source.options.model_copy(update={"leave_out": []}))
    except exchange.Refused as error:
        return list(dict.fromkeys(each.name for each in error.refusals))
    return []


def _against_yours(saving: float) -> str:
    percent = 100 * abs(saving)
    amount = f"{percent:.0f}" if 9.95 <= percent < 99 else f"{percent:.1f}"
    if amount == "0.0":
        return "the same weight as yours"
    return f"{amount} % {'lighter' if saving > 0 else 'heavier'} than yours"


def _imported(file: Path, data: bytes, choices: Choices, advice: Sequence[str] = ()) -> Source:
    given = {"leave_out": choices.leave_out, "code": choices.code, "groups": choices.groups}
    options = exchange.Options.model_validate(
        {name: value for name, value in given.items() if value} | {"patch": _patch(file, choices.patch)}
    )
    with reporting(file, advice=advice):
        try:
            imported = exchange.import_model(data, options)
        except exchange.Refused as error:
            raise _refused(file, error.refusals) from None
    _tell(f"{title(file)} was read as {models.described(imported.format)}.")
    for note in imported.notes:
        _tell(f"  - {note}")
    return Source(file, data, imported.problem, options)


def _patch(file: Path, given: Path | None) -> dict[str, Any]:
    beside = Path(f"{file}.patch.json")
    if str(file) != "-" and os.path.exists(beside) and not (given and same_file(given, beside)):
        _tell(f"Using {given}, and not {beside}." if given else f"Using {beside}, which is beside the file.")
        given = given or beside
    if given is None:
        return {}
    with reporting(given):
        patch = parse(given, read(given))
        if not isinstance(patch, dict):
            raise invalid("", "Expected a JSON object: a merge patch on the problem.")
    return patch


def _refused(file: Path, refusals: Sequence[Refusal]) -> Quit:
    named: dict[str, list[Refusal]] = {}
    for refusal in refusals:
        named.setdefault(refusal.name, []).append(refusal)
    lines = [f"{title(file)} has things that would change the answer, and cannot be carried over:"]
    for name, alike in named.items():
        lines.append(f"  {name}")
        lines += [f"    {each.place}{': ' if each.place else ''}{each.text}" for each in alike]
    flags = " ".join(f"--leave-out {_quoted(name)}" for name in named)
    advice = "Every design will then say what was left out."
    return Quit(*lines, f"To go on without them, add: {flags}", advice, status=Exit.BAD_INPUT)


def _quoted(name: str) -> str:
    """Double quotes suit the shells of Windows too, but only single ones keep any name from being run."""
    return f'"{name}"' if " " in name and re.fullmatch(r"[\w .+-]+", name) else shlex.quote(name)


def _tell(line: str) -> None:
    print(plain(line), file=sys.stderr)
