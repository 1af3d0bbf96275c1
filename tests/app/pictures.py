"""Takes the manual's pictures again: python -m tests.app.pictures"""

import shutil

from playwright.sync_api import expect, sync_playwright

from tests.app.driver import Dashboard, Server
from tests.support import ROOT


def take(dash, name):
    dash.settle().page.screenshot(path=ROOT / "docs" / "pictures" / f"{name}.png")


def finish(dash, job):
    dash.page.click(f"#{job}-start")
    expect(dash.page.locator(f"#{job}-job")).to_have_attribute("data-state", "done", timeout=300_000)
    dash.page.wait_for_timeout(1000)


def tour(dash):
    take(dash.open().click("φ and R").type("R-gradient-box", 0).type("R-mid-box", 0.3), "filter")
    dash.open().click("Reset").click("Staggered").click("Compressible").type("stiffness-box", 290)
    take(dash, "compression")
    dash.click("Reset")
    dash.open("cell").page.wait_for_selector("[data-fields=current]")
    take(dash, "cell")
    take(dash.open("learn"), "learn")
    take(dash.open("real"), "real")
    take(dash.open("lifetime"), "lifetime")
    dash.open("sheet").page.locator("#sheet-examples button").first.click()
    take(dash, "sheet")
    finish(dash.open("check"), "check")
    take(dash, "check")
    finish(dash.open("optimise?tab=best&theme=dark"), "optimum")
    take(dash, "optimise")


if __name__ == "__main__":
    server = Server()
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            tour(Dashboard(browser.new_page(viewport={"width": 1440, "height": 900}), server.url))
    finally:
        server.stop()
