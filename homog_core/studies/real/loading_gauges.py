"""What is read from a filter as it fills, and how near that is to the limits of the run."""

import math
from typing import Literal

import numpy as np

from ...medium.real.deposit import DepositLaw
from ...medium.real.particle_filter import ParticleFilter
from ...medium.real.particles import mixed_attenuation
from ...transport.loading import State
from ...types import Array
from .loading_conditions import LoadingConditions

Ending = Literal["pressure_drop", "penetration", "held", "saturation"]


class Gauges:
    """Reads the pressure drop and the penetration from a state, and how near each is to its limit."""

    def __init__(
        self, source: ParticleFilter, law: DepositLaw, sizes: Array, conditions: LoadingConditions
    ) -> None:
        self.conditions, self._law, self._flow = conditions, law, source.flow
        self._clean_drop = law.pressure_drop(np.zeros_like(law.clean))
        # What passes may lie between the solver's few sizes, so their attenuation is carried over to more.
        fine = source.particles.size_classes()
        self._fine_shares, self._fine_clean = fine.by_mass, source.attenuation(fine.diameters)
        self._to_fine = _cubic_interpolation(np.log(fine.diameters), np.log(sizes))
        self._coarse_clean = np.maximum(law.clean.sum(axis=1), 1e-300)
        self._clean_attenuation = float(mixed_attenuation(self._fine_clean, self._fine_shares))

    def pressure_drop(self, state: State) -> float:
        """In Pa, with the calibration."""
        rise = self._law.pressure_drop(state.held) - self._clean_drop
        return self._flow.expanded(self._clean_drop + self.conditions.pressure_factor * rise)

    def attenuation(self, state: State) -> float:
        """−ln(penetration), by mass."""
        log_growth = np.log(np.maximum(state.attenuation.sum(axis=1) / self._coarse_clean, 1e-300))
        growth = np.exp(self._to_fine @ log_growth)
        return float(mixed_attenuation(growth * self._fine_clean, self._fine_shares))

    def past_when_clean(self) -> Ending | None:
        """The limit that the clean filter already breaks, if any."""
        drop, penetration = self.conditions.max_pressure_drop, self.conditions.max_penetration
        if drop is not None and self._flow.expanded(self._clean_drop) >= drop:
            return "pressure_drop"
        if penetration is not None and self._clean_attenuation <= -math.log(penetration):
            return "penetration"
        return None

    def progress(self, state: State) -> dict[Ending, float]:
        """For each limit, a measure that is 0 when the filter is clean and 1 at that limit."""
        limits = self.conditions
        if limits.measured_capacity is not None:
            return {"held": float(state.held.sum()) / limits.measured_capacity}
        found: dict[Ending, float] = {}
        if limits.max_pressure_drop is not None:
            clean = self._flow.expanded(self._clean_drop)
            found["pressure_drop"] = (self.pressure_drop(state) - clean) / (limits.max_pressure_drop - clean)
        if limits.max_penetration is not None:
            clean = self._clean_attenuation
            found["penetration"] = (clean - self.attenuation(state)) / (
                clean + math.log(limits.max_penetration)
            )
        return found

    def factor_at(self, state: State) -> float:
        """The `pressure_factor` that puts this state on the limit of the pressure drop."""
        limit = self._flow.at_one_density(self.conditions.max_pressure_drop or 0.0)
        return (limit - self._clean_drop) / max(
            self._law.pressure_drop(state.held) - self._clean_drop, 1e-300
        )


def _cubic_interpolation(x: Array, known: Array) -> Array:
    """The matrix that takes values at the even places `known` to `x`, and is flat past their ends."""
    place = np.interp(x, known, np.arange(len(known)))
    neighbours = np.arange(-1, len(known) + 1)
    distance = np.abs(place[:, None] - neighbours)
    near = 1 + distance**2 * (1.5 * distance - 2.5)
    far = -0.5 * (distance - 1) * (np.minimum(distance, 2) - 2) ** 2
    return np.where(distance < 1, near, far) @ np.eye(len(known))[np.clip(neighbours, 0, len(known) - 1)]
