"""Collapse factors and mechanisms. Closed forms are by the work equation, as in any text on plastic theory."""

import numpy as np
import pytest

from tests.solver.documents import checked
from tests.solver.plastic.frames import FY, MP, PINS, ROLLED, STOUT, H, L, Z, beam, frame, portal, uniform
from tests.solver.plastic.hinge_by_hinge import PIECES, collapse_factor

ROOT_2 = np.sqrt(2)


def places(design):
    return sorted(hinge.at for hinge in design.mechanism.hinges)


def test_a_fixed_beam():
    design = checked(beam("fixed", "fixed", uniform()))
    assert design.collapse_factor == pytest.approx(16 * MP / (0.1 * L**2), rel=1e-8)
    assert design.utilization == pytest.approx(1.85 / design.collapse_factor)
    found = [(hinge.node, hinge.at, hinge.rotation, hinge.M) for hinge in design.mechanism.hinges]
    expected = [("A", 0, -0.5, -MP), (None, L / 2, 1, MP), ("B", L, -0.5, -MP)]
    assert found == [pytest.approx(each) for each in expected]


@pytest.mark.parametrize("nodes", [["A", "B"], ["B", "A"], ["A", "C", "B"]])
def test_a_propped_cantilever_hinges_within_its_span(nodes):
    document = beam("fixed", ["y"], uniform())
    document["nodes"] |= {"C": [70, 0]} if "C" in nodes else {}
    document["members"]["AB"]["nodes"] = nodes
    design = checked(document)
    assert design.collapse_factor == pytest.approx((6 + 4 * ROOT_2) * MP / (0.1 * L**2), rel=1e-8)
    from_root = np.array([0, (2 - ROOT_2) * L])
    assert places(design) == pytest.approx(from_root if nodes[0] == "A" else (L - from_root)[::-1], abs=1e-2)


@pytest.mark.parametrize(
    ("down", "across", "expected", "hinges"),
    [
        (20, 20, 6 * MP / (20 * H + 20 * L / 2), {"A", None, "C", "D"}),
        (40, 1, 8 * MP / (40 * L), {"B", None, "C"}),
        (1, 20, 4 * MP / (20 * H), {"A", "B", "C", "D"}),
    ],
    ids=["combined", "beam", "sway"],
)
def test_a_portal(down, across, expected, hinges):
    design = checked(portal(down, across))
    assert design.collapse_factor == pytest.approx(expected, rel=1e-8)
    assert {hinge.node for hinge in design.mechanism.hinges} == hinges


def test_a_mechanism_meets_its_own_work_equation():
    found = checked(portal(20, 20)).mechanism
    sway = found.displacements["B"]["x"]
    assert sway == pytest.approx(H / 2)  # the feet turn half as far as the other hinges
    absorbed = sum(hinge.M * hinge.rotation + hinge.N * hinge.extension for hinge in found.hinges)
    assert absorbed == pytest.approx(found.collapse_factor * (20 * sway + 20 * sway / H * L / 2))


@pytest.mark.parametrize(
    ("right", "loads", "expected"),
    [
        (["y"], {"linear": [{"member": "AB", "end": {"wy": -0.1}}]}, 9 * np.sqrt(3) * MP / (0.1 * L**2)),
        (["y"], {"uniform": [{"member": "AB", "wy": -0.1, "to": L / 2}]}, 128 / 9 * MP / (0.1 * L**2)),
        (["y"], {"point": [{"member": "AB", "at": L / 4, "mz": 100}]}, MP / 75),
        (["y"], {"point": [{"member": "AB", "at": L, "mz": 100}]}, MP / 100),
        (["y"], {"self_weight": True}, 8 * MP / (0.2836e-3 * STOUT["A"] * L**2)),
        ("fixed", uniform() | {"settlement": [{"node": "B", "y": -2}]}, (6 + 4 * ROOT_2) * MP / (0.1 * L**2)),
    ],
    ids=["triangle", "half", "couple", "couple at the end", "own weight", "settlement"],
)
def test_each_kind_of_load(right, loads, expected):
    assert checked(beam("pinned", right, loads)).collapse_factor == pytest.approx(expected, rel=1e-7)


def test_releases_offsets_and_inclined_supports():
    released, short = beam("fixed", "fixed", uniform()), beam("fixed", "fixed", uniform())
    released["members"]["AB"] |= PINS
    short["members"]["AB"]["offsets"] = {"start": [20, 0], "end": [-20, 0]}
    assert checked(released).collapse_factor == pytest.approx(8 * MP / (0.1 * L**2))
    assert checked(short).collapse_factor == pytest.approx(16 * MP / (0.1 * (L - 40) ** 2))
    # A roller on a slope of 45° pushes along the beam as hard as it pushes up.
    inclined = checked(beam("pinned", {"y": "fixed", "angle": 45}, uniform())).response["load (ultimate)"]
    assert inclined.reactions["B"] == pytest.approx({"fx": -1.85 * 12, "fy": 1.85 * 12, "mz": 0})


