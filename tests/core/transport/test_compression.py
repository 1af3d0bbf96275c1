import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import homog_core as hc

LAYERS = hc.Piecewise([0, 0.4, 0.4, 1], [0.15, 0.15, 0.25, 0.2])
LOADS = {
    "graded": (hc.Medium(phi=hc.Linear(0.8, -0.2), a=1.5), 4e-3, 0.05),
    "staggered": (hc.Medium(R=hc.Linear(0.3, 0.1), a=1.2, lattice="staggered"), 3e-3, 0),
    "nearly shut": (hc.Medium(R=0.4, a=1, lattice="staggered"), 3.8e-4, 0),
    "spheres": (hc.Medium(R=0.25, a=hc.Linear(1.5, 0.5), lattice="spheres"), 0.05, 0.1),
    "pillars": (hc.Medium(R=0.2, a=1.5, depth=0.5), 3e-3, 0),
    "layers": (hc.Medium(R=LAYERS, a=2), 0.02, 0),
    "function": (hc.Medium(R=lambda x: 0.2 + 0.05 * np.sin(9 * x), a=2), 0.03, 0.1),
}


def integrated(medium, compliance, preload):
    """The law, by SciPy's integrator and the public look-up: σ(1) and the length."""

    def slopes(X, state):
        cell, shrink = medium.properties(min(X, 1)), math.exp(-state[0])
        K = hc.properties(R=cell.R, a=cell.a * shrink, lattice=medium.lattice, depth=medium.depth).K11
        return compliance * shrink / K, shrink

    return solve_ivp(slopes, (0, 1), [preload, 0], rtol=1e-8, atol=1e-10, first_step=1e-3).y[:, -1]


@pytest.mark.parametrize("name", LOADS)
def test_it_matches_an_independent_integration(name):
    medium, compliance, preload = LOADS[name]
    strain, length = integrated(medium, compliance, preload)
    loaded = hc.compress(medium, compliance=compliance, preload=preload)
    assert strain - preload > 0.1
    assert loaded.length == pytest.approx(length, rel=1e-5)
    assert loaded.pressure_drop == pytest.approx((strain - preload) / compliance, rel=1e-5)
    # The loaded medium is the same filter: it has that ΔP, and all the obstacles that it had.
    solved = hc.solve_filter(loaded.medium, Pe=1, gamma=1)
    assert solved.pressure_drop * loaded.length == pytest.approx(loaded.pressure_drop, rel=1e-4)
    x = (np.arange(20_000) + 0.5) / 20_000
    solid, unloaded = (np.mean(1 - each.properties(x).phi) for each in (loaded.medium, medium))
    assert solid * loaded.length == pytest.approx(unloaded, rel=1e-4)


def test_with_no_load_the_medium_is_the_same():
    medium = LOADS["layers"][0]
    loaded = hc.compress(medium, compliance=0)
    assert loaded.medium is medium
    assert (loaded.length, loaded.strain.max()) == (1, 0)
    assert loaded.pressure_drop == pytest.approx(hc.solve_filter(medium, Pe=1, gamma=1).pressure_drop)


def test_a_preload_alone_shortens_every_cell_alike():
    loaded = hc.compress(hc.Medium(R=LAYERS, a=2), compliance=0, preload=0.3)
    cells = loaded.medium.properties([0, 0.4 - 1e-9, 0.4 + 1e-9, 1])
    assert cells.a == pytest.approx(2 * math.exp(-0.3))
    assert pytest.approx(LAYERS.values) == cells.R


def test_the_loaded_medium_goes_into_every_solver():
    medium = hc.compress(LOADS["graded"][0], compliance=2e-3).medium
    steady = hc.solve_filter(medium, Pe=2, gamma=1).C_out
    assert hc.solve_transient(medium, Pe=2, gamma=1, times=[30]).C_out[-1] == pytest.approx(steady, abs=1e-4)
    assert hc.solve_clogging(medium, Pe=2, gamma=1).C_out[0] == pytest.approx(steady, abs=1e-5)
    assert hc.solve_sheet(medium, Pe=2, gamma=1).C_out == pytest.approx(steady, abs=1e-4)
    assert hc.solve_pore_scale(medium, cells=10, Pe=2, gamma=1).C_out == pytest.approx(steady, abs=0.01)
    assert hc.solve_filter(medium, Pe=2, gamma=1, epsilon=1e-3).C_out == pytest.approx(steady, abs=1e-5)


@settings(max_examples=6)
@given(st.sampled_from(["rectangular", "staggered", "spheres"]), st.floats(0.1, 0.42), st.floats(0.7, 4))
def test_too_much_load_is_refused_with_the_most_that_works(lattice, R, power):
    medium = hc.Medium(R=hc.Linear(R, -0.05), a=1.3, lattice=lattice)
    with pytest.raises(
        hc.DesignError, match=r"(meet|leaves its table).* at x = \S+ of the unloaded"
    ) as caught:
        hc.compress(medium, compliance=10**power, preload=0.02)
    most = float(re.search(r"Keep compliance below (\S+)\.$", str(caught.value))[1])
    assert hc.compress(medium, compliance=most, preload=0.02).length < 1
    with pytest.raises(hc.DesignError):
        hc.compress(medium, compliance=1.02 * most, preload=0.02)


def test_the_place_of_contact_is_where_the_law_puts_it():
    medium = hc.Medium(R=0.25, a=1)
    with pytest.raises(hc.DesignError, match=r"meet along the flow .* stress reaches 0\.6931") as caught:
        hc.compress(medium, compliance=0.05)
    # In a uniform filter the law is separable: X = ∫ K e^σ dσ/β, up to σ = ln(a/2R).
    strain = np.linspace(0, math.log(2), 2001)
    expected = np.trapezoid(hc.properties(R=0.25, a=np.exp(-strain)).K11 * np.exp(strain), strain) / 0.05
    assert float(re.search(r"x = (\S+)", str(caught.value))[1]) == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize(
    ("medium", "load", "words"),
    [
        (hc.Medium(R=0.25, a=1), {"compliance": -1}, "compliance is -1"),
        (hc.Medium(R=0.25, a=1), {"compliance": 0, "preload": math.nan}, "preload must be finite"),
        (hc.Medium(R=0.25, a=1), {"compliance": 0, "preload": 0.7}, "Keep preload below 0.692"),
        (hc.Medium(R=0.25, a=0.5), {"compliance": 1e-6}, "can take no load"),
        (hc.Medium(R=0.5, a=2), {"compliance": 1e-6}, "blocked"),
        ("filter", {"compliance": 0}, "must be a Medium"),
    ],
)
def test_a_bad_load_is_refused_with_its_cause(medium, load, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.compress(medium, **load)
