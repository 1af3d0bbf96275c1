"""What a filter is judged by."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..medium.conditions import Conditions
from ..medium.source import CoefficientSource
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


def removal_cost(log_reduction: Array) -> Array:
    """The cost of C_out, from −log₁₀ C_out, so that it still tells filters apart where C_out underflows."""
    return -np.log(1e-12 + np.log(10) * log_reduction)


def _by_removal(C: Array) -> Array:
    return removal_cost(-np.log10(np.clip(C, 1e-300, 1)))


MEASURES = {
    "C_out": Measure("C_out", "max_C_out", 1, _by_removal),
    "pressure_drop": Measure("ΔP", "max_pressure_drop", 1, np.log),
    "unevenness": Measure("unevenness", "max_unevenness", 1, lambda spread: np.log(np.hypot(spread, 1e-3))),
    "surface": Measure("surface", "max_surface", 1, np.log),
    "lifetime": Measure("lifetime", "min_lifetime", -1, lambda life: -np.log(np.maximum(life, 1e-300))),
}


def costs_of(name: str, values: Mapping[str, Any]) -> Array:
    """The cost of one measure, among the results `values`."""
    if name == "C_out":
        return removal_cost(values["log_reduction"])
    return MEASURES[name].cost(np.maximum(values[name], 1e-300))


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
