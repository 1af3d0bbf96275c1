"""The solver for porous grains against two other programs, exact results and conservation."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import homog_core as hc
from homog_core.physical.sorption.isotherms import Freundlich, Henry, Langmuir
from homog_core.physical.sorption.solute import Solute
from homog_core.transport.grains import rodas, solve
from homog_core.transport.grains.bed import Sorbent
from homog_core.transport.grains.column import Resolution
from homog_core.transport.grains.lead_lag import cycle_length
from tests.core.transport.grains.beds import area_above, linear_outlet, porous_bed, reference_solutes, solved
from tests.support import reference

RATES = {"film_coefficient": 3e-5, "pore_diffusivity": 6e-10, "surface_diffusivity": 2e-14}
TCE = Solute(
    name="TCE",
    feed="100 µg/L",
    isotherm=Freundlich("5026 (µg/g)(L/µg)^(1/n)", 0.43),
    molar_mass="131.4 g/mol",
    chemical_class="halogenated alkene",
    **RATES,
)
REFERENCES = [(case, 1e-3) for case in reference("grain_beds")] + [
    (case, 5e-3) for case in reference("freundlich_beds")
]


@pytest.mark.parametrize(("case", "allowed"), REFERENCES, ids=[case["name"] for case, _ in REFERENCES])
def test_the_curves_agree_with_cadet_and_with_epas_program(case, allowed):
    bed = porous_bed(
        *reference_solutes(case),
        thickness=case["thickness"],
        diameter=case["grain_diameter"],
        phi=case["phi"],
        velocity=case["velocity"],
        sorbents=[Sorbent(1.0, case["grain_density"], case["grain_porosity"])],
        dispersion=case["dispersion"],
    )
    times = np.linspace(0, case["end_s"], 41) / bed.contact_time
    solution = solved(bed, times)
    assert np.abs(solution.history.outlet(times).T - case["C_out_at_41_even_times"]).max() < allowed
    assert solution.imbalance < 1e-10
    assert solution.doubt is None


def test_rodas_has_order_four_and_its_cubic_order_three():
    def errors(h):
        """One step of y′ = t − y², whose solution SciPy gives."""
        k = np.zeros(rodas.STAGES)
        for i in range(rodas.STAGES):
            y = 1 + rodas.ARGUMENTS[i] @ k
            rate = rodas.TIMES[i] * h - y**2 + rodas.HISTORY[i] @ k / h + rodas.RATES[i] * h
            k[i] = rate / (1 / (h * rodas.GAMMA) + 2)
        exact = solve_ivp(lambda t, y: t - y**2, (0, h), [1], "DOP853", [h / 3, h], rtol=1e-13, atol=1e-14).y[
            0
        ]
        return np.abs(np.polyval((rodas.CUBIC @ np.r_[1, k])[::-1], [1 / 3, 1]) - exact)

    assert np.log2(errors(0.02) / errors(0.01)) == pytest.approx([4, 5], abs=0.25)


@pytest.mark.parametrize(
    ("K", "pore", "surface", "thickness"),
    [(90, 1.3e-10, 0, 0.9), (5, 6e-10, 1e-11, 2.0), (0.02, 6e-10, 0, 1.0), (20, 0, 2e-15, 0.3)],
)
def test_a_linear_bed_follows_its_transfer_function_under_a_varying_feed(K, pore, surface, thickness):
    capacity = 0.6 + 800 * K
    end = 2 * 360 * thickness * capacity
    feed = end * np.array([0, 0.1, 0.3, 0.3, 0.5]), np.array([1e-4, 2e-4, 1e-4, 0, 5e-5])
    solute = Solute(
        feed=feed,
        isotherm=Henry(K),
        film_coefficient=3e-5,
        pore_diffusivity=pore,
        surface_diffusivity=surface,
    )
    layer = 360 * thickness, 0.42, 5e-4, 3e-5, capacity, 0.6 * pore + 800 * K * surface
    times, exact = linear_outlet([layer], lambda t: np.interp(t, *feed) / 2e-4, end, 2**17)
    bed = porous_bed(solute, thickness=thickness, dispersion=0)
    volumes = times[::500] / bed.contact_time
    assert np.abs(solved(bed, volumes).history.outlet(volumes)[:, 0] - exact[::500]).max() < 1e-3


def test_layers_of_two_sorbents_multiply_their_transfer_functions():
    solute = Solute(feed=1e-4, isotherm=[Henry(2), Henry(9)], **RATES)
    bed = porous_bed(
        solute,
        phi=hc.Piecewise([0, 0.3, 0.3, 1], [0.5, 0.5, 0.4, 0.4]),
        diameter=hc.Piecewise([0, 0.3, 0.3, 1], [2e-3, 2e-3, 8e-4, 8e-4]),
        sorbents=[Sorbent(0.3, 1100, 0.3), Sorbent(1.0, 700, 0.65)],
        dispersion=0,
    )
    layers = [
        (108, 0.5, 1e-3, 3e-5, 0.3 + 2200, 0.3 * 6e-10 + 2200 * 2e-14),
        (252, 0.4, 4e-4, 3e-5, 0.65 + 6300, 0.65 * 6e-10 + 6300 * 2e-14),
    ]
    times, exact = linear_outlet(layers, np.ones_like, 3e6)
    volumes = times[::100] / 360
    assert np.abs(solved(bed, volumes).history.outlet(volumes)[:, 0] - exact[::100]).max() < 1e-3


def test_a_solute_that_is_not_taken_up_spreads_as_in_a_closed_vessel():
    """Van der Laan's variance, for grains so quick that they only add to the pore volume."""
    tracer = Solute(feed=1, isotherm=Henry(0), film_coefficient=10, pore_diffusivity=1e-3)
    history = solved(porous_bed(tracer, dispersion=1 / (360 * 0.42 * 8))).history
    times = history.samples
    above, mean = 1 - history.outlet(times)[:, 0], 0.42 + 0.58 * 0.6
    variance = 2 * np.trapezoid(times * above, times) / mean**2 - 1
    assert variance == pytest.approx(2 / 8 - 2 / 64 * (1 - np.exp(-8)), abs=0.008)


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.floats(0.25, 1.3), st.floats(1, 5), st.floats(0, 0.2), st.booleans())
def test_the_area_above_the_curve_is_what_a_graded_bed_holds(exponent, decades, gradient, langmuir):
    feed, loading = 1e-4, 10**decades * 1e-4 / 800
    isotherm = Freundlich(loading / feed**exponent, exponent)
    if langmuir:
        isotherm = Langmuir(loading * (1 + exponent**2), 1 / (feed * exponent**2))
    solute = Solute(feed=feed, isotherm=isotherm, diffusivity=8e-10)
    solution = solved(
        porous_bed(solute, phi=hc.Linear(0.42, gradient), diameter=hc.Linear(1e-3, -4e-3 * gradient))
    )
    assert area_above(solution)[0] == pytest.approx(0.42 + 0.58 * (0.6 + 10**decades), rel=2e-3)
    assert solution.imbalance < 1e-10


