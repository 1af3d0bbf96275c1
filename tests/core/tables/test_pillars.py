import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import zeta

import homog_core as hc
from homog_core.medium.lattices import LATTICES
from homog_core.tables.pillars import PILLAR_RADIUS_RANGE, PILLAR_SPACING_RANGE, between_plates
from homog_core.tables.three_dimensional.pillar_cell import PillarCell
from tests.support import reference

# Wagner and others (2021), by homogenisation: R in mm and K in 1e-11 m², in a 1 mm cell 0.091 mm deep.
WAGNER = {0.35: 25.8, 0.40: 17.4, 0.45: 8.14, 0.47: 3.97}


@st.composite
def cells(draw):
    lattice = draw(st.sampled_from(["rectangular", "staggered"]))
    a = float(np.exp(draw(st.floats(*np.log(PILLAR_SPACING_RANGE)))))
    largest = LATTICES[lattice].largest_radius(np.array([a]))[0]
    return lattice, draw(st.floats(PILLAR_RADIUS_RANGE[0], largest * (1 - 1e-6))), a


def two_dimensional(lattice, R, a):
    found = hc.properties(R=R, a=a, lattice=lattice)
    return np.array([[found.K11], [found.K22]]), found.phi * np.array([[found.D11], [found.D22]])


def looked_up(lattice, R, a, depth):
    return between_plates(lattice, np.array([R]), np.array([a]), depth, *two_dimensional(lattice, R, a))[:, 0]


@pytest.mark.parametrize("case", reference("pillars"))
def test_pillars_match_the_reference(case):
    assert_allclose(looked_up("rectangular", case["R"], case["a"], case["depth"])[0], case["K11"], rtol=3e-3)


@pytest.mark.parametrize(("R", "K"), WAGNER.items())
def test_a_shallow_cell_matches_wagner_and_others(R, K):
    assert_allclose(looked_up("rectangular", R, 1.0, 0.091), K * 1e-5, rtol=0.03)


@pytest.mark.parametrize(
    ("lattice", "R", "a", "depth"),
    [
        ("staggered", 0.25, 1.0, 0.3),
        ("staggered", 0.45, 0.87, 0.1),
        ("staggered", 0.07, 2.6, 2.0),
        ("staggered", 0.33, 0.55, 0.05),
        ("rectangular", 0.47, 3.3, 0.2),
    ],
)
def test_the_tables_match_solves_that_they_did_not_use(lattice, R, a, depth):
    direct = [PillarCell(lattice, R, a, axis).permeability(depth) for axis in (0, 1)]
    assert_allclose(looked_up(lattice, R, a, depth), direct, rtol=5e-3)


@given(cells())
def test_a_deep_cell_has_the_two_dimensional_permeability(cell):
    K, _ = two_dimensional(*cell)
    assert_allclose(looked_up(*cell, 1e5), K[:, 0], rtol=1e-4)
    assert_allclose(looked_up(*cell, 1e300), K[:, 0], rtol=1e-12)


@given(cells())
def test_a_shallow_cell_is_a_hele_shaw_cell(cell):
    _, net_D = two_dimensional(*cell)
    assert_allclose(looked_up(*cell, 1e-12), 1e-24 * net_D[:, 0] / 12, rtol=1e-4)


@pytest.mark.parametrize("lattice", ["rectangular", "staggered"])
def test_in_a_shallow_cell_each_pillar_is_wider_by_its_displacement_thickness(lattice):
    # A side wall takes as much flow from a slit as narrowing it by this share of its depth.
    displacement, R, a, depth = 93 * zeta(5) / np.pi**5, 0.35, 1.2, 0.02
    _, net_D = two_dimensional(lattice, R + displacement * depth, a)
    assert_allclose(looked_up(lattice, R, a, depth), depth**2 * net_D[:, 0] / 12, rtol=3e-3)


@given(cells(), st.floats(-8, 5).map(np.exp))
def test_K_rises_with_depth_and_is_below_both_of_its_limits(cell, depth):
    K, net_D = two_dimensional(*cell)
    found = looked_up(*cell, depth)
    assert (found > 0).all()
    assert (found < looked_up(*cell, 1.01 * depth)).all()
    assert (found < np.minimum(K, depth**2 * net_D / 12)[:, 0]).all()


@pytest.mark.parametrize(("lattice", "width"), [("rectangular", 1), ("staggered", 2)])
@pytest.mark.parametrize("a", [0.5, 0.7, 1.0, 1.9])
def test_a_quarter_turn_swaps_K11_and_K22(lattice, width, a):
    scale = width * a
    turned = looked_up(lattice, 0.2 / scale, 1 / (width * scale), 0.3 / scale)
    assert_allclose(looked_up(lattice, 0.2, a, 0.3), turned[::-1] * scale**2, rtol=1e-4)


def test_a_closed_direction_stays_closed():
    K11, K22 = looked_up("rectangular", 0.2, 0.4, 0.3)
    assert K22 == 0
    assert_allclose(K11, PillarCell("rectangular", 0.19995, 0.4, 0).permeability(0.3), rtol=5e-3)


def test_the_row_11_alone_gives_the_same_K11():
    R, a = np.array([0.1, 0.2, 0.4]), np.array([0.3, 1.0, 2.0])
    K, net_D = (each[:, 0] for each in two_dimensional("staggered", R, a))
    both = between_plates("staggered", R, a, 0.2, K, net_D)
    assert between_plates("staggered", R, a, 0.2, K[:1], net_D[:1]).tolist() == both[:1].tolist()
    assert between_plates("staggered", R, a, 0.2, K[0], net_D[0]).tolist() == both[0].tolist()


@pytest.mark.parametrize(
    ("R", "a", "depth", "words"),
    [
        (0.009, 1.0, 1.0, r"R reaches 0\.009.*between 0\.01 and 0\.5"),
        (0.02, 0.1, 1.0, r"a reaches 0\.1.*between 0\.125 and 8"),
        (0.2, 9.0, 1.0, r"a reaches 9.*between 0\.125 and 8"),
        (0.2, 1.0, 0.0, "depth is 0"),
        (0.2, 1.0, np.nan, "depth is nan"),
    ],
)
def test_outside_the_tables_the_error_names_their_range(R, a, depth, words):
    with pytest.raises(hc.DesignError, match=words):
        looked_up("rectangular", R, a, depth)
