"""The region that the fast-flow tables cover, and the cells that are solved to make them.

The region is no rectangle, and the coefficients vary fastest where circles nearly touch. So the solved cells
are scattered, evenly in `coordinates` that stretch each narrow gap.
"""

import numpy as np

from ..types import Array

RADIUS_RANGE, SPACING_RANGE = (0.04, 0.47), (0.3, 4.0)
MAX_CELL_PECLET = 1e4
# In diameters. On the staggered lattice, a narrower diagonal gap leaves K11 below 1e-8.
MIN_DIAGONAL_GAP = 1e-3
# In diameters. The rectangular table goes on to contact, in the square root of the gap.
NARROWEST_SOLVED_GAP = 2e-3
# The first stands for 0, at which the flux inlet and the dispersion over P² are limits.
PECLETS = np.r_[1e-4, 0.03, 0.1, 0.3, np.geomspace(1, MAX_CELL_PECLET, 13)]


def coordinates(lattice: str, R: Array, a: Array) -> Array:
    """A row for each coordinate. The coefficients vary about equally fast along each."""
    diameter = 2 * R
    size, filled = 0.45 * np.log(diameter / (1 - diameter)), diameter / a
    # At large P, the eddies between the circles of a row change quickly with the share that those fill.
    if lattice == "staggered":
        diagonal = 1 - diameter / np.sqrt(a * a + 0.25)
        return np.array([size, np.log(a), 0.3 * np.log(diagonal), 1.8 * np.log(1 - filled / 2)])
    return np.array([size, 0.8 * np.log(a), 2.2 * np.sqrt(np.maximum(1 - filled, 0)), 4 * diameter * filled])


def cells_between(lattice: str, across: Array, along: Array) -> tuple[Array, Array]:
    """Map the unit square onto the solved region, and return R and a."""
    low, high = np.log(np.divide(RADIUS_RANGE, 0.5 - np.array(RADIUS_RANGE)))
    R = 0.5 / (1 + np.exp(-low - across * (high - low)))
    if lattice == "staggered":
        pitch = np.sqrt(np.square(SPACING_RANGE) + 0.25)
        least, most = np.maximum(pitch[0] - 2 * R, 2 * R * MIN_DIAGONAL_GAP), pitch[1] - 2 * R
        return R, np.sqrt((2 * R + least * (most / least) ** along) ** 2 - 0.25)
    shortest = np.maximum(SPACING_RANGE[0] / (2 * R), 1 + NARROWEST_SOLVED_GAP)
    least, most = np.arccosh(np.sqrt([shortest, SPACING_RANGE[1] / (2 * R)]))
    return R, 2 * R * np.cosh(least + along * (most - least)) ** 2


def spread_cells(lattice: str, count: int) -> Array:
    """Rows R and a. Each cell is where interpolation from those before it is least certain (P-greedy)."""
    cells = _candidates(lattice)
    points = coordinates(lattice, *cells)
    variance, basis, chosen = np.ones(cells.shape[1]), np.zeros((count, cells.shape[1])), []
    for k in range(count):
        chosen.append(best := variance.argmax())
        kernel = 1 / np.sqrt(1 + np.square(points - points[:, [best]]).sum(axis=0))
        basis[k] = (kernel - basis[:k, best] @ basis[:k]) / np.sqrt(variance[best])
        variance -= basis[k] ** 2
    return cells[:, chosen]


def more_cells(lattice: str, solved: Array, errors: Array, spacing: Array, count: int) -> Array:
    """Rows R and a of new cells, in the widest holes between `solved` cells with large `errors`."""
    from scipy.spatial import KDTree  # Only building a table needs SciPy.

    cells = _candidates(lattice)
    points = coordinates(lattice, *cells)
    distances, near = KDTree(coordinates(lattice, *solved).T).query(points.T, 3)
    # The error in a hole is taken to grow as the square of its radius.
    curvature, radius, chosen = (errors / spacing**2)[near].mean(axis=1), distances[:, 0], []
    for _ in range(count):
        chosen.append(best := (curvature * radius**2).argmax())
        radius = np.minimum(radius, np.linalg.norm(points - points[:, [best]], axis=0) / 2)
    return cells[:, chosen]


def _candidates(lattice: str) -> Array:
    across, along = np.meshgrid(np.linspace(0, 1, 321), np.linspace(0, 1, 161))
    return np.array(cells_between(lattice, across.ravel(), along.ravel())).round(9)
