"""The fast-flow model in the steady solver, clogging, sweeps and the optimiser."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, simpson

import homog_core as hc
from homog_core.medium.advice import attainable
from homog_core.medium.circles import circles
from homog_core.medium.fast_flow import DecayDepth
from tests.support import reference

GRADED = hc.Medium(R=hc.Linear(0.25, 0.1), a=hc.Linear(1.2, -0.4))
LAYERED = hc.Medium(R=hc.Piecewise([0, 0.3, 0.3, 1], [0.15, 0.15, 0.3, 0.3]), a=1, lattice="staggered")
each_inlet = pytest.mark.parametrize("inlet", ["fixed", "flux"])


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


@pytest.mark.parametrize("case", reference("fast_filters"))
def test_the_attenuation_matches_resolved_filters(case):
    lines = {name: hc.Linear(*line) for name, line in case["medium"].items()}
    flow = {name: case[name] for name in ("Pe", "inlet", "epsilon")} | {"gamma": case["gamma"] or math.inf}
    found = hc.solve_filter(hc.Medium(**lines, lattice=case["lattice"]), **flow)
    allowed = 0.03 if case["epsilon"] * case["Pe"] <= 1000.001 else 0.1
    assert -math.log(found.C_out) == pytest.approx(case["attenuation"], rel=allowed)
    swept = hc.sweep(**lines, lattice=case["lattice"], **flow)
    assert swept.log_reduction == pytest.approx(found.log_reduction, rel=1e-4)


@each_inlet
@pytest.mark.parametrize("medium", [GRADED, LAYERED])
def test_it_tends_to_the_papers_model_as_the_cells_shrink(medium, inlet):
    paper = hc.solve_filter(medium, Pe=5, gamma=10, inlet=inlet).C_out
    errors = [
        abs(hc.solve_filter(medium, Pe=5, gamma=10, inlet=inlet, epsilon=epsilon).C_out / paper - 1)
        for epsilon in (1e-1, 1e-2, 1e-12, 1e-300)
    ]
    assert errors[1] < errors[0] / 30
    assert max(errors[2:]) < 1e-6


@given(decades(-2, 4), st.one_of(decades(-3, 4), st.just(math.inf)), decades(-3, -0.7), st.booleans())
def test_solute_balances_and_never_rises(P, Da, epsilon, flux):
    Pe, inlet = P / epsilon, "flux" if flux else "fixed"
    found = hc.solve_filter(GRADED, Pe=Pe, gamma=Da / epsilon**2, inlet=inlet, epsilon=epsilon)
    assert found.inflow - Pe * found.C_out == pytest.approx(found.removal_rate, rel=1e-6)
    assert simpson(found.uptake, x=found.x) == pytest.approx(found.removal_rate, rel=2e-3)
    assert np.all(np.diff(found.C) <= 0)
    assert found.C_mixed[-1] == pytest.approx(found.C_out)
    assert flux or found.C_mixed[0] == pytest.approx(1)


@pytest.mark.parametrize(
    "path",
    [
        lambda t: (0.25, 10 ** (6 * t - 2), math.inf, 0.05),
        lambda t: (0.25, 100, 10 ** (6 * t - 2), 0.05),
        lambda t: (0.25, 100, 10, 10 ** (-2 * t - 1)),
        lambda t: (0.08 * 5**t, 1000, math.inf, 0.05),
    ],
)
def test_it_changes_smoothly_with_every_input(path):
    def logs(R, P, Da, epsilon):
        medium = hc.Medium(R=hc.Linear(R, 0.05), a=1.2)
        return hc.solve_filter(medium, Pe=P / epsilon, gamma=Da / epsilon**2, epsilon=epsilon).log_reduction

    curve = np.log([logs(*path(t)) for t in np.linspace(0, 1, 250)])
    assert np.abs(np.diff(curve, 3)).max() < 3e-4


def test_no_flow_is_the_limit_of_slow_flow_and_a_perfect_sink_that_of_fast_adsorption():
    def solve(Pe, gamma):
        return hc.solve_filter(GRADED, Pe=Pe, gamma=gamma, epsilon=0.1).log_reduction

    assert solve(0, 100) == pytest.approx(solve(1e-6, 100), rel=1e-6)
    assert solve(500, math.inf) == pytest.approx(solve(500, 1e12), rel=1e-6)
    assert solve(500, 0) == 0


def test_the_log_reduction_outlives_the_outlet_concentration():
    uniform = hc.Medium(R=0.3, a=1)
    short, long, longer = (
        hc.solve_filter(uniform, Pe=10 * n, gamma=math.inf, inlet="flux", epsilon=1 / n)
        for n in (200, 2000, 20000)
    )
    assert long.C_out == 0
    assert short.log_reduction == pytest.approx(-math.log10(short.C_out))
    # Far from the inlet, every further cell takes the same share.
    rates = [
        (b.log_reduction - a.log_reduction) / n for a, b, n in ((short, long, 1800), (long, longer, 18000))
    ]
    assert rates[0] == pytest.approx(rates[1], rel=1e-5)


def test_the_decay_depth_is_the_integral_of_the_rate():
    edges, x = np.linspace(0, 1, 17), np.array([0, 0.013, 0.5, 0.77, 1])
    depth = DecayDepth(edges, np.exp(np.linspace(0, 1, 33)))
    assert depth(x) == pytest.approx([quad(np.exp, 0, end)[0] for end in x], abs=1e-6)
    assert depth.at_nodes() == pytest.approx(np.expm1(np.linspace(0, 1, 33)), abs=1e-6)


@pytest.mark.parametrize("case", reference("dispersion"))
def test_properties_give_the_dispersion_of_the_reference(case):
    cell = {name: case[name] for name in ("R", "a", "lattice")}
    found = hc.properties(**cell, cell_peclet=[case["cell_peclet"], 0])
    assert [found.D11[0], found.D22[0]] == pytest.approx([case["D11"], case["D22"]], rel=0.02)
    assert found.D11[1] == hc.properties(**cell).D11


@pytest.mark.parametrize(
    ("medium", "flow", "words"),
    [
        (hc.Medium(R=hc.Linear(0.4, 0.18), a=1), {}, "At x = 1, R reaches 0.49.* 0.04 to 0.47"),
        (hc.Medium(R=0.2, a=5), {}, "All along the filter, a .* 0.3 to 4"),
        (GRADED, {"Pe": 1e6}, "50000.* 0 to 10,000"),
        (GRADED, {"epsilon": 0, "gamma": math.inf}, "perfect sink needs the fast-flow model"),
    ],
)
@pytest.mark.parametrize("solve", [hc.solve_filter, hc.solve_clogging])
def test_beyond_the_tables_the_error_names_their_range(solve, medium, flow, words):
    with pytest.raises(hc.DesignError, match=words):
        solve(medium, **{"Pe": 100, "gamma": 1, "epsilon": 0.05} | flow)


def test_what_cannot_take_it_says_so():
    with pytest.raises(hc.DesignError, match="sheet has no fast-flow model"):
        hc.solve_sheet(hc.Design(phi=0.8, a=1, epsilon=0.05))
    with pytest.raises(hc.DesignError, match="not for custom shapes"):
        hc.sweep(obstacles=[hc.Circle(0.2)], scale=1, a=1, Pe=1, gamma=1, epsilon=0.05)
    with pytest.raises(hc.DesignError, match="perfect sink needs"):
        hc.sweep(R=0.2, a=1, Pe=1, gamma=[1, math.inf])
    with pytest.raises(hc.DesignError, match="Narrow its range"):
        hc.optimise(Pe=1, gamma=1, epsilon=0.05, R=(0.1, 0.49))


@pytest.mark.parametrize("lattice", ["rectangular", "staggered"])
@pytest.mark.parametrize("pair", [("phi", "a"), ("R", "a"), ("phi", "R")])
def test_a_sliders_range_ends_where_the_tables_do(lattice, pair):
    start = {"phi": hc.Linear(0.7, -0.05), "R": hc.Linear(0.27, 0.02), "a": hc.Linear(0.75, 0.1)}
    lines = {name: start[name] for name in pair}
    for name in pair:
        low, high = attainable(circles(lattice), lines, name, "mid", fast_flow=True)
        mids = np.array([low - 2e-3, low + 1e-6, high - 1e-6, high + 2e-3])
        moved = lines | {name: hc.Linear(mids, lines[name].gradient)}
        found = hc.sweep(**moved, lattice=lattice, Pe=100, gamma=10, epsilon=0.05)
        assert found.feasible.tolist() == [False, True, True, False]


@each_inlet
def test_a_sweep_of_both_models_matches_single_solves(inlet):
    rng = np.random.default_rng(1)
    R, a = hc.Linear(rng.uniform(0.05, 0.46, 60), 0.06), hc.Linear(rng.uniform(0.4, 4, 60), -0.5)
    epsilon = rng.choice([0, 1e-3, 0.02, 0.2], 60)
    Pe, gamma = 10 ** rng.uniform(0, 5.5, 60), rng.choice([0, 3, 1e4, math.inf], 60)
    swept = hc.sweep(R=R, a=a, Pe=Pe, gamma=gamma, epsilon=epsilon, inlet=inlet)
    assert 20 < swept.feasible.sum() < 60
    for i in range(60):
        design = {"R": hc.Linear(R.mid[i], 0.06), "a": hc.Linear(a.mid[i], -0.5), "inlet": inlet}
        design = hc.Design(**design, Pe=Pe[i], gamma=gamma[i], epsilon=epsilon[i])
        if not swept.feasible[i]:
            with pytest.raises(hc.DesignError):
                hc.solve_filter(design)
            continue
        single = hc.solve_filter(design)
        for name in "log_reduction", "pressure_drop", "fraction_removed", "removal_rate":
            assert getattr(swept, name)[i] == pytest.approx(getattr(single, name), rel=2e-4, abs=1e-9)


@settings(max_examples=6)
@given(decades(0, 3.9), st.one_of(decades(-2, 2), st.just(math.inf)), st.sampled_from(["flow", "pressure"]))
def test_clogging_puts_all_that_it_captures_on_the_obstacles(P, Da, hold):
    flow = {"Pe": 20 * P, "gamma": 400 * Da, "inlet": "flux", "epsilon": 0.05}
    life = hc.solve_clogging(GRADED, **flow, hold=hold, pressure_ratio=1.3)
    assert life.C_out[0] == pytest.approx(hc.solve_filter(GRADED, **flow).C_out, rel=1e-4)
    deposit = simpson(np.pi * (life.R[-1] ** 2 - life.R[0] ** 2) / GRADED.properties(life.x).a, x=life.x)
    assert life.solute_captured == pytest.approx(400 * (1 if Da == math.inf else Da) * deposit, rel=1e-3)


def test_clogging_tends_to_that_of_the_papers_model():
    paper, fast = (hc.solve_clogging(GRADED, Pe=5, gamma=10, epsilon=e).lifetime for e in (0, 1e-4))
    assert fast == pytest.approx(paper, rel=1e-5)


def test_clogging_ends_where_the_tables_do_and_says_so():
    medium, flow = hc.Medium(R=0.45, a=1.5), {"Pe": 2000, "gamma": 40, "epsilon": 0.05}
    life = hc.solve_clogging(medium, **flow, pressure_ratio=10)
    assert (life.event, life.R.max()) == ("table", pytest.approx(0.47))
    assert "R = 0.47, where the tables end" in life.message
    just_before = hc.solve_clogging(
        medium, **flow, pressure_ratio=0.9999 * life.resistance[-1] / life.resistance[0]
    )
    assert (just_before.event, just_before.lifetime) == ("pressure", pytest.approx(life.lifetime, rel=1e-3))


def test_the_optimiser_beats_a_grid_of_uniform_filters_in_fast_flow():
    flow = {"Pe": 2e4, "gamma": math.inf, "inlet": "flux", "epsilon": 0.05, "lattice": "staggered"}
    best = hc.optimise(**flow, max_pressure_drop=100, knots=3, starts=2)
    grid = hc.sweep(R=np.linspace(0.1, 0.45, 30)[:, None], a=np.geomspace(0.5, 3, 30), **flow)
    assert best.pressure_drop <= 100
    assert (
        best.log_reduction
        >= best.uniform.log_reduction
        >= grid.log_reduction[grid.pressure_drop <= 100].max()
    )
    del flow["lattice"]
    assert hc.solve_filter(best.medium, **flow).C_out == best.C_out
