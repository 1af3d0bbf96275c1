import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

import homog_core as hc
from homog_core import Linear, Medium, Piecewise, solve_filter
from tests.support import authors_curve, linear_medium, reference

PAPER = Medium(phi=Linear(0.8, -0.3), a=1)
RATES = st.just(0.0) | st.floats(-8, 14).map(lambda power: 10**power)


@st.composite
def media(draw):
    inner = sorted(draw(st.lists(st.sampled_from([0.01, 0.2, 0.37, 0.5, 0.9]), max_size=3, unique=True)))
    x = np.r_[0, np.repeat(inner, draw(st.integers(1, 2))), 1]
    R = np.array(draw(st.lists(st.floats(0.005, 0.4999), min_size=len(x), max_size=len(x))))
    gap = np.array(draw(st.lists(st.floats(0, 5), min_size=len(x), max_size=len(x))))
    return Medium(R=Piecewise(x, R), a=Piecewise(x, 2 * R + gap))


def integrated(medium, Pe, gamma, breaks):
    """C(x) and ΔP by SciPy's adaptive integrators, from the Riccati equation for r = −φD11 C′/C."""

    def slopes(x, y):
        cell = medium.properties(x)
        d = cell.phi * cell.D11
        return [(y[0] + Pe) * y[0] / d - gamma * cell.phi * cell.F, -y[0] / d]

    y, places, logs, drop = [0, 0], [], [], 0
    for end, start in zip(breaks[:0:-1], breaks[-2::-1], strict=True):
        span = end - 1e-14, start + 1e-14
        piece = solve_ivp(slopes, span, y, method="LSODA", rtol=1e-9, atol=1e-11, max_step=(end - start) / 8)
        y = piece.y[:, -1]
        places, logs = [*places, *piece.t], [*logs, *piece.y[1]]
        drop += quad(lambda x: 1 / medium.properties(x).K11, start, end, epsrel=1e-7, limit=300)[0]
    return np.array(places), np.exp(np.array(logs) - y[1]), drop


@pytest.mark.parametrize("case", reference("filters"))
def test_a_filter_matches_the_reference(case):
    solution = solve_filter(linear_medium(case["medium"]), Pe=case["Pe"], gamma=case["gamma"])
    assert solution.C_out == pytest.approx(case["C_out"], abs=1e-5)
    assert np.interp(0.5, solution.x, solution.C) == pytest.approx(case["C_mid"], abs=1e-5)
    assert solution.pressure_drop == pytest.approx(case["pressure_drop"], rel=3e-5)


@pytest.mark.parametrize(
    ("gradient", "rate", "C_out"),
    [(0.3, 1, 0.331985), (-0.3, 1, 0.331985), (0, 1, 0.32428), (0.3, 1e6, 0.21372), (-0.3, 1e6, 0.21372)],
)
def test_the_flux_inlet_matches_the_reference(gradient, rate, C_out):
    solution = solve_filter(Medium(phi=Linear(0.8, gradient), a=1), Pe=rate, gamma=rate, inlet="flux")
    assert solution.C_out == pytest.approx(C_out, abs=1e-5)


@pytest.mark.parametrize("gradient", [-3, 0, 3])
@pytest.mark.parametrize(("held", "name"), [({"a": 1}, "a=1{}m_"), ({"R": 0.4}, "R0o4000{}_m")])
def test_figure_8_matches_the_authors_curves(held, name, gradient):
    medium = Medium(phi=Linear(0.8, gradient / 10), **held)
    for Pe in 0, 1, 5:
        x, C = authors_curve(f"figure8/Css_{name.format(f'Pe{100 * Pe}')}{gradient}.txt")[:, :-1]
        solution = solve_filter(medium, Pe=Pe, gamma=1)
        assert_allclose(np.interp(x, solution.x, solution.C), C, rtol=0, atol=3e-4)
    Pe, C_out = authors_curve(f"figure8/Cout_{name.format('').rstrip('_')}_{gradient}.txt")
    assert_allclose([solve_filter(medium, Pe=value, gamma=1).C_out for value in Pe], C_out, rtol=0, atol=3e-4)


