"""The polynomials that stand for a concentration along one element of the bed, and inside one grain."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ...numerics import roots_jacobi
from ...types import Array


class GrainBasis(NamedTuple):
    """Polynomials in r², by their values at Gauss–Radau nodes. The last node is the surface, r = 1."""

    weights: Array  # each node's share of the grain's volume
    laplacian: Array  # −r⁻² ∂/∂r (r² ∂/∂r), with no flux through the surface
    highest_mode: Array  # from the values at the nodes to the highest orthonormal polynomial's coefficient


class ElementBasis(NamedTuple):
    """Polynomials on 0 ≤ x ≤ 1, by their values at Gauss–Radau nodes. The last node is the outlet, x = 1."""

    nodes: Array
    weights: Array
    slopes: Array  # from the values at the nodes to the slopes there
    inlet: Array  # from the values at the nodes to the value at x = 0
    highest_mode: Array

    def at(self, places: Array) -> Array:
        """The matrix that takes the values at the nodes to those at `places`."""
        count = len(self.nodes)
        return np.vander(places, count) @ np.linalg.inv(np.vander(self.nodes, count))


@cache
def grain_basis(count: int) -> GrainBasis:
    """Galerkin's method with `count` nodes. It conserves solute, and is exact for a parabolic profile."""
    squares, weights = _radau_rule(count, 0.5)
    slopes = _slopes(squares)
    stiffness = slopes.T @ ((4 * squares * weights)[:, None] * slopes)
    return GrainBasis(weights, stiffness / weights[:, None], _highest_mode(squares, weights))


@cache
def element_basis(count: int) -> ElementBasis:
    """An element with `count` nodes. In plug flow, its outlet's error is of order 2 count − 1."""
    nodes, weights = _radau_rule(count, 0.0)
    inlet = np.linalg.inv(np.vander(nodes, count))[-1]
    return ElementBasis(nodes, weights, _slopes(nodes), inlet, _highest_mode(nodes, weights))


def _radau_rule(count: int, power: float) -> tuple[Array, Array]:
    """Nodes from 0 to 1, of which the last is 1, and weights for the mean weighted by x to this power."""
    roots, weights = roots_jacobi(count - 1, 1.0, power)
    weights = weights / (1 - roots) * (power + 1) / 2 ** (power + 1)
    return np.r_[(roots + 1) / 2, 1.0], np.r_[weights, 1 - weights.sum()]


def _slopes(nodes: Array) -> Array:
    """The differentiation matrix, from the barycentric formula."""
    apart = nodes[:, None] - nodes + np.eye(len(nodes))
    products = apart.prod(axis=1)
    slopes = products[:, None] / (products * apart)
    return slopes - np.diag(slopes.sum(axis=1))


def _highest_mode(nodes: Array, weights: Array) -> Array:
    """The barycentric weights give 0 for every lower degree. They are scaled for a mean square of 1."""
    barycentric = 1 / (nodes[:, None] - nodes + np.eye(len(nodes))).prod(axis=1)
    return barycentric / np.sqrt(barycentric**2 @ (1 / weights))
