import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core import Linear, Medium, Piecewise
from homog_core.medium.advice import attainable
from homog_core.medium.families import cells_of

LINES = {
    "phi": st.builds(Linear, st.floats(0.3, 1), st.floats(-0.6, 0.6)),
    "R": st.builds(Linear, st.floats(0.01, 0.55), st.floats(-0.4, 0.4)),
    "a": st.builds(Linear, st.floats(0.1, 4), st.floats(-3, 3)),
}
PAIRS = st.one_of(st.fixed_dictionaries({n: LINES[n] for n in LINES if n != left}) for left in LINES)


def possible(**profiles):
    try:
        Medium(**profiles)
    except hc.DesignError:
        return False
    return True


def test_every_kind_of_profile_describes_the_same_medium():
    x = np.linspace(0, 1, 7)
    kinds = Linear(0.8, -0.3), Piecewise([0, 1], [0.95, 0.65]), lambda x: 0.95 - 0.3 * x
    for phi in (*kinds, lambda x: math.fsum([0.95, -0.3 * x])):
        for a in 1, np.float32(1), lambda x: 1:
            assert_allclose(
                Medium(phi=phi, a=a).properties(x).K11, hc.properties(phi=0.95 - 0.3 * x, a=1).K11
            )


def test_an_x_given_twice_makes_a_step():
    medium = Medium(R=Piecewise([0, 0.5, 0.5, 1], [0.1, 0.1, 0.3, 0.3]), a=1)
    assert list(medium.properties([0.4999999, 0.5, 1]).R) == [0.1, 0.3, 0.3]


def test_a_profile_keeps_its_own_copy_of_the_points():
    values = np.array([0.1, 0.2])
    medium = Medium(R=Piecewise([0, 1], values), a=1)
    values[:] = 9
    assert medium.properties(1).R == 0.2


def test_an_overlap_between_two_good_ends_is_found_exactly():
    # (1 − φ) a peaks at x = ⅓, where it is 2 × 0.2 × scale, and may not pass π/4.
    def profiles(excess):
        scale = np.pi / 4 / 0.4 * (1 + excess)
        return {"phi": Piecewise([0, 1], [0.7, 0.999999999]), "a": Piecewise([0, 1], [scale, 4 * scale])}

    assert possible(**profiles(-1e-8))
    with pytest.raises(hc.DesignError, match=r"overlap for 0\.333\d* < x < 0\.333"):
        Medium(**profiles(1e-8))


@pytest.mark.parametrize(
    ("profiles", "words"),
    [
        (
            {"phi": 0.8, "a": Linear(3, -2.4)},
            "Obstacles overlap for x < 0.11: R reaches 0.5171, and the most is 0.5. "
            "Keep the gradient of a within ±1.85, or the mid-point of a between 1.46 and 2.72.",
        ),
        ({"phi": Linear(0.9, 0.3), "a": 1}, "vanish for x > 0.83: φ reaches 1.05, and must be below 1"),
        ({"phi": Linear(0.75, 0.5), "a": 1}, "vanish at x = 1"),
        ({"R": 0.3, "a": 0.5}, "along the flow all along the filter: a is 0.5, and the least is 2R = 0.6"),
        (
            {"R": Piecewise([0, 0.3, 0.3 + 1e-8, 0.3 + 2e-8, 1], [0.2, 0.2, 0.6, 0.2, 0.2]), "a": 2},
            "0.30000001",
        ),
        ({"R": Piecewise([0, 0.4, 0.4, 1], [0.2, 0, 0.2, 0.2]), "a": 1}, "vanish at x = 0.4"),
        ({"R": lambda x: 0.2 + 0.4 * (abs(x - 0.31234) < 5e-5), "a": 2}, "overlap for 0.3122"),
        ({"R": lambda x: 0.3 * np.sqrt(x - 0.5), "a": 1}, "R must be finite, but is nan at x = 0"),
        ({"R": lambda x: 0.1 / math.fabs(x), "a": 1}, "The function for R fails at x = 0"),
        ({"R": lambda x: "wide", "a": 1}, "must be a number"),
        ({"R": [0.1, 0.2], "a": 1}, "R must be a number, Linear, Piecewise or a function"),
        ({"R": np.inf, "a": 1}, "finite"),
        ({"R": Linear(1e308, 1e308), "a": Linear(1, 1e308)}, "vanish|no length"),
    ],
)
def test_a_fault_is_named_with_its_place(profiles, words):
    with pytest.raises(hc.DesignError, match=re.escape(words).replace(r"\|", "|")):
        Medium(**profiles)


@pytest.mark.parametrize(
    ("x", "values", "words"),
    [
        ([0, 0.5], [1, 2], "from 0 to 1"),
        ([0, 0.6, 0.4, 1], [1] * 4, "must not fall"),
        ([0, 0.5, 0.5, 0.5, 1], [1] * 5, "more than twice"),
        ([0, 1], [1, 2, 3], "same length"),
        ([0, 1], [1, np.nan], "finite"),
        (np.linspace(0, 1, 250_001), np.ones(250_001), "the most is 250,000"),
    ],
)
def test_bad_points_are_refused(x, values, words):
    with pytest.raises(hc.DesignError, match=words):
        Piecewise(x, values)


def test_a_place_outside_the_filter_is_refused():
    with pytest.raises(hc.DesignError, match=r"x is 1\.5"):
        Medium(phi=0.8, a=1).properties([0, 1.5])


@settings(max_examples=200)
@given(PAIRS)
def test_a_medium_is_possible_just_when_its_cells_are(lines):
    try:
        hc.properties(**{name: line(np.linspace(0, 1, 2001)) for name, line in lines.items()})
    except hc.DesignError:
        assert not possible(**lines)
    else:
        assert possible(**lines)


@given(PAIRS, st.sampled_from(["mid", "gradient"]))
def test_the_attainable_range_ends_where_the_medium_does(lines, part):
    for name, line in lines.items():
        ends = attainable(cells_of(), lines, name, part) or ()
        for end, inwards in zip(ends, (1e-5, -1e-5), strict=False):
            if np.isfinite(end) and ends[1] - ends[0] > 1e-4 * max(abs(end), 1):
                for step in inwards * max(abs(end), 1) * np.array([1, -1]):
                    moved = Linear(**vars(line) | {part: end + step})
                    assert possible(**lines | {name: moved}) == (step * inwards > 0)
