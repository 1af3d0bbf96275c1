"""`calibrate_mat` and `fit_mat` find again the mat that made their measurements."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from tests.support import reference

CASE = reference("air_filters")[1]
TRUE = hc.fibre_mat(**CASE["given"])
GUESS = TRUE.with_parameters(fibre_diameter="7 µm", charge=None)
SIZES = np.geomspace(2e-8, 5e-7, 12)


def test_one_pressure_drop_and_one_efficiency_give_the_references_fibres_and_charge():
    mat = hc.calibrate_mat(
        GUESS, pressure_drop=CASE["pressure_drop_Pa"], efficiency=1 - CASE["penetration"]
    ).mat
    assert (mat.fibre_diameter.mid, mat.charge.mid) == pytest.approx((3e-6, 5e-5), rel=1e-4)


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.floats(1e-7, 5e-6), st.floats(1e-6, 1e-4), st.floats(0.2, 5))
def test_a_calibrated_mat_keeps_the_ratios_between_its_layers(fine, charge, wrong):
    def layered(factor):
        return TRUE.with_parameters(
            thickness=[3e-4, 5 * fine],
            fibre_diameter=[2e-5 * factor, fine * factor],
            charge=[charge * factor, 0],
        )

    rating = hc.rate(layered(1))
    found = hc.calibrate_mat(
        layered(wrong), pressure_drop=rating.pressure_drop_Pa, efficiency=rating.efficiency
    )
    for name in "fibre_diameter", "charge":
        np.testing.assert_allclose(found.profiles[name].values, layered(1).profiles[name].values, rtol=1e-5)


def test_a_measured_pressure_drop_allows_for_slip_and_the_rest_stays_as_it_was_typed():
    sheet = {
        "thickness": "5 µm",
        "solidity": "10 %",
        "flow_rate": "32 L/min",
        "area": "100 cm²",
        "slip": True,
    }
    mat = hc.fibre_mat(**sheet, pressure_drop="150 Pa", name="Coating")
    assert hc.rate(mat).pressure_drop_Pa == pytest.approx(150)
    found = hc.calibrate_mat(mat, pressure_drop="100 Pa")
    assert (hc.rate(found).pressure_drop_Pa, found.name) == (pytest.approx(100), "Coating")
    assert found.mat.given.items() >= sheet.items()


@pytest.mark.parametrize("options", [{}, {"pressure_drop": CASE["pressure_drop_Pa"]}])
def test_an_exact_curve_is_fitted_exactly(options):
    found = hc.fit_mat(GUESS, SIZES, 1 - hc.efficiency_curve(TRUE, SIZES).penetration, **options)
    mat = found.design.mat
    assert (mat.fibre_diameter.mid, mat.charge.mid) == pytest.approx((3e-6, 5e-5), rel=1e-5)
    assert (found.values["charge"], found.warnings) == (mat.charge.mid, ())


def test_the_standard_errors_are_the_scatter_of_fits_to_counted_particles():
    random, passed = np.random.default_rng(3), hc.efficiency_curve(TRUE, SIZES).penetration
    fits = [hc.fit_mat(TRUE, SIZES, 1 - random.binomial(20_000, passed) / 20_000) for _ in range(40)]
    for name, true in ("fibre_diameter", 3e-6), ("charge", 5e-5):
        misses = np.array([each.values[name] - true for each in fits])
        stated = np.array([each.errors[name] for each in fits])
        assert np.linalg.norm(misses) == pytest.approx(np.linalg.norm(stated), rel=0.25)


def test_a_fit_says_when_it_is_not_to_be_trusted():
    passed = hc.efficiency_curve(TRUE.with_parameters(charge=None), SIZES).penetration
    noisy = np.clip(1 - passed + 0.005 * (-1) ** np.arange(12), 0, 1)
    assert "do not determine the charge" in hc.fit_mat(GUESS, SIZES, noisy).warnings[0]
    assert "not penetrations" in hc.fit_mat(GUESS, SIZES, passed).warnings[-1]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hc.calibrate_mat(TRUE, efficiency="50 %"), "already removes 58.17"),
        (lambda: hc.calibrate_mat(TRUE, efficiency=97), "must be between"),
        (lambda: hc.calibrate_mat(GUESS.with_parameters(thickness=1e-7), efficiency=0.9999), "Even a charge"),
        (lambda: hc.calibrate_mat(TRUE), "Give a measured"),
        (lambda: hc.calibrate_mat(hc.Design(phi=0.8, a=1), efficiency=0.9), "mat of fibres"),
        (lambda: hc.fit_mat(TRUE, SIZES, [0.9]), "12 efficiencies"),
        (lambda: hc.fit_mat(TRUE, SIZES[:2], [0.9, 0.8]), "at least 3"),
        (lambda: hc.fit_mat(TRUE, SIZES, [1] * 12), "Every efficiency"),
        (lambda: hc.fit_mat(TRUE, SIZES, [0.9] * 12, fit="chrage"), "Did you mean 'charge'"),
        (lambda: hc.fit_mat(TRUE, SIZES, [0.9] * 12, fit=["fibre_diameter"], pressure_drop=50), "sets the"),
    ],
)
def test_what_cannot_be_calibrated_says_why(call, words):
    with pytest.raises(hc.DesignError, match=words):
        call()
