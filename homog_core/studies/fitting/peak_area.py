"""A tracer's pulse whose feed level is unknown. All that is fed comes out, so the peak's area gives it."""

from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...types import Array
from .column import UniformColumn
from .estimate import Estimate
from .tracer import fit_tracer

MAX_ROUNDS, TOLERANCE = 30, 1e-6
MIN_MEASURED_SHARE = 0.9  # of the pulse, below which its area rests on the model


class PulseFit(NamedTuple):
    """The fit, the readings as shares of the feed that was found, and what to tell the user."""

    estimate: Estimate
    values: Array
    note: str
    warning: str | None


def check_tracer_pulse(known: UniformColumn, model: str, washout: bool | None) -> None:
    """Refuse any other run, since its area says nothing of the feed."""
    if model != "tracer" or washout:
        raise DesignError(
            "Only a tracer's pulse has an area that gives the feed's level. Give the level.", "feed"
        )
    if known.pulse_s is None:
        raise DesignError(
            "To take the feed's level from the peak's area, say how long the pulse lasted.", "pulse"
        )


def fit_pulse_of_unknown_feed(known: UniformColumn, times_s: Array, values: Array) -> PulseFit:
    """Fit `values`, which are in any unit, at the feed level that gives the fit and the data one area.

    The first level is the data's area over the pulse's duration. Each round then takes the fit's area over
    the same times in place of that duration, which allows for a tail that was cut off.
    """
    assert known.pulse_s
    order = np.argsort(times_s, kind="stable")
    area = float(np.trapezoid(values[order], times_s[order]))
    if not area > 0:
        raise DesignError("The curve has no area above its baseline. Check the baseline.", "baseline")
    measured_share = 1.0
    for _ in range(MAX_ROUNDS):
        level = area / (measured_share * known.pulse_s)
        estimate = fit_tracer(known, times_s, values / level)
        previous = measured_share
        measured_share = float(np.trapezoid(estimate.fitted[order], times_s[order])) / known.pulse_s
        if abs(measured_share - previous) < TOLERANCE or measured_share < MIN_MEASURED_SHARE / 2:
            break
    note = (
        f"The feed's level was taken from the peak's area, as {level / values.max():.4g} times its height. "
        "That assumes that all of the tracer comes out, and the errors do not allow for it."
    )
    warning = None
    if measured_share < MIN_MEASURED_SHARE:
        warning = (
            f"The readings hold only about {100 * measured_share:.0f} % of the fitted pulse, so its area "
            "does not fix the feed's level. Measure the whole peak, or give the level."
        )
    return PulseFit(estimate, values / level, note, warning)
