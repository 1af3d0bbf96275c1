import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import homog_core as hc
from tests.support import NAMES, looked_up, reference, solved, with_gaps


def test_the_table_matches_the_reference():
    cases = reference("circles")
    found = looked_up(R=[case["R"] for case in cases], a=[case["a"] for case in cases])
    assert_allclose(found, [[case[name] for case in cases] for name in NAMES], rtol=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_the_table_matches_a_new_solve_of_a_random_cell(seed):
    cell = with_gaps(*10 ** np.random.default_rng(seed).uniform(-3, 3, 2))
    assert_allclose(looked_up(**cell), solved(**cell), rtol=1e-5)


@pytest.mark.parametrize(
    ("R", "a"), [(0.012, 600), (0.3, 9000), (0.4995, 5), (5e-4, 30), (5e-4, 3000), (1e-5, 1.5), (1e-5, 0.01)]
)
def test_long_and_dilute_cells_match_a_solve(R, a):
    assert_allclose(looked_up(R=R, a=a), solved(R, a), rtol=1e-5)


@pytest.mark.parametrize(
    "gaps", [(2e-6, 0.5), (0.7, 2e-6), (3e-6, 5e-6), (2e-6, 30), (9000, 3e-5), (0, 1), (2, 0)]
)
def test_nearly_touching_cells_match_a_solve(gaps):
    assert_allclose(looked_up(**with_gaps(*gaps)), solved(**with_gaps(*gaps)), rtol=1e-3)


def test_touching_gives_exact_zeros_however_it_is_stated():
    for cell in {"R": 0.5, "a": 3}, {"phi": 1 - np.pi / 12, "a": 3}, {"phi": 0.9, "R": 0.5}:
        assert list(looked_up(**cell) == 0) == [True, False, True, False]
    for cell in (
        {"R": 0.1, "a": 0.2},
        {"phi": 1 - np.pi * 0.05, "a": 0.2},
        {"phi": 1 - np.pi * 5e-4, "R": 1e-3},
    ):
        assert list(looked_up(**cell) == 0) == [False, True, False, True]
    assert not looked_up(phi=1 - np.pi / 4, a=1).any()


def test_the_limits_are_the_known_ones():
    assert pytest.approx(1 / 12, rel=1e-6) == hc.properties(R=1e-9, a=2e-9).K11
    gap = 2.0**-36
    assert (
        pytest.approx(4 * gap**2.5 / (9 * np.pi * 0.5**0.5), rel=1e-3)
        == hc.properties(R=(1 - gap) / 2, a=2).K11
    )
    # Hasimoto's dilute square array.
    assert pytest.approx((np.log(1e12) - 1.310533) / (4 * np.pi), rel=1e-6) == hc.properties(R=1e-12, a=1).K11


@given(st.floats(-25, 25), st.sampled_from([-10.0, 10.0]), st.booleans())
def test_values_are_continuous_across_the_edge_of_the_table(along_edge, edge, turn):
    sides = [np.exp([along_edge, edge + step][:: -1 if turn else 1]) for step in (-1e-7, 1e-7)]
    inside, outside = (looked_up(**with_gaps(*gaps)) for gaps in sides)
    assert_allclose(inside, outside, rtol=1e-4)


@given(st.floats(-15, 30), st.floats(-15, 30))
def test_every_cell_obeys_the_quarter_turn_and_the_bounds(u, v):
    R, a = with_gaps(np.exp(u), np.exp(v)).values()
    cell, turned = hc.properties(R=R, a=a), hc.properties(R=R / a, a=1 / a)
    assert pytest.approx((a**2 * turned.K11, turned.D11), rel=1e-6) == (cell.K22, cell.D22)
    assert cell.K11 > 0
    assert 0 < cell.D11 <= 1
    assert hc.properties(R=0.9 * R, a=a).K11 >= cell.K11 * (1 - 1e-6)
