"""The `leansteel` command.

Each command imports what it needs when it runs: `--help` loads no numerical library, and `solve` no service library.
"""

import io
import os
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from leansteel import __version__
from leansteel.app.cli.choices import Choices, Code, Grouping
from leansteel.app.cli.outputs import Outputs
from leansteel.app.exits import Quit

app = typer.Typer(
    help="Find the lightest steel frame or truss that can be built from real sections and passes its design code.",
    epilog="Exit codes: 0 done, 1 other failure, 2 bad input, 3 no passing design, 130 interrupted.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

AsJson = Annotated[bool, Option("--json", help="Print JSON instead of tables.")]
WithResponse = Annotated[bool, Option("--response", help="With --json, add the forces and displacements.")]
Url = Annotated[str | None, Option(help="Run it on this service. Its key is read from LEANSTEEL_API_KEY.")]
Report = Annotated[Path | None, Option(metavar="FILE", help="Write the calculation report, in HTML.")]
Schedule = Annotated[Path | None, Option(metavar="FILE", help="Write the schedule, as .csv or .xlsx.")]
Write = Annotated[Path | None, Option(metavar="OUT", help="Write the same model with the new sections, if they pass.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Let --write replace the input.")]
LeaveOut = Annotated[
    list[str] | None, Option(metavar="NAME", help="Go on without something that was refused, or `all`. Repeatable.")
]
CodeChoice = Annotated[Code | None, Option(case_sensitive=False, help="The design code, in place of the model's own.")]
Groups = Annotated[
    Grouping | None,
    Option(
        case_sensitive=False,
        help="Which of a model's members share a section: those that do today (the default); those, with columns, "
        "beams and bracing apart; or none.",
    ),
]
Patch = Annotated[
    Path | None,
    Option(metavar="FILE", help="A JSON merge patch on a model's problem. By default, MODEL.patch.json beside it."),
]
Host = Annotated[str, Option(help="The address to listen on. Set LEANSTEEL_API_KEYS before leaving loopback.")]
Port = Annotated[int, Option(min=0, max=65535, help="0 takes a free one.")]
RootPath = Annotated[
    str | None, Option(metavar="PATH", help="Where a proxy serves it, such as /steel. Or set LEANSTEEL_ROOT_PATH.")
]


def main() -> None:
    # The libraries read these as they load, and child processes inherit them. The matrices are too small to gain
    # from threads, and jobs that run side by side lose much by them.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name may be in any script, and a console may not
    try:
        app(prog_name="leansteel")
    except Quit as error:
        print(error, file=sys.stderr)
        sys.exit(error.status)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"leansteel {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Print the version.")] = False,
) -> None:
    """Holds the options that come before a command."""


@app.command()
def solve(
    file: Annotated[Path, Argument(help="A problem in JSON, a SAP2000, STAAD or SAF model, or - for standard input.")],
    as_json: AsJson = False,
    response: WithResponse = False,
    url: Url = None,
    report: Report = None,
    schedule: Schedule = None,
    write: Write = None,
    overwrite: Overwrite = False,
    leave_out: LeaveOut = None,
    code: CodeChoice = None,
    groups: Groups = None,
    patch: Patch = None,
    cores: Annotated[int, Option(min=1, help="For a large model solved here. The answer is the same.")] = 1,
) -> None:
    """Find the lightest design."""
    from leansteel.app.cli import engineering, models

    outputs = Outputs(file, report, schedule, write, overwrite)
    source = models.load(file, Choices(leave_out, code, groups, patch), outputs)
    engineering.solve(source, as_json, response, url, outputs, cores)


@app.command()
def check(
    file: Annotated[Path, Argument(help="A problem, a SAP2000, STAAD or SAF model, or the body of POST /checks.")],
    design: Annotated[Path | None, Argument(help="{group: section}, or the output of `solve --json`.")] = None,
    section: Annotated[list[str] | None, Option("--section", "-s", metavar="GROUP=NAME", help="Repeatable.")] = None,
    dimension: Annotated[
        list[str] | None, Option("--dimension", "-d", metavar="NAME=VALUE", help="Repeatable.")
    ] = None,
    as_json: AsJson = False,
    response: WithResponse = False,
    url: Url = None,
    report: Report = None,
    schedule: Schedule = None,
    write: Write = None,
    overwrite: Overwrite = False,
    leave_out: LeaveOut = None,
    code: CodeChoice = None,
    groups: Groups = None,
    patch: Patch = None,
) -> None:
    """Check the sections that you give, or else each group's `current` one."""
    from leansteel.app.cli import engineering, models

    outputs = Outputs(file, report, schedule, write, overwrite)
    source = models.load(file, Choices(leave_out, code, groups, patch), outputs)
    engineering.check(source, design, section or [], dimension or [], as_json, response, url, outputs)


@app.command("import")
def import_model(
    file: Annotated[Path, Argument(help="A SAP2000, STAAD or SAF model, or - for standard input.")],
    leave_out: LeaveOut = None,
    code: CodeChoice = None,
    groups: Groups = None,
    patch: Patch = None,
) -> None:
    """Print another program's model as a problem.

    The choices that were made go to standard error.
    """
    from leansteel.app.cli import models

    models.print_problem(file, Choices(leave_out, code, groups, patch))


@app.command()
def study(
    file: Annotated[Path, Argument(help='{"problem", "variants"} as for POST /studies.')],
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """Solve the variants of a problem, and rank them."""
    from leansteel.app.cli import engineering

    engineering.study(file, as_json, url)


@app.command()
def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    data: Annotated[Path, Option(help="The folder that keeps the jobs.")] = Path("leansteel-data"),
    workers: Annotated[int, Option(min=0, max=256, help="How many jobs run at once.")] = min(2, os.cpu_count() or 1),
    root_path: RootPath = None,
) -> None:
    """Run the API and its workers on this machine."""
    from leansteel.app import launch

    launch.serve(host, port, data, workers, root_path)


@app.command()
def api(host: Host = "127.0.0.1", port: Port = 8000, root_path: RootPath = None) -> None:
    """Run the API alone.

    Set LEANSTEEL_DATABASE_URL and LEANSTEEL_BROKER_URL.
    """
    from leansteel.app import launch

    launch.api(host, port, root_path)


@app.command()
def worker(
    workers: Annotated[
        int, Option("--workers", "--concurrency", min=1, max=256, help="How many jobs run at once.")
    ] = 1,
) -> None:
    """Run workers alone.

    Set LEANSTEEL_DATABASE_URL and LEANSTEEL_BROKER_URL.
    """
    from leansteel.app import launch

    launch.work(workers)


@app.command()
def migrate() -> None:
    """Create or upgrade the database's tables.

    Set LEANSTEEL_DATABASE_URL.
    """
    from leansteel.app import launch

    launch.migrate(launch.read_settings("database_url"))
    print("The database is up to date.")
