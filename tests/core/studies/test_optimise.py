import re

import numpy as np
import pytest
from scipy.integrate import trapezoid

import homog_core as hc

FLOW = {"Pe": 1, "gamma": 1}
EXAMPLE = FLOW | {"max_pressure_drop": 60, "R": (0.1, 0.45), "a": (0.5, 3), "min_gap": 0.1}
X = np.linspace(0, 1, 4001)


def narrowest_gap(medium):
    cell = medium.properties(X)
    across = [2 * cell.a, np.hypot(cell.a, 0.5)] if medium.lattice == "staggered" else [cell.a]
    return (np.min([np.ones_like(X), *across], axis=0) - 2 * cell.R).min()


def assert_keeps(best, limits):
    cell = best.medium.properties(X)
    solution = hc.solve_filter(best.medium, **{k: limits[k] for k in ("Pe", "gamma", "inlet") if k in limits})
    assert (best.C_out, best.pressure_drop) == (solution.C_out, solution.pressure_drop)
    assert best.surface == pytest.approx(trapezoid(cell.phi * cell.F, X), rel=1e-4)
    for name in "C_out", "pressure_drop", "unevenness", "surface":
        assert getattr(best, name) <= (limits.get(f"max_{name}") or np.inf)
    for name in "R", "a":
        assert min(limits[name]) - 1e-12 <= getattr(cell, name).min()
        assert getattr(cell, name).max() <= max(limits[name]) + 1e-12
    assert narrowest_gap(best.medium) >= limits["min_gap"] - 1e-12
    assert not limits.get("growing") or np.diff(cell.R).min() >= -1e-15
    assert not limits.get("phi") or np.all(cell.phi == limits["phi"])


def best_on_a_grid(limits, objective):
    """Brute force over uniform filters, which the optimiser must match or beat."""
    R, a = np.linspace(*limits["R"], 60)[:, None], np.geomspace(*limits["a"], 60)
    found = hc.sweep(R=R, a=a, **{key: limits[key] for key in ("Pe", "gamma", "inlet", "lattice")})
    pitch = np.minimum(2 * a, np.hypot(a, 0.5)) if limits["lattice"] == "staggered" else a
    allowed = found.feasible & (np.minimum(pitch, 1) - 2 * R >= limits["min_gap"])
    for name in "C_out", "pressure_drop", "surface":
        allowed &= getattr(found, name) <= limits.get(f"max_{name}", np.inf)
    return getattr(found, objective)[allowed].min()


def test_the_best_known_filters_are_reached():
    steps, bests = [], []
    best = hc.optimise(**EXAMPLE, knots=6, progress=lambda *step: steps.append(step), on_best=bests.append)
    assert best.C_out < 0.353732 + 1e-4
    assert best.uniform.C_out == pytest.approx(0.357293, abs=1e-4)
    cell = best.uniform.medium.properties(0.5)
    assert (cell.R, cell.a) == pytest.approx((0.236, 0.571), abs=1e-3)
    assert best.gain == pytest.approx(0.01, abs=3e-4)
    assert set(best.binding) == {"max_pressure_drop", "a", "min_gap"}
    assert_keeps(best, EXAMPLE)
    assert_keeps(best.uniform, EXAMPLE)
    assert hc.optimise(**EXAMPLE, knots=1).C_out == best.uniform.C_out
    assert steps == sorted(steps)
    assert steps[-1][0] == steps[-1][1]
    assert np.all(np.diff([each.C_out for each in bests]) < 0)
    assert bests[-1].C_out == best.C_out


