"""The two seams, tried from outside: a source, a lattice and conditions that the core has never seen."""

import math

import numpy as np
import pytest

import homog_core as hc
from homog_core.medium.lattices import LATTICES
from homog_core.medium.lattices.lattice import Lattice, Neighbour

K, D, S = 0.02, 0.3, 2.0


class Uniform(hc.CoefficientSource):
    def coefficients(self, x, conditions):
        one = np.ones_like(x)
        return hc.Coefficients(0.5 * one, K * one, D * one, S * one, conditions.gamma * S * one)


class InertFirstHalf(hc.CoefficientSource):
    def breakpoints(self, conditions=None):
        return np.array([0.5 - 1e-15, 0.5])

    def coefficients(self, x, conditions):
        one = np.ones_like(x)
        return hc.Coefficients(0.5 * one, one, 0 * one, one, conditions.gamma * (x >= 0.5))


def exact_outlet(Pe, gamma, inlet):
    """Wehner and Wilhelm's solution, and its twin for a fixed inlet."""
    q, half = math.sqrt(1 + 4 * gamma * S * D / Pe**2), Pe / (2 * D)
    rise, fall = math.exp(q * half), math.exp(-q * half)
    if inlet == "flux":
        return 4 * q * math.exp(half) / ((1 + q) ** 2 * rise - (1 - q) ** 2 * fall)
    return 2 * q * math.exp(half) / ((1 + q) * rise - (1 - q) * fall)


@pytest.mark.parametrize("inlet", ["fixed", "flux"])
def test_the_steady_and_transient_solvers_take_a_new_source(inlet):
    steady = hc.solve_filter(Uniform(), Pe=2, gamma=1.5, inlet=inlet)
    assert steady.C_out == pytest.approx(exact_outlet(2, 1.5, inlet), rel=1e-9)
    assert steady.pressure_drop == pytest.approx(1 / K)
    late = hc.solve_transient(Uniform(), Pe=2, gamma=1.5, inlet=inlet, times=[20])
    assert late.C_out[-1] == pytest.approx(steady.C_out, abs=1e-4)


def test_the_sheet_takes_a_new_source():
    sheet = hc.solve_sheet(Uniform(), Pe=2, gamma=1.5)
    assert sheet.C_out == pytest.approx(exact_outlet(2, 1.5, "fixed"), abs=1e-5)
    assert sheet.pressure_drop == pytest.approx(1 / K)


def test_a_source_may_have_plug_flow_a_step_and_no_sink():
    found = hc.solve_filter(InertFirstHalf(), Pe=2, gamma=8, inlet="flux")
    assert found.C_out == pytest.approx(math.exp(-2), rel=1e-9)
    assert np.interp(0.49, found.x, found.C) == pytest.approx(1)


@pytest.mark.parametrize("solve", [hc.solve_clogging, hc.solve_pore_scale])
def test_solvers_that_need_the_obstacles_say_so(solve):
    with pytest.raises(hc.DesignError, match="circles"):
        solve(Uniform(), Pe=1, gamma=1, **({"cells": 5} if solve is hc.solve_pore_scale else {}))


class Thirds(Lattice):
    """Columns shifted by a third of a height, with the dilute limits for a table."""

    name, label, shift, columns = "thirds", "Thirds", 1 / 3, 3
    neighbours = (
        Neighbour(0, 1.0, "0.5"),
        Neighbour(3, 0.0, "2R/3"),
        Neighbour(1, 1 / 3, "½√(a² + 1/9)"),
        Neighbour(2, 1 / 3, "½√(4a² + 1/9)"),
    )
    isotropic_spacing, max_solidity = 1.0, math.pi / math.sqrt(12)

    def tensors(self, R, gaps):
        return np.array([K + 0 * R, K + 0 * R, 1 - R, 1 - R])

    def cell(self, R, a):
        return 3 * a, [hc.Circle(R, (k * a, k / 3)) for k in range(3)]

    def build_table(self, workers, progress):
        raise NotImplementedError


def test_one_class_and_one_entry_make_a_lattice(monkeypatch):
    monkeypatch.setitem(LATTICES, "thirds", Thirds())
    design = hc.Design(R=hc.Linear(0.2, 0.1), a=0.5, lattice="thirds")
    single = hc.solve_filter(design)
    assert single.pressure_drop == pytest.approx(1 / K)
    swept = hc.sweep(R=hc.Linear([0.2, 0.26], 0.1), a=0.5, lattice="thirds", Pe=1, gamma=1)
    assert swept.feasible.tolist() == [True, False]
    assert swept.C_out[0] == pytest.approx(single.C_out, abs=1e-5)
    with pytest.raises(hc.DesignError, match=r"overlap diagonally for x > 0.9.*1/9\) = 0.3005"):
        hc.Medium(R=hc.Linear(0.26, 0.1), a=0.5, lattice="thirds")
    # Diagonal neighbours touch where a² + 1/9 = 4R² = 4a(1 − φ)/π.
    least, _ = LATTICES["thirds"].spacings(np.array([0.6]), 1.0)
    assert least**2 + 1 / 9 == pytest.approx(4 * least * 0.6 / math.pi)


@pytest.mark.parametrize(
    ("fields", "quantity"),
    [
        ({"Pe": -1}, "Pe"),
        ({"Pe": 0, "inlet": "flux"}, "Pe"),
        ({"gamma": math.nan}, "gamma"),
        ({"gamma": math.inf}, "gamma"),
        ({"gamma": -math.inf, "epsilon": 0.1}, "gamma"),
        ({"inlet": "Flux"}, "inlet"),
        ({"epsilon": -0.1}, "epsilon"),
        ({"epsilon": "0.1"}, "epsilon"),
        ({"epsilon": 20}, "epsilon"),
    ],
)
def test_conditions_are_checked_when_made_and_when_changed(fields, quantity):
    with pytest.raises(hc.DesignError) as caught:
        hc.Conditions(1, 1).changed(**fields)
    assert caught.value.quantity == quantity
