"""Slip, charge, aerosols and the state of the gas, against the reference and against first principles."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import homog_core as hc
from homog_core import fibre_mat
from homog_core.medium.real import electret
from homog_core.medium.real.bed import wall_factor
from homog_core.medium.real.fibres import kuwabara
from homog_core.medium.real.flow import Flow
from homog_core.studies.real.rating import headline_log_removal
from tests.support import reference

MELT_BLOWN = reference("air_filters")[1]["given"]
AIR = Flow(0.1, 1.81e-5, 1.204, True)


@pytest.mark.parametrize("case", reference("air_filters"))
def test_air_filters_agree_with_the_reference(case):
    rating = hc.rate(fibre_mat(**case["given"]))
    for name in "penetration", "penetration_by_count":
        assert math.log(getattr(rating, name)) == pytest.approx(math.log(case[name]), rel=1e-4)
    assert rating.pressure_drop_Pa == pytest.approx(case["pressure_drop_Pa"], rel=1e-4)


def caught_in_kuwabaras_cell(solidity, force, angles):
    """The efficiency of a fibre of radius 1 in a unit flow, from the paths of points with no inertia.

    `force` gives the radial and tangential drift, at a radius and an angle from the axis of the charge.
    Paths start evenly in the stream function, so the share that is caught is the share of the flow.
    """
    Ku, cell = kuwabara(solidity), solidity**-0.5

    def velocity(z, axis):
        r, theta = np.abs(z), np.angle(z)
        shape = 2 * np.log(r) - 1 + solidity + (1 - solidity / 2) / r**2 - solidity * r**2 / 2
        slope = 2 / r - (2 - solidity) / r**3 - solidity * r
        radial, tangential = force(r, theta - axis)
        radial = radial + shape * np.cos(theta) / (2 * Ku)
        tangential = tangential - (shape + r * slope) * np.sin(theta) / (2 * Ku)
        return (radial + 1j * tangential) * z / r

    # The starts crowd on the axis, where the few paths lie that a weak force catches.
    edges = cell * np.sinh(np.linspace(-5, 5, 401)) / np.sinh(5)
    heights, axis = (each.ravel() for each in np.meshgrid((edges[1:] + edges[:-1]) / 2, angles))
    z = -np.sqrt(cell**2 - heights**2) + 1j * heights
    flux = np.tile(np.diff(edges), len(angles))
    caught = 0.0
    for _ in range(1500):
        step = 0.01 + 0.1 * (np.abs(z) - 1)
        first = velocity(z, axis)
        second = velocity(z + step / 2 * first / np.abs(first), axis)
        z = z + step * second / np.abs(second)
        hit = np.abs(z) <= 1
        caught += flux[hit].sum()
        moving = ~hit & (np.abs(z) <= cell)
        z, axis, flux = z[moving], axis[moving], flux[moving]
        if not len(z):
            break
    return caught / (2 * len(angles))


@pytest.mark.parametrize("solidity", [0.02, 0.15])
@pytest.mark.parametrize("number", [0.02, 0.2, 1.0])
def test_the_coulomb_term_follows_the_paths_of_charged_particles(solidity, number):
    def force(r, angle):  # The field of a line dipole.
        return number * np.cos(angle) / r**2, number * np.sin(angle) / r**2

    paths = caught_in_kuwabaras_cell(solidity, force, (np.arange(8) + 0.5) * np.pi / 8)
    assert electret.coulomb_efficiency(number) == pytest.approx(paths, rel=0.12)


@pytest.mark.parametrize("solidity", [0.02, 0.15])
@pytest.mark.parametrize("number", [0.01, 0.1, 2.0])
def test_the_dipole_term_follows_the_paths_of_neutral_particles(solidity, number):
    def force(r, angle):  # The gradient of the field's square, which falls as 1/r⁴ at every angle.
        return -number / r**5, 0 * angle

    paths = caught_in_kuwabaras_cell(solidity, force, np.zeros(1))
    assert electret.dipole_efficiency(number, kuwabara(solidity)) == pytest.approx(paths, rel=0.09)


def test_the_electric_numbers_are_the_drifts_at_the_fibres_surface():
    mat = fibre_mat(**MELT_BLOWN).kind.source()
    particle, eps0, radius = mat.particles.sized(2e-7), 8.8541878e-12, 1.5e-6
    field = 5e-5 / (eps0 * (1 + 2.2))
    drag = 3 * math.pi * 1.81e-5 * 2e-7 * 0.0944 / particle.slip(mat.flow)
    # The force on a dielectric sphere is 2π ε₀ a³ (ε − 1)/(ε + 2) ∇E².
    pull = 2 * math.pi * eps0 * 1e-21 * 4.9 / 7.9 * 4 * field**2 / radius
    assert electret.coulomb_number(mat.flow, 5e-5, 2.2, particle) == pytest.approx(
        1.602177e-19 * field / drag
    )
    assert electret.dipole_number(mat.flow, 5e-5, 2.2, 3e-6, particle) == pytest.approx(pull / drag)


def test_a_particle_keeps_its_charge_from_one_layer_to_the_next():
    one = MELT_BLOWN | {"particle_spread": 1}
    whole = hc.rate(fibre_mat(**one))
    halves = hc.rate(fibre_mat(**one | {"thickness": [1.25e-4] * 2, "charge": [5e-5] * 2}))
    assert halves.penetration == pytest.approx(whole.penetration, rel=1e-9)
    assert whole.penetration > 1.2 * hc.rate(fibre_mat(**one | {"thickness": 1.25e-4})).penetration ** 2


def test_each_layer_has_its_own_charge():
    one = MELT_BLOWN | {"particle_spread": 1}
    both = hc.rate(fibre_mat(**one | {"thickness": [2.5e-4] * 2, "charge": [0, 5e-5]}))
    apart = [hc.rate(fibre_mat(**one | {"charge": each})).penetration for each in (0, 5e-5)]
    assert both.penetration == pytest.approx(math.prod(apart), rel=1e-9)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(-1.5, 1.5), st.floats(0, 1e-4), st.floats(1, 2.5), st.floats(2e-8, 1e-6))
def test_the_steady_solver_sees_the_aerosol_that_is_rated(slope, charge, spread, size):
    changes = {"fibre_diameter": hc.Linear(8e-6, 8e-6 * slope), "charge": hc.Linear(charge, charge * slope)}
    mat = fibre_mat(**MELT_BLOWN | changes | {"particle_spread": spread, "particle_diameter": size})
    rating = hc.rate(mat)
    assert hc.solve_filter(mat).log_reduction == pytest.approx(rating.log_reduction, rel=1e-3)
    assert (np.diff(rating.C) <= 1e-12).all()


def test_an_aerosol_is_the_sum_of_its_sizes():
    mat = fibre_mat(**MELT_BLOWN | {"thickness": 1.5e-3, "particle_diameter": 1e-6, "particle_spread": 2.5})
    sizes = np.geomspace(1e-9, 1e-3, 1000)
    curve = hc.efficiency_curve(mat, sizes)
    mass = sizes**3 * np.exp(-(np.log(sizes / 1e-6) ** 2) / (2 * math.log(2.5) ** 2))
    assert hc.rate(mat).penetration == pytest.approx(mass @ curve.penetration / mass.sum(), rel=1e-3)
    np.testing.assert_allclose(sum(curve.shares.values()), 1)
    assert {"Coulomb force", "induced dipole"} < set(curve.shares)


def test_air_and_water_have_their_tabulated_properties():
    # From Incropera's tables: air at 400 K, and water at 280 K.
    hot = AIR.at(400.0)
    assert (hot.viscosity, hot.density) == pytest.approx((2.301e-5, 0.8711 * 1.01325), rel=0.01)
    assert hot.mean_free_path == pytest.approx(66e-9 * hot.viscosity / 1.81e-5 * math.sqrt(400 / 293.15))
    assert AIR.at(pressure=2 * 101325).mean_free_path == pytest.approx(33e-9)
    water = Flow(1e-3, 1.002e-3, 998.2, False)
    assert water.at(280.0).viscosity == pytest.approx(1.422e-3, rel=0.01)
    with pytest.raises(hc.DesignError, match="Celsius"):
        water.at(20.0)


def test_dense_air_has_a_shorter_mean_free_path():
    mat = hc.fibre_mat(
        thickness="1 mm",
        fibre_diameter="3 µm",
        phi=0.92,
        velocity=0.1,
        particle_diameter="100 nm",
        density=9.6,
    )
    assert hc.rate(mat).penetration == pytest.approx(0.412, abs=5e-4)
    squeezed = mat.with_parameters(density=None, pressure=9.6 / 1.204 * 101325, temperature="20 °C")
    assert hc.rate(squeezed).penetration == pytest.approx(hc.rate(mat).penetration)


def test_a_gas_expands_through_a_tight_bed():
    bed = hc.packed_bed(
        thickness=1, grain_diameter="0.25 mm", phi=0.38, velocity=0.5, fluid="air", diffusivity=1e-5
    )
    rating = hc.rate(bed)
    assert rating.pressure_drop_Pa == pytest.approx(113e3, rel=1e-3)
    assert hc.solve_filter(bed).pressure_drop == pytest.approx(rating.pressure_drop_Pa)
    squares = (rating.pressure_Pa + 101325) ** 2
    np.testing.assert_allclose(squares, np.interp(rating.depth_m, [0, 1], squares[[0, -1]]), rtol=1e-5)
    assert any("expands" in warning for warning in rating.warnings)


def test_the_pressure_drop_rises_steadily_as_expansion_sets_in():
    drops = np.linspace(0, 2e4, 401)
    steps = np.diff([AIR.expanded(drop) for drop in drops]) / 50
    assert 0.75 < steps.min() <= steps.max() < 1 + 1e-9


def test_a_narrow_column_warns_of_its_wall():
    fluids = pytest.importorskip("fluids.packed_bed")
    bed = hc.packed_bed(
        thickness=0.1,
        grain_diameter=1.2e-3,
        phi=0.4,
        flow_rate="10 mL/min",
        column_diameter="6 mm",
        diffusivity=6e-10,
    )
    flow = bed.kind.source().flow
    narrow, wide = (
        fluids.Harrison_Brunner_Hecker(1.2e-3, 0.4, flow.velocity, 998.2, 1.002e-3, Dt=each)
        for each in (6e-3, None)
    )
    assert wall_factor(flow, 0.6, 1.2e-3, 6e-3) == pytest.approx(narrow / wide)
    assert "about +27 %" in hc.rate(bed).warnings[0]
    assert hc.rate(bed.with_parameters(column_diameter=0.1)).warnings == ()


def test_the_curve_of_a_long_profile_needs_little_memory():
    x = np.linspace(0, 1, 10_000)
    mat = fibre_mat(thickness=1e-3, fibre_diameter=hc.Piecewise(x, 4e-6 - 2e-6 * x), phi=0.95, velocity=0.1)
    sizes = np.geomspace(1e-8, 1e-5, 100)
    tracemalloc.start()
    found = hc.efficiency_curve(mat, sizes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6  # One array of every size at every place would take 24 MB.
    straight = hc.efficiency_curve(mat.with_parameters(fibre_diameter=hc.Linear(3e-6, -2e-6)), sizes)
    np.testing.assert_allclose(found.log_reduction, straight.log_reduction, rtol=1e-3)


def test_a_charge_must_be_possible():
    with pytest.raises(hc.DesignError, match=r"The charge is 50 C/m²"):
        fibre_mat(**MELT_BLOWN | {"charge": 50})


def test_a_headline_stops_at_six_log():
    assert [headline_log_removal(each) for each in (0.5, 6.0, 2070.0)] == ["0.5 log", "6 log", "over 6 log"]
