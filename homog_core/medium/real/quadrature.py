"""Integrals of a correlation over the depth of a filter."""

from collections.abc import Iterator

import numpy as np

from ...types import Array

GAUSS_PLACES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
# Row k has the coefficients of t^k, for each of the quadratics that is 1 at one place and 0 at the others.
LAGRANGE = np.linalg.inv(np.vander((1 + GAUSS_PLACES) / 2, increasing=True))


class Quadrature:
    """Gauss's rule of three places on each panel between `edges`. It unpacks as its places and weights."""

    def __init__(self, edges: Array) -> None:
        self.edges = edges
        half = np.diff(edges)[:, None] / 2
        self.places: Array = (edges[:-1, None] + half * (1 + GAUSS_PLACES)).ravel()
        self.weights: Array = (half * GAUSS_WEIGHTS).ravel()

    def __iter__(self) -> Iterator[Array]:
        return iter((self.places, self.weights))

    def up_to(self, x: Array, values: Array) -> Array:
        """The integral from 0 to each `x`, of a function whose last axis has its `values` at the places."""
        if len(x) == 1 and x[0] == self.edges[-1]:
            return values @ self.weights[:, None]
        panel = np.clip(np.searchsorted(self.edges, x, side="right") - 1, 0, len(self.edges) - 2)
        width = np.diff(self.edges)[panel]
        t = (x - self.edges[panel]) / np.maximum(width, 1e-300)
        partial = np.array([t, t**2 / 2, t**3 / 3]).T @ LAGRANGE * width[:, None]
        # With the places first, each panel's values are whole rows, which are quick to gather.
        by_panel = np.ascontiguousarray(values.reshape(-1, len(self.places)).T).reshape(
            len(self.edges) - 1, 3, -1
        )
        whole = (self.weights.reshape(-1, 1, 3) @ by_panel)[:, 0]
        before = np.cumsum(whole, axis=0) - whole
        total = before[panel] + (partial[:, None] @ by_panel[panel])[:, 0]
        return total.T.reshape(*values.shape[:-1], len(x))
