"""Each rule of Part 2, worked by hand, and what plastic design refuses or warns of."""

import numpy as np
import pytest

from leansteel.solver import InvalidProblem, prepare
from tests.solver.documents import checked, published
from tests.solver.plastic.frames import FY, MP, PINS, ROLLED, H, L, beam, column, frame, portal, uniform, utilizations

PY = FY * ROLLED["A"]
A7 = {"steel": {"E": 29000, "Fy": 33, "density": 0.2836}}


def w_shape(document, name):
    document["groups"]["all"]["sections"] = {"catalog": "aisc", "names": [name]}
    return document


def test_a_column_with_a_moment_at_one_end_meets_formula_22():
    """At l/r = 60 in A7 steel, B = 1.172 and G = 1.326."""
    found = utilizations(column(50, 400, height=360, materials=A7))
    assert found["column"] == pytest.approx(1.85 * (400 / 1650 + 1.326 * 50 / 330) / 1.172, rel=1e-3)
    assert "single_curvature" not in found


@pytest.mark.parametrize(("share", "passes"), [(0.99, True), (1.01, False)])
@pytest.mark.parametrize(("height", "K", "J"), [(120, 0.699, 0.469), (360, 1.339, -0.173)])
def test_a_column_in_single_curvature_meets_formula_23(height, K, J, share, passes):
    M = share * (1 - K * 0.3 - J * 0.3**2) * 1650 / 1.85
    design = checked(column(0.3 * 330 / 1.85, M, M, height, materials=A7))
    assert (design.passes, design.governing.check) == (passes, "single_curvature")
    assert checked(column(0.3 * 330 / 1.85, M, -M, height, materials=A7)).passes


def test_the_column_formulas_near_the_euler_load():
    """A pin-ended strut of l/r = 120 must not be allowed more than π²E/(l/r)², nor much less."""
    euler = np.pi**2 * 29000 / 120**2 * ROLLED["A"]
    assert [checked(column(share * euler / 1.85, 0, height=719)).passes for share in (0.8, 1.0)] == [True, False]


def test_axial_load_and_slenderness_are_limited():
    assert utilizations(column(120, 0))["axial_load"] == pytest.approx(1.85 * 120 / (0.6 * PY))
    design = checked(column(1, 10, height=780))
    assert (design.passes, design.governing.check, design.utilization) == (
        False,
        "slenderness",
        pytest.approx(130 / 120),
    )


def test_a_column_that_sways_meets_formula_20():
    document = portal(0, 0, section=ROLLED)
    document["load_cases"]["load"] = {"nodal": [{"nodes": ["B", "C"], "fy": -70}]}
    assert utilizations(document)["sway"] == pytest.approx(2 * 1.85 * 70 / PY + H / 6 / 70)
    assert not checked(document).passes
    document["supports"]["C"] = ["x"]
    assert checked(document).passes


def test_a_beam_with_more_than_slight_thrust_is_a_column():
    def pushed(thrust):
        return beam("pinned", ["y"], uniform(0.05) | {"nodal": [{"node": "B", "fx": -thrust}]}, 480, section=ROLLED)

    slight = 0.04 * np.pi**2 * 29000 * ROLLED["Ix"] / 480**2 / 1.85
    assert "single_curvature" not in utilizations(pushed(0.99 * slight))
    assert utilizations(pushed(1.01 * slight))["single_curvature"] > utilizations(pushed(1.01 * slight))["bending"]
    waived = pushed(4 * slight)
    waived["groups"]["all"]["check"] = {"role": "beam"}
    assert any("Take away 'role: beam'" in warning for warning in checked(waived).warnings)


def test_shear():
    """W12X26 has d = 12.2 in and tw = 0.23 in."""
    design = checked(w_shape(beam("fixed", "fixed", uniform(1.5), 48), "W12X26"))
    assert (design.passes, design.governing.check) == (False, "shear")
    assert design.utilization == pytest.approx(1.85 * 1.5 * 24 / (0.55 * FY * 12.2 * 0.23))


