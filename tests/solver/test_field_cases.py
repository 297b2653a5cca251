"""Faults that users of frame programs report. Expected values are closed forms, worked in each test."""

import numpy as np
import pytest

from leansteel.solver import Infeasible, InvalidProblem, Mechanism, prepare, solve
from tests.solver.documents import PINS, SECTION, SI, US, beam, checked, model, published, response

LINE = {"A": [0, 0], "B": [1, 0], "C": [2, 0]}
TRUSS = {"type": "truss"}


def refusal(document, kind=Mechanism):
    with pytest.raises(kind) as raised:
        prepare(document)
    return raised.value.faults


def test_a_mechanism_is_refused_whatever_the_load():
    members = {"AB": {"releases": {"end": ["major"]}}, "BC": {}}
    faults = refusal(model(LINE, {"A": "pinned", "C": ["y"]}, members, {"nodal": [{"node": "C", "fx": 1}]}))
    assert faults[0].pointer == "/nodes/B"
    assert "'B' can move in y" in faults[0].detail


def test_no_supports_is_a_rigid_body_motion():
    assert "rigid body" in refusal(model({"A": [0, 0], "B": [1, 0]}, {}, ["AB"], {}))[0].detail


def test_a_part_that_hangs_free_is_named():
    nodes = {"A": [0, 0], "B": [1, 0], "C": [3, 0], "D": [4, 0]}
    faults = refusal(model(nodes, {"A": "fixed"}, ["AB", "CD"], {}))
    assert faults[0].pointer == "/members/CD"
    assert "hangs free" in faults[0].detail


def test_a_truss_of_released_frame_members_solves():
    nodes = {"A": [0, 0], "B": [2.5, 2], "C": [5, 0]}
    loads = {"nodal": [{"node": "B", "fy": -20}]}
    found = response(
        model(nodes, {"A": "pinned", "C": "pinned"}, dict.fromkeys(["AB", "BC"], {"releases": PINS}), loads)
    )
    assert pytest.approx([-10 * np.hypot(2.5, 2) / 2] * len(found.members["AB"].N)) == found.members["AB"].N
    assert found.reactions["A"]["fx"] == pytest.approx(12.5)


@pytest.mark.parametrize("releases", [PINS, {"start": ["major", "minor", "torsion"], "end": ["major", "minor"]}])
def test_a_space_truss_of_released_frame_members_solves(releases):
    nodes = {"A": [1, 0, 0], "B": [-0.5, 0.75**0.5, 0], "C": [-0.5, -(0.75**0.5), 0], "D": [0, 0, 1]}
    members = dict.fromkeys(["AD", "BD", "CD"], {"releases": releases})
    document = model(nodes, dict.fromkeys("ABC", "pinned"), members, {"nodal": [{"node": "D", "fz": -3}]})
    assert response(document).members["BD"].N[0] == pytest.approx(-(2**0.5))
    document["load_cases"]["load"]["nodal"][0]["mx"] = 1
    assert "'D' is loaded in rx" in refusal(document)[0].detail


@pytest.mark.parametrize("holders", [["AB"], ["BC"], ["AB", "BC"]])
def test_a_release_enters_the_fixed_end_forces(holders):
    members = {
        name: {"releases": {end: ["major"] * (name in holders)}} for name, end in (("AB", "end"), ("BC", "start"))
    }
    loads = {"uniform": [{"member": name, "wy": -9} for name in members]}
    found = response(model({"A": [0, 0], "B": [5, 0], "C": [10, 0]}, {"A": "fixed", "C": "fixed"}, members, loads))
    assert found.reactions["A"] == pytest.approx({"fx": 0, "fy": 45, "mz": 112.5})
    assert found.displacements["B"]["y"] == pytest.approx(-9 * 5**4 / (8 * 8000))


def test_a_node_on_a_member_is_named_whether_or_not_it_stands():
    nodes = {"A": [0, 0], "B": [3, 1], "C": [1, 0.3333], "D": [1, 2]}
    document = model(nodes, {"A": "pinned", "B": "pinned", "D": "fixed"}, ["AB", "CD"], {})
    assert any("'C' lies on member 'AB'" in warning for warning in checked(document).warnings)
    del document["supports"]["D"]
    assert any("'C' lies on member 'AB'" in fault.detail for fault in refusal(document))


def test_crossing_diagonals_draw_no_warning():
    assert prepare(published("report-truss")).warnings == []


def test_two_nodes_at_one_place_are_named():
    nodes = {"A": [0, 0], "B": [5, 0], "C": [5, 0], "D": [10, 0]}
    design = checked(model(nodes, {"A": "fixed", "D": "fixed"}, ["AB", "CD"], {}))
    assert any("'B' and 'C' are at one place" in warning for warning in design.warnings)


