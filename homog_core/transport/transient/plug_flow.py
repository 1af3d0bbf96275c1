"""A saturating bed with little or no dispersion, in which the first arrival is too sharp for a mesh.

In plug flow, Bohart and Adams's solution carries the exposure E = ∫C dt exactly across a uniform slab:
exp(kE) − 1 falls by the factor exp(−n), for n transfer units and walls that fill at the rate kC.
The feed is a steady 1, and time is in bed volumes.

It serves above a column Péclet number of 250,000, where dispersion does no more than round off the first
arrival.
"""

import numpy as np

from ...medium.conditions import Conditions
from ...medium.source import CoefficientSource
from ...numerics import ndtr
from ...types import Array

_EVEN_EDGES = np.linspace(0, 1, 401)
# Within these three limits, dispersion only rounds off the first arrival, to 1e-3 of the feed. They are on
# D*/VL, on D*s/V², and on the arrival's spread over the time in which the walls fill.
MAX_DISPERSION, MAX_DISPERSION_OVER_DECAY, MAX_SPREAD_OVER_FILLING = 4e-6, 3e-4, 3e-3
MIN_RELATIVE_SPREAD = 1e-7


class PlugFlowBed:
    """A bed at Pe = 1 as thin uniform slabs. `arrival` and `spread` time the first fluid that leaves it."""

    def __init__(self, source: CoefficientSource, conditions: Conditions, capacity: float) -> None:
        self._edges = source.mesh_edges(_EVEN_EDGES, conditions)
        widths = np.diff(self._edges)
        local = source.coefficients(self._edges[:-1] + widths / 2, conditions)
        self._transfer_units = widths * local.wall_sink
        self._filling = local.wall_sink / (capacity * local.surface)
        self._arrivals = np.r_[0, np.cumsum(widths * local.phi)]
        self.arrival = float(self._arrivals[-1])
        spread = float(np.sqrt(2 * widths @ (local.phi**2 * local.diffusivity)))
        self.spread = max(spread, MIN_RELATIVE_SPREAD * self.arrival)
        self.is_accurate = bool(
            local.diffusivity.max() <= MAX_DISPERSION
            and (local.diffusivity * local.wall_sink).max() <= MAX_DISPERSION_OVER_DECAY
            and spread * self._filling.max() <= MAX_SPREAD_OVER_FILLING
        )

    def outlet(self, times: Array) -> Array:
        """Return C_out at these times."""
        exposure = np.maximum(times - self.arrival, 0)
        log_C = np.zeros(len(times))
        for units, filling in zip(self._transfer_units, self._filling, strict=True):
            left = _exposure_after(exposure, units, filling)
            log_C += filling * (exposure - left) - units
            exposure = left
        # A log-normal arrival has the variance and the skewness that slight dispersion gives.
        lateness = np.log(np.maximum(times / self.arrival, 1e-300))
        width = self.spread / self.arrival
        return np.exp(np.minimum(log_C, 0)) * ndtr(lateness / width + width / 2)

    def crossing(self, threshold: float, times: Array) -> float:
        """Find when C_out reaches the threshold, which it must do within these rising times."""
        for _ in range(3):
            C = self.outlet(times)
            after = max(int(np.argmax(np.r_[C[:-1], 1] >= threshold)), 1)
            bracket = slice(after - 1, after + 1)
            found = float(np.interp(threshold, C[bracket], times[bracket]))
            times = np.linspace(times[after - 1], times[after], 100)
        return found

    def coverage(self, time: float) -> tuple[Array, Array]:
        """Return places along the bed, and the share of the capacity that is used there at this time."""
        exposure = np.maximum(time - np.interp(_EVEN_EDGES, self._edges, self._arrivals), 0)
        slabs_before = np.searchsorted(self._edges, _EVEN_EDGES)
        for slab, (units, filling) in enumerate(zip(self._transfer_units, self._filling, strict=True)):
            beyond = slabs_before > slab
            exposure[beyond] = _exposure_after(exposure[beyond], units, filling)
        return _EVEN_EDGES, -np.expm1(-self._filling[np.maximum(slabs_before - 1, 0)] * exposure)


def _exposure_after(exposure: Array, units: float, filling: float) -> Array:
    """Return the exposure behind a slab, in a form that cannot overflow."""
    remaining = np.logaddexp(filling * exposure - units, np.log(-np.expm1(-units)))
    return np.maximum(remaining, 0) / filling
