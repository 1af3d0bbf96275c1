import contextlib
import io

import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_core.design.presets import DEFAULT
from homog_core.io.documents import Document
from tests.app.driver import PAPER
from tests.app.pages.test_every_page_in_browser import serious_findings
from tests.support import reference


def resolve(dash):
    dash.page.click("#check-start")
    expect(dash.page.locator("#check-job")).to_have_attribute("data-state", "done", timeout=180_000)
    return dash.settle()


def test_the_page_opens_on_a_plot_and_then_resolves_the_filter(dash):
    case, page = reference("pore_scale")[1], dash.page
    dash.open("check" + PAPER).type("check-cells-box", 10)
    assert "check-cells=10" in page.url
    assert [trace["name"] for trace in dash.traces("check-averages")] == [
        "The paper's model",
        "With fast flow",
    ]
    assert (dash.text("check-note")[:12], dash.traces("check-picture")[0]["type"]) == (
        "Not resolved",
        "heatmap",
    )

    resolve(dash)
    expect(page.locator("#check-note")).to_have_text("10 cells")
    assert dash.number("check-C_out") == pytest.approx(case["C_out"], rel=1e-4)
    assert dash.number("check-pressure_drop") == pytest.approx(case["pressure_drop"], rel=1e-4)
    curve, _, means = dash.traces("check-averages")
    assert len(means["y"]) == 10
    assert np.interp(means["x"], curve["x"], curve["y"]) == pytest.approx(means["y"], abs=2e-3)
    errors = dash.traces("check-errors")[0]
    assert errors["x"] == pytest.approx([0.5, 0.2, 0.1])
    assert errors["y"][1] / errors["y"][2] == pytest.approx(4, rel=0.15)
    assert np.ptp(dash.traces("check-picture")[0]["z"], axis=0).max() > 1e-3
    assert dash.click("Speed").traces("check-picture")[0]["zmax"] > 3
    assert serious_findings(page) == []

    _, data = dash.download(page.get_by_label("Save check-picture as CSV"))
    x, y, speed = np.genfromtxt(io.BytesIO(data), delimiter=",", skip_header=1, encoding="utf-8").T
    centres = (np.minimum(10 * x // 1, 9) + 0.5) / 10
    outside = 10 * np.hypot(x - centres, y - y.round(1)) - np.sqrt((0.2 + 0.3 * (centres - 0.5)) / np.pi)
    assert np.isnan(speed[outside < -1e-3]).all()
    assert (speed[outside > 1e-3] > 0).all()

    page.reload()
    expect(page.locator("#check-job")).to_have_attribute("data-state", "done")
    assert dash.settle().number("check-C_out") == pytest.approx(case["C_out"], rel=1e-4)

    dash.type("phi-mid-box", 0.7)
    expect(page.locator("#check-job")).to_have_attribute("data-state", "stale")
    assert dash.number("check-C_out") == pytest.approx(case["C_out"], rel=1e-4)
    dash.settle().page.reload()
    expect(page.locator("#check-job")).to_have_attribute("data-state", "stale")
    assert dash.settle().number("check-C_out") == pytest.approx(case["C_out"], rel=1e-4)

    dash.type("check-cells-box", 400).page.click("#check-start")
    expect(page.locator("#check-note")).to_contain_text("Not resolved")
    expect(page.locator("#check-job")).to_have_attribute("data-state", "running")
    dash.click("Cancel")
    assert dash.number("check-C_out") == pytest.approx(case["C_out"], rel=1e-4)

    dash.open("check?check-cells=5")
    expect(page.locator("#check-note")).to_contain_text("Not resolved")


def test_what_cannot_be_resolved_says_why_and_keeps_a_plot(dash):
    dash.open("check?check-cells=1001")
    assert "from 1 to 1000" in dash.text("check-validity")
    assert dash.box("check-cells") == 1001
    assert dash.drawn("check-averages")
    dash.page.click("#check-start")
    expect(dash.page.locator("#check-status")).to_contain_text("from 1 to 1000")


def test_a_real_filter_keeps_its_cell_size_and_a_long_one_is_drawn_in_parts(dash):
    scales = hc.Scales(
        length=0.5, cell_height=1e-4, velocity=2e-5, diffusivity=1e-9, adsorption=1e-8, viscosity=1e-3
    )
    link = Document(design=hc.Design(phi=0.8, a=1, scales=scales)).to_link()
    dash.open(f"check?check-cells=50&check-place=1{link}")
    assert "εPe = 2" in dash.text("check-validity")
    assert "5,000 cells long" in dash.text("check-validity")
    assert dash.traces("check-picture")[0]["x"][0] == pytest.approx(0.6, abs=0.01)
    assert "εPe = 200 " in dash.click("Keep Pe and γ").text("check-validity")


def test_the_exported_script_resolves_the_same_filter():
    from homog_app.framework.workspace import Workspace
    from homog_app.pages.check.page import check_python

    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(check_python(Workspace(design=DEFAULT, options={"check-cells": "5"}), None)[1], {})
    assert float(printed.getvalue().split()[-1]) == pytest.approx(
        reference("pore_scale")[0]["C_out"], rel=1e-4
    )
