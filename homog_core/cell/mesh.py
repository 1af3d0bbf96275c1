"""A periodic mesh of the fluid, by Delaunay refinement (Ruppert's algorithm, in batches).

Refinement makes every triangle well shaped, and that sizes the elements by the local gap.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..errors import DesignError
from ..geometry.arcs import Arcs
from ..geometry.union import too_fine
from ..types import Array, Indices, Mask
from .boundary import Boundary, discretise
from .torus import Torus

# At resolution 1: the longest edge in short sides of the cell, a wall segment's turn in radians,
# and the growth of edges with distance from a wall.
LONGEST, TURN, GROWTH = 0.16, 0.18, 0.5
# The largest sagitta of a wall segment, as a share of the gap in front of it.
BOW = 0.002
# The largest ratio of circumradius to shortest edge. It keeps angles above 21°.
MAX_RADIUS_EDGE_RATIO = 1.4
MAX_PASSES = 80
MAX_VERTICES, MAX_ELEMENTS = 16_000, 24_000
# In lengths of a slab. Below it, rounding spoils a Delaunay triangulation.
SHORTEST = 3e-7


@dataclass(frozen=True)
class Mesh:
    """Anticlockwise triangles. Side k of a triangle runs from its corner k to the next."""

    period: Array
    triangles: Indices  # n × 3 vertex numbers; the images of a vertex share its number
    corners: Array  # n × 3 × 2
    wall: Indices  # n × 3: the boundary segment that each side runs against, or −1
    boundary: Boundary


def triangulate(
    loops: Sequence[Arcs],
    period: Array,
    resolution: float = 1,
    *,
    longest: float | None = None,
    max_vertices: int = MAX_VERTICES,
) -> Mesh:
    """Mesh the fluid that these walls bound. `resolution` divides every size, unless `longest` is given."""
    longest, growth = longest or LONGEST * period.min() / resolution, GROWTH / resolution
    boundary = discretise(loops, longest=longest, turn=TURN / resolution)
    torus = Torus.around(boundary.at(0), period, longest / np.sqrt(2))
    if len(boundary) + torus.size.prod() / torus.seam**2 > max_vertices:
        raise too_large()
    inner = torus.grid(torus.seam * 0.99)
    inner = inner[torus.tree(torus.enter(boundary.at(0))).query(inner)[0] > 0.7 * longest]
    attempt = 0

    for _ in range(MAX_PASSES):
        start, end = boundary.at(0), boundary.at(1)
        points = np.vstack([torus.enter(start), inner])
        lengths = np.linalg.norm(end - start, axis=1)
        if len(points) > max_vertices:
            raise too_large()
        if lengths.min() < SHORTEST * torus.slab:
            break
        triangles, images = torus.triangulate(points, 3 * longest, attempt)
        wall = _sides_on_walls(triangles, boundary.following())
        corners = points[triangles] + images * torus.size
        bow = np.linalg.norm(boundary.at(0.5) - (start + end) / 2, axis=1)
        angles, gaps = _facing(corners, wall, triangles < len(boundary), len(boundary))
        needs_split = (angles > np.pi / 2) | (gaps < bow * resolution**2 / BOW) | (lengths > 3 * gaps)
        if needs_split.any():
            boundary = boundary.halve(needs_split, lengths)
            continue
        fluid = _fluid(triangles, images, wall)
        if fluid is None:
            attempt += 1
            continue

        middles = torus.enter((start + end) / 2)
        distance, nearest = torus.tree(middles).query(torus.wrap(corners[fluid].mean(axis=1)))
        wanted = np.minimum(1.5 * longest, 1.5 * lengths[nearest] + growth * distance)
        centres, radii = _centres_of_poor_triangles(corners[fluid], wanted, torus)
        if not len(centres):
            vertices = np.unique(triangles[fluid], return_inverse=True)[1].reshape(-1, 3)
            corners = torus.origin + points[triangles] + images * period
            return Mesh(period, vertices, corners[fluid], wall[fluid], boundary)

        # A new point too near a wall is dropped, and the wall's segment is halved instead.
        near = torus.tree(centres).query_ball_point(middles, 0.55 * lengths)
        boundary = boundary.halve(np.array([len(found) > 0 for found in near]), lengths)
        clear = np.setdiff1d(np.arange(len(centres)), np.concatenate(near))
        inner = np.vstack([inner, _thin_out(centres[clear], radii[clear], torus)])

    raise too_fine(complex(*start[lengths.argmin()]), period)


def too_large() -> DesignError:
    """The error for a mesh past the limit on size."""
    return DesignError(
        f"This cell needs a mesh of more than {MAX_VERTICES:,} vertices or {MAX_ELEMENTS:,} elements. "
        "Use fewer or simpler obstacles, widen the gaps, or lower the resolution.",
        "obstacles",
    )


def _side_keys(first: Indices, second: Indices, step: Indices) -> Indices:
    """In a narrow cell two vertices may be joined twice, once through an image."""
    return first.astype(np.int64) << 36 | second.astype(np.int64) << 8 | 5 * step[..., 0] + step[..., 1] + 12


def _sides_on_walls(triangles: Indices, following: Indices) -> Indices:
    """Vertex i starts segment i. The fluid is on a segment's right, so its triangle runs against it."""
    head = np.roll(triangles, -1, axis=1)
    on_wall = (head < len(following)) & (following[np.minimum(head, len(following) - 1)] == triangles)
    return np.where(on_wall, head, -1)


