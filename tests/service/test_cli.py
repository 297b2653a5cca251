"""The commands `solve`, `check` and `study`, on their own and against a service."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.reports.designs import beam, buckled, hall, stresses, strut
from tests.service.harness import LEANSTEEL, ROOT, WINDOWS, environment, example, run, too_weak
from tests.service.servers import free_port

PORTAL = ROOT / "examples/report-portal.json"
STUDY = {
    "problem": example(),
    "variants": {"rollers": {"supports": {"A": ["y"], "D": ["y"]}}, "weak": too_weak(), "as drawn": {}},
}


@pytest.fixture(params=["here", "on a service"])
def where(request):
    return [] if request.param == "here" else ["--url", request.getfixturevalue("service").url]


def loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", *LEANSTEEL[1:], *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    return {line.rpartition("|")[2].strip() for line in lines}


def test_a_command_loads_only_what_it_needs():
    service_stack = {"alembic", "celery", "fastapi", "httpx", "sqlalchemy", "uvicorn"}
    assert loaded_by("--help") & {"typer", "numpy", "pydantic", *service_stack} == {"typer"}
    assert loaded_by("solve", PORTAL) & {"numpy", *service_stack} == {"numpy"}


def test_solve_prints_a_table_and_is_quiet_in_a_pipe(where):
    result = run("solve", PORTAL, *where)
    assert (result.returncode, result.stderr) == (0, "")
    rows = [line.split()[:3] for line in result.stdout.splitlines()]
    # By enumeration of the 1964 table: 30 ft of each, at 25 and 76 lb/ft.
    assert ["columns", "10WF25", "750.00"] in rows and ["beam", "24WF76", "2,280.0"] in rows
    assert ["Available:", "3,030.0", "lb,"] in rows
    assert "\x1b" not in result.stdout


def test_solve_prints_json_that_check_reads(where, tmp_path):
    printed = run("solve", "-", "--json", "--response", *where, stdin=PORTAL.read_text()).stdout
    solution = json.loads(printed)
    assert list(solution) == ["continuous", "available"]
    assert list(solution["available"]["response"]) == ["gravity"]

    (tmp_path / "solution.json").write_text(printed, encoding="utf-16")  # as PowerShell redirects it
    checked = json.loads(run("check", PORTAL, tmp_path / "solution.json", "--json").stdout)
    assert checked["utilization"] == pytest.approx(solution["available"]["utilization"])
    assert "response" not in checked


@pytest.mark.parametrize(
    ("text", "status", "says"),
    [
        ('{"name": }', 2, "line 1, column 10"),
        (json.dumps(example(suports={})), 2, "/suports: Unknown field"),
        (json.dumps(too_weak()), 3, "Infeasible"),
        (json.dumps(beam(materials={"steel": {"E": 200_000, "density": 7850}})), 3, "check for a unit mistake"),
        (json.dumps(STUDY), 2, "Run it with `leansteel study`"),
    ],
    ids=["not JSON", "invalid", "infeasible", "E in the wrong unit", "a study"],
)
def test_bad_input_and_infeasible_have_their_own_exit_codes(where, text, status, says):
    result = run("solve", "-", *where, stdin=text)
    assert (result.returncode, result.stdout) == (status, "")
    assert says in result.stderr and "Traceback" not in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        ([PORTAL, "-s", "columns=18wf55", "-s", "beam=18WF55"], 0, "Passes: 3,300.0 lb"),  # 60 ft at 55 lb/ft
        ([PORTAL, "-s", "columns=10WF25", "-s", "beam=10WF25"], 3, "Fails: 1,500.0 lb"),
        ([PORTAL, "-s", "columns=18WF55", "-s", "beam=18WF56"], 2, "/design/beam"),
        ([PORTAL, "-s", "columns"], 2, "NAME=VALUE"),
        ([PORTAL, "--report", "portal.pdf"], 2, "writes HTML"),
        (["absent.json"], 2, "Cannot read absent.json"),
    ],
)
def test_check(arguments, status, says):
    result = run("check", *arguments)
    assert result.returncode == status
    assert says in result.stdout + result.stderr


def test_check_takes_dimensions_and_shows_them_with_the_limits_and_the_cost(tmp_path):
    sections = dict.fromkeys(example("roof-truss-depth")["groups"], "SHS100x100x4")
    (tmp_path / "design.json").write_text(json.dumps(sections))
    result = run("check", ROOT / "examples/roof-truss-depth.json", tmp_path / "design.json", "-d", "depth=2400 mm")
    rows = [line.split()[:2] for line in result.stdout.splitlines()]
    assert ["depth", "2.4000"] in rows and ["Limit", "Where"] in rows, result.stderr
    assert "kg, cost " in result.stdout


def test_limits_have_units_and_a_bare_failure_reads_as_one():
    result = run("check", "-", "-s", "beam=strong", stdin=json.dumps(beam(code=stresses("149.99 MPa"))))
    assert "18.75 mm 60 mm" in " ".join(result.stdout.split())  # 5wL⁴/384EI, and L/100
    assert "utilization 1.001" in result.stdout and "1.001" in result.stderr


def test_solve_shows_what_the_design_relies_on_before_the_warnings(where):
    lines = run("solve", "-", *where, stdin=json.dumps(strut())).stdout.splitlines()
    expected = [  # the closed forms given with `strut`
        "Critical load factor: 6.75 under factored, driven by post",
        "  - ASSUMED at nodes A, B (both flanges): up to 2 kip and 17.8 kip/in",
        "  - given at 1 point of posts (both flanges): 2 kip and 17.8 kip/in",
        "Assumptions",
        "Warnings",
    ]
    assert [line for line in lines if line in expected] == expected
    assert len(lines) < 35


def test_check_shows_limits_on_pure_numbers_and_its_notes_last():
    shown = run("check", "-", "-s", "columns=IPE270", "-s", "girder=IPE400", stdin=json.dumps(hall())).stdout
    rows = [line.split() for line in shown.splitlines()]
    assert next(row for row in rows if row[:1] == ["slenderness"])[-2] == "200"
    assert next(row for row in rows if row[:4] == ["critical", "load", "factor", "(minimum)"])[-2] == "10"
    assert "(top flange): " in shown and " kN/mm per m" in shown
    assert shown.index("Assumptions") < shown.index("Notes") < shown.index("Taken out of the candidates")


def test_a_study_gives_the_warnings_that_only_a_design_shows(where):
    truss = example("roof-truss", tube_joints=False, solver={"time_limit": 3})
    truss.pop("held", None)
    body = {"problem": truss, "variants": {"assumed": {}, "stated": {"held": list(truss["nodes"])}}}
    shown = run("study", "-", *where, stdin=json.dumps(body)).stdout
    assert "  - assumed: Nodes " in shown and shown.count("assumed to be held out of the plane") == 1


def test_an_unstable_check_shows_no_group_as_passing():
    shown = " ".join(run("check", "-", "-s", "beam=weak", stdin=json.dumps(buckled())).stdout.split())
    assert "post 0.000452 (A = 4.52 cm²) 10.645 not known" in shown


def test_a_study_says_each_warning_once_and_refuses_a_single_problem():
    problem = beam(materials={"steel": {"E": "2000 GPa", "density": 7850}})
    result = run("study", "-", stdin=json.dumps({"problem": problem, "variants": {"a": {}, "b": {}}}))
    assert result.stdout.count("unit mistake") == 1 and "a, b: Material" in result.stdout
    assert "Run it with `leansteel solve`" in run("study", PORTAL).stderr


def test_study_shows_the_comparison(where):
    result = run("study", "-", *where, stdin=json.dumps(STUDY))
    rows = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert (result.returncode, result.stderr) == (0, "")
    assert any(row.startswith("1 as drawn 3,030.0 lb") for row in rows)
    assert {"rollers mechanism", "weak infeasible", "Best: as drawn"} <= set(rows)


def test_a_study_without_any_design_exits_as_infeasible():
    result = run("study", "-", "--json", stdin=json.dumps(STUDY | {"variants": {"weak": too_weak()}}))
    assert (result.returncode, json.loads(result.stdout)["best"]) == (3, None)


def test_a_name_stays_text():
    name = "[bold red]x[/nonsense] :smile: \x1b[2J\n\u202e"
    shown = r"[bold red]x[/nonsense] :smile: \x1b[2J\n\u202e"
    problem = json.dumps(example(name=name)).replace('"columns"', json.dumps(name))
    assert run("solve", "-", stdin=problem).stdout.count(shown) >= 2
    assert shown in run("solve", "-", stdin=json.dumps(example(**{name: 1}))).stderr


@pytest.mark.skipif(WINDOWS, reason="Windows has no pseudo-terminal in Python")
def test_a_terminal_shows_progress_and_ctrl_c_stops_the_run(where, long_problem, tmp_path, request):
    import pty

    (tmp_path / "long.json").write_text(json.dumps(long_problem | {"name": "interrupted"}))
    ours, theirs = pty.openpty()
    command = [*LEANSTEEL, "solve", tmp_path / "long.json", *where]
    with subprocess.Popen(command, stderr=theirs, env=environment() | {"TERM": "xterm"}) as process:
        os.close(theirs)
        screen = b""
        while b"utilization" not in screen:
            screen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"Interrupted." not in screen:
            screen += os.read(ours, 4096)
    os.close(ours)
    assert process.returncode == 130
    if where:
        newest = request.getfixturevalue("service").get("/jobs?limit=1")["items"][0]
        assert (newest["name"], newest["status"]) == ("interrupted", "cancelled")


@contextmanager
def lossy_proxy(service):
    """Passes every request on, but drops the first answer and turns the second into a 503."""
    mishaps = ["drop", "503"]

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            answer = service.client.request(self.command, self.path, content=body, headers=dict(self.headers))
            mishap = mishaps.pop(0) if mishaps else None
            if mishap != "drop":
                self.send_response(503 if mishap else answer.status_code)
                self.end_headers()
                self.wfile.write(b"<html>" if mishap else answer.content)

        do_GET = do_POST = relay

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
    assert not mishaps


def test_a_submission_whose_answer_is_lost_makes_one_job(service):
    with lossy_proxy(service) as url:
        result = run("solve", "-", "--url", url, stdin=json.dumps(example(name="sent three times")))
    assert result.returncode == 0, result.stderr
    assert [job["name"] for job in service.pages("/jobs")].count("sent three times") == 1


def test_the_key_comes_from_the_environment(start_service):
    url = start_service(api_keys="k3y").url
    refused = run("solve", PORTAL, "--url", url)
    assert (refused.returncode, "LEANSTEEL_API_KEY" in refused.stderr) == (1, True)
    assert run("solve", PORTAL, "--url", url, api_key="k3y").returncode == 0


def test_a_service_that_is_not_there_is_named():
    url = f"http://127.0.0.1:{free_port()}"
    result = run("solve", PORTAL, "--url", url)
    assert (result.returncode, result.stderr.startswith(f"Cannot reach {url}")) == (1, True)
