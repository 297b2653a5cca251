"""The files that `--report` and `--schedule` ask for."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from leansteel.app.exits import Exit, Quit

if TYPE_CHECKING:
    from leansteel.solver import Design, Model, Solution, Step


class Outputs:
    """Refuses a wrong path at once, rather than after a long run. The libraries load only if a file is wanted."""

    def __init__(self, report: Path | None, schedule: Path | None) -> None:
        if report is not None and report.suffix.lower() == ".pdf":
            raise Quit("--report writes HTML. For a PDF, print that file from a browser.", status=Exit.BAD_INPUT)
        self._paths = {"report": report} if report else {}
        if schedule is not None:
            if schedule.suffix.lower() not in (".csv", ".xlsx"):
                raise Quit(f"--schedule takes a file ending in .csv or .xlsx, not {schedule}.", status=Exit.BAD_INPUT)
            self._paths[f"schedule{schedule.suffix.lower()}"] = schedule
        for path in self._paths.values():
            if path.is_dir() or not path.parent.is_dir():
                reason = "it is a folder" if path.is_dir() else "there is no such folder"
                raise Quit(f"Cannot write {path}: {reason}.", status=Exit.BAD_INPUT)

    def write(self, content_of: Callable[[str], bytes]) -> None:
        """`content_of` takes the last part of the file's route, such as `schedule.csv`."""
        for kind, path in self._paths.items():
            content = content_of(kind)
            try:
                path.write_bytes(content)
            except OSError as error:
                raise Quit(f"Cannot write {path}: {error.strerror}.") from None

    def write_solution(self, model: "Model", solution: "Solution", trace: "list[Step]") -> None:
        if self._paths:
            from leansteel.app.reports.files import FORMATS, Handover

            handover = Handover.of_solution(model, solution, trace)
            self.write(lambda kind: FORMATS[kind].write(handover))

    def write_check(self, model: "Model", design: "Design") -> None:
        if self._paths:
            from leansteel.app.reports.files import FORMATS, Handover

            handover = Handover.of_check(model, design)
            self.write(lambda kind: FORMATS[kind].write(handover))