@pytest.mark.parametrize("pull", [-60, 60, 5])
def test_axial_force_reduces_the_plastic_moment(pull):
    """Formula 21 solved for the factor: M = 1.18 Mp (1 − P/Py), up to Mp."""
    design = checked(beam("fixed", ["y", "rz"], uniform() | {"nodal": [{"node": "B", "fx": pull}]}, section=ROLLED))
    m, p = 0.1 * L**2 / 16 / MP, abs(pull) / (FY * ROLLED["A"])
    assert design.collapse_factor == pytest.approx(min(1 / (m / 1.18 + p), 1 / m), rel=1e-8)
    assert sum(np.sign(hinge.extension) for hinge in design.mechanism.hinges) == 3 * np.sign(pull) * (p > 0.1)


def test_wind_has_its_own_load_factor_and_the_ultimate_forces_are_reported():
    combinations = {"still": {"factors": {"load": 0.8}}, "windy": {"factors": {"load": 1}, "wind": True}}
    design = checked(portal(20, 20, combinations=combinations))
    assert {name: each.load_factor for name, each in design.mechanisms.items()} == {"still": 1.85, "windy": 1.4}
    assert design.mechanism.combination == "still"  # 0.8 × 1.85 is more than 1.4
    ultimate = design.response["windy (ultimate)"]
    assert [sum(each[way] for each in ultimate.reactions.values()) for way in ("fx", "fy")] == pytest.approx([-28, 28])
    assert max(ultimate.members["BC"].M) == pytest.approx(MP * 1.4 / design.mechanisms["windy"].collapse_factor)


def test_a_table_without_plastic_moduli_gets_a_stated_shape_factor():
    design = checked(beam("fixed", "fixed", uniform(), section={k: v for k, v in STOUT.items() if k != "Zx"}))
    assert design.collapse_factor == pytest.approx(16 * 1.12 * STOUT["Sx"] * FY / (0.1 * L**2))
    assert any("shape factor of 1.12" in warning for warning in design.warnings)


def test_a_frame_with_no_load_has_no_mechanism():
    design = checked(beam("fixed", "fixed", {"nodal": [{"node": "A", "fy": -1}]}))
    assert (design.passes, design.collapse_factor, design.mechanisms) == (True, None, {})


def random_frame(seed):
    """One or two bays and storeys, out of square, with a section to each member and some beams pinned at one end."""
    random = np.random.default_rng(seed)
    lines, storeys = "ABC"[: random.integers(2, 4)], random.integers(1, 3)
    nodes = {
        f"{line}{k}": (np.array([i * L, k * H]) + random.uniform(-20, 20, 2)).tolist()
        for i, line in enumerate(lines)
        for k in range(storeys + 1)
    }
    ends = [(f"{line}{k}", f"{line}{k + 1}") for line in lines for k in range(storeys)]
    beams = [(f"{a}{k + 1}", f"{b}{k + 1}") for a, b in ("AB", "BC")[: len(lines) - 1] for k in range(storeys)]
    members = {a + b: {"nodes": [a, b][:: random.choice([1, -1])], "group": a + b} for a, b in ends + beams}
    loads = {"nodal": [{"node": f"A{k + 1}", "fx": random.uniform(0, 15)} for k in range(storeys)]}
    loads |= {"uniform": [{"member": "A0A1", "wx": random.uniform(0, 0.1)}], "point": []}
    for a, b in beams:
        at = random.integers(1, PIECES) / PIECES * np.hypot(*np.subtract(nodes[a], nodes[b]))
        loads["uniform"].append({"member": a + b, "wy": -random.uniform(0, 0.2)})
        loads["point"].append({"member": a + b, "at": at, "fy": -random.uniform(0, 20)})
        members[a + b] |= {"releases": {"end": ["major"]}} if random.random() < 0.3 else {}
    supports = {f"{line}0": str(random.choice(["fixed", "pinned"])) for line in lines} | {"A0": "fixed"}
    groups = {
        name: {"material": "steel", "sections": {"table": [STOUT | {"Zx": Z * random.uniform(1, 2)}]}}
        for name in members
    }
    return frame(nodes, supports, [], loads, groups=groups) | {"members": members}


@pytest.mark.parametrize("seed", range(12))
def test_random_frames_against_a_hinge_by_hinge_analysis(seed):
    """That has hinges only at its nodes, so it may read a little high."""
    document = random_frame(seed)
    assert 1 - 1e-4 < collapse_factor(document) / checked(document).collapse_factor < 1.002
