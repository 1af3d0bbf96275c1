import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from homog_app.pages import load_pages
from homog_core.io.documents import read_document
from tests.support import TESTS

PAGES = load_pages()

LINK = read_document(TESTS / "samples" / "design-v1.json").to_link()
PATHS = [path[1:] for path in PAGES]
REACHABLE = """() => [...document.querySelectorAll('a[href], button, input, select, summary, [role=slider]')]
    .filter(element => element.checkVisibility() && !element.disabled && element.tabIndex < 0)
    .map(element => element.outerHTML)"""
HIGHEST = "plots => Math.min(...plots.map(plot => plot.getBoundingClientRect().top + scrollY))"


def serious_findings(page):
    violations = Axe().run(page).response["violations"]
    serious = [found for found in violations if found["impact"] in ("serious", "critical")]
    return [(found["id"], node["html"][:150]) for found in serious for node in found["nodes"]]


@pytest.mark.parametrize("path", PATHS)
def test_a_page_is_accessible_in_both_themes_and_fits_a_phone(dash, path):
    dash.open(path + LINK)
    assert serious_findings(dash.page) == []
    assert dash.page.evaluate(REACHABLE) == []
    dash.page.set_viewport_size({"width": 390, "height": 844})
    dash.click("Menu").click("Dark")
    assert serious_findings(dash.page) == []
    assert dash.page.evaluate("document.documentElement.scrollWidth") <= 390
    assert dash.page.locator("header").bounding_box()["height"] < 110
    assert dash.page.locator(".dash-graph:visible").evaluate_all(HIGHEST) < 844, "It must open on a plot"


def test_errors_units_and_the_profile_dialog_are_accessible(dash):
    dash.open().page.select_option("#preset", "Air filter")
    dash.settle().type("phi-mid-box", 2)
    assert serious_findings(dash.page) == []
    assert serious_findings(dash.click("Own profile…").page) == []


def test_the_theme_is_kept_and_presenting_enlarges_the_type(dash):
    def style(selector, name):
        return dash.page.locator(selector).first.evaluate(f"element => getComputedStyle(element).{name}")

    def sizes():
        return [float(style(s, "fontSize")[:-2]) for s in ("#phi-mid-label", "#concentration .xtick text")]

    dash.open()
    light, plain = style("html", "colorScheme"), sizes()
    dash.click("Dark").click("Present").page.reload()
    dash.settle()
    assert (light, style("html", "colorScheme")) == ("light", "dark")
    assert style("#concentration .xtick text", "fill") == style("body", "color")
    assert all(large > 1.3 * small for large, small in zip(sizes(), plain, strict=True))
    links = dash.page.get_by_role("navigation").get_by_role("link").all()
    assert len({link.bounding_box()["y"] for link in links}) == 1


def test_an_embedded_page_is_bare_and_live(dash):
    dash.page.goto(dash.url + "healthz")
    dash.page.set_content(f'<iframe src="{dash.url}?embed=1{LINK}" width="1200" height="800"></iframe>')
    frame = dash.page.frame_locator("iframe")
    expect(frame.locator("#C-out")).to_have_text("0.7672")
    expect(frame.get_by_role("navigation")).to_be_hidden()
    frame.get_by_role("button", name="Reverse").click()
    expect(frame.locator("#C-out")).to_have_text("0.7714")
    assert "embed" not in frame.get_by_role("link", name="Open in homog").get_attribute("href")
    dash.errors[:] = [error for error in dash.errors if "404" not in error]  # The host page has no icon.


def test_the_menu_groups_the_pages_and_a_keyboard_works_it_at_any_width(dash):
    page = dash.open().page
    groups = {
        "Explore": ["Filter", "Cell", "Sheet"],
        "Design a real filter": ["Real filters", "Lifetime", "Optimise", "Picture", "Fit"],
        "Learn the method": ["Learn", "Check"],
    }
    for name, titles in groups.items():
        expect(page.get_by_role("list", name=name).get_by_role("link")).to_have_text(titles)
    for key in "Tab", "Enter", "Tab":
        page.keyboard.press(key)
    expect(page.locator("#preset")).to_be_focused()

    page.set_viewport_size({"width": 390, "height": 700})
    menu = page.get_by_role("button", name="Menu")
    expect(page.get_by_role("navigation")).to_be_hidden()
    menu.press("Enter")
    assert serious_findings(page) == []
    for key in "Tab", "Escape", "Enter", "Tab", "Tab", "Enter":
        page.keyboard.press(key)
    expect(page.locator("#open-page")).to_have_text("Cell")
    expect(page.locator("header [aria-current=page]")).to_have_text("Cell")
    expect(menu).to_have_attribute("aria-expanded", "false")
    expect(menu).to_be_focused()


def test_an_unknown_page_says_so(dash):
    dash.page.goto(dash.url + "nowhere")
    expect(dash.page.get_by_role("heading", name="No such page")).to_be_visible()
