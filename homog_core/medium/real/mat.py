"""A mat of fibres, by single-fibre theory. `docs/theory/real-media.md` credits each formula."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...types import Array
from .particles import MEAN_FREE_PATH, Particles
from .source import ParticleFilter, outside


def kuwabara(solidity: Array) -> Array:
    """Kuwabara's hydrodynamic factor Ku."""
    return -0.5 * np.log(solidity) - 0.75 + solidity - solidity**2 / 4


@dataclass(frozen=True)
class FibreMat(ParticleFilter):
    """Davies's pressure drop, and the sum of four mechanisms of capture."""

    diameter_name = "fibre_diameter"

    def pressure_gradient(self, solidity: Array, diameter: Array) -> Array:
        """By Davies, in Pa/m."""
        return (
            64
            * self.flow.viscosity
            * self.flow.velocity
            * solidity**1.5
            * (1 + 56 * solidity**3)
            / diameter**2
        )

    def mechanisms(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        """The single-fibre efficiencies."""
        Ku, N, P = kuwabara(solidity), particles.diameter / diameter, self._peclet(diameter, particles)
        held = np.minimum(N, 0.4)
        # Far beyond its range, in mats that are nearly half solid, the fit for J turns negative.
        J = np.maximum((29.6 - 28 * solidity**0.62) * held**2 - 27.5 * held**2.8, 0)
        return {
            "diffusion": 2 * P ** (-2 / 3),
            "interception": (1 - solidity) * N**2 / (Ku * (1 + N)),
            "diffusion with interception": 1.24 * N ** (2 / 3) / np.sqrt(Ku * P),
            "impaction": particles.stokes(self.flow, diameter) * J / (2 * Ku**2),
        }

    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """A fibre catches at most the particles that are aimed at it."""
        capped = np.minimum(efficiency, 1 + particles.diameter / diameter)
        return 4 * solidity * capped * self.flow.velocity / (np.pi * diameter)

    def second_opinion(self) -> "LeeLiuMat":
        """The same mat, by Lee and Liu's fit."""
        return LeeLiuMat(self.thickness, self.phi, self.diameter, self.flow, self.particles)

    def warnings(self) -> list[str]:
        """A sentence for each correlation that is used outside its range."""
        solidity, diameter = self.at(self.knots)
        particles, flow = self.particles, self.flow
        davies, impaction = "Davies's pressure drop", "Stechkina, Kirsch and Fuchs's impaction"
        found = [
            *outside("The solidity", solidity, 0.006, 0.3, davies),
            *outside(
                "The fibres' Reynolds number",
                flow.reynolds(diameter),
                0,
                1,
                "creeping flow",
                "Inertia adds drag, so the pressure drop is understated.",
            ),
        ]
        if flow.gas:
            slip = "Air slips past such fine fibres, so ΔP is overstated, and the capture understated."
            found += outside(
                "The fibres' Knudsen number", 2 * MEAN_FREE_PATH / diameter, 0, 0.1, davies, slip
            )
        else:
            found.append(
                "The formulas for capture by fibres are for aerosols. In a liquid they are only a guide."
            )
        peclet, size_ratio = self._peclet(diameter, particles), particles.diameter / diameter
        by_mechanism: list[Any] = [
            ("diffusion", "The fibres' Péclet number", peclet, 10, np.inf, "the formula for diffusion"),
            (
                "diffusion with interception",
                "The fibres' Péclet number",
                peclet,
                100,
                np.inf,
                "Stechkina and Fuchs's term for diffusion with interception",
            ),
            (
                "interception",
                "The particles' size over the fibres'",
                size_ratio,
                0,
                0.4,
                "Lee and Liu's interception",
            ),
            ("impaction", "The solidity", solidity, 0, 0.11, impaction),
            ("impaction", "The Stokes number", particles.stokes(flow, diameter), 0, 1, impaction),
        ]
        broken = [(name, text) for name, *rule in by_mechanism for text in outside(*rule)]
        parts = self.attenuations(np.array([particles.diameter])) if broken else {}
        total: Any = sum(parts.values())
        return found + [
            f"{text} That term gives {100 * (parts[name] / total).item():.0f} % of the capture here."
            for name, text in broken
        ]

    def _peclet(self, diameter: Array, particles: Particles) -> Array:
        return self.flow.velocity * diameter / particles.diffusivity(self.flow)


@dataclass(frozen=True)
class LeeLiuMat(FibreMat):
    """Lee and Liu's fit to their measurements, with the same impaction."""

    def mechanisms(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        """The single-fibre efficiencies."""
        theory = super().mechanisms(solidity, diameter, particles)
        crowding = ((1 - solidity) / kuwabara(solidity)) ** (1 / 3)
        return {
            "diffusion": 1.6 * crowding * self._peclet(diameter, particles) ** (-2 / 3),
            "interception": 0.6 * theory["interception"],
            "impaction": theory["impaction"],
        }

    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """Their efficiency is on the velocity between the fibres."""
        return super().sink_of(efficiency, solidity, diameter, particles) / (1 - solidity)
