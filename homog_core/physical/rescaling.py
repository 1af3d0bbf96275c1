"""How the dimensionless numbers change when the same cells, fluid and flow make a filter of another length.

Every dimensionless number is measured on the filter's length L. A filter that is cut short, or that a load
squeezes, therefore has other numbers, although nothing has changed in any one cell. Throughout, `ratio` is
the new length over the original one.
"""

from dataclasses import replace
from typing import Any

from .scales import Scales

# The power of L in the unit of each result: L, μVL/h², 𝒟C/L² and 𝒟C/L.
LENGTH_POWERS = {"x": 1, "pressure": 1, "pressure_drop": 1, "uptake": -2, "removal_rate": -1}


def resized_scales(scales: Scales, ratio: float) -> Scales:
    """Return the physical scales of the filter of the new length."""
    return replace(scales, length=ratio * scales.length)


def resized_rates(ratio: float, *, Pe: float, gamma: float, epsilon: float) -> dict[str, float]:
    """Return Pe = LV/𝒟, γ = kL²/(h𝒟) and ε = h/L on the new length. Both εPe and ε²γ are kept."""
    return {"Pe": Pe * ratio, "gamma": gamma * ratio**2, "epsilon": epsilon / ratio}


def on_original_length(ratio: float, **results: Any) -> dict[str, Any]:
    """Convert results that were solved on the new length to the original filter's units.

    Each keyword is one of `LENGTH_POWERS`, and holds a number or an array.
    """
    return {name: value * ratio ** LENGTH_POWERS[name] for name, value in results.items()}


def pascals_per_unit(scales: Scales, Pe: Any) -> Any:
    """Return the unit of pressure μVL/h² in Pa, at the velocity V that gives each Péclet number `Pe`."""
    unit = replace(scales, velocity=1.0)
    return unit.pressure_Pa(Pe / unit.Pe)
