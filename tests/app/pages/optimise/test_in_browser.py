import csv
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from tests.app.driver import PAPER
from tests.app.pages.test_every_page_in_browser import serious_findings


def click_at(dash, graph, x, y):
    at = "([id, x, y]) => { const l = homog.plotOf(id)._fullLayout; return [l.xaxis.c2p(x), l.yaxis.c2p(y)] }"
    right, down = dash.page.evaluate(at, [graph, x, y])
    box = dash.page.locator(f"#{graph} .nsewdrag").bounding_box()
    dash.page.mouse.click(box["x"] + right, box["y"] + down)


def on_filter_page(dash):
    expect(dash.page.locator("#C-out")).not_to_be_empty()
    return dash.settle()


def finish(dash, job):
    dash.page.click(f"#{job}-start")
    expect(dash.page.locator(f"#{job}-job")).to_have_attribute("data-state", "done", timeout=180_000)


def script_output(dash):
    dash.page.get_by_role("button", name="Copy as Python").click()
    expect(dash.page.locator("#toast")).to_have_text("Script copied.")
    script = dash.page.evaluate("navigator.clipboard.readText()")
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout


def test_the_map_is_right_hatched_and_contoured_and_a_click_opens_the_design(dash):
    heat, hatch, contours, *_ = dash.open("optimise" + PAPER).traces("sweep-map")
    values = np.array(heat["customdata"], dtype=float)
    mid, gradient = np.array(heat["x"]), np.array(heat["y"])[:, None]
    assert values.shape == (100, 100)
    possible = (mid + abs(gradient) / 2 < 1) & (mid - abs(gradient) / 2 > 1 - np.pi / 4)
    assert np.array_equal(np.isfinite(values), possible)
    strokes = np.array([hatch["x"], hatch["y"]], dtype=float).reshape(2, -1, 3)[..., :2].mean(axis=2)
    assert not hc.sweep(phi=hc.Linear(*strokes), a=1, Pe=1, gamma=1).feasible.any()
    on_lines = np.array([contours["x"], contours["y"]], dtype=float)
    drops = hc.sweep(phi=hc.Linear(*on_lines[:, ~np.isnan(on_lines[0])]), a=1, Pe=1, gamma=1).pressure_drop
    levels = np.array(
        [float(text) for text in dash.page.locator("#sweep-map .annotation").all_text_contents()]
    )
    assert np.abs(drops[:, None] / levels - 1).min(axis=1).max() < 0.03

    _, data = dash.download(dash.page.get_by_role("button", name="Save sweep-map as CSV"))
    assert len(list(csv.reader(io.StringIO(data.decode())))) == 10_001
    assert script_output(dash).startswith(f"{possible.sum():,} are possible")
    click_at(dash, "sweep-map", 0.95, 0.5)
    expect(dash.page.locator("#toast")).to_have_text("That design is impossible.")
    click_at(dash, "sweep-map", mid[40], gradient[70, 0])
    assert on_filter_page(dash).number("C_out") == pytest.approx(values[70, 40], abs=1e-4)


def test_any_result_maps_over_any_controls_and_survives_a_reload(dash):
    dash.open("optimise" + PAPER)
    for id in "x-Pe", "y-a", "colour-fraction_removed":
        dash.page.click(f"#{id}")
    dash.settle().type("option-x_to", "1e3").page.reload()
    heat = dash.settle().traces("sweep-map")[0]
    single = hc.solve_filter(hc.Medium(phi=hc.Linear(0.8, -0.3), a=heat["y"][50]), Pe=1000, gamma=1)
    assert heat["customdata"][50][-1] == pytest.approx(single.fraction_removed, rel=1e-4)
    assert dash.type("option-x_to", -1).stale()
    assert not dash.type("option-x_to", "").stale()


def test_the_optimiser_shows_its_gain_and_binding_limits_and_opens_its_design(dash):
    dash.open("optimise?tab=best" + PAPER).type("option-knots", 21)
    dash.page.click("#optimum-start")
    expect(dash.page.locator("#optimum-status")).to_contain_text("from 1 to 20")
    dash.type("option-knots", 4)
    finish(dash, "optimum")
    expect(dash.page.locator("#verdict")).to_contain_text("lowers the outlet concentration by 0.99 %")
    expect(dash.page.locator("#binding")).to_contain_text(
        "the limit on ΔP, the range of a, the narrowest gap"
    )
    assert serious_findings(dash.settle().page) == []
    shown = dash.page.locator("#best-table td").first.inner_text()
    assert f"Best filter: C_out = {shown}," in script_output(dash)
    _, file = dash.download(dash.page.get_by_role("button", name="Save as a design file"))
    assert len(json.loads(file)["design"]["R"]["values"]) == 4

    dash.type("option-max_pressure_drop", 50)
    expect(dash.page.locator("#optimum-job")).to_have_attribute("data-state", "stale")
    dash.page.get_by_role("button", name="Open on the Filter page").click()
    assert on_filter_page(dash).number("C_out") == pytest.approx(float(shown), abs=1e-5)
    assert "Best uniform filter" in dash.text("comparison")


def test_a_long_search_shows_its_best_so_far_and_keeps_it_when_cancelled(dash):
    dash.open("optimise?tab=best&objective=lifetime&knots=20").page.click("#optimum-start")
    expect(dash.page.locator("#verdict")).to_have_text("The best so far.", timeout=180_000)
    dash.page.click("#optimum-cancel")
    expect(dash.page.locator("#optimum-job")).to_have_attribute("data-state", "cancelled")
    assert "Life" in dash.settle().text("best-table")


def test_the_trade_off_holds_the_pins_takes_units_and_opens_its_points(dash):
    dash.open().page.select_option("#preset", "Micropillar array")
    drop = dash.settle().click("Pin").click("Reverse").number("pressure_drop")
    dash.click("Optimise", "link").click("Trade-off").type("option-knots", 2).type("option-R_to", "6 µm")
    finish(dash, "trade-off")
    expect(dash.page.locator("#trade-off-table")).to_be_visible()
    graded, uniform, current, pin = dash.settle().traces("trade-off-plot")
    assert [current["x"], pin["x"]] == [[pytest.approx(drop)]] * 2
    assert graded["y"][4] < uniform["y"][4]
    assert serious_findings(dash.page) == []
    click_at(dash, "trade-off-plot", uniform["x"][-1], uniform["y"][-1])
    assert on_filter_page(dash).number("pressure_drop") == pytest.approx(uniform["x"][-1], rel=1e-4)
    assert dash.box("R-mid") == pytest.approx(0.3)
