"""The title block: the project, number, author and revision that head what is handed over."""

import pytest

from leansteel.solver import InvalidProblem, prepare
from tests.reports.designs import beam


def test_a_title_block_is_text_and_a_bare_number_becomes_text():
    block = prepare(beam() | {"title_block": {"Project": "Mill Lane", "revision": 2}}).problem.title_block
    assert (block.project, block.number, block.author, block.revision) == ("Mill Lane", None, None, "2")


@pytest.mark.parametrize("given", [{"client": "x"}, {"author": ["x"]}, {"number": "9" * 201}])
def test_a_fault_in_a_title_block_names_its_field(given):
    with pytest.raises(InvalidProblem) as raised:
        prepare(beam() | {"title_block": given})
    assert raised.value.faults[0].pointer == f"/title_block/{next(iter(given))}"
