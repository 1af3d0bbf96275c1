"""A run's own choices must not hide the answer. The values are from the Laplace transform."""

import copy
import gc
import pickle
import tracemalloc

import numpy as np
import pytest

import homog_core as hc

OPEN = hc.Medium(phi=0.9, a=1)
FED = {"Pe": 5, "gamma": 1, "inlet": "flux"}


@pytest.mark.parametrize("start", [0, 200, 1e6])
def test_the_default_times_show_a_short_pulse_however_late(start):
    feed = [0, start, start, start + 0.05, start + 0.05], [0, 0, 1, 1, 0]
    run = hc.solve_transient(OPEN, **FED, feed=feed)
    assert run.C_out.max() == pytest.approx(0.23659, abs=1e-5)
    assert run.times[run.C_out.argmax()] == pytest.approx(start + 0.144, abs=2e-3)
    assert 5 * np.trapezoid(run.C_out, run.times) == pytest.approx(run.passed[-1], rel=0.02)
    assert (np.diff(run.times) > 0).all()


def test_the_default_times_show_each_of_several_pulses():
    times = np.repeat([0, 0.05, 300, 300.05, 9000, 9000.05], 2)
    run = hc.solve_transient(OPEN, **FED, feed=(times, [0, 1, 1, 0, 0, 3, 3, 0, 0, 2, 2, 0]))
    peaks = [run.C_out[np.abs(run.times - start) < 2].max() for start in (0, 300, 9000)]
    assert peaks == pytest.approx(0.23659 * np.array([1, 3, 2]), rel=0.02)


def test_a_run_goes_on_until_its_threshold_whatever_the_times():
    options = FED | {"gamma": 0, "threshold": 0.999}
    run = hc.solve_transient(OPEN, **options)
    assert run.breakthrough_time == pytest.approx(0.6861, abs=5e-5)
    assert run.C_out[-1] >= 0.999
    for times in [0], [0.01], [1e9], np.linspace(0, 3, 7):
        assert hc.solve_transient(OPEN, **options, times=times).breakthrough_time == run.breakthrough_time


def test_a_leak_in_the_first_pore_volume_of_a_long_life_is_the_breakthrough():
    options = {"Pe": 2000, "gamma": 2000, "inlet": "flux", "threshold": 0.1}
    fresh = hc.solve_transient(OPEN, **options).breakthrough_time
    assert hc.solve_transient(OPEN, **options, capacity=1e7).breakthrough_time == pytest.approx(
        fresh, rel=1e-5
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"threshold": 0.9}, f"settles at {hc.solve_filter(OPEN, **FED).C_out:.4f}"[:-1]),
        ({"threshold": 0.3, "pulse": 0.05}, "peaks at 0.2366"),
        ({"threshold": 1, "capacity": 2}, "below the feed's highest"),
        ({"threshold": 0.1, "feed": 0}, "nothing is fed"),
        ({"threshold": 0.99, "capacity": 1e12}, "the walls have room"),
    ],
)
def test_a_threshold_out_of_reach_says_why(options, words):
    run = hc.solve_transient(OPEN, **FED, **options, times=[0.01])
    assert (run.breakthrough_time, words in run.message) == (None, True)


@pytest.mark.parametrize("inlet", ["fixed", "flux"])
@pytest.mark.parametrize("capacity", [None, 2])
def test_nothing_fed_gives_exactly_0(inlet, capacity):
    feed = [0, 1, 1], [0, 0, 1]
    run = hc.solve_transient(
        OPEN, Pe=5, gamma=1, inlet=inlet, capacity=capacity, feed=feed, times=[0.5, 1, 2]
    )
    for name in "C", "coverage", "fed", "passed", "held", "adsorbed":
        assert not getattr(run, name)[:2].any()
    assert run.C_out[2] > 0.5


def test_repeated_solves_keep_no_memory():
    def kept(repeats):
        for repeat in range(repeats):
            hc.solve_transient(OPEN, **FED, capacity=2 + repeat, times=[1])
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        before, after = kept(2), kept(8)
    finally:
        tracemalloc.stop()
    assert after - before < 15_000


def test_progress_rises_to_its_total_and_can_cancel_the_run():
    calls = []
    options = {"Pe": 1e4, "gamma": 1, "threshold": 0.5, "times": [5e-5]}
    hc.solve_transient(OPEN, **options, progress=lambda done, total: calls.append(done / total))
    assert calls == sorted(calls)
    assert (len(set(calls)) > 5, calls[-1]) == (True, 1)

    def cancel(done, total):
        if done > total / 4:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        hc.solve_transient(OPEN, **options, progress=cancel)


def test_a_result_suits_a_notebook():
    run = hc.solve_transient(hc.Design(phi=0.9, a=1, **FED), capacity=2, threshold=0.9)
    assert repr(run).count("\n") < 6
    for twin in pickle.loads(pickle.dumps(run)), copy.deepcopy(run):
        assert (twin.C.tolist(), twin.message) == (run.C.tolist(), run.message)
    table = run.to_pandas()
    assert (table["time"].tolist(), table["C_out"].tolist()) == (run.times.tolist(), run.C_out.tolist())


def test_a_threshold_below_the_error_is_flagged():
    assert "below the error" in hc.solve_transient(OPEN, **FED, threshold=1e-30).warnings[0]
    assert not hc.solve_transient(OPEN, **FED, threshold=1e-6).warnings


@pytest.mark.parametrize("pulse", [None, 0.01])
def test_a_very_early_time_does_not_change_the_later_ones(pulse):
    early, plain = (
        hc.solve_transient(OPEN, Pe=1, gamma=0, pulse=pulse, times=[first, 0.01 + first, 0.1, 0.5])
        for first in (1e-15, 1e-3)
    )
    assert early.C_out[2:] == pytest.approx(plain.C_out[2:], abs=1e-5)
