from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import homog_core as hc
from homog_core.studies import lattice_grid as module
from homog_core.studies.measures import results_of
from tests.support import reference

ONES = {"Pe": 1, "gamma": 1}


def random_lines(rng, names, count):
    """Ends from dilute to all but touching, so that many are impossible."""
    shape = 2, count
    ends = {
        "phi": 1 - 10 ** rng.uniform(-2.5, -0.05, shape),
        "R": np.where(
            rng.random(shape) < 0.3,
            0.5 - 10 ** rng.uniform(-6, -1, shape),
            10 ** rng.uniform(-2, -0.3, shape),
        ),
        "a": 10 ** rng.uniform(-0.7, 1.2, shape),
    }
    rise = {
        name: np.diff(ends[name], axis=0)[0] * rng.random(count) ** rng.integers(0, 3, count)
        for name in names
    }
    return {name: hc.Linear(ends[name][0] + rise[name] / 2, rise[name]) for name in names}


def one_by_one(lines, Pe, gamma, inlet="fixed", **kind):
    rows = np.full((len(Pe), 6), np.nan)
    for i in range(len(Pe)):
        with suppress(hc.DesignError):
            medium = hc.Medium(
                **{n: hc.Linear(line.mid[i], line.gradient[i]) for n, line in lines.items()}, **kind
            )
            solution = hc.solve_filter(medium, Pe=Pe[i], gamma=gamma[i], inlet=inlet)
            rows[i] = list(results_of(medium, hc.Conditions(Pe[i], gamma[i], inlet), solution).values())[:6]
    return rows.T


@pytest.mark.parametrize("case", reference("filters"))
def test_a_sweep_matches_the_reference(case):
    lines = {name: hc.Linear(*line) for name, line in case["medium"].items()}
    found = hc.sweep(**lines, Pe=case["Pe"], gamma=case["gamma"])
    assert found.C_out == pytest.approx(case["C_out"], abs=1e-5)
    assert found.pressure_drop == pytest.approx(case["pressure_drop"], rel=3e-5)


@pytest.mark.parametrize("lattice", ["rectangular", "staggered"])
@pytest.mark.parametrize(
    ("names", "inlet"), [(("phi", "a"), "fixed"), (("R", "a"), "flux"), (("phi", "R"), "fixed")]
)
def test_random_designs_agree_with_single_solves(names, inlet, lattice):
    rng, count = np.random.default_rng(7), 150
    lines, Pe = random_lines(rng, names, count), 10 ** rng.uniform(-2, 6, count) * (rng.random(count) > 0.05)
    gamma = np.where(
        rng.random(count) < 0.6, Pe * 10 ** rng.uniform(-2, 1, count), 10 ** rng.uniform(-3, 5, count)
    )
    found = hc.sweep(**lines, Pe=Pe, gamma=gamma, inlet=inlet, lattice=lattice)
    C_out, drop, removal, fraction, uneven, surface = one_by_one(lines, Pe, gamma, inlet, lattice=lattice)
    assert 0.3 < found.feasible.mean() < 0.95
    assert_array_equal(found.feasible, ~np.isnan(C_out))
    assert_allclose(found.C_out, C_out, rtol=0, atol=3e-5)
    assert_allclose([found.pressure_drop, found.surface], [drop, surface], rtol=1e-4)
    assert_allclose([found.removal_rate, found.fraction_removed], [removal, fraction], rtol=1e-4, atol=1e-9)
    assert_allclose(found.unevenness, uneven, rtol=5e-3, atol=1e-3)


def test_a_fault_between_the_nodes_is_found():
    # R² = (1 − φ) a/π peaks at x = 0.41, and passes ¼ there only for the larger spacings.
    a = hc.Linear(np.linspace(2.5, 2.7, 400), np.full(400, 2.0))
    lines = {"phi": hc.Linear(np.full(400, 0.7), np.full(400, 0.268)), "a": a}
    found = hc.sweep(**lines, **ONES)
    assert 0.1 < found.feasible.mean() < 0.9
    assert_allclose(found.pressure_drop, one_by_one(lines, np.ones(400), np.ones(400))[1], rtol=1e-4)


def test_impossible_designs_are_marked_and_touching_along_the_flow_is_not():
    found = hc.sweep(R=[0.2, 0.2, 0.5, 0, -1, 1e-40, 1e300], a=[0.4, 0.3999, 2, 1, 1, 1, 1e-300], **ONES)
    assert found.feasible.tolist() == [True] + [False] * 6
    assert np.isnan(found.C_out[1:]).all()
    rates = hc.sweep(phi=0.8, a=1, Pe=[1, 0, -1, 1e101, 1e100], gamma=[0, 1, 1, 1, 1e100], inlet="flux")
    assert rates.feasible.tolist() == [True, False, False, False, True]
    assert not hc.sweep(phi=[1, 1.2, 0, -3], R=0.3, **ONES).feasible.any()


def test_unevenness_and_surface_of_a_uniform_filter_are_exact():
    # With strong flow C = exp(−kx), whose mean square over its squared mean is (k/2) coth(k/2).
    k = np.array([0.1, 3, 200])
    found = hc.sweep(R=0.25, a=2, Pe=1e9, gamma=1e9 * k / (np.pi / 4))
    assert_allclose(found.surface, np.pi / 4)
    assert_allclose(found.unevenness, np.sqrt(k / 2 / np.tanh(k / 2) - 1), rtol=1e-3)


