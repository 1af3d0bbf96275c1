"""`rate` and `efficiency_curve`, against the formulas as others evaluated them."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from tests.support import ROOT

CASES = json.loads((ROOT / "tests/reference/real_filters.json").read_text())
MAT = hc.fibre_mat(thickness="1 mm", fibre_diameter="2 µm", phi=0.95, velocity="10 cm/s")
SAND = hc.packed_bed(
    thickness=0.6, grain_diameter="0.7 mm", phi=0.42, velocity="5 m/h", particle_diameter="1 µm"
)
CARBON = hc.packed_bed(thickness=0.05, grain_diameter=1e-3, phi=0.4, velocity="10 m/h", diffusivity=6e-10)


@pytest.mark.parametrize("case", CASES)
def test_ratings_agree_with_the_reference(case):
    arguments = {k: hc.Linear(*v) if isinstance(v, list) else v for k, v in case["given"].items()}
    rating = hc.rate(getattr(hc, case["kind"])(**arguments))
    assert rating.log_reduction == pytest.approx(case["log_reduction"], rel=1e-4)
    assert rating.pressure_drop_Pa == pytest.approx(case["pressure_drop_Pa"], rel=1e-4)
    assert rating.quality_factor_per_Pa == pytest.approx(
        -math.log(rating.penetration) / rating.pressure_drop_Pa
    )


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(0.3, 0.8), st.floats(1e-4, 1e-2), st.floats(1e-4, 1), st.sampled_from(["air", "water"]))
def test_a_beds_pressure_drop_is_that_of_the_fluids_package(phi, diameter, velocity, fluid):
    ergun = pytest.importorskip("fluids").Ergun
    bed = CARBON.with_parameters(phi=phi, grain_diameter=diameter, velocity=velocity, fluid=fluid)
    mu, rho = (1.81e-5, 1.204) if fluid == "air" else (1.002e-3, 998.2)
    drop, at_one_density = hc.rate(bed).pressure_drop_Pa, ergun(diameter, phi, velocity, rho, mu, L=0.05)
    if fluid == "water" or at_one_density < 0.05 * 101325:
        assert drop == pytest.approx(at_one_density, rel=1e-9)
    else:
        # The gas expands. Ergun's law holds at its mean pressure, exactly once the expansion is in full.
        denser = 1 + drop / (2 * 101325)
        at_the_mean = ergun(diameter, phi, velocity / denser, rho * denser, mu, L=0.05)
        assert drop == pytest.approx(at_the_mean, rel=1e-6 if at_one_density > 0.1 * 101325 else 0.03)


def test_a_bed_in_air_has_wakaos_film_and_the_exact_solution_of_a_dispersed_reactor():
    bed = CARBON.with_parameters(
        fluid="air", velocity=0.5, diffusivity=1e-5, thickness=0.005, grain_diameter=2e-3
    )
    film = (2 + 1.1 * (1.81 / 1.204) ** (1 / 3) * (1.204e-3 / 1.81e-5) ** 0.6) * 1e-5 / 2e-3
    Pe, Da = 0.5 * 0.005 / (0.28e-5 + 5e-4), 1800 * film * 0.01
    q = math.sqrt(1 + 4 * Da / Pe)  # Wehner and Wilhelm
    exact = (
        4
        * q
        * math.exp(Pe / 2)
        / ((1 + q) ** 2 * math.exp(q * Pe / 2) - (1 - q) ** 2 * math.exp(-q * Pe / 2))
    )
    assert hc.rate(bed).penetration == pytest.approx(exact, rel=1e-7)


def test_layers_multiply_their_penetrations_and_add_their_pressure_drops():
    layers = {"thickness": [3e-4, 1e-4, 2e-4], "fibre_diameter": [2e-5, 2e-6, 8e-6], "phi": [0.85, 0.95, 0.9]}
    whole, parts = (
        hc.rate(MAT.with_parameters(**layers)),
        [hc.rate(MAT.with_parameters(**{k: v[i] for k, v in layers.items()})) for i in range(3)],
    )
    assert whole.penetration == pytest.approx(math.prod(part.penetration for part in parts), rel=1e-9)
    assert whole.pressure_drop_Pa == pytest.approx(sum(part.pressure_drop_Pa for part in parts), rel=1e-9)


def test_the_solvers_take_a_mat_and_refuse_the_conditions_of_a_lattice():
    solution = hc.solve_filter(MAT)
    assert (solution.C_out, solution.pressure_drop) == pytest.approx(
        (hc.rate(MAT).penetration, 326.05), rel=1e-4
    )
    with pytest.raises(hc.DesignError, match="takes no Pe"):
        hc.solve_filter(MAT, Pe=3)
    with pytest.raises(hc.DesignError, match="a fibre mat has none"):
        hc.solve_sheet(MAT)


def test_a_chip_is_the_lattice_in_fast_flow():
    chip = hc.pillar_array(
        thickness="4 mm",
        pillar_diameter="20 µm",
        pitch="40 µm",
        velocity="1 mm/s",
        diffusivity=1e-10,
        adsorption=1e-6,
    )
    plain = hc.solve_filter(hc.Medium(R=0.25, a=1), Pe=4e4, gamma=4e3, inlet="flux", epsilon=0.01)
    assert hc.rate(chip).log_reduction == pytest.approx(plain.log_reduction)
    assert hc.rate(chip).pressure_drop_Pa == pytest.approx(plain.pressure_drop * 1.002e-3 * 4e-6 / 16e-10)


@pytest.mark.parametrize(
    ("design", "changes", "words"),
    [
        (MAT, {"phi": 0.6}, "Davies's pressure drop: 0.006 to 0.3"),
        (MAT, {"phi": hc.Linear(0.9, 0.1)}, "reaches 0.15, outside the range of Stechkina, Kirsch"),
        (MAT, {"fibre_diameter": "300 nm"}, "slips"),
        (MAT, {"particle_diameter": "10 nm"}, "above 100"),
        (MAT, {"fluid": "water"}, "aerosols"),
        (CARBON, {"velocity": 1e-7}, "0.0016 to 1500"),
        (CARBON, {"phi": 0.3}, "0.35 to 0.75"),
        (CARBON, {"fluid": "air"}, "3 to 10000"),
        (SAND, {"particle_diameter": "50 µm"}, "strained"),
    ],
)
def test_a_result_outside_a_range_names_it(design, changes, words):
    assert hc.rate(design).warnings == ()
    assert any(words in warning for warning in hc.rate(design.with_parameters(**changes)).warnings)


@pytest.mark.parametrize(
    "design",
    [MAT, SAND, MAT.with_parameters(fibre_diameter=hc.Linear(1e-5, -1.8e-5), phi=hc.Linear(0.9, -0.15))],
)
def test_the_efficiency_curve_is_the_rating_at_each_size(design):
    curve = hc.efficiency_curve(design)
    for size, logs in zip(curve.diameters_m[::20], curve.log_reduction[::20], strict=True):
        assert logs == pytest.approx(
            hc.rate(design.with_parameters(particle_diameter=size)).log_reduction, rel=1e-4
        )
    np.testing.assert_allclose(sum(curve.shares.values()), 1)
    assert curve.shares["diffusion"][0] > 0.8 > 0.01 > curve.shares["diffusion"][-1]
    around = hc.efficiency_curve(design, curve.most_penetrating_m * np.array([0.995, 1, 1.005])).penetration
    assert around.argmax() == 1
    assert curve.max_penetration == pytest.approx(around[1])
    assert curve.max_penetration >= curve.penetration.max()


def test_the_band_runs_to_lee_and_lius_fit():
    # At 100 nm and no inertia: Cc = 2.928, 𝒟 = 6.947e-10 m²/s, P = 287.9 and Ku = 0.7972.
    single = 1.6 * (0.95 / 0.7972) ** (1 / 3) * 287.9 ** (-2 / 3) + 0.6 * 0.95 * 0.05**2 / (0.7972 * 1.05)
    curve = hc.efficiency_curve(MAT.with_parameters(particle_density=1.0), ["100 nm"])
    low, high = curve.band
    assert -np.log(high[0]) == pytest.approx(4 * 0.05 * single * 1e-3 / (math.pi * 2e-6 * 0.95), rel=1e-3)
    assert low[0] == curve.penetration[0]
    assert list(curve.to_pandas())[:2] == ["diameter_m", "penetration"]


def test_what_cannot_be_rated_is_refused():
    with pytest.raises(hc.DesignError, match="needs physical sizes"):
        hc.rate(hc.Design(phi=0.8, a=1))
    with pytest.raises(hc.DesignError, match="fed particles"):
        hc.efficiency_curve(CARBON)