@pytest.mark.parametrize("seed", range(8))
def test_a_random_brief_is_kept_and_beats_brute_force(seed):
    rng = np.random.default_rng(seed)
    objective, limited = [
        ("C_out", "pressure_drop"),
        ("pressure_drop", "C_out"),
        ("surface", "C_out"),
        ("C_out", "surface"),
    ][seed // 2]
    Pe = 10 ** rng.uniform(-1, 3)
    limits = {"Pe": Pe, "gamma": (1 + Pe) * rng.uniform(0.3, 2), "inlet": str(rng.choice(["fixed", "flux"]))}
    limits |= {"lattice": ("rectangular", "staggered")[seed % 2]}
    typical = hc.sweep(R=0.25, a=0.9, **limits)
    limits |= {
        "R": (rng.uniform(0.02, 0.15), 0.49),
        "a": (rng.uniform(0.15, 0.6), 4),
        "min_gap": rng.uniform(0.01, 0.2),
    }
    limits[f"max_{limited}"] = float(getattr(typical, limited))
    best = hc.optimise(**limits, objective=objective, knots=int(rng.integers(2, 6)), starts=3)
    assert_keeps(best, limits)
    assert_keeps(best.uniform, limits)
    assert (
        getattr(best, objective)
        <= getattr(best.uniform, objective)
        <= best_on_a_grid(limits, objective) * (1 + 1e-4)
    )


@pytest.mark.parametrize(
    "change",
    [
        {"phi": 0.8},
        {"growing": True, "objective": "unevenness", "max_C_out": 0.5},
        {"knots": 20, "starts": 1},
        {"max_unevenness": 0.1},
        {"R": (0.45, 0.45), "max_pressure_drop": None},
        {"R": (0.25, 0.25), "a": (0.5, 0.5), "min_gap": 0, "max_pressure_drop": None},
        {"R": (0.01, 0.5), "a": (0.05, 50), "min_gap": 0, "max_pressure_drop": None, "knots": 2},
        {"lattice": "staggered", "a": (0.15, 1.5), "max_pressure_drop": 3000, "knots": 2},
        {
            "lattice": "staggered",
            "phi": 0.35,
            "R": (0.1, 0.5),
            "a": (0.1, 2),
            "min_gap": 0.02,
            "max_pressure_drop": None,
        },
    ],
    ids=str,
)
def test_every_kind_of_limit_holds_along_the_whole_length(change):
    limits = EXAMPLE | {"knots": 4, "starts": 3} | change
    assert_keeps(hc.optimise(**limits), limits)


def test_even_uptake_needs_more_surface_with_depth():
    best = hc.optimise(**EXAMPLE, objective="unevenness", max_C_out=0.6, knots=4, starts=2)
    solution = hc.solve_filter(best.medium, **FLOW)
    uptake = np.interp(X, solution.x, solution.uptake)
    assert best.unevenness == pytest.approx(uptake.std() / uptake.mean(), abs=2e-4)
    assert best.unevenness < 0.1 * best.uniform.unevenness


def test_the_longest_life_is_coarse_at_the_inlet():
    flow = {"Pe": 5, "gamma": 10, "inlet": "flux"}
    best = hc.optimise(**flow, objective="lifetime", max_C_out=0.1, a=1, knots=2, starts=1)
    assert best.lifetime == hc.solve_clogging(best.medium, **flow).lifetime > 1.1 * best.uniform.lifetime
    assert best.C_out <= 0.1
    assert np.diff(best.medium.properties([0, 1]).R) > 0
    for R in np.linspace(0.15, 0.45, 4):
        rival = hc.Medium(R=hc.Piecewise([0, 1], [0.1, R]), a=1)
        assert (
            hc.solve_filter(rival, **flow).C_out > 0.1
            or hc.solve_clogging(rival, **flow).lifetime <= best.lifetime * 1.0001
        )
    lasting = hc.optimise(**flow, min_lifetime=best.uniform.lifetime, a=1, knots=1)
    assert lasting.lifetime >= best.uniform.lifetime * (1 - 1e-12)
    assert lasting.C_out == pytest.approx(0.1, rel=1e-3)


def test_limits_that_only_grading_can_meet_have_no_uniform_filter():
    best = hc.optimise(**EXAMPLE, max_C_out=0.355, starts=1)
    assert (best.uniform, best.gain) == (None, None)
    assert best.C_out <= 0.355


def test_the_same_seed_gives_the_same_filter():
    first, second = (hc.optimise(**EXAMPLE, phi=0.8, knots=6, starts=6, seed=5) for _ in range(2))
    assert first.medium.profiles["R"].values.tolist() == second.medium.profiles["R"].values.tolist()


@pytest.mark.parametrize(
    ("change", "argument", "named"),
    [
        ({"max_pressure_drop": 0.5}, "max_pressure_drop", ["ΔP ≤ 0.5", "R in [0.1, 0.45]", "a in [0.5, 3]"]),
        ({"max_C_out": 0.2}, "max_pressure_drop", ["ΔP ≤ 60", "C_out ≤ 0.2"]),
        ({"min_gap": 0.9}, "min_gap", ["A gap of 0.9"]),
        ({"phi": 0.999}, "phi", ["φ = 0.999"]),
    ],
)
def test_limits_that_cannot_be_met_are_named_with_the_nearest_value(change, argument, named):
    limits = EXAMPLE | {"knots": 2, "starts": 2} | change
    with pytest.raises(hc.DesignError) as refusal:
        hc.optimise(**limits)
    assert all(words in str(refusal.value) for words in named)
    nearest = float(re.search(r"reached is ([\d.]*\d)", str(refusal.value))[1])
    assert_keeps(hc.optimise(**limits | {argument: nearest}), limits | {argument: nearest})
    with pytest.raises(hc.DesignError, match="cannot be met"):
        hc.optimise(**limits | {argument: nearest + 0.01 * (limits[argument] - nearest)})


def test_the_trade_off_is_a_front_of_optima():
    limits = EXAMPLE | {"max_pressure_drop": None, "knots": 3}
    curves = hc.trade_off(**limits, points=5)
    for curve in curves.graded, curves.uniform:
        assert len(curve) == 5
        assert np.all(np.diff([[each.pressure_drop, -each.C_out] for each in curve], axis=0) > 0)
    assert all(
        graded.C_out <= plain.C_out for graded, plain in zip(curves.graded, curves.uniform, strict=True)
    )
    assert curves.graded[0].pressure_drop == pytest.approx(1 / hc.properties(R=0.1, a=3).K11)
    middle = curves.graded[2]
    alone = hc.optimise(**limits | {"max_pressure_drop": middle.pressure_drop})
    assert middle.C_out == pytest.approx(alone.C_out, abs=1e-5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"knots": 0}, "knots must be a whole number from 1 to 20"),
        ({"knots": 2.5}, "knots must be a whole"),
        ({"objective": "C-out"}, "Did you mean 'C_out'"),
        ({"R": (0.4, 0.1)}, "runs backwards"),
        ({"R": (0.1, 0.2, 0.3)}, "least, most"),
        ({"R": (0.1, 0.6)}, "R is 0.6"),
        ({"a": (0.5, np.inf)}, "a must be finite"),
        ({"R": (0.3, 0.4), "a": (0.2, 0.5)}, "overlap.*Let R be as small as 0.2"),
        ({"phi": 0.2, "R": (0.1, 0.5), "min_gap": 0}, "overlap.*φ can be as low as 0.2"),
        ({"max_C_out": -1}, "must not be negative"),
        ({"growing": "yes"}, "True or False"),
        ({"Pe": 0, "inlet": "flux"}, "Raise Pe"),
        ({"hold": "speed"}, "hold must be"),
    ],
)
def test_a_bad_brief_is_refused_with_its_cause(change, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.optimise(**EXAMPLE | change)


@pytest.mark.parametrize(
    ("change", "words"), [({"against": "C_out"}, "two different"), ({"knot": 3}, "Did you mean")]
)
def test_a_bad_trade_off_is_refused_with_its_cause(change, words):
    with pytest.raises(hc.DesignError, match=words):
        hc.trade_off(**FLOW, **change)
