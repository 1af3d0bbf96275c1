"""Standard errors for a tracer's front that holds few readings.

The usual errors describe the misfit close to its minimum. With only a few readings on the front, the misfit
may have a flat valley, or a second minimum, far outside them. So the profile likelihood is searched too.
"""

import numpy as np

from ...types import Array
from .estimate import Estimate
from .exact import tracer_outlet

FEW_READINGS = 6
# A rival is a column whose χ² is within the square of this of the best. It lies within as many errors.
DEVIATIONS = 3
PECLET_RATIOS = np.geomspace(1 / 50, 50, 61)
NEAREST_READINGS, TRIAL_MEANS, ZOOMS = 40, 41, 3


def rival_errors(estimate: Estimate, times_s: Array, values: Array) -> Array:
    """Return the least relative errors of φ and D that cover every column which fits nearly as well.

    They are 0 for a saturating run, and for a front with enough readings for the usual errors to hold.
    """
    column, noise = estimate.column, estimate.noise(values)
    if column.capacity or estimate.readings_on_front(times_s, noise) >= FEW_READINGS:
        return np.zeros(2)
    T, pulse = column.pore_volumes(times_s)
    distance = np.minimum(np.abs(T - 1), np.abs(T - 1 - (pulse or 0)))
    near = np.argsort(distance)[:NEAREST_READINGS]
    allowed = np.sum((values - estimate.fitted)[near] ** 2) + (DEVIATIONS * noise) ** 2
    rising = 1 - values[near] if column.washout else values[near]

    def misfits(phi_ratios: Array, Pe: float) -> Array:
        curves = tracer_outlet(T[near] / phi_ratios[:, None], Pe)
        if pulse:
            curves = curves - tracer_outlet((T[near] - pulse) / phi_ratios[:, None], Pe)
        return np.sum((curves - rising) ** 2, axis=1)

    furthest = np.zeros(2)
    for ratio in PECLET_RATIOS:
        Pe = ratio * column.peclet
        # The search in ln φ starts three front widths to each side, and closes in on the best.
        centre, reach = 0.0, min(3 * np.sqrt(2 / min(Pe, column.peclet)), 1)
        for _ in range(ZOOMS):
            phi_ratios = np.exp(centre + np.linspace(-reach, reach, TRIAL_MEANS))
            found = misfits(phi_ratios, Pe)
            rivals = phi_ratios[found <= allowed]
            changes = np.abs([rivals - 1, 1 / (ratio * rivals) - 1])  # Pe goes as 1/(φD).
            furthest = np.maximum(furthest, changes.max(axis=1, initial=0))
            centre, reach = np.log(phi_ratios[found.argmin()]), reach / 10
    return furthest / DEVIATIONS