@pytest.mark.parametrize(
    ("medium", "breaks"),
    [
        (Medium(R=Piecewise([0, 1], [0.01, 0.49999]), a=1), [0, 0.99, 0.9999, 1]),
        (Medium(phi=Linear(0.85, 0.299), a=Linear(3.925, 5.2)), [0, 0.1, 0.2, 1]),
        (Medium(phi=Linear(0.8, 0.39999), R=0.3), [0, 1]),
        (
            Medium(R=Piecewise([0, 0.3, 0.3, 0.301, 0.301, 1], [0.1, 0.2, 0.499, 0.49, 0.05, 0.3]), a=1),
            [0, 0.3, 0.301, 1],
        ),
        (Medium(R=lambda x: 0.25 + 0.2 * np.sin(60 * x), a=lambda x: 1 + x**2), np.linspace(0, 1, 11)),
        (Medium(R=lambda x: 0.2 if x < 0.337 else 0.45, a=1), [0, 0.337, 1]),
        (
            Medium(R=lambda x: 0.2 + 0.29 * np.exp(-(((x - 0.613) / 3e-4) ** 2)), a=1),
            [0, 0.611, 0.613, 0.615, 1],
        ),
    ],
    ids=["closing", "throat inside", "vanishing", "thin layer", "wavy", "jump", "spike"],
)
@pytest.mark.parametrize(("Pe", "gamma"), [(0, 2), (300, 150)])
def test_hard_media_match_an_adaptive_integrator(medium, breaks, Pe, gamma):
    x, C, drop = integrated(medium, Pe, gamma, breaks)
    solution = solve_filter(medium, Pe=Pe, gamma=gamma)
    assert solution.C_out == pytest.approx(C[0], abs=1e-5)
    assert solution.pressure_drop == pytest.approx(drop, rel=3e-5)
    assert_allclose(np.interp(x, solution.x, solution.C), C, rtol=0, atol=1e-4)


@given(RATES, RATES.filter(bool))
def test_straight_lines_follow_the_exact_curve_of_a_uniform_filter(Pe, gamma):
    cell = hc.properties(phi=0.7, a=1.5)
    d, sink = cell.phi * cell.D11, gamma * cell.phi * cell.F
    root = np.sqrt(Pe**2 + 4 * d * sink)
    fall, rise = 2 * sink / (Pe + root), (Pe + root) / (2 * d)
    x = np.r_[0, np.geomspace(1e-16, 1, 4000), 1 - np.geomspace(1e-9, 1, 2000)]
    exact = np.exp(-fall * x) * (rise + fall * np.exp((rise + fall) * (x - 1)))
    solution = solve_filter(Medium(phi=0.7, a=1.5), Pe=Pe, gamma=gamma)
    assert_allclose(np.interp(x, solution.x, solution.C), exact / exact[0], rtol=0, atol=1e-4)


@given(media(), RATES, RATES, st.sampled_from(["fixed", "flux"]))
def test_solute_is_conserved_and_never_oscillates(medium, Pe, gamma, inlet):
    Pe = Pe or float(inlet == "flux")
    solution = solve_filter(medium, Pe=Pe, gamma=gamma, inlet=inlet)
    assert 0 <= solution.C_out <= solution.C[0] <= 1
    assert np.all(np.diff(solution.C) <= 0)
    assert np.all(np.diff(solution.x) > 0)
    assert solution.inflow - Pe * solution.C_out == pytest.approx(
        solution.removal_rate, abs=1e-12 * solution.inflow
    )
    assert np.trapezoid(solution.uptake, solution.x) == pytest.approx(solution.removal_rate, rel=0.01)


