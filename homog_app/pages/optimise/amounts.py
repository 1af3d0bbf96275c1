"""A real filter's numbers, and the ranges over which they are mapped and searched."""

import math
from contextlib import suppress
from typing import Any

from homog_core import DesignError, Linear, Piecewise
from homog_core.design.real import RealFilter

from ...components.real_values import unit_in_si

LIQUID_WATER_K = 275.0, 370.0


def titled(label: str, unit: str) -> str:
    """Return the title of an axis or a column."""
    return f"{label} ({unit})" if unit else label


def known_values(kind: RealFilter) -> dict[str, Any]:
    """Return the value in SI of each number that applies to this filter and is known, given or not."""
    values = {name: kind.value(name) for name in kind.parameters}
    with suppress(DesignError):  # An impossible filter has only what it was given.
        values |= kind.follows()
    return {
        name: values[name]
        for name, parameter in kind.parameters.items()
        if parameter.is_number and kind.applies(name) and isinstance(values[name], float | Linear | Piecewise)
    }


def extremes(value: float | Linear | Piecewise) -> tuple[float, float]:
    """Return the least and the most that a quantity is along the filter."""
    if isinstance(value, Piecewise):
        return float(value.values.min()), float(value.values.max())
    if isinstance(value, Linear):
        return value.mid - abs(value.gradient) / 2, value.mid + abs(value.gradient) / 2
    return value, value


def usual_range(kind: RealFilter, name: str, value: float | Linear | Piecewise | None) -> tuple[float, float]:
    """Return the range in SI that a parameter is mapped or searched over until another is typed.

    It is the one that the kind declares, or else whole decades about its `value`, within its slider. It holds
    still as the value moves a little, and always holds the value.
    """
    parameter, size = kind.parameters[name], unit_in_si(kind.parameters[name])
    low, high = parameter.limits
    if parameter.slider:
        factor = parameter.in_air if kind.values.get("fluid") == "air" else 1
        low, high = (end * size * factor for end in parameter.slider)
    if value is None or extremes(value)[0] <= 0:
        return (low, high) if parameter.slider else (size, 10 * size)
    least, most = extremes(value)
    if name in kind.search_ranges():
        low, high = kind.search_ranges()[name]
    elif parameter.quantity == "temperature":
        low, high = LIQUID_WATER_K
    elif parameter.unit == "%" and not parameter.slider:
        low, high = least / 2, (1 + most) / 2
    else:
        low = max(low, size * 10.0 ** math.floor(math.log10(least / size / 2)))
        high = min(high, size * 10.0 ** math.ceil(math.log10(most / size * 2)))
    return min(low, least), max(high, most)
