"""Matching a mat on `/real` to what was measured."""

import pytest

import homog_core as hc
from homog_core.design.real import examples
from tests.app.pages.real.tab import Tab


def measure(tab, name, text):
    return tab.act("real-measured", {"id": f"measured-{name}", "to": text})


@pytest.mark.parametrize("example", ["n95", "nanofibre"])
def test_calibration_gives_both_measurements_and_keeps_what_was_typed(example):
    tab = Tab(example).type("velocity", "0,1 m/s")
    assert "Type a measured" in tab.act("real-calibrate").said
    measure(measure(tab, "drop", "10 mmH2O"), "efficiency", "98").act("real-calibrate")
    assert (tab.number("drop"), tab.number("removed")) == pytest.approx((98.0665, 98))
    assert tab.given["velocity"] == "0,1 m/s"


def test_a_measured_curve_is_drawn_and_fitted_with_errors_that_go_once_the_mat_changes():
    truth = examples()["n95"].design.with_parameters(fibre_diameter=4e-6, charge=3e-5)
    sizes = [30, 60, 120, 250, 500]
    passing = 100 * hc.efficiency_curve(truth, [f"{size} nm" for size in sizes]).penetration
    rows = "".join(f"{size},{share:.4g}\n" for size, share in zip(sizes, passing, strict=True))
    tab = Tab("n95").act("real-efficiencies", {"text": f"size (nm),penetration (%)\n{rows}"})
    drawn = tab.props("real-curve")["figure"]["data"][-1]
    assert (drawn["name"], drawn["y"]) == ("Measured", pytest.approx(100 - passing, abs=0.01))
    fitted = tab.act("real-fit", ["fibre_diameter", "charge"]).design.kind
    assert (fitted.fibre_diameter.mid, fitted.charge.mid) == pytest.approx((4e-6, 3e-5), rel=2e-3)
    assert tab.words("real-fitted").count("±") == 2
    assert tab.type("thickness", "0.3").words("real-fitted") == ""
