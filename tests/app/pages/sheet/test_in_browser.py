import pytest

import homog_core as hc
from homog_core.io.documents import Document
from tests.app.driver import PAPER

REFERENCE = Document(design=hc.Design(phi=hc.Linear(0.8, -0.3), R=0.4, Pe=5)).to_link()


def test_the_page_shows_the_reference_sheet_beside_its_isotropic_twin(dash):
    dash.open("sheet" + REFERENCE)
    own = dash.number("own-C_out"), dash.number("own-pressure_drop")
    assert own == pytest.approx((0.517441, 53.3266), rel=1e-3)
    assert dash.number("twin-pressure_drop") < 0.5 * own[1]
    assert own[0] + dash.number("own-percent_removed") / 100 > 1.01
    assert dash.page.is_visible("#inlet-note")
    for side in "own", "twin":
        assert dash.drawn(f"{side}-plume")
        assert dash.page.locator(f"#{side}-plume image, #{side}-pressure image").count() == 2
    _, table = dash.download(dash.page.get_by_role("button", name="Save own-plume as CSV"))
    assert table.decode("utf-8-sig").startswith("x (filter lengths),y (filter lengths),C (share of the feed)")
    _, picture = dash.download(dash.page.get_by_role("button", name="Save own-pressure as PNG"))
    assert picture.startswith(b"\x89PNG")


def test_ports_move_are_checked_and_live_in_the_address(dash):
    dash.open("sheet?outlet-side=left&outlet-start=0.2" + PAPER)
    assert "overlap" in dash.text("outlet-end-message")
    assert dash.stale()
    dash.page.click("#outlet-side-top")
    assert not dash.settle().stale()
    assert dash.number("own-C_out") == dash.number("twin-C_out")
    shown = dash.click("Long cells").number("own-C_out")
    assert shown > dash.number("twin-C_out")
    dash.page.reload()
    assert dash.settle().number("own-C_out") == shown


def test_a_preview_looks_like_one_and_does_not_stay_when_a_drag_ends_on_an_impossible_value(dash):
    exact, drawn = dash.open("sheet").number("own-pressure_drop"), dash.drawn("own-plume")
    move = dash.grab("phi-mid")
    dash.await_track("phi-mid")
    move(-0.1)
    assert dash.number("own-pressure_drop") != exact
    assert dash.page.is_visible("#preview-note")
    move(-0.6)
    assert dash.release().stale()
    assert not dash.page.is_visible("#preview-note")
    assert (dash.number("own-pressure_drop"), dash.drawn("own-plume")) == (exact, drawn)
    banner = dash.page.locator(".stale-banner").bounding_box()
    assert banner["y"] + banner["height"] <= dash.page.locator(".sheet-notes").bounding_box()["y"]
