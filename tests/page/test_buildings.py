"""Joints, floors and today's design on the page. Expected values are given with each problem."""

import pytest
from playwright.sync_api import expect

from tests.page.steps import label, member, open_report, press, region, write
from tests.reports.buildings import built, gantry, hinged, pavilion
from tests.reports.designs import MARKUP, beam
from tests.service.harness import example


def test_the_saving_leads_and_todays_design_can_be_seen(result_of):
    page = result_of(built("stout"))
    result = region(page, "Result")
    for text in ("33.3 % lighter120 kg less", "360 kgutilization 0.500, passes", "beam stout → strong"):
        expect(result).to_contain_text(text)
    page.get_by_label("Section of beam").select_option("weak")
    expect(result).to_contain_text("210 kg less, but it fails")
    expect(open_report(page).locator("#summary")).to_contain_text("lighter than today's design, but does not pass")
    press(page, "Show today's design")
    expect(result).to_contain_text("Today's sections")
    expect(region(page, "Member checks")).to_contain_text("100 MPa / 200 MPa = 0.500")
    page.get_by_role("link", name="Jobs").click()
    expect(page.get_by_role("row", name="33.3").first).to_contain_text("against today's design")


def test_a_design_that_fails_today_is_said_to(result_of):
    page = result_of(built("weak"))
    expect(page.get_by_role("alert")).to_contain_text("Today's design FAILS")
    expect(region(page, "Result")).to_contain_text("60.0 % heavier")


def test_todays_design_has_its_dimensions_as_drawn(result_of):
    problem = example("roof-truss-depth", solver={"time_limit": 10})
    for group in problem["groups"].values():
        group["current"] = "SHS120x120x6.3"
    page = result_of(problem)
    expect(region(page, "Today beside the new design")).to_contain_text("Total")
    with page.expect_response("**/checks") as answer:
        press(page, "Show today's design")
    assert answer.value.json()["nodes"] == problem["nodes"]
    expect(region(page, "Result")).to_contain_text("Today's sections")


def test_todays_design_stands_beside_the_new_one(result_of):
    beside = region(result_of(built("stout")), "Today beside the new design")
    expect(beside.get_by_role("heading", level=3)).to_have_text(["Today: 360 kg, passes", "New: 240 kg, passes"])
    expect(beside.locator(".sheet text:not(.node)")).to_have_text(["stout", "strong"])
    cells = ["beam", "stout", "360", "0.500", "strong", "240", "0.750", "120", "33.3 % lighter"]
    expect(beside.get_by_role("row", name="beam").get_by_role("cell")).to_have_text(cells)


def test_a_design_is_checked_without_a_job_once_its_sections_are_given(service, visit):
    page = visit(service)
    page.on("request", lambda request: request.url.endswith("/jobs") and pytest.fail("A job was asked for"))
    write(page, beam())
    press(page, "Check only")
    expect(page.get_by_text("a group needs today's section: beam")).to_be_visible()
    page.keyboard.type("weak")  # in the cell that it has gone to
    press(page, "Check only")
    expect(region(page, "Result")).to_contain_text("Today's design does not pass")
    expect(region(page, "Member checks")).to_contain_text("300 MPa / 200 MPa = 1.500")
    expect(open_report(page).locator("#summary")).to_contain_text("does not pass")
    page.get_by_label("Section of beam").select_option("strong")
    expect(region(page, "Result")).to_contain_text("60.0 % over today's design")
    press(page, "Moment")
    expect(label(page, "90")).to_be_visible()
    page.reload()
    expect(region(page, "Result")).to_contain_text("FAILS")


def test_a_floor_its_load_and_its_drift_and_any_section_of_the_catalogue(result_of, troubles):
    problem = pavilion()
    problem["diaphragms"] = {MARKUP: problem["diaphragms"]["roof"]}
    page = result_of(problem)
    expect(region(page, "Movements").locator("td.number")).to_have_text(["27.51 mm", "145"])
    press(page, "Loads")
    expect(label(page, "5 kPa")).to_be_visible()
    expect(page.locator(".sheet path.floor")).to_be_attached()
    page.get_by_label("Load case").select_option("push")
    expect(label(page, "40 kN")).to_be_visible()
    page.get_by_label("Load case").select_option("floor")
    page.get_by_label("Part shown").select_option(label="Elevation at y = 0\u00a0m")
    expect(label(page, "10 kN/m")).to_be_visible()  # half of the deck's 4 m
    expect(page.locator("main script")).to_have_count(0)
    menu = page.get_by_label("Section of beams")
    for typed, says in (("hea240", "With 1 section changed"), ("HEA241", "could not be checked")):
        page.once("dialog", lambda dialog, typed=typed: dialog.accept(typed))
        menu.select_option(label="Another section…")
        expect(page.get_by_role("status")).to_contain_text(says)
        expect(menu).to_have_value("HEA240")
    assert "422" in troubles.pop()


def test_the_frequency_and_the_rotations_of_released_ends(result_of):
    page = result_of(hinged())
    expect(region(page, "Result")).to_contain_text("Lowest frequency4.09 Hz")
    expect(region(page, "Limits").locator("td.number")).to_have_text(["4.09 Hz", "4 Hz"])
    page.get_by_text("End rotations").click()
    expect(region(page, "Member checks").locator("td.number")).to_have_text(["-10 mrad", "10 mrad"])


def test_joints_are_drawn_in_every_view_and_a_pier_is_not_called_passing(result_of):
    page = result_of(gantry())
    for style in ("spring:not(.end)", "hinge ~ path.spring.end", "lifts", "link", "rated.unchecked"):
        expect(page.locator(f".sheet path.{style}")).to_be_attached()
    expect(region(page, "Groups").get_by_role("row", name="pier").locator(".meter")).to_have_text("not checked")
    assert member(page, "CE").bounding_box()["y"] < member(page, "BC").bounding_box()["y"] - 10
    press(page, "Loads")
    page.get_by_label("Load case").select_option("hoist")
    for text in ("15 kNm", "y 20 kN/mm", "rz 2,800 kNm/rad", "lifts off", "30°", "deck"):
        expect(label(page, text)).to_be_visible()
    for view, caption in (
        ("Moment", "Bending moment"),
        ("Deflected", "Largest movement"),
        ("Reactions", "Reactions on"),
    ):
        press(page, view)
        expect(region(page, "Drawing")).to_contain_text(caption)
    expect(page.locator("optgroup").first).to_have_attribute("label", "Governing")


def test_the_envelope_has_both_extremes(result_of):
    combinations = {"down": {"factors": {"floor": 1}}, "up": {"factors": {"floor": -0.5}}}
    page = result_of(beam(combinations=combinations))
    press(page, "Moment")
    page.get_by_label("Combination", exact=True).select_option(label="Envelope")
    expect(region(page, "Drawing")).to_contain_text("envelope of 2 analyses")
    above, below = (label(page, text).bounding_box()["y"] for text in ("45", "90"))
    assert above < member(page, "AB").bounding_box()["y"] < below


def test_a_faulty_problem_is_drawn_with_its_springs_and_its_groups_joints(service, visit):
    page = visit(service)
    problem = gantry()
    problem["members"]["AB"]["group"] = "psots"
    write(page, problem)
    expect(page.get_by_role("alert")).to_contain_text("/members/AB/group")
    expect(label(page, "springs in y")).to_be_visible()
    expect(label(page, "lifts off")).to_be_visible()
    expect(region(page, "Preview")).to_contain_text("semi-rigid end")
