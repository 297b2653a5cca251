"""Forces and deflections along members, in the workbook and in the drawings."""

import numpy as np
import pytest
from pytest import approx

from leansteel.app.reports import along, behaviour_drawings
from tests.reports.buildings import gantry
from tests.reports.designs import beam, checked, made, sheet_rows, workbook

EI = 200e6 * 9000e-8  # of `strong`, in kN m²


def test_a_beam_has_its_closed_forms_at_every_station():
    handover = checked(beam({"length": "mm", "force": "N", "mass": "kg"}), beam="strong")
    rows = sheet_rows(workbook(made("schedule.xlsx", handover))["Along members"])
    x, V, M, sag, dy = (
        np.array([row[key] for row in rows])
        for key in ("Position (m)", "V (kN)", "M (kNm)", "Deflection (mm)", "dy (mm)")
    )
    assert x == approx(np.linspace(0, 6, 9))
    assert approx(20 * (3 - x)) == V and approx(10 * x * (6 - x)) == M
    assert sag == approx(-1000 * 20 * x * (6**3 - 12 * x**2 + x**3) / (24 * EI)) and dy == approx(sag)


@pytest.mark.parametrize("nodes", [["A", "B"], ["B", "A"]], ids=["from its root", "from its tip"])
def test_a_cantilever_in_space_moves_as_its_closed_form_both_ways(nodes):
    """Px²(3L − x) / 6EI, with a third of the inertia about the weak axis."""
    section = {"name": "bar", "A": "50 cm^2", "Ix": "9000 cm^4", "Iy": "3000 cm^4", "J": "100 cm^4"}
    section |= {"Sx": "600 cm^3", "Sy": "300 cm^3"}
    problem = beam(
        nodes={"A": [0, 0, 0], "B": [6, 0, 0]},
        supports={"A": "fixed"},
        groups={"beam": {"material": "steel", "sections": {"table": [section]}}},
        members={"AB": {"nodes": nodes, "group": "beam"}},
        load_cases={"tip": {"nodal": [{"node": "B", "fy": 1, "fz": -2}]}},
    )
    rows = sheet_rows(workbook(made("schedule.xlsx", checked(problem)))["Along members"])
    x = np.array([abs(6 * (nodes[0] == "B") - row["Position (m)"]) for row in rows])
    shape = 1000 * x**2 * (18 - x) / (6 * EI)
    assert [row["dy (mm)"] for row in rows] == approx(3 * shape, abs=1e-5)
    assert [row["dz (mm)"] for row in rows] == approx(-2 * shape, abs=1e-5)


@pytest.fixture(scope="module")
def frame():
    return checked(gantry())


def test_a_member_meets_its_inner_nodes_and_the_ends_of_its_offsets(frame):
    response = frame.stable[frame.in_service[-1]]
    moved, stations = response.displacements, response.members["EH"].stations
    at_G = along.movement(frame.outline, response, "EH")[np.abs(np.subtract(stations, 3)).argmin()]
    assert at_G == approx([moved["G"]["x"], moved["G"]["y"]], abs=1e-9)
    link = [moved["C"]["x"] - 0.4 * moved["C"]["rz"], moved["C"]["y"]]
    assert along.movement(frame.outline, response, "CE")[0] == approx(link)


def test_where_there_is_no_room_for_all_the_analyses_that_matter_are_kept(frame, monkeypatch):
    def rows_within(most):
        monkeypatch.setattr(along, "MOST_ROWS", most)
        monkeypatch.setattr(along, "MOST_ROWS_AT_ALL", most)
        listed = along.listing(frame)
        return along.table(frame, listed).rows, listed

    every, _ = rows_within(10**6)
    fewer, listed = rows_within(len(every) - 1)
    assert "give an extreme" in listed.remark and len(fewer) < len(every)
    for column in (3, 4, 5):  # N, V and M
        assert max(abs(row[column]) for row in fewer) == max(abs(row[column]) for row in every)
    fewest, listed = rows_within(len(fewer) - 1)
    assert all(
        own.checks[0].variant in listed.analyses[name] for name, own in frame.design.members.items() if own.checks
    )
    assert "room only for the 5 most utilized" in rows_within(len(fewest) - 1)[1].remark


def test_the_deflected_shape_is_that_in_service_and_sags_downwards():
    combinations = {
        "ULS": {"factors": {"floor": 1.5}, "use": "strength"},
        "SLS": {"factors": {"floor": 1}, "use": "service"},
    }
    [sketch] = behaviour_drawings.deflected(checked(beam(combinations=combinations), beam="strong"))
    assert "under SLS" in sketch.caption and "dy = -18.75 mm" in sketch.caption.replace("\xa0", " ")  # 5wL⁴/384EI
    heights = [float(point.split()[1]) for point in sketch.paths["deflected"][0][1:].split("L")]
    assert max(heights) == heights[len(heights) // 2] > sketch.nodes["A"][1] + 10  # the sheet's y is down
