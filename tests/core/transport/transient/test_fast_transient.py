"""`solve_transient(epsilon=)`."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import simpson

import homog_core as hc

FRONTS = json.loads((Path(__file__).parents[3] / "reference/fast_fronts.json").read_text("utf-8"))
GRADED = hc.Medium(R=hc.Linear(0.3, 0.1), a=1)
STEPPED = hc.Medium(R=hc.Piecewise([0, 0.4, 0.4, 1], [0.15, 0.15, 0.35, 0.35]), a=1, lattice="staggered")


@pytest.mark.parametrize("medium", [GRADED, STEPPED])
@pytest.mark.parametrize("inlet", ["fixed", "flux"])
@pytest.mark.parametrize(("Pe", "gamma"), [(0, 30), (200, 300), (2e4, math.inf)])
def test_it_settles_on_the_steady_filter(medium, inlet, Pe, gamma):
    options = {"Pe": Pe or float(inlet == "flux"), "gamma": gamma, "inlet": inlet, "epsilon": 0.05}
    run, steady = hc.solve_transient(medium, **options, times=[1e6]), hc.solve_filter(medium, **options)
    assert np.interp(steady.x, run.x, run.C[0]) == pytest.approx(steady.C, abs=1e-4)
    assert run.C_out[0] == pytest.approx(steady.C_out, rel=1e-3)
    assert run.adsorbed[0] / 1e6 == pytest.approx(steady.removal_rate, rel=1e-4)


@pytest.mark.parametrize("medium", [GRADED, STEPPED])
def test_it_balances_its_solute_and_fills_its_walls(medium):
    run = hc.solve_transient(
        medium, Pe=2000, gamma=5000, inlet="flux", epsilon=0.05, capacity=50, times=[0.01, 0.05, 10]
    )
    assert run.passed + run.held + run.adsorbed == pytest.approx(2000 * run.times, rel=1e-8)
    x = np.linspace(0, 1, 20_001)
    cell = medium.properties(x)
    assert run.adsorbed[-1] == pytest.approx(50 * simpson(cell.phi * cell.F, x=x), rel=1e-4)


def test_it_tends_to_the_papers_model():
    options = {"Pe": 5, "gamma": 10, "capacity": 2, "times": [0.2, 1]}
    paper = hc.solve_transient(GRADED, **options)
    assert hc.solve_transient(GRADED, **options, epsilon=1e-4).C_out == pytest.approx(paper.C_out, abs=1e-4)


def test_a_perfect_sink_has_no_capacity():
    with pytest.raises(hc.DesignError, match="perfect sink can have no capacity"):
        hc.solve_transient(GRADED, Pe=2000, gamma=math.inf, epsilon=0.05, capacity=2)


def test_it_warns_when_solute_has_no_time_to_spread_across_the_stream():
    def warnings(**options):
        return hc.solve_transient(GRADED, gamma=1, times=[1], **options).warnings

    assert "spread across the stream" in warnings(Pe=2e4, epsilon=0.05)[0]
    assert not warnings(Pe=2e3, epsilon=0.005)
    assert not warnings(Pe=1)


def front(R, cells, P, Da, lattice, pore_volumes):
    """A step through a lattice with a = 1, and the error that its warning gives, if it has one."""
    medium, Pe = hc.Medium(R=R, a=1, lattice=lattice), P * cells
    times = pore_volumes * (1 - np.pi * R**2) / Pe
    run = hc.solve_transient(medium, Pe=Pe, gamma=Da * cells**2, epsilon=1 / cells, inlet="flux", times=times)
    stated = re.search(r"out by about ([\d.]+) of the feed", " ".join(run.warnings))
    return run.C_out, stated and float(stated[1])


@pytest.mark.parametrize("case", FRONTS, ids=lambda case: str(case["P"]))
def test_a_front_is_near_the_resolved_one_or_its_warning_says_how_far_it_is(case):
    C_out, stated = front(
        case["R"], case["cells"], case["P"], case["Da"], "rectangular", np.linspace(0, 3, 31)
    )
    error = np.abs(C_out - case["C_out"]).max()
    if error < 0.03:
        assert stated is None
    else:
        assert stated / 2 < error < 2 * stated


def test_a_staggered_front_warns_though_its_dispersion_is_small():
    # Resolved by benchmarks/fast_fronts.py, this front is 0.076 of the feed from the model's.
    _, stated = front(0.3, 20, 1000, 0, "staggered", np.ones(1))
    assert stated / 2 < 0.076 < 2 * stated
