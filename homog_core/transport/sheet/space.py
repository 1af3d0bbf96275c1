"""Biquadratic elements on a grid of rectangles, integrated at their own nodes.

That rule keeps fourth order, and joins two rows of nodes only through the tensor's entries across them. So
a closed direction is exactly closed. Arrays have a row for each y and a column for each x.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu
from skfem import Basis, ElementLineP2, MeshLine

from ...errors import DesignError
from ...types import Array, Mask
from .ports import Port, is_far, normal_axis

SIMPSON = np.array([[0, 0.5, 1]]), np.array([1, 4, 1]) / 6
MAX_CORRECTIONS, SETTLED = 12, 1e-7
Matrix: TypeAlias = sparse.csr_array


class Line:
    """Quadratic elements along one axis. Its matrices take nodal values to three points in each element."""

    def __init__(self, edges: Array) -> None:
        basis = Basis(MeshLine(edges), ElementLineP2(), quadrature=SIMPSON)
        order = np.argsort(basis.doflocs[0])
        self.edges, self.nodes, self.weights = edges, basis.doflocs[0, order], basis.dx.ravel()
        self.sizes = np.repeat(np.diff(edges), 3)
        points = np.tile(np.arange(len(self.weights)), 3), np.repeat(np.argsort(order)[basis.element_dofs], 3)

        def matrix(entries: Any) -> Matrix:
            result = Matrix((np.ravel(entries), points))
            result.eliminate_zeros()
            return result

        self.value = matrix([np.asarray(shape) for (shape,) in basis.basis])
        self.slope = matrix([shape.grad[0] for (shape,) in basis.basis])
        # An element's second difference, at each of its points.
        self.bow = matrix(np.repeat([1.0, 1.0, -2.0], len(self.weights)))

    def within(self, port: Port) -> Mask:
        middles = np.repeat(self.nodes[1::2], 3)
        return (middles > port.start) & (middles < port.end)


class GridSpace:
    """The finite-element space: the product of one along x and one along y."""

    def __init__(self, x_edges: Array, y_edges: Array) -> None:
        self.x, self.y = x, y = Line(x_edges), Line(y_edges)
        self.shape = len(y.nodes), len(x.nodes)
        self.weights = np.outer(y.weights, x.weights)
        self.value = sparse.kron(y.value, x.value, "csr")
        self.slopes = sparse.kron(y.value, x.slope, "csr"), sparse.kron(y.slope, x.value, "csr")
        self.bows = sparse.kron(y.value, x.bow, "csr"), sparse.kron(y.bow, x.value, "csr")
        self._transposed = {id(each): each.T.tocsr() for each in (self.value, *self.slopes, *self.bows)}

    def form(self, test: Matrix, coefficient: Array, trial: Matrix) -> Matrix:
        """∫ coefficient · (trial u) · (test v)."""
        weights = np.repeat((coefficient * self.weights).ravel(), np.diff(trial.indptr))
        return self._transposed[id(test)] @ Matrix(
            (trial.data * weights, trial.indices, trial.indptr), trial.shape
        )

    def stiffness(self, T: Array) -> Matrix:
        """∫ T∇u · ∇v."""
        pairs = (0, 0), (1, 1), *(((0, 1), (1, 0)) if T[1].any() else ())
        return sum(self.form(self.slopes[i], T[i + j], self.slopes[j]) for i, j in pairs)

    def at_points(self, operator: Matrix, u: Array) -> Array:
        return (operator @ u).reshape(self.weights.shape)

    def tested(self, operator: Matrix, values: Array) -> Array:
        """∫ values · (operator v), for each node's v."""
        return self._transposed[id(operator)] @ (values * self.weights).ravel()

    def flux(self, T: Array, u: Array) -> Array:
        """−T∇u."""
        u_x, u_y = (self.at_points(slope, u) for slope in self.slopes)
        return -np.array([T[0] * u_x + T[1] * u_y, T[1] * u_x + T[2] * u_y])

    def divergence(self, flux: Array) -> Array:
        """What each node must be given, for this flux to leave it."""
        return -self.tested(self.slopes[0], flux[0]) - self.tested(self.slopes[1], flux[1])

    def side(self, nodal: Array, side: str) -> Array:
        """A view of the nodes along one side."""
        grid, end = nodal.reshape(self.shape), -is_far(side)
        return grid[end] if normal_axis(side) else grid[:, end]

    def port_lengths(self, port: Port, K: Array) -> Array:
        """Each node's share of the port, where the medium lets flow cross it."""
        across_x = normal_axis(port.side) == 0
        line, opened = (self.y, K[0, -is_far(port.side)] > 0) if across_x else (self.x, K[2] > 0)
        lengths = np.zeros(self.shape).ravel()
        self.side(lengths, port.side)[:] = line.value.T @ (line.weights * line.within(port) * opened)
        return lengths


def joined(stiffness: Matrix, nodes: Mask) -> Mask:
    """The nodes that an open path joins to any of `nodes`."""
    _, labels = connected_components(stiffness != 0, directed=False)
    return np.isin(labels, labels[nodes])


def solve(matrix: Matrix, residual: Callable[[Array], Array], start: Array, free: Mask) -> Array:
    """Correct `start` at the free nodes until `residual` vanishes there.

    In thin elements the matrix's rounding acts as a leak. A residual that is formed from fluxes has none.
    """
    inner = matrix[free][:, free]
    scale = 1 / np.sqrt(np.abs(inner.diagonal()))
    scaled = inner.tocsc()
    scaled.data *= scale[scaled.indices] * np.repeat(scale, np.diff(scaled.indptr))
    failure = DesignError(
        "The sheet is too nearly closed, or too slender, to be solved: its conductances span more than "
        "double precision holds. Open the narrowest gap, widen the ports, or bring the width nearer to 1."
    )
    try:
        factors = splu(scaled, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        raise failure from None
    u = start.copy()
    for _ in range(MAX_CORRECTIONS):
        change = scale * factors.solve(scale * residual(u)[free])
        u[free] += change
        if np.abs(change).max() <= SETTLED * np.abs(u).max():
            return u
    raise failure
