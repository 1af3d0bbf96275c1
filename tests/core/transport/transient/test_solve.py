import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import cumulative_simpson, simpson
from scipy.optimize import brentq
from scipy.special import erfc, erfcx

import homog_core as hc
from homog_core.medium.conditions import Conditions
from homog_core.transport.transient.column import Column
from homog_core.transport.transient.elements import ElementMesh, Equations
from homog_core.transport.transient.feed import make_feed
from homog_core.transport.transient.history import Request
from homog_core.transport.transient.lobatto import reference_element
from homog_core.transport.transient.problem import Budget, Effort, Problem
from homog_core.transport.transient.refinement import MeshRefinement
from homog_core.transport.transient.solve import solve_problem
from tests.support import linear_medium, reference

GRADED = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
UNIFORM, CELL = hc.Medium(phi=0.8, a=1), hc.properties(phi=0.8, a=1)
STEP = make_feed(1, None)


def front(x, t, Pe):
    """Ogata and Banks's solution for a uniform half-line with a fixed inlet and no uptake."""
    travel, width = Pe * t / 0.8, 2 * np.sqrt(CELL.D11 * t)
    ahead = (x - travel) / width
    return (erfc(ahead) + np.exp(-(ahead**2)) * erfcx((x + travel) / width)) / 2


@pytest.mark.parametrize("case", reference("transient"))
def test_the_outlet_matches_the_reference(case):
    options = {name: case[name] for name in ("Pe", "gamma", "inlet", "capacity", "times")}
    run = hc.solve_transient(linear_medium(case["medium"]), **options)
    assert run.C_out == pytest.approx(case["C_out"], abs=1e-5)
    assert run.C.shape == run.coverage.shape == (len(case["times"]), len(run.x))


def test_a_sharp_front_neither_oscillates_nor_smears():
    times, problem = np.array([1e-4, 5e-4]), Problem(Conditions(1e3, 0), np.inf, STEP)
    column = Column(UNIFORM, problem.conditions)
    # As it comes from the mesh, before anything is clipped.
    raw = MeshRefinement(column, problem, Request(times), 3e-5, Budget(1e8)).solve().history
    x = raw.mesh.places(reference_element(raw.mesh.order).nodes).ravel() / column.xi[-1]
    C = raw.states.C[:, raw.mesh.nodes.ravel()]
    assert pytest.approx(front(x, times[:, None], 1e3), abs=2e-5) == C
    assert C.min() > -1e-6
    assert np.diff(C).max() < 1e-6


def test_very_early_times_are_resolved_between_the_nodes_too():
    run = hc.solve_transient(UNIFORM, Pe=1, gamma=0, times=[1e-12, 0, 1e-4])
    x = np.geomspace(1e-9, 1, 2000)
    for row in 0, 2:
        assert np.interp(x, run.x, run.C[row]) == pytest.approx(front(x, run.times[row], 1), abs=1e-4)
    assert not run.C[1].any()


def test_a_front_too_thin_for_the_work_allowed_owns_up_to_its_error():
    run = solve_problem(UNIFORM, Problem(Conditions(1e5, 0), np.inf, STEP), [4e-6], None, Effort(work=2e5))
    assert run.error > np.abs(run.C[0] - front(run.x, 4e-6, 1e5)).max() / 3 > 0.01


@pytest.mark.parametrize(
    ("medium", "Pe", "gamma", "inlet"),
    [
        (GRADED, 0, 3, "fixed"),
        (GRADED, 1e6, 1e6, "flux"),
        (GRADED, 1, 1e6, "fixed"),
        (hc.Medium(R=hc.Piecewise([0, 0.4, 0.4, 1], [0.1, 0.1, 0.45, 0.3]), a=1), 2, 3, "flux"),
        (hc.Medium(R=hc.Piecewise([0, 0.4, 1], [0.2, 0.499999, 0.2]), a=1), 2, 3, "fixed"),
        (hc.Medium(R=hc.Linear(0.3, 0.2), a=0.8, lattice="staggered"), 5, 3, "flux"),
    ],
)
def test_very_late_it_is_the_steady_filter(medium, Pe, gamma, inlet):
    run = hc.solve_transient(medium, Pe=Pe, gamma=gamma, inlet=inlet, times=[1e12])
    steady = hc.solve_filter(medium, Pe=Pe, gamma=gamma, inlet=inlet)
    assert np.interp(steady.x, run.x, run.C[0]) == pytest.approx(steady.C, abs=1e-4)
    assert run.adsorbed[0] / 1e12 == pytest.approx(steady.removal_rate, rel=1e-4)


