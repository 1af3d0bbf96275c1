"""From the obstacles of a cell to the walls of its open fluid, with no mesh and no solve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import DesignError, number_between
from ..types import Array
from .arcs import Arcs, as_pairs
from .contacts import covers
from .shapes import Shape, checked_obstacles
from .union import Wall, merge

SPACINGS = 1e-4, 1e4
# In short sides of the cell.
SMALLEST_RADIUS = 1e-5
# The most cells that the box round an obstacle may cover.
MAX_CELLS_SPANNED = 64
MAX_WALLS = 500


@dataclass(frozen=True)
class Walls:
    """The geometry of a cell. Sealed pockets count towards neither `phi` nor `F`."""

    period: Array
    open: list[Wall]
    sealed: list[Wall]
    fluid_area: float
    length: float
    pockets: tuple[float, ...]  # their areas, largest first
    merged: bool  # whether any obstacles, or their images, touch

    @property
    def phi(self) -> float:
        """The porosity. Sealed pockets count as solid."""
        return float(self.fluid_area / self.period.prod())

    @property
    def F(self) -> float:
        """The wall area per volume of fluid."""
        return self.length / self.fluid_area if self.fluid_area else 0.0

    @property
    def passable(self) -> Array:
        """The projection onto the directions in which the fluid joins up with its own images."""
        for wall in self.open:
            if wall.winding:
                along = np.array([wall.winding.real, wall.winding.imag])
                return np.outer(along, along) / (along @ along) + 0.0
        return np.eye(2) * bool(self.open)

    def pocket_outlines(self) -> list[Array]:
        """The outline of each sealed pocket, for drawing."""
        return [wall.arcs.trace() for wall in self.sealed]


def measure_cell(a: float, obstacles: Sequence[Shape]) -> Walls:
    """Merge the obstacles of a periodic a × 1 cell, and tell its open fluid from its sealed pockets."""
    period = np.array([number_between("a", a, *SPACINGS), 1.0])
    shapes = checked_obstacles(obstacles)
    walls, buried = merge([_placed(shape, k + 1, period) for k, shape in enumerate(shapes)], period)
    if not walls:
        raise DesignError("The obstacles fill the cell, so it has no fluid. Make them smaller.", "obstacles")
    if len(walls) > MAX_WALLS:
        raise DesignError(
            f"The obstacles enclose {len(walls):,} islands and pockets, and the most is {MAX_WALLS}.",
            "obstacles",
        )
    areas, lengths = np.array([(wall.area(), wall.arcs.lengths().sum()) for wall in walls]).T
    winds = np.array([wall.winding != 0 for wall in walls])

    # An island belongs to the smallest pocket round it, if there is one.
    holes, islands = np.flatnonzero(~winds & (areas < 0)), np.flatnonzero(~winds & (areas > 0))
    marks = np.array([walls[k].arcs.powers[0, 0] for k in islands], dtype=complex)
    owner = np.full(len(walls), -1)
    for hole in holes[np.argsort(areas[holes])]:
        owner[hole] = hole
        if len(islands):
            owner[islands[covers(walls[hole].arcs, marks, period)]] = hole
    pockets = sorted((float(-areas[owner == hole].sum()) for hole in holes), reverse=True)

    is_open = owner < 0
    fluid_area, length = -areas[is_open].sum() % period.prod(), lengths[is_open].sum()
    touching = buried > 1e-9 * lengths.sum()
    if not is_open.any() and not touching:
        # Obstacles that only just close both ways are the limit of an open cell, as in the tables.
        fluid_area, length, pockets = sum(pockets), lengths.sum(), []
    return Walls(
        period,
        [wall for wall, chosen in zip(walls, is_open, strict=True) if chosen],
        [wall for wall, chosen in zip(walls, is_open, strict=True) if not chosen],
        float(fluid_area),
        float(length),
        tuple(pockets),
        merged=bool(touching or any(wall.pinched.any() for wall in walls)),
    )


def _placed(shape: Shape, number: int, period: Array) -> Arcs:
    """The shape's arcs, in an image near the cell, where rounding is least."""
    corners = as_pairs(shape.arcs.at(-1))
    if np.prod(np.ceil(np.ptp(corners, axis=0) / period)) > MAX_CELLS_SPANNED:
        raise DesignError(
            f"Obstacle {number} spreads over more than {MAX_CELLS_SPANNED} cells, which leaves little or no "
            f"fluid. A cell is {period[0]:g} wide and 1 high: make the obstacle smaller.",
            "obstacles",
        )
    if (radius := shape.perimeter / (2 * np.pi)) < SMALLEST_RADIUS * period.min():
        raise DesignError(
            f"Obstacle {number} has a radius of {radius:g}, and the least to mesh is "
            f"{SMALLEST_RADIUS * period.min():g}.",
            "obstacles",
        )
    away = np.round(corners[0] / period) * period
    if np.abs(away / period).max() > 4:
        return shape.scaled(1, tuple(shape.centroid - away)).arcs
    return shape.arcs
