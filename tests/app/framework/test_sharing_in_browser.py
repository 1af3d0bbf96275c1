import csv
import io
import re
import struct
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_core.io.documents import Document, from_json, from_link, read_document
from homog_core.physical.scales import EXAMPLES
from tests.app.driver import PAPER
from tests.support import TESTS

SAMPLE = read_document(TESTS / "samples" / "design-v1.json")


def held(dash):
    return from_link(dash.page.url).stored()


def test_reload_back_and_a_pasted_link_restore_the_design_and_its_pins(dash):
    dash.open(PAPER).type("phi-mid-box", 0.712345678901).click("Pin").click("Reverse")
    before, link, C_out = held(dash), dash.page.url, dash.number("C_out")
    assert before["pins"][0]["phi"] == {"mid": 0.712345678901, "gradient": -0.3}
    dash.page.reload()
    assert (held(dash.settle()), dash.number("C_out")) == (before, C_out)

    dash.click("Reset").page.go_back()
    assert (held(dash.settle()), dash.number("C_out")) == (before, C_out)

    assert held(dash.open(SAMPLE.to_link())) == SAMPLE.stored()
    assert dash.box("Pe") == 5
    dash.page.go_back()
    assert dash.settle().page.url == link
    assert dash.click("Copy link").page.evaluate("navigator.clipboard.readText()") == link


def test_back_restores_a_table_or_scales_that_a_switch_discarded(dash):
    layers = hc.Piecewise([0, 0.5, 0.5, 1], [0.8, 0.8, 0.6, 0.6])
    dash.open(Document(design=hc.Design(phi=layers, a=1, scales=EXAMPLES[0].scales)).to_link())
    drop = dash.number("pressure_drop")
    for switch in "φ and R", "Dimensionless":
        assert dash.click(switch).number("pressure_drop") != drop
        dash.page.go_back()
        assert dash.settle().number("pressure_drop") == drop


def test_the_design_follows_from_page_to_page_and_back(dash):
    dash.open(SAMPLE.to_link()).click("Learn", role="link")
    expect(dash.page).to_have_url(re.compile("/learn.*#d="))
    assert held(dash) == SAMPLE.stored()
    dash.page.go_back()
    expect(dash.page.locator("#C-out")).to_have_text("0.7672")


def test_a_damaged_link_says_so_and_shows_the_opening_design(dash):
    dash.open(SAMPLE.to_link()[:-20])
    assert "its end is missing" in dash.text("page-message")
    opening = hc.solve_filter(hc.Medium(phi=hc.Linear(0.8, -0.2), a=1.5), Pe=1, gamma=1)
    assert dash.text("C-out") == f"{opening.C_out:.4f}"


def test_a_design_too_long_for_a_link_offers_the_file_and_survives_a_reload(dash):
    x, R = np.linspace(0, 1, 2000), np.random.default_rng(0).uniform(0.2, 0.21, 2000)
    text = "x,R,a\n" + "".join(f"{place},{radius},1\n" for place, radius in zip(x, R, strict=True))
    dash.open().click("Own profile…").upload("Upload a file…", "long.csv", text.encode()).click("Close")
    C_out = dash.number("C_out")
    assert "#" not in dash.page.url
    dash.page.reload()
    assert dash.settle().number("C_out") == C_out
    _, saved = dash.download(dash.page.get_by_role("button", name="Save it as a file"))
    assert from_json(saved).design.R.values.tolist() == R.tolist()


def test_a_saved_file_opens_again_and_a_bad_one_changes_nothing(dash):
    name, saved = dash.open(SAMPLE.to_link()).download(
        dash.page.get_by_role("button", name="Save", exact=True)
    )
    assert name == "Paper-s-φ-filter.homog.json"
    for _ in range(2):
        assert held(dash.click("Reset").upload("Open", name, saved)) == SAMPLE.stored()
    dash.upload("Open", "cut.json", saved[:200])
    assert "cut.json was not opened. This is not valid JSON" in dash.text("page-message")
    assert held(dash) == SAMPLE.stored()


@pytest.mark.parametrize("target", ["concentration", "lattice"])
def test_a_plot_is_saved_as_svg_and_png(dash, target):
    dash.open("?theme=dark")
    _, svg = dash.download(dash.page.get_by_label(f"Save {target} as SVG"))
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert (b"x (filter lengths)" if target == "concentration" else b"linearGradient") in svg
    _, png = dash.download(dash.page.get_by_label(f"Save {target} as PNG"))
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">I", png[16:20])[0] > 1800


def test_a_plots_data_is_saved_with_names_and_units(dash):
    _, data = dash.open(PAPER).download(dash.page.get_by_label("Save permeability as CSV"))
    head, *rows = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    assert head[:2] == ["K11 along: x (filter lengths)", "K11 along: K (cell heights²)"]
    x, K = np.array(rows, dtype=float).T[:2]
    assert pytest.approx(hc.properties(phi=0.95 - 0.3 * x, a=1).K11) == K


def test_the_copied_script_prints_the_numbers_shown(dash):
    dash.open().type("gamma-box", 3).click("Copy as Python")
    expect(dash.page.locator("#toast")).to_have_text("Script copied.")
    script = dash.page.evaluate("navigator.clipboard.readText()")
    printed = re.findall(r"= (\S+)", subprocess.check_output([sys.executable, "-c", script], text=True))
    shown = [dash.number(key) for key in ("C_out", "pressure_drop", "percent_removed")]
    assert list(map(float, printed)) == pytest.approx(shown, rel=1e-5)


def test_markup_in_a_name_stays_text(dash):
    name = "<b id=mark>bold</b> <i>x</i>"
    dash.open().type("name", name).click("Pin")
    assert name in dash.text("comparison")
    assert dash.page.locator("#mark").count() == 0
