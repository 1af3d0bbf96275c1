import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core.pictures import multigrid, network, solve, threads
from tests.core.pictures.drawings import ball, blobs, random_discs
from tests.support import public_data


def solved(pores, **options):
    return hc.solve_image(hc.Image(pores, pixel=1), **options)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("width", [1, 4, 15])
def test_a_slot_has_the_exact_solution_of_poiseuille_flow_on_its_grid(width, periodic):
    pores = np.zeros((width + 5, 9), bool)
    pores[2 : 2 + width] = True
    found = solved(pores, periodic=periodic)
    assert found.tortuosity == pytest.approx(1, abs=1e-12)
    assert found.permeability_m2 == pytest.approx(found.phi * (width**2 + 2) / 12, rel=1e-7)
    assert found.profile.permeability_m2 == pytest.approx(np.full(9, found.permeability_m2), rel=1e-4)
    assert found.errors["net_diffusivity"] == 0


def test_a_square_duct_converges_to_its_series_at_second_order():
    def error(side):
        found = solved(np.pad(np.ones((4, side, side), bool), [(0, 0), (1, 1), (1, 1)]), along="z")
        return found.permeability_m2 / (found.phi * 0.0351443 * side**2) - 1

    assert error(8) / error(16) == pytest.approx(4, rel=0.05)


