"""A part as a closed surface of triangles, and as binary STL."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import ConvexHull

from ...errors import DesignError
from ...types import Array, Indices, Mask
from .obstacles import MAX_POINTS
from .plan import Plan

BODIES = "chip", "mould", "fluid"
# Triangulating one polygon with many holes takes quadratic time, so the plan is cut into tiles of this side.
TILE = 3
SPHERE_POINTS = 400
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def relief(plan: Plan, body: str, depth: float, floor: float) -> Array:
    """The triangles (n × 3 × 3) of one of `BODIES`, facing outwards. The channel's floor is at z = 0.

    The chip has its walls and obstacles raised on a slab, and the mould has the channel raised on one.
    """
    points, triangles, wet = _triangulated(plan)
    if body == "fluid":
        triangles, raised, base = triangles[wet], np.ones(np.count_nonzero(wet), bool), 0.0
    else:
        raised, base = wet == (body == "mould"), -floor
    tops = np.where(raised, depth, 0.0)

    def lifted(corners: Indices, z: Array | float) -> Array:
        xy = points[corners]
        return np.concatenate([xy, np.broadcast_to(z, corners.shape)[..., None]], axis=-1)

    def wall(edges: Indices, low: float, high: float) -> list[Array]:
        return [
            lifted(edges[:, [0, 1, 1]], np.r_[low, low, high]),
            lifted(edges[:, [0, 1, 0]], np.r_[low, high, high]),
        ]

    faces = [lifted(triangles, tops[:, None]), lifted(triangles[:, ::-1], base)]
    faces += wall(_boundary(triangles[raised], len(points)), 0, depth)
    if base:
        faces += wall(_boundary(triangles, len(points)), base, 0)
    return np.concatenate(faces)


def _triangulated(plan: Plan) -> tuple[Array, Indices, Mask]:
    """The whole block as anticlockwise triangles that share their corners, and which of them are fluid."""
    left, bottom, right, top = plan.block.bounds
    bodies = np.concatenate([plan.circles.polygons(), plan.islands])
    lines = [plan.block.boundary, plan.channel.boundary, *shapely.boundary(bodies)]
    if len(bodies):
        start, low, end, high = shapely.total_bounds(bodies)
        cuts = np.arange(np.floor(start), end + TILE, TILE)
        cuts = cuts[cuts < right]
        lines += [shapely.LineString([(x, bottom), (x, top)]) for x in cuts]
        lines += [
            shapely.LineString([(left, y), (right, y)]) for y in np.arange(np.floor(low) + TILE, high, TILE)
        ]
    # Corners are snapped to a grid on which single precision still tells them apart.
    grid = 2.0 ** np.ceil(np.log2(max(right - left, top - bottom) * 4e-7))
    noded = shapely.union_all([shapely.multilinestrings(shapely.get_parts(lines))], grid_size=grid)
    tiles = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    inner: Any = shapely.point_on_surface(tiles)
    shapely.prepare(plan.channel)
    wet = shapely.contains(plan.channel, inner)
    wet[shapely.STRtree(bodies).query(inner, "within")[0]] = False

    pieces, tile = shapely.get_parts(shapely.constrained_delaunay_triangles(tiles), return_index=True)
    corners = shapely.get_coordinates(pieces).view(complex).reshape(-1, 4)[:, :3]
    clockwise = ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag < 0
    corners[clockwise] = corners[clockwise, ::-1]
    points, triangles = np.unique(corners, return_inverse=True)
    return points.view(float).reshape(-1, 2), triangles.reshape(-1, 3), wet[tile]


def _boundary(triangles: Indices, points: int) -> Indices:
    """The edges that only one of these triangles has, each with its triangle on the left."""
    edges = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).astype(np.int64)
    return edges[~np.isin(edges @ [points, 1], edges @ [1, points])]


def spheres(centres: Array, radii: Array) -> Array:
    """The triangles of separate spheres, each with the volume of a true one."""
    if len(radii) * SPHERE_POINTS > MAX_POINTS:
        raise DesignError(
            f"The part has {len(radii):,} spheres, "
            f"and the most in an STL is {MAX_POINTS // SPHERE_POINTS:,}. "
            "Make it narrower or shallower, or save the table of centres.",
            "width",
        )
    # Fibonacci's spiral spreads the points evenly.
    index = np.arange(0.5, SPHERE_POINTS)
    z, angle = 1 - 2 * index / SPHERE_POINTS, np.pi * (1 + np.sqrt(5)) * index
    hull = ConvexHull(
        np.column_stack([np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z])
    )
    unit = hull.points[hull.simplices] * np.cbrt(4 / 3 * np.pi / hull.volume)
    inward = np.linalg.det(unit) < 0
    unit[inward] = unit[inward, ::-1]
    return (centres[:, None, None] + radii[:, None, None, None] * unit).reshape(-1, 3, 3)


def stl(triangles: Array) -> bytes:
    """The file of these triangles, whose corners are in millimetres."""
    facets = np.zeros(len(triangles), FACET)
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    sizes = np.linalg.norm(normals, axis=1, keepdims=True)
    facets["normal"], facets["corners"] = normals / np.where(sizes > 0, sizes, 1), triangles
    return b"homog part, in millimetres".ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes()
