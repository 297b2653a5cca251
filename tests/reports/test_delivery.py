"""The files from the service and from the command line."""

import json

import pytest

from tests.reports.designs import Report, beam, csv_rows, sheet_rows, stresses, workbook
from tests.service.harness import example, refusal, run


@pytest.fixture
def beam_file(tmp_path):
    (tmp_path / "beam.json").write_text(json.dumps(beam()))
    return tmp_path / "beam.json"


def test_a_job_has_a_report_and_schedules_under_a_safe_name(service):
    job = service.solve(beam(name='../Träger "1"; 梁'))["id"]
    report, csv, xlsx = (
        service.client.get(f"/jobs/{job}/{end}") for end in ("report", "schedule.csv", "schedule.xlsx")
    )
    assert report.headers["Content-Type"] == "text/html; charset=utf-8"
    assert "default-src 'none'" in report.headers["Content-Security-Policy"]
    assert "Convergence" in Report(report.content).text["optimization"]
    assert csv.headers["Content-Disposition"] == 'attachment; filename="trager-1-schedule.csv"'
    assert (
        csv_rows(csv.content)[0]["Section"] == sheet_rows(workbook(xlsx.content)["Members"])[0]["Section"] == "strong"
    )


def test_a_job_with_only_a_continuous_solution_has_a_report(service):
    problem = example("report-truss", code=stresses(20))
    for group in problem["groups"].values():
        group["sections"] = {"area_range": [0.1, 100]}
    report = service.client.get(f"/jobs/{service.solve(problem)['id']}/report")
    assert "not held to real sections" in Report(report.content).text["summary"]


def test_a_job_without_a_design_has_no_files(service):
    job = service.solve(beam(code=stresses("1 MPa")))["id"]
    refusal(service.client.get(f"/jobs/{job}/report"), 409, "no_design")
    refusal(service.client.get(f"/jobs/{'0' * 32}/schedule.csv"), 404, "not_found")


def test_a_check_has_the_same_files(service):
    response = service.client.post("/checks/schedule.csv", json={"problem": beam(), "design": {"beam": "weak"}})
    assert [(row["Utilization"], row["Result"]) for row in csv_rows(response.content)] == [
        ("1.5", "FAILS")
    ]  # 300 / 200
    refusal(service.client.post("/checks/report", json={"problem": beam()}), 422, "invalid_problem")


@pytest.mark.parametrize("remote", [False, True], ids=["locally", "on a service"])
def test_solve_writes_the_files(service, beam_file, remote):
    report, schedule = beam_file.with_suffix(".html"), beam_file.with_suffix(".XLSX")
    result = run("solve", beam_file, "--report", report, "--schedule", schedule, *["--url", service.url] * remote)
    assert result.returncode == 0, result.stderr
    assert "Convergence" in Report(report.read_bytes()).text["optimization"]
    assert workbook(schedule.read_bytes())["Members"]["C2"].value == "strong"


def test_check_writes_the_files_of_a_failing_design(beam_file):
    schedule = beam_file.with_suffix(".csv")
    assert run("check", beam_file, "-s", "beam=weak", "--schedule", schedule).returncode == 3
    assert csv_rows(schedule.read_bytes())[0]["Result"] == "FAILS"


@pytest.mark.parametrize(("option", "name"), [("--schedule", "out.pdf"), ("--report", "nowhere/out.html")])
def test_a_wrong_path_is_refused_before_the_run(beam_file, option, name):
    result = run("solve", beam_file, option, beam_file.parent / name)
    assert (result.returncode, result.stdout) == (2, "") and name in result.stderr
