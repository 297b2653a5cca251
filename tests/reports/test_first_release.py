"""The files of a result that release 0.1.0 stored, made with no service."""

import json

from pytest import approx

from leansteel.app.reports import files
from tests.reports.designs import Report, sheet_rows, workbook
from tests.reports.mathml import assert_reproduced
from tests.service.first_release import JOB, stored


def test_it_has_its_own_numbers_worked_and_reactions_that_agree_with_those_it_stored():
    problem = stored("SELECT document FROM problems WHERE job = ?")
    continuous = stored("SELECT design FROM designs WHERE job = ? AND kind = 'continuous'")
    design, response = (
        json.loads(stored(f"SELECT {column} FROM designs WHERE job = ? AND kind = 'available'"))
        for column in ("design", "response")
    )
    job = files.StoredJob(JOB, problem, continuous, json.dumps(design | {"response": response}), [])
    html, book = files.of_job("report", job).content, workbook(files.of_job("schedule.xlsx", job).content)
    text = Report(html).text
    assert "Out of date" in text[""] and "What must be braced Not worked out" in text["summary"]
    assert "3,150 lb" in text["summary"] and "Deflected shape" in text["forces"]
    assert "did not work out" in text["stability"] and "none" not in text["stability"].lower()
    assert_reproduced(html.decode(), at_least=2)
    assert book.active["A2"].value == "RUN AGAIN" and len(sheet_rows(book["Along members"])) > 3 * 9 - 1
    # Its analysis was linear, so the cases add up to each stored combination.
    cases = {(row["Node"], row["Load case"]): row["Fy (kip)"] for row in sheet_rows(book["Reactions by load case"])}
    combinations = json.loads(problem).get("combinations", {})
    for row in sheet_rows(book["Reactions"]):
        factors = combinations.get(row["Combination"], {"factors": {row["Combination"]: 1}})["factors"]
        assert row["Fy (kip)"] == approx(sum(factor * cases[row["Node"], case] for case, factor in factors.items()))