def test_a_noisy_table_needs_no_node_for_each_row():
    x = np.linspace(0, 1, 20_000)
    medium = hc.Medium(R=hc.Piecewise(x, np.random.default_rng(0).uniform(0.28, 0.32, x.size)), a=1)
    run = hc.solve_transient(medium, Pe=2, gamma=1, times=[50])
    assert run.C_out[0] == pytest.approx(hc.solve_filter(medium, Pe=2, gamma=1).C_out, abs=1e-5)
    assert len(run.x) < 1000


@settings(max_examples=10)
@given(
    st.floats(-1, 2.3),
    st.floats(-1, 2),
    st.sampled_from([None, 0.05, 3]),
    st.sampled_from(["fixed", "flux"]),
    st.sampled_from([{}, {"pulse": 0.02}, {"feed": ([0, 0.01, 0.03, 0.03], [0, 2, 1, 0.2])}]),
)
def test_solute_fed_is_passed_held_or_adsorbed(Pe, gamma, capacity, inlet, feed):
    run = hc.solve_transient(
        GRADED,
        Pe=10**Pe,
        gamma=10**gamma,
        inlet=inlet,
        capacity=capacity,
        times=[0.005, 0.02, 0.05, 1],
        **feed,
    )
    assert run.passed + run.held + run.adsorbed == pytest.approx(run.fed, abs=1e-6 * run.fed.max())
    assert run.C.min() >= 0
    assert 0 <= run.coverage.min() <= run.coverage.max() <= 1


def test_each_total_is_the_integral_of_its_field():
    times = np.linspace(0, 1, 401)
    run = hc.solve_transient(GRADED, Pe=5, gamma=10, inlet="flux", capacity=2, times=times)
    cell = GRADED.properties(run.x)
    assert run.fed == pytest.approx(5 * times)
    assert run.passed == pytest.approx(5 * cumulative_simpson(run.C_out, x=times, initial=0), abs=1e-5)
    assert run.held == pytest.approx(simpson(cell.phi * run.C, x=run.x), abs=2e-5)
    assert run.adsorbed == pytest.approx(2 * simpson(cell.phi * cell.F * run.coverage, x=run.x), abs=1e-4)
    exposure = cumulative_simpson(run.C_out, x=times, initial=0)
    assert run.coverage[:, -1] == pytest.approx(1 - np.exp(-10 * exposure / 2), abs=1e-5)


def test_a_pulse_is_the_difference_of_two_steps():
    options = {"Pe": 5, "gamma": 1}
    step = hc.solve_transient(GRADED, times=[0.1, 0.1 + 0.2, 0.2], **options).C_out
    pulse = hc.solve_transient(GRADED, times=[0.1, 0.1 + 0.2], pulse=0.1, feed=3, **options)
    assert pulse.C_out == pytest.approx(3 * np.array([step[0], step[1] - step[2]]), abs=2e-5)
    assert pulse.feed.tolist() == [3, 0]


def test_the_faint_trace_of_an_instant_pulse_is_right_to_its_own_size():
    t = np.array([0.1, 0.4, 1.5])
    run = hc.solve_transient(UNIFORM, Pe=0, gamma=0, times=t, pulse=1e-8)
    k = np.pi * (np.arange(50)[:, None] + 0.5)
    slope = 2 * CELL.D11 * np.sum(k * np.sin(k) * np.exp(-(k**2) * CELL.D11 * t), axis=0)
    assert run.C_out == pytest.approx(1e-8 * slope, rel=2e-3, abs=0)


