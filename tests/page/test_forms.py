"""The forms. Loads are compared with statics: a pressure times the area that it acts on."""

import math

import pytest
from playwright.sync_api import expect

from leansteel.solver import check, prepare
from tests.page.steps import answer, press, region, write, written
from tests.reports.designs import beam

SHAPES = ["Portal shed", "Roof truss", "Building on a grid", "Angle tower", "Plane rigid frame"]
PRACTICES = ["EN 1993-1-1, IPE and HE", "EN 1993-1-1, UK annex, UB and UC", "AISC 360 LRFD, W and HSS"]


@pytest.fixture
def page(service, visit):
    page = visit(service)
    write(page, "")
    press(page, "Form")
    return page


def fill(page, **texts):
    for name, text in texts.items():
        page.get_by_label(name.replace("_", " ")).first.fill(str(text))


def rely_on_everything(page):
    """The last option of each question, and of those that the answers bring up."""
    while (menus := page.locator(".asks:visible select.open")).count():
        menus.first.select_option(index=menus.first.locator("option").count() - 1)


def resultant(problem, case, section):
    """Of one load case without self-weight, from the reactions to it."""
    loads = {key: value for key, value in problem["load_cases"][case].items() if key in ("nodal", "uniform", "area")}
    groups = {name: {**group, "sections": section} for name, group in problem["groups"].items()}
    bare = {key: problem[key] for key in ("units", "materials", "nodes", "supports", "members")}
    bare |= {"load_cases": {case: loads}, "code": {"name": "allowable-stress", "tension": 1e9, "compression": 1e9}}
    bare["groups"] = {name: {k: v for k, v in group.items() if k != "check"} for name, group in groups.items()}
    reactions = check(prepare(bare), {}).response[case].reactions.values()
    return [-sum(each.get(force, 0) for each in reactions) for force in ("fx", "fy", "fz")]


IPE, TUBE = ({"catalog": "en", "names": [name]} for name in ("IPE400", "SHS100x100x5"))


def test_nothing_is_held_and_nothing_is_run_until_it_is_asked(page):
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("Answer this first: Is the rafters' top flange held?")
    portal = written(page)
    assert portal["held"] == []
    assert [group["check"]["braces"] for group in portal["groups"].values()] == [{"top": 0, "bottom": 0}] * 2
    answer(page, "Structure", "Roof truss")
    assert written(page)["held"] == [] and "uniform" in written(page)["load_cases"]["snow"]
    answer(page, "Structure", "Building on a grid")
    assert "diaphragms" not in written(page)
    assert written(page)["groups"]["floor beams"]["check"] == {"braces": {"top": 0, "bottom": 0}, "load_height": "top"}
    answer(page, "Structure", "Angle tower")
    assert written(page)["groups"]["diagonals 1"]["check"]["bolts"] == 1
    answer(page, "Structure", "Plane rigid frame")
    assert written(page)["held"] == []
    expect(page.get_by_text("2 questions to answer")).to_be_visible()


def test_every_form_is_a_valid_problem_under_every_code_however_it_is_answered(page):
    page.route("**/validations", lambda route: route.fulfill(json={"outline": None, "errors": []}))  # done here instead
    for shape in SHAPES:
        answer(page, "Structure", shape)
        for practice in PRACTICES[:: 1 if shape == SHAPES[0] else 2]:
            answer(page, "Code and sections", practice)
            unanswered = written(page)
            rely_on_everything(page)
            prepare(unanswered)
            assert prepare(written(page)).warnings == [], (shape, practice)


