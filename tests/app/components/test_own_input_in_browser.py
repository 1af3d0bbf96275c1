"""Physical units, and the user's own profile."""

import pytest
from playwright.sync_api import expect

import homog_core as hc
from tests.app.driver import PAPER

LAYERS = "Depth (mm);Porosity (%);Spacing\n0;90;1,5\n2;90;1,5\n2;70;1\n5;70;1\n"


def test_typed_units_give_pascals_and_darcy(dash):
    dash.open(PAPER).click("Physical").click("Water")
    typed = {"length": "1 cm", "cell_height": "20 um", "velocity": "0,5 µm/s", "viscosity": "1 cP"}
    for field, text in typed.items():
        dash.type(f"scale-{field}", text)
    assert dash.page.input_value("#scale-cell_height") == "20 um"
    assert dash.box("Pe") == pytest.approx(0.01 * 0.5e-6 / 1e-9)
    assert dash.number("pressure_drop") == pytest.approx(61.00656 * 1e-3 * 0.5e-6 * 0.01 / 20e-6**2, rel=3e-5)
    assert dash.text("pressure-unit").strip() == "Pa"
    assert dash.number("permeability_darcy") == pytest.approx(20e-6**2 / 61.00656 / 9.869233e-13, rel=3e-5)
    assert dash.traces("permeability")[0]["y"][0] == pytest.approx(
        hc.properties(phi=0.95, a=1).K11 * 4e-10, abs=0, rel=1e-9
    )
    assert "assumptions hold" in dash.text("validity")

    dash.type("scale-length", "3 kg")
    assert "Filter length" in dash.text("scale-length-message")
    assert dash.page.input_value("#scale-length") == "3 kg"
    assert dash.box("Pe") == pytest.approx(5)


def test_an_air_filter_is_told_that_it_breaks_the_papers_model(dash):
    dash.open().page.select_option("#preset", "Air filter")
    assert "assumptions hold" in dash.settle().text("validity")
    assert "εPe = 5880 is 1960 times the limit" in dash.click("The paper's model").text("validity")
    assert "not to be trusted" in dash.text("validity")


def test_a_profile_is_uploaded_understood_edited_and_dragged(dash):
    dash.open().click("Own profile…").upload("Upload a file…", "layers.csv", LAYERS.encode("utf-16"))
    assert "Porosity (%)" in dash.text("profile-message")
    x = [0, 0.4, 0.4, 1]
    layers = hc.Medium(phi=hc.Piecewise(x, [0.9, 0.9, 0.7, 0.7]), a=hc.Piecewise(x, [1.5, 1.5, 1, 1]))
    C_out = hc.solve_filter(layers, Pe=1, gamma=1).C_out
    assert dash.number("C_out") == pytest.approx(C_out, abs=1e-9)
    assert dash.click("Use this table").number("C_out") == pytest.approx(C_out, abs=1e-9)

    bad = dash.page.input_value("#profile-text").replace("0.7", "oops", 1)
    dash.page.fill("#profile-text", bad)
    assert "oops" in dash.click("Use this table").text("profile-message")
    assert dash.page.input_value("#profile-text") == bad
    assert dash.number("C_out") == pytest.approx(C_out, abs=1e-9)

    dash.page.fill("#profile-text", "x\tphi\ta\n0\t0.65\t1\n1\t0.95\t1")
    assert dash.click("Use this table").click("Close").number("C_out") == pytest.approx(0.5324683, abs=1e-5)
    expect(dash.page.locator("#phi-mid")).to_be_hidden()
    dash.grab("Pe")(0.1)
    assert dash.release().number("C_out") > 0.6
    assert dash.click("φ and a").box("phi-gradient") == pytest.approx(0.3, abs=1e-3)


def test_an_oversize_upload_is_refused_in_the_browser(dash, tmp_path):
    (tmp_path / "big.csv").write_bytes(b"0" * (24 * 2**20 + 1))
    with dash.open().click("Own profile…").page.expect_file_chooser() as chooser:
        dash.page.get_by_role("button", name="Upload a file…").click()
    chooser.value.set_files(tmp_path / "big.csv")
    expect(dash.page.locator("#profile-message")).to_have_text("big.csv is too large: the most is 24 MB.")
