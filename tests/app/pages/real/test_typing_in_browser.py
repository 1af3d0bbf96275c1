"""What a user types on `/real`, in a real browser."""

import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_core.io.documents import Document, from_link


def texts(dash, *boxes):
    return [dash.page.input_value(f"#{box}-box") for box in boxes]


def test_a_data_sheets_numbers_stay_through_other_entries_another_kind_and_a_saved_file(dash):
    dash.open("real").page.click("#mat-sheet-section summary")
    dash.type("mat-basis-weight-box", "25 gsm").type("mat-thickness-box", "0.3 mm")
    assert dash.type("mat-flow-rate-box", "85 L/min").stale()
    assert not dash.type("mat-area-box", "150 cm²").stale()
    assert dash.box("mat-solidity") == pytest.approx(25 / 0.3 / 9.1)
    _, saved = (
        dash.click("Packed bed")
        .click("Fibre mat")
        .download(dash.page.get_by_role("button", name="Save", exact=True))
    )
    dash.click("Glass-fibre sheet").upload("Open", "mat.json", saved)
    assert texts(dash, "mat-basis-weight", "mat-flow-rate", "mat-area") == ["25 gsm", "85", "150 cm²"]
    dash.grab("mat-velocity")(0.05)
    assert dash.release().text("mat-velocity-replaced") == "This replaced the flow rate, 85 L/min."
    assert texts(dash, "mat-flow-rate") == [""]


def test_an_n95_is_designed_from_the_opening_mat_and_a_better_one_claims_no_more_than_6_logs(dash):
    dash.open("real").click("NIOSH")
    assert "Type the area" in dash.text("class-figures")
    assert dash.type("class-area-box", "150").text("class-label") == "None"
    assert dash.type("mat-charge-box", "60").text("class-label") == "N95"
    assert dash.number("class-pressure_drop_Pa") < 120
    move = dash.grab("mat-thickness")
    dash.await_track("mat-thickness")
    move(-0.1)
    expect(dash.page.locator("#class-label")).to_have_text("None")
    dash.release().type("mat-thickness-box", "10")
    assert "over 6 log" in dash.text("removed-headline")


def test_a_links_layers_are_shown_and_edited_and_a_pasted_table_replaces_them(dash):
    mat = hc.fibre_mat(
        thickness=["12 mil", "0.2 mm"], fibre_diameter=["20 µm", "3 µm"], phi=0.9, velocity=0.1
    )
    dash.open(f"real{Document(design=mat).to_link()}").click("ISO 16890")
    assert dash.text("class-label") == hc.classify(mat, "ISO 16890").label
    assert [dash.page.input_value(f"#{id}") for id in ("layer-1-thickness", "real-table")] == ["12 mil", ""]
    dash.click("Add a layer").type("layer-3-fibre-diameter", "1,5").click("Remove layer 2")
    assert from_link(dash.page.url).design.kind.given["fibre_diameter"] == ("20 µm", "1,5 µm")
    assert dash.page.input_value("#layer-2-fibre-diameter") == "1,5"
    dash.page.click("#real-pasted summary")
    dash.page.fill(
        "#real-table", "thickness (mm), packing density, mean fibre diameter (µm)\n1, 0.05, 8\n2, 0.1, 4"
    )
    dash.click("Use this table")
    expect(dash.page.locator("#real-preview table")).to_be_visible()
    expect(dash.page.locator("#layer-2-fibre-diameter")).to_have_value("4")


def test_a_contactor_for_tce_is_sized_from_its_constants_and_its_curve_is_exported(dash):
    dash.open("real").click("Packed bed").click("Solutes with isotherms")
    assert dash.type("freundlich-k-box", "60").stale()
    dash.click("mg").type("freundlich-exponent-box", "0.5").type("solute-feed-box", "100")
    dash.type("bed-mesh-box", "8x30").type("bed-contact-time-box", "15").type("bed-target-box", "5")
    tce = hc.Solute(
        name="TCE", feed="100 µg/L", isotherm=hc.Freundlich("60 (mg/g)(L/mg)^(1/n)", 0.5), diffusivity=8.5e-10
    )
    bed = hc.packed_bed(
        thickness=1.5, mesh="8x30", phi=0.4, contact_time="15 min", solutes=[tce], grain_density=800,
        grain_porosity=0.641,
    )  # fmt: skip
    life = hc.breakthrough(bed, threshold="5 µg/L")
    assert dash.number("days") == pytest.approx(life.breakthrough_days)
    assert "TCE reaches 5 µg/L" in dash.text("days-headline")
    assert texts(dash, "bed-mesh") == ["8x30"]
    _, table = dash.download(dash.page.get_by_role("button", name="Save real-curve as CSV"))
    assert float(table.splitlines()[-1].split(b",")[0]) <= life.times_days[-1]


def test_a_chosen_chip_is_the_design_on_the_next_page_and_the_lattice_comes_back(dash):
    dash.open().type("phi-mid-box", "0.66").click("Real filters", "link")
    dash.page.wait_for_selector("#real")
    dash.settle().click("Pillar chip").click("Filter", "link")
    expect(dash.page.locator("#name")).to_have_value("Capture chip")
    dash.settle().click("Real filters", "link").click("Go back to a lattice")
    expect(dash.page.locator("#phi-mid-box")).to_have_value("0.66")
