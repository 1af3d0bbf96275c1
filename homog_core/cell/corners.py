"""Layers of ever smaller elements round the corners at which the fields are singular."""

from dataclasses import replace

import numpy as np

from ..geometry.arcs import as_complex
from ..types import Array, Indices, Mask
from .boundary import Boundary
from .mesh import MAX_ELEMENTS, Mesh, too_large

# Each layer's size over the one outside it.
RATIO = 0.4
# The share of a corner's energy that may be lost in the innermost layer, at resolution 1.
TOLERANCE = 5e-5
# The widest angle that a triangle may have at such a corner.
FAN = np.radians(62)


def layers_needed(angle: Array, resolution: float) -> Indices:
    """In a fluid angle ω the fields go as r^λ, with λ near π/ω. A mild corner holds little of that energy."""
    power = np.pi / np.maximum(angle, 1)
    strength = 4 * (1 - power) ** 2 * (angle > 2)
    excess = np.log(np.maximum(strength * resolution**5 / TOLERANCE, 1))
    return np.round(excess / (-2 * power * np.log(RATIO))).astype(int)


def grade(mesh: Mesh, resolution: float) -> Mesh:
    """Refine the mesh geometrically towards each re-entrant corner."""
    triangle, side = np.nonzero(mesh.wall >= 0)
    layers = np.zeros(mesh.triangles.max() + 1, dtype=int)
    angles = mesh.boundary.angle[mesh.wall[triangle, side]]
    layers[mesh.triangles[triangle, (side + 1) % 3]] = layers_needed(angles, resolution)
    # Layers alone leave the variation with angle unresolved, which costs 5e-4 at a triangle's corners.
    while finer := _bisect(mesh, np.flatnonzero(layers), FAN / resolution**0.5):
        mesh = finer
    while layers.any() and len(mesh.triangles) <= MAX_ELEMENTS:
        chosen = _one_to_a_triangle(layers > 0, mesh.triangles)
        layers -= chosen[: len(layers)]
        mesh = _peel(mesh, *np.nonzero(chosen[mesh.triangles]))
    if len(mesh.triangles) > MAX_ELEMENTS:
        raise too_large()
    return mesh


def _peel(mesh: Mesh, fan: Indices, apex: Indices) -> Mesh:
    """Cut each triangle (c, p, q) into a small (c, p′, q′), and two that fill the rest."""
    vertices, corners, wall = _from_apex(mesh, fan, apex)
    count = mesh.triangles.max() + 1
    new = count + np.unique(vertices[:, :1] * count + vertices[:, 1:], return_inverse=True)[1].reshape(-1, 2)
    places = corners[:, :1] + RATIO * (corners[:, 1:] - corners[:, :1])

    # Side 0 runs from c, against a segment that ends there. Side 2 runs against one that starts there.
    boundary, inner = mesh.boundary, np.full((len(fan), 2), -1)
    for k, side, tip, cut in (0, 0, 1, 1 - RATIO), (1, 2, 0, RATIO):
        rows = np.flatnonzero(wall[:, side] >= 0)
        old = wall[rows, side]
        places[rows, k] = corners[rows, 0] + boundary[old].at(cut) - boundary[old].at(tip)
        boundary, inner[rows, k] = _cut_off(boundary, old, cut, tail=bool(tip))

    # Points are numbered c, p, q, p′, q′, and sides cp, pq, qc, cp′, q′c, none.
    vertices, corners = np.hstack([vertices, new]), np.hstack([corners, places])
    wall = np.hstack([wall, inner, np.full((len(fan), 1), -1)])
    diagonals = np.linalg.norm(corners[:, [2, 1]] - corners[:, [3, 4]], axis=2)
    shorter = diagonals.argmin(axis=1)
    points = np.array([[[0, 3, 4], [3, 1, 2], [3, 2, 4]], [[0, 3, 4], [3, 1, 4], [4, 1, 2]]])[shorter]
    sides = np.array([[[3, 5, 4], [0, 1, 5], [5, 2, 5]], [[3, 5, 4], [0, 5, 5], [5, 1, 2]]])[shorter]
    return _replaced(replace(mesh, boundary=boundary), fan, vertices, corners, wall, points, sides)


