"""The one error that bad input raises, and the checks that every entry point shares."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection

import numpy as np

from .types import Array


class DesignError(ValueError):
    """Input that is impossible, not finite, of the wrong kind or past a limit.

    `quantity` names the argument to change, when one stands out.
    """

    def __init__(self, message: str, quantity: str | None = None) -> None:
        super().__init__(message)
        self.quantity = quantity


def number(name: str, value: object) -> float:
    """Return `value` as a finite float."""
    if type(value) is float and math.isfinite(value):
        return value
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
    result = number(name, value)
    if not low <= result <= high:
        raise DesignError(f"{name} is {result:g}, and must be between {low:g} and {high:g}.", name)
    return result


def number_array(name: str, value: object) -> Array:
    """Return a copy of `value` as an array of finite floats."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "fiu":
        raise DesignError(f"{name} must be a number or an array of numbers, not {reprlib.repr(value)}.", name)
    finite = np.isfinite(array)
    if not finite.all():
        raise DesignError(f"{name} must be finite, not {array[~finite].flat[0]}.", name)
    return array.astype(float)


def choice(name: str, value: object, options: Collection[str]) -> None:
    if isinstance(value, str) and value in options:
        return
    close = difflib.get_close_matches(value.lower()[:50], options, 1) if isinstance(value, str) else []
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise DesignError(
        f"{name} must be {' or '.join(map(repr, options))}, not {reprlib.repr(value)}.{hint}", name
    )
