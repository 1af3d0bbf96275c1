from playwright.sync_api import expect

import homog_core as hc
from tests.app.driver import PAPER


def test_a_filter_is_squeezed_live_and_crushing_it_keeps_the_numbers(dash):
    rigid = dash.open(PAPER).number("pressure_drop")
    dash.click("Compressible")
    assert dash.number("pressure_drop") != rigid
    expect(dash.page.locator("#lattice .unloaded")).to_contain_text("92 %")
    before = dash.page.inner_html("#lattice .unloaded"), dash.drawn("flow-curve")
    move = dash.grab("stiffness")
    dash.await_track("stiffness")
    move(0.03)
    assert dash.page.evaluate("homog.sliders.previewing()")
    assert dash.page.inner_html("#lattice .unloaded") != before[0]
    assert dash.drawn("flow-curve") != before[1]
    dash.release().type("stiffness-box", "2,5")
    assert "obstacles meet" in dash.text("stiffness-message")
    dash.page.reload()
    assert dash.settle().box("stiffness") == 2.5


def test_spheres_are_drawn_as_balls_and_have_numbers_but_no_fields(dash):
    dash.open(PAPER).click("Spheres")
    assert dash.page.locator("#lattice path[fill='url(#shade)']").count() == 20
    dash.click("Cell", "link")
    expect(dash.page.locator("#cell-fields-status")).to_contain_text("three-dimensional")
    assert dash.number("K11") == hc.properties(phi=0.8, a=1, lattice="spheres").K11
    expect(dash.page.locator("#bruggeman-row")).to_be_hidden()
