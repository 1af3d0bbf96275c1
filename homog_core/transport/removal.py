"""The removal of a steady filter in logs, which keep the digits that a percentage near 100 would lose."""

from typing import Any

import numpy as np

from ..types import Array
from .batch import Results
from .steady import FilterSolution


def log_removal(solution: FilterSolution | Results, Pe: Any) -> Array:
    """Return −log₁₀ of the share of the entering solute that leaves, which is Pe C_out over the inflow.

    A fixed inlet draws extra solute in by diffusion, so this is then above `log_reduction`. It is infinite
    for an adsorbing filter with no flow, from which nothing leaves.
    """
    removed = np.asarray(solution.fraction_removed)
    with np.errstate(all="ignore"):
        inflow_over_Pe = solution.removal_rate / (removed * Pe)
        # Each form loses its digits where the other is exact.
        logs = np.where(
            removed > 0.9, solution.log_reduction + np.log10(inflow_over_Pe), -np.log10(1 - removed)
        )
    return np.maximum(logs, 0)
