"""The tensors of cells of any obstacles."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import homog_core as hc
from tests.core.cell.cells import BEAN, box, polar, star
from tests.support import reference

TRIANGLE = hc.Polygon([(-0.3, -0.2), (0.3, -0.1), (0, 0.35)])


def from_reference(obstacle):
    if "points" in obstacle:
        return hc.Polygon(obstacle["points"])
    if "R" in obstacle:
        return hc.Circle(**obstacle)
    return hc.Ellipse(*obstacle["semi_axes"], obstacle["angle"], obstacle["centre"])


def apart(tensor, other):
    return np.abs(tensor - other).max() / np.max(other)


@pytest.mark.parametrize("case", reference("shapes"), ids=["ellipse", "two circles", "square", "corner"])
def test_a_cell_matches_the_reference(case):
    cell = hc.solve_cell(case["a"], [*map(from_reference, case["obstacles"])])
    assert (cell.phi, cell.F) == pytest.approx((case["phi"], case["F"]), rel=1e-6)
    tolerance = 1e-4 if "points" in case["obstacles"][0] else 1e-5
    assert max(apart(cell.K, case["K"]), apart(cell.D, case["D"])) < tolerance
    assert (cell.blocked, cell.pockets, cell.K_error) == ((), (), None)


def test_a_square_matches_obnosov_and_has_no_preferred_axis():
    cell = hc.solve_cell(1, [box(0.3, 0.3, 0.8, 0.8)])
    assert_allclose(cell.phi * cell.D_principal, 3**-0.5, rtol=1e-5)
    assert (cell.K_angle, cell.D_angle) == (0, 0)


def test_a_spline_through_points_of_an_ellipse_gives_its_tensors():
    t, case = np.linspace(0, 2 * np.pi, 120, endpoint=False), reference("shapes")[0]
    cell = hc.solve_cell(1.2, [hc.Spline(polar(1, -t) * (0.4, 0.15)).turned(30)], resolution=0.8)
    assert max(apart(cell.K, case["K"]), apart(cell.D, case["D"])) < 1e-5
    for tensor, values, axes in (
        (cell.K, cell.K_principal, cell.K_axes),
        (cell.D, cell.D_principal, cell.D_axes),
    ):
        assert_allclose(values, np.linalg.eigvalsh(tensor)[::-1])
        assert_allclose(axes * values @ axes.T, tensor)
    assert cell.K_angle == pytest.approx(29.6, abs=0.1)


@settings(max_examples=4)
@given(st.integers(0, 10**6))
def test_tensors_are_positive_and_follow_a_shift_a_mirror_and_a_quarter_turn(seed):
    rng = np.random.default_rng(seed)
    a, shift, centre = rng.uniform(0.9, 1.6), rng.uniform(-2, 2, 2), rng.uniform(-0.2, 0.2, 2)
    outline = polar(rng.uniform(0.15, 0.3, 5), np.arange(5) * 1.25 + rng.uniform(0, 0.5, 5))
    kind, tolerance = [(hc.Spline, 1e-5), (hc.Polygon, 1e-4)][seed % 2]

    def solved(width, change, scale=1, shift=0):
        circle = hc.Circle(0.17 * scale, scale * change @ centre + shift)
        return hc.solve_cell(width, [kind(scale * outline @ change.T + shift), circle])

    cell = solved(a, np.eye(2))
    for tensor in cell.K, cell.D:
        assert np.array_equal(tensor, tensor.T)
        assert np.linalg.eigvalsh(tensor).min() > 0
    assert np.linalg.eigvalsh(cell.D).max() < 1
    for change, scale in (np.eye(2), 1), (np.diag([-1, 1]), 1), (np.array([[0, -1], [1, 0]]), 1 / a):
        other = solved(a * scale**2, change, scale, shift)
        assert apart(change.T @ other.K @ change / scale**2, cell.K) < tolerance
        assert apart(change.T @ other.D @ change, cell.D) < tolerance


def test_separate_channels_carry_poiseuille_flow_and_nothing_across():
    cell = hc.solve_cell(1, [box(-0.7, -0.2, 0.6, 0.1), box(-0.5, 0.3, 0.5, 0.4)])
    assert_allclose(cell.K, np.diag([(0.2**3 + 0.4**3) / 12, 0]), rtol=1e-9, atol=0)
    assert_allclose(cell.D, np.diag([1, 0]), rtol=1e-9, atol=0)
    assert (cell.blocked, cell.K_principal[1]) == ((90,), 0)


def test_an_oblique_channel_carries_poiseuille_flow_along_itself():
    cell = hc.solve_cell(2, [hc.Polygon([(0, 0), (2, 1), (2, 1.4), (0, 0.4)])])
    along = np.outer([2, 1], [2, 1]) / 5
    assert_allclose(cell.K, 0.6 * (0.6 * 2 / 5**0.5) ** 2 / 12 * along, rtol=1e-8)
    assert_allclose(cell.D, along, rtol=1e-8)
    assert cell.blocked == pytest.approx([np.degrees(np.arctan(0.5)) - 90])


def test_a_point_of_contact_blocks():
    cell = hc.solve_cell(1, [hc.Polygon([(0, -0.5), (0.3, 0), (0, 0.5), (-0.3, 0)])], resolution=0.6)
    assert cell.blocked == (0,)
    assert cell.K[0, 0] == cell.D[0, 0] == 0 < cell.K[1, 1]


def test_a_pocket_and_the_island_in_it_count_for_nothing():
    frame = [box(0, 0, 0.5, 0.1), box(0, 0.4, 0.5, 0.5), box(0, 0, 0.1, 0.5), box(0.4, 0, 0.5, 0.5)]
    cell, case = hc.solve_cell(1, [*frame, hc.Circle(0.1, (0.25, 1.25))]), reference("shapes")[2]
    assert cell.pockets == pytest.approx([0.09 - 0.01 * np.pi])
    assert (cell.phi, cell.F) == pytest.approx((case["phi"], case["F"]))
    assert max(apart(cell.K, case["K"]), apart(cell.D, case["D"])) < 1e-4


def test_a_cell_with_only_pockets_passes_nothing():
    cell = hc.solve_cell(1, [box(0, 0, 1, 0.5), box(0, 0, 0.2, 1)], estimate_error=True)
    assert (cell.phi, cell.F, cell.blocked, cell.K_error) == (0, 0, (0, 90), 0)
    assert cell.pockets == pytest.approx([0.4])
    assert not np.any([cell.K, cell.D, cell.K_principal[None].repeat(2, 0)])
    assert hc.solve_cell(1, [hc.Circle(0.5)]).phi == pytest.approx(hc.properties(R=0.5, a=1).phi)


def test_a_cusp_is_the_limit_of_a_shrinking_overlap():
    kissing, merged = (
        hc.solve_cell(1, [hc.Circle(0.2), hc.Circle(0.2, (0.24 * k, 0.32 * k))], resolution=0.8)
        for k in (1, 1 - 1e-6)
    )
    assert max(apart(kissing.K, merged.K), apart(kissing.D, merged.D)) < 1e-5


@pytest.mark.parametrize(("shape", "tolerance"), [(BEAN, 1e-5), (TRIANGLE, 1e-4)], ids=["smooth", "corners"])
def test_the_estimate_covers_the_error(shape, tolerance):
    cell, fine = hc.solve_cell(1, [shape], estimate_error=True), hc.solve_cell(1, [shape], resolution=2.4)
    for error, estimate in (apart(cell.K, fine.K), cell.K_error), (apart(cell.D, fine.D), cell.D_error):
        assert error < min(tolerance, estimate)
        assert estimate < 5 * error


def test_a_plate_of_no_thickness_is_the_limit_of_thin_ones():
    plate, thin = (hc.solve_cell(1, [box(0, 0, 0.5, thickness)]) for thickness in (1e-7, 2e-6))
    assert max(apart(plate.K, thin.K), apart(plate.D, thin.D)) < 1e-4
    # A row of slits of half the period adds (2/π) ln sec(π/4) to the resistance across it, if alone.
    assert plate.D[1, 1] == pytest.approx(1 / (1 + np.log(2) / np.pi), rel=1e-3)


def test_threads_get_the_same_answer():
    with ThreadPoolExecutor(3) as pool:
        cells = list(pool.map(lambda _: hc.solve_cell(1, [star(3)], resolution=0.5), range(3)))
    assert all(np.array_equal(cell.K, cells[0].K) for cell in cells)
