"""Nested refinement of curved elements: bisection of chosen edges, and thin layers along a boundary.

Each child is cut from its parent's reference triangle, so the geometry and every field carry over exactly.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..types import Array, Indices, Mask
from .spaces import AT_PRESSURE_NODES, BARYCENTRIC, FIELD, PRESSURE, Spaces, shape_functions

# Edge k of a triangle faces its vertex k.
EDGE_ENDS = np.array([[1, 2], [2, 0], [0, 1]])
# The children of a triangle whose points are numbered 0 to 2 (vertices) and 3 to 5 (on edges 0 to 2).
_EDGE_0 = [[0, 1, 3], [0, 3, 2]]
_EDGES_1_AND_2 = [[0, 5, 4], [5, 1, 2], [5, 2, 4]], [[0, 5, 4], [5, 1, 4], [4, 1, 2]]
_ALL_EDGES = [[0, 5, 4], [5, 1, 3], [4, 3, 2], [3, 4, 5]]

_POWERS = np.array([(i, j) for i in range(5) for j in range(5 - i)]).T
_FROM_POWERS = np.linalg.inv(
    FIELD.doflocs[:, 0] ** _POWERS[0, :, None] * FIELD.doflocs[:, 1] ** _POWERS[1, :, None]
)


def shape_values(X: Array) -> Array:
    """The shape functions (function × point) at reference points X: far quicker than with their gradients."""
    s, t = (np.vander(axis, 5, increasing=True).T for axis in X)
    return _FROM_POWERS @ (s[_POWERS[0]] * t[_POWERS[1]])


@dataclass(frozen=True)
class Elements:
    """Curved triangles, and the fields that they carry through refinement."""

    vertices: Indices  # element × 3, ascending
    values: Array  # field × element × node; the first two fields are x1 and x2

    @property
    def nodes(self) -> Array:
        """Coordinates, as 2 × element × node."""
        return self.values[:2]

    @property
    def edges(self) -> Indices:
        """A number for each edge (element × 3), which its two elements share."""
        ends = np.sort(self.vertices[:, EDGE_ENDS]).astype(np.int64)
        return np.unique(ends[..., 0] << 32 | ends[..., 1], return_inverse=True)[1].reshape(-1, 3)

    @property
    def edge_ends(self) -> np.ndarray:
        """The ends of each edge (element × 3 × 2), as complex numbers."""
        return (self.nodes[0, :, :3] + 1j * self.nodes[1, :, :3])[:, EDGE_ENDS]

    @property
    def on_boundary(self) -> Mask:
        """Which edges (element × 3) belong to one element only."""
        edges = self.edges
        return np.bincount(edges.ravel())[edges] == 1


def bisect(elements: Elements, chosen: Mask) -> Elements:
    """Halve the chosen edges (element × 3). Their neighbours are cut too, so that the mesh conforms."""
    edges = elements.edges
    return _split(elements, np.where(np.isin(edges, edges[chosen]), 0.5, 0.0))


def refine(elements: Elements, chosen: Indices) -> Elements:
    """Quarter the chosen elements. Each one that is cut has its longest edge cut, which keeps its shape."""
    edges, lengths = elements.edges, np.abs(np.diff(elements.edge_ends))[..., 0]
    longest = np.take_along_axis(edges, lengths.argmax(axis=1)[:, None], axis=1)[:, 0]
    cut = np.zeros(edges.max() + 1, dtype=bool)
    cut[edges[chosen]] = True
    while len(missing := longest[cut[edges].any(axis=1) & ~cut[longest]]):
        cut[missing] = True
    return _split(elements, 0.5 * cut[edges])


def error_indicator(spaces: Spaces, nodal: Array) -> Array:
    """An error indicator (field × element): the energy of what a cubic misses of each field."""
    quartic = nodal - nodal[..., :1]
    quartic -= quartic @ AT_PRESSURE_NODES @ shape_functions(PRESSURE, FIELD.doflocs.T)[0]
    return np.einsum("fei,eif->fe", quartic, spaces.stiffness @ np.moveaxis(quartic, 0, -1))


def nodes_on(edges: Mask) -> Mask:
    """Which nodes (element × node) lie on these edges (element × 3) of their own element."""
    return edges @ (np.abs(BARYCENTRIC) < 1e-9)


def linked_groups(pairs: Indices, count: int) -> Indices:
    """A label for each of `count` vertices, which those joined by a chain of `pairs` share."""
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    return connected_components(links, directed=False)[1]


def add_layers(elements: Elements, boundary: Mask, count: int, ratio: float) -> Elements:
    """Cut `count` layers along the `boundary` edges (element × 3), each `ratio` as thick as the last."""
    marked = elements.vertices[:, EDGE_ENDS][boundary]
    # An edge that spans a gap needs a layer at each end.
    spanning = np.isin(elements.vertices[:, EDGE_ENDS], marked).all(axis=2) & ~boundary
    elements = bisect(elements, spanning) if count else elements
    for _ in range(count):
        first, second = np.moveaxis(np.isin(elements.vertices[:, EDGE_ENDS], marked), 2, 0)
        elements = _split(elements, ratio * (first & ~second) + (1 - ratio) * (second & ~first))
    return elements


def _split(elements: Elements, fractions: Array) -> Elements:
    """Cut each edge (element × 3) that far from its first end. A fraction of 0 leaves it whole."""
    cut, vertices = fractions > 0, elements.vertices
    numbers = np.hstack([vertices, np.zeros_like(vertices)])
    numbers[:, 3:][cut] = vertices.max() + 1 + np.unique(elements.edges[cut], return_inverse=True)[1]
    corners = np.broadcast_to(np.eye(3), (len(cut), 3, 3))
    start, end = corners[:, EDGE_ENDS[:, 0]], corners[:, EDGE_ENDS[:, 1]]
    barycentric = np.hstack([corners, start + fractions[..., None] * (end - start)])
    places = barycentric @ (elements.nodes[0, :, :3] + 1j * elements.nodes[1, :, :3])[..., None]

    count = cut.sum(axis=1)
    # Each triangle is turned so that its odd edge out is edge 0.
    turn = (np.where(count == 1, cut.argmax(axis=1), cut.argmin(axis=1))[:, None] + np.arange(3)) % 3
    turned = np.hstack([turn, turn + 3])
    z = np.take_along_axis(places[..., 0], turned, axis=1)
    shorter = np.abs(z[:, 5] - z[:, 2]) <= np.abs(z[:, 4] - z[:, 1])
    cases = (
        (count == 1, _EDGE_0),
        ((count == 2) & shorter, _EDGES_1_AND_2[0]),
        ((count == 2) & ~shorter, _EDGES_1_AND_2[1]),
        (count == 3, _ALL_EDGES),
    )
    parent = np.concatenate([np.repeat(np.flatnonzero(case), len(children)) for case, children in cases])
    points = np.concatenate([turned[case][:, children].reshape(-1, 3) for case, children in cases])
    points = np.take_along_axis(points, np.argsort(numbers[parent[:, None], points]), axis=1)

    X = np.einsum("kn,ekr->ren", BARYCENTRIC, barycentric[parent[:, None], points][..., 1:])
    weights = shape_values(X.reshape(2, -1)).reshape(len(FIELD.doflocs), *X.shape[1:])
    old = elements.values[:, parent]
    values = old[..., :1] + np.einsum("fem,men->fen", old - old[..., :1], weights)
    return Elements(
        np.vstack([vertices[count == 0], numbers[parent[:, None], points]]),
        np.concatenate([elements.values[:, count == 0], values], axis=1),
    )
