"""Finite-element spaces on a periodic mesh whose walls are curved to the elements' own order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import BarycentricInterpolator
from scipy.sparse import coo_array, csr_matrix
from scipy.sparse.csgraph import connected_components
from skfem import Basis, ElementTriP3, ElementTriP4, MeshTri
from skfem.mapping import Mapping
from skfem.models import laplace

from ..types import Array, Indices
from .mesh import Mesh

FIELD, PRESSURE = ElementTriP4(), ElementTriP3()
QUADRATURE_ORDER = 8


def shape_functions(element: Any, X: Array) -> tuple[Array, Array]:
    """Values (functions × points) and gradients (functions × 2 × points) on the reference triangle."""
    values, gradients = zip(*(element.lbasis(X, i) for i in range(len(element.doflocs))), strict=True)
    return np.array(values), np.array(gradients)


class CurvedMapping(Mapping):
    """Maps each element through its own nodes (2 × elements × 15), so it may straddle a period."""

    def __init__(self, nodes: Array) -> None:
        self.nodes = nodes
        self._known: dict[bytes, tuple[Array, Array]] = {}

    def F(self, X: Array, tind: None = None) -> Array:
        return self.nodes @ shape_functions(FIELD, X)[0]

    def invDF(self, X: Array, tind: None = None) -> Array:
        return self._jacobian(X)[0]

    def detDF(self, X: Array, tind: None = None) -> Array:
        return self._jacobian(X)[1]

    def _jacobian(self, X: Array) -> tuple[Array, Array]:
        if (key := X.tobytes()) not in self._known:
            gradients = shape_functions(FIELD, X)[1].swapaxes(0, 1)
            (a, b), (c, d) = (self.nodes - self.nodes[..., :1])[:, None] @ gradients
            determinant = a * d - b * c
            self._known[key] = np.array([[d, -b], [-c, a]]) / determinant, determinant
        return self._known[key]


@dataclass(frozen=True)
class Spaces:
    field: Basis  # each velocity component, and the diffusion field
    pressure: Basis
    mapping: CurvedMapping
    stiffness: csr_matrix  # the field's Laplacian, which both problems use
    wall_dofs: Indices
    anchors: Indices  # a vertex of each separate channel, where a field that is free up to a constant is zero


def build_spaces(mesh: Mesh) -> Spaces:
    # Elements above second order agree along a side only if both triangles number their corners upwards.
    order = np.argsort(mesh.triangles, axis=1)
    vertices = np.zeros((2, mesh.triangles.max() + 1))
    topology = MeshTri(vertices, np.take_along_axis(mesh.triangles, order, axis=1).T.copy(), validate=False)
    mapping = CurvedMapping(_curved_nodes(mesh, order))
    field, pressure = (
        Basis(topology, element, mapping, intorder=QUADRATURE_ORDER, disable_doflocs=True)
        for element in (FIELD, PRESSURE)
    )
    wall_dofs = field.dofs.get_facet_dofs(topology.boundary_facets()).flatten()
    links = coo_array((np.ones(topology.nfacets), topology.facets), shape=(vertices.shape[1],) * 2)
    anchors = np.unique(connected_components(links, directed=False)[1], return_index=True)[1]
    return Spaces(field, pressure, mapping, laplace.assemble(field), wall_dofs, anchors)


def _curved_nodes(mesh: Mesh, order: Indices) -> Array:
    """Bend each side on a wall onto its curve, with a polynomial blend that keeps the full order."""
    reference = np.column_stack([1 - FIELD.doflocs.sum(axis=1), FIELD.doflocs])
    weights = reference.T[np.argsort(order, axis=1)]
    nodes = np.einsum("ekn,ekd->den", weights, mesh.corners)

    fractions = np.array([0.25, 0.5, 0.75])
    start, end = mesh.boundary.at(0), mesh.boundary.at(1)
    bulge = np.array([(mesh.boundary.at(t) - start - t * (end - start)) / (t * (1 - t)) for t in fractions])
    lagrange = BarycentricInterpolator(fractions, np.eye(len(fractions)), rng=0)
    for side in range(3):
        element = np.flatnonzero(mesh.wall[:, side] >= 0)
        at_end, at_start = weights[element, side], weights[element, (side + 1) % 3]
        blend = (at_start * at_end)[..., None] * lagrange((1 + at_end - at_start) / 2)
        nodes[:, element] += np.einsum("enf,fed->den", blend, bulge[:, mesh.wall[element, side]])
    return nodes
