"""`Scales`: the physical sizes of a filter, which fix ε, Pe and γ and give the results their units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError
from ..medium.conditions import is_infinite
from .units import DARCY_M2, Quantity, as_si, format_quantity

# The kind of quantity that each field holds.
FIELDS = {
    "length": "length",
    "cell_height": "length",
    "velocity": "velocity",
    "diffusivity": "diffusivity",
    "adsorption": "velocity",
    "viscosity": "viscosity",
    "density": "density",
}
PERFECT_SINK = ("perfect sink", "inf", "infinite", "infinity", "∞")
MAY_BE_ZERO = ("velocity", "adsorption")
# Far past any use, and near enough that every product of scales stays a finite float.
MIN_SI, MAX_SI = 1e-30, 1e30


@dataclass(frozen=True, init=False)
class Scales:
    """The physical sizes of a filter. They fix ε, Pe and γ, and give results their units.

    Each is text with a unit, such as "20 µm", a pint quantity or a number in SI, and is kept in SI. The
    methods convert a dimensionless number, list or array to SI.

    Parameters
    ----------
    length : quantity
        The filter's length L, in m.
    cell_height : quantity
        The obstacles' spacing across the flow, h, in m.
    velocity : quantity
        The Darcy (face) velocity V, in m/s: the flow rate over the whole face.
    diffusivity : quantity
        The solute's diffusivity 𝒟 in open fluid, in m²/s.
    adsorption : quantity
        The adsorption velocity k, in m/s: the flux into a wall per unit concentration there. `math.inf` or
        "perfect sink" is a wall that keeps all that touches it, which needs the fast-flow model.
    viscosity : quantity
        The fluid's dynamic viscosity μ, in Pa·s.
    density : quantity, optional
        The fluid's density ρ, in kg/m³. It serves only to check that the flow creeps.

    Examples
    --------
    >>> import homog_core as hc
    >>> scales = hc.Scales(length="2 mm", cell_height="20 µm", velocity="1 mm/s", diffusivity="1e-9 m2/s",
    ...                    adsorption="1 µm/s", viscosity="1 mPa s")
    >>> round(scales.Pe), round(scales.gamma), round(scales.epsilon, 6)
    (2000, 200, 0.01)
    """

    length: float
    cell_height: float
    velocity: float
    diffusivity: float
    adsorption: float
    viscosity: float
    density: float | None

    def __init__(
        self,
        *,
        length: Quantity,
        cell_height: Quantity,
        velocity: Quantity,
        diffusivity: Quantity,
        adsorption: Quantity,
        viscosity: Quantity,
        density: Quantity | None = None,
    ) -> None:
        given = length, cell_height, velocity, diffusivity, adsorption, viscosity, density
        for name, value in zip(FIELDS, given, strict=True):
            object.__setattr__(
                self, name, None if name == "density" and value is None else to_si(name, value)
            )

    @property
    def epsilon(self) -> float:
        """ε = h/L."""
        return self.cell_height / self.length

    @property
    def Pe(self) -> float:
        """Pe = LV/𝒟."""
        return self.length * self.velocity / self.diffusivity

    @property
    def gamma(self) -> float:
        """γ = kL²/(h𝒟)."""
        return self.adsorption * self.length**2 / (self.cell_height * self.diffusivity)

    @property
    def reynolds(self) -> float | None:
        """Re = ρVh/μ, if the density is known."""
        return (
            None if self.density is None else self.density * self.velocity * self.cell_height / self.viscosity
        )

    def position_m(self, x: ArrayLike) -> Any:
        """A place along the filter, in m."""
        return _scaled(x, self.length)

    def size_m(self, size: ArrayLike) -> Any:
        """R, a or another size within a cell, in m."""
        return _scaled(size, self.cell_height)

    def pressure_Pa(self, p: ArrayLike) -> Any:
        """A pressure, in Pa."""
        return _scaled(p, self.viscosity * self.velocity * self.length / self.cell_height**2)

    def permeability_m2(self, K: ArrayLike) -> Any:
        """A permeability, in m²."""
        return _scaled(K, self.cell_height**2)

    def permeability_darcy(self, K: ArrayLike) -> Any:
        """A permeability, in darcy."""
        return self.permeability_m2(K) / DARCY_M2

    def diffusivity_m2_s(self, D: ArrayLike) -> Any:
        """An effective diffusivity, in m²/s."""
        return _scaled(D, self.diffusivity)

    def time_s(self, t: ArrayLike) -> Any:
        """A time of `solve_transient`, in s."""
        return _scaled(t, self.length**2 / self.diffusivity)


def _scaled(values: Any, unit: float) -> Any:
    """A number stays a number, and an array or a pandas column keeps its type."""
    listed = isinstance(values, list | tuple | range)
    return (np.asarray(values, dtype=float) if listed else values) * unit


def to_si(name: str, value: object, kind: str | None = None) -> float:
    """One field of `Scales`, checked."""
    kind, label = kind or FIELDS[name], name.replace("_", " ").capitalize()
    perfect = value.strip().lower() in PERFECT_SINK if isinstance(value, str) else is_infinite(value)
    if name == "adsorption" and perfect:
        return math.inf
    result = as_si(name, value, kind)
    if result == 0 and name in MAY_BE_ZERO:
        return 0.0
    if result <= 0:
        rule = "must not be negative" if name in MAY_BE_ZERO else "must be above 0"
        raise DesignError(f"{label} is {format_quantity(result, kind)}, and {rule}.", name)
    if not MIN_SI <= result <= MAX_SI:
        raise DesignError(
            f"{label} is {result:g} in SI, and must be between {MIN_SI:g} and {MAX_SI:g}.", name
        )
    return result


class Fluid(NamedTuple):
    """In SI, at 20 °C and 1 atm. The diffusivity is typical of a small molecule."""

    viscosity: float
    density: float
    diffusivity: float


FLUIDS = {"water": Fluid(1.002e-3, 998.2, 1e-9), "air": Fluid(1.81e-5, 1.204, 2e-5)}


class Example(NamedTuple):
    """A filter with physical scales, to start from. Its numbers are illustrative."""

    name: str
    description: str
    geometry: Mapping[str, tuple[float, float]]  # the mid-point and gradient of two of phi, R and a
    scales: Scales


EXAMPLES = (
    Example(
        "Micropillar array",
        "A chip 2 mm long, with coated pillars 20 µm apart, captures a small molecule from slowly "
        "flowing water. It meets every assumption of the model.",
        {"phi": (0.8, -0.2), "a": (1.0, 0.0)},
        Scales(length=2e-3, cell_height=20e-6, velocity=2e-6, adsorption=5e-8, **FLUIDS["water"]._asdict()),
    ),
    Example(
        "Water treatment bed",
        "Water seeps at 0.1 m/h through 0.5 m of sorbent about 0.3 mm across, as in a slow sand filter. "
        "Even this slow flow outruns diffusion across a cell, so the paper's model gives an estimate "
        "only.",
        {"phi": (0.45, -0.1), "a": (1.0, 0.0)},
        Scales(length=0.5, cell_height=4e-4, velocity=2.8e-5, adsorption=2e-8, **FLUIDS["water"]._asdict()),
    ),
    Example(
        "Air filter",
        "A mat 2 mm thick, of fibres 10 µm across, takes 100 nm particles from air at 10 cm/s. "
        "It breaks εPe ≪ 1 by far: the paper's pressure drop holds, but its removal does not. "
        "A real mat is also no ordered lattice.",
        {"phi": (0.95, -0.04), "a": (1.0, 0.0)},
        Scales(
            length=2e-3,
            cell_height=40e-6,
            velocity=0.1,
            diffusivity=6.8e-10,
            adsorption=3e-3,
            viscosity=FLUIDS["air"].viscosity,
            density=FLUIDS["air"].density,
        ),
    ),
)
