import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import homog_core as hc
from homog_core.physical.rescaling import on_original_length, pascals_per_unit, resized_rates, resized_scales
from homog_core.transport.removal import log_removal

SCALES = hc.Scales(
    length=2e-3, cell_height=2e-5, velocity=4e-6, diffusivity=1e-9, adsorption=5e-8, viscosity=1e-3
)
MEDIUM = hc.Medium(phi=0.8, a=1)


def rates_of(scales):
    return {"Pe": scales.Pe, "gamma": scales.gamma, "epsilon": scales.epsilon}


@given(st.floats(1e-3, 1e3))
def test_resized_rates_are_those_of_a_real_filter_of_that_length(ratio):
    resized = resized_scales(SCALES, ratio)
    assert (resized.length, resized.cell_height) == pytest.approx((2e-3 * ratio, 2e-5))
    assert resized_rates(ratio, **rates_of(SCALES)) == pytest.approx(rates_of(resized))


def test_a_perfect_sink_and_the_papers_model_stay_as_they_are():
    assert resized_rates(0.5, Pe=2, gamma=math.inf, epsilon=0) == {"Pe": 1, "gamma": math.inf, "epsilon": 0}


@pytest.mark.parametrize("ratio", [0.3, 2.5])
def test_results_on_the_original_length_solve_the_original_equation_on_a_longer_or_shorter_interval(ratio):
    """The exact solution of D C″ − Pe C′ = s C on 0 ≤ x ≤ ratio is a sum of two exponentials."""
    Pe, gamma = 3.0, 2.0
    local = MEDIUM.coefficients(np.zeros(1), hc.Conditions(Pe, gamma))
    D, s, K = local.diffusivity[0], local.sink()[0], local.permeability[0]
    roots = np.roots([D, -Pe, -s])
    weights = np.linalg.solve([[1, 1], roots * np.exp(roots * ratio)], [1, 0])

    solved = hc.solve_filter(MEDIUM, **resized_rates(ratio, Pe=Pe, gamma=gamma, epsilon=0))
    names = "x", "pressure", "pressure_drop", "uptake", "removal_rate"
    found = on_original_length(ratio, **{name: getattr(solved, name) for name in names})
    assert found["x"][-1] == pytest.approx(ratio)
    assert found["pressure_drop"] == pytest.approx(ratio / K)
    assert found["pressure"] == pytest.approx((ratio - found["x"]) / K)
    assert found["uptake"] == pytest.approx(s * np.exp(np.outer(found["x"], roots)) @ weights)
    assert found["removal_rate"] == pytest.approx(s * weights @ (np.expm1(roots * ratio) / roots))


def test_the_unit_of_pressure_follows_the_velocity_that_gives_each_peclet_number():
    Pe = np.array([0, 8, 80])
    velocity = Pe * 1e-9 / 2e-3
    assert pascals_per_unit(SCALES, Pe) == pytest.approx(1e-3 * velocity * 2e-3 / 2e-5**2)


@pytest.mark.parametrize("gamma", [0, 1e-3, 1, 30, 3000])
@pytest.mark.parametrize("inlet", ["fixed", "flux"])
def test_the_log_removal_is_that_of_the_outflow_over_the_inflow(gamma, inlet):
    solved = hc.solve_filter(MEDIUM, Pe=2, gamma=gamma, inlet=inlet)
    assert log_removal(solved, 2) == pytest.approx(-math.log10(2 * solved.C_out / solved.inflow), abs=1e-9)


def test_nothing_leaves_an_adsorbing_filter_with_no_flow():
    assert log_removal(hc.solve_filter(MEDIUM, Pe=0, gamma=1), 0) == math.inf