def test_local_buckling():
    """W14X90 has bf/2tf = 14.5 / 1.42. W21X44 has d/tw = 20.7 / 0.35 and A = 13 in²."""
    design = checked(w_shape(beam("fixed", "fixed", uniform()), "W14X90"))
    assert (design.passes, design.governing.check) == (False, "flange")
    assert design.utilization == pytest.approx(14.5 / 1.42 / (8.5 * 1.03))
    most = (70 - 20.7 / 0.35) / 100 * FY * 13
    assert utilizations(w_shape(column(30, 0), "W21X44"))["web_buckling"] == pytest.approx(1.85 * 30 / most)
    assert checked(w_shape(beam("fixed", "fixed", uniform(0.01)), "HSS8X8X1/2")).governing.check == "shape"


def test_a_strut_is_not_relieved_by_a_tie_that_would_yield():
    """Statics would let the tie take all. The strut is ten times as stiff, so it takes 10/11, and buckles."""
    nodes, supports = {"A": [0, 0], "B": [0, 60], "C": [0, 660]}, {"A": "pinned", "B": ["x"], "C": "pinned"}
    document = frame(nodes, supports, {"AB": PINS, "BC": PINS}, {"nodal": [{"node": "B", "fy": -150}]}, ROLLED)
    design = checked(document)
    assert design.collapse_factor == pytest.approx(2 * PY / 150)
    assert (design.passes, design.governing.check) == (False, "elastic_thrust")
    assert design.utilization == pytest.approx(1.85 * 150 * 10 / 11 / (0.6 * PY))


def test_a_shallow_ridge_may_not_snap_through():
    """Two bars at a slope θ snap through at 0.385 EA θ³ (von Mises), though each is far from buckling."""
    nodes, snaps = {"A": [0, 0], "B": [120, 3], "C": [240, 0]}, 0.385 * 29000 * 10 * (3 / 120) ** 3
    loads = {"nodal": [{"node": "B", "fy": -snaps / 1.85}]}
    document = frame(nodes, {"A": "pinned", "C": "pinned"}, {"AB": PINS, "BC": PINS}, loads, ROLLED)
    design = checked(document)
    assert design.collapse_factor > 10 and (design.passes, design.governing.check) == (False, "frame_buckling")
    with pytest.raises(InvalidProblem, match="snap-through at 'B'"):
        prepare(document | {"analysis": {"plastic": True, "axial_deformation": False}})


def flagpole(leaning, push):
    """It holds up a pin-ended column, whose load Formula 20 does not see."""
    nodes = {"A": [0, 0], "B": [0, H], "C": [L, H], "D": [L, 0]}
    loads = {"nodal": [{"node": "B", "fx": push}, {"node": "C", "fy": -leaning}]}
    return frame(nodes, {"A": "fixed", "D": "pinned"}, {"AB": {}, "BC": PINS, "DC": PINS}, loads, ROLLED | {"Ix": 160})


def test_sway_counts_the_load_on_leaning_columns():
    """The frame buckles when the leaning load is 3EI/h², and a little sooner for the link's stretch."""
    critical = 1 / (H**2 / (3 * 29000 * 160) + L / (29000 * 10) / H) / (1.85 * 70)
    design = checked(flagpole(70, 6.5))
    assert design.collapse_factor == pytest.approx(MP / (6.5 * H)) and design.collapse_factor > 1.85
    assert (design.passes, design.governing.check) == (False, "sway_collapse")
    assert design.utilization == pytest.approx(0.9 / (1 - 1 / critical) * 1.85 / design.collapse_factor, rel=1e-4)
    assert checked(flagpole(100, 0)).governing.check == "frame_buckling" and not checked(flagpole(100, 0)).passes


def test_limits_hold_elastically_at_the_working_loads():
    limits = {"deflection": [{"members": "all", "ratio": 3000}]}
    design = checked(beam("fixed", "fixed", uniform(), section=ROLLED, limits=limits))
    assert (design.passes, design.governing.check) == (False, "deflection")
    assert design.utilization == pytest.approx(0.1 * L**4 / (384 * 29000 * 360) / (L / 3000))


