import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core.medium.lattices import LATTICES
from homog_core.tables.build_staggered import build_staggered_table
from homog_core.tables.staggered import StaggeredLookup
from homog_core.tables.store import SHIPPED, read_patched_table, read_record, write_table
from tests.support import NAMES, TESTS, looked_up, reference

LATTICE = LATTICES["staggered"]
HEXAGONAL = np.sqrt(3) / 2


def staggered(R, a):
    return looked_up(R=R, a=a, lattice="staggered")


def anywhere(count, least_gap=1e-6):
    rng = np.random.default_rng(1)
    a = np.exp(rng.normal(np.log(0.5), 1.2, count))
    return LATTICE.largest_radius(a) / (1 + np.exp(rng.uniform(np.log(least_gap), 9, count))), a


@pytest.mark.parametrize("case", reference("staggered"), ids=lambda case: f"{case['R']}-{case['a']}")
def test_the_table_gives_the_reference_values(case):
    assert_allclose(staggered(case["R"], case["a"]), [case[name] for name in NAMES], rtol=2e-5)


@pytest.mark.parametrize(
    ("R", "a"),
    [(0.49, 0.86), (0.349, 0.5), (0.335, 1.31), (0.45, 3.5), (0.059, 0.06), (0.2, 0.21), (4e-4, 0.3)],
)
def test_tight_long_short_and_dilute_cells_match_a_solve(R, a):
    cell = hc.solve_cell(*LATTICE.cell(R, a), resolution=0.7)
    assert_allclose(staggered(R, a), np.r_[cell.K.diagonal(), cell.D.diagonal()], rtol=2e-5)


def test_the_hexagonal_lattice_is_isotropic_and_has_the_published_diffusivity():
    K11, K22, D11, D22 = staggered(0.5 / (1 + np.geomspace(1e-7, 1e6, 300)), HEXAGONAL)
    assert_allclose([K11, D11], [K22, D22], rtol=2e-5)
    cell = hc.properties(phi=[0.9, 0.7, 0.5], a=HEXAGONAL, lattice="staggered")
    assert_allclose(cell.phi * cell.D11, [0.818182, 0.538442, 0.332809], rtol=5e-6)


@pytest.mark.parametrize(("gaps", "tolerance"), [((1e-4, 1e6), 2e-5), ((1e-9, 1e-4), 1e-4)])
def test_at_a_half_it_is_the_square_lattice_turned(gaps, tolerance):
    R = 0.5 / (1 + np.geomspace(*gaps, 300))
    assert_allclose(
        staggered(R / np.sqrt(2), 0.5), looked_up(R=R, a=1) / [[2], [2], [1], [1]], rtol=tolerance
    )


def test_a_quarter_turn_swaps_the_directions():
    R, a = anywhere(500)
    K11, K22, D11, D22 = staggered(R / (2 * a), 1 / (4 * a))
    assert_allclose(staggered(R, a), [4 * a * a * K22, 4 * a * a * K11, D22, D11], rtol=1e-6)


@pytest.mark.parametrize(
    ("R", "a", "closed"),
    [(0.5, 1.5, [0, 2]), (0.2, 0.2, [1, 3]), (np.hypot(0.6, 0.5) / 2, 0.6, [0, 1, 2, 3]), (0.5, 4, [0, 2])],
)
def test_a_direction_closes_to_exactly_zero_and_by_lubrication_theory(R, a, closed):
    assert list(np.flatnonzero(staggered(R, a) == 0)) == closed
    ratio = staggered(R * (1 - 4e-10), a) / staggered(R * (1 - 1e-10), a)
    assert_allclose(ratio, [[32, 32, 2, 2][k] if k in closed else 1 for k in range(4)], rtol=1e-4)


def test_a_narrow_throat_has_its_exact_permeability():
    gap, a = 1e-8, 1.2
    assert staggered(0.5 - gap / 2, a)[0] == pytest.approx(
        2 * a * gap**2.5 / (9 * np.pi * np.sqrt(0.5)), 1e-5
    )


def test_nothing_jumps_where_the_patches_and_limits_meet():
    radii, spacings = np.geomspace(1e-5, 0.4999, 1000), np.geomspace(0.5, 3, 1000)
    for R, a in (radii, 0.5), (radii, 3), (1 / 3, spacings), (1e-3, spacings):
        R, a = np.broadcast_arrays(R, a * 1.0)
        R, a = np.array([R, a])[:, LATTICE.largest_radius(a) > R * 1.00001]
        below, above = (staggered(R * (1 + step), a * (1 + step)) for step in (-1e-13, 1e-13))
        assert_allclose(below, above, rtol=1e-5)


def test_a_larger_obstacle_always_passes_less():
    R, a = anywhere(3000)
    smaller, larger = staggered(0.99 * R, a), staggered(R, a)
    assert (larger > 0).all()
    assert (larger[:2] < smaller[:2]).all()
    assert (smaller[2:] <= 1).all()


def test_the_shipped_table_states_its_error():
    record = read_record(SHIPPED / "staggered.json")
    assert record["unseen_cells"] >= 100
    assert max(record["largest_relative_error"].values()) < 2e-5


def test_a_coarse_build_measures_its_own_error_and_matches_the_sample(tmp_path):
    table = build_staggered_table(
        nodes={"dense": (2, 2), "open": (2, 2)}, resolution=0.5, checks=2, workers=1
    )
    write_table(table, tmp_path / "t.json")
    assert max(read_record(tmp_path / "t.json")["largest_relative_error"].values()) > 1e-2
    R, a = np.array([1 / 3]), np.array([3.0])
    for path in tmp_path / "t.json", TESTS / "samples" / "patched-table-v1.json":
        found = StaggeredLookup(read_patched_table(path))(R, LATTICE.gaps(R, a) / (2 * R) * (1 - 1e-12))
        assert_allclose(found, looked_up(R=R, a=a), rtol=1e-4)
