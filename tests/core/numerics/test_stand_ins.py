"""What a browser runs in place of SciPy gives SciPy's answers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import interpolate, ndimage, optimize, sparse, special
from scipy.linalg import blas, lapack

from homog_core import numerics
from homog_core.numerics import stand_ins
from homog_core.numerics.line_fit import fit_logarithms

generators = st.integers(0, 2**31).map(np.random.default_rng)


def nodes(rng, count):
    return rng.uniform(0.5, 1, count).cumsum()


@given(generators, st.integers(1, 7), st.integers(0, 12), st.sampled_from([(), (3,), (2, 4)]))
def test_a_spline_has_scipys_knots_and_values_inside_and_beyond_its_ends(rng, degree, spare, shape):
    x = nodes(rng, degree + 1 + spare)
    y = rng.normal(size=(len(x), *shape))
    ours, theirs = (module.make_interp_spline(x, y, k=degree) for module in (stand_ins, interpolate))
    assert ours.t == pytest.approx(theirs.t, rel=1e-15)
    assert ours.c == pytest.approx(theirs.c, rel=1e-10, abs=1e-10)
    for at in x, x[0], rng.uniform(x[0] - 0.3, x[-1] + 0.3, (5, 4)), x[:0]:
        assert ours(at).shape == theirs(at).shape
        assert ours(at) == pytest.approx(theirs(at), rel=1e-10, abs=1e-10)


@given(generators, st.sampled_from([(), (2,), (2, 3)]))
def test_a_surface_has_scipys_values(rng, shape):
    knots = tuple(interpolate.make_interp_spline(nodes(rng, n), np.zeros(n)).t for n in (6, 9))
    coefficients = rng.normal(size=(6, 9, *shape))
    points = np.column_stack([rng.uniform(t[0] - 0.1, t[-1] + 0.1, 30) for t in knots])
    points[0] = np.nan
    ours, theirs = (module.NdBSpline(knots, coefficients, 3)(points) for module in (stand_ins, interpolate))
    assert ours == pytest.approx(theirs, rel=1e-12, abs=1e-13, nan_ok=True)


@given(generators, st.integers(2, 3))
def test_scattered_values_are_interpolated_as_by_scipy(rng, dimensions):
    centres, values, points = (
        rng.random((25, dimensions)),
        rng.random((25, 2, 3)),
        rng.random((9, dimensions)),
    )
    ours, theirs = (m.RBFInterpolator(centres, values, kernel="quintic") for m in (stand_ins, interpolate))
    assert ours(points) == pytest.approx(theirs(points), rel=1e-7, abs=1e-7)


@given(generators, st.integers(1, 40))
def test_a_banded_solve_is_that_of_blas(rng, size):
    band, right = -rng.random((4, size)), rng.random(size)
    assert stand_ins.dtbsv(3, band, right, diag=1) == pytest.approx(blas.dtbsv(3, band, right, diag=1), 1e-13)


@given(generators, st.floats(0.1, 0.97))
def test_the_nearest_clear_pixels_are_scipys(rng, share):
    mask = rng.random((13, 17)) < share
    mask[rng.integers(13), rng.integers(17)] = False
    ours, theirs = (m.distance_transform_edt(mask, return_indices=True) for m in (stand_ins, ndimage))
    assert ours[0] == pytest.approx(theirs[0], rel=1e-15)
    assert (ours[1] == theirs[1]).all()


@given(generators)
def test_a_line_is_fitted_within_its_limits_as_well_as_by_slsqp(rng):
    x = np.linspace(0, 1, 41)
    ends = np.column_stack([1 - x, x])
    logs = np.polyval(rng.normal(size=3), x) / 2
    low, high = 0.7 - rng.random() * (x - rng.random()) ** 2, 1.2 + rng.random() * (x - rng.random()) ** 2

    def misfit(line):
        return np.mean((np.log(ends @ line) - logs) ** 2)

    limits = optimize.LinearConstraint(ends, low, high)
    theirs = optimize.minimize(misfit, [1, 1], method="SLSQP", constraints=limits, tol=1e-14)
    ours = fit_logarithms(ends, logs, np.vstack([ends, -ends]), np.r_[low, -high])
    assert (ends @ ours == np.clip(ends @ ours, low - 1e-8, high + 1e-8)).all()
    assert ours == pytest.approx(theirs.x, abs=1e-5)


def test_limits_that_no_line_meets_are_ignored():
    ends = np.array([[1, 0], [0.5, 0.5], [0, 1]])
    found = fit_logarithms(ends, np.log([1, 2, 3]), np.array([[1.0, 0], [-1, 0]]), np.array([5.0, -4]))
    assert found == pytest.approx([1, 3])


@given(generators, st.integers(1, 90), st.integers(1, 30), st.booleans())
def test_a_banded_system_is_solved_in_place_as_by_lapack(rng, size, width, is_complex):
    band, right = rng.normal(size=(3 * width + 1, size)), rng.normal(size=size)
    band[2 * width] += 2 * width + 3
    names = "dgbtrf", "dgbtrs"
    if is_complex:
        band, right, names = band + 1j * rng.normal(size=band.shape), right * (1 + 2j), ("zgbtrf", "zgbtrs")
    solutions = []
    for module in stand_ins, lapack:
        factorise, solve = (getattr(module, name) for name in names)
        factors, pivots, _ = factorise(band.copy(), width, width, overwrite_ab=True)
        solutions.append(right.copy())
        solve(factors, width, width, solutions[-1], pivots, overwrite_b=True)
    assert solutions[0] == pytest.approx(solutions[1], rel=1e-10, abs=1e-13)


@pytest.mark.parametrize("count", [1, 2, 7, 30])
@pytest.mark.parametrize("power", [0.0, 0.5, 2.0])
def test_gauss_jacobi_rules_are_scipys(count, power):
    ours, theirs = (np.array(module.roots_jacobi(count, 1.0, power)) for module in (stand_ins, special))
    assert ours == pytest.approx(theirs, rel=1e-11, abs=1e-15)


@given(generators)
def test_the_small_routines_are_scipys(rng):
    x = 10 * rng.normal(size=12)
    assert stand_ins.idamax(x) == blas.idamax(x)
    assert stand_ins.ndtr(x) == pytest.approx(special.ndtr(x), rel=1e-12, abs=1e-300)
    assert stand_ins.brentq(lambda t: x[0] - t**3, -5, 6, xtol=1e-13) == pytest.approx(
        np.cbrt(x[0]), abs=1e-13
    )
    parts, matrix = (x, rng.integers(5, size=12), np.array([0, 3, 4, 12])), rng.random((5, 2))
    assert stand_ins.csr_array(parts, (3, 5)) @ matrix == pytest.approx(
        sparse.csr_array(parts, (3, 5)) @ matrix
    )


def test_each_routine_is_scipys_where_that_is_installed_and_has_a_stand_in():
    for name in numerics.SCIPY_MODULES:
        assert callable(getattr(stand_ins, name))
        assert getattr(numerics, name) is not getattr(stand_ins, name)
