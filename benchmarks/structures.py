"""Generated problems of any size."""

from itertools import product
from typing import Any

import numpy as np

Document = dict[str, Any]
_UNITS = {"length": "in", "force": "kip", "mass": "lb"}


def building(bays_x: int, bays_y: int, storeys: int, tiers: int) -> Document:
    """A space moment frame under AISC 360, with six groups in each tier of storeys, and eight combinations.

    Bays are 25 ft and storeys 13 ft. The floors span onto the x beams, with 70 psf dead and 50 psf live load, and
    the wind is 20 psf.
    """
    span, height, psf = 300, 156, 1 / 144_000
    grid = list(product(range(bays_x + 1), range(bays_y + 1)))
    nodes = {f"{i}-{j}-{k}": [i * span, j * span, k * height] for k in range(storeys + 1) for i, j in grid}
    members: Document = {}
    floors, wind_x, wind_y = [], [], []
    for k, (i, j) in product(range(1, storeys + 1), grid):
        tier, node = (k - 1) * tiers // storeys + 1, f"{i}-{j}-{k}"
        edge_x, edge_y = i in (0, bays_x), j in (0, bays_y)
        kind = ("inner", "edge", "corner")[edge_x + edge_y]
        members[f"c{node}"] = {"nodes": [f"{i}-{j}-{k - 1}", node], "group": f"{kind}-column-{tier}"}
        members[f"c{node}"]["roll"] = 90 * ((i + j) % 2)
        if i < bays_x:
            group = f"{'edge' if edge_y else 'inner'}-girder-{tier}"
            members[f"x{node}"] = {"nodes": [node, f"{i + 1}-{j}-{k}"], "group": group}
            floors.append((f"x{node}", span / (1 + edge_y)))
        if j < bays_y:
            members[f"y{node}"] = {"nodes": [node, f"{i}-{j + 1}-{k}"], "group": f"tie-{tier}"}
        wind_x += [{"node": node, "fx": 20 * psf * height * span / (1 + edge_y)}] * (i == 0)
        wind_y += [{"node": node, "fy": 20 * psf * height * span / (1 + edge_x)}] * (j == 0)
    column = {"material": "steel", "sections": {"catalog": "aisc", "families": ["W12", "W14"]}}
    beam = {"material": "steel", "sections": {"catalog": "aisc", "families": ["W"]}, "check": {"braces": 2}}
    gravity = {"dead": 1.2, "live": 0.5}
    strength = {
        "1.2D+1.6L": {"dead": 1.2, "live": 1.6},
        "1.2D+0.5L+Wx": gravity | {"wind x": 1},
        "1.2D+0.5L+Wy": gravity | {"wind y": 1},
        "1.2D+0.5L-Wx": gravity | {"wind x": -1},
        "1.2D+0.5L-Wy": gravity | {"wind y": -1},
        "0.9D+Wy": {"dead": 0.9, "wind y": 1},
    }
    service = {f"D+0.5L+0.6W{way}": {"dead": 1, "live": 0.5, f"wind {way}": 0.6} for way in "xy"}
    return {
        "name": f"Moment frame, {bays_x} by {bays_y} bays, {storeys} storeys",
        "units": _UNITS,
        "materials": {"steel": {"grade": "A992"}},
        "nodes": nodes,
        "supports": {f"{i}-{j}-0": "fixed" for i, j in grid},
        "groups": {m["group"]: column if "column" in m["group"] else beam for m in members.values()},
        "members": members,
        "load_cases": {
            "dead": {"self_weight": True, "uniform": [{"member": m, "wz": -70 * psf * width} for m, width in floors]},
            "live": {"uniform": [{"member": m, "wz": -50 * psf * width} for m, width in floors]},
            "wind x": {"nodal": wind_x},
            "wind y": {"nodal": wind_y},
        },
        "combinations": {name: {"factors": factors, "use": "strength"} for name, factors in strength.items()}
        | {name: {"factors": factors, "use": "service"} for name, factors in service.items()},
        "code": {"name": "aisc-360"},
        "limits": {"drift": [{"members": "all", "ratio": 400}]},
    }