def test_a_misspelt_key_is_refused():
    document = beam(4, {})
    document["members"]["AB"]["relases"] = {}
    (fault,) = refusal(document, InvalidProblem)
    assert fault.pointer == "/members/AB/relases"
    assert "'releases'" in fault.detail


def test_si_and_us_units_choose_the_same_sections():
    def design(units, density):
        document = model(
            {"A": [0, 0], "B": [0, "4 m"], "C": ["9 m", "4 m"], "D": ["9 m", 0]},
            {"A": "fixed", "D": "pinned"},
            {"AB": {}, "BC": {"group": "beam"}, "DC": {}},
            {
                "self_weight": True,
                "uniform": [{"member": "BC", "wy": "-20 kN/m"}],
                "nodal": [{"node": "B", "fx": "8 kip"}],
            },
            units=units,
            materials={"steel": {"E": "200 GPa", "Fy": "50 ksi", "density": density}},
            groups=dict.fromkeys(
                ["all", "beam"], {"material": "steel", "sections": {"catalog": "aisc", "families": ["W12"]}}
            ),
            code={"name": "aisc-360"},
        )
        return solve(prepare(document)).available

    si, us = design(SI, "7850 kg/m^3"), design(US, "490 lb/ft^3")
    assert [group.section for group in si.groups.values()] == [group.section for group in us.groups.values()]
    assert si.utilization == pytest.approx(us.utilization, rel=1e-8)
    assert si.weight == pytest.approx(us.weight * 0.45359237)


@pytest.mark.parametrize(
    ("slip", "word"),
    [
        ({"E": 2e5}, "modulus"),
        ({"E": 2e11}, "modulus"),
        ({"density": 78.5}, "density"),
        ({"density": 77000}, "density"),
    ],
)
def test_a_property_off_by_a_unit_factor_draws_a_warning(slip, word):
    document = beam(4, {})
    document["materials"] = {"steel": document["materials"]["steel"] | slip}
    assert any(word in warning for warning in prepare(document).warnings)


@pytest.mark.parametrize("own", [False, True])
def test_weight_on_slopes_is_per_length_of_member(own):
    nodes = {"A": [0, 0], "B": [2, 2], "C": [4, 0], "D": [6, 2], "E": [8, 0]}
    members = ["AB", "BC", "CD", "DE"]
    loads = {"self_weight": True} if own else {"uniform": [{"member": name, "wy": -1} for name in members]}
    found = response(model(nodes, {"A": "pinned", "E": "pinned"}, members, loads, SECTION | {"weight": 1000 / 9.80665}))
    assert found.reactions["A"]["fy"] == pytest.approx(4 * 2**0.5)


def test_a_projected_load_is_per_length_on_plan():
    document = model(
        {"A": [0, 0], "B": [4, 3]},
        {"A": "pinned", "B": ["y"]},
        ["AB"],
        {"uniform": [{"member": "AB", "wy": -2, "axes": "projected"}]},
    )
    assert max(response(document).members["AB"].M) == pytest.approx(2 * 4**2 / 8)


def test_a_partial_load_is_placed_where_it_is_given():
    found = response(beam(4, {"linear": [{"member": "AB", "to": 2, "start": {"wy": 0}, "end": {"wy": -10}}]}))
    assert [found.reactions[node]["fy"] for node in "AB"] == pytest.approx([20 / 3, 10 / 3])
    assert max(found.members["AB"].M) == pytest.approx(2 / 3 * 20 / 3 * (8 / 3) ** 0.5)  # 7.258


def test_a_combination_keeps_its_span_moment():
    cases = {name: {"uniform": [{"member": "AB", "wy": -w}]} for name, w in (("dead", 10), ("live", 5))}
    design = checked(beam(6, {}, load_cases=cases, combinations={"sum": {"factors": {"dead": 1, "live": 1}}}))
    assert max(design.response["sum"].members["AB"].M) == pytest.approx(67.5)
    assert design.utilization == pytest.approx(67.5 / SECTION["Sx"] / 235e3)


def stayed_strut():
    nodes = {"A": [0, 0], "B": [100, 0], "U": [0, 10], "L": [0, -10]}
    members = {"AB": TRUSS, "UB": {"type": "tension-only"}, "LB": {"type": "tension-only"}}
    combinations = {"down": {"factors": {"load": 1}}, "up": {"factors": {"load": -1}}}
    loads = {"nodal": [{"node": "B", "fy": -10}]}
    return model(
        nodes, dict.fromkeys("AUL", "pinned"), members, loads, {"name": "S", "A": 10}, US, combinations=combinations
    )


