"""Polygons and splines: outlines through given points."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

import numpy as np

from ...errors import DesignError, number_array
from ...types import Array
from ..arcs import Loop, as_complex, as_pairs, line, part
from .shape import SHORTEST, Point, Shape, point

MAX_POINTS = 500


@dataclass(frozen=True, init=False)
class ThroughPoints(Shape):
    """An outline through points given in either sense. A point that repeats the one before is dropped."""

    points: tuple[Point, ...]

    def __init__(self, points: Any) -> None:
        points = _coordinates(points)
        if isinstance(points, list | tuple) and len(points) > MAX_POINTS + 1:
            raise self._wrong_count(len(points))
        array = number_array("points", points)
        if array.size and (array.ndim != 2 or array.shape[1] != 2):
            raise DesignError(
                "points must be a list of pairs, such as [(0, 0), (0.3, 0), (0, 0.3)].", "points"
            )
        array = array.reshape(-1, 2)
        steps = np.abs(array / 2 - np.roll(array, -1, axis=0) / 2).max(axis=1)
        kept = np.flatnonzero(steps > SHORTEST)
        if not 3 <= len(kept) <= MAX_POINTS:
            raise self._wrong_count(len(kept))
        object.__setattr__(self, "points", tuple(point("points", points[k]) for k in kept))
        self._refuse_crossing()

    def _wrong_count(self, count: int) -> DesignError:
        return DesignError(f"A {self.kind} needs 3 to {MAX_POINTS} different points, not {count}.", "points")

    def _refuse_crossing(self) -> None:
        from shapely import LinearRing

        corners = LinearRing(self.points)
        if corners.convex_hull.area < 1e-12 * corners.length**2:
            raise DesignError(f"The {self.kind}'s points lie on one line, so it has no area.", "points")
        if not LinearRing(self._traced()).is_simple:
            raise DesignError(
                f"The {self.kind}'s outline crosses or touches itself. Give its points in order around it.",
                "points",
            )

    @abstractmethod
    def _traced(self) -> Array:
        """Enough points of the outline to tell whether it crosses itself."""

    def _scaled(self, factor: float, centroid: Point) -> Self:
        return type(self)(factor * (np.array(self.points) - self.centroid) + centroid)

    def _turned(self, degrees: float) -> Self:
        offsets = as_complex(np.array(self.points) - self.centroid)
        return type(self)(as_pairs(offsets * np.exp(1j * np.radians(degrees % 360))) + self.centroid)


def _coordinates(points: Any) -> Any:
    """The pairs of a shapely geometry, of its `coords`, or of an iterator such as `zip(x, y)`."""
    if getattr(points, "interiors", None):
        raise DesignError("The polygon has holes, and an obstacle has none. Give its `exterior`.", "points")
    ring = getattr(points, "exterior", points)
    if hasattr(ring, "geoms"):
        raise DesignError(
            "This geometry has several parts. Make an obstacle of each of its `geoms`.", "points"
        )
    ring = getattr(ring, "coords", ring)
    if isinstance(ring, Iterator):
        return list(islice(ring, MAX_POINTS + 2))
    return np.array(ring) if hasattr(ring, "xy") else ring


class Polygon(ThroughPoints):
    """An obstacle with straight sides.

    Parameters
    ----------
    points : sequence of (float, float)
        3 to 500 corners, in order either way round, in cell heights from the cell's centre. A shapely
        polygon or ring, or its `coords`, will do too.
    """

    kind = "polygon"

    def _traced(self) -> Array:
        return np.array(self.points)

    def outline(self) -> Loop:
        corners = np.array(self.points)
        z = as_complex(corners - corners[0])
        if (z.conj() * np.roll(z, -1)).imag.sum() < 0:
            corners = corners[::-1]
        return [line(*ends) for ends in zip(corners, np.roll(corners, -1, axis=0), strict=True)]


class Spline(ThroughPoints):
    """The periodic cubic spline through points, parametrised by the distance between them.

    Parameters
    ----------
    points : sequence of (float, float)
        As for `Polygon`, in cell heights.
    """

    kind = "spline"

    def _traced(self) -> Array:
        return self.trace()[:-1]

    def outline(self) -> Loop:
        from scipy.interpolate import CubicSpline

        closed = np.array([*self.points, self.points[0]])
        knots = np.r_[0, np.linalg.norm(np.diff(closed, axis=0), axis=1).cumsum()]
        if np.diff(knots).min() < 1e-9 * knots[-1]:
            raise DesignError("Two of the spline's points all but coincide. Remove one.", "points")
        spline = CubicSpline(knots, closed, bc_type="periodic")
        t = np.linspace(knots[:-1], knots[1:], 8, endpoint=False).T.ravel()
        z = as_complex(spline(t) - closed[0])
        if (z.conj() * np.roll(z, -1)).imag.sum() < 0:
            knots = knots[::-1]
        return [part(spline, knots[k], knots[k + 1]) for k in range(len(self.points))]
