import math

import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_core.io.documents import Document
from homog_core.tables.model_errors import model_error
from tests.app.driver import PAPER
from tests.app.pages.check.test_in_browser import resolve
from tests.app.pages.test_every_page_in_browser import serious_findings

MEDIUM = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
SCROLLS = (
    "[document.documentElement, document.querySelector('.panel')].map(e => e.scrollHeight - e.clientHeight)"
)


def names(dash):
    return [trace["name"] for trace in dash.traces("concentration")]


def test_the_switch_a_drag_and_a_perfect_sink_on_the_filter_page(dash):
    page = dash.open(PAPER).click("With fast flow").click("Fixed flux").type("Pe-box", 2000).page
    assert (dash.box("epsilon"), page.evaluate(SCROLLS)) == (0.05, [0, 0])
    assert "The paper's model" not in names(dash)

    move = dash.grab("gamma")
    dash.await_track("gamma")
    move(0.4)
    expect(page.locator("#concentration .traceC_other path.js-line")).to_be_visible()
    rates = {"Pe": 2000, "gamma": dash.box("gamma"), "inlet": "flux"}
    assert dash.number("C_out") == pytest.approx(
        hc.solve_filter(MEDIUM, **rates, epsilon=0.05).C_out, rel=0.02
    )
    paper = dash.release().traces("concentration")[-1]
    assert (paper["name"], paper["y"][-1]) == (
        "The paper's model",
        pytest.approx(hc.solve_filter(MEDIUM, **rates).C_out),
    )

    dash.click("Perfect sink").type("Pe-box", 400)
    exact = hc.solve_filter(MEDIUM, Pe=400, gamma=math.inf, inlet="flux", epsilon=0.05)
    assert 1 - float(dash.text("percent-removed")) / 100 == pytest.approx(exact.C_out, rel=0.5)
    bound = float(dash.text("C-out-trust").split()[2]) / 100
    error = model_error(20, math.inf, 0.05, fast_flow=True).attenuation
    assert bound == pytest.approx(exact.C_out ** (-error / (1 - error)) - 1, rel=0.06)
    assert serious_findings(page) == []
    assert dash.type("Pe-box", 20).page.inner_text(".value:has(#percent-removed)").endswith(" log")

    dash.type("Pe-box", 4e5)
    assert "10,000" in dash.text("Pe-message")
    dash.type("Pe-box", 2e4).click("The paper's model")
    assert (dash.text("C-out-trust"), names(dash)[-1]) == ("not to be trusted", "With fast flow")


def test_the_check_compares_both_models_with_the_resolved_filter(dash):
    design = hc.Design(R=0.25, a=1, Pe=400, gamma=math.inf, epsilon=0.25, inlet="flux")
    resolve(dash.open("check" + Document(design=design).to_link()))
    assert dash.text("check-note") == "4 cells"
    assert dash.number("check-C_out_fast") == pytest.approx(hc.solve_filter(design).C_out)
    assert abs(dash.number("check-log_reduction_fast_error")) < 3
    assert dash.number("check-log_reduction_error") > 1000
    assert "ε²γ = 1,000" in dash.text("check-legend")
    _, fast, _, mixed = dash.traces("check-averages")
    assert mixed["y"][-1] == pytest.approx(dash.number("check-C_out"), rel=1e-3)
    assert np.interp(mixed["x"], fast["x"], fast["y"]) == pytest.approx(mixed["y"], abs=0.03)


def test_the_cells_peclet_slider_gives_dispersion_and_wakes(dash):
    dash.open("cell?cell-R=0.25&cell-a=1").type("cell-peclet-box", 100)
    dash.page.wait_for_selector("[data-fields=current]")
    solved = hc.solve_cell(1, [hc.Circle(0.25)], cell_peclet=100)
    assert dash.number("D11") == pytest.approx(solved.D[0, 0], rel=0.02)
    assert dash.number("tortuosity11") == pytest.approx(1 / hc.properties(R=0.25, a=1).D11)
    wakes = dash.traces("cell-diffusion")[0]
    assert (dash.text("cell-diffusion-title"), wakes["name"][:9]) == ("Wakes", "Departure")
    move = dash.grab("cell-peclet")
    dash.await_track("cell-peclet")
    move(0.1)
    exact = hc.properties(R=0.25, a=1, cell_peclet=dash.box("cell-peclet")).D11
    assert dash.number("D11") == pytest.approx(exact, rel=0.01)
    dash.release()