def _bisect(mesh: Mesh, singular: Indices, widest: float) -> Mesh | None:
    """Bisect angles that are too wide at the singular vertices, and the triangles across. None if none is."""
    z, count = as_complex(mesh.corners), mesh.triangles.max() + 1
    p, q = np.roll(z, -1, axis=1) - z, np.roll(z, -2, axis=1) - z
    wide = (np.angle(q / p) > widest) & np.isin(mesh.triangles, singular)
    if not wide.any():
        return None
    # All that follows is about the edge opposite each corner.
    tail, head = np.roll(mesh.triangles, -1, axis=1), np.roll(mesh.triangles, -2, axis=1)
    edge = np.unique(np.minimum(tail, head) * count + np.maximum(tail, head), return_inverse=True)[1]
    share, foot = np.zeros(edge.max() + 1), np.abs(p) / (np.abs(p) + np.abs(q))
    share[edge[wide]] = np.where(tail < head, foot, 1 - foot)[wide]
    chosen = _one_to_a_triangle(share > 0, edge)
    old, apex = np.nonzero(chosen[edge])
    along = np.where(tail < head, share[edge], 1 - share[edge])[old, apex]

    vertices, corners, wall = _from_apex(mesh, old, apex)
    places = corners[:, 1] + along[:, None] * (corners[:, 2] - corners[:, 1])
    rows, extra = np.flatnonzero(wall[:, 1] >= 0), np.full((len(old), 2), -1)
    split = mesh.boundary[wall[rows, 1]]
    places[rows] = corners[rows, 2] + split.at(1 - along[rows]) - split.at(0)
    boundary, extra[rows, 0] = _cut_off(mesh.boundary, wall[rows, 1], 1 - along[rows], tail=True)
    # Points are numbered c, p, q, m, and sides cp, mq, qc, pm, none.
    vertices = np.column_stack([vertices, count - 1 + chosen.cumsum()[edge[old, apex]]])
    corners, wall = np.hstack([corners, places[:, None]]), np.hstack([wall, extra])
    points, sides = np.array([[0, 1, 3], [0, 3, 2]]), np.array([[0, 3, 4], [4, 1, 2]])
    return _replaced(replace(mesh, boundary=boundary), old, vertices, corners, wall, points, sides)


def _one_to_a_triangle(wanted: Mask, members: Indices) -> Mask:
    """Some of the wanted vertices or edges, no two of them in one triangle. The rest wait their turn."""
    ranks = np.zeros(members.max() + 1, dtype=int)
    ranks[: len(wanted)] = wanted * (1 + np.random.default_rng(0).permutation(len(wanted)))
    local = ranks[members]
    ranks[members[local < local.max(axis=1, keepdims=True)]] = 0
    return ranks > 0


def _from_apex(mesh: Mesh, triangle: Indices, apex: Indices) -> tuple[Indices, Array, Indices]:
    turned = triangle[:, None], (apex[:, None] + np.arange(3)) % 3
    return mesh.triangles[turned], mesh.corners[turned], mesh.wall[turned]


def _cut_off(boundary: Boundary, old: Indices, cut: float | Array, tail: bool) -> tuple[Boundary, Indices]:
    """Cut segments that far along. The part after the cut (or else before) becomes a new segment."""
    new = len(boundary) + np.arange(len(old))
    boundary = boundary[np.r_[np.arange(len(boundary)), old]]
    before, after = (old, new) if tail else (new, old)
    boundary.end[before] = boundary.start[after] = (
        boundary.start[old] + cut * (boundary.end - boundary.start)[old]
    )
    return boundary, new


def _replaced(
    mesh: Mesh,
    old: Indices,
    vertices: Indices,
    corners: Array,
    wall: Indices,
    points: Indices,
    sides: Indices,
) -> Mesh:
    """Each old triangle gives way to those that `points` and `sides` pick from its row."""
    row = np.arange(len(old))[:, None, None]
    return replace(
        mesh,
        triangles=np.vstack([np.delete(mesh.triangles, old, axis=0), vertices[row, points].reshape(-1, 3)]),
        corners=np.vstack([np.delete(mesh.corners, old, axis=0), corners[row, points].reshape(-1, 3, 2)]),
        wall=np.vstack([np.delete(mesh.wall, old, axis=0), wall[row, sides].reshape(-1, 3)]),
    )
