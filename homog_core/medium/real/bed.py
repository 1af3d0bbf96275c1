"""A packed bed of grains. `docs/theory/real-media.md` credits each formula."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...types import Array
from .floc import FlocLaw
from .flow import GRAVITY, Flow
from .particle_filter import ParticleFilter
from .particles import Particles
from .source import RandomMedium, outside

PACKINGS = 0.35, 0.75
FEWEST_GRAINS_ACROSS = 20
FLOC_DENSITY = 30.0  # The mass of solids in a volume of floc, in kg/m³.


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
        found = drag_warnings(self)
        if self.measured_sink is not None:
            return found
        Re, name = self.flow.reynolds(diameter), "The grains' Reynolds number"
        if self.flow.gas:
            whose = "Wakao and Funazkri's film coefficient"
            return found + outside(name, Re, 3, 1e4, whose) + _packing(solidity)
        whose = "Wilson and Geankoplis's film coefficient"
        found += outside(name, Re, 0.0016, 1500, whose)
        return found + outside("The porosity", 1 - solidity, *PACKINGS, whose)


@dataclass(frozen=True)
class ParticleBed(ParticleFilter):
    """Grains that catch particles, of which the share `sticking` stays."""

    diameter_name = "grain_diameter"
    usual_filling = 0.3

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
        van_der_waals = self.hamaker / flow.thermal_energy
        attraction = self.hamaker / (3 * np.pi * flow.viscosity * size**2 * flow.velocity)
        gravity = (
            size**2
            * max(particles.density - flow.density, 0)
            * GRAVITY
            / (18 * flow.viscosity * flow.velocity)
        )
        return {
            "diffusion": 2.4 * np.cbrt(happel) * N**-0.081 * P**-0.715 * van_der_waals**0.052,
            "interception": 0.55 * happel * N**1.675 * attraction**0.125,
            "settling": 0.22 * N**-0.24 * gravity**1.11 * van_der_waals**0.053,
        }

    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """By Yao, Habibian and O'Melia."""
        return 1.5 * solidity * np.minimum(efficiency, 1) * self.sticking * self.flow.velocity / diameter

    def deposit_law(self, sizes: Array, filling: float, density: float | None, refinement: float) -> FlocLaw:
        """Floc blocks the grains, and narrows the pores."""
        slices = self.slices(self.thickness / 5, refinement)
        return FlocLaw(self, sizes, slices, filling, density or FLOC_DENSITY)

    def warnings(self) -> list[str]:
        """A sentence for each correlation that is used outside its range."""
        solidity, diameter = self.at(self.knots)
        whose = "Tufenkji and Elimelech's correlation"
        efficiency: Any = sum(self.mechanisms(solidity, diameter, self.particles).values())
        return [
            *([f"{whose} is for particles in water. In a gas it is only a guide."] if self.flow.gas else []),
            *drag_warnings(self),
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


def wall_factor(flow: Flow, solidity: Array, diameter: Array, column_diameter: float) -> Array:
    """The drag in a narrow column over that in a wide one, by Harrison, Brunner and Hecker."""
    ratio = np.minimum(diameter / column_diameter, 1)
    viscous, inertial = 119.8, 4.63 * (flow.reynolds(diameter) / solidity) ** (5 / 6)
    friction = (1 + np.pi * ratio / (6 * solidity)) ** 2
    channelling = 1 - np.pi**2 * ratio / 24 * (1 - ratio / 2)
    return (viscous * friction + inertial * channelling) / (viscous + inertial)


def drag_warnings(bed: RandomMedium) -> list[str]:
    """A sentence if a gas expands in the bed, and one if its column is only a few grains across."""
    found = bed.expansion_warnings()
    if bed.column_diameter is None:
        return found
    across = bed.column_diameter / bed.diameter(bed.knots).max()
    if across >= FEWEST_GRAINS_ACROSS:
        return found
    x, weights = bed.quadrature
    drag = bed.pressure_gradient(*bed.at(x)) * weights
    change = drag @ wall_factor(bed.flow, *bed.at(x), bed.column_diameter) / drag.sum() - 1
    return [
        *found,
        f"The column is only {across:.3g} grains across, and these formulas are for {FEWEST_GRAINS_ACROSS} "
        f"or more. By Harrison, Brunner and Hecker, its wall changes the pressure drop by about "
        f"{100 * change:+.0f} %, which is not included. Flow along the wall also lowers the removal.",
    ]


def _packing(solidity: Array) -> list[str]:
    return outside("The porosity", 1 - solidity, *PACKINGS, "ordinary packed beds")
