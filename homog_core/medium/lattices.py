"""The lattices of circles, for solvers that move R and a themselves. Nothing here checks its input."""

from abc import ABC, abstractmethod

import numpy as np

from ..errors import choice
from ..geometry.shapes import Circle
from ..tables.lookup import shipped_lookup
from ..tables.patches import staggered_cell
from ..tables.staggered import shipped_staggered_lookup
from ..types import Array, Mask

# Far past any use, and near enough that K stays a finite float.
MIN_RADIUS, MAX_SPACING = 1e-30, 1e30


class Lattice(ABC):
    """One circle to each a × 1 of area. R and a are flat arrays of one length."""

    name: str
    shift: float  # of every second column, in cell heights
    blocking: Mask  # for each gap: does closing it stop the flow along x, or only the flow across?

    @abstractmethod
    def pitches(self, a: Array) -> Array:
        """The distance between centres, with a row for each kind of neighbour."""

    @abstractmethod
    def least_spacing(self, diameter: Array) -> Array:
        """The a from which no pitch is below `diameter`, which must be at most 1."""

    @abstractmethod
    def tensors(self, R: Array, gaps: Array) -> Array:
        """Rows K11, K22, D11, D22, from the gaps in diameters."""

    @abstractmethod
    def cell(self, R: float, a: float) -> tuple[float, list[Circle]]:
        """The arguments of `solve_cell`."""

    def along(self, R: Array, gaps: Array) -> tuple[Array, Array]:
        """K11 and D11 alone."""
        K11, _, D11, _ = self.tensors(R, gaps)
        return K11, D11

    def gaps(self, R: Array, a: Array) -> Array:
        """As lengths, in the rows of `pitches`. Each is convex in (R, a), and never falls as a grows."""
        return self.pitches(a) - 2 * R

    def largest_radius(self, a: Array) -> Array:
        return self.pitches(a).min(axis=0) / 2

    def possible(self, R: Array, a: Array) -> Mask:
        """The circles exist and do not overlap. They may touch."""
        return (R >= MIN_RADIUS) & (a <= MAX_SPACING) & (self.largest_radius(a) * (1 + 1e-15) >= R)

    def passable(self, R: Array, a: Array) -> Mask:
        """Possible, and open along x."""
        return self.possible(R, a) & (self.gaps(R, a)[self.blocking].min(axis=0) > 2e-15 * R)

    def coefficients(self, R: Array, a: Array) -> Array:
        """Rows 1/K11, 1/(φD11) and φF, of passable cells."""
        K, D = self.along(R, np.maximum(self.gaps(R, a), 0) / (2 * R))
        return np.array([1 / K, 1 / ((1 - np.pi * R * R / a) * D), 2 * np.pi * R / a])


class Rectangular(Lattice):
    name, shift, blocking = "rectangular", 0.0, np.array([True, False])

    def pitches(self, a: Array) -> Array:
        """In a column, and in a row."""
        return np.array([np.ones_like(a), a])

    def least_spacing(self, diameter: Array) -> Array:
        return diameter

    def tensors(self, R: Array, gaps: Array) -> Array:
        return shipped_lookup()(R, gaps)

    def along(self, R: Array, gaps: Array) -> tuple[Array, Array]:
        return shipped_lookup().along(R, gaps)

    def cell(self, R: float, a: float) -> tuple[float, list[Circle]]:
        return a, [Circle(R)]


class Staggered(Lattice):
    name, shift, blocking = "staggered", 0.5, np.array([True, False, True])

    def pitches(self, a: Array) -> Array:
        """In a column, in a row, and along a diagonal."""
        return np.array([np.ones_like(a), 2 * a, np.hypot(a, 0.5)])

    def least_spacing(self, diameter: Array) -> Array:
        return np.maximum(diameter / 2, np.sqrt(np.maximum(diameter**2 - 0.25, 0)))

    def tensors(self, R: Array, gaps: Array) -> Array:
        return shipped_staggered_lookup()(R, gaps)

    def cell(self, R: float, a: float) -> tuple[float, list[Circle]]:
        return staggered_cell(R, a)


LATTICES: dict[str, Lattice] = {lattice.name: lattice for lattice in (Rectangular(), Staggered())}


def lattice_named(name: str) -> Lattice:
    choice("lattice", name, LATTICES)
    return LATTICES[name]
