"""`fit_column`: its CPU time beside SciPy's `curve_fit` on adepy's model, and how often its errors cover."""

import time
from functools import partial
from typing import Any

import numpy as np
from adepy.uniform.oneD import finite3  # type: ignore[import-untyped]
from scipy.optimize import curve_fit

import homog_core as hc
from homog_core.studies.fitting.column import UniformColumn
from homog_core.types import Array

POINTS, NOISE = 300, 0.01
TRACER = UniformColumn(1.0, 1.0, 0.4, 0.125)
# A column, the end of its run in seconds, and how many noisy curves to fit.
CASES = {
    "step, Pe 20": (TRACER, 1.0, 300),
    "pulse, Pe 3000": (TRACER.changed(dispersion_m2_s=1 / 1200, pulse_s=0.05), 0.6, 300),
    "saturating, Pe 20, sL/V 6": (TRACER.changed(rate_per_s=6, capacity=50), 120.0, 100),
    "saturating, Pe 3000, sL/V 50": (UniformColumn(1, 1, 0.4, 1 / 1200, 50, 2e4), 2.6e4, 10),
    "saturating, Pe 3000, sL/V 400": (UniformColumn(1, 1, 0.4, 1 / 1200, 400, 2e4), 2.2e4, 2),
}


def curves(column: UniformColumn, end: float, count: int) -> list[tuple[Array, Array]]:
    times = np.linspace(end / POINTS, end, POINTS)
    noise = np.random.default_rng(0).normal(0, NOISE, (count, POINTS))
    return [(times, values) for values in column.outlet(times) + noise]


def peer_seconds() -> float:
    """The peer is given a good start, and is compiled before it is timed."""
    (first, second) = curves(TRACER, 1.0, 2)
    fit = partial(curve_fit, lambda t, v, dispersivity: finite3(1, 1, t, v, dispersivity, 1), p0=[2.4, 0.06])
    fit(*first)
    start = time.process_time()
    fit(*second)
    return time.process_time() - start


def main() -> None:
    peer = peer_seconds()
    print(f"curve_fit on adepy, step at Pe 20: {peer:.3f} s")
    for label, (column, end, count) in CASES.items():
        known: dict[str, Any] = {"length": 1, "velocity": 1, "pulse": column.pulse_s}
        if column.capacity:
            known |= {"model": "saturating", "phi": column.phi, "dispersion": column.dispersion_m2_s}
        measured, start = curves(column, end, count), time.process_time()
        fits = [hc.fit_column(curve, **known) for curve in measured]
        seconds = (time.process_time() - start) / count
        scores = np.abs(
            [
                (getattr(fit, name) - getattr(column, name)) / fit.errors[name]
                for fit in fits
                for name in fit.errors
            ]
        )
        print(
            f"{label}: {seconds:.3f} s, {seconds / peer:.2g} times the peer. Of {count} fits, "
            f"{np.mean(scores < 1):.0%} are within one error, {np.mean(scores < 2):.0%} within two, and "
            f"{sum(bool(fit.warnings) for fit in fits)} warn."
        )


if __name__ == "__main__":
    main()
