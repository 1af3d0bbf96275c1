import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core import Linear
from homog_core.medium.advice import attainable
from homog_core.medium.families import cells_of

LINES = {
    "phi": st.builds(Linear, st.floats(0.09, 0.7), st.floats(-0.3, 0.3)),
    "R": st.builds(Linear, st.floats(0.15, 0.51), st.floats(-0.3, 0.3)),
    "a": st.builds(Linear, st.floats(0.2, 1.2), st.floats(-1, 1)),
}
PAIRS = st.one_of(st.fixed_dictionaries({n: LINES[n] for n in LINES if n != left}) for left in LINES)
EXTREME = st.sampled_from([0, 5e-324, 1e-321, 1e-200, 1e-30, 0.3, 1, 1e30, 1e308, -1, -1e-321])


def medium(**profiles):
    return hc.Medium(**profiles, lattice="staggered")


def possible(make, **values):
    try:
        make(**values, lattice="staggered")
    except hc.DesignError:
        return False
    return True


@settings(max_examples=150)
@given(PAIRS)
def test_a_medium_is_possible_just_when_its_cells_are(lines):
    cells = {name: line(np.linspace(0, 1, 2001)) for name, line in lines.items()}
    assert possible(hc.Medium, **lines) == possible(hc.properties, **cells)


@given(PAIRS, st.sampled_from(["mid", "gradient"]))
def test_the_attainable_range_ends_where_the_medium_does(lines, part):
    for name, line in lines.items():
        ends = attainable(cells_of("staggered"), lines, name, part) or ()
        for end, inwards in zip(ends, (1e-5, -1e-5), strict=False):
            if np.isfinite(end) and ends[1] - ends[0] > 1e-4:
                for step in inwards, -inwards:
                    moved = Linear(**vars(line) | {part: end + step})
                    assert possible(hc.Medium, **lines | {name: moved}) == (step == inwards)


def through(value, gradient):
    return Linear(value + gradient * (0.5 - 0.3), gradient)


# Each touches diagonally at x = 0.3 alone, where a = ½, and is then made tighter by e.
TANGENTS = [
    lambda e: {"R": through(8**-0.5 + e, 0.4 * 8**-0.5), "a": through(0.5, 0.4)},
    lambda e: {"phi": 1 - np.pi / 4 - e, "a": through(0.5, 0.4)},
    lambda e: {"phi": 1 - np.pi / 4 - e, "R": through(8**-0.5, 0.15)},
]


@pytest.mark.parametrize("profiles", TANGENTS)
def test_a_diagonal_contact_between_two_good_ends_is_found_exactly(profiles):
    assert hc.solve_filter(medium(**profiles(-1e-9)), Pe=1, gamma=1).pressure_drop > 1e15
    with pytest.raises(hc.DesignError, match=r"overlap diagonally for 0\.299\d* < x < 0\.300"):
        medium(**profiles(1e-9))
    with pytest.raises(hc.DesignError, match=r"blocked at x = 0\.3: .* touch diagonally"):
        hc.solve_filter(medium(**profiles(0)), Pe=1, gamma=1)


@pytest.mark.parametrize(
    ("profiles", "words"),
    [
        (
            {"R": 0.45, "a": 0.6},
            "the most is ½√(a² + ¼) = 0.3905. Keep R between 0.001 and 0.39, or a above 0.749",
        ),
        (
            {"R": 0.2, "a": Linear(0.3, 0.4)},
            "along the flow for x < 0.25: a falls to 0.1, and the least is R = 0.2",
        ),
        ({"phi": 0.15, "a": 0.45}, "or a between 0.2706 and 0.3342"),
        ({"phi": 0.15, "a": 0.6}, "or a between 0.749 and 0.923"),
    ],
)
def test_a_fault_is_named_with_a_value_that_works(profiles, words):
    with pytest.raises(hc.DesignError, match=re.escape(words)):
        medium(**profiles)


def test_rows_that_touch_still_pass_the_flow():
    assert hc.solve_filter(medium(R=0.2, a=0.2), Pe=1, gamma=1).pressure_drop == pytest.approx(
        1 / hc.properties(R=0.2, a=0.2, lattice="staggered").K11
    )


@settings(max_examples=100)
@given(
    st.permutations(["phi", "R", "a"]),
    EXTREME,
    EXTREME,
    EXTREME,
    st.sampled_from(["rectangular", "staggered"]),
)
def test_extreme_numbers_give_an_answer_or_a_design_error(names, first, second, gradient, lattice):
    with suppress(hc.DesignError):
        assert np.isfinite(hc.properties(**{names[0]: first, names[1]: second}, lattice=lattice).K11)
    with suppress(hc.DesignError):
        found = hc.Medium(**{names[0]: Linear(first, gradient), names[1]: second}, lattice=lattice)
        assert np.isfinite(found.properties(0.3).K11)


def test_a_subnormal_spacing_gets_advice():
    with pytest.raises(hc.DesignError, match=r"Keep R between 0\.001 and 0\.499"):
        hc.properties(R=1, a=1e-321)