@given(media(), st.floats(0.1, 100), st.floats(0, 100))
def test_reversing_a_flux_fed_filter_keeps_its_outlet_concentration(medium, Pe, gamma):
    mirror = Medium(**{name: Piecewise(1 - p.x[::-1], p.values[::-1]) for name, p in medium.profiles.items()})
    there, back = (solve_filter(m, Pe=Pe, gamma=gamma, inlet="flux") for m in (medium, mirror))
    assert there.C_out == pytest.approx(back.C_out, abs=1e-6)
    assert there.fraction_removed == pytest.approx(1 - there.C_out, abs=1e-12)


def test_the_fixed_inlet_also_takes_in_solute_by_diffusion():
    solution, inlet = solve_filter(PAPER, Pe=1, gamma=1), PAPER.properties(0)
    slope = (solution.C[2] - 1) / solution.x[2]
    assert solution.inflow == pytest.approx(1 - inlet.phi * inlet.D11 * slope, rel=3e-3)
    assert solution.fraction_removed == pytest.approx(1 - solution.C_out / solution.inflow)


def test_pressure_falls_to_zero_by_darcys_law():
    solution = solve_filter(PAPER, Pe=1, gamma=1)
    for i in 0, 37, 100, -1:
        drop = quad(lambda x: 1 / PAPER.properties(x).K11, solution.x[i], 1)[0]
        assert solution.pressure[i] == pytest.approx(drop, rel=3e-5)


@pytest.mark.parametrize("Pe", [0, 1, 1e100])
def test_nothing_is_removed_without_adsorption(Pe):
    solution = solve_filter(PAPER, Pe=Pe, gamma=0)
    assert np.all(solution.C == 1)
    assert solution.removal_rate == solution.fraction_removed == 0


@pytest.mark.parametrize("Pe", [0, 1e-300, 1e100])
@pytest.mark.parametrize("gamma", [1e-300, 1e100])
def test_the_extremes_balance(Pe, gamma):
    solution = solve_filter(PAPER, Pe=Pe, gamma=gamma)
    assert solution.removal_rate + Pe * solution.C_out == pytest.approx(solution.inflow, rel=1e-12, abs=0)


def test_thousands_of_contrasting_layers_do_not_overflow():
    x = np.repeat(np.linspace(0, 1, 5001), 2)[1:-1]
    layers = Medium(R=Piecewise(x, np.resize([0.49, 0.49, 0.001, 0.001], len(x))), a=1)
    solution = solve_filter(layers, Pe=0, gamma=1e12)
    first = layers.properties(0)
    assert solution.removal_rate == pytest.approx(first.phi * np.sqrt(1e12 * first.D11 * first.F), rel=1e-9)


@pytest.mark.parametrize(
    ("medium", "options", "words"),
    [
        (Medium(R=0.5, a=2), {}, "blocked all along the filter"),
        (Medium(R=Linear(0.4, 0.2), a=2), {}, "blocked at x = 1.*Keep the gradient of R within ±0.199"),
        (Medium(R=Piecewise([0, 0.123, 1], [0.1, 0.5, 0.1]), a=2), {}, "blocked at x = 0.123"),
        (PAPER, {"Pe": -1}, "Pe is -1"),
        (PAPER, {"gamma": np.nan}, "gamma must be finite"),
        (PAPER, {"gamma": 1e101}, "between 0 and 1e"),
        (PAPER, {"Pe": "1"}, "Pe must be a number"),
        (PAPER, {"Pe": 0, "inlet": "flux"}, "Raise Pe"),
        (PAPER, {"inlet": "Flux"}, "Did you mean 'flux'"),
        (0.8, {}, "must be a Medium"),
    ],
)
def test_a_bad_filter_is_refused_with_its_cause(medium, options, words):
    with pytest.raises(hc.DesignError, match=words):
        solve_filter(medium, **{"Pe": 1, "gamma": 1} | options)
