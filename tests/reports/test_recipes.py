"""The tutorial and the recipes, followed as written.

A block of JSON is saved as its `file=`, or replaces parts of the file that it is to `change=`. A command must
end with its `exit=`, or 0. Each figure or section in bold must then be in what that command printed or reported.
"""

import json
import re
import shlex
import sys
import time

import pytest

from leansteel.app.cli import main
from tests.reports.designs import Report
from tests.service.harness import ROOT

PAGES = [ROOT / "docs/tutorial.md", *sorted((ROOT / "docs/recipes").glob("*.md"))]
STEP = re.compile(r"^```(\w+) ?(?:(\w+)=(\S+))?\n(.*?)^```|\*\*([^*]*\d[^*]*)\*\*", re.M | re.S)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, which saves loading the solver for each."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(time, "monotonic", time.process_time)  # so that a busy machine cuts no search short

    def shown_by(command, code):
        for report in tmp_path.glob("*.html"):
            report.unlink()
        monkeypatch.setattr(sys, "argv", shlex.split(command))
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        assert (sys.argv[0], ended.value.code or 0) == ("leansteel", code), printed.err
        reported = (text for report in tmp_path.glob("*.html") for text in Report(report.read_bytes()).text.values())
        return " ".join(" ".join([printed.out, *reported]).split())

    return shown_by


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_gives_what_it_says(page, run, tmp_path):
    shown, promised = "", []
    for language, key, value, block, bold in STEP.findall(page.read_text(encoding="utf-8")):
        if bold:
            promised.append(bold)
            assert bold in shown, shown
        elif language == "sh":
            shown = run(block, int(value or 0))
        elif key == "file":
            (tmp_path / value).write_text(block)
        else:
            changed = json.loads((tmp_path / value).read_text()) | json.loads(f"{{{block}}}")
            (tmp_path / value).write_text(json.dumps(changed))
    assert promised


@pytest.mark.parametrize("page", [*PAGES, ROOT / "docs/report.md"], ids=lambda page: page.stem)
def test_its_links_and_drawings_lead_somewhere(page):
    for path, heading in re.findall(r"]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        text = (page.parent / path if path else page).read_text(encoding="utf-8")
        titles = {
            re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"^#+ (.+)", text, re.M)
        }
        assert not heading or heading in titles, (path, heading)