def test_a_square_obstacle_converges_to_obnosovs_value():
    errors = [
        solved(
            np.pad(np.zeros((side, side), bool), side // 2, constant_values=True), periodic=True, flow=False
        ).net_diffusivity
        * math.sqrt(3)
        - 1
        for side in (16, 64)
    ]
    assert abs(errors[1]) < min(2e-3, abs(errors[0]) / 5)


def test_a_winding_path_has_the_resistance_of_its_length():
    pores = np.zeros((151, 151), bool)
    pores[:, ::2] = True
    pores[0, 1::4] = pores[-1, 3::4] = True
    pores[1:, 0] = pores[1:, -1] = False
    # The path has 150 links down each of 74 columns, 150 across the picture, and half a link at each end.
    links = 74 * 150 + 150 + 1
    assert solved(pores, flow=False).net_diffusivity == pytest.approx(1 / links, rel=1e-6)


def test_drawn_circles_converge_to_the_tables_within_the_estimated_errors():
    exact = hc.properties(R=0.3, a=1)
    errors = []
    for count in 32, 64, 128:
        found = solved(ball(count, 0.3), periodic=True)
        errors.append(abs(found.net_diffusivity / (exact.phi * exact.D11) - 1))
        assert found.errors["net_diffusivity"] / 2 < errors[-1] < found.errors["net_diffusivity"]
        assert found.permeability_m2 / count**2 == pytest.approx(
            exact.K11, rel=found.errors["permeability_m2"]
        )
        assert found.surface_per_m * count == pytest.approx(2 * math.pi * 0.3, rel=0.01)
    assert errors[2] < errors[1] / 1.5 < errors[0] / 1.5**2
    assert found.errors["permeability_m2"] < 0.01


def test_drawn_spheres_converge_to_the_tables():
    exact = hc.properties(R=0.35, a=1, lattice="spheres")
    coarse = solved(ball(16, 0.35, 3), periodic=True)
    # The cell's faces are planes of symmetry, so a sample is the same problem, and needs one solve.
    fine = solved(ball(48, 0.35, 3))
    assert fine.permeability_m2 / 48**2 == pytest.approx(exact.K11, rel=0.02)
    assert fine.surface_per_m * 48 == pytest.approx(4 * math.pi * 0.35**2, rel=0.01)
    coarse_error, fine_error = (
        abs(each.net_diffusivity / (exact.phi * exact.D11) - 1) for each in (coarse, fine)
    )
    assert fine_error < min(coarse_error / 2, fine.errors["net_diffusivity"])
    assert coarse.permeability_tensor_m2 == pytest.approx(coarse.permeability_m2 * np.eye(3), abs=1e-5)
    assert solved(ball(16, 0.35, 3)).permeability_m2 == pytest.approx(coarse.permeability_m2, rel=1e-6)


def test_a_tilted_ellipse_has_the_tensors_of_the_finite_elements():
    cell = hc.solve_cell(a=1, obstacles=[hc.Ellipse(0.35, 0.15, angle=30)])
    y, x = (np.indices((127, 127)) + 0.5) / 127 - 0.5
    turned = (x + 1j * y) * np.exp(-1j * math.pi / 6)
    found = solved(np.hypot(turned.real / 0.35, turned.imag / 0.15) > 1, periodic=True, along="y")
    assert found.permeability_tensor_m2 / 127**2 == pytest.approx(cell.K, rel=0.02)
    assert found.net_diffusivity_tensor == pytest.approx(cell.phi * cell.D, rel=0.02)
    assert found.permeability_m2 == found.permeability_tensor_m2[1, 1]


def test_the_estimated_errors_hold_for_discs_that_they_were_not_fitted_to():
    fine = solved(random_discs(384, 20, 0.08, seed=11))
    for count in 48, 96:
        found = solved(random_discs(count, 20, 0.08, seed=11))
        assert found.net_diffusivity == pytest.approx(
            fine.net_diffusivity, rel=1.5 * found.errors["net_diffusivity"]
        )
        K = found.permeability_m2 * (384 / count) ** 2
        assert pytest.approx(fine.permeability_m2, rel=1.5 * found.errors["permeability_m2"]) == K


@pytest.mark.parametrize(
    ("name", "reading", "along", "phi", "net_diffusivity", "K"),
    [
        ("slice-sand.tif", {"pores": 0}, "y", 0.35975, 0.075912, 0.194),
        ("slice-limestone.tif", {"pores": 1}, "x", 0.53391, 0.18435, 4.58),
        ("ct-carbon-felt.tif", {"pores": "dark", "threshold": 89}, "x", 0.83286, 0.63437, None),
        ("ct-carbon-felt.tif", {"pores": "dark", "threshold": 89}, "y", 0.83286, 0.73464, None),
        ("ct-carbon-felt.tif", {"pores": "dark", "threshold": 89}, "z", 0.83286, 0.70406, None),
        (
            "stack-electrode.tif",
            {"pores": 0, "crop": dict.fromkeys("xyz", (0, 128))},
            "z",
            0.45351,
            0.21703,
            None,
        ),
    ],
)
def test_public_pictures_have_the_values_of_other_solvers(name, reading, along, phi, net_diffusivity, K):
    image = hc.read_image(public_data(name), pixel="2 µm", **reading)
    found = hc.solve_image(image, along=along, flow=K is not None)
    assert found.phi == pytest.approx(phi, abs=1e-5)
    assert found.net_diffusivity == pytest.approx(net_diffusivity, rel=1e-4)
    if K is not None:
        assert found.permeability_m2 / 4e-12 == pytest.approx(K, rel=3e-3)
        # Splitting the sand's pixels in four lowers its K by 18 %.
        flagged = any("permeability K may be wrong" in warning for warning in found.warnings)
        assert flagged == (found.errors["permeability_m2"] > 0.15) == (name == "slice-sand.tif")


SHAPES = st.lists(st.integers(2, 9), min_size=2, max_size=3).map(tuple)


@settings(max_examples=40)
@given(SHAPES, st.floats(0.4, 0.95), st.integers(0, 999), st.booleans())
def test_any_small_picture_obeys_the_bounds_the_symmetries_and_its_own_profile(shape, phi, seed, periodic):
    pores = np.random.default_rng(seed).random(shape) < phi
    pores.flat[0] = False
    found = solved(pores, periodic=periodic)
    assert 0 <= found.net_diffusivity <= found.open_phi * (1 + 1e-9) <= found.phi * (1 + 1e-9)
    assert (found.permeability_m2 > 0) == (found.net_diffusivity > 0)
    other = np.flip(pores).T
    if periodic:
        other = np.roll(other, (1, 2), (0, 1))
    turned = solved(other, periodic=periodic, along="xyz"[len(shape) - 1])
    assert turned.net_diffusivity == pytest.approx(found.net_diffusivity, rel=1e-6)
    assert turned.permeability_m2 == pytest.approx(found.permeability_m2, rel=1e-6)
    profile = found.profile
    assert [profile.phi.mean(), profile.surface_per_m.mean()] == pytest.approx(
        [found.phi, found.surface_per_m]
    )
    if found.net_diffusivity:
        assert np.mean(1 / profile.net_diffusivity) == pytest.approx(1 / found.net_diffusivity)
        assert np.mean(1 / profile.permeability_m2) == pytest.approx(1 / found.permeability_m2)
        assert profile.tortuosity.min() > 1 - 1e-3
        # The same flux passes every cross-section.
        for field in found.fields.velocity, found.fields.diffusive_flux:
            assert field[..., 0].reshape(-1, shape[-1]).mean(axis=0) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("shape", [(45, 38), (13, 14, 11), (12, 12, 12)])
def test_multigrid_on_threads_in_single_precision_agrees_with_factorisation(shape, periodic, monkeypatch):
    pores = blobs(shape, 0.7, seed=1, size=1.2)
    monkeypatch.setattr(multigrid, "COARSEST_NODES", {2: 10**6, 3: 10**6})
    direct = solved(pores, periodic=periodic)
    monkeypatch.setattr(multigrid, "COARSEST_NODES", {2: 40, 3: 40})
    monkeypatch.setattr(network, "BAND_ROWS", 600)
    monkeypatch.setattr(network, "COMPACT_NODES", 1150)
    monkeypatch.setattr(threads, "MIN_PIXELS", 0)
    cycled = solved(pores, periodic=periodic, tolerance=1e-4)
    assert direct.net_diffusivity > 0
    assert cycled.net_diffusivity == pytest.approx(direct.net_diffusivity, rel=1e-4)
    assert cycled.permeability_m2 == pytest.approx(direct.permeability_m2, rel=1e-4)


def test_the_profile_of_two_layers_has_each_layers_own_coefficients():
    cells = ball(24, 0.2), ball(24, 0.4)
    profile = solved(np.hstack([cells[0]] * 8 + [cells[1]] * 8)).profile
    for cell, layer in zip(cells, (4 * 24, 12 * 24), strict=True):
        alone = solved(cell, periodic=True)
        for name in "phi", "net_diffusivity", "permeability_m2", "surface_per_m":
            assert getattr(profile, name)[layer] == pytest.approx(getattr(alone, name), rel=0.02)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("pores", [np.eye(8, dtype=bool), ~np.eye(8, dtype=bool), np.zeros((3, 4, 5), bool)])
def test_pores_that_do_not_join_give_exact_zeros_and_say_so(pores, periodic):
    found = solved(pores, periodic=periodic)
    if periodic and pores.mean() > 0.5:
        # Across the cell's sides, the two triangles join into a diagonal band.
        assert found.net_diffusivity_tensor == pytest.approx(np.full((2, 2), found.net_diffusivity))
        return
    assert (found.net_diffusivity, found.permeability_m2, found.tortuosity) == (0, 0, math.inf)
    assert found.phi == pores.mean()
    assert "do not join" in found.warnings[0]
    assert not found.profile.permeability_m2.any()
    assert not found.fields.velocity.any()


def test_a_cell_that_is_open_one_way_has_exact_zeros_the_other_way():
    pores = ball(16, 0.3)
    pores[:, 0] = False
    found = solved(pores, periodic=True)
    for tensor in found.net_diffusivity_tensor, found.permeability_tensor_m2:
        assert (tensor != 0).tolist() == [[False, False], [False, True]]


def test_a_sealed_pore_counts_in_the_porosity_alone():
    hollow = ball(32, 0.4) | ~ball(32, 0.2)
    with_pore, without = solved(hollow), solved(ball(32, 0.4))
    assert with_pore.phi > with_pore.open_phi == without.phi
    assert (with_pore.net_diffusivity, with_pore.permeability_m2) == (
        without.net_diffusivity,
        without.permeability_m2,
    )
    assert "does not lead through" in with_pore.warnings[0]
    assert "flat" in with_pore.warnings[-1]


def test_a_result_scales_with_the_pixel_reports_progress_and_pickles():
    calls = []
    found = hc.solve_image(hc.Image(ball(20, 0.3), "3 µm"), progress=lambda *call: calls.append(call))
    unit = solved(ball(20, 0.3))
    assert found.permeability_m2 / 9e-12 == pytest.approx(unit.permeability_m2)
    assert found.surface_per_m == pytest.approx(unit.surface_per_m / 3e-6)
    assert calls == sorted(calls)
    assert calls[-1] == (100, 100)
    copy = pickle.loads(pickle.dumps(found))
    assert copy.to_pandas()["depth_m"].iloc[-1] == pytest.approx(58.5e-6)
    assert copy.fields.concentration[0, [0, -1]] == pytest.approx([1, 0], abs=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"along": "z"}, "flat"),
        ({"along": 0}, "along must be"),
        ({"periodic": "no"}, "True or False"),
        ({"tolerance": 0}, "tolerance is 0"),
        ({"smoothing": "-1 m"}, "smoothing is -1"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(hc.DesignError, match=message):
        solved(ball(8, 0.3), **options)


def test_open_fluid_and_pictures_past_the_limits_are_refused(monkeypatch):
    assert solved(np.ones((4, 4), bool), flow=False).net_diffusivity == 1
    with pytest.raises(hc.DesignError, match="no solid"):
        solved(np.ones((4, 4), bool))
    with pytest.raises(hc.DesignError, match="must be an Image"):
        hc.solve_image(ball(8, 0.3))
    monkeypatch.setattr(solve, "MAX_FLOW_PORE_PIXELS", 10)
    with pytest.raises(hc.DesignError, match="flow=False"):
        solved(ball(8, 0.3))
    monkeypatch.setattr(solve, "MAX_SOLVED_PIXELS", 10)
    with pytest.raises(hc.DesignError, match="Crop it or bin it"):
        solved(ball(8, 0.3), flow=False)
