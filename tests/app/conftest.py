import os
import shutil

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from homog_app.pages import load_pages
from tests.app.driver import Dashboard, Server
from tests.support import unavailable

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# With one tab kept open, every new tab reuses its process, and so its compiled scripts.
SHARED = "--process-per-site"
expect.set_options(timeout=30_000)
# Tests that call the framework directly need the pages that a server would register.
load_pages()


@pytest.fixture(scope="session")
def browser():
    names = os.environ.get("HOMOG_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"
    path = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=path, args=[*QUIET, SHARED])
        except Error:
            unavailable("Chromium is needed: put it on PATH, or name it in HOMOG_CHROMIUM")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser):
    running = Server()
    yield running
    running.stop()


@pytest.fixture(scope="session")
def context(browser, server):
    """Shared, so that scripts are fetched and compiled once."""
    context = browser.new_context(
        viewport={"width": 1440, "height": 900}, permissions=["clipboard-read", "clipboard-write"]
    )
    context.new_page().goto(server.url + "healthz")
    return context


@pytest.fixture
def dash(context, server):
    """A new tab, not yet opened. Any error in its console fails the test."""
    dashboard = Dashboard(context.new_page(), server.url)
    yield dashboard
    dashboard.page.evaluate("try { localStorage.clear() } catch {}")
    dashboard.page.close()
    assert not dashboard.errors
