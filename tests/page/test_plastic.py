"""A plastic design on the page."""

from playwright.sync_api import expect

from tests.page.steps import region
from tests.service.harness import example


def test_a_change_of_section_is_checked_plastically(result_of):
    page = result_of(example("report-two-story", analysis={"plastic": True}, solver={}))
    expect(region(page, "Result")).to_contain_text("6,080")
    page.get_by_label("Section of lower").select_option("16WF36")
    expect(region(page, "Result")).to_contain_text("over the limit")
