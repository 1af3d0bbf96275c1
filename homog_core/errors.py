"""The one error that bad input raises, and the checks that every entry point shares."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection
from typing import Any

import numpy as np

from .types import Array


class DesignError(ValueError):
    """Input that is impossible, not finite, of the wrong kind or past a limit.

    It is a `ValueError`.

    Parameters
    ----------
    message : str
        Names the quantity, the place along the filter, the rule, and a value that would work.
    quantity : str, optional
        The argument to change, when one stands out. It is kept as the attribute `quantity`.
    """

    def __init__(self, message: str, quantity: str | None = None) -> None:
        super().__init__(message)
        self.quantity = quantity


def _without_unit(name: str, value: Any) -> Any:
    """NumPy would drop a pint quantity's unit, and read 2 h as 2."""
    if not hasattr(value, "m_as"):
        return value
    if not value.dimensionless:
        raise DesignError(
            f"{name} is a plain number here, but was given in {value.units}. Convert it: `Scales` has the "
            "units of the dimensionless quantities.",
            name,
        )
    return value.m_as("dimensionless")


def number(name: str, value: object) -> float:
    """Return `value` as a finite float."""
    if type(value) is float and math.isfinite(value):
        return value
    value = _without_unit(name, value)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise DesignError(f"{name} must be a number, not {reprlib.repr(value)}.", name)
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise DesignError(f"{name} must be finite, not {result}.", name)
    return result


def number_between(name: str, value: object, low: float, high: float) -> float:
    """Return `value` as a float from `low` to `high`."""
    result = number(name, value)
    if not low <= result <= high:
        raise DesignError(f"{name} is {result:g}, and must be between {low:g} and {high:g}.", name)
    return result


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise DesignError(
            f"{name} must be a whole number from {low} to {high:,}, not {reprlib.repr(value)}.", name
        )
    return int(value)


def number_array(name: str, value: object, infinite: bool = False) -> Array:
    """Return a copy of `value` as an array of floats: finite ones, and +∞ too if `infinite`."""
    value = _without_unit(name, value)
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        array = np.asarray(None)
    if array.dtype.kind not in "fiu":
        raise DesignError(f"{name} must be a number or an array of numbers, not {reprlib.repr(value)}.", name)
    finite = np.isfinite(array) | (infinite and array == np.inf)
    if not finite.all():
        raise DesignError(f"{name} must be finite, not {array[~finite].flat[0]}.", name)
    return array.astype(float)


def choice(name: str, value: object, options: Collection[str]) -> None:
    """Refuse a `value` that is not among `options`, and suggest the nearest."""
    if isinstance(value, str) and value in options:
        return
    close = difflib.get_close_matches(value.lower()[:50], options, 1) if isinstance(value, str) else []
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise DesignError(
        f"{name} must be {' or '.join(map(repr, options))}, not {reprlib.repr(value)}.{hint}", name
    )
