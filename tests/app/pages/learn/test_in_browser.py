import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_app.pages.learn.exercises.files import sheets
from homog_app.pages.learn.page import TOPICS
from homog_app.pages.learn.steps import STEPS
from tests.app.pages.test_every_page_in_browser import serious_findings

PIXEL = """([id, name, i]) => {
    const plot = homog.plotOf(id), { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
    const { x, y } = plot.data.find(trace => trace.name === name);
    return [box.x + xaxis._offset + xaxis.c2p(x[i]), box.y + yaxis._offset + yaxis.c2p(y[i])];
}"""


def click_curve(dash, panel, name, point):
    at = dash.page.evaluate(PIXEL, [panel, name, point])
    dash.page.mouse.move(*at)
    expect(dash.page.locator(f"#{panel} .hovertext")).to_be_visible()
    dash.page.mouse.click(*at)


def arrived(dash, title):
    expect(dash.page).to_have_title(f"{title} · homog")
    return dash.settle()


def test_next_walks_through_typeset_steps_that_each_move(dash):
    dash.open("learn")
    for topic in TOPICS[:-1]:
        expect(dash.page.locator("#lesson-text mjx-container svg").first).to_be_visible()
        assert dash.page.locator("[data-mjx-error]").count() == 0
        assert "$" not in dash.text("lesson-text")
        if topic in STEPS:
            assert dash.page.locator("#lesson-text mjx-container[display]").count()
            slider, before = STEPS[topic].sliders[0].id, dash.drawn("panel-a")
            move = dash.grab(slider)
            dash.await_track(slider)
            move(0.04)
            assert dash.drawn("panel-a") != before
            dash.release()
        dash.click("Next")
    assert dash.page.locator(".exercise:visible").count() == len(sheets()["exercises"].exercises)


def test_a_click_on_a_filters_curve_opens_it_and_back_returns(dash):
    dash.open("learn?topic=figure-8")
    assert "never states" in dash.text("errata")
    click_curve(dash, "panel-d", "φ falling", 20)
    arrived(dash, "Filter")
    Pe = dash.box("Pe")
    assert Pe == pytest.approx(5, abs=0.3)
    expected = hc.solve_filter(hc.Medium(phi=hc.Linear(0.8, -0.3), R=0.4), Pe=Pe, gamma=1)
    assert dash.number("C_out") == pytest.approx(expected.C_out)
    dash.page.go_back()
    assert "Figure 8" in arrived(dash, "Learn").text("lesson-title")


def test_a_cells_curve_opens_by_keyboard_and_exports(dash):
    dash.open("learn?topic=figure-5")
    assert serious_findings(dash.page) == []
    _, data = dash.download(dash.page.get_by_role("button", name="Save panel-a as CSV"))
    assert "R = 0.49: K11 (cell heights²)" in data.decode()
    dash.page.keyboard.press("Tab")
    dash.page.keyboard.press("ArrowDown")
    assert dash.text("case-status").startswith("R = 0.2:")
    dash.page.keyboard.press("Enter")
    assert arrived(dash, "Cell").box("cell-R") == 0.2


def test_an_exercise_opens_its_design_beside_a_pin(dash):
    dash.open("learn?topic=exercises").page.click("#exercise-porosity")
    assert arrived(dash, "Filter").number("C_out") == pytest.approx(0.435, abs=5e-4)
    assert "Long cells" in dash.text("comparison")
