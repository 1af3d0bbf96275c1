"""What a user expects of any page: its link, Back, the keys, typed numbers and a finger."""

import pytest
from playwright.sync_api import expect

from homog_app.pages import load_pages
from homog_app.pages.learn.page import TOPICS
from tests.app.driver import Dashboard

PAGES = load_pages()
SHOWN = """() => {
    const all = (selector, root) => [...root.querySelectorAll(selector)];
    const seen = selector => all(`main ${selector}`, document).filter(e => e.checkVisibility());
    const rounded = value => value?.toPrecision(5);
    return {
        text: document.querySelector("main").innerText,
        equations: seen("mjx-container").map(e => all("[data-c]", e).map(c => c.dataset.c).join()),
        boxes: seen("input").map(e => e.value),
        pressed: seen("[aria-pressed=true]").map(e => e.id),
        plots: seen(".js-plotly-plot").map(e => e.data.map(({ name, y }) => [name, y.map(rounded).join()])),
        obstacles: seen("#lattice svg").map(e => e.querySelector("#row").getAttribute("d")),
    };
}"""
TYPESET = "() => [...document.querySelectorAll('.lesson-text')].every(e => !e.innerText.includes('$'))"
OVERFLOW = """() => [document.documentElement, ...document.querySelectorAll('.lesson, #exercises, .results')]
    .map(e => Math.max(e.scrollHeight - e.clientHeight, e.scrollWidth - e.clientWidth))"""
LEGENDS_CLEAR = """() => [...document.querySelectorAll('.slot:not([hidden]) .legend')].every(legend => {
    const curves = legend.closest('.js-plotly-plot').querySelector('.nsewdrag');
    return legend.getBoundingClientRect().bottom <= curves.getBoundingClientRect().top + 1;
})"""


def shown(dash):
    dash.page.wait_for_function(TYPESET)
    if "/cell" in dash.page.url:
        dash.page.wait_for_selector("[data-fields=current]")
    return dash.settle().page.evaluate(SHOWN)


def follow(dash, title):
    if dash.page.is_visible("#menu"):
        dash.page.click("#menu")
    dash.page.locator("header").get_by_role("link", name=title, exact=True).click()
    expect(dash.page).to_have_title(f"{title} · homog")
    return dash.settle()


@pytest.mark.parametrize(
    ("title", "clicks"),
    [
        ("Filter", ["#side-profiles", "#pin", "#units-physical"]),
        ("Cell", ["#cell-lattice-own", "#cell-lattice-rectangular", "#drive-across"]),
        ("Learn", ["#next-topic", "#topic-figure-9", "#topic-filter"]),
        ("Lifetime", ["#model-breakthrough"]),
        ("Sheet", ["#outlet-side-top"]),
        ("Check", ["#inlet-flux"]),
        ("Optimise", ["#colour-surface", "#tab-curve", "#tab-best"]),
    ],
)
def test_a_page_reached_by_clicking_shows_what_its_link_shows(dash, title, clicks):
    follow(dash.open().click("Staggered"), title)
    for selector in clicks:
        dash.page.click(selector)
        dash.settle()
    clicked = shown(dash)
    dash.page.reload()
    assert shown(dash.settle()) == clicked


def test_back_goes_to_the_previous_lesson_with_its_sliders(dash):
    first = dash.open("learn").type("learn-gradient-box", 0.1).text("lesson-title")
    second = dash.click("Next").text("lesson-title")
    dash.click("Exercises").click("Exercises").page.go_back()
    expect(dash.page.locator("#lesson-title")).to_have_text(second)
    dash.page.go_back()
    expect(dash.page.locator("#lesson-title")).to_have_text(first)
    assert dash.settle().box("learn-gradient") == 0.1


def test_a_clicker_steps_through_lessons_that_each_fit_a_projector(dash):
    page = dash.page
    page.set_viewport_size({"width": 1280, "height": 720})
    dash.open("learn?present=1").page.focus("#learn-epsilon [role=slider]")
    for topic in TOPICS:
        expect(page.locator(f"#topic-{topic}")).to_have_attribute("aria-pressed", "true")
        page.wait_for_function(TYPESET)
        assert max(dash.settle().page.evaluate(OVERFLOW)) <= 1, topic
        page.wait_for_function(LEGENDS_CLEAR)
        page.keyboard.press("PageDown")
    assert "learn-epsilon" not in page.url
    page.keyboard.press("PageUp")
    page.keyboard.press("PageUp")
    assert f"topic={TOPICS[-3]}" in dash.settle().page.url
    assert max(follow(dash, "Filter").page.evaluate(OVERFLOW)) <= 1
    page.keyboard.press("Escape")
    expect(page.locator("html")).not_to_have_class("present")
    assert "present" not in dash.settle().page.url
    expect(follow(dash, "Learn").page.locator("html")).not_to_have_class("present")


def test_on_a_phone_the_next_lesson_opens_at_its_start(dash):
    dash.page.set_viewport_size({"width": 390, "height": 700})
    dash.open("learn").page.locator("#next-topic").scroll_into_view_if_needed()
    assert dash.page.evaluate("scrollY") > 100
    assert dash.click("Next").page.evaluate("scrollY") == 0


