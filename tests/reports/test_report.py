"""The calculation report. Expected values are the closed forms given with `beam`."""

from dataclasses import replace

import pytest

from benchmarks.structures import building
from leansteel import solver
from leansteel.app.reports.quantities import Rating, figure
from tests.reports.designs import MARKUP, Report, beam, checked, made, named, sheet_rows, solved, stresses, workbook
from tests.service.harness import example


def report(handover):
    return Report(made("report", handover))


def test_a_reader_can_follow_the_governing_check():
    text = report(solved(beam())).text
    assert "Passes" in text["summary"] and "240 kg" in text["summary"] and "Proven lightest" in text["summary"]
    assert "need an engineer's review" in text["summary"]
    assert "wy = -20 kN/m member AB" in text["inputs"] and "deflection ≤ span / 100" in text["inputs"]
    assert "Sx = 600 cm³" in text["checks"] and "90 kNm600 cm³ =150 MPa" in text["checks"]
    assert "150 MPa 200 MPa 0.750" in text["checks"]
    assert "18.75 60 mm" in text["limits"]  # 5wL⁴/384EI, against L/100
    assert "A floor 0.000 60.000 0.000" in text["reactions"]
    assert "Not checked" in text["basis"]


@pytest.mark.parametrize(
    ("length", "force", "expected"),
    [
        ("mm", "N", ["150 MPa", "90 kNm", "6 m long"]),
        ("Metres", "MN", ["150 MPa", "90 kNm", "6 m long"]),
        # 1 ksi is 6.894757 MPa, and 1 kip-ft is 1.355818 kNm.
        ("FEET", "lb", ["21.76 ksi", "66.38 kip-ft", "19.69 ft long"]),
        ("in", "kips", ["21.76 ksi", "66.38 kip-ft", "19.69 ft long"]),
    ],
)
def test_quantities_are_in_the_units_that_engineers_read(length, force, expected):
    text = report(checked(beam({"length": length, "force": force, "mass": "kg"}), beam="strong")).text["checks"]
    assert [words for words in expected if words not in text] == []


def test_it_says_what_stops_the_next_lighter_section_and_how_much_is_proven():
    handover = solved(beam())
    assert "beam strong weak 1.500 tension of member AB, under floor yes" in report(handover).text["optimization"]
    [row] = sheet_rows(workbook(made("schedule.xlsx", handover))["Next lighter"])
    assert (row["Next lighter"], row["Its utilization"]) == ("weak", 1.5)  # 300 MPa over 200
    design = handover.design.model_copy(update={"optimality": "unproven", "proven_share": 0.679})
    design.groups["beam"].next_lighter.estimated = True
    text = report(replace(handover, design=design)).text
    assert "Groups with 67 % of the weight are proven" in text["summary"] and "(estimated" in text["optimization"]


def test_a_design_that_barely_fails_says_so():
    text = report(checked(beam(code=stresses("149.99 MPa")), beam="strong")).text
    assert "FAILS" in text["summary"] and "Failing members: AB" in text["summary"]
    assert "Highest utilization 1.001" in text["summary"] and "only checked" in text["summary"]
    assert not any("1.000" in words for words in text.values())


def test_a_design_that_passes_only_by_its_tolerance_says_so():
    text = report(solved(beam(code=stresses("149.5 MPa"), solver={"tolerance": 0.01}))).text["summary"]
    assert "tolerance of 1 %" in text and "over, within tolerance" in text


@pytest.mark.parametrize(
    ("rating", "text", "verdict"),
    [
        (Rating(0.9996), "1.000", "passes"),
        (Rating(1 + 1e-12), "1.000", "passes"),
        (Rating(1 + 1e-6), "1.001", "fails"),
        (Rating(0.9001, allowed=0.9), "0.901", "fails"),
        (Rating(1.004, tolerance=0.01), "1.004", "tolerated"),
    ],
)
def test_a_utilization_over_its_limit_is_never_rounded_down_to_it(rating, text, verdict):
    assert (str(rating), rating.verdict) == (text, verdict)


def test_figures_keep_their_whole_digits_and_drop_trailing_zeros():
    assert [figure(value) for value in (-0.0, 0.012346, 2.5, 100, 123456.7)] == [
        "0",
        "0.01235",
        "2.5",
        "100",
        "123,457",
    ]


def test_it_needs_nothing_else_and_a_name_stays_text():
    found = report(solved(named(MARKUP)))
    assert "script" not in found.tags
    assert MARKUP in found.labels and MARKUP in found.text["checks"]
    assert all(address.startswith(("#", "data:")) for address in found.addresses)


@pytest.mark.parametrize("name", ["report-truss", "report-two-story", "portal-shed"])
def test_every_group_and_warning_of_an_example_is_reported(name):
    handover = solved(example(name))
    text = report(handover).text
    for group, result in handover.design.groups.items():
        assert f"{group}: {handover.section(group)}" in text["checks"] and result.governing.clause in text["checks"]
    assert all(warning in text["summary"] for warning in handover.design.warnings)
    assert "Convergence" in text["optimization"] and "real sections" in text["optimization"]
    assert ("no wider than columns" in text["limits"]) == (name == "portal-shed")


def test_variable_dimensions_and_cost_are_those_of_the_design():
    truss = example("roof-truss-depth", tube_joints=False, solver={"time_limit": 5})
    truss["dimensions"]["depth"]["min"] = 2.2  # so that the depth found is not the one drawn
    handover = solved(truss)
    assert handover.outline.nodes == handover.design.nodes != truss["nodes"]
    assert f"Cost {figure(handover.design.objective.value, 5)}" in report(handover).text["summary"]


def test_a_space_building_is_drawn_in_planes_that_label_every_section():
    problem = building(3, 2, 3, 1)
    groups = solver.outline(solver.prepare(problem)).groups
    sections = {name: group.candidates[-1] for name, group in groups.items()}
    found = report(checked(problem, **sections))
    assert "Elevation" in found.text["design"] and set(sections.values()) <= set(found.labels)


def test_an_unstable_design_has_a_report_without_forces():
    thrust = {"floor": {"nodal": [{"node": "B", "fx": -5000}]}}  # π²EI/L² is 2,193 kN
    text = report(checked(beam(load_cases=thrust, analysis={"second_order": True}), beam="weak")).text
    assert "FAILS" in text["summary"] and "UNSTABLE" in text["inputs"] and "no combination is stable" in text["forces"]


def test_a_design_with_no_strength_combination_is_not_called_checked():
    service_only = {"sls": {"factors": {"floor": 1}, "use": "service"}}
    text = report(solved(beam(combinations=service_only))).text
    assert "not checked for strength" in text["summary"]
