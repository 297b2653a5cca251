"""One line of live progress on a terminal, and nothing anywhere else."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress as Display
from rich.progress import SpinnerColumn, TextColumn, TimeElapsedColumn

from leansteel.app.cli.tables import figure
from leansteel.app.exits import plain
from leansteel.solver.results import Step
from leansteel.store.records import Progress


class ProgressLine:
    def __init__(self, display: Display | None) -> None:
        self.label = ""
        self._display = display
        self._task = display.add_task("checking the problem") if display else None

    def show(self, text: str) -> None:
        if self._display is not None and self._task is not None:
            self._display.update(self._task, description=plain(f"{self.label}: {text}" if self.label else text))

    def show_step(self, step: Step | Progress) -> None:
        if self._display is not None and step.weight is not None and step.utilization is not None:
            self.show(
                f"{step.phase} step {step.iteration}: weight {figure(step.weight)}, "
                f"utilization {step.utilization:.3f}, {step.analyses:,} analyses"
            )


@contextmanager
def progress_line() -> Iterator[ProgressLine]:
    if not sys.stderr.isatty():
        yield ProgressLine(None)
        return
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Display(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        yield ProgressLine(display)