def test_ten_solutes_end_at_langmuirs_shares_of_the_sites():
    affinities = np.geomspace(50, 500, 10)
    solutes = [
        Solute(name=str(b), feed=1e-3, isotherm=Langmuir(0.1, b), diffusivity=8e-10)
        for b in affinities.tolist()
    ]
    solution = solved(porous_bed(*solutes, thickness=0.2))
    held = 800 * 0.1 * affinities / (1 + 1e-3 * affinities.sum())
    assert area_above(solution) == pytest.approx(0.42 + 0.58 * (0.6 + held), rel=5e-3)
    assert solution.history.outlet(solution.history.samples)[:, 0].max() > 1.05


def test_a_solute_that_is_split_in_two_names_has_the_same_curve():
    """Ideal adsorbed solution theory cannot tell a substance from itself."""
    times = np.linspace(0, 3e5, 30)
    whole = solved(porous_bed(TCE), times).history.outlet(times)
    parts = replace(TCE, name="a", feed="30 µg/L"), replace(TCE, name="b", feed="70 µg/L")
    assert np.abs(solved(porous_bed(*parts), times).history.outlet(times) - whole).max() < 1e-3


def test_a_linear_solute_takes_no_notice_of_the_others():
    linear, times = Solute(name="linear", feed=1e-4, isotherm=Henry(200), **RATES), np.linspace(0, 3e5, 30)
    together = solved(porous_bed(TCE, linear), times).history.outlet(times)
    alone = np.hstack([solved(porous_bed(each), times).history.outlet(times) for each in (TCE, linear)])
    assert np.abs(together - alone).max() < 1e-3


