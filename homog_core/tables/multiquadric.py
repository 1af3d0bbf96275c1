"""Interpolation between scattered points, by the radial basis functions √(distance² + width²).

SciPy's `RBFInterpolator` has one width for all points, and takes ten times as long to read.
"""

import numpy as np

from ..types import Array

# Each function's width, over the mean distance from its centre to this many neighbours.
WIDTH, NEIGHBOURS = 1.6, 6


class Multiquadrics:
    """One basis function for each of the `centres` (coordinate × point)."""

    def __init__(self, centres: Array) -> None:
        squares = np.square(centres[:, :, None] - centres[:, None]).sum(axis=0)
        distances = np.sqrt(np.sort(squares, axis=1)[:, : NEIGHBOURS + 1])
        self.spacing: Array = distances[:, 1:].mean(axis=1)
        constant = np.square(centres).sum(axis=0) + (WIDTH * self.spacing) ** 2
        # With this, one matrix product gives everything under the roots.
        self._factors = np.vstack([-2 * centres, np.ones(len(constant)), constant])
        self._at_centres: Array = self(centres)

    def __call__(self, points: Array) -> Array:
        """The functions at these points, as point × function."""
        rows = np.empty((len(points) + 2, points.shape[1]))
        rows[:-2], rows[-2], rows[-1] = points, np.square(points).sum(axis=0), 1
        squares = rows.T @ self._factors
        return np.sqrt(squares, out=squares)

    def weights(self, values: Array) -> Array:
        """The weights (function × case) that interpolate these values (centre × case)."""
        return np.asarray(np.linalg.solve(self._at_centres, values), float)

    def leave_one_out_errors(self, values: Array) -> Array:
        """How far each value is from the interpolant of all the others, by Rippa's formula."""
        inverse = np.linalg.inv(self._at_centres)
        return np.abs(inverse @ values / inverse.diagonal()[:, None])
