"""Columns loaded along their length, against SciPy's integration of the beam-column equation."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tests.solver.documents import model, response

L, EI, H = 6.0, 8000.0, 5.0


def integrated(compression, start, far_condition):
    """v and M = EI·v'' along a column pushed sideways at its top, where M' = -H - compression·v'.

    `start` gives (v, v', M) at the base from the one unknown, which must make the quantity `far_condition` vanish.
    """

    def shoot(unknown):
        def slopes(x, y):
            return [y[1], y[2] / EI, -H - compression(x) * y[1]]

        return solve_ivp(slopes, (0, L), start(unknown), rtol=1e-9, atol=1e-12, dense_output=True).sol

    zero, one = (shoot(unknown)(L)[far_condition] for unknown in (0.0, 1.0))
    return shoot(zero / (zero - one))


LOADS = {
    "crane": ({"point": [{"member": "AB", "at": 4, "fy": -150}]}, lambda x: 150.0 * (x < 4)),
    "uniform": ({"uniform": [{"member": "AB", "wy": -35}]}, lambda x: 35 * (L - x)),
    "triangle": (
        {"linear": [{"member": "AB", "from": 2, "start": {"wy": 0}, "end": {"wy": -80}}]},
        lambda x: 160 - 10 * max(x - 2, 0) ** 2,
    ),
}


@pytest.mark.parametrize("kind", LOADS)
@pytest.mark.parametrize("base", ["fixed", "pinned", "released"])
def test_sway_and_moments(kind, base):
    """With the mean axial force alone, the sway of the pinned columns is up to 6 % too small."""
    loads, compression = LOADS[kind]
    supports = {"A": "fixed"} if base == "fixed" else {"A": "pinned" if base == "pinned" else "fixed", "B": ["rz"]}
    members = {"AB": {"releases": {"start": ["major"]}} if base == "released" else {}}
    loads = loads | {"nodal": [{"node": "B", "fx": H}]}
    found = response(model({"A": [0, 0], "B": [0, L]}, supports, members, loads, analysis={"second_order": True}))
    if base == "fixed":
        exact = integrated(compression, lambda moment: [0, 0, moment], 2)
    else:
        exact = integrated(compression, lambda slope: [0, slope, 0], 1)
    column = found.members["AB"]
    moments = -exact(np.array(column.stations))[2]
    assert found.displacements["B"]["x"] == pytest.approx(exact(L)[0], rel=5e-3)
    assert np.abs(column.M).max() == pytest.approx(np.abs(moments).max(), rel=5e-3)
    np.testing.assert_allclose(column.M, moments, atol=0.015 * np.abs(moments).max())


def test_bending_about_the_minor_axis():
    loads = {"point": [{"member": "AB", "at": 4, "fz": -150}], "nodal": [{"node": "B", "fy": H}]}
    section = {"name": "S", "A": 5e-3, "Ix": 9e-5, "Sx": 4e-4, "Iy": 4e-5, "Sy": 1e-4, "J": 2e-6}
    nodes, supports = {"A": [0, 0, 0], "B": [0, 0, L]}, {"A": "pinned", "B": ["x", "rx", "rz"]}
    found = response(model(nodes, supports, ["AB"], loads, section, analysis={"second_order": True}))
    exact = integrated(LOADS["crane"][1], lambda slope: [0, slope, 0], 1)
    column = found.members["AB"]
    moments = exact(np.array(column.stations))[2]
    assert found.displacements["B"]["y"] == pytest.approx(exact(L)[0], rel=5e-3)
    np.testing.assert_allclose(column.M_minor, moments, atol=0.015 * np.abs(moments).max())
