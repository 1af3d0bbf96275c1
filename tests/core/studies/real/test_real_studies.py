"""Sweeps and optimisation of real filters."""

import numpy as np
import pytest

import homog_core as hc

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
