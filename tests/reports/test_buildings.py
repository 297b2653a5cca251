"""Joints, floors and today's design in the report and the schedules. Expected values are given with each problem."""

import pytest
from pytest import approx

from leansteel.app.reports import drawings, load_drawings, reactions
from tests.reports.buildings import built, gantry, hinged, pavilion
from tests.reports.designs import (
    FORMULA,
    MARKUP,
    Report,
    beam,
    checked,
    csv_rows,
    made,
    sheet_rows,
    solved,
    workbook,
)
from tests.service.harness import example


def text_of(handover):
    return Report(made("report", handover)).text


def book_of(handover):
    return workbook(made("schedule.xlsx", handover))


def missing(text, *expected):
    return [words for words in expected if words not in text]


@pytest.fixture(scope="module")
def frame():
    return checked(gantry())


def test_the_saving_leads_the_report_and_is_in_the_schedules():
    handover = solved(built("stout"))
    assert not missing(
        text_of(handover)["summary"],
        "Against today's design 33.3 % lighter",
        "Saves 120 kg (33.3 %)",
        "Today's 360 0.500 passes",
        "This one 240 0.750 passes",
        "beam stout strong",
    )
    book = book_of(handover)
    summary, [group] = dict(book["Summary"].values), sheet_rows(book["Against today"])
    assert (summary["Today's weight (kg)"], summary["Today's utilization"]) == (360, 0.5)
    assert (group["Today's section"], group["Section"], group["Changed"]) == ("stout", "strong", "yes")
    assert csv_rows(made("schedule.csv", handover))[0]["Today's section"] == "stout"


def test_a_design_that_fails_today_is_said_to():
    text = text_of(solved(built("weak")))["summary"]
    assert not missing(text, "Today's design FAILS", "member AB is at 1.500", "90 kg (60.0 %) heavier")
    assert "Today's design does not pass" in text_of(checked(built("WEAK")))["summary"]


def test_a_check_is_compared_with_today_unless_it_is_today():
    text = text_of(checked(built("stout")))["summary"]
    assert "sections that it has today" in text and "Against" not in text
    assert "Saves 120 kg" in text_of(checked(built("stout"), beam="strong"))["summary"]
    text = text_of(checked(built("stout"), beam="weak"))["summary"]
    assert "lighter than today's design, but does not pass" in text and "Saves" not in text


@pytest.mark.parametrize("sections", [{"areas": ["100 mm^2", "400 mm^2"]}, {"area_range": ["100 mm^2", "400 mm^2"]}])
def test_todays_section_may_be_an_area(sections):
    problem = beam(load_cases={"pull": {"nodal": [{"node": "B", "fx": 20}]}}, limits={})  # 100 mm² at 200 MPa
    problem["groups"]["beam"] |= {"type": "truss", "sections": sections, "current": "200 mm^2"}
    assert not missing(text_of(solved(problem))["summary"], "50.0 % lighter", "A = 2 cm² A = 1 cm²")
    assert "sections that it has today" in text_of(checked(problem))["summary"]


def test_supports_joints_and_loads_are_listed_as_entered(frame):
    text = text_of(frame)
    assert not missing(
        text["inputs"],
        "A holds x y; spring in rz of 2,800 kNm/rad",
        "D holds x; spring in y of 20 kN/mm",
        "G holds y; lifts off",
        "H holds y; its axes turned 30°",
        "deck B, C",
        "IPE400 start semi-rigid (major 10,000 kNm/rad)",
        "fixed: HEB300; analysed, and not checked HEB300 stiffness Iy × 0.7",
        "wy = -8 kN/m every member of group beams",
        "hoist (live, category E) Mz = 15 kNm at 2 m member BC",
        "wind (wind, reversible) Fx = 10 kN nodes B, E",
        "Generated to EN 1990",
        "1.35 × dead + 1.5 × hoist − 0.9 × wind strength",
        "reported and not limited the structure the mass of 1 × dead",
        *frame.design.combinations,
    )
    assert "start offset (y 400 mm); end offset (y 400 mm)" in text["members"]


def test_they_are_drawn_and_a_member_runs_between_its_offsets(frame):
    sketch = drawings.model(frame)
    assert {"spring", "support lifts", "link", "hinge", "floor", "tied"} <= set(sketch.paths)
    assert list(sketch.paths).index("spring end") > list(sketch.paths).index("hinge")  # or its disc would hide it
    assert {"y 20\u00a0kN/mm", "lifts off", "30°", "deck", *frame.outline.nodes} <= {
        each.text for each in sketch.labels
    }
    metre = (sketch.nodes["E"][0] - sketch.nodes["C"][0]) / 6
    assert sketch.along("CE", 0) == approx(sketch.nodes["C"] - [0, 0.4 * metre])
    assert "15 kNm" in " ".join(label.text for label in load_drawings.cases(frame)[1].labels).replace("\u00a0", " ")