def test_max_utilization_and_net_area_hold():
    load = 16 * MP / L**2 / 1.85
    assert [checked(beam("fixed", "fixed", uniform(s * load), max_utilization=0.8)).passes for s in (0.8, 0.81)] == [
        True,
        False,
    ]
    tie = beam("pinned", ["y"], {"nodal": [{"node": "B", "fx": 100}]}, section=ROLLED)
    tie["code"]["net_area"] = 0.8
    assert checked(tie).collapse_factor == pytest.approx(0.8 * PY / 100)


def test_a_hopeless_design_is_still_described():
    design = checked(portal(1e9, 1e9, section=ROLLED))
    assert not design.passes and design.utilization > 1e6 and design.model_dump_json()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"combinations": {"W": {"factors": {"load": 1}, "wind": True}}}, "nothing is checked at 1.85"),
        ({"combinations": {"U": {"factors": {"load": 1.4}}}}, "multiply them again"),
        ({"materials": {"steel": {"grade": "A992"}}}, "stronger than the 36 ksi"),
        ({"load_cases": {"load": uniform() | {"settlement": [{"node": "B", "y": -1}]}}}, "under the working loads"),
        ({}, "Brace both flanges at every hinge"),
        ({}, "local buckling (Section 2.6) is not checked"),
    ],
)
def test_what_is_assumed_is_put_before_the_user(change, words):
    assert any(words in warning for warning in checked(beam("fixed", "fixed", uniform()) | change).warnings)


def test_a_frame_that_can_sway_is_told_what_part_2_leaves_out():
    free, held = portal(10, 1), portal(10, 1)
    held["supports"]["C"] = ["x"]
    assert [any("P-Δ" in warning for warning in checked(each).warnings) for each in (free, held)] == [True, False]


def changed(path, value):
    document = w_shape(portal(10, 1), "W12X26")
    *parents, last = path.split("/")[1:]
    part = document
    for key in parents:
        part = part[key]
    part[last] = value
    return document


@pytest.mark.parametrize(
    ("path", "value", "place"),
    [
        ("/code", {"name": "aisc-360"}, "/analysis/plastic"),
        ("/code", {"name": "en-1993"}, "/analysis/plastic"),
        ("/code", {"name": "allowable-stress", "tension": 20, "compression": 20}, "/analysis/plastic"),
        ("/code/braces", 2, None),
        ("/analysis/second_order", True, None),
        ("/members/BC/end_springs", {"start": {"major": 1e5}}, None),
        ("/members/BC/haunches", {"start": {"length": 24}}, None),
        ("/members/DC/type", "truss", None),
        ("/supports/A", {"x": "fixed", "y": "fixed", "rz": 10}, None),
        ("/supports/A", {"x": "fixed", "lift_off": True}, None),
        ("/materials/steel/Fy", 100, "/materials/steel"),
        ("/groups/all/checked", False, None),
        ("/combinations", {"S": {"factors": {"load": 1}, "use": "service"}}, None),
        ("/dimensions", {"h": {"min": 100, "max": 200, "moves": [{"nodes": ["B", "C"], "direction": "y"}]}}, None),
    ],
)
def test_what_is_not_covered_is_refused_by_name(path, value, place):
    with pytest.raises(InvalidProblem) as raised:
        prepare(changed(path, value))
    assert [fault.pointer for fault in raised.value.faults] == [place or path]
    assert path != "/code" or f"'{value['name']}'" in raised.value.faults[0].detail


def test_tall_frames_and_space_frames_are_refused():
    tall = published("frame-3-story") | {key: portal(1, 1)[key] for key in ("code", "analysis")}
    for group in tall["groups"].values():
        group.pop("check", None)
    with pytest.raises(InvalidProblem, match="a frame of 3 storeys"):
        prepare(tall)
    with pytest.raises(InvalidProblem, match="plane frames"):
        prepare(beam("fixed", "fixed", uniform()) | {"nodes": {"A": [0, 0, 0], "B": [L, 0, 0]}})
