"""Sweeps and optimisation of real filters."""

import numpy as np
import pytest

import homog_core as hc
from homog_core.studies.real.classification import class_margins

MAT = hc.fibre_mat(thickness="1 mm", fibre_diameter="5 µm", phi=0.9, velocity="10 cm/s")
CHIP = hc.pillar_array(
    thickness="5 mm", pillar_diameter="20 µm", pitch="40 µm", velocity="1 mm/s", diffusivity=6e-11
)
RANGES = {"fibre_diameter": ("1.5 µm", "20 µm"), "phi": (0.85, 0.98)}


def test_a_sweep_broadcasts_and_marks_the_impossible():
    found = hc.sweep(MAT, velocity=["5 cm/s", "0.1 m/s"], phi=hc.Linear(0.9, np.array([[0], [0.1], [0.3]])))
    assert found.feasible.tolist() == [[True, True], [True, True], [False, False]]
    assert (
        found.penetration[1, 0]
        == hc.rate(MAT.with_parameters(velocity=0.05, phi=hc.Linear(0.9, 0.1))).penetration
    )
    np.testing.assert_allclose(found.pressure_drop_Pa[:2, 1], 2 * found.pressure_drop_Pa[:2, 0])
    assert found.most_penetrating_m[0, 1] == hc.efficiency_curve(MAT).most_penetrating_m
    assert len(found.to_pandas()) == 6
    with pytest.raises(hc.DesignError, match="Did you mean 'fibre_diameter'"):
        hc.sweep(MAT, fiber_diameter=[1e-6])


def test_the_layered_mat_with_the_least_drop_removes_95_per_cent_at_its_most_penetrating_size():
    best = hc.optimise(
        MAT,
        objective="pressure_drop",
        min_efficiency="95 %",
        at="most_penetrating",
        layers=3,
        starts=2,
        **RANGES,
    )
    assert 0.0499 < hc.efficiency_curve(best.design).max_penetration <= 0.05
    assert best.pressure_drop_Pa == hc.rate(best.design).pressure_drop_Pa <= best.uniform.pressure_drop_Pa
    assert best.binding[0] == "min_efficiency"
    grid = hc.sweep(
        MAT, fibre_diameter=np.geomspace(1.5e-6, 4e-6, 15)[:, None], phi=np.linspace(0.85, 0.98, 27)
    )
    least = grid.pressure_drop_Pa[grid.max_penetration <= 0.05].min()
    assert 0.85 * least < best.pressure_drop_Pa <= least


def test_the_best_thickness_is_exact_as_both_figures_are_in_proportion_to_it():
    best = hc.optimise(MAT, max_pressure_drop="20 mmH2O", thickness=("0.1 mm", "1 cm"))
    assert best.design.mat.thickness == pytest.approx(
        1e-3 * 196.133 / hc.rate(MAT).pressure_drop_Pa, rel=1e-4
    )


def test_limits_that_cannot_be_met_name_the_nearest():
    with pytest.raises(hc.DesignError, match=r"the least that can be reached is 15\.47\d Pa"):
        hc.optimise(MAT, max_pressure_drop="1 Pa", thickness=("0.1 mm", "1 cm"))


def test_a_trade_off_buys_removal_with_pressure():
    front = hc.trade_off(MAT, points=5, starts=1, **RANGES)
    drops, logs = np.transpose([(each.pressure_drop_Pa, each.log_reduction) for each in front.graded])
    assert len(drops) == 5
    assert (np.diff(drops) > 0).all()
    assert (np.diff(logs) > 0).all()
    assert len(front.to_pandas()) == 10


def test_a_chip_is_studied_in_its_makers_terms_or_as_a_lattice():
    assert hc.sweep(CHIP, pillar_diameter=["20 µm", "50 µm"]).feasible.tolist() == [True, False]
    assert hc.sweep(CHIP, R=[0.25]).log_reduction[0] == pytest.approx(hc.rate(CHIP).log_reduction, rel=1e-3)
    best = hc.optimise(CHIP, max_pressure_drop="300 Pa", starts=1)
    assert hc.rate(best.design).pressure_drop_Pa == pytest.approx(300, rel=1e-4)
    lattice = hc.optimise(CHIP, max_pressure_drop="300 Pa", a=1, knots=1)
    assert lattice.log_reduction == pytest.approx(best.log_reduction, rel=1e-3)


MEDIUM = hc.fibre_mat(
    thickness="3 mm",
    fibre_diameter="6 µm",
    phi=0.95,
    velocity="15 cm/s",
    particle_diameter="0.5 µm",
    particle_spread=2,
    particle_density=2650,
)
RUN = {"feed": "1 mg/m3", "final_pressure_drop": "200 Pa"}


