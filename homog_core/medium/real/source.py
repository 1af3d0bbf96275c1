"""What mats and beds share: a porosity and a diameter at each depth, seen as a source of coefficients."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ...errors import DesignError
from ...types import Array
from ..conditions import Conditions
from ..profiles import Linear, Piecewise
from ..source import Coefficients, CoefficientSource
from .particles import Flow, Particles

# Far past any use, and near enough that every correlation stays a finite float.
POROSITIES, DIAMETERS = (0.01, 0.9999), (1e-9, 1.0)
GAUSS_PLACES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class RandomMedium(CoefficientSource):
    """A mat or a bed. Solvers see it at Pe = γ = 1, so time is in bed volumes L/V. Pressure is in Pa."""

    diameter_name: ClassVar[str]

    thickness: float
    phi: Linear | Piecewise
    diameter: Linear | Piecewise
    flow: Flow

    def __post_init__(self) -> None:
        _check("phi", "The porosity", self.phi, *POROSITIES, "")
        _check(
            self.diameter_name, f"The {self.diameter_name.replace('_', ' ')}", self.diameter, *DIAMETERS, " m"
        )

    @abstractmethod
    def pressure_gradient(self, solidity: Array, diameter: Array) -> Array:
        """In Pa/m."""

    @abstractmethod
    def sink(self, solidity: Array, diameter: Array) -> Array:
        """The clean filter's s, in 1/s."""

    def dispersion(self, solidity: Array, diameter: Array) -> Array:
        """D*, in m²/s. Particles move in plug flow."""
        return np.zeros_like(solidity)

    @abstractmethod
    def warnings(self) -> list[str]:
        """A sentence for each correlation that is used outside its range."""

    def at(self, x: Array) -> tuple[Array, Array]:
        """The solidity α = 1 − φ and the diameter, at places from 0 to 1."""
        return 1 - self.phi(x), self.diameter(x)

    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        """From the correlations. A grain holds solute by its mass, so a capacity is in bed volumes."""
        if (conditions.Pe, conditions.gamma, conditions.epsilon) != (1, 1, 0):
            raise DesignError(
                "A mat or a bed takes no Pe, gamma or epsilon. Change its velocity or its sizes instead.",
                "Pe",
            )
        solidity, diameter = self.at(x)
        length, velocity = self.thickness, self.flow.velocity
        return Coefficients(
            phi=1 - solidity,
            permeability=1 / (length * self.pressure_gradient(solidity, diameter)),
            diffusivity=self.dispersion(solidity, diameter) / (velocity * length),
            surface=solidity / self.mean_solidity,
            wall_sink=self.sink(solidity, diameter) * (length / velocity),
        )

    def breakpoints(self, conditions: Conditions | None = None) -> Array | None:
        """The profiles' kinks, and both sides of their steps."""
        return self.knots if len(self.knots) > 2 else None

    @cached_property
    def knots(self) -> Array:
        """The ends and `breakpoints`. The profiles are straight between them."""
        tables = [each.x for each in (self.phi, self.diameter) if isinstance(each, Piecewise)]
        steps = [x[1:][np.diff(x) == 0] * (1 - 1e-15) for x in tables]
        return np.unique(np.concatenate([[0.0, 1.0], *tables, *steps]))

    @cached_property
    def mean_solidity(self) -> float:
        """The solid's share of the whole volume."""
        return float(np.diff(self.knots) @ (1 - self.phi((self.knots[1:] + self.knots[:-1]) / 2)))

    @cached_property
    def quadrature(self) -> tuple[Array, Array]:
        """Places and weights that integrate a correlation over the depth. Uniform layers need few."""
        solidity, diameter = self.at(self.knots)
        change = np.abs(np.diff(np.log([solidity, 1 - solidity, diameter]))).max(axis=0)
        ratio = np.expm1(change) * (np.diff(self.knots) > 1e-14)
        counts = np.r_[0, np.cumsum(np.clip(np.ceil(8 * ratio), 1, 200))]
        edges = np.interp(np.arange(counts[-1] + 1), counts, self.knots)
        half = np.diff(edges)[:, None] / 2
        return (edges[:-1, None] + half * (1 + GAUSS_PLACES)).ravel(), (half * GAUSS_WEIGHTS).ravel()


@dataclass(frozen=True)
class ParticleFilter(RandomMedium):
    """One that catches particles, by several mechanisms whose efficiencies add."""

    particles: Particles

    @abstractmethod
    def mechanisms(self, solidity: Array, diameter: Array, particles: Particles) -> dict[str, Array]:
        """The efficiency of one fibre or grain by each mechanism."""

    @abstractmethod
    def sink_of(self, efficiency: Array, solidity: Array, diameter: Array, particles: Particles) -> Array:
        """s in 1/s, from the sum of the `mechanisms`."""

    def sink(self, solidity: Array, diameter: Array) -> Array:
        """In 1/s."""
        total: Any = sum(self.mechanisms(solidity, diameter, self.particles).values())
        return self.sink_of(total, solidity, diameter, self.particles)

    def attenuations(self, sizes: Array) -> dict[str, Array]:
        """Each mechanism's part of −ln(penetration), for each size. In plug flow that is exactly ∫s dx/V."""
        x, weights = self.quadrature
        local = *self.at(x), Particles(sizes[:, None], self.particles.density)
        parts = self.mechanisms(*local)
        total = np.sum(np.broadcast_arrays(*parts.values()), axis=0)
        each = self.sink_of(total, *local) / total * (self.thickness / self.flow.velocity)
        return {name: (part * each) @ weights for name, part in parts.items()}


def outside(quantity: str, values: Any, low: float, high: float, whose: str, effect: str = "") -> list[str]:
    """A warning that names the range, if any of `values` is outside it."""
    least, most = float(np.min(values)), float(np.max(values))
    if least >= low * (1 - 1e-9) and most <= high * (1 + 1e-9):
        return []
    value = float(f"{least if least < low else most:.3g}")
    span = f"above {low:g}" if high == np.inf else f"{low:g} to {high:g}" if low else f"up to {high:g}"
    verb = "is" if most - least <= 1e-9 * most else "reaches"
    return [f"{quantity} {verb} {value:g}, outside the range of {whose}: {span}. {effect}".strip()]


def _check(name: str, words: str, profile: Linear | Piecewise, low: float, high: float, unit: str) -> None:
    x = profile.x if isinstance(profile, Piecewise) else np.array([0.0, 1.0])
    values = profile.values if isinstance(profile, Piecewise) else profile(x)
    if (wrong := (values < low) | (values > high)).any():
        where = f" at x = {x[wrong][0]:.4g}" if np.ptp(values) else ""
        raise DesignError(
            f"{words} is {values[wrong][0]:.6g}{unit}{where}, and must be from {low:g} to {high:g}{unit}.",
            name,
        )
