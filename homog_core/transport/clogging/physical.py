"""The slow time and its integrals, in physical units."""

import math
from typing import NamedTuple

from ...errors import DesignError, number_between
from ...physical.scales import Scales


class SlowUnits(NamedTuple):
    """The units of `solve_clogging`'s results. Volumes are per area of the filter's face."""

    time_s: float
    filtered_m: float
    captured_m: float  # of deposit


def slow_units(scales: Scales, deposit: float) -> SlowUnits:
    """τ = kχt/h, where a unit volume of feed holds a volume χ of `deposit`. For a perfect sink, k is 𝒟/h."""
    deposit = number_between("deposit", deposit, 1e-30, 1)
    if not scales.adsorption:
        raise DesignError(
            "With an adsorption velocity of 0 the obstacles never grow. Raise it above 0.", "gamma"
        )
    speed = scales.adsorption if math.isfinite(scales.adsorption) else scales.diffusivity / scales.cell_height
    time = scales.cell_height / (speed * deposit)
    filtered = time * scales.diffusivity / scales.length
    return SlowUnits(time, filtered, filtered * deposit)