def test_the_four_layers_that_hold_most_dust_run_from_coarse_to_fine_and_keep_their_class():
    ranges = {"fibre_diameter": ("2 µm", "40 µm"), "phi": (0.9, 0.98)}
    best = hc.optimise(MEDIUM, objective="held", layers=4, min_class="MERV 13", **ranges, **RUN)
    assert hc.classify(best.design, "MERV").label == best.class_label == "MERV 13"
    loaded = hc.solve_loading(best.design, feed="1 mg/m3", max_pressure_drop="200 Pa")
    assert (best.held_kg_m2, best.life_s) == (loaded.held_kg_m2, loaded.life_s)
    assert (np.diff(best.design.kind.given["fibre_diameter"]) < 0).all()
    assert best.design.kind.given["velocity"] == "15 cm/s"
    assert best.gain == pytest.approx(best.held_kg_m2 / best.uniform.held_kg_m2 - 1)
    assert best.gain > 0.7  # Four layers that were not searched for already gain that much.

    sizes, porosities = np.geomspace(2.5e-6, 10e-6, 7)[:, None], np.linspace(0.9, 0.98, 4)
    grid = hc.sweep(MEDIUM, fibre_diameter=sizes, phi=porosities, **RUN)
    margins = [
        [
            min(class_margins(MEDIUM.with_parameters(fibre_diameter=d, phi=phi), "MERV 13").values())
            for phi in porosities
        ]
        for d in sizes[:, 0]
    ]
    most = grid.held_kg_m2[grid.feasible & (np.array(margins) >= 0)].max()
    assert most <= best.uniform.held_kg_m2 < 1.3 * most


def test_a_respirators_class_limits_its_pressure_drop_from_below():
    layer = hc.fibre_mat(
        thickness="0.3 mm", fibre_diameter="3 µm", phi=0.89, velocity=0.094, charge="50 µC/m²"
    )
    search = {"objective": "pressure_drop", "min_class": "n95", "thickness": ("0.05 mm", "1 mm")}
    with pytest.raises(hc.DesignError, match="area"):
        hc.optimise(layer, **search)
    best = hc.optimise(layer, area="150 cm²", **search)
    assert hc.classify(best.design, "NIOSH").figures["efficiency"] == pytest.approx(0.95, abs=1e-4)
    with pytest.raises(hc.DesignError, match=r"N100 cannot be met .* the nearest filter has N9"):
        hc.optimise(layer, area="150 cm²", **search | {"min_class": "N100", "thickness": (5e-5, 3e-4)})


def test_life_is_a_limit_and_a_side_of_a_trade_off():
    sizes = {"fibre_diameter": ("4 µm", "12 µm")}
    best = hc.optimise(MEDIUM, min_life="30 h", **sizes, **RUN)
    assert (best.life_s, best.binding) == (pytest.approx(30 * 3600, rel=2e-3), ("min_life",))
    front = hc.trade_off(MEDIUM, against="held", points=3, **sizes, **RUN).graded
    assert (np.diff([[each.log_reduction, -each.held_kg_m2] for each in front], axis=0) > 0).all()
    assert len(front) == 3


@pytest.mark.parametrize(
    ("design", "arguments", "words"),
    [
        (MEDIUM, {"objective": "held"}, "need a feed"),
        (MEDIUM, {"objective": "life", "feed": "1 mg/m3"}, "Give final_pressure_drop, final_penetration"),
        (MEDIUM, {"min_class": "MERV 31"}, "such as 'N95'"),
        (MEDIUM, {"objective": "breakthrough_time"}, "fed a solute"),
        (CHIP, {"objective": "held", **RUN}, "particles"),
    ],
)
def test_a_search_that_lacks_what_it_needs_says_so(design, arguments, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.optimise(design, **arguments)


def test_a_source_of_ones_own_is_swept_over_its_conditions_and_has_nothing_to_optimise():
    class PlugFlow(hc.CoefficientSource):
        def coefficients(self, x, conditions):
            return hc.Coefficients(0.5 + 0 * x, 1 + 0 * x, 0 * x, 1 + 0 * x, conditions.gamma + 0 * x)

    found = hc.sweep(PlugFlow(), Pe=[[1.0], [4.0], [-1.0]], gamma=[1, 2])
    np.testing.assert_allclose(found.C_out[:2], np.exp([[-1, -2], [-0.25, -0.5]]))
    assert not found.feasible[2].any()
    with pytest.raises(hc.DesignError, match="no parameters to vary"):
        hc.optimise(PlugFlow(), Pe=1, gamma=1)


def test_a_search_does_not_stall_where_a_runs_two_ends_meet():
    sand = hc.packed_bed(
        thickness=0.7,
        grain_diameter=6e-4,
        phi=0.42,
        velocity="5 m/h",
        particle_diameter=5e-6,
        particle_density=1050,
    )
    run = {"feed": "5 mg/L", "final_pressure_drop": "1.5 mH2O", "final_penetration": 0.5}
    best = hc.optimise(sand, objective="held", layers=2, grain_diameter=(2e-4, 5e-3), **run)
    two_layers = sand.with_parameters(thickness=[0.35, 0.35], grain_diameter=[0.48e-3, 0.36e-3])
    assert best.held_kg_m2 >= hc.sweep(two_layers, **run).held_kg_m2 > best.uniform.held_kg_m2


def test_a_held_quantity_that_is_graded_is_named():
    best = hc.optimise(MAT.with_parameters(phi=hc.Linear(0.9, 0.05)), fibre_diameter=RANGES["fibre_diameter"])
    assert "porosity was held as it was given" in best.warnings[-1]
