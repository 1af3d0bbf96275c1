"""Checks of a measured curve and of a column's physical quantities."""

import math
import reprlib
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DesignError, number_array
from ...physical.units import KINDS, Quantity, as_si, format_quantity
from ...types import Array

MIN_POINTS, MAX_POINTS = 4, 200_000
MAX_SHARE = 3.0  # no noise or overshoot takes a share of the feed past this
MIN_SIZE, MAX_SIZE = 1e-20, 1e12  # of any quantity in SI


class TimesAndValues(Protocol):
    """Anything with times in seconds and values, such as what `read_curve` gives."""

    @property
    def times_s(self) -> Array:
        """From the start of the feed."""

    @property
    def values(self) -> Array:
        """As shares of the feed."""


CurveLike = TimesAndValues | tuple[ArrayLike, ArrayLike]


def checked_curve(curve: Any) -> tuple[Array, Array]:
    """The times in seconds and the values, in the order given."""
    if hasattr(curve, "times_s") and hasattr(curve, "values"):
        curve = curve.times_s, curve.values
    if not isinstance(curve, tuple | list | np.ndarray) or not getattr(curve, "ndim", 1) or len(curve) != 2:
        raise DesignError(
            f"curve must be what read_curve gives, or a pair (times_s, values), not {reprlib.repr(curve)}.",
            "curve",
        )
    times, values = _magnitudes("times_s", curve[0], "s"), _magnitudes("values", curve[1], "")
    if times.ndim != 1 or times.shape != values.shape:
        raise DesignError(
            f"The curve needs one value for each time, but the shapes are {values.shape} and {times.shape}.",
            "curve",
        )
    if not MIN_POINTS <= len(times) <= MAX_POINTS:
        raise DesignError(
            f"The curve has {len(times):,} points, and a fit needs from {MIN_POINTS} to {MAX_POINTS:,}.",
            "curve",
        )
    if np.abs(times).max() > MAX_SIZE:
        raise DesignError(f"The curve's times must be seconds, of at most {MAX_SIZE:g}.", "curve")
    # A spike or two is the residuals' to show. More is the wrong scale.
    if np.mean(np.abs(values) > MAX_SHARE) > 0.01 or np.abs(values).max() > MAX_SIZE:
        raise DesignError(
            f"The values reach {values[np.abs(values).argmax()]:.4g}, but must be shares of the feed, from "
            "about 0 to 1. Subtract any baseline, and divide them by the feed's level.",
            "feed",
        )
    if values.max() <= 0:
        raise DesignError(
            "No value is above 0, so nothing has left the column and there is nothing to fit. "
            "Check the baseline, or measure for longer.",
            "curve",
        )
    if not np.ptp(values):
        raise DesignError(f"Every value is {values[0]:.4g}, so there is no front to fit.", "curve")
    return times, values


def _magnitudes(name: str, values: Any, unit: str) -> Array:
    if np.ma.is_masked(values):
        raise DesignError(f"{name} has masked entries. Leave those points out.", "curve")
    try:
        return number_array(name, values.m_as(unit) if hasattr(values, "m_as") else values)
    except TypeError:  # pint's DimensionalityError is one.
        wanted = "times" if unit else "shares of the feed"
        raise DesignError(f"{name} must be {wanted}, not {values.units}.", "curve") from None


def positive(name: str, value: object, kind: str, or_zero: bool = False) -> float:
    """A physical argument in SI."""
    label = name.replace("_", " ").capitalize()
    if value is None:
        raise DesignError(f'{label} is missing. Give one, such as "{KINDS[kind].example}".', name)
    si = as_si(name, value, kind)
    if si < 0 or (si == 0 and not or_zero):
        rule = "0 or more" if or_zero else "above 0"
        raise DesignError(f"{label} is {format_quantity(si, kind)}, and must be {rule}.", name)
    if si and not MIN_SIZE <= si <= MAX_SIZE:
        raise DesignError(
            f"{label} is {si:g} {KINDS[kind].si_unit}, and must be between {MIN_SIZE:g} and {MAX_SIZE:g}.",
            name,
        )
    return si


def darcy_velocity(velocity: Quantity | None, flow_rate: Quantity | None, diameter: Quantity | None) -> float:
    """V in m/s: as given, or as the flow rate over a round column's section."""
    if velocity is not None and flow_rate is not None:
        raise DesignError("Give the velocity or the flow rate, not both.", "velocity")
    if flow_rate is not None:
        flow = positive("flow_rate", flow_rate, "flow rate")
        if diameter is None:
            raise DesignError('A flow rate needs the column\'s inner diameter, such as "25 mm".', "diameter")
        return flow / (math.pi / 4 * positive("diameter", diameter, "length") ** 2)
    if velocity is None:
        raise DesignError(
            'Give the Darcy velocity, such as "1 mm/s", or the flow rate and the column\'s diameter.',
            "velocity",
        )
    return positive("velocity", velocity, "velocity")
