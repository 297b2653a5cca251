"""Fixtures for every test that needs a running service, and the rule that CI skips nothing."""

import os
from contextlib import ExitStack

import pytest

from tests.service.harness import Service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One `leansteel serve` with two workers and the default settings, shared by the whole run."""
    with Service(tmp_path_factory.mktemp("service"), "serve", "--workers", "2") as running:
        yield running.wait_until_up()


@pytest.fixture
def start_service(tmp_path):
    """Starts a `leansteel serve` of the test's own: `start_service(api_keys="k")` sets LEANSTEEL_API_KEYS."""
    with ExitStack() as stack:

        def start(*arguments, workers=1, **settings):
            started = Service(tmp_path, "serve", "--workers", str(workers), *arguments, **settings)
            return stack.enter_context(started).wait_until_up()

        yield start


def _forbid_skipping(report):
    if report.skipped and os.environ.get("CI", "").lower() in ("true", "1") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"In CI a skip is a failure. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _forbid_skipping((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _forbid_skipping((yield))
