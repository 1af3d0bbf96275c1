import numpy as np
import pytest

import homog_core as hc
from homog_core.studies.fitting.column import UniformColumn
from homog_core.studies.fitting.fit import fit_column

BED = UniformColumn(0.2, 1e-3, 0.4, 0, 0.04, 50)
TIMES = np.linspace(0, 2e4, 60)


def fitted(column=BED, times=TIMES, noise=0.0, seed=0):
    values = column.outlet(times) + np.random.default_rng(seed).normal(0, noise, len(times))
    known = (
        {"model": "saturating", "phi": 0.4, "dispersion": column.dispersion_m2_s} if column.capacity else {}
    )
    return fit_column((times, values), length=0.2, velocity=1e-3, delay=column.delay_s, **known)


@pytest.mark.parametrize(("L", "V", "exponent"), [(1, 1e-3, 0), (0.2, 2e-3, 0), (2, 8e-3, 1 / 3)])
def test_plug_flow_gives_the_bed_depth_service_time(L, V, exponent):
    s = 0.04 * (V / 1e-3) ** exponent
    service = 0.4 * L / V + 50 / s * np.log(np.expm1(s * L / V) / (1 / 0.05 - 1))
    found = fitted().predict(length=L, velocity=V, threshold=0.05, rate_exponent=exponent)
    assert found.breakthrough_time_s == pytest.approx(service, rel=1e-3)
    assert len(found.assumptions) == 2


def test_a_sorbents_prediction_warns_that_the_grains_must_be_the_same():
    fit = fitted()
    assert not fit.warnings
    (warning,) = fit.predict(length="2 m").warnings
    assert "same grains" in warning


def test_a_faster_tracer_keeps_its_curve_in_bed_volumes_and_loses_its_tubing():
    fit = fitted(UniformColumn(0.2, 1e-3, 0.4, 5e-6, delay_s=30), np.linspace(0, 200, 50))
    same, faster = fit.predict(), fit.predict(flow_rate=f"{3 * np.pi} mL/s", diameter=f"{40**0.5} cm")
    assert fit.at(same.breakthrough_time_s + 30) == pytest.approx(0.1, abs=1e-5)
    assert faster.C_out == pytest.approx(
        np.interp(faster.bed_volumes, same.bed_volumes, same.C_out), abs=1e-4
    )
    assert 3 * faster.breakthrough_time_s == pytest.approx(same.breakthrough_time_s)
    assert "in proportion" in faster.assumptions[1]


@pytest.mark.parametrize(("L", "V"), [(1, 1e-3), (0.02, 1e-2)])
def test_a_prediction_runs_until_the_bed_is_full(L, V):
    found = fitted(BED.changed(dispersion_m2_s=1e-5)).predict(length=L, velocity=V)
    assert found.C_out[-1] > 0.998
    assert np.trapezoid(1 - found.C_out, found.bed_volumes) == pytest.approx(50.4, rel=0.02)


def test_the_predicted_error_is_the_scatter_of_repeated_runs():
    found = [fitted(noise=0.02, seed=seed).predict(length=0.6) for seed in range(40)]
    scatter = np.std([each.breakthrough_time_s for each in found])
    assert np.mean([each.breakthrough_error_s for each in found]) == pytest.approx(scatter, rel=0.3)


@pytest.mark.parametrize("bad", [{"threshold": 1}, {"length": "1000 km"}, {"diameter": 1}, {"velocity": 0}])
def test_an_impossible_prediction_is_refused(bad):
    with pytest.raises(hc.DesignError):
        fitted().predict(**bad)
