"""The two shortcuts for a saturating bed, against a solve of the whole bed with its dispersion."""

import numpy as np
import pytest

import homog_core as hc
from homog_core.medium.conditions import Conditions
from homog_core.medium.profiles import Linear, Piecewise
from homog_core.medium.real.bed import SorbentBed
from homog_core.medium.real.particles import Flow
from homog_core.studies.fitting.column import UniformColumn
from homog_core.studies.real.front import follow
from homog_core.transport.transient.constant_pattern import outlet_section
from homog_core.transport.transient.plug_flow import PlugFlowBed

CONDITIONS = Conditions(1, 1, "flux")


def unit_bed(phi, units, mixing):
    """A bed 1 m deep at 1 m/s, with `units` transfer units and D*/VL of about `mixing`."""
    flow = Flow(1.0, 1e-3, 1e3, False)
    return SorbentBed(1.0, phi, Linear(1e-3), flow, 1e-9, None, units, mixing / 0.4)


def random_bed(random):
    """A uniform, graded or layered bed with a sharp front, and the bed volumes that its grains hold."""
    first, second = random.uniform(0.3, 0.6, 2)
    step = random.uniform(0.5, 0.98)
    profiles = [
        Linear(first),
        Linear((first + second) / 2, second - first),
        Piecewise([0, step, step, 1], [first, first, second, second]),
    ]
    units, mixing, held = 10 ** random.uniform([1.5, -3.3, -0.7], [3.3, -1, 4])
    return unit_bed(profiles[random.integers(3)], units, mixing), held


def largest_error(bed, held):
    front = follow(bed, held, 0.1)
    whole = hc.solve_transient(bed, Pe=1, gamma=1, inlet="flux", capacity=held, times=front.volumes[::2])
    assert whole.error < 5e-4
    return np.abs(front.C_out[::2] - whole.C_out).max()


@pytest.mark.parametrize("seed", range(10))
def test_wherever_a_bed_is_cut_short_its_curve_is_that_of_the_whole(seed):
    random = np.random.default_rng(seed)
    bed, held = random_bed(random)
    while not 0.03 < outlet_section(bed, CONDITIONS, held).share < 1:
        bed, held = random_bed(random)
    assert largest_error(bed, held) < 1e-3


@pytest.mark.parametrize("sizes", [(2e-4, 1e-4), (1e-4, 3e-4)])
def test_layers_of_other_grains_are_cut_short_too(sizes):
    diameter = Piecewise([0, 0.97, 0.97, 1], np.repeat(sizes, 2))
    bed = SorbentBed(0.5, Linear(0.4, 0.05), diameter, Flow(3e-3, 1e-3, 1e3, False), 6e-10)
    assert 0.03 < outlet_section(bed, CONDITIONS, 500).share < 1
    assert largest_error(bed, 500) < 1e-3


@pytest.mark.parametrize(("units", "mixing", "held"), [(1800, 0.144, 1), (3000, 0.02, 40)])
def test_a_fitted_column_with_fast_uptake_and_wide_mixing_has_the_curve_of_the_whole(units, mixing, held):
    times = (held + 0.4) * np.linspace(0.9, 1.05, 300)
    bed = unit_bed(Linear(0.4), units, mixing)
    whole = hc.solve_transient(bed, Pe=1, gamma=1, inlet="flux", capacity=held, times=times)
    column = UniformColumn(1.0, 1.0, 0.4, mixing / 0.4, units, held)
    np.testing.assert_allclose(column.outlet(times), whole.C_out, atol=1e-3)


@pytest.mark.parametrize(("phi", "units", "held"), [(Linear(0.4), 1, 0.5), (Linear(0.35, 0.1), 15, 300)])
def test_plug_flow_serves_up_to_the_most_dispersion_that_it_is_used_for(phi, units, held):
    bed = unit_bed(phi, units, 3.9e-6)
    assert PlugFlowBed(bed, CONDITIONS, held).is_accurate
    assert largest_error(bed, held) < 1e-3


def test_in_plug_flow_the_loading_at_breakthrough_holds_all_that_was_fed():
    phi = Linear(0.45, 0.2)
    front = follow(unit_bed(phi, 18, 0), 2000, 1e-3)
    on_grains = 2000 * np.trapezoid(front.loading * (1 - phi(front.x)) / 0.55, front.x)
    assert on_grains == pytest.approx(front.reached, rel=2e-3)