def test_a_slack_stay_carries_nothing():
    design = checked(stayed_strut())
    for combination, taut, slack in (("down", "UB", "LB"), ("up", "LB", "UB")):
        members = design.response[combination].members
        assert (members[taut].N[0], members["AB"].N[0]) == pytest.approx((np.hypot(100, 10), -100))
        assert members[slack].N == [0, 0]


def test_a_structure_that_needs_a_stay_to_push_is_unstable():
    document = stayed_strut()
    del document["members"]["LB"]
    design = checked(document)
    assert (design.passes, design.governing.check, design.governing.combination) == (False, "unstable", "up")
    assert design.response["down"].stable


def cantilever(axial):
    loads = {"nodal": [{"node": "B", "fx": 5, "fy": -axial}]}
    section = {"name": "S", "A": 100, "Ix": 100, "Sx": 1e6}
    return model(
        {"A": [0, 0], "B": [0, 240]}, {"A": "fixed"}, ["AB"], loads, section, US, analysis={"second_order": True}
    )


def test_p_delta_is_right_within_one_member():
    found, k = response(cantilever(100)), (100 / 2.9e6) ** 0.5
    assert found.reactions["A"]["mz"] == pytest.approx(5 * np.tan(240 * k) / k)  # 5227.4
    assert found.displacements["B"]["x"] == pytest.approx(0.05 * (np.tan(240 * k) / k - 240))  # 40.274


def test_a_buckled_frame_fails_as_unstable():
    design = checked(cantilever(150))
    assert (design.passes, design.governing.check) == (False, "unstable")
    assert design.utilization == pytest.approx(150 / (np.pi**2 * 2.9e6 / 480**2), rel=2e-3)
    assert design.response["load"].displacements == {}


def bars(areas):
    return model(
        {"A": [-1, 0], "B": [0, 0], "C": [2, 0]},
        {"A": "pinned", "B": ["y"], "C": "pinned"},
        {"AB": TRUSS | {"group": "short"}, "BC": TRUSS | {"group": "long"}},
        {"nodal": [{"node": "B", "fx": 300}]},
        groups=dict.fromkeys(
            ["short", "long"], {"material": "steel", "sections": {"areas": [f"{a} mm^2" for a in areas]}}
        ),
        code={"name": "allowable-stress", "tension": "100 MPa", "compression": "100 MPa"},
    )


def test_the_sizes_returned_pass_their_own_analysis():
    design = solve(prepare(bars(range(500, 3001, 500)))).available
    assert [group.size for group in design.groups.values()] == pytest.approx([3e-3, 5e-4])


def test_when_nothing_passes_the_error_says_what_is_in_the_way():
    document = bars([1000])
    document["load_cases"]["load"]["nodal"][0]["fx"] = 150
    del document["members"]["BC"]
    with pytest.raises(Infeasible) as raised:
        solve(prepare(document))
    obstacle = raised.value.obstacle
    assert (obstacle.member, obstacle.check, obstacle.combination) == ("AB", "tension", "load")
    assert obstacle.utilization == pytest.approx(1.5)


@pytest.mark.parametrize("pieces", [10, 1500])
def test_a_slender_structure_is_not_taken_for_a_mechanism(pieces):
    document = beam(1, {"nodal": [{"node": str(pieces), "fy": -1}]})
    document["nodes"], document["supports"] = {str(i): [30 * i / pieces, 0] for i in range(pieces + 1)}, {"0": "fixed"}
    document["members"] = {str(i): {"nodes": [str(i), str(i + 1)], "group": "all"} for i in range(pieces)}
    assert response(document).displacements[str(pieces)]["y"] == pytest.approx(-(30**3) / (3 * 8000), rel=1e-2)
    document["members"][str(pieces // 2)]["releases"] = {"end": ["major"]}
    assert "can move in y" in refusal(document)[0].detail


def test_temperature_and_settlement_strain_a_held_beam():
    loads = {"temperature": [{"member": "AB", "change": "36 degF"}], "settlement": [{"node": "B", "y": "-10 mm"}]}
    found = response(model({"A": [0, 0], "B": [5, 0]}, {"A": "fixed", "B": "fixed"}, ["AB"], loads)).members["AB"]
    assert found.N[0] == pytest.approx(-2e8 * 5e-3 * 1.2e-5 * 20)
    assert (found.M[0], found.M[-1]) == pytest.approx((-6 * 8000 * 0.01 / 25, 6 * 8000 * 0.01 / 25))
