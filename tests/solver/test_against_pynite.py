"""First-order results against Pynite, and against statics."""

import numpy as np
import pytest

from tests.solver import pynite
from tests.solver.documents import checked, random_frame


def assert_close(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-6 * np.abs(theirs).max())


@pytest.mark.parametrize("space", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_random_frames_agree_with_pynite(seed, space):
    document = random_frame(seed, space)
    ours, theirs = checked(document).response["both"], pynite.build(document)
    theirs.analyze_linear()
    for names in (("x", "y", "z"), ("rx", "ry", "rz")):
        found = [(node, way) for node, moved in ours.displacements.items() for way in names if way in moved]
        attribute = {"x": "DX", "y": "DY", "z": "DZ", "rx": "RX", "ry": "RY", "rz": "RZ"}
        assert_close(
            [ours.displacements[node][way] for node, way in found],
            [getattr(theirs.nodes[node], attribute[way])["both"] for node, way in found],
        )
    found = [(node, way) for node, forces in ours.reactions.items() for way in forces]
    assert_close(
        [ours.reactions[node][way] for node, way in found],
        [getattr(theirs.nodes[node], "Rxn" + way.upper())["both"] for node, way in found],
    )
    # Pynite takes compression, hogging and its torque as positive.
    diagrams = {"N": ("axial", [], -1), "M": ("moment", ["Mz"], -1), "V": ("shear", ["Fy"], 1)}
    if space:
        diagrams |= {"M_minor": ("moment", ["My"], -1), "V_minor": ("shear", ["Fz"], 1), "T": ("torque", [], -1)}
    for field, (method, arguments, sign) in diagrams.items():
        pairs = [
            (value, sign * getattr(theirs.members[name], method)(*arguments, min(x, theirs.members[name].L()), "both"))
            for name, member in ours.members.items()
            for x, value in zip(member.stations, getattr(member, field), strict=True)
            if member.stations.count(x) == 1  # a step has two values
        ]
        assert_close(*np.transpose(pairs))


@pytest.mark.parametrize("space", [False, True])
def test_stress_and_deflection_peaks_are_never_missed(space):
    """Against Pynite's diagrams, sampled finely: the exact peak is a little above any sample, and never below."""
    document = random_frame(11, space, releases=False)
    frames = [name for name, member in document["members"].items() if "type" not in member][:6]
    document["combinations"].pop("one")
    document["limits"] = {"deflection": [{"members": [name], "ratio": 300} for name in frames]}
    ours, theirs = checked(document), pynite.build(document)
    theirs.analyze_linear()
    for name, limit in zip(frames, ours.limits, strict=True):
        member, s = theirs.members[name], ours.groups[document["members"][name]["group"]].properties
        x = np.union1d(
            np.linspace(0, member.L(), 200), np.minimum(ours.response["both"].members[name].stations, member.L())
        )
        x = np.union1d(x, np.maximum(x - 1e-9, 0))
        bending = [
            abs(member.moment("Mz", at, "both")) / s["Sx"] + abs(member.moment("My", at, "both")) / s["Sy"] for at in x
        ]
        direct = np.array([-member.axial(at, "both") / s["A"] for at in x])
        sampled = max(((bending + direct) / 235e3).max(), ((bending - direct) / 200e3).max())
        assert sampled * (1 - 1e-8) <= ours.members[name].utilization <= sampled * 1.001
        offsets = np.array([[member.deflection(way, at, "both") for way in ("dy", "dz")] for at in x])
        offsets -= offsets[0] + np.outer(x / member.L(), offsets[-1] - offsets[0])
        assert limit.demand == pytest.approx(np.hypot(*offsets.T).max(), rel=1e-6)


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_reactions_balance_the_loads(seed, second_order):
    """Statics: self-weight adds the design's weight, and temperature and settlement add nothing."""
    document = random_frame(seed, space=True, extras=True) | {"analysis": {"second_order": second_order}}
    design, plain = checked(document), pynite.build(random_frame(seed, space=True, extras=True))
    plain.analyze_linear()
    expected = np.sum([[getattr(node, "RxnF" + way)["one"] for way in "XYZ"] for node in plain.nodes.values()], axis=0)
    found = np.sum([[r["fx"], r["fy"], r["fz"]] for r in design.response["one"].reactions.values()], axis=0)
    assert_close(found, expected + np.array([0, 0, design.weight * 9.80665e-3]))
