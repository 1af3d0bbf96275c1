import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core.cell import dispersion
from homog_core.cell.cached import cached_cell
from homog_core.cell.fast_flow import resolve_lattice
from homog_core.cell.picture import picture, picture_of
from homog_core.tables.patches import staggered_cell
from tests.core.cell.cells import box
from tests.support import reference

CIRCLE = [hc.Circle(0.25)]


@pytest.mark.parametrize("case", reference("dispersion"), ids=lambda case: str([*case.values()][:4]))
def test_both_solvers_meet_the_references(case):
    lattice, R, a, P = (case[name] for name in ("lattice", "R", "a", "cell_peclet"))
    cell = staggered_cell(R, a) if lattice == "staggered" else (a, [hc.Circle(R)])
    expected = case["D11"], case["D22"]
    assert_allclose(hc.solve_cell(*cell, cell_peclet=P).D.diagonal(), expected, rtol=2e-4)
    (half,) = resolve_lattice(lattice, R, a, np.array([P]))
    assert_allclose(np.add(half[:2], half[2:4]), expected, rtol=2e-4)


def test_the_two_solvers_agree_on_eddies_in_the_fastest_flow():
    (half,) = resolve_lattice("rectangular", 0.46, 1.2, np.array([1e4]), 2.5)
    cell = hc.solve_cell(1.2, [hc.Circle(0.46, (0.5, 0.3))], cell_peclet=1e4)
    assert_allclose(cell.D.diagonal(), np.add(half[:2], half[2:4]), rtol=1e-3)


@pytest.mark.parametrize("P", [3, 1e4])
def test_slits_have_the_dispersion_of_taylor_and_aris(P):
    one, two = [box(-1, -0.2, 1, 0.2)], [box(-1, 0, 1, 0.2), box(-1, -0.5, 1, -0.3)]
    for walls, flux in (one, P), (two, P / 2):
        D = hc.solve_cell(1, walls, cell_peclet=P, resolution=0.6).D
        assert_allclose(D, [[1 + flux**2 / 210, 0], [0, 0]], rtol=1e-6)


def test_a_tilted_obstacle_keeps_its_tensor_when_the_flow_is_reversed():
    points = np.array([(-0.3, -0.2), (0.3, -0.1), (0, 0.3)])
    ahead, back = (
        hc.solve_cell(1, [hc.Polygon(points * [sign, 1])], cell_peclet=30, resolution=0.7).D
        for sign in (1, -1)
    )
    assert abs(ahead[0, 1]) > 0.01
    assert_allclose(back, ahead * [[1, -1], [-1, 1]], rtol=2e-3)


def test_slow_flow_tends_to_the_cell_at_rest():
    rest, slow = (hc.solve_cell(1.3, [hc.Ellipse(0.4, 0.15, 30)], cell_peclet=P) for P in (0, 1e-3))
    assert_allclose(slow.D, rest.D, atol=1e-5)
    assert np.array_equal(slow.K, rest.K)


@pytest.mark.parametrize(
    ("obstacles", "P", "words"),
    [
        (CIRCLE, -1, "between 0 and 10000"),
        (CIRCLE, 1.1e4, "between 0 and 10000"),
        (CIRCLE, np.nan, "cell_peclet"),
        ([box(-0.2, -1, 0.2, 1)], 1, "block flow along x1"),
        ([hc.Ellipse(0.9, 0.1, 45)], 1, "block flow along x1"),
        ([box(-1, 0, 1, 0.2), box(-1, -0.3, 1, -0.2)], 1, "different speeds"),
    ],
)
def test_a_cell_with_no_dispersion_tensor_is_refused(obstacles, P, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.solve_cell(1, obstacles, cell_peclet=P)


def test_wakes_that_cannot_be_resolved_are_refused(monkeypatch):
    monkeypatch.setattr(dispersion, "MAX_ELEMENTS", 300)
    with pytest.raises(hc.DesignError, match="Lower cell_peclet"):
        hc.solve_cell(1, [hc.Circle(0.45)], cell_peclet=1e4)


def test_the_picture_shows_the_lag_behind_each_row():
    cached_cell(1, CIRCLE, 0.6, 100)
    solved = cached_cell(1, CIRCLE, 0.6, 100)
    assert solved.cell.cell_peclet == 100
    assert cached_cell(1, CIRCLE, 0.6).cell.D[0, 0] < 1 < solved.cell.D[0, 0]
    seen = picture(solved, CIRCLE, 0)
    lane, wake = (seen.wake[np.abs(seen.y - y).argmin(), np.abs(seen.x - 0.5).argmin()] for y in (0.5, 0))
    assert wake < 0 < lane
    assert seen.streamlines
    assert not seen.flux_lines
    assert np.array_equal(picture_of(pickle.loads(pickle.dumps(solved.cell))).wake, seen.wake)
