"""A bed's solutes and their isotherms on `/real`."""

import numpy as np
import pytest

import homog_core as hc
from homog_app.components.real_sliders import REAL_SLIDERS
from homog_app.framework.workspace import Workspace
from homog_app.pages.real.page import PAGE
from tests.app.tab import Tab


def opened(example="tce"):
    return Tab("/real", {"example": example})


def bed_of(tab):
    return Workspace(**tab.workspace).design.kind


def test_a_contactor_is_sized_from_a_velocity_and_a_contact_time_in_either_order():
    typed = [("bed-velocity-box", "12"), ("bed-contact-time-box", "15")]
    for order in typed, typed[::-1]:
        tab = opened().type(*order[0]).type(*order[1])
        assert bed_of(tab).thickness == pytest.approx(3)
        assert tab.props("bed-thickness-tag")["children"] == "follows"
    assert tab.type("bed-thickness-box", "2").props("bed-thickness-replaced")["children"] == (
        "This replaced the empty-bed contact time, 15 min."
    )
    assert "thickness" not in bed_of(tab.type("bed-thickness-box", "")).given
    assert bed_of(tab).given["contact_time"] == pytest.approx(600)


def test_freundlichs_constant_is_not_taken_until_its_units_are_known():
    tab = opened().type("freundlich-k-box", "50")
    assert "which units" in tab.said
    assert bed_of(tab).solutes[0].to_dict()["isotherm"]["K"].startswith("5026")
    tab.click("solute-amount-mg").type("freundlich-exponent-box", "0,5")
    assert tab.text("freundlich-k-box") == "50 (mg/g)(L/mg)^(1/n)"
    assert bed_of(tab).solutes[0].isotherm.loading(4e-3) == pytest.approx(0.1)  # 100 mg/g at 4 mg/L
    assert not tab.workspace["refused"]


def test_another_isotherm_waits_for_its_constants_and_the_first_comes_back():
    tab = opened()
    first = bed_of(tab)
    tab.click("solute-isotherm-Langmuir").type("langmuir-capacity-box", "40")
    assert bed_of(tab) == first
    assert "until you give the affinity" in tab.props("solute-waiting")["children"]
    tab.type("langmuir-affinity-box", "30")
    assert bed_of(tab).solutes[0].isotherm == hc.Langmuir("40 mg/g", "30 L/mg")
    assert bed_of(tab.click("solute-isotherm-Freundlich")).stored() == first.stored()
    assert tab.click("solute-isotherm-Langmuir").text("langmuir-capacity-box") == "40"


def test_solutes_are_added_edited_and_removed_one_at_a_time():
    tab = opened().click("solute-add").type("solute-name-box", "PCE").type("solute-feed-box", "0.02 mg/L")
    assert [(each.name, each.feed) for each in bed_of(tab).solutes] == [("TCE", 1e-4), ("PCE", 2e-5)]
    assert tab.props("freundlich-k-tag")["children"] == "example"
    assert tab.click("solute-tab-1").text("solute-feed-box") == "100"
    assert [each.name for each in bed_of(tab.click("solute-remove")).solutes] == ["PCE"]


def test_the_examples_caveat_stays_while_its_isotherm_does():
    tab = opened().type("solute-feed-box", "10")
    assert "solutes" in tab.props("real-source")["children"]


def test_a_track_leaves_out_fronts_that_are_too_sharp_to_solve_quickly():
    workspace = Workspace(**opened("competing").workspace)
    rows = PAGE.rows(workspace, REAL_SLIDERS["bed-grain-diameter"], np.array([0.1, 3.0]))
    assert rows["unsolved"].ravel().tolist() == [1, 0]


@pytest.mark.parametrize(("example", "slider"), [("tce", "solute-feed"), ("competing", "bed-velocity")])
def test_the_curves_keep_their_shape_along_a_track(example, slider):
    workspace = Workspace(**opened(example).workspace)
    rows = PAGE.rows(workspace, REAL_SLIDERS[slider], np.array([10.0, 40.0]))
    assert "unsolved" not in rows
    assert rows["days"][0] > rows["days"][1]
    life = hc.breakthrough(REAL_SLIDERS[slider].write(workspace, 40).design)
    for index, solute in enumerate(life.solutes.values()):
        exact = 100 * np.interp(rows[f"days-curve-{index}:x"][1], life.times_days, solute.C_out)
        assert rows[f"days-curve-{index}"][1] == pytest.approx(exact, abs=0.1)
