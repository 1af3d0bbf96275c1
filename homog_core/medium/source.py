"""`CoefficientSource`: all that a solver of the homogenised equations knows of a filter."""

import reprlib
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..errors import DesignError
from ..types import Array
from .conditions import Conditions

# Plug flow has no diffusivity. This much keeps its resistance finite, and changes no result.
MIN_DIFFUSIVITY = 1e-60


class Coefficients(NamedTuple):
    """The coefficients of φ C_t = (D* C′ − Pe C)′ − s C, at places along a filter. All are dimensionless.

    Attributes
    ----------
    phi : array
        The porosity φ.
    permeability : array
        K11, so that ΔP = ∫ dx/K11.
    diffusivity : array
        D*: the net diffusivity φD11, with any dispersion. 0 is plug flow.
    surface : array
        The wall area per volume, φF. It sets how much solute can be held.
    wall_sink : array
        The sink s of clean walls if solute reaches them freely. In the paper's model it is γφF.
    film_resistance : array or 0
        The resistance of the fluid to carrying solute to the walls: 1/s for a perfect sink.
    bend : array or 0
        How far the sink departs from these two resistances in series, where they are alike.
    dispersive_share : array or 0
        The share of D* that the flow causes. It cannot draw solute in through a fixed inlet.
    """

    phi: Array
    permeability: Array
    diffusivity: Array
    surface: Array
    wall_sink: Array
    film_resistance: Array | float = 0.0
    bend: Array | float = 0.0
    dispersive_share: Array | float = 0.0

    def effectiveness(self, free: Array | float = 1.0) -> Array | float:
        """The effectiveness factor: the concentration at the walls over C, when a share `free` of them is."""
        if isinstance(self.film_resistance, float) and not self.film_resistance:
            return 1.0
        u = self.wall_sink * free * self.film_resistance
        return 1 / (1 + u + 2 * self.bend * (u / (1 + u)))

    def sink(self, free: Array | float = 1.0) -> Array:
        """s, when a share `free` = 1 − θ of the walls is not yet saturated."""
        return self.wall_sink * (free * self.effectiveness(free))

    def sink_slope(self, free: Array | float = 1.0) -> Array:
        """The derivative of `sink` by `free`."""
        u = self.wall_sink * free * self.film_resistance
        return self.wall_sink * self.effectiveness(free) ** 2 * (1 + 2 * self.bend * (u / (1 + u)) ** 2)

    def integrands(self) -> Array:
        """Rows 1/K11, 1/D* and s. Their integrals over a slab are all that the steady equation needs."""
        return np.array([1 / self.permeability, 1 / (self.diffusivity + MIN_DIFFUSIVITY), self.sink()])


class Tensors(NamedTuple):
    """The coefficients in two dimensions. K and D, which is φD, each have the rows 11, 12 and 22."""

    K: Array
    D: Array
    surface: Array
    sink: Array


class CoefficientSource(ABC):
    """A filter as the solvers see it: named coefficients at places along it, under given conditions.

    `Medium` is the source for lattices of circles and for custom shapes. For one of your own, write
    `coefficients`, and `breakpoints` too if it has kinks or steps. A coefficient that is the same everywhere
    may be one number. One that is not finite, or is negative and not `bend`, is a `DesignError`.

    Examples
    --------
    >>> import numpy as np, homog_core as hc
    >>> class PlugFlow(hc.CoefficientSource):
    ...     def coefficients(self, x, conditions):
    ...         one = np.ones_like(x)
    ...         return hc.Coefficients(0.5 * one, one, 0 * one, one, conditions.gamma * one)
    >>> round(hc.solve_filter(PlugFlow(), Pe=1, gamma=2).C_out, 6)  # exp(−2)
    0.135335
    """

    @abstractmethod
    def coefficients(self, x: Array, conditions: Conditions) -> Coefficients:
        """At a flat array of places from 0 to 1. Conditions that it cannot serve are a `DesignError`."""

    def breakpoints(self, conditions: Conditions | None = None) -> Array | None:
        """Places from 0 to 1 at which a mesh needs edges. A step needs one just before it too."""
        return None

    def tensors(self, x: Array, conditions: Conditions) -> Tensors:
        """As `coefficients`, across the flow too. Unless a source says otherwise, it is isotropic."""
        along = self.coefficients(x, conditions)
        K, D = (np.outer([1, 0, 1], value) for value in (along.permeability, along.diffusivity))
        return Tensors(K, D, along.surface, along.sink())

    def mesh_edges(self, even: Array, conditions: Conditions | None = None) -> Array:
        """The edges `even` together with the `breakpoints`, in order."""
        extra = self.breakpoints(conditions)
        return even if extra is None else np.union1d(even, extra)


def check_source(medium: object) -> None:
    """Refuse a solver's first argument if it gives no coefficients."""
    if not isinstance(medium, CoefficientSource):
        raise DesignError(
            f"medium must be a Medium, such as Medium(phi=0.8, a=1), or a Design, not {reprlib.repr(medium)}."
        )


def nodes(edges: Array) -> Array:
    """The ends and the middles of the panels between these edges."""
    x = np.empty(2 * len(edges) - 1)
    x[::2] = edges
    x[1::2] = 0.5 * (edges[:-1] + edges[1:])
    return x
