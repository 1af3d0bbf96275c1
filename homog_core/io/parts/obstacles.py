"""Every obstacle of a lattice that stands between two side walls. Lengths are in cell heights."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...errors import DesignError
from ...medium.lattices import lattice_named
from ...medium.medium import Medium
from ...medium.placement import place_obstacles
from ...types import Array, Indices, Mask

MAX_OBSTACLES = 500_000
MAX_POINTS = 2_000_000


class Obstacles(NamedTuple):
    """Each obstacle is one of the `outlines`, which are closed and centred on 0, times its size.

    x runs from the array's inlet, and y from its lower side wall. A size is a radius, or a custom shape's
    scale.
    """

    x: Array
    y: Array
    size: Array
    shape: Indices
    outlines: tuple[Array, ...]

    def chosen(self, which: Mask) -> "Obstacles":
        """Those for which `which` is True."""
        return Obstacles(self.x[which], self.y[which], self.size[which], self.shape[which], self.outlines)

    def reach(self) -> Array:
        """The radius of a circle that holds each one."""
        return self.size * np.array([np.hypot(*outline.T).max() for outline in self.outlines])[self.shape]

    def polygons(self) -> Any:
        """An array of Shapely's polygons, one for each obstacle."""
        points = int(np.array([len(outline) for outline in self.outlines])[self.shape].sum())
        if points > MAX_POINTS:
            raise DesignError(
                f"The obstacles' outlines have {points:,} points, and the most is {MAX_POINTS:,}. "
                "Make the part narrower, or give circles fewer segments.",
                "width",
            )
        polygons = np.empty(len(self.x), object)
        for index, outline in enumerate(self.outlines):
            own = self.shape == index
            centres = np.column_stack([self.x[own], self.y[own]])
            polygons[own] = shapely.polygons(centres[:, None] + self.size[own, None, None] * outline)
        return polygons


def check_count(count: float) -> None:
    """Refuse a part with this many obstacles if that is past the limit."""
    if count > MAX_OBSTACLES:
        raise DesignError(
            f"The part would have {count:,.0f} obstacles, and the most is {MAX_OBSTACLES:,}. "
            "Make it narrower or shorter, or the pitch larger.",
            "width",
        )


def stand_obstacles(medium: Medium, columns: int, rows: int, segments: int) -> tuple[Obstacles, float]:
    """The obstacles that reach between the walls, and the array's length. The walls lie between two rows."""
    epsilon, places, sizes = place_obstacles(medium, columns)
    if medium.obstacles:
        centroids = np.array([shape.centroid for shape in medium.obstacles])
        outlines = tuple(shape.trace() - shape.centroid for shape in medium.obstacles)
    else:
        angles = np.linspace(0, 2 * np.pi, segments, endpoint=False)
        centroids, outlines = np.zeros((1, 2)), (np.column_stack([np.cos(angles), np.sin(angles)]),)
    check_count(columns * rows * len(outlines))

    # Rows beyond the walls may reach in.
    beyond = math.ceil(sizes.max() * max(np.abs(outline[:, 1]).max() for outline in outlines)) + 1
    column, row, shape = np.indices((columns, rows + 2 * beyond, len(outlines))).reshape(3, -1)
    x = places[column] / epsilon + medium.geometry(places).a[column] * centroids[shape, 0]
    y = row - beyond + (0.5 + lattice_named(medium.lattice).shift * (column % 2) + centroids[shape, 1]) % 1
    size = sizes[column]
    lowest, highest = np.array([[outline[:, 1].min(), outline[:, 1].max()] for outline in outlines])[shape].T
    inside = (y + size * highest > 1e-9) & (y + size * lowest < rows - 1e-9)
    return Obstacles(x, y, size, shape, outlines).chosen(inside), 1 / epsilon


def merged(polygons: Any) -> Any:
    """The separate bodies that these polygons make. Only those that meet another are worked on."""
    one, other = shapely.STRtree(polygons).query(polygons, "intersects")
    meeting = np.isin(np.arange(len(polygons)), one[one != other])
    return np.concatenate([polygons[~meeting], shapely.get_parts(shapely.union_all(polygons[meeting]))])
