"""One quantity, such as "20 µm" or "0,5 mm/s", to SI and back."""

import math
import re
from typing import Any, Protocol

import numpy as np

from ..errors import DesignError, choice, number, number_array
from ..types import Array
from .kinds import KINDS
from .typed_numbers import check_length, plain_text, split_number
from .unit_sizes import unit_size
from .unit_spellings import OFFSET_SCALES


class PintQuantity(Protocol):
    """A quantity of any pint registry."""

    def m_as(self, units: Any) -> Any:
        """The magnitude in `units`."""


Quantity = float | str | PintQuantity


def as_si(name: str, value: object, kind: str) -> float:
    """An argument in SI, from text with a unit, a pint quantity of any registry, or a number in SI.

    `name` is the argument's, and starts any message. `kind` is a key of `KINDS`.
    """
    choice("kind", kind, KINDS)
    try:
        if isinstance(value, str):
            return parse_quantity(value, kind)
        return _from_pint(value, kind) if hasattr(value, "m_as") else number("it", value)
    except DesignError as error:
        label = name.replace("_", " ")
        raise DesignError(f"{label[:1].upper()}{label[1:]}: {error}", name) from None


def measures(value: object, kind: str) -> bool:
    """Say whether the value has a unit of this kind."""
    if not isinstance(value, str) and not hasattr(value, "m_as"):
        return False
    try:
        as_si(kind, value, kind)
    except DesignError:
        return False
    return True


def as_si_array(name: str, values: Any, kind: str, most: int) -> Array:
    """As `as_si`, for one quantity, a pint array, or a list of at most `most` of them. The result is flat."""
    if not isinstance(values, list | tuple | range) and not getattr(values, "ndim", 0):
        return np.array([as_si(name, values, kind)])
    if not 1 <= len(values) <= most:
        raise DesignError(f"{name} has {len(values):,} values, and may have from 1 to {most:,}.", name)
    if np.ma.is_masked(values):
        raise DesignError(f"{name} has masked entries. Leave those points out.", name)
    if getattr(values, "ndim", 0) == 1 and hasattr(values, "m_as"):
        return number_array(name, values.magnitude) * as_si(name, 1.0 * values.units, kind)
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "fiu":
        return number_array(name, values)
    return np.array([as_si(name, each, kind) for each in values])


def parse_quantity(text: str, kind: str) -> float:
    """The value in SI of a number and its unit. `kind` is a key of `KINDS`."""
    choice("kind", kind, KINDS)
    example, a_kind = KINDS[kind].example, f"{'an' if kind[0] in 'ae' else 'a'} {kind}"
    check_length(text, a_kind.capitalize(), example)
    if not (found := split_number(text)):
        raise DesignError(f'"{text}" is not {a_kind}. Give a number and then a unit, such as "{example}".')
    value, unit = found
    if not unit:
        raise DesignError(f'"{text}" has no unit. Give the {kind} with one, such as "{example}".')
    # Pasted from a data sheet, "1 1/2 in" often loses its space.
    if kind == "length" and (run_on := re.match(r' ?([1-9]\d*?)([1357])[/⁄]([248]) ?(?:in|["”″])', text)):
        whole, top, bottom = run_on.groups()
        if top < bottom:
            raise DesignError(f'"{text}" is ambiguous. Write "{whole} {top}/{bottom} in" or "{value:g} in".')
    # Fifteen digits, so that "20 µm" is the float 20e-6.
    result = float(f"{_with_unit(value, unit, kind):.15g}")
    if not math.isfinite(result) or (result == 0 and value):
        raise DesignError(f'"{text}" is too {"large" if result else "small"} to compute with.')
    return result


def format_quantity(si_value: float, kind: str, digits: int = 4) -> str:
    """`si_value` to `digits` figures in a handy unit, as text that `parse_quantity` reads."""
    choice("kind", kind, KINDS)
    value, units = number(kind, si_value), KINDS[kind].shown_in
    rounded = abs(float(f"{value:.{digits}g}"))
    if 1e-3 * min(units.values()) <= rounded < 1e4 * max(units.values()):
        unit = next((name for name in reversed(units) if rounded >= units[name]), next(iter(units)))
    else:
        unit = next(name for name in units if units[name] == 1)
    shown = float(f"{value / units[unit]:.{digits}g}")
    mantissa, _, exponent = f"{shown:.{max(digits, 4)}g}".partition("e")
    return f"{mantissa}e{int(exponent)} {unit}" if exponent else f"{mantissa} {unit}"


def _with_unit(value: float, unit: str, kind: str) -> float:
    """Times and lengths may go on in a smaller unit, as in "1 h 30 min" and "5 ft 3 in"."""
    if kind == "temperature":
        for pattern, (degree, absolute_zero) in OFFSET_SCALES.items():
            if re.fullmatch(pattern, plain_text(unit).strip("[] "), re.IGNORECASE):
                return (value - absolute_zero) * degree
    parts = re.fullmatch(r"([A-Za-z]+|['′’]) ?(\d[\d./ ]*[A-Za-z\"′]+(?: ?\d+ ?[a-z]+)*)", unit)
    if not parts or kind not in ("time", "length") or re.search(r"[/^]\D", unit):
        return value * unit_size(unit, kind)
    try:
        size, rest = unit_size(parts[1], kind), parse_quantity(parts[2], kind)
    except DesignError:
        return value * unit_size(unit, kind)
    if rest >= size or value % 1:
        raise DesignError(f'"{value:g} {unit}" is not one {kind}. Give one number and a unit.')
    return math.copysign(abs(value) * size + rest, value)


def _from_pint(value: Any, kind: str) -> float:
    try:
        magnitude = value.m_as(KINDS[kind].si_unit)
    except TypeError:  # pint's DimensionalityError is one.
        raise DesignError(
            f'{value.units} is no unit of {kind}. Give, say, "{KINDS[kind].example}".'
        ) from None
    return number("it", magnitude)
