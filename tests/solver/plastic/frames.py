"""Documents for plastic design, in inches and kips."""

from tests.solver.documents import US, checked, model

FY, Z = 36, 50.0
MP = FY * Z
# Stocky, and with so much area that axial force and shear play no part.
STOUT = {"name": "S", "A": 4000.0, "Ix": 4e5, "Sx": 44.0, "Zx": Z}
ROLLED = {"name": "S", "A": 10.0, "Ix": 360.0, "Sx": 44.0, "Zx": Z}  # r = 6 in, Py = 360 kips
PINS = {"releases": {"start": ["major"], "end": ["major"]}}
L, H = 240.0, 144.0


def frame(nodes, supports, members, loads, section=STOUT, **parts):
    plastic = {
        "materials": {"steel": {"E": 29000, "Fy": FY, "density": 0.2836}},
        "code": {"name": "aisc-asd-1963", "braces": "continuous"},
        "analysis": {"plastic": True},
    }
    return model(nodes, supports, members, loads, section, US, **(plastic | parts))


def beam(left, right, loads, length=L, **parts):
    return frame({"A": [0, 0], "B": [length, 0]}, {"A": left, "B": right}, ["AB"], loads, **parts)


def uniform(w=0.1):
    return {"uniform": [{"member": "AB", "wy": -w}]}


def portal(down, across, bases="fixed", **parts):
    nodes = {"A": [0, 0], "B": [0, H], "C": [L, H], "D": [L, 0]}
    loads = {"point": [{"member": "BC", "at": L / 2, "fy": -down}], "nodal": [{"node": "B", "fx": across}]}
    return frame(nodes, dict.fromkeys("AD", bases), ["AB", "BC", "DC"], loads, **parts)


def column(P, top, bottom=0.0, height=H, section=ROLLED, **parts):
    """Held at both ends, with moments that bend it in single curvature if they have one sign."""
    loads = {"nodal": [{"node": "B", "fy": -P, "mz": top}, {"node": "A", "mz": -bottom}]}
    return frame({"A": [0, 0], "B": [0, height]}, {"A": "pinned", "B": ["x"]}, ["AB"], loads, section, **parts)


def utilizations(document, member="AB"):
    return {check.check: check.utilization for check in checked(document).members[member].checks}
