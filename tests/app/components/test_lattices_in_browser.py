import re

import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_core.io.documents import Document, from_link
from homog_core.tables.on_demand import cached_only
from tests.app.driver import PAPER
from tests.tabulated import CIRCLE, tabulate_circle


def C_out(**medium):
    return hc.solve_filter(hc.Medium(**medium), Pe=1, gamma=1).C_out


def starts(dash):
    """Where each obstacle's outline in one row begins."""
    path = dash.page.locator("#lattice #row").get_attribute("d")
    return np.array(re.findall(r"M([-\d.e]+),([-\d.e]+)", path), dtype=float)


def assert_live(dash, slider, expected):
    move = dash.grab(slider)
    dash.await_track(slider)
    posts, pictures = [], set()
    dash.page.on("request", lambda request: request.method == "POST" and posts.append(request))
    for share in -0.02, -0.05:
        move(share)
        pictures.add(dash.page.inner_html("#lattice"))
        assert dash.number("C_out") == pytest.approx(expected(dash.box(slider)), abs=1e-3)
    assert (len(pictures), posts) == (2, [])
    dash.release()


def test_the_staggered_lattice_is_one_switch_is_live_and_is_pinned_beside_the_other(dash):
    assert not starts(dash.open(PAPER).click("Pin"))[:, 1].any()
    dash.click("Staggered")
    assert_live(dash, "phi-mid", lambda phi: C_out(phi=hc.Linear(phi, -0.3), a=1, lattice="staggered"))
    heights, cell = starts(dash)[:, 1], dash.page.locator("#lattice").bounding_box()["width"] / 20
    assert heights == pytest.approx([0, cell / 2] * 10, abs=0.1)
    assert re.search(r"Now.*staggered.*\nA.*a = 1\t", dash.text("comparison"))
    document = from_link(dash.page.url)
    assert (document.design.lattice, document.pins[0].lattice) == ("staggered", "rectangular")

    dash.page.set_viewport_size({"width": 390, "height": 800})
    plot, switch = (dash.page.locator(id).bounding_box() for id in ("#concentration", "#lattice-staggered"))
    assert plot["y"] < switch["y"]
    assert switch["x"] + switch["width"] <= 390


def test_the_sliders_are_live_for_tabulated_obstacles(dash):
    tabulate_circle()
    dash.open(Document(design=hc.Design(phi=0.8, a=1, obstacles=[CIRCLE])).to_link()).click("λ and a")
    assert_live(dash, "scale-mid", lambda scale: C_out(R=scale * CIRCLE.R, a=1))
    expect(dash.page.locator("#table-job")).to_be_hidden()
    dash.click("Pin").click("Staggered")
    assert re.search(r"Now.*staggered.*\nA.*λ = .*circle", dash.text("comparison"))
    assert from_link(dash.click("Own").page.url).design.obstacles == (CIRCLE,)


def test_a_link_with_a_new_shape_is_tabulated_by_a_job_and_drawn(dash):
    design = hc.Design(
        scale=1, a=1, obstacles=[hc.Ellipse(0.2, 0.1, 40, (-0.2, 0)), hc.Circle(0.1, (0.3, 0.25))]
    )
    dash.open(Document(design=design).to_link())
    expect(dash.page.locator("#table-job")).to_be_visible()
    expect(dash.page.get_by_text("not tabulated yet")).to_be_visible()
    expect(dash.page.locator("#lattice #row")).to_be_attached(timeout=300_000)
    dash.settle().page.click("#table-cancel")
    with cached_only():
        assert dash.number("C_out") == pytest.approx(hc.solve_filter(design.medium(), Pe=1, gamma=1).C_out)
    assert not dash.stale()
    # The circles stand above the row's middle, and 0.8 of the way along each cell.
    cell = dash.page.locator("#lattice").bounding_box()["width"] / 20
    centres = np.column_stack([np.arange(20) + 0.8, np.full(20, -0.25)])
    assert np.linalg.norm(starts(dash)[1::2] / cell - centres, axis=1) == pytest.approx(0.1, abs=0.01)
