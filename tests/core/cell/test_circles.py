import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core.cell.mesh import triangulate
from homog_core.cell.spaces import build_spaces
from tests.support import NAMES, reference, solved, with_gaps


@pytest.mark.parametrize("case", reference("circles"), ids=lambda c: f"R={c['R']},a={c['a']}")
def test_a_circle_matches_the_reference(case):
    assert_allclose(solved(case["R"], case["a"]), [case[name] for name in NAMES], rtol=2e-6)


def test_the_error_falls_as_a_high_power_of_the_element_size():
    case = reference("circles")[0]
    cells = [hc.solve_cell(case["a"], [hc.Circle(case["R"])], resolution=r) for r in (0.5, 0.75, 1.1, 3)]
    assert cells[-1].K[0, 0] == pytest.approx(case["K11"], rel=5e-8)
    sizes = np.log([cell.elements**-0.5 for cell in cells[:-1]])
    for tensor in "KD":
        values = np.array([getattr(cell, tensor).trace() for cell in cells])
        order = np.polyfit(sizes, np.log(np.abs(values[:-1] - values[-1])), 1)[0]
        assert order > 6  # Quartic elements tend to 8.


@pytest.mark.parametrize(
    ("solid", "drag"),
    [(0.05, 15.56), (0.1, 24.83), (0.2, 51.53), (0.3, 102.90), (0.4, 217.89), (0.5, 532.55), (0.6, 1763)],
)
def test_drag_matches_sangani_and_acrivos(solid, drag):
    assert 1 / solved(np.sqrt(solid / np.pi), 1)[0] == pytest.approx(
        drag, rel=4e-4
    )  # Four digits are quoted.


@pytest.mark.parametrize(("solid", "net"), [(0.1, 0.818177), (0.3, 0.537580), (0.5, 0.324657)])
def test_net_diffusivity_matches_perrins_mckenzie_and_mcphedran(solid, net):
    # Their conductivity of perfect conductors is quoted to five digits, and φD is its inverse.
    assert (1 - solid) * solved(np.sqrt(solid / np.pi), 1)[2] == pytest.approx(net, rel=2e-5)


def test_a_narrow_throat_tends_to_lubrication_theory():
    a, errors = 1.3, []
    for gap in 1e-3, 1e-4, 1e-5:
        R = (1 - gap) / 2
        errors.append(solved(R, a)[0] / (2 * a * gap**2.5 / (9 * np.pi * np.sqrt(R))) - 1)
    assert_allclose(np.divide(errors[:-1], errors[1:]), 10, rtol=0.05)


def test_touching_obstacles_block_one_direction_exactly():
    across, along = solved(0.5, 1.5), solved(0.2, 0.4)
    assert across[0] == across[2] == along[1] == along[3] == 0
    assert_allclose(across[[1, 3]], solved(0.5 - 1e-6, 1.5)[[1, 3]], rtol=2e-5)
    assert not solved(0.5, 1).any()


def test_rows_of_tiny_touching_obstacles_make_a_plane_channel():
    assert solved(1e-4, 2e-4)[0] == pytest.approx(1 / 12, rel=1e-3)


@settings(max_examples=6)
@given(st.floats(-5, 4), st.floats(-5, 4), st.floats(-3, 3), st.floats(-3, 3))
def test_a_quarter_turn_and_a_shift_swap_the_directions(u, v, x, y):
    R, a = with_gaps(np.exp(u), np.exp(v)).values()
    turned = hc.solve_cell(1 / a, [hc.Circle(R / a, centre=(x, y))])
    expected = np.r_[a**2 * turned.K.diagonal()[::-1], turned.D.diagonal()[::-1]]
    assert_allclose(solved(R, a), expected, rtol=2e-6)
    assert abs(turned.K[0, 1]) < 1e-6 * turned.K.max()


@given(st.floats(-9, 9), st.floats(-4, 4), st.floats(-1, 1))
@settings(max_examples=25)
def test_the_curved_mesh_fills_the_fluid_without_folds(u, log_a, shift):
    a = np.exp(log_a)
    circle = hc.Circle(min(a, 1) / 2 / (1 + np.exp(u)), centre=(shift, shift / 3))
    spaces = build_spaces(triangulate([circle.arcs], np.array([a, 1])))
    assert spaces.dx.sum() == pytest.approx(a - circle.area, rel=1e-8)


def test_porosity_and_surface_are_exact():
    cell = hc.solve_cell(a=2, obstacles=[hc.Circle(0.3)])
    assert (cell.phi, cell.F) == pytest.approx((1 - np.pi * 0.045, 0.6 * np.pi / (2 - 0.09 * np.pi)))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hc.Circle(0), "above 0"),
        (lambda: hc.Circle(np.nan), "finite"),
        (lambda: hc.Circle(0.1, centre=(1, 2, 3)), "pair"),
        (lambda: hc.solve_cell(1, []), "obstacle"),
        (lambda: hc.solve_cell(1, [0.2]), "list of shapes"),
        (lambda: hc.solve_cell(-1, [hc.Circle(0.1)]), "a is -1"),
        (lambda: hc.solve_cell(1, [hc.Circle(0.5 - 1e-9)]), "too fine"),
        (lambda: hc.solve_cell(1, [hc.Circle(1e-9)]), "least"),
        (lambda: hc.solve_cell(9000, [hc.Circle(0.5 - 1e-6)]), "lost in rounding"),
    ],
)
def test_a_bad_cell_is_refused_with_its_cause(call, words):
    with pytest.raises(hc.DesignError, match=words):
        call()
