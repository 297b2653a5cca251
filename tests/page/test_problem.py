"""From a problem to a running job."""

import json

from playwright.sync_api import expect

from benchmarks.structures import building
from tests.page.steps import drop, label, member, open_report, press, region, source, write
from tests.reports.designs import beam, stresses
from tests.service.harness import example, refusal


def test_from_an_example_to_its_result_and_back_by_its_link(service, visit):
    page = visit(service)
    expect(source(page)).not_to_be_empty()
    page.get_by_label("Example", exact=True).select_option("/examples/report-portal")
    expect(label(page, "30 kip")).to_be_visible()
    press(page, "Run")
    # The lightest pair of the 1964 table, by enumeration.
    expect(region(page, "Result")).to_contain_text("3,030 lb")
    expect(region(page, "Result")).to_contain_text("Proven lightest")
    expect(region(page, "Result")).to_contain_text("Results need an engineer's review")
    expect(region(page, "Design space").locator(".chart .boundary")).to_be_visible()
    expect(open_report(page).locator("#summary")).to_contain_text("3,030 lb")
    address = page.url.removeprefix(f"{service.url}/")
    page.get_by_role("link", name="Jobs").click()
    page.locator(f'a[href="{address}"]').click()
    page.reload()
    expect(region(page, "Result")).to_contain_text("3,030 lb")


def test_faults_are_shown_at_their_places_until_mended(service, visit):
    page = visit(service)
    write(page, '{\n "name": "x",\n "units": oops\n}')
    expect(page.get_by_role("alert").get_by_role("button")).to_have_text("Line 3")
    faulty = example()
    faulty["members"]["BC"]["group"] = "baem"
    write(page, faulty)
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("/members/BC/group")
    expect(page.locator(".sheet path.fails")).to_have_count(1)
    page.get_by_role("alert").get_by_role("button").click()
    page.keyboard.insert_text('"group": "beam"')  # over the faulty entry, which the link has selected
    expect(page.get_by_text("The problem is valid")).to_be_visible()
    assert json.loads(source(page).input_value()) == example()


def test_a_dropped_file_is_read_in_its_own_encoding(service, visit):
    page = visit(service)
    write(page, "")
    drop(page, "b.json", json.dumps(beam(name="Träger"), ensure_ascii=False).encode("utf-16"))
    expect(region(page, "Preview")).to_contain_text("Träger")
    expect(member(page, "AB")).to_be_attached()
    drop(page, "b.json", json.dumps(beam(name="Stütze"), ensure_ascii=False).encode("cp1252"))
    expect(region(page, "Preview")).to_contain_text("Stütze")
    drop(page, "b.json", json.dumps(beam(name="Балка перекрытия"), ensure_ascii=False).encode("cp1251"))
    expect(page.get_by_text("Save it as UTF-8")).to_be_visible()


def test_a_running_job_shows_its_weight_and_can_be_cancelled(service, visit):
    job = service.submit(building(3, 3, 6, 3) | {"solver": {"prove": True, "time_limit": 300}})
    page = visit(service, f"#/jobs/{job}")
    expect(region(page, "Progress").locator("circle").first).to_be_visible()
    press(page, "Cancel")
    expect(page.get_by_text("This job was cancelled")).to_be_visible()
    assert service.get(f"/jobs/{job}")["status"] == "cancelled"


def test_an_infeasible_job_names_its_obstacle_and_goes_back_to_the_editor(service, visit):
    problem = beam(code=stresses("1 MPa"))
    page = visit(service, f"#/jobs/{service.solve(problem)['id']}")
    expect(page.get_by_role("alert")).to_contain_text("member 'AB' fails")
    press(page, "Edit the problem")
    expect(page.get_by_text("The problem is valid")).to_be_visible()
    assert json.loads(source(page).input_value()) == problem


def test_a_study_is_ranked_and_a_mechanism_does_not_sink_it(service, visit):
    page = visit(service)
    variants = {"as drawn": {}, "stronger steel": {"code": stresses("400 MPa")}, "loose": {"supports": {"B": None}}}
    write(page, {"problem": beam(), "variants": variants})
    press(page, "Run the study")
    expect(region(page, "Comparison")).to_contain_text("Best: stronger steel, at 150 kg")  # 6 m at 25 kg/m
    expect(region(page, "Comparison").get_by_role("row", name="as drawn")).to_contain_text("+60.0 %")
    sections = region(page, "Sections")
    expect(sections.get_by_role("columnheader")).to_have_text(["Group", "stronger steel", "as drawn"])
    expect(sections.get_by_role("row", name="beam").get_by_role("cell")).to_have_text(
        ["beam", "weak 0.750", "strong 0.750"]
    )
    page.get_by_role("link", name="loose").click()
    expect(page.get_by_role("alert")).to_contain_text("There is no design")


def test_the_page_is_served_under_a_strict_policy_and_only_from_its_folder(service):
    policy = service.client.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    refusal(service.client.get("/static/..%2Froutes.py"), 404, "not_found")
