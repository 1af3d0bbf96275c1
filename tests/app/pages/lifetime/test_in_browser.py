import re

import numpy as np
import pytest
from playwright.sync_api import expect

from homog_core.design.presets import DEFAULT
from homog_core.io.documents import Document

LINK = Document(design=DEFAULT.changed(Pe=5.0, gamma=10.0, inlet="flux")).to_link()


def radii(dash, layer):
    """In pixels, along the first strip."""
    path = dash.page.locator("#film-row0 path").nth(layer).get_attribute("d")
    return np.array(re.findall(r"a([\d.e-]+),", path), float)[::2]


def scrub(dash, key):
    dash.page.press("#scrubber", key)
    return dash.settle()


def feed(dash, rows):
    dash.page.fill("#feed-rows", rows)
    return dash.click("Use these rows")


def test_the_film_shows_why_coarse_at_the_inlet_lasts_longer(dash):
    dash.open("lifetime" + LINK)
    assert dash.number("lifetime") == pytest.approx(0.357108, rel=1e-4)
    assert re.search(r"This filter\s+ΔP × .*Reversed\s+choked at τ = 0.138", dash.text("film"), re.S)
    assert dash.page.evaluate("document.documentElement.scrollHeight") <= 901
    scrub(dash, "Home")
    assert radii(dash, 0) == pytest.approx(radii(dash, 1))
    scrub(dash, "End")
    assert (np.diff(radii(dash, 0) - radii(dash, 1)) < 0).all()
    assert "time=1" in dash.page.url
    dash.page.reload()
    assert dash.settle().text("film-time") == "τ = 0.357"

    name, picture = dash.download(dash.page.get_by_role("button", name="Save film as SVG"))
    assert (name, picture.count(b"choked at")) == ("film.svg", 2)
    name, table = dash.download(dash.page.get_by_role("button", name="Save history as CSV"))
    assert (name, "Reversed: ΔP" in table.decode()) == ("pressure-drop.csv", True)

    flow = dash.click("Pressure").traces("history")[0]["y"]
    assert (flow[0], flow[-1]) == pytest.approx((5, 5 / 3))


def test_play_runs_without_the_server_and_pause_keeps_the_time(dash):
    dash.open("lifetime?time=0")
    requests, throat = [], dash.drawn("along")
    dash.page.on("request", lambda request: requests.append(request.url) if request.post_data else None)
    # Both clicks are made in the page, so that a slow machine cannot let the film run out between them.
    dash.page.evaluate(
        """async () => {
            const play = document.getElementById("play");
            play.click();
            while (!Number(scrubber.value)) await new Promise(requestAnimationFrame);
            window.during = [play.textContent, document.body.dataset.state];
            play.click();
        }"""
    )
    dash.settle()
    assert dash.page.evaluate("during") == ["Pause", "settled"]
    assert len(requests) == 1
    assert dash.drawn("along") != throat
    assert float(re.search(r"time=([\d.]+)", dash.page.url)[1]) > 0
    expect(dash.page.locator("#play")).to_have_text("Play")


def test_breakthrough_has_its_threshold_its_feeds_and_its_pins(dash):
    dash.open("lifetime?model=breakthrough" + LINK).type("threshold-box", 0.707971)
    assert dash.number("breakthrough_time") == pytest.approx(1, rel=1e-4)
    scrub(dash, "End")
    assert radii(dash, 1) == pytest.approx(radii(dash, 0), rel=5e-3)

    dash.click("Pin").type("gamma-box", 1)
    assert [trace["name"] for trace in dash.traces("history")[:2]] == ["This filter", "A"]
    expect(dash.page.locator("#comparison tbody tr").last.locator("td").nth(3)).to_have_text("1")
    expect(dash.page.locator("#film-row1")).to_be_attached()

    feed(dash.click("Table"), "0 1; 2 -1")
    assert "is -1 at t = 2" in dash.text("feed-rows-message")
    assert dash.page.input_value("#feed-rows") == "0 1; 2 -1"
    feed(dash, "0 0.5; 1 0.5")
    assert dash.text("breakthrough_time-caption") == "never reached"
    dash.type("capacity-box", -1)
    assert (dash.stale(), "capacity is -1" in dash.text("capacity-message")) == (True, True)


def test_scales_give_real_times(dash):
    dash.open("lifetime").page.select_option("#preset", "Micropillar array")
    days = dash.settle().number("lifetime")
    assert dash.text("lifetime-unit").strip() == "days"
    assert dash.number("volume_filtered") == pytest.approx(2e-6 * 86400 * days)
    assert dash.type("deposit-box", 1e-5).number("lifetime") == pytest.approx(10 * days)


def test_a_long_run_goes_to_the_background_and_can_be_cancelled(dash):
    design = DEFAULT.changed(Pe=5.0, gamma=1e6, inlet="fixed")
    dash.page.goto(dash.url + "lifetime?model=breakthrough" + Document(design=design).to_link())
    job = dash.page.locator("#breakthrough-job")
    expect(job).to_contain_text("%", timeout=60_000)
    job.get_by_role("button", name="Cancel").click()
    expect(job).to_contain_text("Cancelled")
    dash.type("gamma-box", 10)
    expect(job).to_be_hidden()
    assert dash.number("breakthrough_time") > 0
