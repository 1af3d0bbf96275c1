import csv
import io
import struct
from contextlib import redirect_stdout
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from tests.app.driver import PAPER


def fields(dash, state="current"):
    dash.settle().page.wait_for_selector(f".cell-results[data-fields={state}]", timeout=90_000)
    return dash


def options(dash):
    return dict(parse_qsl(urlsplit(dash.page.url).query))


def trace(dash, graph, name):
    return dash.page.evaluate(
        "([id, name]) => homog.plotOf(id).data.find(trace => trace.name.startsWith(name))", [graph, name]
    )


def click_map(dash, x, a):
    at = "at => ['xaxis', 'yaxis'].map((axis, i) => homog.plotOf('cell-map')._fullLayout[axis].c2p(at[i]))"
    right, down = dash.page.evaluate(at, [x, a])
    box = dash.page.locator("#cell-map .nsewdrag").bounding_box()
    dash.page.mouse.click(box["x"] + right, box["y"] + down)
    return dash.settle()


def copied_numbers(dash):
    dash.click("Copy as Python")
    expect(dash.page.locator("#toast")).to_have_text("Script copied.")
    script = dash.page.evaluate("navigator.clipboard.readText()")
    with redirect_stdout(io.StringIO()) as printed:
        exec(script, {})
    lines = (line.split(" = ") for line in printed.getvalue().splitlines())
    return {name: float(value) for name, value in lines}


def test_a_linked_cell_shows_its_numbers_ellipses_and_fields_and_exports_them(dash):
    fields(dash.open("cell?cell-R=0.3&cell-a=1.2"))
    cell = hc.properties(R=0.3, a=1.2)
    expected = {
        "K11": cell.K11,
        "D22": cell.D22,
        "phiD11": cell.phi * cell.D11,
        "tortuosity22": 1 / cell.D22,
        "formation11": 1 / (cell.phi * cell.D11),
        "kozeny_carman": cell.phi**3 / (5 * (2 * np.pi * 0.3 / 1.2) ** 2),
        "bruggeman": cell.phi**2,
    }
    assert {key: dash.number(key) for key in expected} == pytest.approx(expected)
    printed = copied_numbers(dash)
    assert printed == pytest.approx({key: dash.number(key) for key in printed}, rel=1e-5)
    K, D = (trace(dash, "cell-tensors", name) for name in "KD")
    axes = [max(ellipse[letter]) for ellipse in (K, D) for letter in "xy"]
    assert axes == pytest.approx([cell.K11 / cell.K22, 1, cell.D11, cell.D22])

    def travel(graph, name):
        line = trace(dash, graph, name)
        steps = np.diff(np.array([line["x"], line["y"]], dtype=float))
        return np.nansum(np.abs(steps), axis=1).argmax()

    assert (travel("cell-speed", "Streamlines"), travel("cell-diffusion", "Flux lines")) == (0, 0)
    assert trace(dash, "cell-pressure", "Obstacles")["x"].count(None) >= 9
    fields(dash.click("Across"))
    assert (travel("cell-speed", "Streamlines"), travel("cell-diffusion", "Flux lines")) == (1, 1)

    def saved(graph, kind):
        return dash.download(dash.page.get_by_label(f"Save {graph} as {kind}"))

    assert ElementTree.fromstring(saved("cell-speed", "SVG")[1]).tag.endswith("svg")
    name, png = saved("cell-speed", "PNG")
    assert name == "cell-speed.png"
    assert min(struct.unpack(">II", png[16:24])) > 1000
    head, *rows = csv.reader(io.StringIO(saved("cell-map", "CSV")[1].decode("utf-8-sig")))
    assert head[:3] == ["Radius R (cell heights)", "Spacing a (cell heights)", "K11 (cell heights²)"]
    R, a, K11 = np.array([row[:3] for row in rows if row[2]], dtype=float).T
    assert pytest.approx(K11, rel=1e-4) == hc.properties(R=R, a=a).K11
    assert saved("cell-pressure", "CSV")[1].decode("utf-8-sig").startswith("x1 along (cell heights),")
    name, data = dash.download(dash.page.get_by_role("button", name="VTU"))
    assert (name, ElementTree.fromstring(data).tag) == ("cell.vtu", "VTKFile")


def test_the_map_and_the_sliders_pick_a_cell_that_the_address_keeps(dash):
    path = trace(fields(dash.open("cell" + PAPER)), "cell-map", "Filter")
    assert (path["x"][0], path["x"][-1], *set(path["y"])) == pytest.approx((0.95, 0.65, 1))
    click_map(dash, 0.7, 2)
    assert (dash.box("cell-phi"), dash.box("cell-a")) == pytest.approx((0.7, 2), rel=0.02)
    before = dash.number("K11")
    assert "No cell exists there" in click_map(dash, 0.3, 5).text("cell-map-message")
    assert (dash.number("K11"), dash.stale()) == (before, False)

    move = dash.grab("cell-phi")
    dash.await_track("cell-phi")
    move(0.1)
    exact = hc.properties(phi=dash.box("cell-phi"), a=dash.box("cell-a"))
    assert before < dash.number("K11") == pytest.approx(exact.K11, rel=2e-3)
    expect(dash.page.locator("#cell-fields-status")).to_have_text("The fields follow when you let go.")
    dash.release().click("R and a").page.click("#colour-D_ratio")
    assert dash.settle().number("K11") == pytest.approx(exact.K11)
    dash.page.reload()
    assert [float(options(fields(dash))["cell-R"]), dash.box("cell-R")] == pytest.approx([exact.R] * 2)
    assert trace(dash, "cell-map", "D<sub>22</sub>/D")["type"] == "heatmap"

    dash.type("cell-R-box", 0.6)
    assert "overlap" in dash.text("cell-R-message")
    assert (dash.stale(), dash.box("cell-R")) == (True, 0.6)
    assert "nothing passes along" in fields(dash.type("cell-R-box", 0.5)).text("cell-fields-status")
    assert dash.number("K11") == 0
    assert dash.click("Outlet").number("phi") == pytest.approx(0.65)
