"""The files that can be handed over. The API makes them in its checker processes, the command line directly."""

import json
from collections.abc import Callable
from dataclasses import dataclass

from leansteel.app import intake
from leansteel.app.downloads import File, safe_stem
from leansteel.app.reports import report, schedules, spreadsheets
from leansteel.app.reports.handover import Handover
from leansteel.solver import Design, Solution, Step, prepare


@dataclass(frozen=True)
class Format:
    media_type: str
    ending: str
    description: str
    write: Callable[[Handover], bytes]


FORMATS = {
    "report": Format(
        "text/html",
        "report.html",
        "The calculation report, as one HTML file that prints.",
        lambda handover: report.render(handover).encode(errors="replace"),
    ),
    "schedule.csv": Format(
        "text/csv",
        "schedule.csv",
        "A row for each member: its section, length, weight and utilization.",
        lambda handover: spreadsheets.as_csv(schedules.members(handover)),
    ),
    "takeoff.csv": Format(
        "text/csv",
        "takeoff.csv",
        "A row for each section: its count, length and weight.",
        lambda handover: spreadsheets.as_csv(schedules.take_off(handover)),
    ),
    "schedule.xlsx": Format(
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "schedule.xlsx",
        "A workbook of the members, the take-off, a summary, the limits, drifts, restraints, forces, "
        "deflections and reactions.",
        lambda handover: spreadsheets.as_workbook(schedules.every_table(handover)),
    ),
}


@dataclass(frozen=True)
class StoredJob:
    """As JSON text. The design that is handed over, which is `available` if there is one, comes with its response."""

    id: str
    problem: str
    continuous: str
    available: str | None
    trace: list[str]


def of_job(kind: str, job: StoredJob) -> File:
    solution = Solution(
        continuous=Design.model_validate_json(job.continuous),
        available=None if job.available is None else Design.model_validate_json(job.available),
    )
    trace = [Step.model_validate_json(step) for step in job.trace]
    return _file(kind, Handover.of_solution(prepare(json.loads(job.problem)), solution, trace, job.id))


def of_check(kind: str, body: bytes) -> File:
    return _file(kind, Handover.of_check(*intake.checked(intake.read_body(body))))


def _file(kind: str, handover: Handover) -> File:
    return File(f"{safe_stem(handover.problem.name)}-{FORMATS[kind].ending}", FORMATS[kind].write(handover))
