"""Where the obstacles of a real filter stand."""

from typing import NamedTuple

import numpy as np

from ..types import Array
from .medium import Medium

PLACES = np.linspace(0, 1, 513)


class Placement(NamedTuple):
    epsilon: float  # the cell height, in filter lengths
    x: Array
    R: Array  # in cell heights


def _cells_before(medium: Medium) -> tuple[Array, Array]:
    """Places x, and ∫₀ˣ ds/a at each."""
    x = medium._edges(PLACES)
    return x, np.r_[0, np.cumsum(np.diff(x) / medium._geometry((x[:-1] + x[1:]) / 2).a)]


def count_cells(medium: Medium, epsilon: float) -> float:
    """How many cells of height ε the filter is long."""
    return float(_cells_before(medium)[1][-1] / epsilon)


def place_obstacles(medium: Medium, cells: int) -> Placement:
    """Obstacle k stands where ∫₀ˣ ds/a = ε (k + ½), and has the radius of that place."""
    x, before = _cells_before(medium)
    epsilon = float(before[-1] / cells)
    centres = np.interp(epsilon * (np.arange(cells) + 0.5), before, x)
    return Placement(epsilon, centres, medium._geometry(centres).R)
