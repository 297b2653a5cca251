"""The collapse factor of a plane frame, by loading it elastically from one hinge to the next.

It shares no code and no method with the solver. It reads nodal, point and whole-member uniform loads in global axes,
and lumps them at nodes, between which no hinge can form. Axial force does not reduce its plastic moments.
"""

import numpy as np

PIECES = 20  # of each member. Point loads must fall on their ends.
HINGE = 1e-9  # the stiffness left in one, as a share of its piece's
COLLAPSED = 1e5  # times the elastic flexibility


def collapse_factor(document):
    loads = document["load_cases"]["load"]
    places = {name: np.array(xy, dtype=float) for name, xy in document["nodes"].items()}
    pieces, forces = [], []
    for name, member in document["members"].items():
        a, b = member["nodes"]
        chain = [a, *((name, i) for i in range(1, PIECES)), b]
        places |= {node: places[a] + (places[b] - places[a]) * i / PIECES for i, node in enumerate(chain)}
        section, length = document["groups"][member["group"]]["sections"]["table"][0], np.hypot(*places[b] - places[a])
        for i in range(PIECES):
            pinned = [i == at and end in member.get("releases", {}) for at, end in ((0, "start"), (PIECES - 1, "end"))]
            pieces.append((chain[i], chain[i + 1], section["Zx"] * document["materials"]["steel"]["Fy"], pinned))
            for load in (each for each in loads.get("uniform", []) if each["member"] == name):
                half = np.array([load.get("wx", 0), load.get("wy", 0), 0]) * length / PIECES / 2
                forces += [(chain[i], half), (chain[i + 1], half)]
        for load in (each for each in loads.get("point", []) if each["member"] == name):
            forces.append((chain[round(load["at"] / length * PIECES)], [load.get(k, 0) for k in ("fx", "fy", "mz")]))
    forces += [(load["node"], [load.get(k, 0) for k in ("fx", "fy", "mz")]) for load in loads.get("nodal", [])]
    number = {node: 3 * i for i, node in enumerate(places)}
    f, B, free = np.zeros(3 * len(places)), np.zeros((len(pieces), 3, 3 * len(places))), np.ones(3 * len(places), bool)
    for node, force in forces:
        f[number[node] : number[node] + 3] += force
    for node, support in document["supports"].items():
        free[number[node] : number[node] + 2 + (support == "fixed")] = False
    for rows, (a, b, *_) in zip(B, pieces, strict=True):
        chord = places[b] - places[a]
        turn = np.array([-chord[1], chord[0]]) / (chord @ chord)
        for end, (node, sign) in enumerate(((a, -1), (b, 1))):
            rows[:, number[node] : number[node] + 2] = sign * np.array([chord / (chord @ chord), -turn, -turn])
            rows[1 + end, number[node] + 2] = 1
    return _load(B[..., free], f[free], np.array([[each[2]] * 2 for each in pieces]), np.array([p[3] for p in pieces]))


def _load(B, f, Mp, pinned):
    """Every piece has the same stiffness, which a collapse load does not depend on."""
    M, hinged, factor, elastic = np.zeros(Mp.shape), pinned.copy(), 0.0, None
    for _ in range(500):
        k = np.zeros((len(B), 3, 3))
        k[:, 0, 0] = 1.0
        k[:, 1:, 1:] = np.linalg.inv(np.array([[2, -1], [-1, 2]]) / 6 + hinged[:, :, None] * np.eye(2) / HINGE)
        u = np.linalg.solve(B.reshape(-1, len(f)).T @ (k @ B).reshape(-1, len(f)), f)
        rate, elastic = (k @ (B @ u)[..., None])[:, 1:, 0], elastic or f @ u
        turning = np.where(hinged & ~pinned, rate * np.sign(M), 0.0)
        if turning.min() < -1e-6 * np.abs(turning).max():  # a hinge that turns back closes
            hinged.flat[turning.argmin()] = False
            continue
        if f @ u > COLLAPSED * elastic / PIECES:
            return factor
        moving = ~hinged & (np.abs(rate) > 1e-5 * np.abs(rate).max())
        room = np.where(moving, (Mp * np.sign(rate) - M) / np.where(moving, rate, 1.0), np.inf)
        M, factor = M + room.min() * rate * ~hinged, factor + room.min()
        hinged.flat[room.argmin()] = True
    raise AssertionError("The hinges did not settle.")
