"""Coordinates for the tables of pillars. Lengths are in diameters, so a quarter turn swaps two pitches."""

from dataclasses import dataclass

import numpy as np

from ...types import Array

# Gaps well below the square of this need no nodes of their own: the ratio is then linear in √gap.
SOFTENING = 0.15


def stretch(pitch: Array) -> Array:
    """The coordinate of a distance between centres."""
    return np.log(np.sqrt(np.maximum(pitch - 1, 0)) + SOFTENING)


def unstretch(coordinate: Array) -> Array:
    """The inverse of `stretch`."""
    return 1 + (np.exp(coordinate) - SOFTENING) ** 2


@dataclass(frozen=True)
class Arrangement:
    """How a lattice sets its pillars. A cell is upright if its pitch in a column is no more than in a row."""

    staggered: bool

    def pitches(self, R: Array, a: Array) -> Array:
        """Rows: the distance to the next pillar in the column, in the row, and in the next column."""
        row, nearest = (2 * a, np.hypot(a, 0.5)) if self.staggered else (a, np.maximum(a, 1))
        return np.array([np.ones_like(a), row, nearest]) / (2 * R)

    def upright_cell(self, column: Array, nearest: Array) -> tuple[Array, Array]:
        """R and a, from the first and last of its `pitches`."""
        ratio = nearest / column
        return 0.5 / column, np.sqrt(np.maximum(ratio**2 - 0.25, 0)) if self.staggered else ratio

    @property
    def square_spacing(self) -> float:
        """The a at which a quarter turn changes nothing: the least of an upright cell."""
        return 0.5 if self.staggered else 1.0


ARRANGEMENTS = {"rectangular": Arrangement(staggered=False), "staggered": Arrangement(staggered=True)}
