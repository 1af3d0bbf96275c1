"""Averages over cells, and values on a grid, of fields given node by node."""

import numpy as np

from ...cell.refinement import shape_values
from ...cell.spaces import FIELD, VALUES, Spaces, shape_functions
from ...types import Array

SLICES = 24


def _even_points() -> Array:
    """The centroids of SLICES² equal parts of the reference triangle."""
    corners = np.indices((SLICES, SLICES)).reshape(2, -1)
    points = np.hstack([corners + 1 / 3, corners + 2 / 3]) / SLICES
    return points[:, points.sum(axis=0) < 1]


def cell_means(spaces: Spaces, C: Array, edges: Array) -> tuple[Array, Array]:
    """The means of x and of C over the fluid in each cell."""

    def sums(x: Array, values: Array, area: Array) -> Array:
        cell = np.searchsorted(edges[1:-1], x.ravel())
        return np.array(
            [np.bincount(cell, w.ravel(), len(edges) - 1) for w in (area, area * x, area * values)]
        )

    x = spaces.nodes[0]
    whole = np.searchsorted(edges[1:-1], x.min(axis=1)) == np.searchsorted(edges[1:-1], x.max(axis=1))
    total = sums(x[whole] @ VALUES, C[whole] @ VALUES, spaces.dx[whole])
    # An element that two cells share is summed in many small parts.
    values, slopes = shape_functions(FIELD, _even_points())
    for part in np.array_split(np.flatnonzero(~whole), 1 + (~whole).sum() // 1000):
        (a, b), (c, d) = spaces.nodes[:, None, part] @ slopes.swapaxes(0, 1)
        total = total + sums(x[part] @ values, C[part] @ values, np.abs(a * d - b * c) / (2 * SLICES**2))
    return total[1] / total[0], total[2] / total[0]


def on_grid(nodes: Array, fields: Array, x: Array, y: Array) -> Array:
    """Fields (field × element × node) at the points of an ascending grid: field × y × x, NaN off the mesh."""
    result = np.full((len(fields), len(y), len(x)), np.nan)
    for part in np.array_split(np.arange(nodes.shape[1]), 1 + nodes.shape[1] // 2000):
        (left, right), (bottom, top) = (
            np.searchsorted(axis, [z.min(axis=1) - 1e-9, z.max(axis=1) + 1e-9])
            for axis, z in zip((x, y), nodes[:, part], strict=True)
        )
        counts = (right - left) * (top - bottom)
        k = np.repeat(np.arange(len(part)), counts)
        row, column = np.divmod(np.arange(len(k)) - (counts.cumsum() - counts)[k], (right - left)[k])
        element, row, column = part[k], row + bottom[k], column + left[k]
        z, target = nodes[0, element] + 1j * nodes[1, element], x[column] + 1j * y[row]
        first, second = z[:, 1] - z[:, 0], z[:, 2] - z[:, 0]
        axes = np.array([second, -first]) / (first.conj() * second).imag
        X = ((target - z[:, 0]).conj() * axes).imag
        near = (X.min(axis=0) > -0.2) & (X.sum(axis=0) < 1.2)
        element, row, column, z, target = (each[near] for each in (element, row, column, z, target))
        X, axes = X[:, near], axes[:, near]
        # The elements are nearly straight, so their corners' map serves as the Jacobian.
        for _ in range(4):
            miss = target - np.einsum("pn,np->p", z, shape_values(X))
            X = np.clip(X + (miss.conj() * axes).imag, -0.3, 1.3)
        inside = (X.min(axis=0) > -1e-4) & (X.sum(axis=0) < 1 + 1e-4)
        found = np.einsum("fpn,np->fp", fields[:, element[inside]], shape_values(X[:, inside]))
        result[:, row[inside], column[inside]] = found
    return result
