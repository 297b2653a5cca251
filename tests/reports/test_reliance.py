"""Spans, restraints and stability in the files. Expected values are the closed forms given with each problem."""

import json
from dataclasses import replace

import pytest
from pytest import approx

from leansteel.app.reports import reliance, report
from leansteel.app.reports.quantities import rounded_down
from tests.reports.designs import (
    FORMULA,
    MARKUP,
    Report,
    beam,
    checked,
    continuous_beam,
    hall,
    made,
    sagging_bar,
    sheet_rows,
    solved,
    strut,
    workbook,
)


def text_of(handover):
    return Report(made("report", handover)).text


def book_of(handover):
    return workbook(made("schedule.xlsx", handover))


@pytest.fixture(scope="module")
def checked_hall():
    return checked(hall(), columns="IPE270", girder="IPE400")


def test_the_report_gives_the_critical_factor_the_restraints_and_the_lengths():
    text = text_of(checked(strut()))
    assert "Critical load factor 6.75" in text["summary"]
    assert "6.75 under factored, driven by post" in text["stability"]
    assumed, given = "node B ASSUMED both flanges 2 kip 17.8 kip/in", "post at 10 ft given both flanges 2 kip"
    assert text["stability"].index(assumed) < text["stability"].index(given)
    assert "post 20 10 10 10" in text["stability"]


def test_the_workbook_has_the_restraints_as_numbers_in_the_units_that_engineers_read():
    metric = strut(units={"length": "mm", "force": "N", "mass": "kg"}, nodes={"A": [0, 0], "B": [0, "20 ft"]})
    metric["load_cases"]["roof"]["nodal"][0]["fy"] = "-200 kip"
    *ends, brace = sheet_rows(book_of(checked(metric))["Restraints"])
    assert [(row["Source"], row["Node"]) for row in ends] == [("ASSUMED", "A"), ("ASSUMED", "B")]
    assert (brace["Member"], brace["At (m)"], brace["To (m)"]) == ("post", approx(3.048), None)
    # 1 kip is 4.448222 kN.
    assert (brace["Force"], brace["Force unit"]) == (approx(2 * 4.448222, 1e-3), "kN")
    assert (brace["Stiffness"], brace["Stiffness unit"]) == (approx(17.778 * 4.448222 / 25.4, 1e-3), "kN/mm")


def test_a_continuous_restraint_is_for_each_unit_of_length(checked_hall):
    [deck] = [each for each in checked_hall.design.restraints if each.to is not None]
    [row] = [row for row in sheet_rows(book_of(checked_hall)["Restraints"]) if row["To (m)"]]
    assert (row["Force"], row["Force unit"]) == (approx(deck.force), "kN/m")
    assert (row["Stiffness"], row["Stiffness unit"]) == (approx(deck.stiffness / 1000), "kN/mm per m")
    assert "girder from 0 to 12 m given top flange" in text_of(checked_hall)["stability"]


def test_every_form_of_input_is_listed_with_its_units(checked_hall):
    text = text_of(checked_hall)
    expected = [
        "the supports, and nodes B, E",
        "braces = every 1.8 m",
        "braces = top flange continuous, bottom flange at 2.4 m, 9 m; load_height = top",
        "right braces = 1; Lcr,y = 6 m",
        "deflection ≤ span / 300 nodes B, C, D, E, from the line",
        "slenderness ≤ 200 in compression, 300 in tension all every strength combination",
        "critical load factor ≥ 10 the structure",
    ]
    assert [words for words in expected if words not in text["inputs"]] == []
    assert "from node B to C to D to E" in text["checks"] and "girder B, C, D, E" in text["members"]


def test_a_member_is_described_by_its_own_parameters_over_its_groups():
    problem = strut()
    problem["groups"]["posts"]["check"] = {"braces": 3, "Ky": 0.9}
    text = text_of(checked(problem))["checks"]
    assert "Ky = 0.9; braces = at 10 ft" in text and "braces = 3" not in text


def test_limits_on_pure_numbers_have_no_unit_and_a_minimum_reads_as_one():
    handover = checked(strut(limits={"slenderness": {"compression": 100}, "critical_load_factor": {"min": 6.76}}))
    rows = {row.pop("Limit"): row for row in sheet_rows(book_of(handover)["Limits"])}
    slender, critical = rows["slenderness"], rows["critical load factor (minimum)"]
    assert (slender["Value"], slender["Allowed"], slender["Unit"]) == (approx(55.2, 2e-3), 100, None)
    assert (critical["Value"], critical["Allowed"], critical["Result"]) == (6.75, 6.76, "FAILS")
    summary = text_of(handover)["summary"]
    assert "critical load factor is below its minimum" in summary and "critical load factor of the structure" in summary


