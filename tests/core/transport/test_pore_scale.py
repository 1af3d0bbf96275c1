import numpy as np
import pytest
from numpy.testing import assert_allclose

import homog_core as hc
from homog_core.transport.pore_scale import flow, layout
from tests.support import CIRCLE_LATTICES, linear_medium, reference

PAPER = hc.Medium(phi=hc.Linear(0.8, -0.3), a=1)
CUT = hc.Medium(R=0.22, a=0.3, lattice="staggered")
# The small circles next to the step lie partly inside the last large one.
LAYERS = hc.Medium(
    R=hc.Piecewise([0, 0.8, 0.8, 1], [0.45, 0.45, 0.04, 0.04]),
    a=hc.Piecewise([0, 0.8, 0.8, 1], [1, 1, 0.1, 0.1]),
)


def solve(medium, cells, Pe=1, gamma=1, **options):
    return hc.solve_pore_scale(medium, cells=cells, Pe=Pe, gamma=gamma, **options)


def numbers(result):
    return np.array([result.C_out, result.pressure_drop, result.removal_rate])


@pytest.mark.parametrize("graded", ["R", "a"])
def test_the_references_are_met_and_the_error_falls_as_epsilon_squared(graded):
    cases = reference("pore_scale")[slice(0, 4) if graded == "R" else slice(4, 8)]
    medium = linear_medium(cases[0]["medium"])
    model, errors = hc.solve_filter(medium, Pe=1, gamma=1), []
    for case in cases:
        true = solve(medium, case["cells"])
        names = "epsilon", "C_out", "pressure_drop"
        assert_allclose([getattr(true, name) for name in names], [case[name] for name in names], rtol=1e-5)
        errors.append(numbers(model)[:2] - numbers(true)[:2])
    assert_allclose(np.log2(np.divide(errors[1:-1], errors[2:])), 2, atol=0.2)
    assert_allclose(true.cell_C, np.interp(true.cell_x, model.x, model.C), atol=3e-4)


def test_no_table_is_read(monkeypatch):
    def refuse(*_):
        raise AssertionError("a table was read")

    for lattice in CIRCLE_LATTICES.values():
        monkeypatch.setattr(type(lattice), "tensors", refuse)
        monkeypatch.setattr(type(lattice), "along", refuse)
    for name in "rectangular", "staggered":
        medium = hc.Medium(R=0.2, a=1, lattice=name)
        assert 0 < solve(medium, 2).C_out < 1
        with pytest.raises(AssertionError, match="table"):
            hc.solve_filter(medium, Pe=1, gamma=1)


@pytest.mark.parametrize(("R", "a"), [(0.49, 1), (0.2, 0.4), (0.2, 0.403), (0.01, 1), (0.3, 300)])
def test_a_uniform_filter_has_the_drag_of_its_cell_even_at_rest(R, a):
    true = solve(hc.Medium(R=R, a=a), 2, Pe=0)
    assert true.pressure_drop == pytest.approx(1 / hc.properties(R=R, a=a).K11, rel=3e-5)


def test_two_more_staggered_cells_add_the_reference_drag():
    case = reference("staggered")[2]
    medium = hc.Medium(R=case["R"], a=case["a"], lattice="staggered")
    short, long = (solve(medium, cells) for cells in (6, 8))
    added = long.pressure_drop / long.epsilon - short.pressure_drop / short.epsilon
    assert added == pytest.approx(2 * case["a"] / case["K11"], rel=2e-5)


@pytest.mark.parametrize(
    ("medium", "cells", "Pe", "gamma"),
    [(CUT, 4, 1, 3), (LAYERS, 6, 2, 1), (PAPER, 3, 600, 300), (PAPER, 3, 0, 90)],
)
def test_a_finer_mesh_changes_nothing(medium, cells, Pe, gamma):
    usual, fine = (solve(medium, cells, Pe, gamma, resolution=r) for r in (1, 1.6))
    assert_allclose(numbers(usual), numbers(fine), rtol=2e-5)
    assert -1e-6 < usual.C.min() < usual.C.max() < 1.01


