"""The calls in the manual, run as written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from leansteel.app.launch import first_request
from leansteel.worker.settings import Settings
from tests.service.harness import ROOT, WINDOWS, environment

BLOCKS = [
    pytest.param(language, code, id=f"{page} {number}")
    for page in ("api.md", "cli.md", "development.md")
    for number, (language, code) in enumerate(
        re.findall(r"^```(sh|python)\n(.*?)^```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.M | re.S)
    )
]


def output_of(language, code, folder):
    if "curl " in code and shutil.which("curl") is None:
        pytest.skip("curl is not installed")
    if language == "sh" and shutil.which("sh") is None:
        pytest.skip("There is no POSIX shell")
    shutil.copytree(ROOT / "examples", folder / "examples")
    shells = {"python": [sys.executable, "-c"], "sh": ["sh", "-ec"], "powershell": ["powershell", "-Command"]}
    command = [*shells[language], code]
    env = environment() | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    result = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize(("language", "code"), BLOCKS)
def test_a_call_in_the_manual_finds_the_lightest_portal(service, tmp_path, language, code):
    output = output_of(language, code.replace("http://127.0.0.1:8000", service.url), tmp_path)
    if "models/portal.std" in code:
        assert (tmp_path / "lighter.std").read_bytes().startswith(b"STAAD PLANE")
        assert (tmp_path / "lighter.std").read_bytes() != (ROOT / "examples/models/portal.std").read_bytes()
    else:
        assert re.search(r"3,?030\.0|3029\.9999", output)  # by enumeration of the 1964 table


def test_the_request_that_serve_prints_works(service, tmp_path):
    lines = service.wait_for_log(r"(  curl.+\n)+")[0]
    assert '"status":"succeeded"' in output_of("powershell" if WINDOWS else "sh", lines, tmp_path)


@pytest.mark.skipif(WINDOWS, reason="The test above runs it there")
def test_the_request_for_windows_works_and_avoids_what_powershell_reads_otherwise(service, tmp_path):
    lines = "\n".join(first_request(service.url, keyed=True, platform="win32"))
    assert not re.search(r"curl |\||\s@|\$(?!env:)", lines)  # an alias, a pipe of objects, splatting, its own variable
    assert '"status":"succeeded"' in output_of("sh", lines.replace("curl.exe", "curl").replace("$env:", "$"), tmp_path)


def test_every_setting_is_listed_with_its_default():
    page = (ROOT / "docs/deploy.md").read_text(encoding="utf-8")
    listed = dict(re.findall(r"^\| `LEANSTEEL_(\w+)` \| ?(\w*) \|", page, re.M))
    assert listed == {name.upper(): str(field.default or "") for name, field in Settings.model_fields.items()}
