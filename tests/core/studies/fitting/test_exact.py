import numpy as np
import pytest
from adepy.uniform.oneD import finite3
from scipy.integrate import simpson

from homog_core.studies.fitting.column import UniformColumn
from homog_core.studies.fitting.exact import tracer_step


@pytest.mark.parametrize("Pe", [0.1, 1, 10, 25, 31])
def test_the_tracer_model_agrees_with_adepy(Pe):
    T = np.linspace(0.05, 4, 40)
    assert tracer_step(T, Pe) == pytest.approx(finite3(1, 1, T, 1, 1 / Pe, 1), abs=1e-6)


@pytest.mark.parametrize("Pe", [1, 29, 31, 300, 5e3, 1e6])
def test_the_tracer_model_has_the_exact_laplace_transform(Pe):
    """adepy's series loses every digit by Pe = 60. The transform is Wehner and Wilhelm's steady solution."""
    width = np.sqrt(2 / Pe)
    T = np.linspace(max(0, 1 - 10 * width), 1 + 30 * width, 8001)
    for s in (0.3, 3):
        q = np.sqrt(1 + 4 * s / Pe)
        exact = 4 * q * np.exp(-2 * s / (1 + q)) / ((1 + q) ** 2 - (1 - q) ** 2 * np.exp(-Pe * q))
        transform = simpson(s * np.exp(-s * T) * tracer_step(T, Pe), x=T) + np.exp(-s * T[-1])
        assert transform == pytest.approx(exact, abs=1e-10)


def test_a_column_with_no_peclet_number_is_a_stirred_tank():
    T = np.linspace(0, 5, 30)
    assert tracer_step(T, 1e-3) == pytest.approx(1 - np.exp(-T), abs=2e-4)


@pytest.mark.parametrize("dispersion", [0, 1e-6, 1e-4])
def test_the_area_above_a_saturating_curve_is_the_capacity_and_the_pores(dispersion):
    column = UniformColumn(0.2, 1e-3, 0.4, dispersion, 0.06, 25)
    times = np.linspace(0, 200 * 100, 4000)
    area = np.trapezoid(1 - column.outlet(times), times) / column.bed_volume_s
    assert area == pytest.approx(25.4, rel=1e-4)


@pytest.mark.parametrize("pulse", [None, 3000.0])
def test_little_dispersion_gives_bohart_and_adams(pulse):
    column = UniformColumn(0.2, 1e-3, 0.4, 0, 0.03, 25, pulse_s=pulse, delay_s=500)
    times = np.linspace(0, 9000, 31)
    assert column.changed(dispersion_m2_s=2.5e-7).outlet(times) == pytest.approx(
        column.outlet(times), abs=2e-3
    )


@pytest.mark.parametrize(("Pe", "units", "capacity"), [(60, 150, 2000), (1000, 60, 0.4), (300, 80, 10)])
def test_a_constant_pattern_is_the_curve_of_the_whole_bed(Pe, units, capacity):
    """A pulse that outlasts the run is solved over the whole length."""
    column = UniformColumn(1, 1, 0.4, 2.5 / Pe, units, capacity)
    times = (capacity + 0.4) * np.linspace(0.8, 1.2, 60)
    assert column.solve(times)[1] is None
    assert column.outlet(times) == pytest.approx(column.changed(pulse_s=1e5).outlet(times), abs=1e-4)
