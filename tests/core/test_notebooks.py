"""What a notebook, joblib or multiprocessing does with media, designs and results."""

import copy
import math
import multiprocessing
import pickle
from dataclasses import fields, is_dataclass

import numpy as np
import pytest
import shapely

import homog_core as hc
from homog_core.physical.scales import EXAMPLES

DESIGN = hc.Design(phi=hc.Piecewise([0, 0.5, 0.5, 1], [0.9, 0.9, 0.8, 0.7]), a=1, Pe=5, gamma=2, cells=3)
SEARCH = {"Pe": 1, "gamma": 1, "knots": 1}
RESULTS = {
    "properties": lambda: hc.properties(phi=np.linspace(0.5, 0.9, 50), a=1),
    "filter": lambda: hc.solve_filter(DESIGN),
    "transient": lambda: hc.solve_transient(DESIGN),
    "clogging": lambda: hc.solve_clogging(DESIGN),
    "sheet": lambda: hc.solve_sheet(DESIGN, resolution=0.25),
    "pore scale": lambda: hc.solve_pore_scale(DESIGN),
    "sweep": lambda: hc.sweep(phi=np.linspace(0.1, 0.9, 9)[:, None], a=[1, 2], Pe=1, gamma=1),
    "optimum": lambda: hc.optimise(**SEARCH, max_pressure_drop=60),
    "trade-off": lambda: hc.trade_off(**SEARCH, points=2),
}


def copies(thing):
    return pickle.loads(pickle.dumps(thing)), copy.deepcopy(thing)


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_brief_makes_a_table_and_can_be_copied(name):
    result = RESULTS[name]()
    assert is_dataclass(result)
    assert len(repr(result).splitlines()) <= 6
    assert fields(result)[0].name in repr(result)
    table = result.to_pandas()
    assert len(table) > 1
    for twin in copies(result):
        assert twin.to_pandas().equals(table)


def test_a_cells_solution_is_brief_and_can_be_copied():
    cell = hc.solve_cell(1, [hc.Circle(0.2)], resolution=0.5)
    assert len(repr(cell).splitlines()) <= 6
    assert all(np.array_equal(twin.K, cell.K) for twin in copies(cell))


def test_a_sweeps_table_puts_each_result_beside_its_inputs():
    row = RESULTS["sweep"]().to_pandas().query("a == 2 and 0.79 < phi < 0.81").iloc[0]
    assert row.C_out == pytest.approx(hc.solve_filter(hc.Medium(phi=0.8, a=2), Pe=1, gamma=1).C_out, abs=1e-5)


@pytest.mark.parametrize(
    "make",
    [
        DESIGN.medium,
        lambda: hc.Medium(R=np.polynomial.Polynomial([0.2, 0.1]), a=0.9, lattice="staggered"),
        lambda: hc.Medium(obstacles=[hc.Circle(0.2)], scale=1, a=1),
    ],
)
def test_a_copied_medium_gives_the_same_answer(make):
    medium = make()
    answers = {hc.solve_filter(each, Pe=1, gamma=1).C_out for each in (medium, *copies(medium))}
    assert len(answers) == 1


def test_a_copied_design_and_a_copied_error_are_whole():
    design = hc.Design(R=0.2, a=1, scales=EXAMPLES[0].scales, epsilon=EXAMPLES[0].scales.epsilon)
    assert copies(design) == (design, design)
    assert [twin.quantity for twin in copies(hc.DesignError("No.", "R"))] == ["R", "R"]


def test_a_spawned_pool_takes_designs_and_returns_results():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(hc.solve_filter, (DESIGN,)).C_out == hc.solve_filter(DESIGN).C_out


def test_a_design_brings_its_conditions_and_keywords_replace_them():
    design = DESIGN.changed(inlet="flux", epsilon=0.05, gamma=math.inf)
    flow = {"Pe": 5, "gamma": math.inf, "inlet": "flux", "epsilon": 0.05}
    assert hc.solve_filter(design).C_out == hc.solve_filter(design.medium(), **flow).C_out
    assert hc.solve_filter(design, Pe=9).C_out == hc.solve_filter(design.medium(), **flow | {"Pe": 9}).C_out
    with pytest.raises(hc.DesignError, match="flux inlet"):
        hc.solve_sheet(DESIGN.changed(inlet="flux"))


BOX = shapely.box(-0.1, -0.2, 0.1, 0.2)


@pytest.mark.parametrize("points", [BOX, BOX.exterior, BOX.exterior.coords, shapely.get_coordinates(BOX)])
def test_a_polygon_takes_shapelys_coordinates(points):
    assert hc.Polygon(points).area == pytest.approx(0.08)
    assert hc.Polygon(zip(*BOX.exterior.xy, strict=True)) == hc.Polygon(points)


@pytest.mark.parametrize(
    ("geometry", "words"),
    [
        (BOX.buffer(0.1) - BOX, "holes"),
        (shapely.MultiPolygon([BOX]), "parts"),
        (shapely.force_3d(BOX), "pairs"),
    ],
)
def test_a_geometry_that_is_no_obstacle_is_refused(geometry, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.Polygon(geometry)


@pytest.mark.parametrize(
    "name",
    [
        "position_m",
        "size_m",
        "pressure_Pa",
        "permeability_m2",
        "permeability_darcy",
        "diffusivity_m2_s",
        "time_s",
    ],
)
def test_the_conversions_of_scales_take_lists(name):
    convert = getattr(EXAMPLES[0].scales, name)
    assert convert([1, 2.5]).tolist() == convert((1, 2.5)).tolist() == [convert(1), convert(2.5)]
