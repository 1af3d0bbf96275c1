import numpy as np
import pytest

import homog_core as hc
from homog_core.studies.fitting.column import UniformColumn
from tests.core.io.workbooks import TABLES

COLUMN = {"length": 0.15, "velocity": 2e-4, "pulse": 5}
PEAK = hc.read_curve(TABLES / "pulse-signal.csv", feed="area")


def test_a_signal_with_no_known_feed_is_offered_its_area_and_gives_the_column():
    assert 'feed="area"' in hc.curve_choices(TABLES / "pulse-signal.csv").open["feed"]
    fit = hc.fit_column(PEAK, **COLUMN)
    assert (fit.phi, fit.dispersion_m2_s) == (pytest.approx(0.371, abs=5e-4), pytest.approx(1.5e-7, rel=5e-3))
    assert np.trapezoid(fit.values, fit.times_s) == pytest.approx(5, rel=1e-3)
    assert "feed" not in fit.doubted


def test_a_peak_that_is_cut_short_is_still_fitted_but_warns():
    column, times = UniformColumn(0.15, 2e-4, 0.371, 1.5e-7, pulse_s=5), np.linspace(200, 295, 20)
    fit = hc.fit_column(hc.MeasuredCurve(times, 9 * column.outlet(times), feed_from_area=True), **COLUMN)
    assert (fit.phi, fit.dispersion_m2_s) == pytest.approx((0.371, 1.5e-7), rel=1e-3)
    assert "feed" in fit.doubted


@pytest.mark.parametrize(
    ("change", "quantity"),
    [({"pulse": None}, "pulse"), ({"model": "saturating", "phi": 0.4, "dispersion": 0}, "feed")],
)
def test_only_a_tracers_pulse_has_such_an_area(change, quantity):
    with pytest.raises(hc.DesignError) as caught:
        hc.fit_column(PEAK, **COLUMN | change)
    assert caught.value.quantity == quantity
