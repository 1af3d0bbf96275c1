"""`Lattice`: what a lattice must say of itself, and all that follows from that. No input is checked here."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from ...geometry.shapes import Circle
from ...types import Array, Mask, Progress

# Far past any use, and near enough that K stays a finite float.
MIN_RADIUS, MAX_SPACING = 1e-30, 1e30


class Neighbour(NamedTuple):
    """A circle that another can touch. Its centre is `columns` × a along the flow, and `heights` across."""

    columns: int
    heights: float
    limit: str  # for messages: the formula of the greatest R, or of the least a if `heights` is 0

    @property
    def diagonal(self) -> bool:
        """Whether it is in neither the same column nor the same row."""
        return bool(self.columns and self.heights)


class Lattice(ABC):
    """One round obstacle to each cell, a long and 1 across. R and a are flat arrays of one length."""

    name: str  # in arguments, files and links
    label: str  # on the pages
    shift: float  # of each column from the one before, in cell heights
    columns: int  # in one period
    neighbours: tuple[Neighbour, ...]  # that in the same column, that in the same row, and any others
    isotropic_spacing: float  # the a at which K and D have no direction
    max_solidity: float  # 1 − φ of the closest packing
    dimensions = 2  # of the obstacles: circles, or spheres
    # By "R" or "a": the least and the most that its table covers, if that is not all that is attainable.
    table_ranges: Mapping[str, tuple[float, float]] = MappingProxyType({})
    depth: float | None = None  # between two plates, in cell heights

    @abstractmethod
    def tensors(self, R: Array, gaps: Array) -> Array:
        """Rows K11, K22, D11 and D22, from the gap to each neighbour in diameters."""

    @abstractmethod
    def cell(self, R: float, a: float) -> tuple[float, list[Circle]]:
        """One period, as the arguments of `solve_cell`."""

    @abstractmethod
    def build_table(self, workers: int | None, progress: Progress | None) -> Any:
        """The table that `tensors` reads, solved afresh."""

    def along(self, R: Array, gaps: Array) -> tuple[Array, Array]:
        """K11 and D11 alone."""
        K11, _, D11, _ = self.tensors(R, gaps)
        return K11, D11

    def volume(self, R: Any) -> Any:
        """Of one obstacle, so that φ = 1 − volume/a."""
        return np.pi * R * R

    def radius(self, volume: Any) -> Any:
        """The inverse of `volume`."""
        return np.sqrt(volume / np.pi)

    def wall_area(self, R: Any) -> Any:
        """Of one obstacle, so that φF = wall_area/a."""
        return 2 * np.pi * R

    def spacing(self, R: Array, gaps: Array) -> Array:
        """a, from the gaps in diameters."""
        return 2 * R * (1 + gaps[1]) / self.neighbours[1].columns

    @cached_property
    def blocking(self) -> Mask:
        """For each gap: does closing it stop the flow along x, or only the flow across?"""
        return np.array([neighbour.heights > 0 for neighbour in self.neighbours])

    @cached_property
    def has_diagonals(self) -> bool:
        """Whether a gap can be narrowest between two places at which R and a are straight."""
        return any(neighbour.diagonal for neighbour in self.neighbours)

    def pitches(self, a: Array) -> Array:
        """The distance between centres, with a row for each neighbour."""
        pitches = np.empty((len(self.neighbours), *np.shape(a)))
        for row, (columns, heights, _) in enumerate(self.neighbours):
            pitches[row] = np.hypot(columns * a, heights) if columns and heights else heights or columns * a
        return pitches

    def least_spacing(self, diameter: Array) -> Array:
        """The a from which no pitch is below `diameter`, which must be at most 1."""
        spacings = [
            (np.sqrt(np.maximum(diameter**2 - heights**2, 0)) if heights else diameter) / columns
            for columns, heights, _ in self.neighbours
            if columns
        ]
        return np.max(spacings, axis=0)

    def spacings(self, solidity: Array, near: Any) -> tuple[Array, Array]:
        """The least and most a at this 1 − φ. Diagonal contact can split the range: this is `near`'s part."""
        share = 4 / np.pi * solidity  # (2R)²/a
        least, most = 0 * share, 1 / share
        for columns, heights, _ in self.neighbours[1:]:
            square = share**2 - (2 * columns * heights) ** 2
            contact = (share + np.sqrt(np.maximum(square, 0))) / (2 * columns**2)
            longer = np.greater_equal(near, heights / columns) | (heights == 0)
            least = np.where((square > 0) & longer, np.maximum(least, contact), least)
            most = np.where(
                (square > 0) & ~longer, np.minimum(most, (heights / columns) ** 2 / contact), most
            )
        return least, most

    def gaps(self, R: Array, a: Array) -> Array:
        """As lengths, in the rows of `pitches`. Each is convex in (R, a), and never falls as a grows."""
        return self.pitches(a) - 2 * R

    def largest_radius(self, a: Array) -> Array:
        """The radius at which the nearest neighbours touch."""
        return self.pitches(a).min(axis=0) / 2

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()
