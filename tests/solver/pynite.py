"""The same document, analysed by Pynite. It shares no code with the solver, and reads only plain SI documents."""

import numpy as np
from Pynite import FEModel3D


def padded(values):
    return np.array([*values, 0.0][:3])


def web_direction(chord, roll, space):
    """Local y, from the rule in docs/analysis.md."""
    x = chord / np.linalg.norm(chord)
    if not space:
        return np.array([-x[1], x[0], 0.0])
    towards = np.array([1.0, 0, 0] if np.hypot(*x[:2]) < 1e-6 else [0, 0, 1.0])
    y = towards - (towards @ x) * x
    y /= np.linalg.norm(y)
    return np.cos(np.radians(roll)) * y + np.sin(np.radians(roll)) * np.cross(x, y)


def build(document, properties=None):
    """`properties` maps each group to its section's; by default the first of its table is taken."""
    frame, space = FEModel3D(), len(next(iter(document["nodes"].values()))) == 3
    for name, steel in document["materials"].items():
        frame.add_material(name, steel["E"], steel.get("G", steel["E"] / 2.6), 0.3, 0)
    for name, group in document["groups"].items():
        s = properties[name] if properties else group["sections"]["table"][0]
        frame.add_section(name, s["A"], s.get("Iy", 1.0), s.get("Ix", 1.0), s.get("J", 1.0))
    for name, place in document["nodes"].items():
        frame.add_node(name, *padded(place))
        support = document["supports"].get(name, [])
        held = {"fixed": ["x", "y", "z", "rx", "ry", "rz"], "pinned": ["x", "y", "z"]}.get(str(support), support)
        frame.def_support(
            name,
            *(way in held or (not space and way in ("z", "rx", "ry")) for way in ["x", "y", "z", "rx", "ry", "rz"]),
        )
    for name, member in document["members"].items():
        _add_member(frame, document, name, member, space)
    for case, loads in document["load_cases"].items():
        _add_loads(frame, case, loads)
    for name, combination in document.get(
        "combinations", {c: {"factors": {c: 1}} for c in document["load_cases"]}
    ).items():
        frame.add_load_combo(name, combination["factors"])
    return frame


def _add_member(frame, document, name, member, space):
    frame.add_member(name, *member["nodes"], document["groups"][member["group"]]["material"], member["group"])
    start, end = (padded(document["nodes"][node]) for node in member["nodes"])
    y, axes = web_direction(end - start, member.get("roll", 0), space), frame.members[name].T()[:3, :3]
    frame.members[name].rotation = np.degrees(np.arctan2(y @ axes[2], y @ axes[1]))
    releases = member.get("releases", {})
    if "type" in member:
        releases = {"start": ["major", "minor"], "end": ["major", "minor", "torsion"]}
    axis, side = {"torsion": "Rx", "minor": "Ry", "major": "Rz"}, {"start": "i", "end": "j"}
    frame.def_releases(name, **{axis[kind] + side[at]: True for at, kinds in releases.items() for kind in kinds})


def _add_loads(frame, case, loads):
    for load in loads.get("nodal", []):
        for key in load.keys() - {"node"}:
            frame.add_node_load(load["node"], key.upper(), load[key], case)
    for kind, axis in ((kind, axis) for kind in ("point", "uniform", "linear") for axis in "xyz"):
        for load in loads.get(kind, []):
            direction = "F" + (axis if load.get("axes") == "local" else axis.upper())
            ends = [part.get("w" + axis, 0) for part in (load.get("start", load), load.get("end", load))]
            if load.get("f" + axis):
                frame.add_member_pt_load(load["member"], direction, load["f" + axis], load["at"], case)
            elif any(ends):
                frame.add_member_dist_load(load["member"], direction, *ends, load.get("from"), load.get("to"), case)
