"""The CSV files and the workbook. Expected values are the closed forms given with `beam`."""

import codecs

import pytest
from pytest import approx

from leansteel.app.reports import schedules, spreadsheets
from tests.reports.designs import (
    FORMULA,
    MARKUP,
    Report,
    beam,
    buckled,
    checked,
    csv_rows,
    made,
    named,
    sheet_rows,
    solved,
    stresses,
    workbook,
)
from tests.service.harness import example

NEWTONS = {"length": "mm", "force": "N", "mass": "kg"}


def test_the_csv_has_a_mark_for_excel_and_plain_numbers():
    content = made("schedule.csv", checked(beam(NEWTONS), beam="strong"))
    [row] = csv_rows(content)
    assert content.startswith(codecs.BOM_UTF8)
    assert (row["Member"], row["Section"], row["Result"]) == ("AB", "strong", "OK")
    assert [float(row[key]) for key in ("Length (m)", "Weight (kg)", "Utilization")] == [6, 240, 0.75]


def test_the_take_off_adds_up_to_the_members():
    handover = solved(example("report-two-story"))
    members, (*lots, total) = (csv_rows(made(kind, handover)) for kind in ("schedule.csv", "takeoff.csv"))
    for lot in lots:
        own = [float(row["Weight (lb)"]) for row in members if row["Section"] == lot["Section"]]
        assert (int(lot["Members"]), float(lot["Weight (lb)"])) == (len(own), approx(sum(own)))
    assert sum(float(lot["Weight (lb)"]) for lot in lots) == approx(float(total["Weight (lb)"]))
    assert float(total["Weight (lb)"]) == approx(handover.design.weight)


def test_the_workbook_has_forces_and_reactions_as_numbers():
    book = workbook(made("schedule.xlsx", checked(beam(NEWTONS), beam="strong")))
    assert book.sheetnames[:7] == ["Members", "Take-off", "Summary", "Limits", "Forces", "Force envelope", "Reactions"]
    [forces], [envelope] = sheet_rows(book["Forces"]), sheet_rows(book["Force envelope"])
    assert [forces[key] for key in ("V start (kN)", "V end (kN)", "M end (kNm)", "M max (kNm)")] == [60, -60, 0, 90]
    assert (envelope["M max (kNm)"], envelope["V min (kN)"]) == (90, -60)
    assert [(row["Node"], row["Fy (kN)"]) for row in sheet_rows(book["Reactions"])] == [("A", 60), ("B", 60)]


def test_too_many_forces_leave_the_envelope_and_say_so(monkeypatch):
    monkeypatch.setattr(schedules, "MOST_FORCE_ROWS", 0)
    book = workbook(made("schedule.xlsx", checked(beam(), beam="strong")))
    assert "Forces" not in book.sheetnames and "Force envelope" in book.sheetnames
    assert "too many" in dict(book["Summary"].values)["Forces"]


def test_a_member_that_barely_fails_reads_as_failing():
    handover = checked(beam(code=stresses("149.99 MPa")), beam="strong")
    book = workbook(made("schedule.xlsx", handover))
    for [row] in (csv_rows(made("schedule.csv", handover)), sheet_rows(book["Members"])):
        assert (float(row["Utilization"]), row["Result"]) == (1.001, "FAILS")
    assert dict(book["Summary"].values)["Result"] == "FAILS"


@pytest.mark.parametrize("name", [FORMULA, "+1", "-A1", "@SUM(A1)", "#N/A", MARKUP, 'Träger, "梁"'])
def test_a_name_stays_text(name):
    handover = solved(named(name))
    [row] = csv_rows(made("schedule.csv", handover))
    expected = f"'{name}" if name[0] in "=+-@" else name
    assert {row[key] for key in ("Member", "Group", "Section", "Material", "Start node", "Combination")} == {expected}
    book = workbook(made("schedule.xlsx", handover))
    assert book["Members"]["A2"].value == name
    assert {cell.data_type for sheet in book for cells in sheet for cell in cells} == {"s", "n"}


def test_characters_that_a_workbook_cannot_hold_are_replaced():
    table = schedules.Table("Members", ["Member"], [["a\x00b\x1fc\uffff\ud800"]])
    assert workbook(spreadsheets.as_workbook([table]))["Members"]["A2"].value == "a\ufffdb\ufffdc\ufffd\ufffd"


def test_nothing_in_an_unstable_design_reads_as_passing():
    handover = checked(buckled(), beam="weak")
    assert [row["Result"] for row in csv_rows(made("schedule.csv", handover))] == ["FAILS", "not known"]
    assert [row["Result"] for row in sheet_rows(workbook(made("schedule.xlsx", handover))["Limits"])] == ["not known"]
    summary = Report(made("report", handover)).text["summary"]
    assert "no member or limit is known to pass" in summary and "OK" not in summary
