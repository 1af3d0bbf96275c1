"""Porosity and dispersion from a tracer's curve."""

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from ...types import Array
from .column import UniformColumn
from .estimate import Estimate, near_bounds, thinned
from .exact import tracer_outlet

NAMES = "phi", "dispersion_m2_s"
MIN_PECLET, MAX_PECLET = 1e-3, 1e7
TRIAL_PECLETS = 0.7, 4.0, 20.0, 100.0, 600.0, 5000.0
ROUGH_POINTS = 400


def fit_tracer(known: UniformColumn, times_s: Array, values: Array) -> Estimate:
    """The search is in the logarithms of the mean residence time and of Pe, which the data fix apart."""
    times = times_s - known.delay_s
    rising = 1 - values if known.washout else values
    pulse, last = known.pulse_s, times.max()
    bounds = np.log([[1e-7 * last, MIN_PECLET], [1e4 * last, MAX_PECLET]])

    def model(x: Array, times: Array) -> Array:
        mean, Pe = np.exp(x)
        return tracer_outlet(times / mean, Pe, pulse and pulse / mean)

    # The optimiser's tolerances are absolute, and the peak of a short pulse may be tiny.
    height = max(np.abs(rising).max(), 1e-12)

    def descend(start: Array, times: Array, values: Array, tolerance: float, most: int) -> OptimizeResult:
        # Measured from the start, so that the first steps do not depend on the unit of time.
        start = np.clip(start, bounds[0] + 1e-6, bounds[1] - 1e-6)
        found = least_squares(
            lambda step: (model(start + step - 1, times) - values) / height,
            np.ones(2),
            bounds=tuple(bounds - start + 1),
            x_scale=[min(1, np.exp(-start[1] / 2)), 1],
            ftol=tolerance,
            xtol=tolerance,
            gtol=1e-3 * tolerance,
            max_nfev=most,
        )
        found.x += start - 1
        return found

    few_times, few_values = thinned(times, rising, ROUGH_POINTS)
    means = _trial_means(few_times, few_values, pulse)
    trials = []
    for Pe in TRIAL_PECLETS:
        T = few_times / means[:, None]
        curves = tracer_outlet(T, Pe)
        if pulse:
            curves -= tracer_outlet(T - pulse / means[:, None], Pe)
        misfits = np.sum((curves - few_values) ** 2, axis=1)
        trials.append((misfits.min(), means[misfits.argmin()], Pe))
    rough = [descend(np.log(each[1:]), few_times, few_values, 1e-4, 20).x for each in sorted(trials)[:3]]
    start = min(rough, key=lambda x: np.sum((model(x, times) - rising) ** 2))
    best = descend(start, times, rising, 1e-10, 100)

    mean, Pe = np.exp(best.x).tolist()
    column = known.changed(phi=mean / known.bed_volume_s, dispersion_m2_s=known.length_m**2 / (mean * Pe))
    # The mean goes as φ, and Pe as 1/(φD).
    jacobian = height * best.jac @ [[1, 0], [-1, -1]] * (-1 if known.washout else 1)
    limits = near_bounds(NAMES, best.x, bounds)
    return Estimate(NAMES, column.outlet(times_s), jacobian, best.status > 0, limits, column)


def _trial_means(times: Array, values: Array, pulse: float | None) -> Array:
    """Mean residence times: a coarse grid, and those that a sharp front would need. `times` rise."""
    begun = times[times > 0]
    grid = np.geomspace(max(begun[0], 1e-4 * begun[-1]) / 3, 10 * begun[-1], 30)
    between = (times[1:] + times[:-1]) / 2
    # Where a jump from 0 to 1 fits best.
    jump = between[np.cumsum(2 * values - 1)[:-1].argmin()]
    marks = [jump]
    if pulse:
        high = times[values >= values.max() / 2]
        marks += [times[values.argmax()] - pulse / 2, np.median(high) - pulse / 2, high[0], high[-1] - pulse]
    means = np.r_[grid, np.quantile(begun, np.linspace(0, 1, 12)), marks]
    return np.asarray(means[means > 0])


def fit_step_or_washout(known: UniformColumn, times_s: Array, values: Array) -> Estimate:
    """Whichever fits better. A curve that starts low is no washout."""
    starts_high = values[np.argsort(times_s)[:3]].max() > 0.5 * np.quantile(values, 0.95)
    ways = [False, True] if starts_high else [False]
    fits = [fit_tracer(known.changed(washout=way), times_s, values) for way in ways]
    return min(fits, key=lambda fit: fit.noise(values))
