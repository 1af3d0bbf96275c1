"""The fluid that passes through a real filter, and the particles that it carries."""

from typing import Any, NamedTuple

import numpy as np
from scipy.constants import Boltzmann

THERMAL_ENERGY = Boltzmann * 293.15
MEAN_FREE_PATH = 66e-9  # of air


class Flow(NamedTuple):
    """A fluid at its face velocity."""

    velocity: float
    viscosity: float
    density: float
    gas: bool

    def reynolds(self, diameter: Any) -> Any:
        """Re = ρVd/μ."""
        return self.density * self.velocity * diameter / self.viscosity


class Particles(NamedTuple):
    """Spheres of one density. `diameter` may be a column of sizes."""

    diameter: Any
    density: float

    def slip(self, flow: Flow) -> Any:
        """Cunningham's slip correction, which is 1 in a liquid."""
        if not flow.gas:
            return 1.0
        ratio = MEAN_FREE_PATH / self.diameter
        return 1 + ratio * (2.34 + 1.05 * np.exp(-0.39 / ratio))

    def diffusivity(self, flow: Flow) -> Any:
        """By Stokes and Einstein."""
        return THERMAL_ENERGY * self.slip(flow) / (3 * np.pi * flow.viscosity * self.diameter)

    def stokes(self, flow: Flow, collector: Any) -> Any:
        """The Stokes number, on the collector's diameter."""
        relaxation = self.density * self.diameter**2 * self.slip(flow) / (18 * flow.viscosity)
        return relaxation * flow.velocity / collector
