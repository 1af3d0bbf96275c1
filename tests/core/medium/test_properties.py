import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import homog_core as hc
from tests.support import with_gaps


@given(st.floats(-6, 6), st.floats(-6, 6))
def test_any_two_quantities_give_the_same_cell(u, v):
    cell = hc.properties(**with_gaps(np.exp(u), np.exp(v)))
    for same in hc.properties(phi=cell.phi, a=cell.a), hc.properties(phi=cell.phi, R=cell.R):
        assert vars(same) == pytest.approx(vars(cell), rel=1e-7)
    assert pytest.approx(2 * (1 - cell.phi) / (cell.R * cell.phi)) == cell.F


def test_numbers_give_floats_and_arrays_broadcast():
    assert isinstance(hc.properties(phi=0.8, a=1).K11, float)
    grid = hc.properties(R=[[0.1], [0.2]], a=[1, 2, 3])
    assert grid.K22.shape == grid.R.shape == (2, 3)
    assert grid.K22[1, 2] == hc.properties(R=0.2, a=3).K22
    assert hc.properties(R=[], a=1).D11.shape == (0,)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ({"R": 0.54, "a": 2}, "overlap: R is 0.54, and the most is 0.5. At a = 2, keep R between"),
        ({"R": 0.5000001, "a": 2}, "R is 0.5000001, and"),
        (
            {"R": 0.3, "a": [1, 0.5]},
            "at index 1: a is 0.5, and the least is 2R = 0.6. At R = 0.3, keep a above 0.601",
        ),
        ({"phi": 1, "a": 1}, "φ is 1, and must be below 1. At a = 1, keep φ between 0.215 and 0.999"),
        ({"phi": 80, "R": 0.7}, "Keep φ between 0.215 and 0.999, and R between"),
        ({"R": 0, "a": 1}, "R is 0, and must be above 0"),
        ({"R": 1e-200, "a": 1}, "the least is 1e-30"),
        ({"R": 0.1, "a": 1e200}, "the most is 1e+30"),
        ({"phi": 0.8, "a": 1e-310}, "overlap along the flow"),
        ({"phi": 0.8, "R": 1e300}, "overlap"),
        ({"R": np.nan, "a": 1}, "R must be finite"),
        ({"R": "0.2", "a": 1}, "R must be a number"),
        ({"R": True, "a": 1}, "R must be a number"),
        ({"R": [0.1, 0.2], "a": [1, 2, 3]}, "do not broadcast"),
        ({"R": 0.2}, "not only R"),
        ({"R": 0.2, "a": 1, "phi": 0.8}, "not all three"),
        ({"R": 0.2, "a": 1, "lattice": "rectangle"}, "Did you mean 'rectangular'?"),
    ],
)
def test_a_bad_cell_is_refused_with_its_cause(cell, words):
    with pytest.raises(hc.DesignError, match=re.escape(words)):
        hc.properties(**cell)
