import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.demo_process import Demo, scratch_database
from tests.browser.visitor import Visitor

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def find_chromium(playwright):
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
    return found if Path(found).exists() else None


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = find_chromium(playwright)
        if chromium is None:
            stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
            stop("No Chromium: put one on PATH, name it in CHROMIUM, or run `playwright install chromium`")
        expect.set_options(timeout=30_000)
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    with scratch_database() as environment:
        running = Demo(tmp_path_factory.mktemp("demo"), environment)
        try:
            running.start()
            yield running
        finally:
            running.interrupt()


@pytest.fixture(scope="module")
def visitor(browser, demo):
    """Gives the browser session of a demo account, by the name before its @, or of the `public`."""
    sessions = {}

    def session(name):
        if name not in sessions:
            sessions[name] = Visitor(browser, demo.url, name)
        return sessions[name]

    yield session
    assert not [error for found in sessions.values() for error in found.errors]
