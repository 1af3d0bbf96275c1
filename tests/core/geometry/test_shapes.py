"""Shapes and the merged geometry of a cell. Nothing here needs a solve."""

import json

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ellipe

import homog_core as hc
from homog_core.cell.corners import grade
from homog_core.cell.mesh import triangulate
from homog_core.cell.spaces import build_spaces
from homog_core.geometry.shapes import shape_from_stored
from homog_core.geometry.tips import without_tips
from homog_core.geometry.walls import measure_cell
from tests.core.cell.cells import BEAN, box, random_cell, star

SHAPES = [hc.Circle(0.2, (0.1, 0.3)), hc.Ellipse(0.3, 0.1, 25, (1, 2)), star(5), BEAN]


def test_areas_perimeters_and_centroids_are_exact():
    ellipse, triangle = hc.Ellipse(0.4, 0.1, 70), hc.Polygon([(0, 0), (0, 0.3), (0.4, 0)])
    assert ellipse.perimeter == pytest.approx(1.6 * ellipe(1 - 1 / 16), rel=1e-12)
    assert (triangle.area, triangle.perimeter, *triangle.centroid) == pytest.approx((0.06, 1.2, 0.4 / 3, 0.1))
    assert hc.Spline(star(40, inner=0.4).points).area == pytest.approx(0.16 * np.pi, rel=1e-6)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.kind)
def test_a_shape_scales_turns_and_is_stored(shape):
    moved = shape.scaled(2, (0.5, -1)).turned(90)
    assert (moved.area, *moved.centroid) == pytest.approx((4 * shape.area, 0.5, -1))
    assert np.ptp(moved.trace(), axis=0)[::-1] == pytest.approx(2 * np.ptp(shape.trace(), axis=0), rel=1e-3)
    assert shape_from_stored(json.loads(json.dumps(shape.stored()))) == shape


@pytest.mark.parametrize("centre", [(0, 0), (0.5, 0.5), (-0.31, 900.2)])
def test_overlapping_circles_merge_to_their_exact_area_and_perimeter(centre):
    R, half = 0.2, np.pi / 3
    cell = measure_cell(1, [hc.Circle(R, centre), hc.Circle(R, np.add(centre, (0.12, 0.16)))])
    fluid = 1 - 2 * R**2 * (np.pi - half + np.sin(2 * half) / 2)
    assert (cell.phi, cell.F) == pytest.approx((fluid, 4 * R * (np.pi - half) / fluid), rel=1e-10)
    assert cell.merged


@pytest.mark.parametrize(
    ("obstacles", "phi", "wall"),
    [
        ([box(0, 0, 0.2, 0.3), box(0.2, 0, 0.5, 0.3)], 0.85, 1.6),
        ([box(0, 0, 0.4, 0.3), box(0.1, 0, 0.5, 0.3)], 0.85, 1.6),
        ([box(0, 0, 0.5, 0.3)] * 3, 0.85, 1.6),
        ([box(0, 0, 0.5, 0.3), hc.Circle(0.15, (0.2, 0.15))], 0.85, 1.6),
        ([box(-0.5, 0, 0.5, 0.3)], 0.7, 2),
        ([box(-1.7, 0, 0.5, 0.3)], 0.7, 2),
        ([box(0, 0, 0.2, 0.2), box(0.2, 0.2, 0.4, 0.4)], 0.92, 1.6),
    ],
)
def test_shared_sides_and_points_of_contact_count_once(obstacles, phi, wall):
    cell = measure_cell(1, obstacles)
    assert (cell.phi, cell.phi * cell.F, cell.pockets) == (pytest.approx(phi), pytest.approx(wall), ())


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_random_cells_merge_as_polygons_do_and_can_be_meshed(seed):
    a, obstacles = random_cell(seed)
    images = [
        np.add(shape.trace()[:-1], (i * a, j))
        for shape in obstacles
        for i in range(-3, 5)
        for j in range(-2, 4)
    ]
    fluid = shapely.box(0, 0, a, 1).difference(shapely.union_all([*map(shapely.Polygon, images)]))
    cell = measure_cell(a, obstacles)
    assert cell.fluid_area + sum(cell.pockets) == pytest.approx(fluid.area, abs=1e-3)
    if cell.open:
        mesh = grade(triangulate(without_tips(cell.open, cell.period), cell.period, 0.6), 0.6)
        assert build_spaces(mesh).dx.sum() == pytest.approx(cell.fluid_area, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hc.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "crosses"),
        (lambda: hc.Spline([(0, 0), (1, 1), (1, 0), (0, 1)]), "crosses"),
        (lambda: hc.Polygon([(0, 0), (1, 1), (2, 2)]), "one line"),
        (lambda: hc.Polygon([(0, 0), (1, 1), (1, 1)]), "not 2"),
        (lambda: hc.Polygon([(0, 0), (1, np.nan), (1, 0)]), "finite"),
        (lambda: hc.Polygon([(np.cos(t), np.sin(t)) for t in np.linspace(0, 6, 501)]), "not 501"),
        (lambda: hc.Ellipse(0.3, 0), "above 0"),
        (lambda: shape_from_stored({"kind": "elipse"}), "Did you mean 'ellipse'"),
        (lambda: shape_from_stored({"kind": "circle"}), "lacks"),
        (lambda: hc.solve_cell(1, [hc.Circle(0.01)] * 51), "1 to 50 obstacles"),
        (lambda: hc.solve_cell(1, [star(250), star(249), star(2)]), "1,002 points"),
        (lambda: hc.solve_cell(1, [hc.Circle(0.71)]), "no fluid"),
        (lambda: hc.solve_cell(1, [box(-0.5, -0.5, 0.5, 0.5)]), "no fluid"),
        (lambda: hc.solve_cell(1, [hc.Circle(1e4)]), "no fluid"),
        (lambda: hc.solve_cell(1, [hc.Ellipse(0.3, 1e-11)]), "too sharply"),
        (lambda: hc.solve_cell(1, [box(0, 1e-7, 0.4, 1)]), "too fine to mesh"),
        (
            lambda: hc.solve_cell(1, [hc.Polygon([(0, 1e-9), (0.3, 0.5), (0, 1), (-0.3, 0.5)])]),
            r"near \(0, 0\)",
        ),
        (lambda: hc.solve_cell(1, [star(250, 0.01), star(250, 0.01).scaled(1, (0.1, 0))]), "cross too often"),
        (lambda: hc.solve_cell(1, [star(250)]), "mesh"),
        (lambda: hc.solve_cell(1e4, [box(0, 0, 3000, 0.5)]), "mesh"),
    ],
)
def test_a_bad_shape_or_cell_is_refused_with_its_cause(call, words):
    with pytest.raises(hc.DesignError, match=words):
        call()
