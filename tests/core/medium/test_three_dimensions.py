"""Spheres, and pillars between plates, through the public functions."""

import math
import pickle
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import simpson

import homog_core as hc
from homog_core.medium.advice import attainable
from homog_core.medium.circles import circles
from tests.support import reference

KINDS = [{"lattice": "spheres"}, {"depth": 0.4}, {"lattice": "staggered", "depth": 2.0}]
each_kind = pytest.mark.parametrize("kind", KINDS, ids=str)


@pytest.mark.parametrize("case", reference("spheres"))
def test_spheres_match_the_reference(case):
    cell = hc.properties(R=case["R"], a=case["a"], lattice="spheres")
    for name in case.keys() - {"R", "a"}:
        assert getattr(cell, name) == pytest.approx(case[name], rel=2e-3)


@pytest.mark.parametrize("case", reference("pillars"))
def test_pillars_match_the_reference(case):
    cell = {name: case[name] for name in ("R", "a")}
    confined, plain = hc.properties(**cell, depth=case["depth"]), hc.properties(**cell)
    assert pytest.approx(case["K11"], rel=0.02) == confined.K11
    assert (confined.D11, confined.F) == (plain.D11, plain.F)


def test_any_two_quantities_fix_the_same_cell_of_spheres():
    phi = 1 - 4 * math.pi * 0.3**3 / (3 * 1.5)
    for given_ in {"R": 0.3, "a": 1.5}, {"phi": phi, "a": 1.5}, {"phi": phi, "R": 0.3}:
        cell = hc.properties(**given_, lattice="spheres")
        assert (cell.phi, cell.R, cell.a) == pytest.approx((phi, 0.3, 1.5))
        assert pytest.approx(4 * math.pi * 0.3**2 / (1.5 * phi)) == cell.F


def test_touching_spheres_let_the_flow_pass():
    touching = hc.Medium(phi=1 - math.pi / 6, a=1, lattice="spheres")
    # Zick and Homsy's drag.
    assert hc.solve_filter(touching, Pe=1, gamma=1).pressure_drop == pytest.approx(
        3 * math.pi * 42.1, rel=0.01
    )


@each_kind
def test_the_solvers_agree_with_each_other(kind):
    lines, flow = {"phi": hc.Linear(0.85, -0.1), "a": hc.Linear(1.2, 0.3)}, {"Pe": 3, "gamma": 2}
    medium = pickle.loads(pickle.dumps(hc.Medium(**lines, **kind)))
    steady = hc.solve_filter(medium, **flow)
    x = np.linspace(0, 1, 201)
    assert steady.pressure_drop == pytest.approx(simpson(1 / medium.properties(x).K11, x=x), rel=1e-5)
    swept, life = hc.sweep(**lines, **kind, **flow), hc.solve_clogging(medium, **flow, pressure_ratio=1.5)
    late = hc.solve_transient(medium, **flow, times=[30])
    assert [swept.C_out, life.C_out[0], late.C_out[-1]] == pytest.approx([steady.C_out] * 3, abs=1e-4)
    assert [swept.pressure_drop, life.resistance[0]] == pytest.approx([steady.pressure_drop] * 2, rel=1e-4)
    # All that is captured goes into the obstacles.
    grown = hc.properties(R=life.R[[0, -1]], a=medium.properties(life.x).a, **kind).phi
    assert life.solute_captured == pytest.approx(2 * simpson(grown[0] - grown[1], x=life.x), rel=1e-4)


def test_clogging_ends_where_spheres_touch():
    life = hc.solve_clogging(hc.Medium(R=0.45, a=2, lattice="spheres"), Pe=5, gamma=1, pressure_ratio=50)
    # At the fixed inlet, dR/dτ = 1.
    assert (life.event, life.contact_x, life.lifetime) == ("contact", 0, pytest.approx(0.05))
    assert "meet across the flow" in life.message


@each_kind
def test_the_optimiser_beats_a_grid_of_uniform_filters(kind):
    best = hc.optimise(Pe=1, gamma=1, **kind, max_pressure_drop=150, knots=3, starts=2)
    grid = hc.sweep(R=np.linspace(0.1, 0.45, 20)[:, None], a=np.geomspace(0.5, 3, 20), Pe=1, gamma=1, **kind)
    assert best.C_out <= best.uniform.C_out <= grid.C_out[grid.pressure_drop <= 150].min()
    assert best.medium.depth == kind.get("depth")
    assert hc.solve_filter(best.medium, Pe=1, gamma=1).pressure_drop <= 150


