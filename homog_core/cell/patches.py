"""Each curved element as 16 straight triangles between its nodes: what drawing and export work on."""

from functools import cache

import numpy as np
from scipy import ndimage
from scipy.spatial import Delaunay

from ..types import Array, Indices
from .fields import CellFields
from .spaces import FIELD, PRESSURE, shape_functions


@cache
def patches() -> Indices:
    """The nodes of each small triangle, anticlockwise on the reference element."""
    # Sheared to equilateral, where the triangulation is unique. Slivers along a side are dropped.
    z = FIELD.doflocs @ [1, np.exp(1j * np.pi / 3)]
    triangles = Delaunay(np.column_stack([z.real, z.imag])).simplices
    return triangles[np.abs(doubled_areas(z[triangles])) > 1e-6]


def doubled_areas(corners: Array) -> Array:
    """Signed, for corners (… × 3) given as complex numbers."""
    return np.imag(np.conj(corners[..., 1] - corners[..., 0]) * (corners[..., 2] - corners[..., 0]))


def pressure_at_nodes(fields: CellFields) -> Array:
    """π − x_j (drive × element × node) at the velocity's nodes."""
    return fields.head @ shape_functions(PRESSURE, FIELD.doflocs.T)[0]


def sample(fields: CellFields, nodal: Array, counts: tuple[int, int]) -> Array:
    """Periodic fields (field × element × node) on a grid (field × row × column), and NaN in the solid.

    Column i is at x1 = i a/counts[0], and row j at x2 = j/counts[1].
    """
    x, y = fields.nodes * np.array([counts[0] / fields.a, counts[1]])[:, None, None]
    corners = (x + 1j * y)[:, patches()].reshape(-1, 3)
    first = [np.ceil(part.min(axis=1) - 1e-9).astype(int) for part in (corners.real, corners.imag)]
    last = [np.floor(part.max(axis=1) + 1e-9).astype(int) for part in (corners.real, corners.imag)]
    wide, high = np.subtract(last, first) + 1
    triangle, k = each_of(wide * high)
    column, row = first[0][triangle] + k % wide[triangle], first[1][triangle] + k // wide[triangle]

    arms = corners[triangle] - (column + 1j * row)[:, None]
    weights = np.imag(np.conj(np.roll(arms, -1, axis=1)) * np.roll(arms, -2, axis=1))
    weights /= doubled_areas(corners)[triangle, None]
    inside = weights.min(axis=1) > -1e-9
    values = nodal[:, :, patches()].reshape(len(nodal), -1, 3)[:, triangle[inside]]
    grid = np.full((len(nodal), counts[1], counts[0]), np.nan)
    grid[:, row[inside] % counts[1], column[inside] % counts[0]] = (values * weights[inside]).sum(axis=-1)
    return grid


def each_of(counts: Indices) -> tuple[Indices, Indices]:
    """Every pair (i, k) with k below counts[i]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def fill_solid(grid: Array) -> Array:
    """Each NaN takes the nearest value, so that smoothing leaves no fringe along a wall."""
    nearest = ndimage.distance_transform_edt(np.isnan(grid), return_distances=False, return_indices=True)
    return grid[tuple(nearest)]
