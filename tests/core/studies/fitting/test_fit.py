import numpy as np
import pint
import pytest

import homog_core as hc
from homog_core.studies.fitting.column import UniformColumn
from homog_core.studies.fitting.fit import fit_column
from tests.core.studies.fitting.measurements import CORNELL, DAY, cornell, cxtfit

TRACER = UniformColumn(0.2, 1e-3, 0.4, 5e-6)
BED = TRACER.changed(rate_per_s=0.04, capacity=50.0)
SET_UP = {"length": 0.2, "velocity": 1e-3}
TIMES = np.linspace(0, 160, 60)
STEP = TIMES, TRACER.outlet(TIMES)


def refit(column, times, values):
    known = {"model": "saturating", "phi": column.phi, "dispersion": column.dispersion_m2_s}
    return fit_column(
        (times, values),
        length=column.length_m,
        velocity=column.velocity_m_s,
        pulse=column.pulse_s,
        delay=column.delay_s,
        **(known if column.capacity else {}),
    )


def noisy(column, times, noise, seed):
    return column.outlet(times) + np.random.default_rng(seed).normal(0, noise, len(times))


def in_cm_and_days(fit):
    return fit.pore_velocity_m_s * 100 * DAY, fit.dispersion_m2_s * 1e4 * DAY


def test_the_tritium_pulse_gives_the_listed_fit_and_its_tail_is_noticed():
    [(volumes, values)] = cxtfit("tracer-tritium-glendale.in")
    fit = fit_column((volumes * 0.8 * DAY, values), length="30 cm", velocity="15 cm/d", pulse="2.4816 d")
    assert in_cm_and_days(fit) == pytest.approx((37.85, 51.06), rel=1e-3)
    assert (round(fit.rms, 3), fit.doubted) == (0.028, ("residuals",))


def test_the_sand_gives_the_listed_fit_and_its_washouts_are_recognised():
    days, values = cxtfit("tracer-sand-step.in")[2]
    fit = fit_column((days * DAY, values), length="23 cm", velocity="1 cm/d")
    assert in_cm_and_days(fit) == pytest.approx((2.502, 0.1101), rel=1e-3)
    assert not fit.warnings
    assert "neighbours are alike" in fit.notes[0]
    for depth, (days, values) in zip((0.11, 0.17, 0.23), cxtfit("tracer-sand-washout.in"), strict=True):
        fit = fit_column((days * DAY, values), length=depth, velocity="0.1 cm/d")
        assert "washout" in fit.notes[0]
        assert fit.rms < 0.02


def test_the_dye_has_an_impossible_porosity_until_the_delay_is_given():
    curve = cornell("tracer-dye-sand-cornell.xls")
    without, delayed = (fit_column(curve, **CORNELL, delay=delay) for delay in (0, "120 s"))
    assert (round(without.phi, 2), round(delayed.phi, 3)) == (1.28, 0.515)
    assert "impossible" in without.warnings[without.doubted.index("phi")]
    assert "phi" not in delayed.doubted


def test_the_carbon_does_not_fix_the_capacity():
    curve = cornell("adsorption-dye-carbon-15g.xls")
    fit = fit_column(curve, **CORNELL, delay=120, model="saturating", phi=0.515, dispersion=3e-5)
    assert "do not fix the capacity" in fit.warnings[fit.doubted.index("capacity")]


def random_tracer_run(seed):
    """Return a column, and the times and noisy values of a step, a pulse or a washout through it."""
    rng = np.random.default_rng(seed)
    Pe, kind = 10 ** rng.uniform(0, 3.7), seed % 3
    pulse = 80 * 10 ** rng.uniform(-2, 0.5) if kind == 1 else None
    delay = rng.choice([0, rng.uniform(0, 150)])
    column = TRACER.changed(dispersion_m2_s=5e-4 / Pe, pulse_s=pulse, delay_s=delay, washout=kind == 2)
    end = delay + 80 * (1 + rng.choice([0.5, 5]) * np.sqrt(2 / Pe)) + (pulse or 0)
    times = rng.uniform(0, end, rng.choice([25, 300]))
    return column, times, noisy(column, times, 0.03 * column.outlet(times).max(), seed)


