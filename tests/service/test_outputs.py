"""The command line's files: checked before the run, and never the loss of its result."""

import json
import os
import re
import shutil
import stat
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.reports.designs import workbook
from tests.service.harness import LEANSTEEL, PATIENCE_SECONDS, WINDOWS, environment, example, run
from tests.service.models import BEAM, RESIZED


@contextmanager
def held_open(path):
    """A file that nobody, not even root, may write, as when Excel has it open."""
    if WINDOWS:
        import _winapi

        handle = _winapi.CreateFile(str(path), _winapi.GENERIC_WRITE, 0, 0, 2, 0, 0)  # created, and shared with none
        yield
        _winapi.CloseHandle(handle)
    elif sys.platform == "darwin":
        path.touch()
        os.chflags(path, stat.UF_IMMUTABLE)
        yield
        os.chflags(path, 0)
    else:  # Linux does not let a running program's file be written
        shutil.copy(shutil.which("cat"), path)
        with subprocess.Popen(["cat"], executable=path, stdin=subprocess.PIPE):
            yield


@contextmanager
def past_its_checks(*arguments, document):
    """A `solve` that has checked its outputs, and waits for the end of its input."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    env = environment() | {"PYTHONUTF8": "1"}
    with subprocess.Popen([*LEANSTEEL, "solve", "-", *arguments], env=env, encoding="utf-8", **pipes) as process:
        process.stdin.write(document + " " * 2**18)  # more than a pipe holds
        process.stdin.flush()
        yield process


def test_a_workbook_that_is_open_is_refused_before_the_solve(tmp_path):
    with held_open(tmp_path / "out.xlsx"):
        result = run("solve", "-", "--report", tmp_path / "out.html", "--schedule", tmp_path / "out.xlsx", stdin="{")
    assert result.returncode == 2 and result.stderr.startswith(f"Cannot write {tmp_path / 'out.xlsx'}")
    assert [path.name for path in tmp_path.iterdir()] == ["out.xlsx"]


@pytest.mark.parametrize("remote", [False, True], ids=["here", "on a service"])
def test_a_file_that_fails_after_the_solve_costs_neither_the_result_nor_the_other_files(tmp_path, request, remote):
    report, schedule, model = (tmp_path / name for name in ("out.html", "out.xlsx", "out.std"))
    where = ["--url", request.getfixturevalue("service").url] if remote else []
    with past_its_checks(
        "--report", report, "--schedule", schedule, "--write", model, *where, document=BEAM
    ) as process:
        report.mkdir()
        model.mkdir()
        printed, told = process.communicate(timeout=PATIENCE_SECONDS)
    assert process.returncode == 1 and "Available:" in printed and printed.splitlines()[-1].startswith("Passes")
    rescued = {Path(name).suffix: Path(name) for name in re.findall("It was saved as (.+) instead", told)}
    assert b"<html" in rescued[".html"].read_bytes() and rescued[".std"].read_text().rstrip() == RESIZED.rstrip()
    assert "Members" in workbook(schedule.read_bytes()).sheetnames and "Wrote" not in printed


def test_a_reader_that_has_gone_does_not_cost_the_files(tmp_path):
    with past_its_checks("--json", "--schedule", tmp_path / "out.csv", document=json.dumps(example())) as process:
        process.stdout.close()  # as `head` does
        process.stdin.close()
        process.wait(PATIENCE_SECONDS)
    assert "24WF76" in (tmp_path / "out.csv").read_text(encoding="utf-8")  # by enumeration of the 1964 table
