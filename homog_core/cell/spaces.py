"""Finite-element spaces on a periodic mesh whose walls are curved to the elements' own order.

scikit-fem gives the elements, the quadrature and the numbering. Element matrices are made here, all at once.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from skfem import Dofs, ElementTriP3, ElementTriP4, MeshTri
from skfem.quadrature import get_quadrature_tri

from ..geometry.union import too_fine
from ..types import Array, Indices
from .mesh import Mesh
from .systems import elimination_order

FIELD, PRESSURE = ElementTriP4(), ElementTriP3()


def shape_functions(element: Any, X: Array) -> tuple[Array, Array]:
    """Values (functions × points) and gradients (functions × 2 × points) on the reference triangle."""
    values, gradients = zip(*(element.lbasis(X, i) for i in range(len(element.doflocs))), strict=True)
    return np.array(values), np.array(gradients)


POINTS, WEIGHTS = get_quadrature_tri(8)
VALUES, SLOPES = shape_functions(FIELD, POINTS)
PRESSURE_VALUES, PRESSURE_SLOPES = shape_functions(PRESSURE, POINTS)
AT_PRESSURE_NODES = shape_functions(FIELD, PRESSURE.doflocs.T)[0]
BARYCENTRIC = np.vstack([1 - FIELD.doflocs.sum(axis=1), FIELD.doflocs.T])


@dataclass(frozen=True)
class Space:
    """The numbering of one finite-element space."""

    dofs: Indices  # element × node; the nodes inside an element come last
    rank: Indices  # element × node: when the node's vertex or edge is best eliminated
    inner: int  # nodes inside an element


@dataclass(frozen=True)
class Spaces:
    """Taylor–Hood spaces (quartic and cubic) on one mesh, with its geometry at the quadrature points."""

    field: Space  # each velocity component, and the diffusion field
    pressure: Space
    nodes: Array  # 2 × element × node. Each element maps through its own, so it may straddle a period.
    inverse: Array  # element × reference axis × axis × point: the inverse Jacobian
    dx: Array  # element × point
    wall_dofs: Indices
    vertices: Indices  # element × 3, ascending

    def __getitem__(self, elements: Indices) -> "Spaces":
        """The same spaces on some of the elements."""
        field, pressure = (
            Space(s.dofs[elements], s.rank[elements], s.inner) for s in (self.field, self.pressure)
        )
        inverse, dx, vertices = self.inverse[elements], self.dx[elements], self.vertices[elements]
        return Spaces(field, pressure, self.nodes[:, elements], inverse, dx, self.wall_dofs, vertices)

    def gradients(self, nodal: Array) -> Array:
        """Gradients (… × element × 2 × point) of fields given node by node (… × element × node)."""
        slopes = SLOPES if nodal.shape[-1] == len(SLOPES) else PRESSURE_SLOPES
        local = (nodal - nodal[..., :1]) @ slopes.reshape(len(slopes), -1)
        local = local.reshape(*nodal.shape[:-1], 2, 1, -1)
        return local[..., 0, :, :] * self.inverse[:, 0] + local[..., 1, :, :] * self.inverse[:, 1]

    @cached_property
    def stiffness(self) -> Array:
        """∫ ∇u·∇v, as element × v × u."""
        metric = np.einsum("erdq,esdq->ersq", self.inverse * self.dx[:, None, None], self.inverse)
        return _integrated(metric, np.einsum("irq,jsq->rsqij", SLOPES, SLOPES))

    @cached_property
    def pressure_gradient(self) -> Array:
        """∫ v ∂p/∂x_d, as element × d × v × p."""
        weights = (self.inverse * self.dx[:, None, None]).swapaxes(1, 2).reshape(2 * len(self.dx), -1)
        local = _integrated(weights, np.einsum("iq,jrq->rqij", VALUES, PRESSURE_SLOPES))
        return local.reshape(-1, 2, *local.shape[1:])

    def advection(self, velocity: Array) -> Array:
        """∫ v w·∇u, as element × v × u, for w given as component × element × node."""
        weights = np.einsum("erdq,deq->erq", self.inverse, (velocity @ VALUES) * self.dx)
        return _integrated(weights, np.einsum("iq,jrq->rqij", VALUES, SLOPES))

    @cached_property
    def anchors(self) -> Indices:
        """A vertex of each separate channel, at which a field that is free up to a constant is zero."""
        first, count = self.vertices[:, 0], self.vertices.max() + 1
        pairs = np.repeat(first, 2), self.vertices[:, 1:].ravel()
        label = connected_components(coo_array((np.ones(2 * len(first)), pairs), shape=(count, count)))[1]
        first = first[np.argsort(-self.dx.sum(axis=1))]
        return first[np.unique(label[first], return_index=True)[1]]


def _integrated(weights: Array, products: Array) -> Array:
    shape = products.shape[-2:]
    return (weights.reshape(len(weights), -1) @ products.reshape(-1, shape[0] * shape[1])).reshape(-1, *shape)


def build_spaces(mesh: Mesh) -> Spaces:
    """The spaces on a mesh, with its walls curved."""
    # Elements above second order agree along a side only if both triangles number their corners upwards.
    order = np.argsort(mesh.triangles, axis=1)
    vertices = np.take_along_axis(mesh.triangles, order, axis=1)
    return spaces_on(vertices, _curved_nodes(mesh, order), mesh.period)


def spaces_on(vertices: Indices, nodes: Array, period: Array) -> Spaces:
    """The spaces on elements with these `vertices` (ascending) and `nodes`."""
    topology = MeshTri(np.zeros((2, vertices.max() + 1)), vertices.T.copy(), validate=False)
    (a, b), (c, d) = (nodes - nodes[..., :1])[:, None] @ SLOPES.swapaxes(0, 1)
    determinant = a * d - b * c
    if (folded := determinant.min(axis=1) * determinant.max(axis=1) <= 0).any():
        raise too_fine(complex(*nodes[:, folded][:, 0, 0]), period)
    inverse = np.moveaxis(np.array([[d, -b], [-c, a]]) / determinant, 2, 0)

    rank = elimination_order(np.hstack([vertices, topology.nvertices + topology.t2f.T]))
    dofs = [Dofs(topology, element) for element in (FIELD, PRESSURE)]
    field, pressure = (
        Space(
            each.element_dofs.T,
            np.repeat(rank, [1] * 3 + [each.element.facet_dofs] * 3, axis=1),
            each.element.interior_dofs,
        )
        for each in dofs
    )
    wall_dofs = dofs[0].get_facet_dofs(topology.boundary_facets()).flatten()
    return Spaces(field, pressure, nodes, inverse, np.abs(determinant) * WEIGHTS, wall_dofs, vertices)


def _curved_nodes(mesh: Mesh, order: Indices) -> Array:
    """Bend each side on a wall onto its curve, with a polynomial blend that keeps the full order."""
    weights = BARYCENTRIC[np.argsort(order, axis=1)]
    nodes = np.moveaxis(mesh.corners.swapaxes(1, 2) @ weights, 1, 0).copy()

    t = np.array([0.25, 0.5, 0.75])
    start, *along, end = (mesh.boundary.at(fraction) for fraction in (0, *t, 1))
    bulge = (along - start - t[:, None, None] * (end - start)) / (t * (1 - t))[:, None, None]
    powers = np.tensordot(np.linalg.inv(np.vander(t)), bulge, 1)
    for side in range(3):
        element = np.flatnonzero(mesh.wall[:, side] >= 0)
        at_end, at_start = weights[element, side], weights[element, (side + 1) % 3]
        blend = (at_start * at_end)[..., None] * ((1 + at_end - at_start)[..., None] / 2) ** [2, 1, 0]
        nodes[:, element] += np.einsum("enf,fed->den", blend, powers[:, mesh.wall[element, side]])
    return nodes
