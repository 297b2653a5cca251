"""Seeded plane frames for plastic design.

As a command, it sizes them and loads each to collapse in OpenSeesPy, with the yielding, residual stress, crookedness
and large displacements that a rigid-plastic analysis leaves out.
"""

import argparse
from collections import defaultdict
from itertools import pairwise
from statistics import median

import numpy as np

from benchmarks.structures import Document
from leansteel.solver import Design, Infeasible, Model, prepare, solve

KINDS = ("portal", "pitched", "two-bay", "two-storey", "leaning", "braced", "held")
_PINS = {"start": ["major"], "end": ["major"]}


def plastic_frame(kind: str, seed: int) -> Document:
    """In S235, which Section 2.2 would admit. Some have heavy loads on their columns."""
    random = np.random.default_rng([KINDS.index(kind), seed])
    width, height = random.uniform(5, 10) * (1 + (kind == "pitched")), random.uniform(3, 6.5)
    lines, storeys = "ABC"[: 2 + (kind in ("two-bay", "leaning"))], 1 + (kind in ("two-storey", "held"))
    nodes = {f"{line}{k}": [i * width, k * height] for k in range(storeys + 1) for i, line in enumerate(lines)}
    supports: Document = {f"{line}0": str(random.choice(["fixed", "pinned"])) for line in lines}
    members: Document = {}
    for k in range(1, storeys + 1):
        for line in lines:
            members[f"{line}{k}"] = {"nodes": [f"{line}{k - 1}", f"{line}{k}"], "group": f"columns{k}"}
        for left, right in pairwise(lines):
            members[f"{left}{right}{k}"] = {"nodes": [f"{left}{k}", f"{right}{k}"], "group": f"beams{k}"}
    if kind == "pitched":
        nodes["R"] = [width / 2, height + random.uniform(0.04, 0.25) * width]
        members["AB1"]["nodes"], members["BR"] = ["A1", "R"], {"nodes": ["B1", "R"], "group": "beams1"}
    if kind == "leaning":
        members["C1"] |= {"group": "posts", "releases": _PINS}
        members["BC1"] |= {"group": "links", "releases": _PINS}
    if kind == "braced":
        for ends in (["A0", "B1"], ["B0", "A1"]):
            members["".join(ends)] = {"nodes": ends, "group": "braces", "releases": _PINS}
    if kind == "held":
        supports |= {"B1": ["x"], "B2": ["x"]}
    beams = [name for name, member in members.items() if member["group"].startswith(("beams", "links"))]
    heavy = random.choice([0, 60, 400])
    gravity: Document = {
        "self_weight": True,
        "uniform": [{"member": name, "wy": -random.uniform(4, 25)} for name in beams],
        "nodal": [{"node": f"{line}{storeys}", "fy": -heavy * random.uniform(0.5, 1)} for line in lines],
    }
    start, end = (np.array(nodes[name]) for name in members["AB1"]["nodes"])
    nodes["P"] = (start + random.uniform(0.2, 0.8) * (end - start)).tolist()
    members["AB1"]["nodes"].insert(1, "P")
    gravity["nodal"].append({"node": "P", "fy": -random.uniform(0, 60)})
    push = random.uniform(3, 40) * (1 + 5 * (kind == "braced"))
    wind: Document = {"nodal": [{"node": f"A{k}", "fx": push} for k in range(1, storeys + 1)]}
    wind["uniform"] = [{"member": "A1", "wx": random.uniform(1, 5)}] * int(random.integers(2))
    sections = {"catalog": "en", "families": ["IPE", "HEA", "HEB"]}
    return {
        "units": {"length": "m", "force": "kN", "mass": "kg"},
        "materials": {"steel": {"grade": "S235"}},
        "nodes": nodes,
        "supports": supports,
        "groups": {member["group"]: {"material": "steel", "sections": sections} for member in members.values()},
        "members": members,
        "load_cases": {"gravity": gravity, "wind": wind},
        "combinations": {"G": {"factors": {"gravity": 1}}, "G+W": {"factors": {"gravity": 1, "wind": 1}, "wind": True}},
        "code": {"name": "aisc-asd-1963", "braces": "continuous"},
        "analysis": {"plastic": True},
    }


def _collapse(document: Document, model: Model, design: Design) -> tuple[float, str]:
    """The collapse load over the ultimate load, and under what."""
    from benchmarks.collapse.analysis import collapse, mesh_of  # it needs OpenSeesPy

    ultimate = {
        name: {"factors": dict.fromkeys(each["factors"], design.mechanisms[name].load_factor)}
        for name, each in document["combinations"].items()
    }
    found = collapse(mesh_of(document | {"combinations": ultimate}, model, design))
    return found.factor, f"{found.combination}, {found.reason}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=3, help="of each kind")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--max-utilization", type=float, default=1.0)
    options, factors = parser.parse_args(), defaultdict(list)
    for kind, seed in ((kind, seed) for seed in range(options.count) for kind in options.kinds):
        model = prepare(document := plastic_frame(kind, seed) | {"max_utilization": options.max_utilization})
        try:
            design = solve(model).available
        except Infeasible as refusal:
            print(f"{kind} {seed}: {refusal}", flush=True)
            continue
        assert design is not None and design.governing is not None
        factor, under = _collapse(document, model, design)
        factors[kind].append(factor)
        print(
            f"{kind} {seed}: {factor:.3f} ({under}); {design.governing.check} at {design.utilization:.3f}", flush=True
        )
    print("| Frames | Sized | Least | Median |\n|---|--:|--:|--:|")
    for kind, found in factors.items():
        print(f"| {kind} | {len(found)} | {min(found):.3f} | {median(found):.3f} |")


if __name__ == "__main__":
    main()
