"""An optimisation of a real filter, checked: what may vary, what is to be best, and the limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...design.design import Design
from ...design.real.arguments import DIAMETERS, GRADED, argument_names, arguments_of, real_kind, remade
from ...design.real.data_sheet import SHEET_KINDS, layered, positive, read
from ...errors import DesignError, choice, whole_number
from ...physical.units import format_quantity
from ...types import Array
from .measures import measure

MAX_LAYERS = 10
# Each objective is a positive figure, and this is the sign that makes less of its logarithm better.
SENSES = {"penetration": -1, "pressure_drop": 1, "quality_factor": -1, "breakthrough_time": -1}
LIMITS = {
    "max_pressure_drop": "pressure_drop",
    "max_penetration": "penetration",
    "max_C_out": "penetration",
    "min_efficiency": "penetration",
    "min_log_reduction": "penetration",
    "min_breakthrough_time": "breakthrough_time",
}
SIZES = "given", "most_penetrating"
USUAL_RANGES = {
    "mat": {"fibre_diameter": (1e-6, 50e-6), "phi": (0.7, 0.99)},
    "bed": {"grain_diameter": (0.2e-3, 5e-3)},
}


class Variable(NamedTuple):
    """An argument that may vary. Its steps are even in its logarithm, or for φ in that of 1 − φ."""

    name: str
    low: float
    high: float

    def at(self, share: Array) -> Array:
        """Its values, at shares from 0 to 1 of its range."""
        if self.name == "phi":
            return 1 - (1 - self.low) * ((1 - self.high) / (1 - self.low)) ** share
        return self.low * (self.high / self.low) ** share


@dataclass(frozen=True)
class RealProblem:
    """`limits` holds, by argument name, the most that the cost of its objective may be."""

    design: Design
    objective: str
    at: str
    variables: tuple[Variable, ...]
    limits: Mapping[str, tuple[str, float]]
    layers: int
    against: str = ""

    @property
    def counts(self) -> list[int]:
        """How many values each variable has."""
        return [self.layers if variable.name in GRADED else 1 for variable in self.variables]

    def design_at(self, point: Array) -> Design:
        """The filter at a point of the unit cube."""
        edges, shares = (
            np.linspace(0, 1, self.layers + 1),
            np.split(np.clip(point, 0, 1), np.cumsum(self.counts)[:-1]),
        )
        values = {v.name: v.at(share) for v, share in zip(self.variables, shares, strict=True)}
        changes = {n: layered(v, edges) if n in GRADED else float(v[0]) for n, v in values.items()}
        return remade(self.design, **changes)

    def figures(self, design: Design) -> dict[str, float]:
        """What the problem needs measured, at the particle size that it asks for."""
        found = measure(
            design, {self.at, self.objective, self.against, *(name for name, _ in self.limits.values())}
        )
        if self.at == "most_penetrating":
            logs = found["min_log_reduction"]
            found |= {
                "log_reduction": logs,
                "penetration": found["max_penetration"],
                "efficiency": 1 - 10**-logs,
            }
            found["quality_factor_per_Pa"] = logs * math.log(10) / found["pressure_drop_Pa"]
        return found


def figure_of(objective: str, figures: Mapping[str, float]) -> float:
    """The positive figure that stands for an objective. That of the penetration is the log reduction."""
    units = {"pressure_drop": "_Pa", "quality_factor": "_per_Pa", "breakthrough_time": "_s"}
    return figures["log_reduction" if objective == "penetration" else objective + units[objective]]


def cost(objective: str, figure: float) -> float:
    """Less is better."""
    return SENSES[objective] * math.log(max(figure, 1e-300))


def in_words(objective: str, figure: float) -> str:
    """Such as "a pressure drop of 30 Pa"."""
    if objective == "penetration":
        return f"a penetration of {10**-figure:.4g}, or {100 - 100 * 10**-figure:.4g} % removed"
    kind = {"pressure_drop": "pressure", "breakthrough_time": "time"}[objective]
    return f"a {objective.replace('_', ' ')} of {format_quantity(figure, kind)}"


def checked_problem(
    design: Design, objective: str, at: str, layers: int, given: Mapping[str, Any], against: str = ""
) -> RealProblem:
    """From the arguments of `optimise`. Those in `given` are limits, ranges, or values to hold."""
    kind = real_kind(design) or ""
    objective, against = ("penetration" if name == "C_out" else name for name in (objective, against))
    for label, name in ("objective", objective), ("against", against or objective):
        choice(label, name, SENSES)
    choice("at", at, SIZES)
    given = {name: value for name, value in given.items() if value is not None}
    for name in given:
        choice("An argument for this real filter", name, [*LIMITS, "layers", "at", *argument_names(kind)])
    limits = {
        name: (LIMITS[name], cost(LIMITS[name], _limit(name, given[name])))
        for name in given
        if name in LIMITS
    }
    ranges = {n: v for n, v in given.items() if n not in LIMITS and isinstance(v, tuple | list)}
    held = {n: v for n, v in given.items() if n not in LIMITS and n not in ranges}
    if not ranges:
        pitch = arguments_of(design).get("pitch", 0)
        usual = USUAL_RANGES.get(kind, {"pillar_diameter": (0.1 * pitch, 0.9 * pitch)})
        ranges = {name: span for name, span in usual.items() if name not in held}
    if not ranges:
        raise DesignError(f"Nothing may vary. Give a range, such as {DIAMETERS[kind]}=(low, high).")
    if derived := next((name for name in ranges if name in SHEET_KINDS or name == "mesh"), None):
        raise DesignError(f"{derived} cannot vary. Give a range of the quantity that it sets.", derived)
    variables = tuple(_variable(name, span) for name, span in ranges.items())
    layers = whole_number("layers", layers, 1, MAX_LAYERS)
    return RealProblem(
        remade(design, **held) if held else design, objective, at, variables, limits, layers, against
    )


def _limit(name: str, value: object) -> float:
    kind = {"max_pressure_drop": "pressure", "min_breakthrough_time": "time"}.get(name)
    figure = positive(name, value, kind)
    if kind or name == "min_log_reduction":
        return figure
    if figure >= 1:
        raise DesignError(f'{name} is {figure:g}, and must be a share below 1, such as 0.95 or "95 %".', name)
    return -math.log10(1 - figure if name == "min_efficiency" else figure)


def _variable(name: str, span: Any) -> Variable:
    ends = [read(name, each) for each in span]
    if len(ends) != 2 or not 0 < ends[0] <= ends[1] or (name in ("phi", "solidity") and ends[1] >= 1):
        below = ", and below 1" if name in ("phi", "solidity") else ""
        raise DesignError(f"The range of {name} must be (low, high), both above 0{below}.", name)
    return Variable(name, *ends)