def test_where_nothing_buckles_no_number_is_made_up():
    limits = {"critical_load_factor": {"min": 3}, "slenderness": {"compression": 200}}
    tie = sagging_bar() | {"limits": limits, "load_cases": {"roof": {"nodal": [{"node": "B", "fx": 10}]}}}
    text = text_of(checked(tie))
    assert "none (nothing in compression" in text["stability"]
    assert "none 3 0.000 OK" in text["limits"] and "none none 0.000 OK" in text["limits"]


def test_a_critical_factor_is_never_rounded_up():
    assert [rounded_down(factor) for factor in (0.9999, 2.999, 3 - 1e-12, 1.15, 12345)] == [0.999, 2.99, 3, 1.15, 12300]


def test_notes_come_after_the_warnings_and_apart_from_them(checked_hall):
    design = checked_hall.design.model_copy(update={"warnings": ["Mind this."], "notes": ["By the way."]})
    handover = replace(checked_hall, design=design)
    text = text_of(handover)
    assert "Mind this." in text["summary"] and "By the way." not in text["summary"]
    assert "Notes By the way." in text["basis"]
    rows = list(book_of(handover)["Summary"].values)
    assert rows.index(("Warning", "Mind this.")) < rows.index(("Note", "By the way."))


def test_a_member_is_drawn_with_its_inner_nodes_and_the_force_in_each_piece():
    content = made("report", checked(continuous_beam(), beam="strong"))
    found = Report(content)
    assert {"B", "30 kN", "20", "-10", "90"} <= {label.replace("\xa0", " ") for label in found.labels}
    assert b'<path class="diagram pushed"' in content and "B floor 0.00 150.00" in found.text["reactions"]


def test_a_bar_that_its_own_weight_bends_has_moments():
    handover = checked(sagging_bar())
    assert sheet_rows(book_of(handover)["Force envelope"])[0]["M max (kip-ft)"] == approx(2.45, 1e-3)
    assert "Bending moment" in text_of(handover)["forces"]
    unbent = beam(load_cases={"pull": {"nodal": [{"node": "B", "fx": 1}]}}, limits={})
    unbent["members"]["AB"]["type"] = "truss"
    assert "M max (kNm)" not in sheet_rows(book_of(checked(unbent, beam="weak"))["Force envelope"])[0]


def test_many_restraints_are_condensed_but_the_assumed_stay_named():
    problem = strut(nodes={}, supports={}, groups={}, members={}, load_cases={"roof": {"nodal": []}})
    for i in range(20):
        problem["nodes"] |= {f"A{i}": [i, 0], f"B{i}": [i, 20]}
        problem["supports"] |= {f"A{i}": "pinned", f"B{i}": ["x"]}
        problem["groups"][f"g{i}"] = strut()["groups"]["posts"] | {"check": {"braces": 20}}
        problem["members"][f"m{i}"] = {"nodes": [f"A{i}", f"B{i}"], "group": f"g{i}"}
        problem["load_cases"]["roof"]["nodal"].append({"node": f"B{i}", "fy": -10 * (i + 1)})
    handover = checked(problem)
    assumed, given = reliance.condensed(handover.design, handover.quantities)
    assert assumed.startswith("ASSUMED at nodes A0, B0") and "B19 (both flanges): up to 2 kip" in assumed
    assert given.startswith("given at 400 points of g0, g1") and "and 14 more" in given
    assert len(handover.design.restraints) > report.MOST_RESTRAINT_ROWS
    text = text_of(handover)["stability"]
    assert given in text and "node B19 ASSUMED" in text and "m0 at" not in text
    assert len(sheet_rows(book_of(handover)["Restraints"])) == 440


@pytest.mark.parametrize("name", [MARKUP, FORMULA])
def test_a_name_stays_text(name):
    written = json.dumps(strut(held=["B"]))
    for old in ("post", "posts", "B", "factored"):
        written = written.replace(f'"{old}"', json.dumps(name))
    handover = solved(json.loads(written))
    found, sheet = Report(made("report", handover)), book_of(handover)["Restraints"]
    assert "script" not in found.tags and f"node {name} given" in found.text["stability"]
    assert {cell.data_type for cells in sheet for cell in cells} == {"s", "n"}
    assert sheet_rows(sheet)[-1]["Member"] == name
