"""Editing a problem in tables. The beam is that of `tests.reports.designs`, with its closed forms."""

import json

import pytest
from playwright.sync_api import expect

from tests.page.steps import drop, label, member, press, region, source, write, written
from tests.reports.designs import FORMULA, MARKUP, beam
from tests.service.harness import ROOT, example

TOPICS = ["Nodes", "Members", "Groups", "Combinations", "Limits", "Floors", "Materials"]


@pytest.fixture
def tables(service, visit):
    def open_tables(problem):
        page = visit(service)
        write(page, problem if isinstance(problem, str) else json.dumps(problem))
        press(page, "Tables")
        return page

    return open_tables


def cell(page, column, row):
    return page.get_by_label(f"{column}, row {row}", exact=True)


def enter(page, column, row, text):
    cell(page, column, row).fill(text)
    page.keyboard.press("Enter")


def paste(box, text):
    box.evaluate(
        """(box, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            box.focus();
            box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        text,
    )


def copied(page):
    page.evaluate("addEventListener('copy', (event) => (window.copied = event.clipboardData.getData('text/plain')))")
    press(page, "Copy the table")
    return page.evaluate("window.copied")


def loads(page, kind):
    press(page, "Loads")
    page.get_by_role("group", name="Kind of load").get_by_role("button", name=kind).click()


def test_a_whole_problem_is_pasted_from_a_spreadsheet_and_run(service, visit):
    page = visit(service)
    expect(source(page)).not_to_be_empty()
    press(page, "New")
    paste(cell(page, "Node", 1), "Name\tX (mm)\tY (mm)\tSupport\r\n10\t0\t0\tpinned\r\n2\t6 000,0\t0\ty\r\n")
    press(page, "Members")
    paste(cell(page, "Member", 1), f"{MARKUP}\t10\t2\t{FORMULA}\n")
    press(page, "Groups")
    paste(cell(page, "Group", 1), f"{FORMULA}\tS355\ten\tIPE\t\tcontinuous\tcontinuous\n")
    loads(page, "Uniform")
    paste(cell(page, "Load case", 1), f"Case\tMember\twy (kN/m)\ndead\t'{FORMULA}x\t\u221219,5\n")
    page.get_by_role("button", name="Uniform, row 1").click()  # the fault, which leads to its cell
    expect(cell(page, "Members", 1)).to_be_focused()
    expect(cell(page, "Members", 1)).to_have_attribute("aria-invalid", "true")
    paste(cell(page, "Members", 1), f"{MARKUP}\n")
    press(page, "Project")
    page.get_by_label("Structure's name").fill(MARKUP)
    page.keyboard.press("Enter")
    expect(label(page, "19.5 kN/m")).to_be_visible()
    assert list(written(page)["nodes"].items()) == [("10", ["0 mm", "0 mm"]), ("2", ["6000.0 mm", "0 mm"])]
    press(page, "Run")
    # 1.35 × 19.8 × 6² / 8 = 120 kNm needs 339 cm³ of S355. An IPE220 has 285, and an IPE240 367.
    expect(page.get_by_label(f"Section of {FORMULA}")).to_have_value("IPE240")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.locator("main script")).to_have_count(0)


def test_the_tables_the_json_and_the_drawing_keep_in_step(tables):
    page = tables(example("uk-portal"))
    enter(page, "y", 3, "9")
    assert written(page)["nodes"]["ridge"] == [12.5, 9]
    enter(page, "Node", 3, FORMULA)  # a new name reaches everything that used the old
    expected = json.dumps(example("uk-portal")).replace('"ridge"', json.dumps(FORMULA)).replace("8.31", "9")
    assert written(page) == json.loads(expected)
    expect(label(page, FORMULA)).to_be_visible()
    member(page, "rafter-right").click()
    expect(cell(page, "Member", 3)).to_be_focused()
    expect(page.locator(".sheet path.selected")).to_be_attached()
    press(page, "Undo")
    press(page, "Undo")
    assert written(page) == example("uk-portal")
    press(page, "JSON")
    source(page).fill(source(page).input_value().replace('"roll": 180', '"roll": 0'))
    press(page, "Tables")
    expect(cell(page, "Roll", 3)).to_have_value("0")


@pytest.mark.parametrize("name", ["uk-portal", "office-building"])
def test_what_is_copied_pastes_back_unchanged(tables, name):
    page = tables(example(name))
    for topic in TOPICS:
        press(page, topic)
        if len((text := copied(page)).splitlines()) > 1:
            paste(page.locator(".cells input").first, text)
            expect(page.get_by_role("alert")).to_have_count(0)
            assert written(page) == example(name), topic


def test_a_pasted_row_never_takes_the_restraint_of_the_row_that_it_lands_on(tables):
    page = tables(example("uk-portal"))
    paste(cell(page, "Node", 1), "ridge\t12\t8\nnew\t1\t1\n")  # over A, which is pinned, and B, which is held
    problem = written(page)
    assert list(problem["nodes"]) == ["ridge", "new", "D", "E"]
    assert (problem["supports"], problem["held"]) == ({"E": "pinned"}, ["ridge", "D"])
    paste(cell(page, "Held", 1), "\ny\n\n")
    assert written(page)["held"] == ["new"]
    paste(cell(page, "Held", 1), "no\nno\n")
    assert written(page)["held"] == []  # with no list, the solver would assume that they are


def test_what_would_have_to_be_guessed_is_refused_and_nothing_is_run(tables):
    page = tables(example("uk-portal"))
    for text, reason in (
        ("A\t0\t0\nB\t1,250\t0\n", "Row 2, x: 1,250 could be 1250 or 1.250"),
        ("A\t0\t0\nA\t1\t0\n", "Two rows would be named “A”"),
        ("Node\tx\theight\nA\t0\t0\n", "no column “height”"),
        ("A\t1\t2\t3\t4\t5\t6\t7\n", "That is 8 columns"),
    ):
        paste(cell(page, "Node", 1), text)
        expect(page.get_by_role("alert")).to_contain_text(reason)
    press(page, "Groups")
    enter(page, "Bottom flange held", 2, "6")  # a count, or a spacing?
    press(page, "Run")
    expect(page.get_by_text("A cell has text that was not taken")).to_be_visible()
    assert written(page) == example("uk-portal")
    enter(page, "Bottom flange held", 2, "every 3,2 m")
    assert written(page)["groups"]["rafters"]["check"] == {
        "braces": {"top": {"spacing": 1.6}, "bottom": {"spacing": "3.2 m"}},
        "load_height": "top",
    }


def test_loads_combinations_and_odd_names_in_a_study(tables):
    case = next(iter(beam()["load_cases"]))
    page = tables({"problem": beam(), "variants": {"loose": {"supports": {"B": None}}}})
    enter(page, "Node", 2, "__proto__")
    assert written(page)["variants"] == {"loose": {"supports": {"__proto__": None}}}
    loads(page, "On nodes")
    paste(cell(page, "Load case", 1), f"{FORMULA}\t__proto__\t5\n\tA; __proto__\t\t-2\n")
    nodal = [{"node": "__proto__", "fx": 5}, {"nodes": ["A", "__proto__"], "fy": -2}]
    assert written(page)["problem"]["load_cases"][FORMULA] == {"nodal": nodal}
    assert copied(page).splitlines()[2] == f"'{FORMULA}\tA, __proto__\t\t-2\t"
    page.get_by_role("button", name="Delete row 1").click()
    press(page, "Combinations")
    press(page, "Empty it")
    paste(cell(page, "Combination", 1), f"Combination\t'{FORMULA}\t{case}\nULS\t1,5\t1.35\n")
    assert written(page)["problem"]["combinations"] == {"ULS": {"factors": {FORMULA: 1.5, case: 1.35}}}
    assert written(page)["problem"]["load_cases"][FORMULA] == {"nodal": nodal[1:]}
    expect(page.get_by_text("A study of 1 variant")).to_be_visible()


def test_a_long_table_is_paged_and_a_fault_leads_to_its_page(tables):
    page = tables(beam())
    paste(cell(page, "Node", 3), "".join(f"n{i}\t{i}\t{'oops' if i == 230 else 1}\n" for i in range(250)))
    expect(page.get_by_text("Rows 1 to 100 of 252")).to_be_visible()
    page.get_by_role("button", name="Nodes, row 233").click()
    expect(cell(page, "y", 233)).to_be_focused()


def test_json_that_would_lose_an_entry_is_not_edited(tables):
    page = tables('{"nodes": {"A": [0, 0], "A": [1, 0]}}')
    expect(page.get_by_text("with no key given twice")).to_be_visible()


def test_an_imported_model_is_edited_in_the_tables(tables):
    page = tables(beam())
    drop(page, "portal.std", (ROOT / "examples/models/portal.std").read_bytes())
    expect(region(page, "Model file")).to_contain_text("STAAD")
    press(page, "Tables")
    press(page, "Groups")
    expect(cell(page, "Today's section", 1)).to_have_value(next(iter(written(page)["groups"].values()))["current"])
    enter(page, "Load height", 1, "top")
    press(page, "Check only")
    expect(region(page, "Result")).to_contain_text("checked, not optimized")