def office(bays_x: int, bays_y: int, storeys: int, tiers: int) -> Document:
    """A braced office under AISC 360, with rigid floors, simple beams and girders, and generated combinations.

    Bays are 30 ft by 25 ft, with two beams within each, and storeys 13 ft. Every other bay of each face is braced.
    The floors carry 70 psf dead and 65 psf live load, the roof 30 and 20, and the wind is 25 psf.
    """
    lines, rows, floors = range(3 * bays_x + 1), range(bays_y + 1), range(1, storeys + 1)
    nodes = {
        f"{i}-{j}-{k}": [10 * i, 25 * j, 13 * k]
        for k in range(storeys + 1)
        for i in lines
        for j in rows
        if k or i % 3 == 0
    }
    members: Document = {}

    def add(kind: str, group: str, *places: tuple[int, int, int]) -> None:
        names = ["-".join(map(str, place)) for place in places]
        members[f"{kind} {names[0]}"] = {"nodes": names, "group": group}

    for k, i, j in product(floors, lines, rows):
        tier, level = (k - 1) * tiers // storeys + 1, "roof" if k == storeys else "floor"
        edge_x, edge_y = i in (0, lines[-1]), j in (0, bays_y)
        if j < bays_y:
            add("beam", f"{level}-{'edge' if edge_x else 'inner'}-beam", (i, j, k), (i, j + 1, k))
        if i % 3:
            continue
        kind = "corner" if edge_x and edge_y else "end" if edge_x else "side" if edge_y else "inner"
        add("column", f"{kind}-column-{tier}", (i, j, k - 1), (i, j, k))
        if i < lines[-1]:
            add("girder", f"{level}-{'edge' if edge_y else 'inner'}-girder", *((i + n, j, k) for n in range(4)))
        if edge_y and i < lines[-1] and i % 6 == 3:
            add("brace x", f"x-brace-{tier}", (i + 3 * (k % 2), j, k - 1), (i + 3 * (1 - k % 2), j, k))
        if edge_x and j < bays_y and j % 2:
            add("brace y", f"y-brace-{tier}", (i, j + k % 2, k - 1), (i, j + 1 - k % 2, k))

    def group(name: str) -> Document:
        if "brace" in name:
            return {"material": "tubes", "sections": {"catalog": "aisc", "families": ["HSS-square"]}, "type": "truss"}
        if "column" in name:
            return {"material": "steel", "sections": {"catalog": "aisc", "families": ["W10", "W12", "W14"]}}
        pinned = {"start": ["major"], "end": ["major"]}
        return {"material": "steel", "sections": {"catalog": "aisc", "families": ["W"]}, "releases": pinned}

    def floor(k: int, psf: float) -> Document:
        corners = (0, 0), (lines[-1], 0), (lines[-1], bays_y), (0, bays_y)
        return {"nodes": [f"{i}-{j}-{k}" for i, j in corners], "pz": f"-{psf} psf", "span": "x"}

    def wind(i: int, j: int, way: str) -> Document:
        face = ["0-0-0", f"{i}-{j}-0", f"{i}-{j}-{storeys}", f"0-0-{storeys}"]
        load = {"nodes": face, f"p{way}": "25 psf", "span": "y" if way == "x" else "x"}
        return {"kind": "wind", "reversible": True, "area": [load]}

    dead = [floor(k, 30 if k == storeys else 70) for k in floors]
    return {
        "name": f"Braced office, {bays_x} by {bays_y} bays, {storeys} storeys",
        "units": _UNITS | {"length": "ft"},
        "materials": {"steel": {"grade": "A992"}, "tubes": {"grade": "A500-C"}},
        "nodes": nodes,
        "supports": {name: "fixed" for name, place in nodes.items() if place[2] == 0},
        "diaphragms": {f"level {k}": {"level": 13 * k, "collectors": True} for k in floors},
        "groups": {member["group"]: group(member["group"]) for member in members.values()},
        "members": members,
        "load_cases": {
            "dead": {"kind": "dead", "self_weight": True, "area": dead},
            "live": {"kind": "live", "area": [floor(k, 65) for k in floors[:-1]]},
            "roof live": {"kind": "roof_live", "area": [floor(storeys, 20)]},
            "wind x": wind(0, bays_y, "x"),
            "wind y": wind(lines[-1], 0, "y"),
        },
        "generate_combinations": {"standard": "asce7-22"},
        "code": {"name": "aisc-360"},
        "limits": {
            "drift": [{"ratio": 400}],
            "deflection": [{"members": "all", "ratio": 360, "combinations": ["live", "roof live"]}],
        },
    }


