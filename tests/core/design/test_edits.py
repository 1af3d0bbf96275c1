from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core.design import edits
from homog_core.design.presets import DEFAULT, PRESETS
from homog_core.medium.placement import count_cells, place_obstacles
from homog_core.physical.scales import EXAMPLES

ALL = [design for group in PRESETS.values() for design in group]
PAIRS = list(combinations(("phi", "R", "a"), 2))


def C_out(design):
    return hc.solve_filter(design.medium(), **design.conditions).C_out


@pytest.mark.parametrize("design", ALL, ids=lambda design: design.name)
def test_a_switch_of_pair_stays_possible_and_close(design):
    graded = any(line.gradient for line in design.profiles.values())
    for pair in PAIRS:
        switched = edits.with_pair(design, pair)
        assert set(switched.profiles) == set(pair)
        assert C_out(switched) == pytest.approx(C_out(design), abs=0.03 if graded else 1e-9)


def test_no_nearby_line_fits_better():
    x = np.linspace(0, 1, 201)
    target, line = np.log(DEFAULT.medium().properties(x).R), edits.with_pair(DEFAULT, ("R", "a")).R
    misfits = [
        np.sum((np.log(line(x) + up + tilt * (x - 0.5)) - target) ** 2)
        for up, tilt in [(0, 0), (1e-3, 0), (-1e-3, 0), (0, 2e-3), (0, -2e-3)]
    ]
    assert np.argmin(misfits) == 0


@pytest.mark.parametrize("pair", PAIRS)
def test_even_an_impossible_design_can_switch_its_pair(pair):
    for fields in (
        {"phi": 1.2, "a": 1},
        {"R": hc.Linear(0.1, 3), "a": -1},
        {"phi": hc.Linear(0.9, 1), "R": 0.7},
    ):
        assert set(edits.with_pair(hc.Design(**fields), pair).profiles) == set(pair)


def test_reversing_mirrors_lines_and_layers():
    design = hc.Design(R=hc.Piecewise([0, 0.3, 0.3, 1], [0.1, 0.2, 0.4, 0.3]), a=hc.Linear(2, 1))
    x = np.linspace(0, 1, 8)
    assert_allclose(edits.reverse(design).medium().properties(x).phi, design.medium().properties(1 - x).phi)


def test_in_physical_units_a_rate_sets_a_velocity():
    design = edits.with_scales(DEFAULT, EXAMPLES[0].scales)
    stopped = edits.with_rate(design, "Pe", 0)
    assert stopped.scales.velocity == 0
    assert edits.with_rate(stopped, "Pe", 3 * design.Pe).scales.velocity == pytest.approx(
        3 * design.scales.velocity
    )


def test_obstacles_stand_one_to_a_cell():
    # With a = 1 + x, ∫dx/a = log(1 + x).
    medium = hc.Medium(R=hc.Linear(0.2, 0.1), a=hc.Linear(1.5, 1))
    placed = place_obstacles(medium, 10)
    assert placed.epsilon == pytest.approx(np.log(2) / 10, rel=1e-6)
    assert_allclose(placed.x, 2 ** ((np.arange(10) + 0.5) / 10) - 1, atol=1e-6)
    assert_allclose(placed.R, 0.15 + 0.1 * placed.x)
    assert count_cells(medium, placed.epsilon) == pytest.approx(10)