@pytest.mark.parametrize("seed", range(60))
def test_its_own_starting_values_find_a_fit_as_good_as_the_truth_and_its_errors_cover_that(seed):
    column, times, values = random_tracer_run(seed)
    fit = refit(column, times, values)
    assert fit.rms <= np.sqrt(np.mean((values - column.outlet(times)) ** 2)) * (1 + 1e-6)
    assert fit.fitted == pytest.approx(fit.at(times))
    for name, error in fit.errors.items():
        assert abs(getattr(fit, name) - getattr(column, name)) < 4 * error


def test_the_errors_cover_both_of_two_pulses_that_pass_through_the_same_two_readings():
    narrow = TRACER.changed(phi=0.39869, dispersion_m2_s=6.104e-8, pulse_s=1.2478)
    wide = narrow.changed(phi=0.4, dispersion_m2_s=2.23e-7)
    times = np.r_[np.linspace(0, 72, 23), 78.555, 82.056]
    assert np.abs(narrow.outlet(times) - wide.outlet(times)).max() < 0.008
    for seed in range(4):
        values = (noisy(narrow, times, 0.005, seed) + noisy(wide, times, 0.005, seed)) / 2
        fit = refit(wide, times, values)
        assert "other values fit nearly as well" in fit.notes[0]
        for name, error in fit.errors.items():
            assert all(abs(getattr(fit, name) - getattr(each, name)) < 4 * error for each in (narrow, wide))


# With the last seed, the error from (JᵀJ)⁻¹ alone is too small.
@pytest.mark.parametrize("seed", [*range(10), 175])
def test_the_errors_of_a_sparsely_read_saturating_front_cover_the_truth_unless_that_value_is_doubted(seed):
    rng = np.random.default_rng(seed)
    column = BED.changed(dispersion_m2_s=0, rate_per_s=10 ** rng.uniform(-1.7, -0.3))
    times = rng.uniform(0, 2e4, 25)
    fit = refit(column, times, noisy(column, times, 0.03, seed))
    for name, error in fit.errors.items():
        assert name in fit.doubted or abs(getattr(fit, name) - getattr(column, name)) < 4 * error


def test_a_narrow_pulse_is_found_in_a_long_record():
    column = TRACER.changed(dispersion_m2_s=1e-7, pulse_s=0.5)
    times = np.linspace(0, 4000, 10_000)
    fit = refit(column, times, noisy(column, times, 0.002, 0))
    assert (fit.phi, fit.dispersion_m2_s) == pytest.approx((0.4, 1e-7), rel=0.05)


@pytest.mark.parametrize(("Pe", "units", "capacity"), [(2, 3, 1), (40, 8, 50), (3000, 40, 3e4)])
def test_an_exact_saturating_curve_gives_back_its_parameters(Pe, units, capacity):
    """The curve comes from the public solver, in its own units, which checks the fit's scaling too."""

    class Bed(hc.CoefficientSource):
        def coefficients(self, x, conditions):
            one = np.ones_like(x)
            return hc.Coefficients(0.4 * one, one, one, one, conditions.gamma * one)

    volumes = np.linspace(0, 3 * (capacity + 0.4), 100)
    run = hc.solve_transient(
        Bed(), Pe=Pe, gamma=Pe * units, inlet="flux", capacity=capacity, times=volumes / Pe
    )
    fit = refit(BED.changed(dispersion_m2_s=5e-4 / Pe), 200 * volumes, run.C_out)
    assert (fit.rate_per_s, fit.capacity) == pytest.approx((units / 200, capacity), rel=1e-3)
    assert not fit.warnings


@pytest.mark.parametrize(
    ("column", "end"),
    [(TRACER, 160), (BED.changed(dispersion_m2_s=0), 2e4)],
    ids=["tracer", "saturating"],
)
def test_standard_errors_cover_the_truth_as_often_as_they_should(column, end):
    times, runs = np.linspace(0, end, 60), 100
    fits = [refit(column, times, noisy(column, times, 0.01, seed)) for seed in range(runs)]
    for name in fits[0].errors:
        scores = np.abs([(getattr(fit, name) - getattr(column, name)) / fit.errors[name] for fit in fits])
        for within, share in ((1, 0.683), (2, 0.954)):
            assert np.mean(scores < within) == pytest.approx(
                share, abs=3 * np.sqrt(share * (1 - share) / runs)
            )
    assert sum(bool(fit.warnings) for fit in fits) <= 1


