"""`/real`, as a newcomer would use it."""

import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_core.io.documents import from_json, from_link


def go(dash, title, shows):
    dash.click(title, "link").page.wait_for_selector(shows)
    return dash.settle()


def test_an_aerosols_penetration_is_found_from_the_front_page_and_kept_on_the_others(dash):
    go(dash.open(), "Real filters", "#mat-thickness")
    for slider, text in ("thickness", "0.5 mm"), ("fibre-diameter", 10), ("velocity", "0.1 m/s"):
        dash.type(f"mat-{slider}-box", text)
    assert dash.click("Off").number("logs") == pytest.approx(0.023679, rel=1e-4)
    dash.type("mat-particle-diameter-box", "0.1 µm")
    assert dash.page.input_value("#mat-particle-diameter-box") == "0.1 µm"
    mat = from_link(dash.page.url).design
    assert dash.number("passes") == pytest.approx(100 * hc.rate(mat).penetration)

    go(dash, "Sheet", "#elsewhere")
    assert "fibre mat" in dash.text("elsewhere")
    dash.click("Show it in Real filters")
    expect(dash.page.locator("#mat-thickness-box")).to_have_value("0.5 mm")
    go(dash, "Filter", "#elsewhere").click("Work on a lattice instead")
    dash.page.select_option("#preset", "Water treatment bed")
    dash.settle().click("Rate a packed bed in Real filters")
    expect(dash.page.locator("#days-headline")).to_be_visible()
    assert dash.box("bed-thickness") == 0.5


def test_a_beds_life_follows_a_drag_and_is_pinned_and_saved(dash):
    dash.open("real").click("Packed bed")
    days, drawn = dash.number("days"), dash.drawn("real-curve")
    _, saved = dash.download(dash.page.get_by_role("button", name="Save", exact=True))
    assert hc.breakthrough(from_json(saved).design).breakthrough_days == pytest.approx(days)
    move = dash.click("Pin").grab("bed-capacity")
    dash.await_track("bed-capacity")
    move(-0.1)
    blended = dash.number("days")
    assert dash.drawn("real-curve") != drawn
    dash.release()
    assert dash.number("days") == pytest.approx(days * dash.box("bed-capacity") / 20, rel=1e-3)
    assert blended == pytest.approx(dash.number("days"), rel=0.01)
    assert "Pin A" in [trace["name"] for trace in dash.traces("real-curve")]
    assert b"<path" in dash.download(dash.page.get_by_role("button", name="Save medium as SVG"))[1]
