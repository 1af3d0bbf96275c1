"""The manual as a site: its strict build, the links into it, and its use with no network."""

import json
import os
import re
import subprocess
import sys
from urllib.parse import unquote, urljoin, urlsplit

import flask
import pytest
from playwright.sync_api import expect
from plotly.io.json import to_json_plotly

import homog_core as hc
from homog_app.components.help import PAGE_HELP, TOPICS, help_link, page_help
from homog_app.pages import load_pages
from homog_app.server import manual
from homog_app.server.gateway import guard
from tests.support import ROOT

PAGES = load_pages()


@pytest.fixture(scope="module")
def site():
    """Built where a checkout's server looks for it. Any broken link, anchor or docstring fails the build."""
    command = [sys.executable, "-m", "mkdocs", "build", "--strict"]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"NO_MKDOCS_2_WARNING": "1"}, check=True)
    return ROOT / "site"


def client_under(prefix):
    server = flask.Flask(__name__)
    guard(server, prefix)
    manual.serve_manual(server, prefix)
    return server.test_client()


def test_every_link_and_file_of_the_built_site_is_inside_it(site):
    """The build checks only the Markdown. This also covers the theme and the API reference."""
    texts = {
        f"/{page.relative_to(site).as_posix()}": page.read_text("utf-8") for page in site.rglob("index.html")
    }
    anchors = {path: set(re.findall(r' id="(.*?)"', text)) for path, text in texts.items()}
    assert len(texts) > len(list((ROOT / "docs").rglob("*.md")))
    for path, text in texts.items():
        for tag, link in set(re.findall(r'<(\w+)\s[^>]*?\b(?:href|src)="(.*?)"', text)):
            if tag == "a" and link.startswith("http"):
                continue
            assert not re.match(r"/|\w+:", link), f"{link} on {path} would not work offline under a prefix"
            target = urlsplit(urljoin(path, link))
            file = re.sub("/$", "/index.html", target.path)
            assert (site / file[1:]).is_file(), (path, link)
            assert not target.fragment or unquote(target.fragment) in anchors[file], (path, link)
        assert not re.search(r"\$<code>|language-math|\]\[homog", text), f"{path} shows its source"


def test_a_search_without_accents_finds_every_section_that_has_them(site):
    sections = json.loads((site / "search" / "search_index.json").read_text("utf-8"))["docs"]
    texts = [section["title"] + section["text"] for section in sections]
    accented = [text for text in texts if "Péclet" in text]
    assert len(accented) > 5
    assert all("Peclet" in text.split() for text in accented)


def test_the_api_reference_has_every_public_name_from_its_docstring(site):
    text = "".join(page.read_text("utf-8") for page in site.glob("reference/api/*/index.html"))
    names = set(hc.__all__) - {"__version__"}
    assert [name for name in names if f'id="homog_core.{name}"' not in text] == []
    assert hc.compress.__doc__.splitlines()[0] in text


@pytest.mark.parametrize("prefix", ["", "/tools/homog"])
def test_every_help_link_leads_to_a_page_and_its_anchor(site, prefix, monkeypatch):
    monkeypatch.setenv("HOMOG_PREFIX", prefix)
    header = page_help()
    of_pages = json.loads(getattr(header, "data-pages")).values()
    for link in header.href, *of_pages, *(help_link(topic).href for topic in TOPICS):
        path, _, anchor = link.partition("#")
        assert path.startswith(f"{prefix}/manual/")
        with client_under(prefix).get(path) as reply:
            assert reply.status_code == 200, link
            assert not anchor or re.search(f'<h[1-3] id="{anchor}"', reply.text), link


@pytest.mark.parametrize("path", PAGES)
def test_every_page_has_help_of_its_own(path):
    assert path in PAGE_HELP
    assert '"help-link"' in to_json_plotly(PAGES[path].layout())


def test_a_mistyped_address_leads_back_into_the_manual(site):
    client = client_under("/a")
    assert client.get("/a/manual").location == "/a/manual/"
    assert client.get("/a/manual/guide/cell").location == "/a/manual/guide/cell/"
    for path in "nothing/", "guide/", "../README.md", "%00", "x" * 5000:
        reply = client.get(f"/a/manual/{path}")
        assert (reply.status_code, 'href="/a/manual/"' in reply.text) == (404, True), path


def test_a_manual_that_is_not_built_gives_the_command_that_builds_it(monkeypatch, tmp_path):
    monkeypatch.setattr(manual, "SITE", tmp_path)
    text = client_under("").get("/manual/theory/model/").text
    assert "python run.py" in text
    assert "docs/theory/model.md" in text


def test_help_opens_the_manual_which_is_typeset_and_searchable_offline(site, dash, context):
    asked = []
    context.on("request", note := lambda request: asked.append(request.url))

    def follow(link):
        with context.expect_page() as opened:
            link.click()
        opened.value.on("pageerror", lambda error: dash.errors.append(str(error)))
        return opened.value

    dash.open()
    page = follow(dash.page.get_by_role("link", name="Help on the two inlets"))
    expect(page.locator("h3#the-inlet")).to_be_in_viewport()
    above, below = (
        page.locator(".equation mfrac").first.locator("> *").nth(i).bounding_box() for i in (0, 1)
    )
    assert above["y"] + above["height"] <= below["y"], "A fraction must be stacked"
    found = {}
    for words in "Péclet", "Peclet", "solve_sheet":
        page.get_by_role("textbox", name="Search").fill("")
        page.keyboard.type(words)
        expect(page.locator(".md-search-result mark", has_text=words).first).to_be_visible()
        found[words] = int(page.inner_text(".md-search-result__meta").split()[0])
    assert found["Peclet"] >= found["Péclet"] > 5
    expect(page.locator(".md-search-result h1", has_text="Solvers")).to_be_attached()
    page.close()

    dash.page.locator("header nav").get_by_role("link", name=PAGES["/learn"].title, exact=True).click()
    page = follow(dash.settle().page.locator("#help"))
    expect(page.locator("article h1")).to_contain_text("Teaching")
    page.close()
    context.remove_listener("request", note)
    assert any("search_index.json" in url for url in asked)
    assert [url for url in asked if not url.startswith((dash.url, "blob:", "data:"))] == []
