"""The particles that a fluid carries to a real filter."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...types import Array
from .flow import Flow

# The far tails of a broad aerosol are evaluated at these diameters.
SIZE_LIMITS = 1e-10, 1e-3


class SizeClasses(NamedTuple):
    """Diameters that stand for an aerosol, and the share of its mass and of its number that each has."""

    diameters: Array
    by_mass: Array
    by_count: Array


class Particles(NamedTuple):
    """Spheres of one density. `diameter` may be a column of sizes.

    With a `spread` above 1 they are lognormal: `diameter` is the count median, and `spread` the geometric
    standard deviation. `permittivity` is relative, and is that of salt unless given.
    """

    diameter: Any
    density: float
    spread: float = 1.0
    permittivity: float = 5.9

    def sized(self, diameter: Any) -> "Particles":
        """Particles of the same material, all of this diameter."""
        return Particles(diameter, self.density, 1.0, self.permittivity)

    def size_classes(self, coarse: bool = False, refinement: float = 1.0) -> SizeClasses:
        """Classes that are even in ln d, for the trapezoid rule, which converges very fast on a bell curve.

        The fine classes resolve what passes a filter, which may be a narrow band in a far tail. The `coarse`
        ones resolve only where the mass and its surface are. `refinement` divides the classes.
        """
        if self.spread == 1:
            return SizeClasses(np.array([self.diameter]), np.ones(1), np.ones(1))
        width = math.log(self.spread)
        # In standard deviations from the count median. By Hatch and Choate, the mass median is at 3 × width.
        if coarse:
            low, high, step = width - 3.5, 3 * width + 3.3, min(0.7, 0.4 / width)
        else:
            low, high, step = -6.0, 3 * width + 6, min(0.3, 0.1 / width)
        z = np.linspace(low, high, math.ceil((high - low) / step * refinement) + 1)
        by_mass, by_count = np.exp(-((z - 3 * width) ** 2) / 2), np.exp(-(z**2) / 2)
        largest = max(SIZE_LIMITS[1], self.diameter)
        diameters = np.clip(self.diameter * np.exp(width * z), SIZE_LIMITS[0], largest)
        return SizeClasses(diameters, by_mass / by_mass.sum(), by_count / by_count.sum())

    def slip(self, flow: Flow) -> Any:
        """Cunningham's slip correction, which is 1 in a liquid."""
        if not flow.gas:
            return 1.0
        ratio = flow.mean_free_path / self.diameter
        return 1 + ratio * (2.34 + 1.05 * np.exp(-0.39 / ratio))

    def diffusivity(self, flow: Flow) -> Any:
        """By Stokes and Einstein."""
        return flow.thermal_energy * self.slip(flow) / (3 * np.pi * flow.viscosity * self.diameter)

    def stopping_distance(self, flow: Flow) -> Any:
        """How far a particle coasts from the face velocity. Over a diameter, it is a Stokes number."""
        return self.density * self.diameter**2 * self.slip(flow) * flow.velocity / (18 * flow.viscosity)


def mixed_attenuation(attenuations: Array, shares: Array, axis: int = 0) -> Array:
    """−ln(penetration) of a mixture, whose parts along `axis` have these `shares`. It cannot underflow."""
    exponents = attenuations - np.log(np.maximum(shares, 1e-300))
    least = exponents.min(axis=axis, keepdims=True)
    mixed = least.squeeze(axis) - np.log(np.exp(np.maximum(least - exponents, -50)).sum(axis=axis))
    # Rounding must not take the mixture outside the range of its parts, as when nothing is caught.
    return np.clip(mixed, attenuations.min(axis=axis), attenuations.max(axis=axis))