@each_kind
@given(data=st.data(), pair=st.sampled_from([("phi", "a"), ("R", "a"), ("phi", "R")]))
def test_a_medium_is_accepted_only_if_every_cell_is(kind, data, pair):
    ranges = {"phi": (0.45, 0.999), "R": (0.03, 0.52), "a": (0.25, 4.5)}
    ends = {name: [data.draw(st.floats(*ranges[name])) for _ in range(2)] for name in pair}
    lines = {name: hc.Linear((first + last) / 2, last - first) for name, (first, last) in ends.items()}
    cells = None
    with suppress(hc.DesignError):
        cells = hc.properties(**{name: line(np.linspace(0, 1, 2001)) for name, line in lines.items()}, **kind)
    if cells is None:
        with pytest.raises(hc.DesignError):
            hc.Medium(**lines, **kind)
    else:
        assert pytest.approx(cells.K11[1000]) == hc.Medium(**lines, **kind).properties(0.5).K11


@each_kind
@pytest.mark.parametrize("pair", [("phi", "a"), ("R", "a"), ("phi", "R")])
def test_a_sliders_range_ends_where_the_table_does(kind, pair):
    start = {"phi": hc.Linear(0.85, -0.05), "R": hc.Linear(0.27, 0.02), "a": hc.Linear(0.9, 0.1)}
    lines = {name: start[name] for name in pair}
    for name in pair:
        low, high = attainable(circles(**kind), lines, name, "mid")
        mids = hc.Linear([low - 1e-4, low + 1e-4, high - 1e-4, high + 1e-4], lines[name].gradient)
        assert hc.sweep(**lines | {name: mids}, **kind, Pe=1, gamma=1).feasible.tolist() == [
            False,
            True,
            True,
            False,
        ]


SPHERES = hc.Medium(R=0.3, a=1, lattice="spheres")


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: hc.properties(R=0.01, a=0.05, lattice="spheres"), "table of spheres .* covers a from"),
        (lambda: hc.Medium(R=hc.Linear(0.1, 0.19), a=1, depth=1), "pillars .* for x < .* covers R from"),
        (lambda: hc.properties(R=0.4, a=0.7, lattice="spheres"), "overlap along the flow"),
        (lambda: hc.properties(R=0.3, a=1, lattice="spheres", depth=1), "spheres have none"),
        (lambda: hc.properties(R=0.3, a=1, depth=0), "depth is 0"),
        (lambda: hc.Medium(obstacles=[hc.Circle(0.2)], scale=1, a=1, depth=1), "not for custom shapes"),
        (lambda: hc.properties(R=0.3, a=1, lattice="spheres", cell_peclet=1), "not for spheres"),
        (lambda: hc.solve_filter(SPHERES, Pe=1, gamma=1, epsilon=0.1), "not for spheres"),
        (lambda: hc.sweep(R=0.3, a=1, lattice="spheres", Pe=1, gamma=1, epsilon=0.1), "not for spheres"),
        (lambda: hc.optimise(lattice="spheres", Pe=1, gamma=1, epsilon=0.1), "not for spheres"),
        (lambda: hc.solve_pore_scale(SPHERES, cells=5, Pe=1, gamma=1), "two-dimensional"),
        (
            lambda: hc.solve_pore_scale(hc.Medium(R=0.3, a=1, depth=1), cells=5, Pe=1, gamma=1),
            "two-dimensional",
        ),
    ],
)
def test_what_does_not_apply_says_so(ask, words):
    with pytest.raises(hc.DesignError, match=words):
        ask()


def test_a_profile_of_spheres_may_give_all_three_columns(tmp_path):
    (tmp_path / "bed.csv").write_text("x,phi,R,a\n0,0.96649,0.2,1\n1,0.88690,0.3,1\n")
    assert pytest.approx(0.3) == hc.read_profile(tmp_path / "bed.csv", lattice="spheres").properties(1).R
