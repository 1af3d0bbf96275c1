"""The two patches that the staggered table covers.

Lengths are in diameters. Two circles fill a cell `height` high and 2a × `height` long. By the quarter turn,
only a ≥ ½ is needed.

A cell is placed by its height and its diagonal pitch. Each is stretched by s ↦ log(√(log s) + 0.05), which
crowds the Chebyshev nodes towards contact. The patch "dense" covers heights up to 1.5, and "open" those
from there to 500. Both reach a = 3. Every second pitch is solved only at heights from 1.08 to 4, and is
interpolated at the others.
"""

from dataclasses import dataclass

import numpy as np

from ..geometry.shapes import Circle
from ..types import Array

MIN_GAP = 1e-4
# From this spacing on, a column no longer feels how its neighbours are shifted.
LONG = 3.0
SEAM, MAX_HEIGHT = 1.5, 500.0
# Gaps well below the square of this need no nodes of their own: lubrication theory gives their shape.
SOFTENING = 0.05


def _stretch(length: Array | float) -> Array:
    return np.log(np.sqrt(np.log(length)) + SOFTENING)


def _unstretch(t: Array) -> Array:
    return np.exp((np.exp(t) - SOFTENING) ** 2)


@dataclass(frozen=True)
class Patch:
    """Maps the square [−1, 1]² to cells, each given by its height and its diagonal pitch."""

    lowest: float
    highest: float
    contact: float  # the height, just outside the patch, at which a gap closes

    def _heights(self) -> tuple[Array, Array]:
        return _stretch(self.lowest / self.contact), _stretch(self.highest / self.contact)

    def _pitches(self, height: Array) -> tuple[Array, Array]:
        least = height / self.contact if self.contact > 1 else 1 + MIN_GAP
        return _stretch(least), _stretch(height * np.hypot(LONG, 0.5))

    def cells(self, u: Array, v: Array) -> tuple[Array, Array]:
        """The height and diagonal pitch at the coordinates (u, v)."""
        low, high = self._heights()
        height = self.contact * _unstretch(low + (u + 1) / 2 * (high - low))
        low, high = self._pitches(height)
        return height, _unstretch(low + (v + 1) / 2 * (high - low))

    def coordinates(self, height: Array, pitch: Array) -> Array:
        """The inverse of `cells`, with a row (u, v) for each cell."""
        (low, high), (near, far) = self._heights(), self._pitches(height)
        u, v = (_stretch(height / self.contact) - low) / (high - low), (_stretch(pitch) - near) / (far - near)
        return 2 * np.column_stack([u, v]) - 1

    def nodes(self, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """The heights and pitches on a Chebyshev grid of this shape."""
        return self.cells(*np.meshgrid(*map(chebyshev_points, shape), indexing="ij"))


PATCHES = {"dense": Patch(1 + MIN_GAP, SEAM, 1.0), "open": Patch(SEAM, MAX_HEIGHT, np.sqrt(2))}


def chebyshev_points(count: int) -> Array:
    """Chebyshev points of the second kind, on [−1, 1]."""
    return np.polynomial.chebyshev.chebpts2(count)


def radius_and_spacing(height: Array, pitch: Array) -> tuple[Array, Array]:
    """R and a in cell heights, from the height and diagonal pitch in diameters."""
    return 0.5 / height, np.sqrt((pitch / height) ** 2 - 0.25)


def staggered_cell(R: float, a: float) -> tuple[float, list[Circle]]:
    """The width and the circles of the periodic cell."""
    return 2 * a, [Circle(R, (-a / 2, -0.25)), Circle(R, (a / 2, 0.25))]
