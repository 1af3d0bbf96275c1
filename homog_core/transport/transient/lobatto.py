"""The reference element on [−1, 1]: Lagrange polynomials through the Gauss–Lobatto nodes."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ...types import Array
from .short_arrays import powers


class ReferenceElement:
    """The nodes, weights and matrices of one polynomial order."""

    def __init__(self, order: int) -> None:
        self.order = order
        self.nodes = np.r_[-1, legendre.Legendre.basis(order).deriv().roots().real, 1]
        # Column i holds the Legendre coefficients of the polynomial that is 1 at node i.
        self.to_legendre = np.linalg.inv(legendre.legvander(self.nodes, order))
        self.weights = 2 * self.to_legendre[0]
        slopes = legendre.legval(self.nodes, legendre.legder(self.to_legendre))
        self.stiffness = (slopes * self.weights) @ slopes.T  # ∫ ℓ_i′ ℓ_j′
        self.advection = -self.weights[:, None] * slopes.T  # −∫ ℓ_i ℓ_j′
        self.highest_mode = np.outer(self.to_legendre[-1], self.to_legendre[-1])
        self._powers = np.linalg.inv(np.vander(self.nodes, increasing=True))
        # Where LAPACK's band storage puts each entry of an element's matrix: [j, 2 order + i − j].
        i, j = np.indices((order + 1, order + 1))
        self.band_places = (j * (3 * order + 1) + 2 * order + i - j).ravel()
        self._gauss = legendre.leggauss(order // 2 + 1)

    def basis(self, places: Array) -> Array:
        """Each node's polynomial at `places`, one row a place."""
        return powers(places, self.order).dot(self._powers)

    def mean_basis(self, middle: Array, half: Array) -> Array:
        """The mean of each node's polynomial over intervals, one row an interval."""
        points, weights = self._gauss[0], self._gauss[1] / 2
        places = middle + half * points[:, None]
        power, means = np.ones_like(places), np.ones((self.order + 1, len(middle)))
        for row in means[1:]:
            power *= places
            row[:] = weights.dot(power)
        return means.T @ self._powers


reference_element = cache(ReferenceElement)