def test_beds_whose_contact_times_go_as_the_grain_size_squared_share_a_curve():
    solute, times = replace(TCE, film_coefficient=None, diffusivity=8.5e-10), np.linspace(0, 4e5, 60)
    plant = porous_bed(solute, dispersion=0)
    small = porous_bed(solute, thickness=0.1, diameter=1e-4, velocity=10 / 360, dispersion=0)
    assert small.contact_time == pytest.approx(plant.contact_time / 100)
    curves = [solved(bed, times).history.outlet(times) for bed in (plant, small)]
    assert np.abs(curves[0] - curves[1]).max() < 1e-5


def test_fouling_agrees_with_plain_finite_volumes():
    """A thin bed, in which the correlation's K and tortuosity are written out again."""
    K, cells, shells, day = 400.0, 12, 16, 86400 / 36
    solute = Solute(name="PFOA", feed=1e-7, isotherm=Henry(K), film_coefficient=1e-5, pore_diffusivity=6e-10)
    faces = np.linspace(0, 5e-4, shells + 1)
    volumes, dr = np.diff(faces**3) / 3, faces[1]

    def rates(t, state):
        minutes = t / 60
        strength = 0.34 * (0.35 - 6.15e-8 * minutes + 0.65 * np.exp(-8.93e-5 * minutes)) + 0.44
        diffusivity = 0.6 * 6e-10 / max(1, 0.334 + 6.61e-6 * minutes)
        pores = state.reshape(cells, shells) / (0.6 + 800 * K * strength)
        transfer = 1 / (1 / 1e-5 + dr / 2 / diffusivity)
        kept, c, taken = np.exp(-0.58 * 3 / 5e-4 * transfer * 36 / cells), 1.0, np.zeros(cells)
        for cell in range(cells):
            taken[cell] = (c - pores[cell, -1]) * (1 - kept)
            c -= taken[cell]
        inward = np.c_[
            np.zeros(cells), diffusivity * np.diff(pores) / dr, taken * cells / 36 / 0.58 * 5e-4 / 3
        ]
        return (np.diff(inward * faces**2) / volumes).ravel(), c

    days = np.linspace(10, 300, 15)
    run = solve_ivp(
        lambda t, y: rates(t, y)[0],
        (0, 300 * 86400),
        np.zeros(cells * shells),
        t_eval=days * 86400,
        rtol=1e-6,
    )
    expected = [rates(t, y)[1] for t, y in zip(run.t, run.y.T, strict=True)]
    bed = porous_bed(solute, thickness=0.1, dispersion=0, water="Rhine")
    assert np.abs(solved(bed, days * day).history.outlet(days * day)[:, 0] - expected).max() < 2e-3


def test_a_low_level_is_crossed_when_a_far_finer_run_crosses_it():
    bed = porous_bed(TCE, thickness=0.6)
    fine = solve.solve_at_resolution(bed, Resolution(np.linspace(0, 1, 9), 7, 10, 1e-6), np.array([2.5e5]))
    assert solved(bed, level=1e-4).crossings == pytest.approx(fine.crossings(np.array([1e-4])), rel=3e-3)


def test_a_bed_that_leaks_breaks_through_within_a_few_pore_volumes():
    assert 0.2 < solved(porous_bed(TCE, thickness=0.03)).crossings[0] < 1


def test_a_run_that_cannot_be_checked_says_so_and_one_that_cannot_be_made_is_refused(monkeypatch):
    bed = porous_bed(TCE)
    monkeypatch.setattr(solve, "MAX_REFINEMENTS", 0)
    assert solved(bed, level=1e-3).doubt is not None
    monkeypatch.setattr(solve, "MAX_WORK", 4e3)
    with pytest.raises(hc.DesignError, match="too many steps"):
        solved(bed)


def test_in_lead_and_lag_a_sharp_front_uses_the_whole_of_each_vessel():
    bed = porous_bed(TCE, thickness=1.67)
    single = solved(bed, level=0.05)
    cycle = cycle_length(bed, single.resolution, np.array([0.05]))
    assert cycle == pytest.approx(0.42 + 0.58 * (0.6 + 800 * 5026e-6 * 100**0.43 / 1e-4), rel=3e-3)
    assert single.crossings[0] < 0.95 * cycle


def test_in_lead_and_lag_a_wide_front_gains_more_than_one_bed_of_twice_the_depth():
    solute = Solute(feed=1e-4, isotherm=Henry(90), **RATES)
    single, double = (solved(porous_bed(solute, thickness=depth)) for depth in (0.5, 1.0))
    cycle = cycle_length(porous_bed(solute, thickness=0.5), single.resolution, np.array([0.1]))
    assert single.crossings[0] < double.crossings[0] < cycle < 0.58 * 800 * 90