def test_a_dispersive_beds_errors_are_those_of_central_differences():
    times = np.linspace(0, 2e4, 60)
    fit = refit(BED, times, noisy(BED, times, 0.01, 0))
    rows = []
    for name in fit.errors:
        value = getattr(fit, name)
        up, down = (fit.column.changed(**{name: value * share}).outlet(times) for share in (1.01, 0.99))
        rows.append((up - down) / (0.02 * value))
    covariance = np.linalg.inv(np.inner(rows, rows)) * np.sum(fit.residuals**2) / 58
    assert list(fit.errors.values()) == pytest.approx(np.sqrt(covariance.diagonal()), rel=0.03)


@pytest.mark.parametrize(
    ("column", "times", "doubted"),
    [
        (TRACER.changed(dispersion_m2_s=1e-7), np.linspace(0, 300, 12), "dispersion_m2_s"),
        (TRACER, np.linspace(0, 62, 50), "phi"),
        (TRACER.changed(phi=0.005), np.linspace(0, 3, 50), "phi"),
        (BED, np.linspace(0, 8000, 50), "capacity"),
    ],
    ids=["one point on the front", "cut short", "hardly any pores", "never full"],
)
def test_it_doubts_what_the_data_cannot_show(column, times, doubted):
    assert doubted in refit(column, times, noisy(column, times, 0.002, 0)).doubted


def test_a_pulse_fitted_as_a_step_asks_for_its_duration():
    fit = fit_column((TIMES, TRACER.changed(pulse_s=40).outlet(TIMES)), **SET_UP)
    assert "pulse's duration" in fit.warnings[0]


def test_noise_that_grows_with_the_reading_is_no_pattern_and_widens_the_errors():
    pulse, times = TRACER.changed(pulse_s=10), np.linspace(0, 400, 200)
    scatter = np.random.default_rng(0).normal(1, 0.08, (20, 200))
    fits = [refit(pulse, times, row * pulse.outlet(times)) for row in scatter]
    assert not any(fit.warnings for fit in fits)
    assert np.sqrt(np.mean([((fit.phi - 0.4) / fit.errors["phi"]) ** 2 for fit in fits])) < 1.5


def test_every_way_to_give_a_quantity_gives_the_same_fit():
    units = pint.UnitRegistry()
    curve = (TIMES / 60 * units.min, 100 * STEP[1] * units.percent)
    fit = fit_column(curve, length=20 * units.cm, flow_rate=f"{np.pi} mL/s", diameter=f"{40**0.5} cm")
    assert (fit.phi, fit.dispersion_m2_s, fit.peclet) == pytest.approx((0.4, 5e-6, 100))
    assert list(fit.to_pandas()) == ["time_s", "measured", "fitted", "residual"]


@pytest.mark.parametrize(
    ("curve", "changes", "words"),
    [
        ("column.csv", {}, "read_curve"),
        ((TIMES, STEP[1][1:]), {}, "one value for each time"),
        ((TIMES[:3], STEP[1][:3]), {}, "3 points"),
        ((TIMES, np.nan * TIMES), {}, "finite"),
        ((TIMES, 50 * STEP[1]), {}, "shares of the feed"),
        ((TIMES, 0 * TIMES), {}, "nothing to fit"),
        (STEP, {"length": "20"}, "no unit"),
        (STEP, {"length": -1}, "above 0"),
        (STEP, {"velocity": None}, "Darcy velocity"),
        (STEP, {"flow_rate": "1 mL/s"}, "not both"),
        (STEP, {"velocity": None, "flow_rate": "1 mL/s"}, "diameter"),
        (STEP, {"delay": "1 h"}, "after the delay"),
        (STEP, {"pulse": 0}, "above 0"),
        (STEP, {"model": "saturated"}, "Did you mean"),
        (STEP, {"phi": 0.4}, "finds phi"),
        (STEP, {"model": "saturating"}, "tracer's fit gives"),
        (STEP, {"model": "saturating", "phi": 40, "dispersion": 0}, "at most 1"),
        (STEP, {"model": "saturating", "phi": 0.4, "dispersion": 5}, "Péclet"),
    ],
)
def test_bad_input_is_refused_with_its_cause(curve, changes, words):
    with pytest.raises(hc.DesignError, match=words):
        fit_column(curve, **SET_UP | changes)
