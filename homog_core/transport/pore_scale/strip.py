"""The mesh of the strip. Long empty stretches get a graded grid, so their length costs little."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...cell.mesh import Mesh, triangulate
from ...cell.refinement import Elements
from ...cell.spaces import Spaces, build_spaces
from ...errors import DesignError
from ...types import Array, Indices, Mask
from .layout import HEIGHT, Layout, Notch, outline
from .sides import ROUNDING, Sides, boundary_sides

# At resolution 1: the longest edge, the resolution that the cell's mesher is asked for, and the growth of
# the grid's columns.
LONGEST, FINENESS, GROWTH = 0.22, 0.58, 0.6
# In cell heights: the room round a group of obstacles, and between groups while they are meshed.
MARGIN, PADDING = 0.4, 0.2
MAX_ELEMENTS = 150_000


@dataclass(frozen=True)
class Strip:
    """The finite elements between the two mirror lines, and their boundary."""

    spaces: Spaces
    walls: Sides
    inlet: Sides
    outlet: Sides
    mirrors: Sides
    notches: list[Notch]
    layers: int = 0  # of thin elements, along the walls and mirror lines

    def on(self, *kinds: Sides) -> Mask:
        """Which nodes (element × node) lie on these sides."""
        dofs = self.spaces.field.dofs
        return np.isin(dofs, np.concatenate([dofs[sides.element][sides.nodes] for sides in kinds]))


def mesh_strip(layout: Layout, resolution: float) -> Strip:
    """Mesh the fluid. `resolution` divides every element's size."""
    length, longest = layout.edges[-1], LONGEST / resolution
    groups = _groups(layout)
    # The groups are meshed side by side, and then moved apart.
    starts = np.r_[0, np.cumsum(np.diff(groups).ravel() + PADDING)]
    shifts = starts[:-1] - groups[:, 0]
    outlines = [outline(layout, low, high, shift) for (low, high), shift in zip(groups, shifts, strict=True)]
    period = np.array([max(starts[-1], 1), HEIGHT + PADDING])
    try:
        loops = [loop for loop, _ in outlines]
        mesh = triangulate(loops, period, FINENESS * resolution, longest=longest, max_vertices=MAX_ELEMENTS)
    except DesignError:
        raise too_large() from None
    centres = mesh.corners.mean(axis=1)
    placed = (centres + PADDING / 2) % period - PADDING / 2
    placed[:, 0] -= shifts[np.searchsorted(starts, placed[:, 0]) - 1]
    mesh = replace(mesh, corners=mesh.corners + (placed - centres)[:, None])
    mesh = _filled(mesh, np.r_[0, groups.ravel(), length].reshape(-1, 2), longest, 1 + GROWTH / resolution)
    if len(mesh.triangles) > MAX_ELEMENTS:
        raise too_large()

    spaces = build_spaces(mesh)
    sides = boundary_sides(Elements(spaces.vertices, spaces.nodes))
    return Strip(spaces, *sides, [notch for _, cut in outlines for notch in cut])


def fewest_elements(layout: Layout) -> float:
    """A throat of width g between walls of radius R is about √(R/g) widths long."""
    return float(np.sum(60 + 4 * np.sqrt(layout.R / layout.throats)))


def too_large() -> DesignError:
    """The error for a mesh past the limit on size."""
    return DesignError(
        f"This filter needs more than {MAX_ELEMENTS:,} elements, or gaps too fine for its length. "
        "Use fewer cells, wider gaps or a lower Pe.",
        "cells",
    )


def _groups(layout: Layout) -> Array:
    """The first and last x of each run of obstacles, with its margins."""
    reached = np.r_[-MARGIN, np.maximum.accumulate(layout.x + layout.R)] + MARGIN
    resumed = np.r_[np.minimum.accumulate((layout.x - layout.R)[::-1])[::-1] - MARGIN, layout.edges[-1]]
    empty = resumed - reached > MARGIN
    bounds = np.r_[0, np.column_stack([reached, resumed])[empty].ravel(), layout.edges[-1]].reshape(-1, 2)
    return bounds[bounds[:, 1] > bounds[:, 0]]


def _filled(mesh: Mesh, stretches: Array, longest: float, growth: float) -> Mesh:
    """Fill each empty stretch with columns of triangles, which grow from both its ends."""
    places = np.zeros((mesh.triangles.max() + 1, 2))
    places[mesh.triangles] = mesh.corners
    by_x = np.argsort(places[:, 0])
    sorted_x = places[by_x, 0]
    rows = np.linspace(0, HEIGHT, 1 + int(np.ceil(HEIGHT / longest)))
    points, triangles, count = [places], [mesh.triangles], len(places)
    for low, high in stretches[stretches[:, 1] > stretches[:, 0]]:
        steps = np.ceil(np.log1p((high - low) / 2 * (growth - 1) / longest) / np.log(growth))
        half = (growth ** np.arange(steps + 1) - 1) / (growth**steps - 1) * (high - low) / 2
        columns = []
        for x in np.r_[low + half, high - half[-2::-1]]:
            column = by_x[slice(*np.searchsorted(sorted_x, [x - ROUNDING, x + ROUNDING]))]
            if len(column):
                column = column[np.argsort(places[column, 1])]
                columns.append((column, places[column, 1]))
                continue
            columns.append((count + np.arange(len(rows)), rows))
            points.append(np.column_stack([np.full(len(rows), x), rows]))
            count += len(rows)
        triangles += [_triangles_between(*left, *right) for left, right in pairwise(columns)]
    joined = np.vstack(triangles)
    wall = np.vstack([mesh.wall, np.full((len(joined) - len(mesh.wall), 3), -1)])
    return replace(mesh, triangles=joined, corners=np.vstack(points)[joined], wall=wall)


def _triangles_between(left: Indices, left_y: Array, right: Indices, right_y: Array) -> Indices:
    """The triangles between two columns of vertices."""
    middles = np.r_[left_y[:-1] + left_y[1:], right_y[:-1] + right_y[1:]]
    on_left = np.argsort(middles, kind="stable") < len(left) - 1
    i, j = on_left.cumsum(), (~on_left).cumsum()
    return np.column_stack([left[i - on_left], right[j - ~on_left], np.where(on_left, left[i], right[j])])
