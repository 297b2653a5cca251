"""What a user does and sees on the page."""

import json

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def source(page):
    return page.get_by_label("Problem, as JSON")


def write(page, problem):
    """Waits for the first example, which would otherwise arrive over the text."""
    expect(source(page)).not_to_be_empty()
    source(page).fill(problem if isinstance(problem, str) else json.dumps(problem, indent=1))


def drop(page, name, content):
    transfer = page.evaluate_handle(
        """([name, bytes]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [name, list(content)],
    )
    page.dispatch_event("main", "drop", {"dataTransfer": transfer})


def label(page, text):
    return page.locator(".sheet text").get_by_text(text, exact=True).first


def member(page, name):
    return page.locator(f'[data-member="{name}"]')


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path().read_bytes()


def open_report(page):
    with page.context.expect_page() as opened:
        press(page, "Report")
    expect(opened.value.get_by_role("heading", name="Summary")).to_be_visible()
    return opened.value


def written(page):
    """The problem, as its JSON now stands."""
    return json.loads(source(page).input_value())


def answer(page, label, option):
    page.get_by_role("combobox", name=label).select_option(label=option)
