import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_core.design.real import examples
from homog_core.io.documents import Document, from_link
from tests.app.pages.optimise.test_in_browser import click_at, finish, script_output
from tests.app.pages.test_every_page_in_browser import serious_findings


def first_row(dash, table):
    cells = (
        dash.page.locator(f"#{table} {part}").all_inner_texts()
        for part in ("thead th", "tbody tr:first-child > *")
    )
    return dict(zip(*cells, strict=True))


def on_real_page(dash):
    dash.page.wait_for_url("**/real*")
    expect(dash.page.locator("[data-number='drop']").first).not_to_be_empty()
    return from_link(dash.settle().page.url).design


def test_a_mat_made_on_real_is_optimised_and_opened_there_again_with_the_same_numbers(dash):
    dash.open("real").type("mat-thickness-box", "0,6 mm").type("mat-velocity-box", 12)
    own_drop = dash.number("drop")
    dash.click("Optimise", "link").click("Best design")
    dash.type("option-max_pressure_drop", "1,2 mbar").type("option-phi_to", 97).type("option-layers", 2)
    finish(dash, "optimum")
    expect(dash.page.locator("#verdict")).to_contain_text("Grading")
    best, layer = first_row(dash, "best-table"), first_row(dash, "best-layers")
    assert float(best["ΔP (Pa)"]) == pytest.approx(120, rel=1e-3)
    assert f"{own_drop:.5g}" in dash.page.locator("#best-table tr").last.inner_text()
    assert serious_findings(dash.settle().page) == []
    assert (
        f"penetration = {best['Penetration (%)']} %, pressure drop = {best['ΔP (Pa)']} Pa"
        in script_output(dash)
    )

    dash.page.get_by_role("button", name="Open on the Real filters page").click()
    mat = on_real_page(dash)
    assert f"{dash.number('drop'):.5g}" == best["ΔP (Pa)"]
    assert f"{100 * hc.rate(mat).penetration:.5g}" == best["Penetration (%)"]
    assert f"{1e6 * mat.kind.fibre_diameter(0.01):.4g}" == layer["Fibre diameter (µm)"]
    assert (mat.kind.thickness, dash.box("mat-velocity")) == pytest.approx((6e-4, 12))

    dash.click("Optimise", "link").page.wait_for_url("**/optimise?tab=best*")
    dash.page.reload()
    assert dash.settle().page.input_value("#option-max_pressure_drop") == "1,2 mbar"


def test_a_beds_map_follows_its_menus_and_sliders_and_a_click_opens_the_bed(dash):
    dash.open("optimise" + Document(design=examples()["sand"].design).to_link())
    dash.page.select_option("#y-menu", label="Face velocity")
    dash.page.select_option(
        "#x-menu", label="Empty-bed contact time"
    )  # It sets the velocity too, so they swap.
    dash.settle()
    expect(dash.page.locator("#y-menu")).to_have_value("grain_diameter")
    dot = dash.page.locator("#sweep-map .scatterlayer path.point")
    before, move = dot.get_attribute("transform"), dash.grab("bed-grain-diameter")
    dash.await_track("bed-grain-diameter")
    move(0.1)
    expect(dot).not_to_have_attribute("transform", before)
    heat = dash.release().traces("sweep-map")[0]
    assert "25 × 25 designs" in dash.text("map-note")
    click_at(dash, "sweep-map", heat["x"][15], heat["y"][10])
    assert 100 * hc.rate(on_real_page(dash)).penetration == pytest.approx(
        heat["customdata"][10][15], rel=1e-4
    )


def test_a_beds_trade_off_of_life_opens_its_points(dash):
    dash.open("optimise?tab=curve&bed.layers=1" + Document(design=examples()["sand"].design).to_link())
    dash.page.click("#against-life")
    expect(dash.page.locator("#option-feed")).to_have_value("5 mg/L")
    dash.type("option-grain_diameter_from", 0.4).type("option-grain_diameter_to", 0.7)
    finish(dash, "trade-off")
    expect(dash.page.locator("#trade-off-table")).to_be_visible()
    front, _ = dash.settle().traces("trade-off-plot")
    click_at(dash, "trade-off-plot", front["x"][1], front["y"][1])
    life = hc.solve_loading(on_real_page(dash), **examples()["sand"].run).life_s
    assert life / 3600 == pytest.approx(front["x"][1], rel=1e-6)
