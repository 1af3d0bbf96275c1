"""`solve_loading` and `compare_grading`, against the reference, conservation and exact solutions."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core import fibre_mat, packed_bed
from homog_core.design.real import examples
from homog_core.studies.real.efficiency import particle_filter
from homog_core.studies.real.grading import uniform_equivalent
from homog_core.studies.real.loading import load
from homog_core.studies.real.loading_conditions import loading_conditions
from tests.support import reference

CASES = reference("loading")
UNIFORM, GRADED, SAND, DUAL = (CASES[index]["given"] for index in (0, 1, 5, 6))
DUST = {"feed": "1 mg/m3", "max_pressure_drop": "200 Pa"}


@pytest.mark.parametrize("case", CASES)
def test_life_and_mass_held_agree_with_the_reference(case):
    run = hc.solve_loading(getattr(hc, case["kind"])(**case["given"]), **case["run"])
    assert (run.life_s, run.held_kg_m2) == pytest.approx((case["life_s"], case["held_kg_m2"]), rel=5e-3)
    assert run.ended_by == "pressure_drop"
    ends = case["clean_pressure_drop_Pa"], case["run"]["max_pressure_drop"]
    assert run.pressure_drop_Pa[[0, -1]] == pytest.approx(ends)
    assert math.log(run.penetration[0]) == pytest.approx(math.log(case["clean_penetration"]), rel=1e-4)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(-1.5, 1.5), st.floats(0, 5e-5), st.floats(1, 2.5), st.floats(1e-7, 2e-6), st.floats(1.5, 10))
def test_a_mat_holds_what_was_fed_and_did_not_pass(slope, charge, spread, size, rise):
    changes = {"fibre_diameter": hc.Linear(1e-5, 1e-5 * slope), "particle_diameter": size}
    mat = fibre_mat(**UNIFORM | changes | {"charge": charge, "particle_spread": spread})
    clean = hc.rate(mat)
    run = hc.solve_loading(mat, feed=1e-6, max_pressure_drop=rise * clean.pressure_drop_Pa)
    efficiency = 1 - run.penetration
    caught = 1e-6 * 0.15 * np.diff(run.times_s) @ (efficiency[1:] + efficiency[:-1]) / 2
    assert run.held_kg_m2 == pytest.approx(caught, rel=3e-3)
    stored = run.deposit_kg_m3 @ np.diff(run.slice_edges_m) + run.cake_kg_m2.sum(axis=1)
    np.testing.assert_allclose(stored, run.mass_held_kg_m2, rtol=1e-12)
    assert (run.pressure_drop_Pa[0], run.penetration[0]) == pytest.approx(
        (clean.pressure_drop_Pa, clean.penetration)
    )
    assert (np.diff(run.pressure_drop_Pa) > 0).all()
    assert run.deposit_kg_m3.min() >= 0
    assert run.deposit_kg_m3.max() <= 0.15 * 0.97 * 2650 * (1 + 1e-12)


def test_the_error_falls_as_the_square_of_the_steps_and_slices():
    mat, conditions = particle_filter(fibre_mat(**CASES[4]["given"])), loading_conditions(**CASES[4]["run"])
    lives = [load(mat, conditions, refinement).life_s for refinement in (0.5, 1, 2, 4)]
    changes = np.diff(lives)
    assert np.log2(changes[:-1] / changes[1:]) == pytest.approx([2, 2], abs=0.3)


@pytest.mark.parametrize(("given", "size"), [(SAND, 8e-6), (SAND, 6e-5), (DUAL, 1.5e-5)])
def test_a_bed_breaks_through_as_bohart_and_adams_say(given, size):
    run = hc.solve_loading(packed_bed(**given | {"particle_diameter": size}), feed=5e-3, max_penetration=0.5)
    # With u the mass that has passed, a layer of attenuation A and capacity M passes on exactly
    # (M/A) ln(1 + exp(−A) (exp(A u/M) − 1)).
    passed, penetration = run.times_s * 5e-3 * given["velocity"], 1.0
    for layer in np.broadcast(
        *(np.atleast_1d(given[name]) for name in ("thickness", "grain_diameter", "phi"))
    ):
        alone = dict(zip(("thickness", "grain_diameter", "phi"), layer, strict=True))
        A = hc.rate(packed_bed(**given | alone | {"particle_diameter": size})).log_reduction * math.log(10)
        M = 0.3 * 30 * alone["phi"] * alone["thickness"]
        onward = np.logaddexp(math.log1p(-math.exp(-A)), A * (passed / M - 1))
        penetration = penetration * np.exp(A * (passed / M - 1) - onward)
        passed = M / A * onward
    assert run.ended_by == "penetration"
    np.testing.assert_allclose(run.penetration, penetration, atol=5e-3)
    np.testing.assert_allclose(
        run.mass_held_kg_m2, run.times_s * 5e-3 * given["velocity"] - passed, atol=1e-3
    )


def test_a_thick_cake_has_daviess_drag_and_takes_the_energy_of_a_straight_rise():
    mat = fibre_mat(thickness=1e-4, fibre_diameter=5e-7, phi=0.9, velocity=0.05, particle_diameter=1e-6)
    run = hc.solve_loading(mat, feed=1e-5, max_pressure_drop=5000, drive_efficiency="50 %")
    slip = 1 + 0.066 * (2.34 + 1.05 * math.exp(-0.39 / 0.066))
    per_metre = 64 * 1.81e-5 * 0.05 * 0.15**1.5 * (1 + 56 * 0.15**3) / (1e-12 * slip)
    assert np.diff(run.pressure_drop_Pa[-2:]) == pytest.approx(
        per_metre * np.diff(run.cake_thickness_m[-2:, 0])
    )
    assert (run.cake_depth_m, run.fullness[-1, 0]) == (0, pytest.approx(1))
    assert 0 < run.cake_time_s < 0.01 * run.life_s
    assert run.mean_pressure_drop_Pa == pytest.approx((run.pressure_drop_Pa[0] + 5000) / 2, rel=0.01)
    assert run.energy_J_m2 == pytest.approx(2 * run.mean_pressure_drop_Pa * 0.05 * run.life_s)


def test_a_cake_forms_on_the_layer_that_fills_and_only_once_it_is_full():
    open_then_fine = {"thickness": [1e-4, 1e-4], "fibre_diameter": [1e-4, 1e-6], "particle_spread": 1}
    run = hc.solve_loading(fibre_mat(**UNIFORM | open_then_fine), feed=1e-6, max_pressure_drop=2000)
    assert run.cake_depth_m == pytest.approx(1e-4)
    assert not run.cake_kg_m2[run.fullness.max(axis=1) < 1 - 1e-9].any()
    assert hc.solve_loading(fibre_mat(**GRADED), feed=1e-6, max_pressure_drop=80).cake_time_s is None


def test_the_mass_held_varies_smoothly_enough_for_finite_differences():
    def held(change):
        fibres = np.array(GRADED["fibre_diameter"]) * [1, 1, 1, math.exp(change)]
        return math.log(
            hc.solve_loading(fibre_mat(**GRADED | {"fibre_diameter": list(fibres)}), **DUST).held_kg_m2
        )

    wide = (held(0.02) - held(-0.02)) / 0.04
    assert (held(1e-6) - held(0)) / 1e-6 == pytest.approx(wide, rel=0.01)


def test_a_measured_capacity_calibrates_the_rise_in_pressure():
    mat = fibre_mat(**UNIFORM)
    plain, run = hc.solve_loading(mat, **DUST), hc.solve_loading(mat, **DUST, measured_capacity="12 g/m²")
    assert (run.held_kg_m2, run.ended_by) == (pytest.approx(0.012, rel=1e-3), "pressure_drop")
    rise = np.interp(0.012, plain.mass_held_kg_m2, plain.pressure_drop_Pa - plain.pressure_drop_Pa[0])
    assert run.pressure_factor == pytest.approx((200 - plain.pressure_drop_Pa[0]) / rise, rel=2e-3)
    assert hc.solve_loading(mat, **DUST, pressure_factor=run.pressure_factor).life_s == run.life_s


def test_a_charged_mat_comes_with_its_discharged_run():
    run, plain = (hc.solve_loading(fibre_mat(**UNIFORM, charge=charge), **DUST) for charge in (3e-5, 0))
    assert run.discharged.life_s == plain.life_s != run.life_s
    assert plain.discharged is None
    assert "screens" in run.warnings[-1]


def test_grading_is_compared_with_the_reverse_and_with_a_uniform_mat():
    found = hc.compare_grading(fibre_mat(**GRADED), **DUST, equal_at="0.4 µm")
    assert found.reversed.held_kg_m2 == pytest.approx(CASES[2]["held_kg_m2"], rel=5e-3)
    assert found.uniform_diameter_m == pytest.approx(6.1e-6, rel=0.01)
    assert (found.gain_over_uniform, found.gain_over_reversed) == pytest.approx((1.72, 1.81), abs=0.02)


@pytest.mark.parametrize(
    "design",
    [
        packed_bed(**DUAL),
        fibre_mat(**UNIFORM | {"phi": hc.Linear(0.95, -0.05), "charge": hc.Linear(2e-5, 4e-5)}),
    ],
)
def test_the_reversed_and_the_uniform_filters_remove_as_much_when_clean(design):
    source = particle_filter(design)
    for other in source.reversed(), uniform_equivalent(source):
        assert other.aerosol_attenuation()[0] == pytest.approx(
            -math.log(hc.rate(design).penetration), rel=1e-4
        )
        assert other.mean_solidity == pytest.approx(source.mean_solidity)


@pytest.mark.parametrize(
    ("design", "arguments", "words"),
    [
        (fibre_mat(**UNIFORM), {"max_pressure_drop": 50}, "already 72.9 Pa"),
        (fibre_mat(**UNIFORM), {"max_penetration": 0.5}, "catches more as it fills"),
        (fibre_mat(**UNIFORM), {}, "needs a limit"),
        (fibre_mat(**UNIFORM), DUST | {"feed": 0}, "The feed is 0"),
        (fibre_mat(**UNIFORM), DUST | {"deposit_density": 30}, "takes no deposit_density"),
        (fibre_mat(**UNIFORM), DUST | {"pressure_factor": 2, "measured_capacity": 1}, "only one"),
        (packed_bed(**SAND), {"max_pressure_drop": "10 mH2O"}, "never reaches its limit.*16.57 kPa"),
        (packed_bed(**SAND), {"max_penetration": "1 %"}, "already lets 1.05 % through"),
        (packed_bed(**SAND), {"max_penetration": 10}, "must be between"),
        (packed_bed(**SAND), {"max_pressure_drop": 9000, "measured_capacity": 5}, "full at 2.835 kg/m²"),
        (packed_bed(**SAND, sticking=0.0), {"max_pressure_drop": 9000}, "Nothing sticks"),
        (hc.Design(phi=0.8, a=1), DUST, "fibre_mat"),
    ],
)
def test_a_run_that_cannot_start_or_end_says_why(design, arguments, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.solve_loading(design, **{"feed": 1e-3} | arguments)


@pytest.mark.parametrize(
    "example", [each for each in examples().values() if each.run], ids=lambda e: e.design.name
)
def test_an_example_lasts_for_hours_or_days_of_its_own_run(example):
    assert 3600 < hc.solve_loading(example.design, **example.run).life_s < 30 * 86400


def test_a_run_has_a_limit_on_its_layers():
    x = np.repeat(np.linspace(0, 1, 202), 2)[1:-1]
    with pytest.raises(hc.DesignError, match="201 layers"):
        hc.solve_loading(fibre_mat(**UNIFORM | {"phi": hc.Piecewise(x, 0.97 + 0 * x)}), **DUST)
