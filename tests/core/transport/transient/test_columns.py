"""Saturating columns and real beds."""

import numpy as np
import pytest

import homog_core as hc
from homog_core.medium.conditions import Conditions
from homog_core.transport.transient.feed import make_feed
from homog_core.transport.transient.outlet import solve_outlet
from homog_core.transport.transient.problem import Problem
from tests.support import reference


class Bed(hc.CoefficientSource):
    """Uniform, with a unit surface, so that the sink is γ and the bed holds `capacity` bed volumes."""

    def __init__(self, dispersion=1.0):
        self.dispersion = dispersion

    def coefficients(self, x, conditions):
        one = np.ones_like(x)
        return hc.Coefficients(0.4 * one, one, self.dispersion * one, one, conditions.gamma * one)


@pytest.mark.parametrize("case", reference("columns"))
def test_the_outlet_matches_cadet(case):
    run = hc.solve_transient(
        hc.Medium(phi=case["phi"], a=case["a"]),
        **{name: case[name] for name in ("Pe", "gamma", "capacity")},
        inlet="flux",
        times=np.linspace(0, case["end"], 41),
    )
    assert run.C_out == pytest.approx(case["C_out_at_41_even_times"], abs=3e-5)
    assert not run.warnings


@pytest.mark.parametrize("sink", [1, 30, 300])
def test_a_bed_in_plug_flow_follows_bohart_and_adams(sink):
    run = hc.solve_transient(Bed(0), Pe=1, gamma=sink, inlet="flux", capacity=3e4, threshold=0.5)
    exposure = sink * (run.times[1:] - 0.4) / 3e4
    assert run.C_out[1:] == pytest.approx(1 / (1 + np.expm1(sink) * np.exp(-exposure)), abs=3e-5)
    assert run.breakthrough_time == pytest.approx(0.4 + 3e4 * np.log(np.expm1(sink)) / sink, rel=1e-4)


@pytest.mark.parametrize(("Pe", "sink"), [(3000, 20), (1000, 150)])
def test_the_area_above_a_breakthrough_curve_is_what_the_bed_holds(Pe, sink):
    times = np.linspace(0, 2e5 / Pe, 1001)
    run = hc.solve_transient(Bed(), Pe=Pe, gamma=sink * Pe, inlet="flux", capacity=1e5, times=times)
    assert Pe * np.trapezoid(1 - run.C_out, times) == pytest.approx(1e5 + 0.4, rel=1e-5)
    assert run.passed + run.held + run.adsorbed == pytest.approx(run.fed, abs=1e-8 * run.fed.max())


def test_a_tracer_pulse_through_a_stepped_filter_is_delayed_by_the_fluid_volume():
    medium = hc.Medium(phi=hc.Piecewise([0, 0.3, 0.3, 1], [0.9, 0.9, 0.5, 0.5]), a=1)
    times = np.linspace(0, 1e-3, 1001)
    run = hc.solve_transient(medium, Pe=1000, gamma=0, inlet="flux", pulse=2e-5, times=times)
    area = np.trapezoid(run.C_out, times)
    assert area == pytest.approx(2e-5, rel=1e-4)
    assert np.trapezoid(times * run.C_out, times) / area == pytest.approx(0.62e-3 + 1e-5, rel=1e-4)


def test_what_diffuses_in_through_a_fixed_inlet_is_counted():
    run = hc.solve_transient(Bed(), Pe=0, gamma=0, times=[1e-4, 1e12])
    assert run.fed == pytest.approx([2 * np.sqrt(0.4 * 1e-4 / np.pi), 0.4], rel=1e-5)


def test_a_front_too_thin_for_any_mesh_is_flagged_and_does_not_oscillate():
    run = hc.solve_transient(Bed(), Pe=1e9, gamma=0, inlet="flux", times=[2e-10, 6e-10], pulse=1e-10)
    assert "too thin" in run.warnings[0]
    assert np.abs(np.diff(run.C[0])).sum() == pytest.approx(2 * run.C[0].max(), abs=2e-3)
    assert run.passed + run.held == pytest.approx(run.fed, rel=1e-8)


def test_on_a_fixed_discretisation_the_outlet_is_smooth_in_its_parameters():
    times = np.linspace(0, 8, 200)

    def outlet(change, fixed=None):
        problem = Problem(Conditions(200, 2000 * (1 + change), "flux"), 1000, make_feed(1, None))
        return solve_outlet(Bed(), problem, times, fixed)

    first = outlet(0)
    assert outlet(0.1, first.discretisation).C_out == pytest.approx(outlet(0.1).C_out, abs=3e-5)
    slopes = [
        (outlet(step, first.discretisation).C_out - outlet(-step, first.discretisation).C_out) / (2 * step)
        for step in (1e-3, 1e-7)
    ]
    assert np.abs(slopes[0]).max() > 0.1
    assert slopes[1] == pytest.approx(slopes[0], abs=1e-5)
