"""Problem documents for tests: small ones written out, and seeded random ones."""

import json
from itertools import product
from pathlib import Path

import numpy as np

from leansteel.solver import check, prepare

ROOT = Path(__file__).parents[2]
SI = {"length": "m", "force": "kN", "mass": "kg"}
US = {"length": "in", "force": "kip", "mass": "lb"}
STEEL = {"E": 2e8, "G": 8e7, "Fy": 355e3, "density": 7850, "alpha": 1.2e-5}
US_STEEL = {"E": 29000, "Fy": 50, "density": 0.2836}
SECTION = {"name": "S", "A": 5e-3, "Ix": 4e-5, "Sx": 4e-4, "Iy": 1e-5, "Sy": 1e-4, "J": 2e-6}
PINS = {"start": ["major", "minor"], "end": ["major", "minor"]}


def published(name):
    """A problem from `examples/` or `benchmarks/problems/`."""
    paths = [ROOT / folder / f"{name}.json" for folder in ("examples", "benchmarks/problems")]
    return json.loads(next(path for path in paths if path.exists()).read_text(encoding="utf-8"))


def model(nodes, supports, members, loads, section=SECTION, units=SI, **parts):
    """One fixed section under one load case. A member is named by its two one-letter nodes, and maps to its fields."""
    stress = 235e3 if units == SI else 36
    return {
        "units": units,
        "materials": {"steel": STEEL if units == SI else US_STEEL},
        "nodes": nodes,
        "supports": supports,
        "groups": {"all": {"material": "steel", "sections": {"table": [section]}}},
        "members": {
            name: {"nodes": list(name), "group": "all"} | (members[name] if isinstance(members, dict) else {})
            for name in members
        },
        "load_cases": {"load": loads},
        "code": {"name": "allowable-stress", "tension": stress, "compression": stress},
    } | parts


def rolled(nodes, supports, members, loads, section="IPE300", code="allowable-stress", **parts):
    """As `model`, with a European section in S355."""
    document = model(nodes, supports, members, loads, **parts)
    document["materials"] = {"steel": {"grade": "S355"}}
    document["groups"]["all"]["sections"] = {"catalog": "en", "names": [section]}
    return document if code == "allowable-stress" else document | {"code": {"name": code}}


def beam(length, loads, **parts):
    return model({"A": [0, 0], "B": [length, 0]}, {"A": "pinned", "B": ["y"]}, ["AB"], loads, **parts)


def checked(document, design=None):
    return check(prepare(document), design or {})


def response(document, combination="load"):
    return checked(document).response[combination]


def random_frame(seed, space, releases=True, extras=False, scale=1.0):
    """A skewed two-storey frame with bars, rolled members, and every kind of force on its members.

    `extras` adds what Pynite cannot mirror: self-weight, temperature and tension-only members.
    """
    random = np.random.default_rng(seed)
    width = 2 + space
    grid = list(product(range(3), range(2 if space else 1), range(3)))

    def name(place):
        return "n{}{}{}".format(*place)

    def vector(prefix, size):
        return dict(
            zip((prefix + axis for axis in "xyz"[:width]), random.normal(0, size * scale, 3).tolist(), strict=False)
        )

    nodes = {}
    for i, j, k in grid:
        place = np.array([5.0 * i, 4.0 * j, 3.5 * k]) + random.normal(0, 0.4, 3) * (i > 0)
        nodes[name((i, j, k))] = place[[0, 1, 2] if space else [0, 2]].tolist()
    members = {}
    for place, step in product(grid, [(0, 0, 1), (1, 0, 0), (0, 1, 0), (1, 0, 1)]):
        other = tuple(np.add(place, step).tolist())
        if other not in grid or other[2] == 0 or (sum(step) == 2 and random.random() < 0.5):
            continue
        ends = [name(place), name(other)][:: random.choice([1, -1])]
        member = {"nodes": ends, "group": f"g{random.integers(3)}"}
        if sum(step) == 2:
            member |= {"group": "bars", "type": "tension-only" if extras and random.random() < 0.6 else "truss"}
        elif space:
            member["roll"] = float(random.choice([0, 90, random.uniform(-180, 180)]))
        if releases and step[2] == 0:
            kinds = ["major", "minor"] if space else ["major"]
            member["releases"] = {end: [kind for kind in kinds if random.random() < 0.3] for end in ("start", "end")}
            member["releases"]["end"] += ["torsion"] * int(space and random.random() < 0.3)
        members["-".join(ends)] = member
    cases = {}
    for case in ("one", "two"):
        loads = cases[case] = {"nodal": [], "point": [], "uniform": [], "linear": []}
        for node in random.choice([name(place) for place in grid], 5):
            turning = vector("m", 5) if space else {"mz": random.normal(0, 5 * scale)}
            loads["nodal"].append({"node": str(node), **vector("f", 20), **turning})
        for label, member in members.items():
            if "type" in member or random.random() < 0.4:
                continue
            L = float(np.linalg.norm(np.subtract(*(nodes[node] for node in member["nodes"]))))
            on = {"member": label, "axes": str(random.choice(["global", "local"]))}
            extent = {"from": random.uniform(0, 0.45) * L, "to": random.uniform(0.55, 1) * L}
            loads["point"].append({**on, "at": random.uniform(0.05, 0.95) * L, **vector("f", 10)})
            loads["uniform"].append({**on, **vector("w", 4), **(extent if random.random() < 0.5 else {})})
            if random.random() < 0.5:
                loads["linear"].append({**on, **extent, "start": vector("w", 4), "end": vector("w", 4)})
    if extras:
        cases["one"] |= {"self_weight": True, "temperature": [{"member": next(iter(members)), "change": 30}]}
        cases["two"]["settlement"] = [{"node": "n000", "y": 0.004}]
    sections = {
        group: {key: value if key == "name" else value * random.uniform(1, 3) for key, value in SECTION.items()}
        for group in ("g0", "g1", "g2", "bars")
    }
    for section in sections.values():
        section |= {"Sx": section["Ix"] * 10, "Sy": section["Iy"] * 10}
    return {
        "units": SI,
        "materials": {"steel": STEEL},
        "nodes": nodes,
        "supports": {name(place): "pinned" if place[0] == 2 else "fixed" for place in grid if place[2] == 0},
        "groups": {group: {"material": "steel", "sections": {"table": [s]}} for group, s in sections.items()},
        "members": members,
        "load_cases": cases,
        "combinations": {"one": {"factors": {"one": 1}}, "both": {"factors": {"one": 1.2, "two": -0.8}}},
        "code": {"name": "allowable-stress", "tension": 235e3, "compression": 200e3},
    }
