"""A `Design` by its numbers: what sweeps and the optimiser read from one, and write back."""

from collections.abc import Mapping
from typing import Any

from ..errors import DesignError, choice
from ..medium.medium import Medium
from ..medium.profiles import Linear, Piecewise
from ..types import Array
from . import edits
from .design import Design

RATES = "Pe", "gamma", "epsilon"


def controls_of(design: Design) -> dict[str, float]:
    """The mid-point and gradient of each linear profile, such as "phi" and "phi_gradient", then the rates."""
    values: dict[str, float] = {}
    for name, line in design.profiles.items():
        if isinstance(line, Linear):
            values |= {name: line.mid, f"{name}_gradient": line.gradient}
    return values | {name: getattr(design, name) for name in RATES if name in design.conditions}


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
    """The design, with these values for some of `controls_of`."""
    design = edits.with_profiles(design, _profiles(design, values))
    for name in RATES:
        design = edits.with_rate(design, name, values[name]) if name in values else design
    return design


def sweep_arguments(design: Design, values: Mapping[str, Array]) -> dict[str, Any]:
    """For `sweep`, with arrays in place of some controls."""
    design.check_rigid("A sweep")
    rates = {name: values[name] for name in RATES if name in values}
    if design.scales and "epsilon" in rates:
        raise DesignError(
            "With physical scales, ε is the cell height over the length, and cannot be swept alone. "
            "Sweep it in a design without scales.",
            "epsilon",
        )
    shared = {"lattice": design.lattice, "obstacles": design.obstacles, "depth": design.depth}
    return {**_profiles(design, values), **design.conditions, **rates, **shared}


def parameter_arguments(design: Design, values: Mapping[str, Any]) -> dict[str, Any]:
    """For `sweep` of a real filter, from values in SI by name, such as "phi" and "phi_gradient".

    As with a lattice's controls, a graded parameter keeps its gradient while its mid-point moves, and the
    other way round.
    """
    kind: Any = design.kind
    own, arguments = kind.follows() | kind.values, {}
    for name in dict.fromkeys(each.removesuffix("_gradient") for each in values):
        line, gradient = own.get(name), f"{name}_gradient"
        if isinstance(line, Linear) and (line.gradient or gradient in values):
            arguments[name] = Linear(values.get(name, line.mid), values.get(gradient, line.gradient))
        elif gradient in values:
            raise DesignError(f"This filter's {name} is not a straight profile, so it has no gradient.", name)
        else:
            arguments[name] = values[name]
    return arguments


def with_medium(design: Design, medium: Medium, name: str) -> Design:
    """The design, with the circles that the optimiser chose."""
    profiles: dict[str, Any] = dict(medium.profiles)
    return edits.with_profiles(
        design, profiles, obstacles=None, lattice=medium.lattice, depth=medium.depth, name=name
    )
