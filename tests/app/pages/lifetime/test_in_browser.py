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


def test_a_feed_in_hours_survives_a_change_of_length_and_a_visit_elsewhere(dash, capsys):
    def pinned_time():
        return dash.page.locator("#comparison tbody tr").last.locator("td").nth(3).inner_text()

    dash.open("lifetime?model=breakthrough&feed=pulse").click("Physical").type("pulse-time-box", "2 h")
    pulsed = dash.number("breakthrough_time")
    feed(dash.click("Table"), "0 h\t1\n2 h\t1\n2 h\t0")
    assert dash.number("breakthrough_time") == pytest.approx(pulsed)
    assert "C = 0 at t = 2 h" in dash.text("feed-understood")
    dash.click("Pin")
    before = pinned_time()
    unit = before.split()[1]
    dash.type("scale-length", "2.5 mm")
    assert pinned_time() == before

    dash.upload("Open a table…", "log.csv", b"time (min),feed (mg/L)\n0,40\n120,40\n120,0\n")
    expect(dash.page.locator("#feed-preview table")).to_be_visible()
    dash.click("Filter", "link").click("Lifetime", "link")
    assert (pinned_time(), "log.csv was read" in dash.text("feed-understood")) == (before, True)
    assert dash.click("Remove the file").page.input_value("#feed-rows") == "0 h\t1\n2 h\t1\n2 h\t0"
    assert dash.click("Pulse").page.input_value("#pulse-time-box") == "2 h"

    dash.click("Copy as Python")
    expect(dash.page.get_by_text("Script copied")).to_be_visible()
    exec(dash.page.evaluate("navigator.clipboard.readText()"), {})
    printed = capsys.readouterr().out
    assert f"Time to the threshold: {dash.number('breakthrough_time'):.6g} {unit}" in printed
    assert "Pin A" in printed


def test_a_new_user_finds_a_ventilation_mediums_life_and_whether_its_gradient_helps(dash):
    dash.open("lifetime").click("Fibre mat").click("Graded ventilation medium")
    assert "The gradient helps" in dash.text("life-story")
    assert re.search(r"This filter.*Reversed\s+spent.*Uniform\s+spent", dash.text("film"), re.S)
    assert dash.page.evaluate("document.documentElement.scrollHeight") <= 901
    hours = dash.number("life")
    assert dash.type("run-feed", "2 mg/m3").number("life") == pytest.approx(hours / 2)
    assert scrub(dash, "Home").page.locator("#film .cake").count() == 0
    assert scrub(dash, "End").page.locator("#film .cake").count() == 3

    dash.click("Mass held").click("Pin")
    held, curve = dash.number("mass_held"), dash.drawn("history")
    move = dash.grab("mat-velocity")
    dash.await_track("mat-velocity")
    move(-0.05)
    preview = dash.number("mass_held")
    assert (preview > 1.1 * held, dash.drawn("history") != curve) == (True, True)
    assert dash.release().number("mass_held") == pytest.approx(preview, rel=0.03)

    dash.type("run-max-pressure-drop", "20 Pa")
    assert (dash.stale(), "already" in dash.text("run-max-pressure-drop-message")) == (True, True)


def test_the_scrubber_and_a_drag_move_the_fronts_down_a_bed(dash):
    def front():
        strong = dash.traces("along")[1]
        return np.trapezoid(strong["y"], strong["x"])

    dash.open("lifetime").click("Packed bed").click("Two solutes that compete")
    assert re.search(r"Weak solute\s+TCE", dash.text("film"))
    early = front()
    scrub(dash, "PageUp")
    assert front() > 1.1 * early

    life = dash.click("Carbon bed").number("bed_life")
    move = dash.grab("bed-thickness")
    dash.await_track("bed-thickness")
    move(0.1)
    assert dash.number("bed_life") > 1.5 * life
    assert dash.traces("along")[0]["x"][-1] == pytest.approx(dash.box("bed-thickness"), rel=0.01)
    dash.release()
