"""What mats and beds share: a porosity and a diameter at each depth, seen as a source of coefficients."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ...errors import DesignError
from ...types import Array
from ..conditions import Conditions
from ..profiles import Linear, Piecewise
from ..source import Coefficients, CoefficientSource
from .flow import Flow
from .quadrature import Quadrature

# Far past any use, and near enough that every correlation stays a finite float.
POROSITIES, DIAMETERS = (0.01, 0.9999), (1e-9, 1.0)


@dataclass(frozen=True)
class RandomMedium(CoefficientSource):
    """A mat or a bed. Solvers see it at Pe = γ = 1, so time is in bed volumes L/V. Pressure is in Pa."""

    diameter_name: ClassVar[str]

    thickness: float
    phi: Linear | Piecewise
    diameter: Linear | Piecewise
    flow: Flow
    column_diameter: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check_profile("phi", "The porosity", self.phi, *POROSITIES, "")
        check_profile(
            self.diameter_name, f"The {self.diameter_name.replace('_', ' ')}", self.diameter, *DIAMETERS, " m"
        )

    @abstractmethod
    def pressure_gradient(self, solidity: Array, diameter: Array) -> Array:
        """In Pa/m, for the fluid as it is at the outlet."""

    @abstractmethod
    def sink(self, solidity: Array, diameter: Array) -> Array:
        """The clean filter's s, in 1/s."""

    def sink_at(self, x: Array) -> Array:
        """s at places from 0 to 1, in 1/s."""
        return self.sink(*self.at(x))

    def dispersion(self, solidity: Array, diameter: Array) -> Array:
        """D*, in m²/s. Particles move in plug flow."""
        return np.zeros_like(solidity)

    @abstractmethod
    def warnings(self) -> list[str]:
        """A sentence for each correlation that is used outside its range."""

    @property
    def profiles(self) -> dict[str, Linear | Piecewise]:
        """The fields that may vary with depth, by name."""
        return {"phi": self.phi, "diameter": self.diameter}

    def reversed(self) -> Self:
        """The same filter, with the flow entering at its other face."""
        mirrored: dict[str, Any] = {}
        for name, profile in self.profiles.items():
            if isinstance(profile, Linear):
                mirrored[name] = Linear(profile.mid, -profile.gradient + 0.0)
            else:
                mirrored[name] = Piecewise(1 - profile.x[::-1], profile.values[::-1])
        return replace(self, **mirrored)

    def averaged(self) -> Self:
        """The uniform filter that has the mean of each profile."""
        means: dict[str, Any] = {name: Linear(self.mean(each)) for name, each in self.profiles.items()}
        return replace(self, **means)

    def scaled(self, name: str, factor: float) -> Self:
        """The same filter, with one of its `profiles` multiplied by `factor`."""
        profile = self.profiles[name]
        changed: dict[str, Any] = {}
        if isinstance(profile, Linear):
            changed[name] = Linear(factor * profile.mid, factor * profile.gradient)
        else:
            changed[name] = Piecewise(profile.x, factor * profile.values)
        return replace(self, **changed)

    def mean(self, profile: Linear | Piecewise) -> float:
        """The mean over the depth of one of its `profiles`."""
        return float(np.diff(self.knots) @ profile((self.knots[1:] + self.knots[:-1]) / 2))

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
            permeability=1 / (length * self.pressure_gradient(solidity, diameter) * self._slowing(x)),
            diffusivity=self.dispersion(solidity, diameter) / (velocity * length),
            surface=solidity / self.mean_solidity,
            wall_sink=self.sink_at(x) * (length / velocity),
        )

    def incompressible_drop(self, x: Array) -> Array:
        """The fall in pressure from the inlet to each `x`, in Pa, if the fluid had one density."""
        gradient = self.pressure_gradient(*self.at(self.quadrature.places))
        return self.thickness * self.quadrature.up_to(x, gradient)

    @cached_property
    def _whole_incompressible_drop(self) -> float:
        x, weights = self.quadrature
        return self.thickness * float(self.pressure_gradient(*self.at(x)) @ weights)

    @property
    def pressure_drop(self) -> float:
        """Across the clean filter, in Pa."""
        return self.flow.expanded(self._whole_incompressible_drop)

    def pressure(self, x: Array) -> Array:
        """The clean filter's pressure at each `x`, above the outlet's, in Pa."""
        downstream = np.maximum(self._whole_incompressible_drop - self.incompressible_drop(x), 0)
        return 2 * downstream / (1 + np.sqrt(1 + 2 * self._compressibility * downstream))

    @cached_property
    def _compressibility(self) -> float:
        if not self.flow.gas:
            return 0.0
        return self.flow.compressibility(self._whole_incompressible_drop)

    def _slowing(self, x: Array) -> Array | float:
        """The velocity at `x` over the outlet's. At one mass flux, all of the drag follows it."""
        if not self._compressibility:
            return 1.0
        return 1 / (1 + self._compressibility * self.pressure(x))

    def expansion_warnings(self) -> list[str]:
        """A sentence if a gas loses so much of its pressure that it expands."""
        if not self._compressibility:
            return []
        outlet = self.flow.outlet_pressure
        return [
            f"The pressure drop is {100 * self.pressure_drop / outlet:.0f} % of the outlet's absolute "
            f"pressure of {outlet / 1e3:.4g} kPa, so the gas expands. The drop allows for that, with the "
            "velocity taken at the outlet. Capture is computed as at the outlet throughout."
        ]

    def breakpoints(self, conditions: Conditions | None = None) -> Array | None:
        """The profiles' kinks, and both sides of their steps."""
        return self.knots if len(self.knots) > 2 else None

    @cached_property
    def knots(self) -> Array:
        """The ends and `breakpoints`. The profiles are straight between them."""
        tables = [each.x for each in self.profiles.values() if isinstance(each, Piecewise)]
        steps = [x[1:][np.diff(x) == 0] * (1 - 1e-15) for x in tables]
        return np.unique(np.concatenate([[0.0, 1.0], *tables, *steps]))

    @cached_property
    def mean_solidity(self) -> float:
        """The solid's share of the whole volume."""
        return 1 - self.mean(self.phi)

    @cached_property
    def quadrature(self) -> Quadrature:
        """Places and weights that integrate a correlation over the depth. Uniform layers need few."""
        counts = np.r_[0, np.cumsum(np.clip(np.ceil(8 * self._variation()), 1, 200))]
        return Quadrature(np.interp(np.arange(counts[-1] + 1), counts, self.knots))

    def _variation(self) -> Array:
        """The greatest relative change of a profile between each knot and the next, or 0 across a step."""
        solidity, diameter = self.at(self.knots)
        change = np.abs(np.diff(np.log([solidity, 1 - solidity, diameter]))).max(axis=0)
        return np.expm1(change) * (np.diff(self.knots) > 1e-14)


