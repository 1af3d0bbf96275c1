"""A filter of measured profiles on `/`, beside lattices."""

import pytest
from playwright.sync_api import expect

import homog_core as hc
from homog_app.framework.scripts import python_script
from homog_core.design.presets import DEFAULT
from homog_core.design.real import examples
from homog_core.io.documents import Document

MEMBRANE = examples()["membrane"].design


def test_it_follows_a_drag_and_is_compared_with_a_lattice_both_ways(dash):
    dash.open(Document(design=MEMBRANE, pins=(DEFAULT,)).to_link())
    assert dash.number("pressure_drop") == pytest.approx(hc.rate(MEMBRANE).pressure_drop_Pa, rel=1e-4)
    assert dash.traces("permeability")[0]["y"][0] * 1e12 == pytest.approx(15)
    # The dimensionless lattice shares the concentration's plot, but not the permeability's.
    assert [len(dash.traces(name)) for name in ("concentration", "permeability")] == [3, 1]
    expect(dash.page.locator("#phi-mid")).to_be_hidden()

    before, move = dash.number("C_out"), dash.grab("measured-velocity")
    dash.await_track("measured-velocity")
    move(0.1)
    shown = dash.number("C_out")
    assert shown > 1.2 * before
    assert shown == pytest.approx(dash.release().number("C_out"), rel=0.01)

    assert "Open it as a packed bed" in dash.type("measured-adsorption-box", 900).text("validity")
    dash.type("measured-adsorption-box", 3)

    dash.click("Pin").click("Work on a lattice instead")
    expect(dash.page.locator("#phi-mid")).to_be_visible()
    assert "measured profiles" in dash.text("comparison")
    assert [trace["y"][-1] for trace in dash.traces("concentration") if trace["name"] == "B"] == [
        pytest.approx(shown, rel=0.01)
    ]


def test_its_script_prints_its_outlet_concentration(capsys):
    exec(python_script(Document(design=MEMBRANE, pins=(DEFAULT,))), {})
    assert f"C_out = {hc.solve_filter(MEMBRANE).C_out:.6g}" in capsys.readouterr().out