def plane_frame(bays: int, storeys: int) -> Document:
    """A plane moment frame of fixed sections under gravity and wind, at first order."""
    nodes = {f"{i}-{k}": [i * 300, k * 156] for k in range(storeys + 1) for i in range(bays + 1)}
    floors = range(1, storeys + 1)
    columns = {f"c{i}-{k}": [f"{i}-{k - 1}", f"{i}-{k}"] for k in floors for i in range(bays + 1)}
    beams = {f"b{i}-{k}": [f"{i}-{k}", f"{i + 1}-{k}"] for k in floors for i in range(bays)}
    return {
        "units": _UNITS,
        "materials": {"steel": {"grade": "A992"}},
        "nodes": nodes,
        "supports": {f"{i}-0": "fixed" for i in range(bays + 1)},
        "groups": {
            group: {"material": "steel", "sections": {"catalog": "aisc", "names": [section]}}
            for group, section in (("columns", "W14X233"), ("beams", "W24X76"))
        },
        "members": {name: {"nodes": ends, "group": "columns"} for name, ends in columns.items()}
        | {name: {"nodes": ends, "group": "beams"} for name, ends in beams.items()},
        "load_cases": {
            "design": {
                "uniform": [{"member": name, "wy": -0.1} for name in beams],
                "nodal": [{"node": f"0-{k}", "fx": 5} for k in floors],
            }
        },
        "code": {"name": "aisc-360"},
        "analysis": {"second_order": False},
    }


def storey_frame(seed: int) -> Document:
    """A seeded plane moment frame of up to four bays and twelve storeys, at first order, with 6 to 18 groups."""
    random = np.random.default_rng(seed)
    bays, storeys = int(random.integers(1, 5)), int(random.integers(4, 13))
    lines, each = np.cumsum([0, *random.uniform(200, 380, bays)]).round().tolist(), int(random.integers(2, 4))
    document = plane_frame(bays, storeys)
    document["nodes"] = {name: [lines[int(name.split("-")[0])], y] for name, (_, y) in document["nodes"].items()}
    for name, member in document["members"].items():
        line, tier = (int(part) for part in name[1:].split("-"))
        kind = "beam" if name[0] == "b" else "outer-column" if line in (0, bays) else "inner-column"
        member["group"] = f"{kind}-{(tier - 1) // each + 1}"
    column = {"material": "steel", "sections": {"catalog": "aisc", "families": ["W12", "W14"]}}
    beam = {"material": "steel", "sections": {"catalog": "aisc", "families": ["W"]}, "check": {"braces": 3}}
    document["groups"] = {m["group"]: beam if "beam" in m["group"] else column for m in document["members"].values()}
    loads, gravity, wind = document["load_cases"]["design"], random.uniform(0.1, 0.4), random.uniform(4, 12)
    loads["uniform"] = [load | {"wy": -gravity} for load in loads["uniform"]]
    loads["nodal"] = [load | {"fx": wind} for load in loads["nodal"]]
    return document | {"limits": {"drift": [{"members": "all", "ratio": int(random.choice([150, 300, 400]))}]}}


def crossed_truss(seed: int) -> Document:
    """A seeded, cross-braced plane tower with a list of areas, two loads, a limit on its sway, and 9 to 21 groups."""
    random = np.random.default_rng(seed)
    bays, storeys = int(random.integers(1, 4)), int(random.integers(3, 8))
    members: Document = {}
    for k, i in product(range(1, storeys + 1), range(bays + 1)):
        ends = {"post": [(i, k - 1), (i, k)]}
        if i < bays:
            ends |= {
                "tie": [(i, k), (i + 1, k)],
                "stay up": [(i, k - 1), (i + 1, k)],
                "stay down": [(i, k), (i + 1, k - 1)],
            }
        for kind, places in ends.items():
            nodes = [f"{a}-{b}" for a, b in places]
            members[f"{kind} {i}-{k}"] = {"nodes": nodes, "group": f"{kind.split()[0]}-{k}", "type": "truss"}
    areas = np.unique(np.geomspace(0.1, 40, 60) * random.uniform(0.96, 1.04, 60)).round(3).tolist()
    top, width = [f"{i}-{storeys}" for i in range(bays + 1)], int(random.integers(80, 160))
    sideways = [{"node": f"0-{k}", "fx": random.uniform(5, 30)} for k in range(1, storeys + 1)]
    return {
        "units": _UNITS,
        "materials": {"steel": {"grade": "A992"}},
        "nodes": {f"{i}-{k}": [i * width, k * 120] for k in range(storeys + 1) for i in range(bays + 1)},
        "supports": {f"{i}-0": "pinned" for i in range(bays + 1)},
        "groups": {m["group"]: {"material": "steel", "sections": {"areas": areas}} for m in members.values()},
        "members": members,
        "load_cases": {
            "wind": {"nodal": sideways},
            "weight": {"nodal": [{"node": node, "fy": -random.uniform(20, 90), "fx": -5} for node in top]},
        },
        "code": {"name": "allowable-stress", "tension": 25, "compression": 20},
        "limits": {
            "displacement": [{"nodes": top, "directions": ["x"], "max": storeys * 120 / random.uniform(60, 300)}]
        },
    }
