"""Stream functions of the flow and of the diffusive flux. Their contours are streamlines and flux lines."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree
from skfem.quadrature import get_quadrature

from ..types import Array, Indices
from .fields import CellFields
from .spaces import FIELD, shape_functions


@dataclass(frozen=True, eq=False)
class Streams:
    """ψ has the flux as its curl, (∂ψ/∂x2, −∂ψ/∂x1). The kinds are the flow, then diffusion."""

    psi: Array  # kind × drive × element × node; 0 on one wall
    mean: Array  # kind × drive × component: the flux over the whole cell, a column of K or of φD


def join_nodes(fields: CellFields) -> Indices:
    """A number for each node (element × node), which its copies and periodic images share."""
    period = np.array([fields.a, 1])
    finest = np.linalg.norm(fields.nodes[..., 1:] - fields.nodes[..., :1], axis=0).min()
    # Twice, because a tiny negative number wraps to the period itself.
    points = fields.nodes.reshape(2, -1).T % period % period
    pairs = KDTree(points, boxsize=period).query_pairs(0.01 * finest, output_type="ndarray")
    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(points),) * 2)
    return connected_components(links, directed=False)[1].reshape(fields.nodes.shape[1:])


def shape_gradients(fields: CellFields, X: Array) -> tuple[Array, Array]:
    """Gradients (element × node × 2 × point) and Jacobians (element × point) at reference points X."""
    along, up = shape_functions(FIELD, X)[1].swapaxes(0, 1)
    x, y = fields.nodes - fields.nodes[..., :1]
    a, b, c, d = ((part @ slope)[:, None] for part in (x, y) for slope in (along, up))
    determinant = a * d - b * c
    gradients = np.stack([d * along - c * up, a * up - b * along], axis=2) / determinant[:, None]
    return gradients, np.abs(determinant[:, 0])


def gradient(nodal: Array, shapes: Array) -> Array:
    """From drive × element × node to drive × component × element × point."""
    return np.einsum("jen,endq->jdeq", nodal - nodal[..., :1], shapes, optimize=True)


def stream_functions(fields: CellFields) -> Streams:
    """ψ is linear plus periodic. The periodic part makes its curl nearest to the flux, in least squares."""
    if not fields.nodes.size:
        return Streams(np.zeros((2, *fields.nodes.shape)), np.zeros((2, 2, 2)))
    X, weights = get_quadrature(FIELD.refdom, 8)
    shapes, jacobian = shape_gradients(fields, X)
    dx = jacobian * weights
    flux = np.array([fields.velocity @ shape_functions(FIELD, X)[0], gradient(fields.potential, shapes)])
    mean = (flux * dx).sum(axis=(-2, -1)) / fields.a
    rest = (flux - mean[..., None, None]) * dx
    turned = np.stack([-rest[:, :, 1], rest[:, :, 0]], axis=2)
    local_loads = np.einsum("kjdeq,endq->kjen", turned, shapes, optimize=True).reshape(4, -1)

    numbers = join_nodes(fields)
    weighted = (shapes * np.sqrt(dx)[:, None, None]).reshape(*numbers.shape, -1)
    rows, columns = np.broadcast_arrays(numbers[:, :, None], numbers[:, None, :])
    matrix = sparse.csc_array(((weighted @ weighted.swapaxes(1, 2)).ravel(), (rows.ravel(), columns.ravel())))
    loads = np.array([np.bincount(numbers.ravel(), load) for load in local_loads])
    # ψ is held at one node of each separate pore.
    held = np.unique(connected_components(abs(matrix), directed=False)[1], return_index=True)[1]
    free = np.setdiff1d(np.arange(matrix.shape[0]), held)
    factors = splu(matrix[free][:, free], "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    periodic = np.zeros_like(loads)
    periodic[:, free] = factors.solve(loads[:, free].T).T

    x, y = fields.nodes
    psi = periodic[:, numbers].reshape(2, 2, *x.shape)
    psi += mean[..., 0, None, None] * y - mean[..., 1, None, None] * x
    element, node = np.argwhere(wall_nodes(numbers))[0]
    return Streams(psi - psi[..., element, node, None, None], mean)


def wall_nodes(numbers: Indices) -> Array:
    """Marks the nodes inside those sides that belong to one element only."""
    zeros = np.isclose(np.column_stack([FIELD.doflocs, 1 - FIELD.doflocs.sum(axis=1)]), 0).sum(axis=1)
    return (np.bincount(numbers.ravel())[numbers] == 1) & (zeros == 1)
