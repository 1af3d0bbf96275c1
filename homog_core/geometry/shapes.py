"""Obstacles. A shape only has to give its outline; the mesher knows nothing else about it."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ..errors import DesignError, choice, number, number_array, number_between
from ..types import Array
from .arcs import Arcs, Curve, Loop, as_complex, as_pairs, fit_arcs, line, part

Point = tuple[float, float]

MAX_POINTS, MAX_OBSTACLES, MAX_POINTS_IN_ALL = 500, 50, 1000
# In cell heights.
FARTHEST, SHORTEST = 1e5, 1e-12


@dataclass(frozen=True)
class Shape(ABC):
    kind: ClassVar[str]

    @abstractmethod
    def outline(self) -> Loop:
        """The boundary, anticlockwise."""

    @abstractmethod
    def _scaled(self, factor: float, centroid: Point) -> Self: ...

    @abstractmethod
    def _turned(self, degrees: float) -> Self: ...

    @cached_property
    def arcs(self) -> Arcs:
        return fit_arcs(self.outline())

    @property
    def area(self) -> float:
        return _area_and_centroid(self.arcs)[0]

    @property
    def perimeter(self) -> float:
        return float(self.arcs.lengths().sum())

    @property
    def centroid(self) -> Point:
        return _area_and_centroid(self.arcs)[1]

    def scaled(self, factor: float, centroid: Point | None = None) -> Self:
        """The shape scaled about its own centroid, which then moves to `centroid`."""
        centroid = self.centroid if centroid is None else point("centroid", centroid)
        return self._scaled(length("scale", factor), centroid)

    def turned(self, degrees: float) -> Self:
        """The shape turned anticlockwise about its own centroid."""
        return self._turned(number("angle", degrees))

    def trace(self) -> Array:
        """A closed polyline (n × 2) along the outline, for drawing."""
        return self.arcs.trace()

    def stored(self) -> dict[str, Any]:
        """The shape as JSON holds it. `shape_from_stored` reads it back."""
        return {"kind": self.kind} | {f.name: np.array(getattr(self, f.name)).tolist() for f in fields(self)}


def _area_and_centroid(arcs: Arcs) -> tuple[float, Point]:
    origin = arcs.powers[0, 0]
    z, dz = arcs.moved(-origin).quadrature()
    swept = (z.conj() * dz).imag / 2
    centroid = origin + 2 / 3 * (swept * z).sum() / swept.sum()
    return float(swept.sum()), (float(centroid.real), float(centroid.imag))


def length(name: str, value: object) -> float:
    if (result := number(name, value)) <= 0:
        raise DesignError(f"{name} is {result:g}, and must be above 0. Try 0.25.", name)
    return number_between(name, result, SHORTEST, FARTHEST)


def point(name: str, value: object) -> Point:
    if number_array(name, value).shape != (2,):
        raise DesignError(f"{name} must be a pair of numbers, such as (0.1, 0.2).", name)
    x, y = (number_between(name, v, -FARTHEST, FARTHEST) for v in np.asarray(value, dtype=object))
    return x, y


def _elliptic(centre: Point, first: complex, second: complex) -> Curve:
    origin = complex(*centre)
    return lambda t: as_pairs(origin + first * np.cos(2 * np.pi * t) + second * np.sin(2 * np.pi * t))


@dataclass(frozen=True)
class Circle(Shape):
    kind = "circle"
    R: float
    centre: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "R", length("R", self.R))
        object.__setattr__(self, "centre", point("centre", self.centre))

    @property
    def area(self) -> float:
        return np.pi * self.R**2

    @property
    def perimeter(self) -> float:
        return 2 * np.pi * self.R

    @property
    def centroid(self) -> Point:
        return self.centre

    def outline(self) -> Loop:
        return [_elliptic(self.centre, self.R, 1j * self.R)]

    def _scaled(self, factor: float, centroid: Point) -> Self:
        return replace(self, R=factor * self.R, centre=centroid)

    def _turned(self, degrees: float) -> Self:
        return self


@dataclass(frozen=True)
class Ellipse(Shape):
    """Semi-axes a and b, with a turned `angle` degrees anticlockwise from x1."""

    kind = "ellipse"
    a: float
    b: float
    angle: float = 0.0
    centre: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "a", length("semi-axis a", self.a))
        object.__setattr__(self, "b", length("semi-axis b", self.b))
        object.__setattr__(self, "angle", number("angle", self.angle))
        object.__setattr__(self, "centre", point("centre", self.centre))

    @property
    def area(self) -> float:
        return np.pi * self.a * self.b

    @property
    def centroid(self) -> Point:
        return self.centre

    def outline(self) -> Loop:
        axis = np.exp(1j * np.radians(self.angle % 360))
        return [_elliptic(self.centre, self.a * axis, 1j * self.b * axis)]

    def _scaled(self, factor: float, centroid: Point) -> Self:
        return replace(self, a=factor * self.a, b=factor * self.b, centre=centroid)

    def _turned(self, degrees: float) -> Self:
        return replace(self, angle=self.angle + degrees)


@dataclass(frozen=True, init=False)
class ThroughPoints(Shape):
    """An outline through points given in either sense. A point that repeats the one before is dropped."""

    points: tuple[Point, ...]

    def __init__(self, points: Any) -> None:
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


class Polygon(ThroughPoints):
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
    """The periodic cubic spline through the points, parametrised by the distance between them."""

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


KINDS: dict[str, type[Shape]] = {shape.kind: shape for shape in (Circle, Ellipse, Polygon, Spline)}


def checked_obstacles(obstacles: object) -> tuple[Shape, ...]:
    if not isinstance(obstacles, Sequence) or not all(isinstance(shape, Shape) for shape in obstacles):
        raise DesignError("obstacles must be a list of shapes, such as [Circle(0.25)].", "obstacles")
    if not 1 <= len(obstacles) <= MAX_OBSTACLES:
        raise DesignError(
            f"A cell needs 1 to {MAX_OBSTACLES} obstacles, not {len(obstacles)}. Try [Circle(0.25)].",
            "obstacles",
        )
    if (count := sum(len(getattr(shape, "points", ())) for shape in obstacles)) > MAX_POINTS_IN_ALL:
        raise DesignError(
            f"The obstacles have {count:,} points in all, and the most is {MAX_POINTS_IN_ALL:,}.",
            "obstacles",
        )
    return tuple(obstacles)


def shape_from_stored(stored: object) -> Shape:
    """The shape that `Shape.stored` wrote."""
    if not isinstance(stored, dict):
        example = Circle(0.25).stored()
        raise DesignError(f"A shape must be like {example}, not {reprlib.repr(stored)}.", "obstacles")
    choice("kind", stored.get("kind"), KINDS)
    shape = KINDS[stored["kind"]]
    values = {name: value for name, value in stored.items() if name != "kind"}
    for name in values:
        choice(f"Each entry of this {shape.kind}", name, [f.name for f in fields(shape)])
    for f in fields(shape):
        if f.default is MISSING and f.name not in values:
            raise DesignError(f"This {shape.kind} lacks its {f.name!r}.", f.name)
    return shape(**values)
