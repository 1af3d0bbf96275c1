"""`breakthrough`, against the mass balance and Bohart and Adams's exact solution."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.special import expit

import homog_core as hc

BED = hc.packed_bed(
    thickness="1 m", grain_diameter="1 mm", phi=0.4, velocity="10 m/h", diffusivity="6e-10 m2/s"
)
CARBON = {"capacity": "20 mg/g", "grain_density": "0.8 g/mL", "feed": "50 mg/L"}


class UnitMedium(hc.CoefficientSource):
    def coefficients(self, x, conditions):
        one = np.ones_like(x)
        return hc.Coefficients(one, one, one, one, conditions.gamma * one)


@pytest.mark.parametrize(
    ("changes", "solidity", "feed"),
    [
        ({}, 0.6, 50),
        ({"thickness": "5 cm", "adsorption": "1 µm/s"}, 0.6, 0.1),
        ({"grain_diameter": "0.3 mm"}, 0.6, 1),
        ({"adsorption": "5 µm/s"}, 0.6, 5000),
        ({"phi": hc.Linear(0.45, 0.1), "grain_diameter": hc.Linear(2e-3, -2e-3)}, 0.55, 50),
        ({"thickness": [0.1, 0.3], "phi": [0.6, 0.4], "grain_diameter": [3e-3, 1e-3]}, 0.55, 50),
        ({"fluid": "air", "velocity": 0.3, "diffusivity": 8e-6, "thickness": 0.02}, 0.6, 1),
    ],
)
def test_the_area_above_the_curve_is_what_the_bed_holds(changes, solidity, feed):
    curve = hc.breakthrough(BED.with_parameters(**changes), **CARBON | {"feed": f"{feed} mg/L"})
    holds = solidity * 16_000 / feed + 1 - solidity
    assert curve.stoichiometric_bed_volumes == pytest.approx(holds)
    assert np.trapezoid(1 - curve.C_out, curve.bed_volumes) == pytest.approx(holds, rel=2e-3)
    assert curve.C_out[-1] > 0.9999


@pytest.mark.parametrize(("units", "threshold"), [(5, 0.1), (30, 0.5), (12, 0.001), (500, 0.1)])
def test_plug_flow_follows_bohart_and_adams(units, threshold):
    curve = hc.breakthrough(BED, rate=units / 360, capacity=2000, dispersion=0, threshold=threshold)
    late = curve.bed_volumes > 1
    exact = expit(units * (curve.bed_volumes - 0.4) / 2000 - np.log(np.expm1(units)))
    np.testing.assert_allclose(curve.C_out[late], exact[late], atol=1e-4)
    reached = 0.4 + 2000 / units * np.log(np.expm1(units) * threshold / (1 - threshold))
    assert curve.breakthrough_bed_volumes == pytest.approx(reached, rel=1e-3)
    assert (
        curve.breakthrough_days * 86400
        == pytest.approx(curve.breakthrough_time_s)
        == 360 * curve.breakthrough_bed_volumes
    )


@pytest.mark.parametrize("capacity", [1, 300])
def test_a_deep_bed_agrees_with_a_run_of_its_whole_depth(capacity):
    bed = BED.with_parameters(
        thickness=[0.5, 0.5], phi=[0.45, 0.4], grain_diameter=hc.Linear(0.45e-3, -0.1e-3)
    )
    curve = hc.breakthrough(bed, capacity=capacity)
    whole = hc.solve_transient(bed, capacity=capacity, times=curve.bed_volumes[::4])
    np.testing.assert_allclose(curve.C_out[::4], whole.C_out, atol=2e-4)


def test_a_fit_gives_the_same_as_its_numbers():
    fit = SimpleNamespace(rate_per_s=0.02, capacity=500.0, phi=0.45, dispersion_m2_s=2e-5)
    whole = hc.breakthrough(BED.with_parameters(**CARBON), fit)
    apart = hc.breakthrough(
        BED, rate="0.02 1/s", capacity="500 bed volumes", phi=0.45, dispersion="2e-5 m2/s"
    )
    assert whole.breakthrough_time_s == apart.breakthrough_time_s
    assert whole.stoichiometric_bed_volumes == pytest.approx(500.45)
    assert apart.warnings == ()
    (warning,) = whole.warnings
    assert "same grains" in warning


def test_a_bed_that_mixes_widely_and_holds_little_is_not_cut_short():
    curve = hc.breakthrough(BED, rate=5, capacity=1, dispersion=1e-3)
    # In the solver's units of L²/D, with the equation divided by φ.
    Pe = (10 / 3600) / (0.4 * 1e-3)
    column = {"Pe": Pe, "gamma": Pe * 5 * 360, "capacity": 1 / 0.4, "inlet": "flux"}
    whole = hc.solve_transient(UnitMedium(), **column, times=curve.bed_volumes[::3] / (0.4 * Pe))
    np.testing.assert_allclose(curve.C_out[::3], whole.C_out, atol=1e-3)


def test_a_leak_in_plug_flow_arrives_with_the_first_pore_volume():
    bed = BED.with_parameters(thickness="5 cm", velocity=3e-4)
    curve = hc.breakthrough(bed, capacity="20000 BV", rate=0.012, dispersion=0)
    assert curve.breakthrough_bed_volumes == pytest.approx(0.4, rel=1e-6)
    exact = expit(2 * (curve.bed_volumes - 0.4) / 20000 - np.log(np.expm1(2))) * (curve.bed_volumes > 0.4)
    away = np.abs(curve.bed_volumes - 0.4) > 1e-6
    np.testing.assert_allclose(curve.C_out[away], exact[away], atol=1e-9)


@pytest.mark.parametrize("adsorption", [None, "10 µm/s"])
def test_a_graded_beds_outlet_is_at_a_low_threshold_when_it_is_said_to_be(adsorption):
    grading = {"phi": hc.Linear(0.45, 0.1), "grain_diameter": hc.Linear(2e-3, -2e-3)}
    bed = BED.with_parameters(**grading, adsorption=adsorption)
    reached = hc.breakthrough(bed, capacity="9000 BV", threshold=0.001).breakthrough_bed_volumes
    whole = hc.solve_transient(bed, capacity=9000, times=[reached])
    assert whole.C_out[0] == pytest.approx(0.001, rel=0.01)


@pytest.mark.parametrize(("capacity", "feed"), [("2.4 mmol/g", "4 mol/m3"), ("2400 µmol/g", "4 mM")])
def test_a_capacity_and_a_feed_in_moles_need_no_molar_mass(capacity, feed):
    gas = {"velocity": "5 cm/s", "fluid": "air", "diffusivity": "1.5e-5 m2/s"}
    bed = hc.packed_bed(thickness="25 cm", grain_diameter="1.5 mm", phi=0.4, **gas)
    curve = hc.breakthrough(bed, capacity=capacity, grain_density="1.2 g/mL", feed=feed)
    assert curve.stoichiometric_bed_volumes == pytest.approx(432.4)


@pytest.mark.parametrize("rate", [None, 0.02])
def test_a_rate_does_not_change_what_a_bare_capacity_means(rate):
    def holds(bed, **given):
        return hc.breakthrough(bed, rate=rate, **given).stoichiometric_bed_volumes - 0.4

    assert holds(BED, capacity=3) == pytest.approx(3)
    assert holds(BED, capacity=0.03, grain_density=800, feed=0.05) == pytest.approx(288)
    for stored in CARBON, {"feed": "50 mg/L"}, {"grain_density": 800}:
        with pytest.raises(hc.DesignError, match="kg/kg or in bed volumes"):
            holds(BED.with_parameters(**stored), capacity=0.03)


def test_a_column_tests_numbers_take_the_place_of_the_designs_sorbent():
    curve = hc.breakthrough(BED.with_parameters(**CARBON), rate=0.02, capacity=500)
    assert curve.stoichiometric_bed_volumes == pytest.approx(500.4)


def test_a_fitted_column_gives_its_own_curve_back():
    measured = hc.breakthrough(BED, rate=0.02, capacity=50, dispersion=2e-5)
    curve = measured.times_s[::5], measured.C_out[::5]
    fit = hc.fit_column(curve, length=1.0, velocity="10 m/h", phi=0.4, dispersion=2e-5, model="saturating")
    assert hc.breakthrough(BED, fit).breakthrough_days == pytest.approx(measured.breakthrough_days, rel=2e-3)


def test_the_shallowest_bed_that_lasts_a_day_lasts_just_that():
    bed = BED.with_parameters(adsorption="20 µm/s", **CARBON)
    best = hc.optimise(bed, objective="pressure_drop", min_breakthrough_time="1 day", thickness=(0.5, 4))
    assert 1 <= hc.breakthrough(best.design).breakthrough_days < 1.001


def test_a_bed_that_leaks_when_clean_breaks_through_at_once_and_says_so():
    bed = BED.with_parameters(thickness="10 cm", adsorption="10 µm/s", **CARBON)
    curve = hc.breakthrough(bed)
    assert curve.breakthrough_bed_volumes == pytest.approx(0.4, rel=0.2)
    assert f"lets {100 * hc.rate(bed).penetration:.3g} % through" in curve.warnings[0]


@pytest.mark.parametrize(
    ("design", "arguments", "words"),
    [
        (BED, {"capacity": "20 mg/g"}, "the grain_density and the feed"),
        (BED, CARBON | {"threshold": 10}, "threshold is 10"),
        (BED.with_parameters(**CARBON), {"capacity": 0.02}, "with its unit"),
        (BED.with_parameters(**CARBON), {"capacity": 20}, "with its unit"),
        (BED.with_parameters(**CARBON), {"capacity": "2 mmol/g"}, "the feed in moles too"),
        (BED, CARBON | {"feed": "4 mM"}, "the capacity in moles too"),
        (BED, {"capacity": "2 mmol/g", "feed": "4 mM"}, "the grain_density"),
        (BED.with_parameters(adsorption=0), CARBON, "never fills"),
        (hc.Design(phi=0.8, a=1), CARBON, "needs a packed_bed"),
    ],
)
def test_what_is_missing_or_unclear_is_named(design, arguments, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.breakthrough(design, **arguments)