def outside(quantity: str, values: Any, low: float, high: float, whose: str, effect: str = "") -> list[str]:
    """A warning that names the range, if any of `values` is outside it."""
    least, most = float(np.min(values)), float(np.max(values))
    if least >= low * (1 - 1e-9) and most <= high * (1 + 1e-9):
        return []
    value = float(f"{least if least < low else most:.3g}")
    span = f"above {low:g}" if high == np.inf else f"{low:g} to {high:g}" if low else f"up to {high:g}"
    verb = "is" if most - least <= 1e-9 * most else "reaches"
    return [f"{quantity} {verb} {value:g}, outside the range of {whose}: {span}. {effect}".strip()]


def check_profile(
    name: str, words: str, profile: Linear | Piecewise, low: float, high: float, unit: str
) -> None:
    """Refuse a profile that leaves the range from `low` to `high`, and say where it does."""
    x = profile.x if isinstance(profile, Piecewise) else np.array([0.0, 1.0])
    values = profile.values if isinstance(profile, Piecewise) else profile(x)
    if (wrong := (values < low) | (values > high)).any():
        where = f" at x = {x[wrong][0]:.4g}" if np.ptp(values) else ""
        raise DesignError(
            f"{words} is {values[wrong][0]:.6g}{unit}{where}, and must be from {low:g} to {high:g}{unit}.",
            name,
        )
