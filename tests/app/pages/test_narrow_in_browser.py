"""Every page on a phone, and in a course page's frame."""

import pytest
from playwright.sync_api import expect

from homog_app.pages import load_pages
from tests.app.driver import Dashboard

PAGES = load_pages()
# A table that scrolls in a region of its own may be wider than the window.
FAULTS = """() => {
    const seen = selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility());
    const width = document.documentElement.clientWidth;
    const faults = document.documentElement.scrollWidth > width ? ["the page scrolls sideways"] : [];
    for (const e of seen("main :is(button, input, select, [role=slider], .value, .card):not(.scrolls *)")) {
        const own = e.getBoundingClientRect();
        const held = e.parentElement.closest(".panel, .card, .headlines, html").getBoundingClientRect();
        const spills = e.matches("button, .value") && e.scrollWidth > e.clientWidth + 1;
        if (spills || own.left < held.left - 1 || own.right > held.right + 1) faults.push(e.outerHTML);
    }
    for (const e of seen(".nsewdrag")) {
        if (e.getBoundingClientRect().width < 160) faults.push(`${e.closest(".dash-graph").id} is too small`);
    }
    return faults;
}"""
# The sliders that cannot be scrolled to so that both the thumb and the middle of a plot are uncovered.
BLIND = """() => [...document.querySelectorAll("[role=slider]")].filter(thumb => {
    if (!thumb.checkVisibility()) return false;
    const shows = (e, within) => {
        const { x, y, width, height } = e.getBoundingClientRect();
        const top = document.elementFromPoint(x + width / 2, y + height / 2);
        return top?.closest(within) === e.closest(within);
    };
    return !["nearest", "start", "end"].some(block => {
        thumb.scrollIntoView({ block });
        const plots = [...document.querySelectorAll(".nsewdrag")];
        return shows(thumb, "[role=slider]") && plots.some(plot => shows(plot, ".dash-graph"));
    });
}).map(thumb => thumb.closest("[data-slider]").dataset.slider)"""


def assert_every_page_fits(frame):
    for page in PAGES.values():
        frame.evaluate("path => homog.address.go(path)", f".{page.path}")
        frame.wait_for_function("title => document.title.startsWith(title)", arg=page.title)
        frame.wait_for_selector("body[data-state=settled] .nsewdrag >> visible=true")
        frame.wait_for_function("!document.querySelector('.dash-graph--pending')")
        frame.wait_for_timeout(200)
        assert (frame.evaluate(FAULTS), frame.evaluate(BLIND)) == ([], []), page.path


@pytest.fixture
def phone(browser, server):
    context = browser.new_context(viewport={"width": 390, "height": 660}, has_touch=True, is_mobile=True)
    yield Dashboard(context.new_page(), server.url)
    context.close()


def test_on_a_phone_a_finger_drags_a_thumb_under_its_plot_and_every_page_fits(phone):
    page = phone.open().page
    finger = page.context.new_cdp_session(page)

    def touch(kind, *points):
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    thumb = page.locator("#phi-mid [role=slider]")
    thumb.evaluate("thumb => thumb.scrollIntoView({ block: 'center' })")
    at, before = thumb.bounding_box(), phone.drawn("concentration")
    x, y = at["x"] + at["width"] / 2, at["y"] + at["height"] / 2
    touch("touchStart", {"x": x, "y": y})
    phone.await_track("phi-mid")
    for left in 20, 30, 40:
        touch("touchMove", {"x": x - left, "y": y})
    expect(page.locator("#concentration path.js-line").first).not_to_have_attribute("d", before)
    expect(page.locator("#concentration")).to_be_in_viewport(ratio=0.99)
    touch("touchEnd")
    phi = phone.settle().box("phi-mid")
    assert phi == pytest.approx(0.8 - 0.91 * 40 / page.locator("#phi-mid").bounding_box()["width"], abs=0.02)

    top = page.evaluate("scrollY")
    for kind, rise in ("touchStart", 0), ("touchMove", 30), ("touchMove", 60), ("touchMove", 90):
        touch(kind, {"x": 60, "y": y - rise})
    touch("touchEnd")
    page.wait_for_function("top => scrollY > top + 30", arg=top)
    assert phone.settle().box("phi-mid") == phi, "A swipe from a track only scrolls"

    assert_every_page_fits(page.main_frame)
    assert phone.errors == []


def test_every_page_fits_a_frame_700_px_wide_in_another_site(dash):
    # The host page is about:blank, so a header that forbade embedding would leave the frame empty.
    dash.page.set_content(f'<iframe src="{dash.url}?embed=1" width="700" height="650"></iframe>')
    expect(dash.page.frame_locator("iframe").locator("#C-out")).not_to_be_empty()
    assert_every_page_fits(dash.page.frames[1])
