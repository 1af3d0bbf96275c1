"""A `Design` by its numbers: what sweeps and the optimiser read from one, and write back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..errors import DesignError, choice, number
from ..medium import edits
from ..medium.design import Design
from ..medium.medium import Medium
from ..medium.profiles import Linear, Piecewise
from ..medium.scales import Scales
from ..medium.units import parse_quantity
from ..types import Array

RATES = "Pe", "gamma"
# The limits that may be given with a unit.
KINDS = {"max_pressure_drop": "pressure", "R": "length", "a": "length", "min_gap": "length"}


def controls_of(design: Design) -> dict[str, float]:
    """The mid-point and gradient of each linear profile, such as "phi" and "phi_gradient", then Pe and γ."""
    values: dict[str, float] = {}
    for name, line in design.profiles.items():
        if isinstance(line, Linear):
            values |= {name: line.mid, f"{name}_gradient": line.gradient}
    return values | {name: getattr(design, name) for name in RATES}


def _profiles(design: Design, values: Mapping[str, Any]) -> dict[str, Linear | Piecewise]:
    for name in values:
        choice("A control of this design", name, controls_of(design))
    return {
        name: Linear(values.get(name, line.mid), values.get(f"{name}_gradient", line.gradient))
        if isinstance(line, Linear)
        else line
        for name, line in design.profiles.items()
    }


def with_controls(design: Design, values: Mapping[str, float]) -> Design:
    design = edits.with_profiles(design, _profiles(design, values))
    for name in RATES:
        design = edits.with_rate(design, name, values[name]) if name in values else design
    return design


def sweep_arguments(design: Design, values: Mapping[str, Array]) -> dict[str, Any]:
    """For `sweep`, with arrays in place of some controls."""
    rates = {name: values[name] for name in RATES if name in values}
    shared = {"lattice": design.lattice, "obstacles": design.obstacles}
    return {**_profiles(design, values), **design.conditions, **rates, **shared}


def pascals_per_unit(scales: Scales, Pe: Any) -> Any:
    """The pressure scale if Pe is set by the flow velocity."""
    unit = replace(scales, velocity=1.0)
    return unit.pressure_Pa(Pe / unit.Pe)


def with_medium(design: Design, medium: Medium, name: str) -> Design:
    """The design, with the circles that the optimiser chose."""
    profiles: dict[str, Any] = dict(medium.profiles)
    return edits.with_profiles(design, profiles, obstacles=None, lattice=medium.lattice, name=name)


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