def test_switching_units_off_and_on_keeps_what_was_typed(dash):
    def boxes():
        return dash.page.locator("#scales input").evaluate_all("boxes => boxes.map(box => box.value)")

    dash.open().click("Physical").type("scale-length", "7,5 mm").type("scale-viscosity", "3 cP")
    typed, C_out = boxes(), dash.number("C_out")
    assert typed[0] == "7,5 mm"
    follow(dash.click("Dimensionless"), "Check").click("Physical")
    assert boxes() == typed
    assert follow(dash, "Filter").number("C_out") == C_out


def test_an_embedded_page_stays_embedded_when_a_link_in_it_is_followed(dash):
    dash.open("learn?topic=filter&embed=1&theme=dark").click("Open this filter")
    expect(dash.page).to_have_title("Filter · homog")
    dash.settle().page.reload()
    expect(dash.settle().page.get_by_role("navigation")).to_be_hidden()
    expect(dash.page.locator("html")).to_have_attribute("data-theme", "dark")


def press(dash, slider, *keys):
    dash.page.focus(f"#{slider} [role=slider]")
    for key in keys:
        dash.page.keyboard.press(key)
    return dash.settle().box(slider)


def test_an_arrow_key_moves_Pe_one_small_step_from_where_it_is(dash):
    dash.open()
    for start in 1.234, 0.002, 3e4:
        higher = press(dash.type("Pe-box", start), "Pe", "ArrowRight")
        assert start < higher < 1.04 * start
    assert 0.92 * higher < press(dash, "Pe", "ArrowLeft", "ArrowDown") < start


def test_every_slider_takes_arrow_keys_and_a_decimal_comma(dash):
    page, seen = dash.open().page, set()
    for each in PAGES.values():
        assert follow(dash, each.title).page.locator("input[type=number]").count() == 0
        sliders = [s for s in each.sliders if s.id not in seen and page.is_visible(f"#{s.id}-box")]
        seen |= {slider.id for slider in sliders}
        sliders = [s for s in sliders if page.input_value(f"#{s.id}-box")]  # An optional one starts empty.
        starts = [dash.box(slider.id) for slider in sliders]
        for slider in sliders:
            page.press(f"#{slider.id} [role=slider]", "ArrowRight")
        dash.settle()
        for slider, start in zip(sliders, starts, strict=True):
            assert dash.box(slider.id) == slider.scale.values[slider.scale.values > start][0], slider.id
            page.fill(f"#{slider.id}-box", f"{start:.4f}".replace(".", ","))
            page.keyboard.press("Enter")
        dash.settle()
        assert [page.input_value(f"#{s.id}-box") for s in sliders] == [f"{start:g}" for start in starts]


def test_text_that_is_no_number_stays_in_its_box_beside_a_message(dash):
    dash.open()
    for id, near in ("Pe-box", "Pe"), ("cells", "cells"):
        before = dash.page.url
        for text, words in ("2,500", "2.5"), ("fast", "not a number"):
            dash.type(id, text).page.keyboard.press("Tab")
            assert words in dash.text(f"{near}-message")
            assert (dash.page.input_value(f"#{id}"), dash.page.url) == (text, before)
        assert dash.type(id, "1,2e1").page.input_value(f"#{id}") == "12"
        assert dash.text(f"{near}-message") == ""


def test_the_shape_editor_reads_its_boxes_like_any_other(dash):
    dash.open("cell?cell-shapes=v1*circle_0.25_0_0").page.click("#cell-canvas .obstacle")
    box = dash.page.get_by_role("textbox", name="Radius", exact=True)
    for text, kept, radius in ("wide", "wide", 0.25), ("0,2", "0.2", 0.2), ("1/8", "0.125", 0.125):
        box.fill(text)
        box.press("Enter")
        assert f"circle_{radius}_" in dash.settle().page.url
        assert box.input_value() == kept
        dash.click("Across" if text == "wide" else "Along")
        assert bool(dash.text("cell-inspector-message")) == dash.stale() == (text == "wide")


def test_on_a_phone_a_swipe_over_any_plot_scrolls_and_a_tap_still_picks(browser, server):
    context = browser.new_context(viewport={"width": 390, "height": 600}, has_touch=True, is_mobile=True)
    dash = Dashboard(page := context.new_page(), server.url)
    finger = context.new_cdp_session(page)
    dash.open()
    for each in PAGES.values():
        plot = follow(dash, each.title).page.locator(".nsewdrag:visible").first
        plot.evaluate("plot => plot.scrollIntoView({ block: 'center' })")
        at, before = plot.bounding_box(), page.evaluate("scrollY")
        x, y = at["x"] + at["width"] / 2, at["y"] + at["height"] / 2
        for kind, rise in [("touchStart", 0), *(("touchMove", 20 * k) for k in range(1, 7))]:
            finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]})
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_function("before => scrollY > before + 50", arg=before, timeout=5000)
    follow(dash, "Cell").page.tap("#cell-map .nsewdrag")
    expect(page.locator("#cell-phi-box")).not_to_have_value("0.8")
    context.close()