def test_a_group_that_is_not_checked_never_reads_as_passing(frame):
    [pier] = [row for row in csv_rows(made("schedule.csv", frame)) if row["Group"] == "pier"]
    assert (pier["Utilization"], pier["Result"]) == ("", "not checked")
    assert len(drawings.sections(frame, [])[0].paths["rated unchecked"]) == 1
    text = text_of(frame)
    assert "The result leaves out pier" in text["summary"] and "this group is only analysed" in text["checks"]


def test_an_area_load_is_a_pressure_and_a_load_may_be_at_a_node_of_the_floor_alone():
    handover = checked(pavilion())
    text = text_of(handover)
    assert not missing(text["inputs"], "pz = -5 kPa, spanning in y panel a, b, c, d", "roof the 5 at level 4 m")
    assert "kN/m" not in text["inputs"]
    floor, push = load_drawings.cases(handover)
    assert len(floor.paths["load area"]) == 1 and "5\u00a0kPa" in [label.text for label in floor.labels]
    assert "{:.1f} {:.1f}".format(*push.nodes["centre"]) in push.paths["load"][0]
    assert "0 4 27.51 145" in text["movements"]
    assert sheet_rows(book_of(handover)["Storey drifts"])[0]["Drift (mm)"] == approx(27.5, abs=0.05)


def test_the_frequency_is_a_minimum_and_released_ends_turn():
    handover = checked(hinged(), beam="strong")
    text, book = text_of(handover), book_of(handover)
    assert "Lowest frequency 4.09 Hz" in text["summary"] and "4.09 4 Hz 0.976 OK" in text["limits"]
    assert not missing(text["movements"], "moving along y", "AB beam start major -10 floor")
    assert [row["Greatest rotation (mrad)"] for row in sheet_rows(book["End rotations"])] == approx([-10, 10])
    assert "natural frequency is below its minimum" in text_of(checked(hinged(), beam="weak"))["summary"]


def test_an_envelope_of_reactions_leaves_out_a_case_that_only_a_limit_names():
    cases = {"dead": {"uniform": [{"member": "AB", "wy": -10}]}, "live": {"uniform": [{"member": "AB", "wy": -5}]}}
    combinations = {
        "ULS": {"factors": {"dead": 1.4}, "use": "strength"},
        "SLS": {"factors": {"dead": 1, "live": 1}, "use": "service"},
    }
    limits = {"deflection": [{"members": "all", "ratio": 100, "combinations": ["live"]}]}
    handover = checked(beam(load_cases=cases, combinations=combinations, limits=limits), beam="strong")
    least = {row[1]: row[4] for row in reactions.envelope(handover).rows if row[0] == "A" and row[2] == "min"}
    assert least == approx({"strength": 42, "service": 45})  # wL/2


@pytest.mark.parametrize("name", [MARKUP, FORMULA])
def test_a_name_stays_text(name):
    problem = pavilion() | {"generate_combinations": {"standard": "en-1990"}}
    problem["diaphragms"] = {name: problem["diaphragms"]["roof"]}
    problem["load_cases"] = {name: problem["load_cases"]["floor"] | {"kind": "wind", "alternative": name}}
    problem["groups"][name] = problem["groups"].pop("beams")
    for member in list(problem["members"].values())[4:]:
        member["group"] = name
    handover = checked(problem, **{name: "IPE80"})
    found = Report(made("report", handover))
    assert "script" not in found.tags and f"{name} (wind, alternative {name})" in found.text["inputs"]
    assert {cell.data_type for sheet in book_of(handover) for cells in sheet for cell in cells} == {"s", "n"}


def test_the_office_is_reported_by_envelopes_and_governing_combinations():
    handover = checked(example("office-building"))
    found = Report(made("report", handover))
    assert not missing(found.text["inputs"], "psf, spanning in x", "in pattern odd x", *handover.design.combinations)
    assert "kip/ft" not in found.text["inputs"] and "strength max" in found.text["reactions"]
    assert found.tags.count("figure") < 25 < len(handover.design.response)
    assert "in each group" in found.text["movements"]
