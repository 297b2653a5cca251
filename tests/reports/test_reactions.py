"""The reactions for each load case. Expected values are from statics."""

from dataclasses import replace

import pytest
from pytest import approx

from leansteel.app.reports import reactions
from tests.reports.buildings import built, gantry
from tests.reports.designs import Report, beam, checked, made, sheet_rows, solved, stresses, strut, workbook


def by_case(handover):
    rows = sheet_rows(workbook(made("schedule.xlsx", handover))["Reactions by load case"])
    return {(row.pop("Node"), row.pop("Load case")): row for row in rows}


def remarks(handover):
    return " ".join(reactions.case_remarks(handover)).replace("\xa0", " ")


def bay(**changes):
    """A pin-jointed bay, 4 m wide and 3 m high. 12 kN at its top gives each foot 12 × 3 / 4 = 9 kN, up or down."""
    bars = {"material": "steel", "sections": {"areas": ["2000 mm^2"]}, "type": "truss"}
    members = {name: {"nodes": list(name), "group": "bars"} for name in ("AB", "BC", "DC")}
    return (
        beam(
            nodes={"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
            supports={"A": "pinned", "D": "pinned"},
            groups={"bars": bars, "stays": bars | {"type": "tension-only"}},
            members=members | {name: {"nodes": list(name), "group": "stays"} for name in ("AC", "DB")},
            load_cases={
                "dead": {"nodal": [{"nodes": ["B", "C"], "fy": -50}]},
                "wind": {"nodal": [{"node": "B", "fx": 12}]},
            },
            combinations={name: {"factors": {"dead": 1, "wind": way}} for name, way in (("east", 1.5), ("west", -1.5))},
            limits={},
        )
        | changes
    )


def test_they_are_unfactored_and_at_first_order_whatever_the_code_does_to_the_combinations():
    """A 20 ft cantilever: 2 kip at its tip gives 40 kip-ft, however much its 100 kip of roof adds at second order."""
    cases = {"roof": {"nodal": [{"node": "B", "fy": -100}]}, "wind": {"nodal": [{"node": "B", "fx": 2}]}}
    combinations = {"ULS": {"factors": {"roof": 1.2, "wind": 1}}}
    handover = checked(strut(supports={"A": "fixed"}, load_cases=cases, combinations=combinations))
    found = by_case(handover)
    assert list(found["A", "roof"].values()) == approx([0, 100, 0])
    assert list(found["A", "wind"].values()) == approx([-2, 0, 40])
    analysed = max(abs(each.reactions["A"]["mz"]) for each in handover.stable.values())
    assert analysed > 60 and reactions.departures(handover)["moment"].amount == approx(analysed - 40)
    text = Report(made("report", handover)).text["reactions"]
    assert "unfactored, first order" in text and "A wind -2.00 0.00 40.00" in text and "Mz at A" in text


def test_the_stay_that_is_taut_decides_which_foot_takes_the_wind_each_way():
    handover = checked(bay())
    found = {key: [row["Fx (kN)"], row["Fy (kN)"]] for key, row in by_case(handover).items()}
    assert (found["A", "wind"], found["D", "wind"]) == (approx([-12, -9]), approx([0, 9], abs=1e-6))
    assert found["A", "wind, reversed"] == approx([0, 9], abs=1e-6) and found["D", "wind, reversed"] == approx([12, -9])
    assert found["A", "dead"] == approx([0, 50], abs=1e-6) and found["All supports", "wind"] == approx(
        [-12, 0], abs=1e-6
    )
    assert "do not add up exactly" in remarks(handover)


def test_a_case_that_only_the_weight_keeps_taut_has_none_and_says_so():
    hanger = bay(nodes={"A": [0, 3], "B": [0, 0]}, supports={"A": "pinned", "B": ["x"]})
    hanger |= {
        "groups": {"stays": hanger["groups"]["stays"]},
        "members": {"AB": {"nodes": ["A", "B"], "group": "stays"}},
    }
    hanger["load_cases"] = {"dead": {"nodal": [{"node": "B", "fy": -50}]}, "wind": {"nodal": [{"node": "B", "fy": 5}]}}
    handover = checked(hanger)
    assert by_case(handover)["A", "dead"]["Fy (kN)"] == approx(50) and ("A", "wind") not in by_case(handover)
    assert "There are none for wind:" in remarks(handover)


def test_a_support_that_can_lift_is_held_down_so_that_wind_alone_has_reactions():
    cases = {"dead": {"uniform": [{"member": "AB", "wy": -20}]}, "wind": {"uniform": [{"member": "AB", "wy": 5}]}}
    supports = {"A": "pinned", "B": {"y": "fixed", "lift_off": True}}
    problem = beam(load_cases=cases, supports=supports, combinations={"both": {"factors": {"dead": 1, "wind": 1.5}}})
    handover = checked(problem, beam="strong")
    assert by_case(handover)["B", "wind"]["Fy (kN)"] == approx(-15)  # wL/2
    assert "(B) are held down here" in remarks(handover) and "differ" not in remarks(handover)


def test_the_sums_are_the_loads_on_springs_and_inclined_supports_too():
    handover = checked(gantry())
    found = by_case(handover)
    weight = 8 * 18 + handover.design.weight * 9.80665e-3
    assert (found["All supports", "dead"]["Fy (kN)"], found["All supports", "dead"]["Kind"]) == (approx(weight), "dead")
    assert found["All supports", "wind"]["Fx (kN)"] == approx(-20)


@pytest.mark.parametrize("problem", [built("stout"), beam()], ids=["with today's section", "without"])
def test_self_weight_is_that_of_the_design(problem):
    problem["load_cases"] = problem["load_cases"] | {"own": {"self_weight": True}}
    assert by_case(solved(problem))["A", "own"]["Fy (kN)"] == approx(120 * 9.80665e-3)  # half of `strong`


def test_ideal_sizes_have_reactions():
    problem = bay(code=stresses("100 MPa"))
    problem["groups"]["stays"]["sections"] = {"area_range": ["10 mm^2", "1000 mm^2"]}
    problem["groups"]["bars"]["sections"] = {"areas": ["100 mm^2", "2000 mm^2"]}
    handover = solved(problem)
    assert handover.continuous_only and by_case(handover)["A", "wind"]["Fy (kN)"] == approx(-9)
    assert "nearest real section" in remarks(handover)


def test_a_stored_section_that_is_no_longer_known_costs_only_these():
    handover = checked(beam(), beam="strong")
    design = handover.design.model_copy(deep=True)
    design.groups["beam"].section = "withdrawn"
    text = Report(made("report", replace(handover, design=design))).text["reactions"]
    assert "could not be worked out" in text and "A floor 0.000 60.000" in text
