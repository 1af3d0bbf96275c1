"""From the obstacles of a cell to the walls of its fluid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import DesignError
from ..types import Array
from .arcs import Curve, Loop, line, part
from .shapes import Circle, Shape

# In diameters. A smaller gap is rounding, and the obstacles touch.
TOUCHING = 1e-12
FINEST_GAP = 1e-6
# In short sides of the cell.
SMALLEST_RADIUS = 1e-5
# A cusp cannot be meshed. Its tip is a dead end, so it is cut off this many radians from the contact.
CUSP = 0.01


@dataclass(frozen=True)
class Walls:
    loops: list[Loop]
    fluid_area: float
    length: float


def find_walls(obstacles: Sequence[Shape], period: Array) -> Walls:
    if len(obstacles) > 1 or (obstacles and not isinstance(obstacles[0], Circle)):
        area, length = sum(s.area for s in obstacles), sum(s.perimeter for s in obstacles)
        return Walls([shape.outline() for shape in obstacles], period.prod() - area, length)
    if len(obstacles) != 1 or not isinstance(circle := obstacles[0], Circle):
        raise DesignError("A cell must hold exactly one obstacle, such as [Circle(0.25)].", "obstacles")
    gaps = period / (2 * circle.R) - 1
    if gaps.min() < -TOUCHING:
        raise DesignError(f"Obstacles overlap: R is {circle.R:g}, and the most is {period.min() / 2:g}.", "R")
    touching = gaps <= TOUCHING
    if np.any(~touching & (gaps < FINEST_GAP)):
        raise DesignError(
            f"The gap between obstacles is too fine to mesh: the least is {FINEST_GAP:g} diameters. "
            f"Let them touch, at R = {period.min() / 2:g}, or use `properties`.",
            "R",
        )
    if SMALLEST_RADIUS * period.min() > circle.R:
        raise DesignError(
            f"R is {circle.R:g}, and the least to mesh is {SMALLEST_RADIUS * period.min():g}.", "R"
        )
    loops = _around_contacts(circle, touching, period) if touching.any() else [circle.outline()]
    return Walls(loops, period.prod() - circle.area, circle.perimeter)


def _around_contacts(circle: Circle, touching: np.ndarray, period: Array) -> list[Loop]:
    """Arcs between the points of contact, each bridged to the arc of the neighbour that it meets."""
    contacts = np.pi / 2 * np.flatnonzero(np.tile(touching, 2))
    span = 2 * np.pi / len(contacts)
    pieces = []
    for start in contacts[::-1]:
        arc = _arc(circle, start + CUSP, start + span - CUSP)
        neighbour = period * np.round([np.cos(start + span), np.sin(start + span)])
        across = _arc(circle, start + span + np.pi + CUSP, 0)(np.zeros(1))[0] + neighbour
        pieces.append([arc, line(arc(np.ones(1))[0], across)])
    return [[curve for piece in pieces for curve in piece]] if touching.all() else pieces


def _arc(circle: Circle, start: float, end: float) -> Curve:
    return part(circle.outline()[0], start / (2 * np.pi), end / (2 * np.pi))