def test_every_number_broadcasts():
    mid, gradient, a, Pe, gamma = np.ix_([0.7, 0.8], [-0.1, 0, 0.1], [1, 2], [0, 5], [1, 2, 3, 4])
    found = hc.sweep(phi=hc.Linear(mid, gradient), a=hc.Linear(a, 0.1), Pe=Pe, gamma=gamma)
    single = hc.solve_filter(hc.Medium(phi=hc.Linear(0.8, -0.1), a=hc.Linear(2, 0.1)), Pe=5, gamma=3)
    assert found.C_out.shape == found.feasible.shape == (2, 3, 2, 2, 4)
    assert found.C_out[1, 0, 1, 1, 2] == pytest.approx(single.C_out, abs=1e-5)
    assert hc.sweep(phi=[], a=1, **ONES).C_out.shape == (0,)


@pytest.mark.parametrize(
    "R",
    [
        hc.Piecewise([0, 0.37, 1], [0.1, 0.45, 0.2]),
        hc.Piecewise([0, 0.4, 0.4, 1], [0.1, 0.2, 0.4, 0.3]),
        lambda x: 0.3 + 0.1 * np.sin(9 * x),
    ],
)
def test_a_table_or_a_function_is_shared_by_all_designs(R):
    found = hc.sweep(R=R, a=[0.5, 1, 2], Pe=300, gamma=100)
    singles = [hc.solve_filter(hc.Medium(R=R, a=a), Pe=300, gamma=100) for a in (1, 2)]
    assert_allclose(found.C_out, [np.nan, *(single.C_out for single in singles)], atol=3e-5)


def test_a_sweep_of_a_custom_circle_gives_the_shipped_tables_answer():
    phi = hc.Linear([0.8, 0.78, 0.2], -0.02)
    own, shipped = (hc.sweep(phi=phi, a=1, obstacles=shapes, **ONES) for shapes in ([hc.Circle(0.3)], None))
    assert own.feasible.tolist() == [True, True, False]
    assert_allclose([own.C_out, own.pressure_drop], [shipped.C_out, shipped.pressure_drop], rtol=1e-3)


def test_workers_give_the_same_bits_in_order_with_progress(monkeypatch):
    arguments = {"R": hc.Piecewise([0, 0.5, 1], [0.1, 0.3, 0.2]), "a": np.linspace(0.3, 3, 2100), **ONES}
    monkeypatch.setattr(module, "BLOCK", 500)
    alone, seen = hc.sweep(**arguments), []
    monkeypatch.setattr(module, "MIN_DESIGNS_FOR_WORKERS", 0)
    monkeypatch.setattr(module, "ROUND", 3)
    shared = hc.sweep(**arguments, workers=2, progress=lambda *counts: seen.append(counts))
    assert_array_equal(shared.C_out, alone.C_out)
    assert seen == [(done, 2100) for done in (0, 500, 1000, 1500, 2000, 2100)]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hc.sweep(phi=[0.7, 0.8], a=[1, 2, 3], **ONES), r"phi has shape \(2,\), a has shape \(3,\)"),
        (lambda: hc.sweep(phi=[0.7, np.nan], a=1, **ONES), "phi must be finite"),
        (lambda: hc.sweep(phi="0.8", a=1, **ONES), "phi must be a number"),
        (lambda: hc.sweep(phi=0.8, **ONES), "exactly two"),
        (lambda: hc.sweep(phi=0.8, scale=1, **ONES), "exactly two"),
        (lambda: hc.sweep(phi=0.8, a=1, lattice="hex", **ONES), "lattice must be"),
        (lambda: hc.sweep(phi=0.8, a=1, workers=0, **ONES), "workers must be"),
        (lambda: hc.Medium(phi=hc.Linear([0.7, 0.8]), a=1), "Only sweep takes arrays"),
        (lambda: hc.Design(phi={"mid": [0.7], "gradient": 0}, a=1), "Only sweep takes arrays"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(call, words):
    with pytest.raises(hc.DesignError, match=words):
        call()


@pytest.mark.parametrize("a", [1.2, hc.Piecewise([0, 0.4, 1], [1, 1.5, 1.1])], ids=["lines", "a table"])
@pytest.mark.parametrize("epsilon", [0, 0.05])
def test_two_batches_solved_together_give_what_each_filter_gives_alone(a, epsilon):
    phi, Pe, places = np.array([0.7, 0.75, 0.8]), np.array([1, 10, 40]), np.linspace(0, 1, 11)
    grid = module.LatticeGrid(Pe, 2, "flux", "rectangular", None, epsilon, phi=hc.Linear(phi, -0.2), a=a)
    family = grid.tabulated().family(0, 3)
    twins = family.uniform().take(np.array([2, 0]))
    for batch, solved in zip((family, twins), family.solve_with(twins, places), strict=True):
        assert solved.curves.shape == (2, len(batch), len(places))
        for index, speed in enumerate(batch.conditions.Pe):
            alone = hc.solve_filter(batch.medium(index), Pe=speed, gamma=2, inlet="flux", epsilon=epsilon)
            assert_allclose(solved.results[:2, index], [alone.C_out, alone.pressure_drop], rtol=1e-3)
            assert_allclose(solved.curves[0, index], np.interp(places, alone.x, alone.C), atol=1e-3)
