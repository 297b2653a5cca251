"""Page one, the loads as they were entered, and the plans and elevations."""

import pytest

from leansteel.app.reports import behaviour_drawings, drawings, load_drawings, plans
from tests.reports.buildings import pavilion
from tests.reports.designs import Report, beam, checked, hall, made, strut


def text_of(handover):
    return Report(made("report", handover)).text


def labels(sketch):
    return [label.text.replace("\xa0", " ") for label in sketch.labels]


def test_page_one_says_what_must_be_braced():
    """The needs are the closed forms given with `strut`."""
    handover = checked(strut())
    summary = text_of(handover)["summary"]
    assert "Critical load factor, in the plane: 6.75 under factored" in summary
    assert "at nodes A, B both flanges ASSUMED 2 kip 17.8 kip/in" in summary
    assert "posts: 10 ft along it both flanges given 2 kip 17.8 kip/in" in summary
    [sketch] = behaviour_drawings.restraints(handover)
    assert (len(sketch.paths["held assumed"]), len(sketch.paths["held"])) == (4, 2)  # two strokes to a cross


def test_a_restraint_on_one_flange_is_drawn_on_its_side():
    [sketch] = behaviour_drawings.restraints(checked(hall(), columns="IPE270", girder="IPE400"))
    dots = [float(path.split()[-1]) for path in sketch.paths["held point"]]
    assert len(dots) == 2 and min(dots) > sketch.nodes["B"][1]  # under the girder, for the sheet's y is down


def test_page_one_owns_up_to_braces_that_a_stated_length_counts_on_and_to_a_code_that_lists_none():
    problem = strut()
    problem["members"]["post"]["check"] = {"Ly": 5, "Lx": 30}
    assert "not worked out: Ly = 5 ft in member post." in text_of(checked(problem))["summary"]
    assert "does not work out restraints" in text_of(checked(beam(), beam="strong"))["summary"]


def test_loads_appear_as_they_were_entered():
    """On a slope of 3 in 4 the analysis takes the snow as 3.6 × 0.8 = 2.88 kN/m, and resolves the wind."""
    cases = {
        "snow": {"uniform": [{"member": "AB", "wy": -3.6, "axes": "projected"}]},
        "wind": {
            "linear": [{"member": "AB", "from": 1, "start": {"wy": 1.23456}, "end": {"wy": 2}, "axes": "local"}],
            "point": [{"member": "AB", "at": 2.5, "fy": 7, "axes": "local"}],
        },
        "1": {"settlement": [{"node": "B", "y": "-10 mm"}], "nodal": [{"node": "B", "fx": 3, "fy": 4, "mz": 2}]},
    }
    handover = checked(beam(nodes={"A": [0, 0], "B": [4, 3]}, load_cases=cases), beam="strong")
    text = text_of(handover)["inputs"]
    expected = [
        "wy = -3.6 kN/m on the projected length",
        "wy = 1.23456 kN/m, varying to wy = 2 kN/m in local axes from 1 m to the end",
        "Fy = 7 kN in local axes at 2.5 m",
        "Fx = 3 kN, Fy = 4 kN, Mz = 2 kNm node B",
        "settlement y = -10 mm",
        "1 × case 1",
    ]
    assert [words for words in expected if words not in text] == [] and "2.88" not in text
    assert labels(load_drawings.cases(handover)[0]) == ["3.6 kN/m projected"]


def test_a_building_has_a_plan_and_one_elevation_for_frames_that_are_alike():
    handover = checked(pavilion())
    views, left = plans.views(handover)
    titles = [view.title.replace("\xa0", " ") for view in views]
    assert (titles, left) == (["Plan at z = 4 m. ", "Elevations at y = 0, 4 m. ", "Elevations at x = 0, 6 m. "], 0)
    _, plan, along_x, _ = drawings.sections(handover, views)
    assert labels(plan).count("IPE360") == 4 and {"6", "4"} <= set(labels(plan)) and len(plan.paths["column"]) == 4
    assert labels(along_x).count("HEA200") == 2


@pytest.mark.parametrize("failing", ["ab", "cd"])
def test_an_elevation_of_several_frames_shows_a_failure_in_any(failing):
    problem = pavilion()
    problem["load_cases"]["floor"]["uniform"] = [{"member": failing, "wz": -60}]
    handover = checked(problem)
    assert handover.failing_members == [failing]
    assert len(drawings.sections(handover, plans.views(handover)[0])[2].paths["rated fails"]) == 1


def test_frames_that_differ_are_drawn_apart_and_those_with_no_room_are_counted(monkeypatch):
    problem = pavilion()
    problem["groups"]["edge"] = problem["groups"]["beams"] | {"current": "IPE400"}
    problem["members"]["ab"]["group"] = "edge"
    handover = checked(problem)
    assert len(plans.views(handover)[0]) == 4
    monkeypatch.setattr(plans, "MOST_VIEWS", 2)
    assert "2 more floors and frame lines are not drawn" in text_of(handover)["design"]


def test_a_sloping_face_is_drawn_square_on():
    """A pyramid, 6 m square and 4 m high: each face is 5 m up its slope."""
    feet = {"A": [0, 0, 0], "B": [6, 0, 0], "C": [6, 6, 0], "D": [0, 6, 0]}
    bars = {"material": "steel", "sections": {"areas": ["10 cm^2"]}, "type": "truss"}
    members = {name: {"nodes": list(name), "group": "ties"} for name in ("AB", "BC", "CD", "DA")}
    problem = beam(
        nodes=feet | {"E": [3, 3, 4]},
        supports=dict.fromkeys(feet, "pinned"),
        groups={"ties": bars, "legs": bars},
        members=members | {f"{foot}E": {"nodes": [foot, "E"], "group": "legs"} for foot in feet},
        load_cases={"top": {"nodal": [{"node": "E", "fz": -10}]}},
        limits={},
    )
    handover = checked(problem)
    _, face = drawings.sections(handover, plans.views(handover)[0])
    assert "seen square on" in face.caption and {"3", "5"} <= set(labels(face))
