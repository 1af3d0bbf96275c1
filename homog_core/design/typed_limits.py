"""The optimiser's limits as people type them, with units if the design has physical scales."""

import re
from typing import Any

from ..errors import DesignError
from ..physical.scales import Scales
from ..physical.units import KINDS as QUANTITIES
from ..physical.units import as_si, format_quantity, parse_number, parse_quantity, split_number, unit_size
from ..transport.clogging.physical import slow_units

# The limits that may be given with a unit. The others are ratios.
KINDS = {
    "max_pressure_drop": "pressure",
    "max_surface": "specific surface",
    "min_lifetime": "time",
    "R": "length",
    "a": "length",
    "min_gap": "length",
    "depth": "length",
}
# A chip takes these in SI, and the lattice that it is takes them in dimensionless numbers.
TWO_READINGS = "max_pressure_drop", "depth"
AREA_RATIO = re.compile(r"([^/]+)/([^/]+)")


def read_limit(name: str, text: str, scales: Scales | None, deposit: float | None = None) -> float:
    """A limit of `optimise` as typed. A bare number is dimensionless.

    A surface is per volume of filter (m²/m³) or per area of its face (m²/m²). A lifetime with a unit needs
    `deposit`, the volume of deposit in a unit volume of feed.
    """
    try:
        found = split_number(text[:200])
        if name not in KINDS or not found or not found[1]:
            return parse_number(text)
        if found[1] == "%":
            raise DesignError(f'"{text}" is a share, and this limit is not.')
        per_face = _area_ratio(found[1]) if name == "max_surface" else None
        quantity = found[0] * per_face if per_face else parse_quantity(text, KINDS[name])
    except DesignError as error:
        raise DesignError(f"{name}: {error}", name) from None
    if scales is None:
        raise DesignError(
            f'{name} is "{text}", but the design has no physical scales. Give them, or leave the unit out.',
            name,
        )
    return quantity * scales.epsilon if per_face else quantity / _unit(name, scales, deposit)


def read_argument(name: str, value: Any, scales: Scales | None, has_two_readings: bool) -> Any:
    """An argument of a lattice's study as a dimensionless one. A limit may come with a unit.

    With `has_two_readings`, a bare number that a chip would take in SI is refused.
    """
    if name not in KINDS or value is None:
        return value
    if isinstance(value, tuple):
        return tuple(read_argument(name, each, scales, has_two_readings) for each in value)
    if hasattr(value, "m_as") and not value.dimensionless and scales:
        return as_si(name, value, KINDS[name]) / _unit(name, scales, None)
    typed = split_number(value[:200]) if isinstance(value, str) else None
    if has_two_readings and name in TWO_READINGS and not (typed and typed[1]):
        example = QUANTITIES[KINDS[name]].example
        raise DesignError(
            f"{name} has no unit, so it could be in SI, as for a chip, or dimensionless, as for its lattice. "
            f'Give it with a unit, such as "{example}".',
            name,
        )
    return read_limit(name, value, scales) if isinstance(value, str) else value


def read_range(name: str, text: str, scales: Scales | None) -> list[float]:
    """One value, or two as in "0.1:0.4". In "2:9 um" the unit is that of both."""
    return [read_limit(name, end, scales) for end in share_unit(*text.split(":"))]


def share_unit(*ends: str) -> tuple[str, ...]:
    """The ends of a range as typed. If the first of two has no unit, it takes the second's."""
    if len(ends) != 2 or re.search(r"[^\d\s.,]$", ends[0]):
        return ends
    last = split_number(ends[1][:200])
    return (f"{ends[0]} {last[1]}".strip(), ends[1]) if last else ends


def describe_limit(name: str, value: float, scales: Scales | None, deposit: float | None = None) -> str:
    """A dimensionless limit, and what it is in physical units where that is known."""
    if name not in KINDS or scales is None:
        return f"{value:.6g}"
    try:
        physical = format_quantity(value * _unit(name, scales, deposit), KINDS[name])
    except DesignError:
        return f"{value:.6g}, dimensionless"
    if name == "max_surface":
        physical += f", or {value / scales.epsilon:.4g} m² per m² of face"
    return f"{physical} ({value:.4g} dimensionless)"


def _unit(name: str, scales: Scales, deposit: float | None) -> float:
    """The size in SI of a dimensionless limit of 1."""
    if name == "max_pressure_drop":
        if not scales.velocity:
            raise DesignError("With no flow there is no pressure drop to limit. Raise the velocity.", name)
        return scales.pressure_Pa(1.0)
    if name == "min_lifetime":
        if deposit is None:
            raise DesignError(
                "A lifetime in real time needs the deposit: its volume in a unit volume of feed, such as "
                "1e-5. Give it, or leave the unit out.",
                name,
            )
        return slow_units(scales, deposit).time_s
    return 1 / scales.cell_height if name == "max_surface" else scales.cell_height


def _area_ratio(unit: str) -> float | None:
    try:
        parts = AREA_RATIO.fullmatch(unit)
        return unit_size(parts[1], "area") / unit_size(parts[2], "area") if parts else None
    except DesignError:
        return None
