"""Plastic design, by every way in."""

import json

import pytest

from tests.reports.designs import Report, csv_rows, sheet_rows, workbook
from tests.service.harness import example, pointers, refusal, run

PLASTIC = {"analysis": {"plastic": True}, "solver": {}}
BIGELOWS = {"roof": "16WF40", "floor": "21WF62", "upper": "16WF40", "lower": "16WF40"}


def test_the_study_repeats_the_reports_table_3(service):
    body = service.get("/examples/studies/elastic-and-plastic")
    study = service.client.post("/studies", json=body, headers={"Prefer": "wait=90"}).json()
    assert {name: round(each["weight"]) for name, each in study["variants"].items()} == {
        "elastic": 6770,
        "plastic": 6080,
    }
    job = f"/jobs/{study['variants']['plastic']['job']}"
    design = service.get(f"{job}/available")
    assert design["collapse_factor"] > 1.85 and design["mechanism"]["hinges"]
    assert service.pages(f"{job}/trace")[-1]["sections"] == BIGELOWS
    report = Report(service.client.get(f"{job}/report").content)
    assert "2.3 (22)" in report.text["checks"] and "shape factor of 1.12" in " ".join(report.text.values())
    members = sheet_rows(workbook(service.client.get(f"{job}/schedule.xlsx").content)["Members"])
    assert {row["Section"] for row in members} == set(BIGELOWS.values())


def test_a_check_is_plastic_too(service):
    """Bigelow's sections are too weak for Part 1. With lighter lower columns they break Formula 20."""

    def post(path, design, **parts):
        return service.client.post(path, json={"problem": example("report-two-story", **parts), "design": design})

    assert [post("/checks", BIGELOWS, **parts).json()["passes"] for parts in ({}, PLASTIC)] == [False, True]
    rows = csv_rows(post("/checks/schedule.csv", BIGELOWS | {"lower": "16WF36"}, **PLASTIC).content)
    assert "FAILS" in {row["Result"] for row in rows}
    assert post("/checks/report", BIGELOWS | {"lower": "3C4.1"}, **PLASTIC).status_code == 200
    refused = refusal(post("/checks", BIGELOWS, **PLASTIC, code={"name": "aisc-360"}), 422, "invalid_problem")
    assert pointers(refused) == ["/problem/analysis/plastic"]


@pytest.mark.parametrize(("lower", "code"), [("16WF40", 0), ("16WF36", 3)])
def test_the_command_line(tmp_path, lower, code):
    (path := tmp_path / "frame.json").write_text(json.dumps(example("report-two-story", **PLASTIC)))
    chosen = (word for group, name in (BIGELOWS | {"lower": lower}).items() for word in ("-s", f"{group}={name}"))
    result = run("check", path, *chosen)
    assert result.returncode == code and "shape factor" in " ".join((result.stdout + result.stderr).split())
