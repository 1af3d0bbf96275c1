import math

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

import homog_core as hc
from homog_core.cell.fast_flow import column_counts, resolve_lattice
from homog_core.transport.pore_scale import flow, layers, layout, solute, strip
from tests.support import reference

CASES = reference("fast_filters")


def medium_of(case):
    return hc.Medium(lattice=case["lattice"], **{k: hc.Linear(*line) for k, line in case["medium"].items()})


def perfect_sinks(medium, cells, cell_peclet, inlet="flux"):
    Pe = cell_peclet / layout.lay_out(medium, cells).epsilon
    return hc.solve_pore_scale(medium, cells=cells, Pe=Pe, gamma=math.inf, inlet=inlet)


@pytest.mark.parametrize(
    "case", [CASES[k] for k in (2, 11, 26, 39)], ids=["slow", "fastest", "eddies", "graded"]
)
def test_the_references_are_met(case):
    given = {name: case[name] for name in ("cells", "Pe", "inlet")}
    true = hc.solve_pore_scale(medium_of(case), gamma=case["gamma"] or math.inf, **given)
    assert -math.log(true.C_out_mixed) == pytest.approx(case["attenuation"], rel=1e-4)
    assert true.log_reduction == pytest.approx(-math.log10(true.C_out_mixed))
    assert true.removal_rate == pytest.approx(case["Pe"] * (1 - true.C_out_mixed), rel=1e-3)


def test_the_uniform_staggered_references_carry_the_periodic_flow_up_to_the_inlet():
    case = CASES[28]
    medium, period, peclet = medium_of(case), 2 * case["medium"]["a"][0], case["epsilon"] * case["Pe"]
    own = perfect_sinks(medium, 10, peclet)
    assert -math.log(own.C_out_mixed) == pytest.approx(0.99 * case["attenuation"], rel=2e-3)

    inner = own.sample(np.linspace(2, 3, 601) * period * own.epsilon, np.linspace(0, 0.5, 301) * own.epsilon)
    mesh = strip.mesh_strip(layout.lay_out(medium, 10), 1)
    x, y = mesh.spaces.nodes
    places = [600 * y, 600 * (x / period % 1)]
    periodic = np.array(
        [map_coordinates(np.nan_to_num(inner[k]), places, order=1, mode="nearest") for k in "uv"]
    )
    found = solute.solve_solute(mesh, periodic, peclet, math.inf, fixed_inlet=False)
    assert found.attenuation == pytest.approx(case["attenuation"], rel=1e-4)


@pytest.mark.parametrize(("lattice", "R", "a"), [("rectangular", 0.3, 0.8), ("staggered", 0.33, 0.55)])
def test_a_whole_filter_agrees_with_its_condensed_periods(lattice, R, a):
    (periods,) = resolve_lattice(lattice, R, a, np.array([300.0]))
    true = perfect_sinks(hc.Medium(R=R, a=a, lattice=lattice), int(column_counts(lattice)[2]), 300)
    assert -math.log(true.C_out_mixed) == pytest.approx(periods.attenuations[2], rel=1e-3)


def test_the_log_reduction_survives_underflow():
    medium = hc.Medium(R=0.35, a=0.5, lattice="staggered")
    short, long = (perfect_sinks(medium, cells, 1) for cells in (6, 16))
    assert short.C_out_mixed > 0 == long.C_out_mixed
    (periods,) = resolve_lattice("staggered", 0.35, 0.5, np.array([1.0]))
    added = (long.log_reduction - short.log_reduction) * math.log(10)
    assert added == pytest.approx(10 * 0.5 * periods.decay_rate, rel=1e-3)


@pytest.mark.parametrize("inlet", ["fixed", "flux"])
def test_a_fast_wall_tends_to_a_perfect_sink(inlet):
    medium = hc.Medium(R=0.2, a=1)
    fast, perfect = (
        hc.solve_pore_scale(medium, cells=2, Pe=20, gamma=g, inlet=inlet) for g in (1e9, math.inf)
    )
    for name in "C_out", "C_out_mixed", "removal_rate":
        assert getattr(fast, name) == pytest.approx(getattr(perfect, name), rel=1e-6)


def test_layers_keep_the_area_and_the_flux():
    placed = layout.lay_out(hc.Medium(R=0.35, a=0.55, lattice="staggered"), 3)
    coarse = strip.mesh_strip(placed, 1)
    fine, stream = layers.refined(coarse, flow.solve_flow(coarse, lambda *_: None), placed, 1e4, math.inf)
    assert len(fine.spaces.dx) > 3 * len(coarse.spaces.dx)
    assert fine.spaces.dx.sum() == pytest.approx(coarse.spaces.dx.sum(), rel=1e-10)
    assert np.sum(fine.outlet.of(stream.velocity[0]) * fine.outlet.ds) == pytest.approx(0.5, rel=1e-4)


def test_a_design_is_resolved_and_tabled():
    table = hc.solve_pore_scale(hc.Design(R=0.2, a=1, Pe=2, gamma=1), cells=3).to_pandas()
    assert table["radius"].tolist() == pytest.approx([0.2 / 3] * 3)
    assert table["C"].is_monotonic_decreasing
