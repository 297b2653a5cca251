"""The title block: the project, number, author and revision that head what is handed over."""

import pytest

from leansteel.solver import InvalidProblem, prepare
from tests.reports.designs import FORMULA, MARKUP, Report, beam, checked, made, workbook


def test_a_title_block_is_text_and_a_bare_number_becomes_text():
    block = prepare(beam() | {"title_block": {"Project": "Mill Lane", "revision": 2}}).problem.title_block
    assert (block.project, block.number, block.author, block.revision) == ("Mill Lane", None, None, "2")


@pytest.mark.parametrize("given", [{"client": "x"}, {"author": ["x"]}, {"number": "9" * 201}])
def test_a_fault_in_a_title_block_names_its_field(given):
    with pytest.raises(InvalidProblem) as raised:
        prepare(beam() | {"title_block": given})
    assert raised.value.faults[0].pointer == f"/title_block/{next(iter(given))}"


@pytest.mark.parametrize("text", ["Mill Lane", MARKUP, FORMULA])
def test_it_heads_the_report_and_the_workbook_as_text(text):
    handover = checked(beam(title_block={"project": text, "number": "S-01", "author": text}), beam="strong")
    found, summary = Report(made("report", handover)), workbook(made("schedule.xlsx", handover))["Summary"]
    assert f"Project {text} Number S-01 Revision Calculation report Beam" in found.text[""]
    assert f"Author {text} Issued" in found.text[""] and "script" not in found.tags
    assert list(summary.values)[2:5] == [("Project", text), ("Number", "S-01"), ("Author", text)]
    assert {cell.data_type for cells in summary for cell in cells} == {"s", "n"}