def test_a_notch_that_is_cut_off_still_adsorbs(monkeypatch):
    medium = hc.Medium(R=0.2, a=0.4003)
    cut = solve(medium, 3)
    monkeypatch.setattr(layout, "NARROWEST", 1e-4)
    whole = solve(medium, 3)
    assert whole.C.size > cut.C.size
    assert_allclose(numbers(cut), numbers(whole), rtol=1e-5)


@pytest.mark.parametrize("medium", [CUT, LAYERS, hc.Medium(R=0.2, a=9)], ids=["cut", "layers", "long"])
def test_fluid_and_solute_are_conserved(medium):
    true = solve(medium, 4, Pe=3, gamma=2, inlet="flux")
    y = (np.arange(4000) + 0.5) / 4000 * true.epsilon
    fields = {name: np.nan_to_num(values) for name, values in true.sample([0, 0.37, 1], y).items()}
    assert_allclose(fields["u"].mean(axis=0), 1, rtol=2e-3)
    assert_allclose(fields["v"].mean(axis=0), 0, atol=1e-9)
    assert fields["pressure"][:, 0].max() == pytest.approx(true.pressure_drop, rel=1e-6)
    passed = (fields["u"] * fields["C"])[:, 2].sum() / fields["u"][:, 2].sum()
    assert 3 * passed + true.removal_rate == pytest.approx(3, rel=1e-4)


def test_inert_walls_leave_the_solute_alone_and_the_solid_is_blank():
    true = solve(PAPER, 3, Pe=30, gamma=0)
    assert_allclose(true.C, 1, atol=1e-9)
    at_centres = true.sample(true.centres[:, 0], [0, true.epsilon / 2, true.epsilon])["C"]
    assert np.isnan(at_centres).tolist() == [[True] * 3, [False] * 3, [True] * 3]


def test_windows_give_the_flow_of_one_solve_and_keep_their_size(monkeypatch):
    whole, sizes, stokes = solve(PAPER, 10), [], flow.stokes_flow
    monkeypatch.setattr(flow, "WINDOW", 300)
    monkeypatch.setattr(
        flow, "stokes_flow", lambda part, *rest: sizes.append(len(part.dx)) or stokes(part, *rest)
    )
    parts = solve(PAPER, 10, progress=lambda *done: sizes.append(0))
    assert_allclose(numbers(parts), numbers(whole), rtol=1e-7)
    assert_allclose(parts.pressure, whole.pressure, atol=1e-5)
    assert max(sizes) < 0.85 * len(whole.C)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: solve(PAPER, 0), "from 1 to 1000"),
        (lambda: solve(PAPER, 1001), "from 1 to 1000"),
        (lambda: solve(PAPER, 2.5), "whole number"),
        (lambda: solve(PAPER, "5"), "number"),
        (lambda: solve("filter", 5), "Medium"),
        (lambda: solve(PAPER, 5, Pe=-1), "Pe is -1"),
        (lambda: solve(PAPER, 5, Pe=50100), "keep Pe below"),
        (lambda: solve(PAPER, 5, gamma=-np.inf), "gamma"),
        (lambda: solve(PAPER, 5, Pe=0, inlet="flux"), "feeds nothing"),
        (lambda: solve(hc.Medium(R=0.5, a=1.2), 5), "blocked"),
        (lambda: solve(hc.Medium(R=0.499996, a=1.2), 5), "all but blocked"),
        (lambda: solve(hc.Medium(R=9e-5, a=1), 5), "least to resolve"),
        (lambda: solve(hc.Medium(R=0.2, a=1001), 1000), "cell heights long"),
        (lambda: solve(hc.Medium(R=0.49999, a=1.2), 400), "fewer cells"),
    ],
)
def test_what_cannot_be_resolved_is_refused_with_its_cause(call, words):
    with pytest.raises(hc.DesignError, match=words):
        call()