def _facing(corners: Array, wall: Indices, on_wall: Mask, count: int) -> tuple[Array, Array]:
    """The angle opposite each segment (π if it is no triangle's side), and the gap to a wall there."""
    triangle, side = np.nonzero(wall >= 0)
    segment, apex = wall[triangle, side], (side + 2) % 3
    p, q = ((corners[triangle, k] - corners[triangle, apex]) @ [1, 1j] for k in (side, (side + 1) % 3))
    angles, gaps = np.full(count, np.pi), np.full(count, np.inf)
    angles[segment] = np.abs(np.angle(q / p))
    diameters = np.abs(p - q) / np.maximum(np.sin(angles[segment]), 1e-300)
    gaps[segment] = np.where(on_wall[triangle, apex], diameters, np.inf)
    return angles, gaps


def _fluid(triangles: Indices, images: Indices, wall: Indices) -> Mask | None:
    """Flood from the walls. None if the images were triangulated differently, which leaves a hole."""
    head, step = np.roll(triangles, -1, axis=1), np.roll(images, -1, axis=1) - images
    keys, reverse = _side_keys(triangles, head, step).ravel(), _side_keys(head, triangles, -step).ravel()
    order = np.argsort(keys)
    twin = order[np.searchsorted(keys, reverse, sorter=order) % len(keys)]
    paired = (keys[twin] == reverse) & (twin[twin] == np.arange(len(keys)))
    on_wall = wall.ravel() >= 0
    side = np.flatnonzero(paired & ~on_wall & ~on_wall[twin])
    links = coo_array((np.ones(len(side)), (side // 3, twin[side] // 3)), shape=(len(triangles),) * 2)
    label = connected_components(links, directed=False)[1]
    fluid = np.isin(label, label[(wall >= 0).any(axis=1)])
    return fluid if (paired | on_wall).reshape(-1, 3)[fluid].all() else None


def _centres_of_poor_triangles(corners: Array, wanted: Array, torus: Torus) -> tuple[Array, Array]:
    z = corners @ [1, 1j]
    p, q = z[:, 1] - z[:, 0], z[:, 2] - z[:, 0]
    offset = p * q * np.conj(p - q) / (2j * np.imag(np.conj(p) * q))
    sides = np.abs([p, q, p - q])
    poor = (np.abs(offset) > MAX_RADIUS_EDGE_RATIO * sides.min(axis=0)) | (sides.max(axis=0) > wanted)
    centres = torus.wrap(corners[:, 0] + np.column_stack([offset.real, offset.imag]))
    poor &= ~torus.near_seam(centres)
    return centres[poor], np.abs(offset[poor])


def _thin_out(centres: Array, radii: Array, torus: Torus) -> Array:
    """Keep the points that insertion one at a time, largest circle first, would keep."""
    inside = torus.tree(centres).query_ball_point(centres, radii)
    kept = np.zeros(len(centres), dtype=bool)
    for i in np.argsort(-radii):
        kept[i] = not kept[inside[i]].any()
    return centres[kept]
