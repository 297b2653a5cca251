"""Pin-jointed towers that stand on crossed tension-only members, against statics and each stay's own law."""

from itertools import product

import numpy as np
import pytest

from tests.solver.documents import PINS, SI, checked, model, response

CORNERS = [(0, 0), (6, 0), (6, 5), (0, 5)]
STAY, E = 3e-3, 2.1e8


def tower(storeys, code, **analysis):
    nodes = {f"{i}/{k}": [*CORNERS[i], 3.5 * k] for i, k in product(range(4), range(storeys + 1))}
    members, gravity, wind = {}, [], []

    def join(a, b, group, **fields):
        members[f"{a} {b}"] = {"nodes": [a, b], "group": group, **fields}

    for i, k in product(range(4), range(1, storeys + 1)):
        top, foot, next_top, next_foot = (f"{corner}/{level}" for corner in (i, (i + 1) % 4) for level in (k, k - 1))
        join(foot, top, "frame", type="truss")
        join(top, next_top, "frame", releases=PINS)
        for a, b in [(foot, next_top), (next_foot, top)] + [(top, f"{i + 2}/{k}")] * (i < 2):
            join(a, b, "stays", type="tension-only")
        gravity.append({"node": top, "fz": -60})
        wind += [{"node": top, "fx": 8}] * (CORNERS[i][0] == 0)
    return {
        "units": SI,
        "materials": {"steel": {"grade": "S355"}},
        "nodes": nodes,
        "supports": {f"{i}/0": "pinned" for i in range(4)},
        "groups": {
            "frame": {"material": "steel", "sections": {"catalog": "en", "names": ["HEB300"]}},
            "stays": {"material": "steel", "sections": {"areas": [STAY]}},
        },
        "members": members,
        "load_cases": {"dead": {"nodal": gravity}, "wind": {"nodal": wind}},
        "combinations": {
            "D": {"factors": {"dead": 1.4}},
            "D+W": {"factors": {"dead": 1.2, "wind": 1}},
            "W": {"factors": {"wind": 1}, "use": "service"},
        },
        "code": {"name": code},
        "analysis": analysis,
        "limits": {
            "drift": [{"members": [name for name in members if members[name].get("type") == "truss"], "ratio": 200}]
        },
    }


@pytest.mark.parametrize("storeys", [3, 8])
@pytest.mark.parametrize("code", ["aisc-360", "en-1993"])
@pytest.mark.parametrize("analysis", [{}, {"second_order": False}, {"axial_deformation": False}])
def test_a_braced_tower_stands_under_every_combination(storeys, code, analysis):
    """Each storey's critical load, its stays' stiffness times its height, is over 100 times its weight."""
    document = tower(storeys, code, **analysis)
    design = checked(document)
    assert design.passes
    for found in design.response.values():
        factors = document["combinations"][found.combination]["factors"]
        lifted = sum(reaction["fz"] for reaction in found.reactions.values())
        assert lifted == pytest.approx(240 * storeys * factors.get("dead", 0), abs=0.01)
        for name, member in document["members"].items():
            if member["group"] == "stays":
                chord = np.subtract(*(document["nodes"][node] for node in member["nodes"]))
                moved = np.subtract(*([found.displacements[node][way] for way in "xyz"] for node in member["nodes"]))
                force = E * STAY * max(moved @ chord / (chord @ chord), 0) * (0.8 if "× 0.8" in found.basis else 1)
                assert found.members[name].N[0] == pytest.approx(force, abs=1e-4)


def test_a_tower_leans_the_way_of_its_notional_loads():
    found = checked(tower(3, "aisc-360")).response
    assert found["D"].displacements["0/3"]["x"] > 0 > found["D (notional -x)"].displacements["0/3"]["x"]


@pytest.mark.parametrize("share", [0.8, 1.2])
def test_leaning_does_not_hide_the_critical_load(share):
    """With rigid posts, a bay buckles under the stay's sideways stiffness times its height: E·A·cos²/L × h."""
    stays = dict.fromkeys(["AC", "DB"], {"type": "tension-only", "group": "stays"})
    members = dict.fromkeys(["AB", "BC", "DC"], {"type": "truss"}) | stays
    nodes = {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]}
    critical = 2e8 * 1e-6 * 0.8**2 / 5 * 3
    loads = {"nodal": [{"node": node, "fy": -share * critical / 2} for node in "BC"]}
    document = model(nodes, {"A": "pinned", "D": "pinned"}, members, loads, analysis={"second_order": True})
    document["groups"]["stays"] = {"material": "steel", "sections": {"areas": [1e-6]}}
    assert response(document).stable == (share < 1)
