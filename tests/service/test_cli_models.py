"""Other programs' models on the command line."""

import json
import re
import shlex

import pytest

from leansteel.app.cli.layout import WIDTH, laid_out
from tests.service.harness import ROOT, WINDOWS, example, run
from tests.service.models import BEAM, PLATED, PORTAL, RESIZED, VERDICT, line_of


@pytest.fixture(params=["here", "on a service"])
def where(request):
    return [] if request.param == "here" else ["--url", request.getfixturevalue("service").url]


@pytest.fixture
def beam(tmp_path):
    (tmp_path / "beam.std").write_bytes(BEAM.encode())
    return tmp_path / "beam.std"


def test_import_prints_a_problem_that_solve_takes_and_its_notes_apart():
    result = run("import", "-", stdin=BEAM)
    assert result.returncode == 0 and "read as a STAAD model" in result.stderr
    assert re.search(r'"2": \[120(\.0)?, 0', result.stdout)
    solution = json.loads(run("solve", "-", "--json", stdin=result.stdout).stdout)
    assert [group["section"] for group in solution["available"]["groups"].values()] == ["W12X14"]


def test_the_layout_is_the_same_json_within_its_width():
    problem = example("roof-truss", name="Träger", description="", held=[f"node {n}" for n in range(200)])
    text = laid_out(problem)
    assert json.loads(text) == problem and text.isascii()
    assert max(map(len, text.splitlines())) <= WIDTH


def test_a_refusal_gives_its_place_and_the_flags_that_let_it_through():
    refused = run("import", "-", stdin=PLATED)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert f"line {line_of(PLATED, 'SPECTRUM')}: " in refused.stderr
    flags = shlex.split(re.search("add: (.*)", refused.stderr)[1])
    assert flags[::2] == ["--leave-out"] * 2
    assert run("import", "-", *flags[:2], stdin=PLATED).returncode == 2
    last = run("solve", "-", *flags, stdin=PLATED).stdout.splitlines()[-1]
    assert last.startswith(VERDICT) and f"Left out: {flags[1]}, {flags[3]}." in last


def test_solve_writes_the_same_file_with_the_new_section_and_ends_with_the_saving(where, beam):
    beam.write_bytes(BEAM.replace("\n", "\r\n").encode("utf-16"))
    out = beam.with_name("out.std")
    result = run("solve", beam, "--write", out, *where)
    assert result.returncode == 0, result.stderr
    assert result.stdout.splitlines()[-1].startswith(VERDICT)
    assert out.read_bytes() == RESIZED.replace("\n", "\r\n").encode("utf-16")
    checked = run("check", out, *where)
    assert checked.returncode == 0 and checked.stdout.splitlines()[-1].startswith("Passes")


def test_with_json_the_saving_goes_to_standard_error_and_overwrite_replaces_the_input(beam):
    result = run("solve", beam, "--json", "--write", beam, "--overwrite")
    assert json.loads(result.stdout)["available"]["passes"] and VERDICT in result.stderr.splitlines()[-1]
    assert beam.read_text() == RESIZED and list(beam.parent.iterdir()) == [beam]


def test_a_heavier_design_says_that_yours_fails():
    last = run("solve", "-", stdin=BEAM.replace("W12X35", "W10X12")).stdout.splitlines()[-1]
    assert re.match("Passes, 1[78] % heavier than yours, which FAILS", last)  # 14 lb/ft against 12


def test_nothing_is_written_for_a_design_that_fails(beam):
    out = beam.with_name("out.std")
    beam.write_text(BEAM.replace("W12X35", "W10X12"))
    checked = run("check", beam, "--write", out)
    assert checked.returncode == 3 and "Nothing was written" in checked.stdout
    beam.write_text(BEAM.replace("-0.4", "-4000"))
    assert run("solve", beam, "--write", out).returncode == 3
    assert not out.exists()


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["--write", "beam.std"], "--overwrite"),
        (["--write", "link.std"], "--overwrite"),
        (["--write", "absent/out.std"], "no such folder"),
        (["--report", "beam.std"], "it is the input"),
        (["--write", "out.xlsx", "--schedule", "out.xlsx"], "another of the outputs"),
        (["--write", "out.std", "--patch", "moves.json"], "only sections are written back"),
        (["--patch", "beam.std"], "Not valid JSON"),
        (["--code", "bs-5950"], "aisc-360"),
    ],
)
def test_what_cannot_be_done_is_refused_before_the_solve(beam, monkeypatch, arguments, says):
    monkeypatch.chdir(beam.parent)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    link = beam.with_name("link.std")
    (link.hardlink_to if WINDOWS else link.symlink_to)(beam)  # a symbolic one needs a privilege there
    beam.with_name("moves.json").write_text('{"dimensions": {"span": {}}}')
    result = run("solve", "beam.std", *arguments)
    assert (result.returncode, result.stdout, beam.read_text()) == (2, "", BEAM)
    assert says in result.stderr


def test_a_patch_beside_the_file_is_announced_and_one_that_is_named_replaces_it(beam):
    beside, named = beam.with_name("beam.std.patch.json"), beam.with_name("other.json")
    beside.write_text('{"name": "beside"}')
    named.write_text('{"max_utilization": 0.8}')
    result = run("import", beam)
    assert json.loads(result.stdout)["name"] == "beside" and f"Using {beside}" in result.stderr
    result = run("import", beam, "--patch", named)
    problem = json.loads(result.stdout)
    assert (problem["max_utilization"], problem.get("name") == "beside") == (0.8, False)
    assert f"and not {beside}" in result.stderr


def test_the_code_and_the_groups_can_be_chosen():
    problem = json.loads(run("import", PORTAL, "--code", "EN-1993", "--groups", "member").stdout)
    assert problem["code"]["name"] == "en-1993" and len(problem["groups"]) == len(problem["members"])


@pytest.mark.parametrize(
    ("arguments", "text", "says"),
    [
        (["import"], "{}", "needs no importing"),
        (["solve", "--groups", "role"], json.dumps(example()), "--groups is for a SAP2000"),
        (["solve", "--write", "out.std"], json.dumps(example()), "--write is for a SAP2000"),
        (["study"], BEAM, "leansteel import"),
        (["solve"], "ISO-10303-21;\nHEADER;\n", "STAAD"),
    ],
    ids=["import JSON", "groups", "write", "study", "foreign"],
)
def test_the_wrong_kind_of_file_is_pointed_the_right_way(arguments, text, says):
    result = run(*arguments, "-", stdin=text)
    assert (result.returncode, result.stdout) == (2, "") and says in result.stderr


def test_the_example_comes_back_lighter_and_then_passes_at_the_same_weight(tmp_path):
    solved = run("solve", PORTAL, "--json", "--write", tmp_path / "out.std")
    design = json.loads(solved.stdout)["available"]
    assert design["baseline"]["passes"] and design["baseline"]["saving"] > 0
    checked = json.loads(run("check", tmp_path / "out.std", "--json").stdout)
    assert checked["passes"] and checked["weight"] == pytest.approx(design["weight"])