def test_a_portal_holds_the_flanges_that_were_asked_for_and_comes_back_as_typed(page):
    fill(page, Span=12, Eaves_haunch=1.2, Frame_spacing=5, Roof_live=0)
    answer(page, "top flange held", "Yes, by purlins that are tied to the roof bracing")
    answer(page, "bottom flange held", "At every second purlin")
    answer(page, "outer flange held", "Yes, by side rails that are tied to the wall bracing")
    answer(page, "inner flange held", "At the top rail only")
    answer(page, "Which nodes", "The eaves and the ridge")
    problem = written(page)
    assert resultant(problem, "snow", IPE) == pytest.approx([0, -0.6 * 5 * 12, 0], abs=1e-6)
    rise = problem["nodes"]["ridge"][1] - 6
    wind = [(0.6 + 0.5) * 5 * 6 - (0.8 - 0.5) * 5 * rise, (0.8 + 0.5) * 5 * 6, 0]
    assert resultant(problem, "wind left, uplift", IPE) == pytest.approx(wind)
    assert rise == pytest.approx(6 * math.tan(math.radians(6)), abs=1e-3)
    fill(page, Snow=0)  # which leaves few combinations, and so a quick run
    press(page, "Run")
    expect(region(page, "Result")).to_contain_text("Passes")
    restraints = region(page, "Stability and restraints")
    expect(restraints).not_to_contain_text("ASSUMED")
    for place, holds in (("right rafter at 1.8", "top flange"), ("right rafter at 3.6", "both flanges")):
        expect(restraints.get_by_role("row", name=place)).to_contain_text(holds)
    press(page, "Edit the problem")
    expect(page.get_by_label("Span (m)")).to_have_value("12")


@pytest.mark.parametrize("pattern", ["Pratt", "Warren", "Howe"])
def test_a_truss_carries_its_whole_roof_and_is_held_where_it_was_said_to_be(page, pattern):
    answer(page, "Structure", "Roof truss")
    answer(page, "Pattern", pattern)
    fill(page, Panels=6, Rise=1)
    answer(page, "top chord held", "At every second panel point, and its ends")
    answer(page, "bottom chord", "At every third panel point")
    assert written(page)["held"] == ["T0", "T2", "T4", "T5" if pattern == "Warren" else "T6", "B3"]
    for option in ("Yes, so it bends the chord", "No, only at the panel points"):
        answer(page, "Does the roof bear", option)
        for case, pressure in (("snow", -0.8), ("snow left", -0.6), ("uplift", 0.9)):
            assert resultant(written(page), case, TUBE)[1] == pytest.approx(pressure * 6 * 30)


def test_a_building_carries_its_floors_and_its_wind(page):
    answer(page, "Structure", "Building on a grid")
    fill(page, Bays_in_x="7,5")
    expect(page.get_by_text("use a point for decimals")).to_be_visible()
    expect(page.get_by_role("button", name="Run", exact=True)).to_be_disabled()
    fill(page, Bays_in_x="6, 4", Bays_in_y="5", Storey_heights="2x4")
    problem = written(page)
    for case, expected in (
        ("dead", [0, 0, -(3.5 + 1) * 50 - 3 * 30]),
        ("live", [0, 0, -3 * 50]),
        ("wind +x", [1.1 * 5 * 8, 0, 0]),
        ("wind -y", [0, -1.1 * 10 * 8, 0]),
        ("uplift", [0, 0, 0.7 * 50]),
    ):
        assert resultant(problem, case, TUBE) == pytest.approx(expected, abs=1e-6)
    assert problem["combinations"]["uplift with wind +x"]["factors"] == {"dead": 1, "uplift": 1.5, "wind +x": 1.5}


@pytest.mark.parametrize("head", [1, 2, 3])
def test_a_tower_carries_its_wind_and_its_legs_face_its_middle(service, page, head):
    answer(page, "Structure", "Angle tower")
    fill(page, Panels=3, Width_at_the_top=head)
    problem = written(page)
    assert resultant(problem, "wind x", TUBE) == pytest.approx([10 + 0.9 * 18, 0, 0], abs=1e-6)
    assert math.hypot(*resultant(problem, "wind a to c", TUBE)) == pytest.approx(10 + 1.2 * 0.9 * 18)
    members = service.client.post("/outlines", json=problem).json()["members"]
    for leg in "abcd":  # local z, an angle's axis of symmetry, is up × local y
        (x, y, _), web = problem["nodes"][f"{leg}0"], members[f"leg {leg}1"]["y_axis"]
        assert [-web[1], web[0]] == pytest.approx([-x / math.sqrt(2), -y / math.sqrt(2)], abs=1e-6)


def test_a_form_does_not_lose_what_was_written_before_it(service, visit):
    page = visit(service)
    write(page, beam())
    press(page, "Form")
    press(page, "Bring back the earlier problem")
    assert written(page) == beam()
