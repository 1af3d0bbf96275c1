"""What a filter is judged by."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..medium.medium import Medium
from ..transport.batch import unevenness
from ..transport.steady import FilterSolution
from ..types import Array


class Measure(NamedTuple):
    words: str
    limit: str  # the argument that bounds it
    sense: int  # +1 if less is better, −1 if more is
    # Falls as the filter gets better, and changes by about 1 for a large gain at any scale.
    cost: Callable[[Array], Array]


def _by_removal(C: Array) -> Array:
    return -np.log(1e-12 - np.log(np.clip(C, 1e-300, 1)))


MEASURES = {
    "C_out": Measure("C_out", "max_C_out", 1, _by_removal),
    "pressure_drop": Measure("ΔP", "max_pressure_drop", 1, np.log),
    "unevenness": Measure("unevenness", "max_unevenness", 1, lambda spread: np.log(np.hypot(spread, 1e-3))),
    "surface": Measure("surface", "max_surface", 1, np.log),
    "lifetime": Measure("lifetime", "min_lifetime", -1, lambda life: -np.log(np.maximum(life, 1e-300))),
}


def results_of(medium: Medium, solution: FilterSolution) -> dict[str, float]:
    """The fields of `batch.Results`, from an ordinary solve."""
    surface, width = medium._coefficients(solution.x)[2], np.diff(solution.x[::2])
    # Less the factor γ, so that γ = 0 has the limit of weak adsorption.
    uptake = surface * solution.C / solution.C[0]
    spread = unevenness(width, np.array([uptake[:-1:2], uptake[1::2], uptake[2::2]]), np.array([0]))
    return {
        "C_out": solution.C_out,
        "pressure_drop": solution.pressure_drop,
        "removal_rate": solution.removal_rate,
        "fraction_removed": solution.fraction_removed,
        "unevenness": float(spread[0]),
        "surface": float(width @ (surface[:-1:2] + 4 * surface[1::2] + surface[2::2]) / 6),
    }
