"""`fit_isotherm` and `fit_bed`, and the step from a test to a plant."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress

import homog_core as hc
from tests.core.studies.fitting.pilot import compare, solutes
from tests.core.transport.grains.beds import linear_outlet, reference_solutes
from tests.support import ROOT, public_data, reference

GRAINS = {"phi": 0.42, "grain_density": 800, "grain_porosity": 0.6}
PILOT = {"thickness": 0.5, "grain_diameter": 1e-3, "velocity": "10 m/h", **GRAINS}
TCE = hc.Solute(
    name="TCE",
    feed="100 µg/L",
    isotherm=hc.Freundlich("5026 (µg/g)(L/µg)^(1/n)", 0.43),
    diffusivity=8.5e-10,
    surface_diffusivity=4e-15,
)
LINEAR = hc.Solute(
    feed=1e-7, isotherm=hc.Henry(3), film_coefficient=3e-5, pore_diffusivity=6e-10, surface_diffusivity=0
)
BOTTLES = np.geomspace(1e-6, 3e-4, 9)
SCATTER = np.exp(0.05 * np.random.default_rng(3).normal(size=9))


def test_freundlichs_constants_and_errors_are_those_of_a_line_on_logarithmic_axes():
    loadings = TCE.isotherm.loading(BOTTLES) * SCATTER
    fit, line = hc.fit_isotherm(BOTTLES, loadings), linregress(np.log(1e6 * BOTTLES), np.log(1e6 * loadings))
    number, unit = fit.isotherm.to_dict()["K"].split()
    assert unit == "(µg/g)(L/µg)^(1/n)"
    assert (np.log(float(number)), fit.isotherm.exponent) == pytest.approx(
        (line.intercept, line.slope), rel=1e-5
    )
    errors = fit.relative_errors["K"], fit.errors["exponent"]
    assert errors == pytest.approx((line.intercept_stderr, line.stderr), rel=1e-3)
    assert not fit.warnings


def test_langmuirs_constants_from_doses_are_those_that_scipy_finds():
    loadings = hc.Langmuir(0.1, 3e4).loading(BOTTLES) * SCATTER
    fit = hc.fit_isotherm(BOTTLES, model=hc.Langmuir, initial="1 mg/L", doses=(1e-3 - BOTTLES) / loadings)
    best, covariance = curve_fit(
        lambda c, most, b: np.log(most * b * c / (1 + b * c)), BOTTLES, np.log(loadings), [0.1, 3e4]
    )
    assert list(fit.isotherm.constants().values()) == pytest.approx(best, rel=1e-4)
    assert list(fit.errors.values()) == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-2)


def test_batch_data_that_never_level_off_do_not_fix_a_capacity_and_a_wrong_isotherm_is_named():
    assert "do not fix the capacity" in hc.fit_isotherm(BOTTLES, 90 * BOTTLES, "Langmuir").warnings[0]
    assert "does not follow" in hc.fit_isotherm(BOTTLES, TCE.isotherm.loading(BOTTLES), "Henry").warnings[-1]


def test_a_fit_recovers_the_constants_of_cadets_curve_from_far_away():
    case = reference("grain_beds")[1]
    truth = reference_solutes(case)[0]
    start = replace(truth, isotherm=hc.Langmuir(0.01, 1000), surface_diffusivity=5e-15)
    bed = hc.packed_bed(**PILOT | {"thickness": case["thickness"], "solutes": [start]})
    curve = np.linspace(0, case["end_s"], 41), truth.feed * np.array(case["C_out_at_41_even_times"][0])
    fit = hc.fit_bed(bed, curve, dispersion=case["dispersion"])
    assert fit.solute.isotherm.capacity == pytest.approx(0.2, rel=1e-3)
    assert fit.solute.surface_diffusivity == pytest.approx(2e-13, rel=0.02)
    assert (fit.design.bed.solutes, fit.warnings) == ((fit.solute,), ())


def test_the_errors_under_a_varying_feed_are_those_that_scipy_finds_for_the_exact_solution():
    end, random = 2.5e7, np.random.default_rng(0)
    feed = np.linspace(0, end, 12), random.uniform(5e-8, 1e-7, 12)
    times = np.linspace(0, end, 31)[1:-1]

    def exact(times, K, diffusivity):
        layer = 180, 0.42, 5e-4, 3e-5, 0.6 + 800 * K, 0.6 * diffusivity * 1e-10
        return np.interp(times, *linear_outlet([layer], lambda t: 1e7 * np.interp(t, *feed), end, 2**13))

    measured = exact(times, 90, 4) + 0.01 * random.normal(size=len(times))
    best, covariance = curve_fit(exact, times, measured, [90, 4])
    bed = hc.packed_bed(solutes=[replace(LINEAR, feed=feed)], **PILOT)
    fit = hc.fit_bed(bed, (times, 1e-7 * measured), ["K", "pore_diffusivity"], dispersion=0)
    assert list(fit.constants.values()) == pytest.approx(best * [1, 1e-10], rel=3e-3)
    assert list(fit.errors.values()) == pytest.approx(np.sqrt(covariance.diagonal()) * [1, 1e-10], rel=0.02)
    assert fit.correlation[0, 1] == pytest.approx(
        covariance[0, 1] / np.sqrt(covariance.diagonal().prod()), abs=0.01
    )
    assert not fit.warnings


def test_a_fit_warns_when_it_ends_on_a_bound():
    """No grain is quick enough to sharpen the front that the film alone gives."""
    times = np.linspace(1e5, 5e5, 25)
    step = 1e-7 / (1 + np.exp(-(times - 2.5e5) / 1e4))
    bed = hc.packed_bed(solutes=[replace(LINEAR, pore_diffusivity=1e-12)], **PILOT)
    fit = hc.fit_bed(bed, (times, step), "pore_diffusivity")
    assert any("pore diffusivity: it ran to the end of the range" in warning for warning in fit.warnings)


@pytest.mark.parametrize(("scaling", "power"), [("constant diffusivity", 0), ("proportional diffusivity", 1)])
def test_a_rapid_small_scale_test_gives_the_plants_bed_volumes(scaling, power):
    plant = {"grain_diameter": 1e-3, "thickness": 1.5, "contact_time": "9 min"}
    expected = hc.breakthrough(hc.packed_bed(solutes=[TCE], **plant, **GRAINS), threshold="5 µg/L")
    crushed = replace(TCE, pore_diffusivity=8.5e-10 / 8**power, surface_diffusivity=4e-15 / 8**power)
    small = {
        "grain_diameter": 1e-3 / 8,
        "contact_time": 540 / 8 ** (2 - power),
        "velocity": 8 ** (1 - power) / 360,
    }
    column = hc.packed_bed(solutes=[crushed], column_diameter="11 mm", **small, **GRAINS)
    times = np.linspace(1.4e5, 2.2e5, 25) * small["contact_time"]
    measured = hc.breakthrough(column, times=times).solutes["TCE"].concentration_kg_m3
    guess = replace(
        crushed, isotherm=hc.Freundlich("900 (µg/g)(L/µg)^(1/n)", 0.43), surface_diffusivity=1e-13
    )
    fit = hc.fit_bed(column.with_parameters(solutes=[guess]), (times, measured))
    life = fit.predict(scaling=scaling, threshold="5 µg/L", **plant)
    assert life.breakthrough_bed_volumes == pytest.approx(expected.breakthrough_bed_volumes, rel=1e-3)
    assert f"8 times the tested size. By {scaling} scaling" in life.assumptions[1]
    assert len(life.warnings) == 1


def test_a_prediction_scales_a_given_film_by_its_correlation_and_steadies_the_feed():
    solute = replace(LINEAR, feed=([0, 1e6], [1e-7, 3e-7]))
    times = np.linspace(5e4, 1e6, 12)
    bed = hc.packed_bed(solutes=[solute], **PILOT)
    fit = hc.fit_bed(
        bed, (times, hc.breakthrough(bed, times=times).solutes["solute"].concentration_kg_m3), "K"
    )
    (scaled,) = fit.scaled_design(velocity="80 m/h", grain_diameter="0.125 mm").bed.solutes
    assert (scaled.film_coefficient, scaled.feed) == pytest.approx((8 * 3e-5, 2e-7))


def test_epas_second_column_is_predicted_from_its_first():
    found = compare(public_data("pfas-pilot-epa.xlsx"), "PFOA")
    assert found.ours[1] <= 0.10
    assert found.fit.constants["K"] == pytest.approx(90, rel=0.05)
    assert "K only loosely" in found.fit.warnings[0]


def test_epas_pilot_does_not_fix_k_for_pfos():
    assert "The data do not fix K" in compare(public_data("pfas-pilot-epa.xlsx"), "PFOS").fit.warnings[0]


def test_the_manual_gives_the_errors_that_the_pilot_gives():
    path, page = public_data("pfas-pilot-epa.xlsx"), (ROOT / "docs/theory/trust.md").read_text("utf-8")
    rows = {row[0]: row[1:] for row in re.findall(r"^\| (PF\w+) \|" + r" (0\.\d+) \|" * 4 + "$", page, re.M)}
    assert set(rows) == set(solutes(path))
    for name in "PFHxA", "PFOA", "PFNA":
        found = compare(path, name)
        measured = found.ours[0], found.authors[0], found.ours[1], found.authors[1]
        assert list(map(float, rows[name])) == pytest.approx(measured, abs=1e-3)


TIMES = np.linspace(1e4, 5e5, 8)
CURVE = TIMES, np.linspace(0, 1e-7, 8)
BED = hc.packed_bed(solutes=[LINEAR], **PILOT)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hc.fit_bed(BED, CURVE, ["capacity"]), "must be 'K' or"),
        (lambda: hc.fit_bed(BED, CURVE, []), "1 to 4 constants"),
        (lambda: hc.fit_bed(BED, (TIMES, np.linspace(0, 1, 8))), "not shares of the feed"),
        (lambda: hc.fit_bed(BED, (TIMES - 1e5, CURVE[1])), "none may be negative"),
        (lambda: hc.fit_bed(BED, (TIMES, 0 * TIMES)), "nothing has left"),
        (lambda: hc.fit_bed(BED, (TIMES[:5], CURVE[1])), "one value for each time"),
        (lambda: hc.fit_bed(BED.with_parameters(solutes=[LINEAR, TCE]), CURVE), "'solute' or 'TCE'"),
        (
            lambda: hc.fit_bed(
                hc.packed_bed(thickness=1, mesh=20, phi=0.4, velocity=1e-3, diffusivity=1e-9), CURVE
            ),
            "fit_column",
        ),
        (lambda: hc.fit_isotherm(BOTTLES[:2], BOTTLES[:2]), "3 bottles"),
        (lambda: hc.fit_isotherm(BOTTLES, BOTTLES[:4]), "has 4 values"),
        (lambda: hc.fit_isotherm([0, 1e-4, 2e-4], [1e-3] * 3), "Bottle 1"),
        (lambda: hc.fit_isotherm([1, 10, 100], [8, 13, 36]), "bare number is in SI"),
        (lambda: hc.fit_isotherm(BOTTLES, initial="1 mg/L"), "both the initial"),
        (lambda: hc.fit_isotherm(BOTTLES, BOTTLES, "BET"), "model must be"),
    ],
)
def test_a_fit_that_cannot_be_made_is_refused_with_its_cause(call, message):
    with pytest.raises(hc.DesignError, match=message):
        call()
