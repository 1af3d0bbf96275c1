"""Where the obstacles of a real filter stand."""

from typing import NamedTuple

import numpy as np

from ..types import Array
from .medium import Medium

PLACES = np.linspace(0, 1, 513)


class Placement(NamedTuple):
    """The obstacles of one row."""

    epsilon: float  # the cell height, in filter lengths
    x: Array
    R: Array  # in cell heights


def _cells_before(medium: Medium) -> tuple[Array, Array]:
    """Places x, and ∫₀ˣ ds/a at each."""
    x = medium.mesh_edges(PLACES)
    return x, np.r_[0, np.cumsum(np.diff(x) / medium.geometry((x[:-1] + x[1:]) / 2).a)]


def count_cells(medium: Medium, epsilon: float) -> float:
    """How many cells of height ε the filter is long."""
    return float(_cells_before(medium)[1][-1] / epsilon)


def place_in_many(a: Array, cells: int) -> tuple[Array, Array]:
    """ε and the obstacles' x for each row of spacings, which are at the middles of even steps in x."""
    before = np.cumsum(np.c_[np.zeros(len(a)), 1 / a], axis=1) / a.shape[1]
    x, shares = np.linspace(0, 1, a.shape[1] + 1), (np.arange(cells) + 0.5) / cells
    return before[:, -1] / cells, np.array([np.interp(row[-1] * shares, row, x) for row in before])


def place_obstacles(medium: Medium, cells: int) -> Placement:
    """Obstacle k stands where ∫₀ˣ ds/a = ε (k + ½), and has the radius of that place."""
    x, before = _cells_before(medium)
    epsilon = float(before[-1] / cells)
    centres = np.interp(epsilon * (np.arange(cells) + 0.5), before, x)
    return Placement(epsilon, centres, medium.geometry(centres).size)
