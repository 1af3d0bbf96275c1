"""A mat of fibres, by single-fibre theory. `docs/theory/real-media.md` credits each formula."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import DesignError
from ...types import Array
from ..profiles import Linear, Piecewise
from . import electret
from .dust import DustLaw
from .fibres import capped, davies, kuwabara, pich, single_fibre
from .particle_filter import OUTLET, ParticleFilter
from .particles import Particles, mixed_attenuation
from .source import check_profile, outside

UNCHARGED = Linear(0.0)
MAX_CHARGE = 1e-2  # In C/m². It is far past any electret's, and refuses µC/m² that were given as SI.


@dataclass(frozen=True)
class FibreMat(ParticleFilter):
    """Davies's pressure drop, four mechanisms of capture, and two more where the fibres are charged.

    With `slip`, a gas slips past the fibres. `charge` is σ in C/m², and `permittivity` is the fibres' own.
    """

    diameter_name = "fibre_diameter"
    usual_filling = 0.15

    slip: bool = False
    charge: Linear | Piecewise = UNCHARGED
    permittivity: float = 2.2

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.charge == UNCHARGED:
            return
        check_profile("charge", "The charge", self.charge, 0, MAX_CHARGE, " C/m²")
        if self.charged and not self.flow.gas:
            raise DesignError("Water screens a fibre's charge. Give a charge only in air.", "charge")

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The fields that may vary with depth, by name."""
        return super().profiles | {"charge": self.charge}

    @cached_property
    def charged(self) -> bool:
        """Whether any of its fibres carry a charge."""
        return bool(self.charge(self.knots).any())

    @property
    def mixed_feed(self) -> bool:
        """Whether particles differ in how well they are caught. Here they may differ in charge too."""
        return self.charged or super().mixed_feed

    def discharged(self) -> "FibreMat":
        """The same mat with no charge."""
        return replace(self, charge=UNCHARGED)

    def with_pressure_drop(self, measured: float) -> "FibreMat":
        """The mat whose fibres are scaled to the effective diameter that gives this pressure drop, in Pa."""
        mat, wanted = self, self.flow.at_one_density(measured)
        # The drop goes as 1/d² with no slip, so one pass is then exact. Slip changes that power only slowly.
        for _ in range(100):
            ratio = mat.incompressible_drop(OUTLET)[0] / wanted
            if abs(ratio - 1) < 1e-12:
                break
            mat = mat.scaled("diameter", math.sqrt(ratio))
        return mat

    def knudsen(self, diameter: Array) -> Array:
        """The fibres' Knudsen number 2ℓ/d."""
        return 2 * self.flow.mean_free_path / diameter

    def slip_factor(self, solidity: Array, diameter: Array) -> Array | float:
        """The share of Davies's drag that slip leaves."""
        if not self.slip:
            return 1.0
        return pich(solidity, self.knudsen(diameter))

    def pressure_gradient(self, solidity: Array, diameter: Array) -> Array:
        """By Davies, in Pa/m."""
        return davies(self.flow, solidity, diameter) * self.slip_factor(solidity, diameter)

    def mechanisms(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        """The single-fibre efficiencies that need no charge. Slip raises two of them, by Liu and Rubow."""
        parts = self._without_slip(solidity, diameter, particles)
        if self.slip:
            Kn, P = self.knudsen(diameter), self._peclet(diameter, particles)
            parts["diffusion"] *= 1 + 0.388 * Kn * np.cbrt((1 - solidity) * P / kuwabara(solidity))
            parts["interception"] *= 1 + 1.996 * Kn * diameter / particles.diameter
        return parts

    def _without_slip(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        return single_fibre(self.flow, solidity, diameter, particles)

    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """A fibre catches at most the particles that are aimed at it."""
        return (
            self._fibre_area(solidity, diameter)
            * self.flow.velocity
            * capped(efficiency, diameter, particles)
        )

    def _fibre_area(self, solidity: Array, diameter: Array) -> Array:
        """The area that the fibres show to the flow, per volume of mat."""
        return 4 * solidity / (np.pi * diameter)

    @property
    def _classes_per_size(self) -> int:
        return 20 if self.charged else 1

    def _attenuations(self, sizes: Array, x: Array) -> dict[str, Array]:
        parts = super()._attenuations(sizes, x)
        if not self.charged:
            return parts
        places = self.quadrature.places
        solidity, diameter = self.at(places)
        area = self._fibre_area(solidity, diameter) * self.thickness
        coulomb, dipole = self._electric_numbers(places, self.particles.sized(sizes[:, None]))
        induced = electret.dipole_efficiency(dipole, kuwabara(solidity))
        parts["induced dipole"] = self.quadrature.up_to(x, area * induced)
        # A particle keeps its charge through the mat, so it is the penetration that is averaged.
        charges, shares = electret.charge_classes(self.flow, sizes)
        by_class = area * electret.coulomb_efficiency(coulomb[:, None], charges[..., None])
        parts["Coulomb force"] = mixed_attenuation(
            self.quadrature.up_to(x, by_class), shares[..., None], axis=1
        )
        return parts

    def _electric_numbers(self, x: Array, particles: Particles) -> tuple[Array, Array]:
        fibres = self.flow, self.charge(x), self.permittivity
        return (
            electret.coulomb_number(*fibres, particles),
            electret.dipole_number(*fibres, self.diameter(x), particles),
        )

    def _variation(self) -> Array:
        variation = super()._variation()
        if not self.charged:
            return variation
        charge = self.charge(self.knots)
        return np.maximum(variation, np.abs(np.diff(charge)) / charge.max() * (np.diff(self.knots) > 1e-14))

    def deposit_law(self, sizes: Array, filling: float, density: float | None, refinement: float) -> DustLaw:
        """Dust becomes more fibres, and then a cake."""
        if density is not None:
            raise DesignError(
                "A mat takes no deposit_density: its dust has the particle_density. For how loosely the dust "
                "packs, give max_filling.",
                "deposit_density",
            )
        # Dust that has filled the pores catches particles within a few of its own diameters.
        slices = self.slices(self.particles.diameter / filling, refinement)
        return DustLaw(self, sizes, slices, filling, self.slip_factor)

    def second_opinion(self) -> "LeeLiuMat":
        """The same mat, by Lee and Liu's fit."""
        return LeeLiuMat(**{each.name: getattr(self, each.name) for each in fields(self)})

    def warnings(self) -> list[str]:
        """A sentence for each correlation that is used outside its range."""
        solidity, diameter = self.at(self.knots)
        particles, flow = self.particles, self.flow
        drag, impaction = "Davies's pressure drop", "Stechkina, Kirsch and Fuchs's impaction"
        found = [
            *self.expansion_warnings(),
            *outside("The solidity", solidity, 0.006, 0.3, drag),
            *outside(
                "The fibres' Reynolds number",
                flow.reynolds(diameter),
                0,
                1,
                "creeping flow",
                "Inertia adds drag, so the pressure drop is understated.",
            ),
        ]
        if flow.gas and not self.slip:
            slip = (
                "Air slips past such fine fibres, so ΔP is overstated, and the capture understated. "
                "Turn slip on."
            )
            found += outside("The fibres' Knudsen number", self.knudsen(diameter), 0, 0.1, drag, slip)
        elif flow.gas:
            slip = "Fibres so fine are between slip flow and free molecular flow."
            found += outside("The fibres' Knudsen number", self.knudsen(diameter), 0, 1, "slip flow", slip)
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
            ("impaction", "The Stokes number", particles.stopping_distance(flow) / diameter, 0, 1, impaction),
        ]
        if self.charged:
            coulomb, dipole = self._electric_numbers(self.knots, particles)
            by_mechanism += [
                (
                    "Coulomb force",
                    "The Coulomb number",
                    coulomb,
                    0,
                    2,
                    "Brown's capture of charged particles",
                ),
                ("induced dipole", "The dipole number", dipole, 0, 3, "our fit for induced dipoles"),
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

    def _without_slip(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        theory = super()._without_slip(solidity, diameter, particles)
        crowding = ((1 - solidity) / kuwabara(solidity)) ** (1 / 3)
        return {
            "diffusion": 1.6 * crowding * self._peclet(diameter, particles) ** (-2 / 3),
            "interception": 0.6 * theory["interception"],
            "impaction": theory["impaction"],
        }

    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """Their efficiency is on the velocity between the fibres."""
        return super().sink_of(efficiency, solidity, diameter, particles) / (1 - solidity)
