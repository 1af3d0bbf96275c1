import math

import numpy as np
import pytest

import homog_core as hc
from homog_core.io.documents import Document, from_link
from homog_core.medium.placement import place_obstacles
from homog_core.pictures.example import example_micrograph
from homog_core.pictures.thumbnail import thumbnail_of, thumbnail_pores
from tests.core.pictures.drawings import ball, blobs
from tests.support import linear_medium, reference

RUN = {"velocity": "10 µm/s", "diffusivity": 1e-9, "adsorption": "1 µm/s"}
UNIFORM = {"thickness": "0.3 mm", "phi": 0.6, "permeability": 2e-12, "tortuosity": 2, "surface": 1e5}


@pytest.mark.parametrize("case", [case for case in reference("pore_scale") if case["cells"] in (5, 10)])
def test_a_drawn_lattice_is_the_filter_that_resolving_every_obstacle_finds(case):
    epsilon, centres, radii = place_obstacles(linear_medium(case["medium"]), case["cells"])
    # The lattice is mirrored in the middle of each row, so half a row is the whole problem.
    y, x = (np.mgrid[:48, : round(96 / epsilon)] + 0.5) / 96
    pores = np.all(
        [np.hypot(x - middle / epsilon, y) > R for middle, R in zip(centres, radii, strict=True)], axis=0
    )
    height, length, diffusivity, viscosity = 96e-6, 96e-6 / epsilon, 1e-9, 1e-3
    velocity = case["Pe"] * diffusivity / length
    design = hc.imaged_filter(
        hc.Image(pores, pixel="1 µm"),
        velocity=velocity,
        diffusivity=diffusivity,
        adsorption=case["gamma"] * height * diffusivity / length**2,
        viscosity=viscosity,
        inlet="fixed",
    )
    solved = hc.solve_filter(design)
    assert solved.C_out == pytest.approx(case["C_out"], rel=5e-3)
    drop = solved.pressure_drop * height**2 / (viscosity * velocity * length)
    assert drop == pytest.approx(case["pressure_drop"], rel=0.02)


def test_a_uniform_filter_has_wehner_and_wilhelms_outlet_concentration():
    design = hc.measured_filter(**UNIFORM, **RUN)
    peclet, damkohler = 1e-5 * 3e-4 / (0.3 * 1e-9), 1e-6 * 1e5 * 3e-4 / 1e-5
    root = math.sqrt(1 + 4 * damkohler / peclet)
    exact = 4 * root * math.exp(peclet / 2)
    exact /= (1 + root) ** 2 * math.exp(root * peclet / 2) - (1 - root) ** 2 * math.exp(-root * peclet / 2)
    assert hc.rate(design).penetration == pytest.approx(exact, rel=1e-6)
    assert hc.solve_transient(design, times=[0, 20]).C_out[-1] == pytest.approx(exact, abs=1e-4)
    assert hc.solve_filter(design.changed(inlet="fixed")).C_out > 1.1 * exact
    assert hc.rate(design).warnings == ()


def test_a_measured_permeability_is_used_as_it_is():
    K = hc.Piecewise([0, 0.5, 1], [2e-11, 6e-12, 8e-14])
    design = hc.measured_filter(**UNIFORM | {"permeability": K}, **RUN, viscosity=1e-3)
    resistance = (math.log(20 / 6) / 14e-12 + math.log(6 / 0.08) / 5.92e-12) / 2
    assert hc.rate(design).pressure_drop_Pa == pytest.approx(1e-3 * 1e-5 * 3e-4 * resistance, rel=1e-5)
    swept = hc.sweep(design, velocity=["10 µm/s", "30 µm/s"])
    assert swept.pressure_drop_Pa == pytest.approx(np.array([1, 3]) * 3e-12 * resistance, rel=1e-5)


def test_the_design_of_a_picture_keeps_its_totals_and_fits_a_link():
    solved = hc.solve_image(example_micrograph().segmented(pores="dark", binning=2))
    design = hc.imaged_filter(solved, **RUN, viscosity=1e-3, name="Example")
    link = Document(design=design).to_link()
    assert len(link) < 3000
    assert from_link(link).design == design
    assert hc.rate(design).pressure_drop_Pa == pytest.approx(1e-8 * 350e-6 / solved.permeability_m2, rel=1e-4)
    assert design.kind.source().mean_surface == pytest.approx(solved.surface_per_m, rel=1e-4)
    assert thumbnail_pores(design.kind.thumbnail).mean() == pytest.approx(solved.phi, abs=0.02)


def test_a_stack_with_open_fluid_before_it_makes_a_filter_along_z():
    pores = np.concatenate([np.ones((30, 12, 12), bool), blobs((30, 12, 12), 0.7, seed=0, size=1)])
    design = hc.imaged_filter(hc.Image(pores, "2 µm"), along="z", **RUN)
    assert (design.kind.length_m, design.kind.phi.values[0], design.kind.surface.values[0]) == pytest.approx(
        (120e-6, 1, 0), abs=1e-3
    )
    assert thumbnail_pores(design.kind.thumbnail)[:, :30].all()
    assert 0 < hc.rate(design).efficiency < 1


def test_fast_flow_is_warned_of_and_has_a_bed_or_a_mat_in_its_place():
    design = hc.measured_filter(**UNIFORM, **RUN | {"velocity": "1 mm/s", "adsorption": "1 mm/s"})
    assert [warning.split()[1] for warning in hc.rate(design).warnings] == ["Péclet", "Damköhler"]
    bed, mat = design.kind.counterpart("bed"), design.kind.counterpart("mat", particle_diameter="1 µm")
    assert bed.kind.grain_diameter(np.array([0.3])) == pytest.approx(24e-6)
    assert mat.kind.fibre_diameter(np.array([0.3])) == pytest.approx(16e-6)
    assert hc.rate(bed).penetration > hc.rate(design).penetration


def test_a_small_picture_is_its_own_thumbnail():
    pores = blobs((13, 21), 0.5, seed=0)
    assert np.array_equal(thumbnail_pores(thumbnail_of(pores)), pores)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: hc.imaged_filter(hc.Image(np.eye(5, dtype=bool), 1), **RUN), "blocked"),
        (
            lambda: hc.imaged_filter(hc.solve_image(hc.Image(ball(8, 0.3), 1), flow=False), **RUN),
            "needs the permeability",
        ),
        (lambda: hc.imaged_filter(ball(8, 0.3), **RUN), "must be an Image"),
        (lambda: hc.imaged_filter(None, velocity=1, diffusivity=1e-9), "Give the adsorption"),
        (lambda: hc.imaged_filter(None, **RUN, velocty=1), "Did you mean 'velocity'"),
        (lambda: hc.measured_filter(**UNIFORM | {"tortuosity": hc.Linear(1.2, -1)}, **RUN), "0.7 at x = 1"),
        (lambda: hc.measured_filter(**UNIFORM | {"permeability": 0}, **RUN), "permeability is 0"),
        (lambda: hc.measured_filter(**UNIFORM, **RUN, thumbnail="9x9:AAAA"), "thumbnail is damaged"),
        (lambda: hc.solve_filter(hc.measured_filter(**UNIFORM, **RUN), Pe=5), "takes no Pe"),
    ],
)
def test_what_is_no_filter_is_refused_with_its_cause(attempt, message):
    with pytest.raises(hc.DesignError, match=message):
        attempt()
