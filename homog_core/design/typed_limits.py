"""The optimiser's limits as people type them, with units if the design has physical scales."""

from ..errors import DesignError, number
from ..physical.scales import Scales
from ..physical.units import parse_quantity

# The limits that may be given with a unit.
KINDS = {"max_pressure_drop": "pressure", "R": "length", "a": "length", "min_gap": "length"}


def read_limit(name: str, text: str, scales: Scales | None) -> float:
    """A limit of `optimise` as typed. A bare number is dimensionless."""
    try:
        value = float(text)
    except ValueError:
        value = None
    if value is not None:
        return number(name, value)
    try:
        if name not in KINDS or not any(map(str.isalpha, text)):
            return parse_quantity(f"{text} m", "length")  # For its decimal commas and powers of ten.
    except DesignError:
        raise DesignError(f'{name} must be a number with no unit, not "{text[:40]}".', name) from None
    try:
        quantity = parse_quantity(text, KINDS[name])
    except DesignError as error:
        raise DesignError(f"{name}: {error}", name) from None
    if scales is None:
        raise DesignError(
            f'{name} is "{text}", but the design has no physical scales. Give them, or leave the unit out.',
            name,
        )
    unit = scales.pressure_Pa(1.0) if KINDS[name] == "pressure" else scales.cell_height
    if not unit:
        raise DesignError(
            "With no flow there is no pressure drop to limit. Raise the velocity above 0.", name
        )
    return quantity / unit
