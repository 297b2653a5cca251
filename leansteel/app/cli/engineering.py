"""The commands `solve`, `check` and `study`."""

import json
import math
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from leansteel import solver
from leansteel.app import intake, releases
from leansteel.app.cli import tables
from leansteel.app.cli.inputs import fault_lines, parse, read, reporting, title
from leansteel.app.cli.models import Source, verdict, write_back
from leansteel.app.cli.outputs import Contents, Outputs, of_check, of_solution
from leansteel.app.cli.progress import ProgressLine, progress_line
from leansteel.app.comparison import Comparison, Variant, compare
from leansteel.app.exits import Exit, Quit
from leansteel.app.reports import today
from leansteel.app.reports.quantities import Rating
from leansteel.exchange import format_of, merge_patch
from leansteel.solver.errors import Infeasible
from leansteel.solver.results import Design, Solution, Step
from leansteel.store.records import Failure, Job, Success
from leansteel.worker.solving import failure_of, outcome_of


def solve(
    source: Source, as_json: bool, with_response: bool, url: str | None, outputs: Outputs, cores: int = 1
) -> None:
    with source.reporting(), progress_line() as line:
        if _has(source.document, "variants"):
            raise Quit(f"{title(source.file)} is a study. Run it with `leansteel study`.", status=Exit.BAD_INPUT)
        if url is None:
            model = solver.prepare(source.document)
            trace: list[Step] = []
            try:
                with _monitor(line, trace) as monitor:
                    name, solution = model.problem.name, solver.solve(model, monitor, cores=cores)
            except Infeasible as error:
                raise _failed(failure_of(error), model.warnings, model.notes) from None
            files = of_solution(model, solution, trace)
        else:
            data = source.data if source.options is None else _encoded(source.document)
            name, solution, files = _solve_remotely(data, url, with_response, line)
    with _then_files(source, solution.available or solution.continuous, as_json, outputs, files):
        if as_json:
            left_out = None if with_response else {"continuous": {"response"}, "available": {"response"}}
            _print_json(solution, left_out, [solution.continuous.version])
        else:
            tables.show_solution(name, solution)
    if outputs.troubles:
        raise Quit(*outputs.troubles)


def check(
    source: Source,
    design_file: Path | None,
    sections: list[str],
    dimensions: list[str],
    as_json: bool,
    with_response: bool,
    url: str | None,
    outputs: Outputs,
) -> None:
    enveloped = _has(source.document, "problem")
    body = source.document if enveloped else {"problem": source.document}
    if design_file is not None:
        with reporting(design_file):
            body = merge_patch(body, _choices(parse(design_file, read(design_file))))
    given = {"design": _pairs("--section", sections), "dimensions": _pairs("--dimension", dimensions)}
    body = merge_patch(body, {key: value for key, value in given.items() if value})
    with source.reporting(strip="" if enveloped else "/problem"):
        design, as_today, files = _check_here(body, as_json) if url is None else _check_remotely(body, url)
    with _then_files(source, design, as_json, outputs, files):
        if as_json:
            _print_json(design, None if with_response else {"response"})
        else:
            tables.show_check(design, as_today)
    if not design.passes:
        failure = f"The design does not pass: its utilization is {Rating(design.utilization)}."
        raise Quit(*outputs.troubles, failure, status=Exit.NOT_PASSING)
    if outputs.troubles:
        raise Quit(*outputs.troubles)


def study(file: Path, as_json: bool, url: str | None) -> None:
    with reporting(file), progress_line() as line:
        data = read(file)
        if not intake.looks_like_json(data) and format_of(data):
            advice = "Make a problem of it with `leansteel import`, and put that in a study."
            raise Quit(f"{title(file)} is another program's model. {advice}", status=Exit.BAD_INPUT)
        if _has(parse(file, data), "members"):
            advice = 'Run it with `leansteel solve`, or write {"problem": ..., "variants": ...}.'
            raise Quit(f"{title(file)} is a single problem. {advice}", status=Exit.BAD_INPUT)
        if url is None:
            comparison = _study_here(data, line)
        else:
            from leansteel.app.cli.remote import Remote

            comparison = Remote(url, line).study(data)
    if as_json:
        _print_json(comparison, None, [each.result.version for each in comparison.variants.values() if each.result])
    else:
        tables.show_comparison(comparison)
    if comparison.status == "cancelled":
        raise Quit("The study was cancelled.")
    if comparison.status == "failed":
        codes = {variant.error.code for variant in comparison.variants.values() if variant.error}
        status = Exit.NOT_PASSING if codes <= {"infeasible", "mechanism"} else Exit.FAILED
        raise Quit("No variant has a passing design.", status=status)


@contextmanager
def _then_files(source: Source, design: Design, as_json: bool, outputs: Outputs, files: Contents) -> Iterator[None]:
    """Writes the files after the block has printed the result, so that neither can cost the other."""
    try:
        yield
        sys.stdout.flush()
    finally:
        with reporting(source.file):
            written = write_back(source, design, outputs)
            outputs.write(files)
    if source.options is not None:
        tables.show_ending(written, verdict(source, design), design.passes, aside=as_json)


