"""A packed bed of grains. `docs/theory/real-media.md` credits each formula."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.constants import g

from ...types import Array
from .particles import THERMAL_ENERGY, Flow, Particles
from .source import ParticleFilter, RandomMedium, outside

PACKINGS = 0.35, 0.75


def ergun(flow: Flow, solidity: Array, diameter: Array) -> Array:
    """Ergun's pressure gradient, in Pa/m."""
    viscous = 150 * flow.viscosity * solidity / diameter
    inertial = 1.75 * flow.density * flow.velocity
    return (viscous + inertial) * flow.velocity * solidity / ((1 - solidity) ** 3 * diameter)


@dataclass(frozen=True)
class SorbentBed(RandomMedium):
    """Grains that take up a solute through a film of fluid, in series with the rate `adsorption`."""

    diameter_name = "grain_diameter"

    diffusivity: float
    adsorption: float | None = None
    # What a column test measured takes the place of a correlation: s, and D*/φ.
    measured_sink: float | None = None
    measured_dispersion: float | None = None

    def pressure_gradient(self, solidity: Array, diameter: Array) -> Array:
        """By Ergun, in Pa/m."""
        return ergun(self.flow, solidity, diameter)

    def film_coefficient(self, solidity: Array, diameter: Array) -> Array:
        """k_f in m/s: Wakao and Funazkri's in a gas, and Wilson and Geankoplis's in a liquid."""
        Re, Sc = self.flow.reynolds(diameter), self.flow.viscosity / (self.flow.density * self.diffusivity)
        if self.flow.gas:
            sherwood = 2 + 1.1 * Sc ** (1 / 3) * Re**0.6
        else:
            sherwood = Sc ** (1 / 3) / (1 - solidity) * np.maximum(1.09 * Re ** (1 / 3), 0.25 * Re**0.69)
        return sherwood * self.diffusivity / diameter

    def sink(self, solidity: Array, diameter: Array) -> Array:
        """In 1/s."""
        if self.measured_sink is not None:
            return np.full_like(solidity, self.measured_sink)
        rate = self.film_coefficient(solidity, diameter)
        if self.adsorption is not None:
            rate = rate * self.adsorption / (rate + self.adsorption)
        return 6 * solidity / diameter * rate

    def dispersion(self, solidity: Array, diameter: Array) -> Array:
        """By Ruthven, in m²/s."""
        if self.measured_dispersion is not None:
            return (1 - solidity) * self.measured_dispersion
        return 0.7 * (1 - solidity) * self.diffusivity + 0.5 * self.flow.velocity * diameter

    def warnings(self) -> list[str]:
        """A sentence for each correlation that is used outside its range."""
        solidity, diameter = self.at(self.knots)
        if self.measured_sink is not None:
            return []
        Re, name = self.flow.reynolds(diameter), "The grains' Reynolds number"
        if self.flow.gas:
            return outside(name, Re, 3, 1e4, "Wakao and Funazkri's film coefficient") + _packing(solidity)
        whose = "Wilson and Geankoplis's film coefficient"
        return outside(name, Re, 0.0016, 1500, whose) + outside(
            "The porosity", 1 - solidity, *PACKINGS, whose
        )


@dataclass(frozen=True)
class ParticleBed(ParticleFilter):
    """Grains that catch particles, of which the share `sticking` stays."""

    diameter_name = "grain_diameter"

    sticking: float
    hamaker: float

    def pressure_gradient(self, solidity: Array, diameter: Array) -> Array:
        """By Ergun, in Pa/m."""
        return ergun(self.flow, solidity, diameter)

    def mechanisms(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        """Tufenkji and Elimelech's single-collector efficiencies."""
        flow, y, size = self.flow, np.cbrt(solidity), particles.diameter
        happel = 2 * (1 - y**5) / (2 - 3 * y + 3 * y**5 - 2 * y**6)
        N, P = size / diameter, flow.velocity * diameter / particles.diffusivity(flow)
        van_der_waals = self.hamaker / THERMAL_ENERGY
        attraction = self.hamaker / (3 * np.pi * flow.viscosity * size**2 * flow.velocity)
        gravity = (
            size**2 * max(particles.density - flow.density, 0) * g / (18 * flow.viscosity * flow.velocity)
        )
        return {
            "diffusion": 2.4 * np.cbrt(happel) * N**-0.081 * P**-0.715 * van_der_waals**0.052,
            "interception": 0.55 * happel * N**1.675 * attraction**0.125,
            "settling": 0.22 * N**-0.24 * gravity**1.11 * van_der_waals**0.053,
        }

    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """By Yao, Habibian and O'Melia."""
        return 1.5 * solidity * np.minimum(efficiency, 1) * self.sticking * self.flow.velocity / diameter

    def warnings(self) -> list[str]:
        """A sentence for each correlation that is used outside its range."""
        solidity, diameter = self.at(self.knots)
        whose = "Tufenkji and Elimelech's correlation"
        efficiency: Any = sum(self.mechanisms(solidity, diameter, self.particles).values())
        return [
            *([f"{whose} is for particles in water. In a gas it is only a guide."] if self.flow.gas else []),
            *_packing(solidity),
            *outside("One grain's efficiency", efficiency, 0, 1, whose, "It is held at 1."),
            *outside(
                "The particles' size over the grains'",
                self.particles.diameter / diameter,
                0,
                0.05,
                "filtration in depth",
                "Such particles are strained out, which is not modelled.",
            ),
        ]


def _packing(solidity: Array) -> list[str]:
    return outside("The porosity", 1 - solidity, *PACKINGS, "ordinary packed beds")
