import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import erfc

import homog_core as hc
from homog_core.tables.spheres import SPHERE_SPACING_RANGE, shipped_sphere_lookup
from tests.support import NAMES, reference

# Zick and Homsy (1982), as quoted by Basilisk: 1 − φ of a simple cubic array, and the drag over Stokes's.
ZICK_AND_HOMSY = {
    0.027: 2.008,
    0.064: 2.81,
    0.125: 4.292,
    0.216: 7.442,
    0.343: 15.4,
    0.45: 28.1,
    np.pi / 6: 42.1,
}

fills = st.floats(1e-3, 1)
spacings = st.floats(*np.log(SPHERE_SPACING_RANGE)).map(np.exp)


def looked_up(R, a):
    return shipped_sphere_lookup()(np.array([R], dtype=float), np.array([a], dtype=float))[:, 0]


def porosity(R, a):
    return 1 - 4 * np.pi * R**3 / (3 * a)


def hasimoto(R, a):
    """K11 and K22 of an array of point forces, by Ewald's summation."""
    box, split = np.array([a, 1, 1]), np.sqrt(np.pi) / a ** (1 / 3)
    whole = np.mgrid[-12:13, -12:13, -12:13].reshape(3, -1).T
    whole = whole[whole.any(axis=1)]
    x, k = whole * box, 2 * np.pi * whole / box
    r, k2 = np.linalg.norm(x, axis=1, keepdims=True), (k * k).sum(axis=1, keepdims=True)
    gauss = 2 * split / np.sqrt(np.pi) * np.exp(-((split * r) ** 2))
    near = (erfc(split * r) / r + gauss) * (1 + (x / r) ** 2) - 2 * gauss
    far = (1 - k * k / k2) / k2 * (1 + k2 / (4 * split**2)) * np.exp(-k2 / (4 * split**2))
    images = (near.sum(axis=0) - 4 * split / np.sqrt(np.pi)) / (8 * np.pi) + far.sum(axis=0) / a
    return a * (1 / (6 * np.pi * R) + images[:2])


@pytest.mark.parametrize("case", reference("spheres"))
def test_spheres_match_the_reference(case):
    assert_allclose(looked_up(case["R"], case["a"]), [case[name] for name in NAMES], rtol=3e-4)


@pytest.mark.parametrize(("solidity", "drag"), ZICK_AND_HOMSY.items())
def test_the_drag_is_zick_and_homsys(solidity, drag):
    R = np.cbrt(3 * solidity / (4 * np.pi))
    assert_allclose(1 / (6 * np.pi * R * looked_up(R, 1)[:2]), drag, rtol=0.01)


@pytest.mark.parametrize("solidity", [1e-12, 1e-6, 1e-4, 1e-3])
def test_a_dilute_cubic_array_follows_hasimotos_series(solidity):
    R = np.cbrt(3 * solidity / (4 * np.pi))
    series = 1 - 1.7601 * np.cbrt(solidity) + solidity - 1.5593 * solidity**2
    assert_allclose(6 * np.pi * R * looked_up(R, 1)[:2], series, rtol=1e-4)


@pytest.mark.parametrize("a", [0.1, 0.3, 0.77, 1.4, 4, 9])
@pytest.mark.parametrize("fill", [1e-20, 1e-3, 0.02])
def test_small_spheres_in_any_box_are_hasimotos_point_forces(fill, a):
    R = fill * min(a, 1) / 2
    assert_allclose(looked_up(R, a)[:2], hasimoto(R, a), rtol=2e-4)


@pytest.mark.parametrize("a", [0.1, 0.3, 1, 2.2, 40])
def test_small_spheres_follow_maxwell(a):
    R = 0.02 * min(a, 1)
    phi = porosity(R, a)
    assert_allclose(1 - looked_up(R, a)[2:], 1 - 2 / (3 - phi), rtol=1e-3)


@given(fills)
def test_a_cube_is_isotropic(fill):
    K11, K22, D11, D22 = looked_up(fill / 2, 1)
    assert_allclose([K11, D11], [K22, D22], rtol=1e-6)


@given(fills, spacings)
def test_a_larger_sphere_resists_more_and_never_blocks(fill, a):
    R = fill * min(a, 1) / 2
    larger, smaller = looked_up(R, a), looked_up(0.99 * R, a)
    assert (larger > 0).all()
    assert (larger[:2] < smaller[:2]).all()
    assert (larger[2:] <= smaller[2:]).all()
    assert (smaller[2:] <= 1).all()


@pytest.mark.parametrize("a", [1, 3])
@pytest.mark.parametrize("R", [0.05, 0.3, 0.48])
def test_the_slope_in_a_barely_changes_where_the_pieces_meet(R, a):
    before, at, after = (np.log(looked_up(R, a + step)) for step in (-1e-6, 0, 1e-6))
    assert_allclose((after - at) / 1e-6, (at - before) / 1e-6, atol=0.01)


def test_a_sphere_that_touches_but_for_rounding_is_read():
    assert_allclose(looked_up(0.15 * (1 + 1e-12), 0.3), looked_up(0.15, 0.3), rtol=1e-9)


@pytest.mark.parametrize("a", [0.09, 2e4, np.nan])
def test_outside_the_table_the_error_names_its_range(a):
    with pytest.raises(hc.DesignError, match=r"between 0\.1 and 10000") as refusal:
        looked_up(0.01, a)
    assert refusal.value.quantity == "a"
