"""Standard errors for a front that holds few readings.

The usual errors describe the misfit close to its minimum. With only a few readings on the front, the misfit
may have a flat valley, or a second minimum, far outside them. So the profile likelihood is searched too.

With fewer than six readings there, each error is at least a third of the distance to the furthest column
whose χ² is within 9 of the best. A saturating fit with dispersion has no such search.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...types import Array, Indices
from .estimate import Estimate
from .exact import bohart_adams, tracer_outlet

FEW_READINGS = 6
# A rival is a column whose χ² is within the square of this of the best. It lies within as many errors.
DEVIATIONS = 3
SHARPENINGS = np.geomspace(1 / 50, 50, 61)
NEAREST_READINGS, TRIAL_DELAYS, ZOOMS = 40, 41, 3


def rival_errors(estimate: Estimate, times_s: Array, values: Array) -> Array:
    """Return the least relative errors of the parameters that cover each column that fits nearly as well.

    They are 0 for a front with enough readings for the usual errors to hold. They are 0 too for a saturating
    run with dispersion, which has no closed form and so costs too much to search.
    """
    column, noise = estimate.column, estimate.noise(values)
    if estimate.readings_on_front(times_s, noise) >= FEW_READINGS:
        return np.zeros(2)
    if column.capacity and column.dispersion_m2_s:
        return np.zeros(2)
    T, pulse = column.pore_volumes(times_s)
    retention = column.capacity / column.phi
    distance = np.minimum(np.abs(T - 1 - retention), np.abs(T - 1 - (pulse or retention)))
    near = np.argsort(distance)[:NEAREST_READINGS]
    T = T[near]

    def tracer(sharpening: float, delays: Array) -> Array:
        curves = tracer_outlet(T / delays, sharpening * column.peclet)
        if pulse:
            curves = curves - tracer_outlet((T - pulse) / delays, sharpening * column.peclet)
        return 1 - curves if column.washout else curves

    def saturating(sharpening: float, delays: Array) -> Array:
        fed = (T > 1) & (1 + (pulse or np.inf) >= T)
        return fed * bohart_adams(1 + (T - 1) / delays, sharpening * column.transfer_units, retention)

    furthest = np.zeros(2)
    if column.capacity:
        for sharpening, delay in _rivals(saturating, 2 / column.transfer_units, estimate, values, near):
            furthest = np.maximum(furthest, np.abs([sharpening - 1, delay - 1]))
    else:
        # The front's time goes as φ, and Pe as 1/(φD).
        for sharpening, delay in _rivals(tracer, np.sqrt(2 / column.peclet), estimate, values, near):
            furthest = np.maximum(furthest, np.abs([delay - 1, 1 / (sharpening * delay) - 1]))
    return furthest / DEVIATIONS


def _rivals(
    curves: Callable[[float, Array], Array], width: float, estimate: Estimate, values: Array, near: Indices
) -> Iterator[tuple[float, float]]:
    """Yield the factors on the front's sharpness and on its time of the earliest and latest rivals.

    `curves` gives the outlet at the readings `near`, for one sharpening and a column of delays. `width` is
    that of the fitted front, as a share of its time.
    """
    allowed = np.sum((values - estimate.fitted)[near] ** 2) + (DEVIATIONS * estimate.noise(values)) ** 2
    for sharpening in SHARPENINGS.tolist():
        # The search in the delay's logarithm starts three front widths to each side, and closes in.
        centre, reach = 0.0, min(3 * width / np.sqrt(min(sharpening, 1)), 1)
        for _ in range(ZOOMS):
            delays = np.exp(centre + np.linspace(-reach, reach, TRIAL_DELAYS))
            misfits = np.sum((curves(sharpening, delays[:, None]) - values[near]) ** 2, axis=1)
            rivals = delays[misfits <= allowed]
            if rivals.size:
                yield sharpening, rivals[0]
                yield sharpening, rivals[-1]
            centre, reach = np.log(delays[misfits.argmin()]), reach / 10
