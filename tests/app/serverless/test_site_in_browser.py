"""The site, built once and opened from a plain file server, under a sub-path."""

import json
import re
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.serving import file_server
from homog_app.serverless.builder import CONTENTS
from homog_core.io.documents import from_link
from tests.app.driver import PAPER, Dashboard
from tests.app.serverless.cases import cases, differences, request, served
from tests.support import ROOT, unavailable

SUB_PATH = "/class of 27/cell"  # It has a space, and ends in a page's name.
PATIENCE_MS = 120_000
ASK = """async request => {
  const outputs = { id: "reply", property: "data" };
  const body = { output: "reply.data", outputs, inputs: [{ value: request }], state: [{}] };
  const response = await fetch("_dash-update-component", { method: "POST", body: JSON.stringify(body) });
  return JSON.stringify((await response.json()).response.reply.data);
}"""


@pytest.fixture(scope="module")
def folder(browser, tmp_path_factory):
    if not (shutil.which("node") and shutil.which("npm")):
        unavailable("install Node.js and npm, which build the site")
    site = tmp_path_factory.mktemp("host") / SUB_PATH.lstrip("/")
    (site / "app-old").mkdir(parents=True)
    (site / "CNAME").write_text("mine")
    (site / CONTENTS).write_text(json.dumps({"version": 1, "written": ["app-old", CONTENTS]}))
    subprocess.run([sys.executable, "-m", "homog_app", "site", site], cwd=ROOT, check=True)
    return site


@pytest.fixture(scope="module")
def host(folder):
    with file_server(folder.parents[1]) as running:
        yield running


@pytest.fixture(scope="module")
def visitor(browser, host):
    """One tab, which the tests take turns in, because starting Python takes some seconds."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    asked = []
    context.on("request", lambda each: asked.append(each.url))
    dashboard = Dashboard(context.new_page(), host.address + SUB_PATH.lstrip("/").replace(" ", "%20") + "/")
    dashboard.page.on("dialog", lambda dialog: (dashboard.errors.append(dialog.message), dialog.dismiss()))
    yield dashboard
    context.close()
    assert [url for url in asked if not url.startswith((dashboard.url, "data:", "blob:"))] == []


@pytest.fixture
def site(visitor):
    if visitor.page.url == "about:blank":
        visitor.open()
    yield visitor
    assert not visitor.errors


def go_to(site, path):
    site.page.click(f"header nav a[href*='{urlsplit(site.url).path}{path}']")
    site.page.wait_for_function("path => homog.session.page().path === path", arg=f"/{path}")
    return site.settle()


def outlet(*actions):
    return served(request("/", *actions))["frame"]["C_out"][0]


def test_a_build_replaces_the_earlier_site_and_nothing_else(folder):
    assert (folder / "CNAME").read_text() == "mine"
    assert not (folder / "app-old").exists()


def test_the_first_plot_needs_no_python_and_what_is_changed_meanwhile_is_kept(visitor, host):
    with host.holding_back("packages.bin"):
        page = visitor.open().page
        assert visitor.number("C_out") == pytest.approx(outlet(), rel=1e-9)
        expect(page.locator("#python-start")).to_contain_text("Your changes are kept")
        page.fill("#Pe-box", "7")
        page.press("#Pe-box", "Enter")
        visitor.grab("phi-mid")(-0.08)
        page.mouse.up()
        phi = visitor.box("phi-mid")
    visitor.settle()
    assert (visitor.box("Pe"), visitor.box("phi-mid")) == (7, phi)
    assert phi < 0.78
    slides = ("slide", {"id": "Pe", "to": 7}), ("slide", {"id": "phi-mid", "to": phi})
    assert visitor.number("C_out") == pytest.approx(outlet(*slides), rel=1e-9)
    expect(page.locator("#python-start")).to_be_hidden()
    assert not visitor.errors


def test_a_drag_paints_from_a_track_and_a_design_is_saved_and_opened(site):
    move, before = site.grab("phi-mid"), site.drawn("concentration")
    site.await_track("phi-mid")
    move(-0.03)
    expect(site.page.locator("body")).to_contain_class("previewing")
    assert site.drawn("concentration") != before
    dragged = site.release().number("C_out")
    name, saved = site.download(site.page.get_by_role("button", name="Save", exact=True))
    assert site.click("Reset").number("C_out") != dragged
    assert site.upload("Open", name, saved).number("C_out") == dragged


def test_the_opening_cell_has_its_fields_and_another_says_what_it_needs(site):
    site.click("Reset")
    go_to(site, "cell").page.wait_for_selector("[data-fields=current]")
    expect(site.page.locator("#needs-server")).to_be_hidden()
    site.type("cell-phi-box", 0.71)
    expect(site.page.locator("#cell-fields-status")).to_contain_text("needs SciPy")
    expect(site.page.locator("#needs-server")).to_contain_text("homog serve")
    assert site.number("phi") == pytest.approx(0.71)


def test_a_job_says_that_it_needs_a_server_and_links_to_the_design_there(site):
    go_to(site, "check").type("Pe-box", 3)
    site.click("Resolve every obstacle")
    expect(site.page.locator("#check-status")).to_contain_text("a browser cannot do")
    link = site.page.get_by_role("link", name="open this design there")
    link.hover()
    address = urlsplit(link.get_attribute("href"))
    assert (address.netloc, address.path) == ("127.0.0.1:8050", "/check")
    assert from_link(f"#{address.fragment}").design.Pe == 3


def test_every_preset_and_example_gives_the_served_numbers(site):
    for page in "learn", "real", "lifetime", "optimise", "cell":
        go_to(site, page)
    root, wrong = urlsplit(site.url).path, []
    for name, message in cases().items():
        reply = json.loads(site.page.evaluate(ASK, message).replace(root, "/"))
        wrong += list(differences(reply, served(message), name))[:3]
    assert not wrong, "\n".join(wrong)


def test_after_one_visit_a_link_and_the_manual_open_with_the_host_gone(site, host):
    page = site.page
    page.wait_for_function("navigator.serviceWorker.controller")
    with host.gone():
        page.goto("about:blank")
        site.open(PAPER)
        assert site.number("C_out") == pytest.approx(0.520534766107581, rel=1e-9)
        page.locator("#help").hover()
        assert page.get_attribute("#help", "href").startswith(f"{urlsplit(site.url).path}manual/guide/")
        page.goto(f"{site.url}manual/guide/site/")  # It has no pictures, which the copy leaves out.
        expect(page.locator("h1")).to_contain_text("A site with no server")
        site.open("learn").page.wait_for_selector("mjx-container", state="attached")
        assert page.url.startswith(f"{site.url}learn#")


def test_a_newer_site_replaces_the_cached_one(site, host, folder):
    page = site.page
    page.wait_for_function("navigator.serviceWorker.controller")
    index, worker = folder / "learn/index.html", folder / "offline.js"
    index.write_text(index.read_text("utf-8").replace("<body>", '<body data-build="newer">'), "utf-8")
    worker.write_text(re.sub('"version":"\\w+"', '"version":"newer"', worker.read_text("utf-8")), "utf-8")
    page.goto("about:blank")
    page.goto(f"{site.url}learn")
    assert page.get_attribute("body", "data-build") == "newer"
    only_newer = "caches.keys().then(names => names.length === 1 && names[0].endsWith('newer'))"
    for _ in range(PATIENCE_MS // 200):
        if page.evaluate(only_newer):
            break
        page.wait_for_timeout(200)
    assert page.evaluate(only_newer)
    with host.gone():
        page.reload()
        assert page.get_attribute("body", "data-build") == "newer"
        site.settle()