def test_a_brief_late_spike_in_a_table_all_comes_out():
    feed = [0, 1000, 1000.001, 1000.002], [0, 0, 1, 0]
    run = hc.solve_transient(GRADED, Pe=5, gamma=0, inlet="flux", feed=feed, times=[2000])
    assert run.passed[0] == pytest.approx(5 * 0.001, rel=1e-4)


def test_the_breakthrough_time_does_not_depend_on_the_times_asked_for():
    def outlet(t):
        # Diffusion alone, by its Fourier series.
        k = np.pi * (np.arange(50) + 0.5)
        return 1 - 2 * np.sum(np.sin(k) / k * np.exp(-(k**2) * CELL.D11 * t))

    run = hc.solve_transient(UNIFORM, Pe=0, gamma=0, times=[9], threshold=0.3)
    assert run.breakthrough_time == pytest.approx(brentq(lambda t: outlet(t) - 0.3, 0.01, 9), rel=2e-5)
    assert hc.solve_transient(UNIFORM, Pe=1, gamma=9, times=[9], threshold=0.3).breakthrough_time is None


def test_with_no_times_it_runs_until_the_walls_are_full():
    run = hc.solve_transient(GRADED, Pe=5, gamma=10, capacity=1e4)
    assert run.C_out[len(run.times) // 2] < 0.99 < run.C_out[-1]


@pytest.mark.parametrize("inlet", ["fixed", "flux"])
def test_the_jacobian_is_the_derivative_of_the_rates(inlet):
    column = Column(GRADED, Conditions(5, 3, inlet))
    mesh = ElementMesh.on(column, np.array([0, 0.2, 0.7, 1]) * column.xi[-1], 4)
    equations = Equations(column, mesh, np.inf, column.inlet_share)
    exact = equations.transport(np.eye(equations.size), np.zeros(equations.size)).T
    found = sum(np.eye(equations.size, k=8 - row) * values for row, values in enumerate(equations.band.T))
    assert -found == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"times": []}, "1 to 5,000"),
        ({"times": np.ones(5001)}, "1 to 5,000"),
        ({"times": [-1]}, "Each must be 0, or between"),
        ({"times": [9e-16]}, "Each must be 0, or between"),
        ({"times": [1.1e12]}, "Each must be 0, or between"),
        ({"times": [np.nan]}, "finite"),
        ({"capacity": 0}, "capacity is 0"),
        ({"capacity": 1.1e12}, "capacity is"),
        ({"Pe": 1.1e9}, "Pe is"),
        ({"pulse": 0}, "pulse is 0"),
        ({"pulse": 1, "feed": ([0, 1], [1, 1])}, "not both"),
        ({"feed": "step"}, "must be a number"),
        ({"feed": ([0, 1], [1])}, "feed must be"),
        ({"feed": ([1, 2], [1, 1])}, "must start at 0"),
        ({"feed": ([0, 2, 1], [1, 1, 1])}, "must not fall"),
        ({"feed": ([0, 1], [1, -1])}, "is -1 at t = 1"),
        ({"feed": (np.arange(2001), np.ones(2001))}, "the most is 2,000"),
        ({"threshold": 0}, "above 0"),
        ({"medium": hc.Medium(R=0.5, a=1)}, "blocked"),
    ],
)
def test_bad_input_is_refused(options, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.solve_transient(**{"medium": GRADED, "Pe": 1, "gamma": 1, "times": [1]} | options)


def test_a_run_past_its_work_is_refused():
    with pytest.raises(hc.DesignError, match="too long to follow"):
        solve_problem(
            GRADED, Problem(Conditions(1, 1), np.inf, STEP), [1], None, Effort(work=1e3, work_a_row=0)
        )


def test_custom_shapes_start_up_but_do_not_clog():
    shaped = hc.Medium(phi=0.8, a=1, obstacles=[hc.Circle(0.2)])
    options = {"Pe": 5, "gamma": 10, "capacity": 2, "times": [0.2, 1]}
    circles = hc.solve_transient(UNIFORM, **options).C_out
    assert hc.solve_transient(shaped, **options).C_out == pytest.approx(circles, abs=1e-4)
    with pytest.raises(hc.DesignError, match="circles and spheres only"):
        hc.solve_clogging(shaped, Pe=5, gamma=10)
