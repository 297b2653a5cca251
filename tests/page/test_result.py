"""Reading and changing a design. Expected values are the closed forms given with `beam`."""

import re

import pytest
from playwright.sync_api import expect

from tests.page.steps import download, label, member, open_report, press, region, write
from tests.reports.designs import FORMULA, MARKUP, beam, buckled, csv_rows, named, stresses, workbook
from tests.service.harness import example

NEWTONS = {"length": "mm", "force": "N", "mass": "kg"}


def test_diagrams_and_checks_are_in_the_units_that_engineers_read(result_of):
    page = result_of(beam(NEWTONS))
    expect(region(page, "Member checks")).to_contain_text("150 MPa / 200 MPa = 0.750")
    for view, text in (("Shear", "-60"), ("Deflected", "18.8 mm"), ("Loads", "20 kN/m"), ("Reactions", "60")):
        press(page, view)
        expect(label(page, text)).to_be_visible()
    press(page, "Moment")
    assert label(page, "90").bounding_box()["y"] > member(page, "AB").bounding_box()["y"]  # sagging is drawn below
    press(page, "Axial")
    expect(region(page, "Drawing")).to_contain_text("Axial force: none")


def test_changing_a_section_rechecks_and_the_files_follow(result_of):
    page = result_of(beam(code=stresses("299.99 MPa")))  # the weak section is at 300 MPa
    page.get_by_label("Section of beam").select_option("weak")
    expect(region(page, "Result")).to_contain_text("FAILS")
    expect(region(page, "Result")).to_contain_text("1.001")
    expect(region(page, "Result")).not_to_contain_text("Proven")
    expect(page.locator(".sheet path.fails")).to_have_count(1)
    assert csv_rows(download(page, "Members CSV"))[0]["Section"] == "weak"
    expect(open_report(page).locator("#summary")).to_contain_text("This design does not pass")
    press(page, "Back to the solver's design")
    expect(region(page, "Result")).to_contain_text("Proven lightest")
    expect(page.get_by_label("Section of beam")).to_have_value("strong")


def test_an_unstable_recheck_shows_no_member_as_passing(result_of):
    page = result_of(buckled())
    page.get_by_label("Section of beam").select_option("weak")
    expect(region(page, "Result")).to_contain_text("no member or limit is known to pass")
    expect(region(page, "Groups").get_by_role("row", name="post")).to_contain_text("not known")
    expect(page.locator(".sheet path.unknown")).to_have_count(1)


def test_members_are_picked_by_pointer_and_by_keyboard_at_tablet_width(result_of):
    page = result_of(example())
    page.set_viewport_size({"width": 768, "height": 1024})
    picked = page.get_by_role("combobox", name="Member", exact=True)
    member(page, "BC").click()
    expect(picked).to_have_value("BC")
    page.get_by_role("application").press("n")
    expect(picked).to_have_value("DC")
    press(page, "Ideal sizes")
    expect(region(page, "Result")).to_contain_text("not held to real sections")
    assert page.evaluate("document.documentElement.scrollWidth") <= 768


def test_a_space_structure_turns_and_is_cut_into_planes(service, visit):
    page = visit(service)
    write(page, example("office-building"))
    expect(page.locator("[data-member]")).to_have_count(len(example("office-building")["members"]))
    first = page.locator("[data-member]").first
    before = first.get_attribute("transform")
    page.get_by_role("application").press("ArrowRight")
    expect(first).not_to_have_attribute("transform", before)
    page.get_by_label("Part shown").select_option(label="Elevation at x = 0\u00a0ft")
    nodes = example("office-building")["nodes"]
    lying = [m for m in example("office-building")["members"].values() if not any(nodes[n][0] for n in m["nodes"])]
    expect(page.locator("[data-member]")).to_have_count(len(lying))


def test_a_recheck_keeps_the_dimensions_of_the_design(service, result_of):
    page = result_of(example("roof-truss-depth", solver={"time_limit": 10}))
    design = service.get(f"/jobs/{page.url.rpartition('/')[2]}/available")
    expect(region(page, "Result")).to_contain_text("Cost")
    expect(region(page, "Limits")).to_contain_text("no wider than bottom-chord")
    with page.expect_response("**/checks") as answer:
        page.get_by_label("Section of top-chord").select_option("SHS200x200x10")
    assert answer.value.json()["nodes"] == design["nodes"]
    expect(region(page, "Result")).to_contain_text("Your sections")


@pytest.mark.parametrize("name", [MARKUP, FORMULA, "__proto__"])
def test_a_name_stays_text(result_of, name):
    page = result_of(named(name))
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    expect(label(page, name)).to_be_visible()
    page.get_by_label(f"Section of {name}").select_option("weak")
    expect(page.get_by_role("alert").first).to_contain_text(f"over the limit: {name}")
    expect(page.locator("main script")).to_have_count(0)


def test_with_keys_it_asks_for_one_and_fetches_the_files_itself(start_service, visit, troubles):
    service = start_service(api_keys="right-key")
    page = visit(service, f"#/jobs/{service.solve(beam())['id']}")
    page.get_by_role("textbox", name="API key").fill("wrong-key")
    press(page, "Use this key")
    expect(page.get_by_role("dialog")).to_contain_text("The API key is not known")
    page.get_by_role("textbox", name="API key").fill("right-key")
    page.keyboard.press("Enter")
    expect(region(page, "Result")).to_contain_text("240 kg")
    assert "401" in troubles.pop()
    assert workbook(download(page, "Workbook"))["Members"]["C2"].value == "strong"
    expect(open_report(page).locator(".headline")).to_have_css("display", "flex")  # its style passed the page's policy
    assert "right-key" not in service.log


def test_the_next_lighter_section_and_what_stops_it(result_of):
    page = result_of(beam())
    row = region(page, "Groups").get_by_role("row", name="beam")
    expect(row).to_contain_text(re.compile(r"weak\s*(proven)?1\.500, .* of member AB"))
    row.get_by_role("button", name="weak").click()
    expect(region(page, "Member checks")).to_contain_text("300 MPa / 200 MPa = 1.500")
    expect(row).not_to_contain_text("of member AB")  # which was said of the solver's design
