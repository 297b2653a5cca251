"""The files that `--report`, `--schedule` and `--write` ask for."""

import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from leansteel.app.exits import Exit, Quit

if TYPE_CHECKING:
    from leansteel.app.reports.handover import Handover
    from leansteel.solver import Design, Model, Solution, Step

# Takes the last part of a file's route, such as `schedule.csv`.
Contents = Callable[[str], bytes]


def same_file(one: Path, other: Path) -> bool:
    """Through links of either kind, and whether they exist yet or not."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


class Outputs:
    """Refuses a wrong path at once, rather than after a long run. What goes wrong later is kept in `troubles`."""

    def __init__(
        self, file: Path, report: Path | None, schedule: Path | None, model: Path | None, overwrite: bool
    ) -> None:
        if report is not None and report.suffix.lower() == ".pdf":
            raise Quit("--report writes HTML. For a PDF, print that file from a browser.", status=Exit.BAD_INPUT)
        self._paths = {"report": report} if report else {}
        if schedule is not None:
            if schedule.suffix.lower() not in (".csv", ".xlsx"):
                raise Quit(f"--schedule takes a file ending in .csv or .xlsx, not {schedule}.", status=Exit.BAD_INPUT)
            self._paths[f"schedule{schedule.suffix.lower()}"] = schedule
        if model is not None and str(model) == "-":
            raise Quit("--write takes a file's name, since the results go to standard output.", status=Exit.BAD_INPUT)
        self.model = model
        self.troubles: list[str] = []
        in_place = model is not None and same_file(model, file)
        if in_place and not overwrite:
            advice = "Give another name, or add --overwrite."
            raise Quit(f"--write {model} would replace the input. {advice}", status=Exit.BAD_INPUT)
        taken = [] if in_place else [file]
        for path in filter(None, [model, *self._paths.values()]):
            if reason := _obstacle(path, taken):
                raise Quit(f"Cannot write {path}: {reason}.", status=Exit.BAD_INPUT)
            taken.append(path)

    def write(self, content_of: Contents) -> None:
        """Each file is tried, whatever became of the others."""
        for kind, path in self._paths.items():
            try:
                self.save(path, content_of(kind))
            except Exception as error:  # the service has gone, or the file's maker has a fault
                self.troubles.append(f"Cannot make {path}: {error if isinstance(error, Quit) else repr(error)}")

    def save(self, path: Path, content: bytes) -> bool:
        """Tells whether it went to `path`. If it cannot, it goes beside it, or else to the temporary folder."""
        try:
            _replace(path, content)
        except OSError as error:
            self.troubles.append(f"Cannot write {path}: {_reason(path, error)}.{_rescue(path, content)}")
            return False
        return True


def of_solution(model: "Model", solution: "Solution", trace: "list[Step]") -> Contents:
    return _made_here(lambda handover: handover.of_solution(model, solution, trace))


def of_check(model: "Model", design: "Design") -> Contents:
    return _made_here(lambda handover: handover.of_check(model, design))


def _made_here(hand_over: "Callable[[type[Handover]], Handover]") -> Contents:
    """The libraries load only if a file is wanted."""
    once = cache(hand_over)

    def content_of(kind: str) -> bytes:
        from leansteel.app.reports.files import FORMATS, Handover

        return FORMATS[kind].write(once(Handover))

    return content_of


def _obstacle(path: Path, taken: list[Path]) -> str | None:
    if os.path.isdir(path):
        return "it is a folder"
    if not os.path.isdir(path.parent):
        return "there is no such folder"
    if _is_device(path):
        return None
    if any(same_file(path, other) for other in taken):
        return "it is the input, or another of the outputs"
    # Only opening it shows a lock, a name that the system forbids, or on Windows a lack of permission.
    target = Path(os.path.realpath(path))
    try:
        if os.path.exists(target):
            target.open("r+b").close()
        else:
            target.open("xb").close()
            target.unlink()
    except OSError as error:
        return _reason(path, error)
    return None


def _is_device(path: Path) -> bool:
    """Such as /dev/null."""
    return os.path.exists(path) and not os.path.isfile(path)


def _reason(path: Path, error: OSError) -> str:
    reason = (error.strerror or str(error)).lower()
    if isinstance(error, PermissionError) and os.path.exists(path):  # which is how Windows reports a file in use
        return f"{reason}. If it is open in another program, such as Excel, close it or choose another name"
    return reason


def _replace(path: Path, content: bytes) -> None:
    """In one step where it can, so that a full disk cannot cost the user the file that was there."""
    if _is_device(path):
        path.write_bytes(content)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".leansteel-{os.getpid()}")
    try:
        draft.write_bytes(content)
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except PermissionError:  # the file may be ours to write, though not to replace
        target.write_bytes(content)
    finally:
        with suppress(OSError):
            draft.unlink()


def _rescue(path: Path, content: bytes) -> str:
    for folder in (path.parent, None):
        with suppress(OSError):
            descriptor, name = tempfile.mkstemp(path.suffix, f"{path.stem}-", folder)
            try:
                with open(descriptor, "wb") as stream:
                    stream.write(content)
            except OSError:
                os.unlink(name)
            else:
                return f" It was saved as {name} instead."
    return ""