def _check_here(body: Any, as_json: bool) -> tuple[Design, bool, Contents]:
    """Also tells whether the design is today's own."""
    model, design = intake.checked(body)
    if not as_json:
        design = today.compared(model, design)
    return design, today.is_todays(model, design), of_check(model, design)


def _check_remotely(body: Any, url: str) -> tuple[Design, bool, Contents]:
    from leansteel.app.cli.remote import Remote

    with progress_line() as line:
        remote, data = Remote(url, line), _encoded(body)
        return remote.check(data), False, partial(remote.check_file, data)


def _encoded(document: Any) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode()


def _solve_remotely(data: bytes, url: str, with_response: bool, line: ProgressLine) -> tuple[str, Solution, Contents]:
    from leansteel.app.cli.remote import Remote  # a local run has no use for an HTTP client

    remote = Remote(url, line)
    job: Job = remote.job(data)
    if job.result is None:
        raise _failed(job.error, job.warnings) if job.error else Quit(f"Job {job.id} was cancelled.")
    return job.name, remote.solution(job, with_response), partial(remote.file, job)


def _study_here(data: bytes, line: ProgressLine) -> Comparison:
    submission = intake.read_study(data, max_time_limit=math.inf)
    variants = {}
    for number, draft in enumerate(submission.drafts, 1):
        line.label = f"{draft.variant} ({number} of {len(submission.drafts)})"
        with _monitor(line) as monitor:
            outcome = draft.error or outcome_of(json.loads(draft.problem), monitor)
        variants[str(draft.variant)] = (
            Variant.of(None, "succeeded", outcome.summary, None, draft.warnings)
            if isinstance(outcome, Success)
            else Variant.of(None, "failed", None, outcome, draft.warnings)
        )
    return compare(submission.name, variants)


@contextmanager
def _monitor(line: ProgressLine, trace: list[Step] | None = None) -> Iterator[Callable[[Step | None], bool]]:
    """Shows each step, and turns Ctrl-C into a request to stop, which also reaches the solver inside HiGHS."""
    interrupted = False

    def interrupt(*_: Any) -> None:
        nonlocal interrupted
        interrupted = True
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # a second one ends the process outright

    def monitor(step: Step | None) -> bool:
        if step is not None:
            line.show_step(step)
            if trace is not None:
                trace.append(step)
        return interrupted

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield monitor
    finally:
        signal.signal(signal.SIGINT, previous)


def _has(document: Any, field: str) -> bool:
    return isinstance(document, dict) and any(key.casefold() == field for key in document)


def _failed(failure: Failure, warnings: Iterable[str], notes: Iterable[str] = ()) -> Quit:
    """The remarks come too, since a mistake in units, or candidates left out, may be why there is no design."""
    if failure.errors:
        return Quit("The problem cannot be solved as written:", *fault_lines(failure.errors), status=Exit.BAD_INPUT)
    status = Exit.NOT_PASSING if failure.code == "infeasible" else Exit.FAILED
    reason = f"{failure.code.replace('_', ' ').capitalize()}: {failure.message}"
    remarks = [*(f"Warning: {warning}" for warning in warnings), *(f"Note: {note}" for note in notes)]
    return Quit(reason, *remarks, status=status)


def _choices(document: Any) -> dict[str, Any]:
    """`design` and `dimensions` from a solution, from a design, or from a plain {group: section}."""
    if isinstance(document, dict):
        parts = (document.get("available"), document.get("continuous"), document)
        for part in parts:
            groups = part.get("groups") if isinstance(part, dict) else None
            if part and isinstance(groups, dict) and all(isinstance(group, dict) for group in groups.values()):
                sizes = {name: group.get("section") or group.get("size") for name, group in groups.items()}
                return {"design": sizes, "dimensions": part.get("dimensions")}
    return {"design": document}


def _pairs(option: str, entries: list[str]) -> dict[str, str | float]:
    pairs: dict[str, str | float] = {}
    for entry in entries:
        name, _, value = entry.rpartition("=")
        if not (name and value):
            raise Quit(f"{option} takes NAME=VALUE, not '{entry}'.", status=Exit.BAD_INPUT)
        try:
            pairs[name] = float(value)
        except ValueError:
            pairs[name] = value
    return pairs


def _print_json(model: BaseModel, exclude: Any = None, versions: Iterable[str] = ()) -> None:
    """In ASCII, so that it reads the same through any console's code page. `versions` made the results in it.

    An outdated result gains no defaults, which would say that it has no restraints and nothing in compression.
    """
    cautions = set(filter(None, map(releases.caution, versions)))
    print(model.model_dump_json(indent=2, exclude=exclude, exclude_unset=bool(cautions), ensure_ascii=True))
    for caution in cautions:
        print(f"Warning: {caution}", file=sys.stderr)
