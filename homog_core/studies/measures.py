"""What a filter is judged by."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..medium.conditions import Conditions
from ..medium.source import CoefficientSource
from ..physical.units import format_quantity
from ..transport.batch import unevenness
from ..transport.steady import FilterSolution
from ..types import Array


class Measure(NamedTuple):
    """A result that can be the optimiser's objective, or one of its constraints."""

    words: str
    limit: str  # the argument that bounds it
    sense: int  # +1 if less is better, −1 if more is
    # Falls as the filter gets better, and changes by about 1 for a large gain at any scale.
    cost: Callable[[Array], Array]
    quantity: str | None = None  # what it measures, if it has a unit
    in_words: Callable[[float], str] | None = None

    def shown(self, value: float) -> str:
        """A value of it as text, to five figures."""
        if self.in_words:
            return self.in_words(value)
        return format_quantity(value, self.quantity, 5) if self.quantity else f"{value:g}"


def removal_cost(log_reduction: Array) -> Array:
    """The cost of C_out, from −log₁₀ C_out, so that it still tells filters apart where C_out underflows."""
    return -np.log(1e-12 + np.log(10) * log_reduction)


def _by_removal(C: Array) -> Array:
    return removal_cost(-np.log10(np.clip(C, 1e-300, 1)))


def _least(value: Array) -> Array:
    return np.log(np.maximum(value, 1e-300))


def _greatest(value: Array) -> Array:
    return -_least(value)


def _share_removed(log_reduction: float) -> str:
    return f"{100 - 100 * 10**-log_reduction:.6g} %" if log_reduction < 4 else f"{log_reduction:.5g} log"


# Those of a lattice, which are dimensionless.
MEASURES = {
    "C_out": Measure("C_out", "max_C_out", 1, _by_removal),
    "pressure_drop": Measure("ΔP", "max_pressure_drop", 1, _least),
    "unevenness": Measure("unevenness", "max_unevenness", 1, lambda spread: np.log(np.hypot(spread, 1e-3))),
    "surface": Measure("surface", "max_surface", 1, _least),
    "lifetime": Measure("lifetime", "min_lifetime", -1, _greatest),
}
# Those of a real filter, by the attribute of a result that holds each.
PHYSICAL_MEASURES = {
    "log_reduction": Measure("removal", "min_log_reduction", -1, _greatest, in_words=_share_removed),
    "pressure_drop_Pa": Measure("pressure drop", "max_pressure_drop", 1, _least, "pressure"),
    "quality_factor_per_Pa": Measure("quality factor", "", -1, _greatest),
    "breakthrough_time_s": Measure("breakthrough time", "min_breakthrough_time", -1, _greatest, "time"),
    "held_kg_m2": Measure("mass held", "min_held", -1, _greatest, "basis weight"),
    "life_s": Measure("life", "min_life", -1, _greatest, "time"),
    # It is 0 or more where the class is met.
    "class_margin": Measure("class", "min_class", -1, np.negative),
}
ALL_MEASURES = MEASURES | PHYSICAL_MEASURES
# The measure that each objective of a real filter stands for.
OBJECTIVES = {
    "penetration": "log_reduction",
    "pressure_drop": "pressure_drop_Pa",
    "quality_factor": "quality_factor_per_Pa",
    "breakthrough_time": "breakthrough_time_s",
    "held": "held_kg_m2",
    "life": "life_s",
}


def costs_of(name: str, values: Mapping[str, Any]) -> Array:
    """The cost of one measure, among the results `values`."""
    if name == "C_out":
        return removal_cost(values["log_reduction"])
    return ALL_MEASURES[name].cost(np.asarray(values[name]))


def results_of(
    source: CoefficientSource, conditions: Conditions, solution: FilterSolution
) -> dict[str, float]:
    """The fields of `batch.Results`, from an ordinary solve."""
    surface, width = source.coefficients(solution.x, conditions).surface, np.diff(solution.x[::2])
    # γ = 0 takes the limit of weak adsorption.
    uptake = solution.uptake if solution.uptake.any() else surface
    spread = unevenness(width, np.array([uptake[:-1:2], uptake[1::2], uptake[2::2]]), np.array([0]))
    return {
        "C_out": solution.C_out,
        "pressure_drop": solution.pressure_drop,
        "removal_rate": solution.removal_rate,
        "fraction_removed": solution.fraction_removed,
        "unevenness": float(spread[0]),
        "surface": float(width @ (surface[:-1:2] + 4 * surface[1::2] + surface[2::2]) / 6),
        "log_reduction": solution.log_reduction,
    }
