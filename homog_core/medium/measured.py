"""A filter whose coefficients were measured along its depth, as a source for the solvers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import DesignError
from ..types import Array
from .conditions import Conditions
from .profiles import Linear, Piecewise
from .source import Coefficients, CoefficientSource

# For each profile: its name in a sentence, its least and greatest values in SI, and their unit.
RANGES = {
    "phi": ("porosity", 1e-4, 1.0, ""),
    "permeability": ("permeability", 1e-30, 1e3, " m²"),
    "tortuosity": ("tortuosity", 1.0, 1e9, ""),
    "surface": ("surface", 0.0, 1e12, " m²/m³"),
}
# Our limits of the paper's model, with the pores' hydraulic diameter as the size of a cell.
MAX_PORE_PECLET, MAX_PORE_DAMKOHLER, MIN_PORES = 3.0, 0.1, 2


@dataclass(frozen=True)
class MeasuredMedium(CoefficientSource):
    """The paper's model with measured coefficients, in SI: (𝒟 (φ/τ) C′ − V C)′ = k S C and P′ = −μV/K.

    Solvers see it at Pe = γ = 1, so time is in bed volumes L/V. Pressure is in Pa.
    """

    thickness: float
    phi: Linear | Piecewise
    permeability: Linear | Piecewise
    tortuosity: Linear | Piecewise
    surface: Linear | Piecewise
    velocity: float
    viscosity: float
    diffusivity: float
    adsorption: float

    def __post_init__(self) -> None:
        for name, (words, low, high, unit) in RANGES.items():
            values = getattr(self, name)(self.knots)
            wrong = (values < low) | (values > high)
            if wrong.any():
                where = f" at x = {self.knots[wrong][0]:.4g}" if np.ptp(values) else ""
                raise DesignError(
                    f"The {words} is {values[wrong][0]:.6g}{unit}{where}, "
                    f"and must be from {low:g} to {high:g}{unit}.",
                    name,
                )
        if not self.mean_surface:
            raise DesignError(
                "The surface is 0 all along the filter, so it has no walls to adsorb on.", "surface"
            )

    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        """The profiles, made dimensionless. The walls' capacity is spread by their area, in bed volumes."""
        if (conditions.Pe, conditions.gamma, conditions.epsilon) != (1, 1, 0):
            raise DesignError(
                "A measured filter takes no Pe, gamma or epsilon. "
                "Change its velocity or its adsorption instead.",
                "Pe",
            )
        phi, surface, length = self.phi(x), self.surface(x), self.thickness
        return Coefficients(
            phi=phi,
            permeability=self.permeability(x) / (self.viscosity * self.velocity * length),
            diffusivity=phi / self.tortuosity(x) * self.diffusivity / (self.velocity * length),
            surface=surface / self.mean_surface,
            wall_sink=surface * (self.adsorption * length / self.velocity),
        )

    def breakpoints(self, conditions: Conditions | None = None) -> Array | None:
        """The profiles' kinks, and both sides of their steps."""
        return self.knots if len(self.knots) > 2 else None

    @cached_property
    def knots(self) -> Array:
        """The ends and the `breakpoints`. Every profile is straight between them."""
        profiles = (getattr(self, name) for name in RANGES)
        tables = [profile.x for profile in profiles if isinstance(profile, Piecewise)]
        steps = [x[1:][np.diff(x) == 0] * (1 - 1e-15) for x in tables]
        return np.unique(np.concatenate([[0.0, 1.0], *tables, *steps]))

    @cached_property
    def mean_surface(self) -> float:
        """The wall area per volume of the whole filter, in 1/m."""
        return float(np.trapezoid(self.surface(self.knots), self.knots))

    @cached_property
    def pore_size(self) -> float:
        """The hydraulic diameter 4φ/S of the whole filter's pores, in m."""
        return 4 * float(np.trapezoid(self.phi(self.knots), self.knots)) / self.mean_surface

    @property
    def peclet(self) -> float:
        """The Péclet number LV/𝒟 on the filter's thickness."""
        return self.thickness * self.velocity / self.diffusivity

    def mean_permeability(self, pressure_drop: float) -> float:
        """The permeability in m² of the uniform filter that has this pressure drop in Pa."""
        return self.viscosity * self.velocity * self.thickness / pressure_drop

    def equivalent_diameter(self, ndim: int) -> Piecewise:
        """The diameter of the fibres (`ndim` 2) or spheres (3) that have the same porosity and surface."""
        solid, surface = 1 - self.phi(self.knots), self.surface(self.knots)
        if not (solid * surface).all():
            raise DesignError(
                "Part of the filter is open fluid, so no mat or bed stands for it. Crop that part.", "phi"
            )
        return Piecewise(self.knots, 2 * ndim * solid / surface)

    def warnings(self) -> list[str]:
        """A sentence for each assumption of the paper's model that the filter breaks."""
        size, found = self.pore_size, []
        peclet, damkohler = self.velocity * size / self.diffusivity, self.adsorption * size / self.diffusivity
        instead = "The mat or the bed with the same porosity and surface allows for that."
        if peclet > MAX_PORE_PECLET:
            found.append(
                f"The Péclet number of a pore is {peclet:.3g}. "
                f"Above {MAX_PORE_PECLET:g} the flow disperses the "
                f"solute, which the measured tortuosity leaves out. {instead}"
            )
        if damkohler > MAX_PORE_DAMKOHLER:
            found.append(
                f"The Damköhler number of a pore is {damkohler:.3g}. "
                f"Above {MAX_PORE_DAMKOHLER:g} diffusion to the "
                f"walls limits their uptake, so this filter removes less than is shown. {instead}"
            )
        if self.thickness < MIN_PORES * size:
            found.append(
                f"The filter is only {self.thickness / size:.2g} pores thick. "
                "Averaged coefficients need at least "
                f"{MIN_PORES}."
            )
        return found
