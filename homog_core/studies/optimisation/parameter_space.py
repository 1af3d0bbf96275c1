"""`ParameterSpace`: the real filters that the optimiser may choose from, by their kind's parameters."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...design.parameters import Parameter
from ...design.real import RealFilter
from ...errors import DesignError
from ...types import Array
from .problem import Space


class Variable(NamedTuple):
    """A parameter that may vary, and its range in SI."""

    parameter: Parameter
    low: float
    high: float

    def at(self, share: Array) -> Array:
        """Its values at shares from 0 to 1 of its range, in equal ratios unless the range starts at 0."""
        if self.parameter.name == "phi":  # Drag and capture go as powers of 1 − φ.
            return 1 - (1 - self.low) * ((1 - self.high) / (1 - self.low)) ** share
        if self.low == 0:
            return self.high * share
        return self.low * (self.high / self.low) ** share


@dataclass(frozen=True)
class ParameterSpace(Space):
    """Each knot is a layer of equal thickness, which has its own value of every graded variable."""

    base: RealFilter
    variables: tuple[Variable, ...]
    safe_share: float = 0.5

    @property
    def counts(self) -> list[int]:
        """How many values each variable has."""
        return [self.knots if each.parameter.varies == "graded" else 1 for each in self.variables]

    def in_order(self, point: Array) -> Array:
        """The nearest point inside the box. One that is at an end but for rounding is put on it."""
        return np.where(np.abs(point - 0.5) > 0.5 - 1e-9, point > 0.5, point)

    def filter(self, point: Array) -> RealFilter:
        """The filter that a point stands for."""
        changes: dict[str, Any] = {}
        for variable, shares in zip(self.variables, self.rows(point), strict=True):
            values = np.clip(variable.at(shares), variable.low, variable.high).tolist()
            changes[variable.parameter.name] = tuple(values) if np.ptp(values) else values[0]
        if any(isinstance(value, tuple) for value in changes.values()):
            thickness = changes.get("thickness", self.base.length_m)
            changes["thickness"] = (thickness / self.knots,) * self.knots
        return self.base.with_parameters(**changes)

    def safe_point(self) -> Array:
        """The point of a uniform filter that is possible."""
        return np.full(self.size, self.safe_share)

    def binding(self, point: Array) -> list[str]:
        """The names of the variables that are at an end of their range."""
        rows = zip(self.variables, self.rows(point), strict=True)
        return [each.parameter.name for each, shares in rows if (np.abs(shares - 0.5) > 0.4999).any()]

    def warnings(self) -> list[str]:
        """A sentence for each quantity that is held and is graded, so that no filter is quite uniform."""
        varied = {each.parameter.instead_of or each.parameter.name for each in self.variables}
        arguments = self.base.arguments()
        return [
            f"The {self.base.parameters[name].label.lower()} was held as it was given, so it changes with "
            "depth in the uniform filter too."
            for name in self.base.profiles
            if name in arguments.keys() - varied and not isinstance(arguments[name], float)
        ]

    def describe(self) -> list[str]:
        """Each range, in words."""
        return [
            f"{parameter.label.lower()} from {parameter.in_words(low)} to {parameter.in_words(high)}"
            for parameter, low, high in self.variables
        ]


def checked_variable(parameter: Parameter, span: Any) -> Variable:
    """The variable for a range (low, high), whose ends may have units."""
    name = parameter.name
    if not parameter.is_number:
        raise DesignError(f"{name} cannot vary. Give a range of the quantity that it sets.", name)
    ends = [parameter.in_si(each) for each in span]
    is_share = name in ("phi", "solidity")
    least = 0 if parameter.limits[0] == 0 else 1e-300
    if len(ends) != 2 or not least <= ends[0] <= ends[1] or (is_share and ends[1] >= 1):
        below = ", and below 1" if is_share else ""
        raise DesignError(f"The range of {name} must be (low, high), both above 0{below}.", name)
    return Variable(parameter, *ends)
