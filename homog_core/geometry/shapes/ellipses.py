"""Circles and ellipses."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...errors import number
from ..arcs import Curve, Loop, as_pairs
from .shape import Point, Shape, length, point


def _elliptic(centre: Point, first: complex, second: complex) -> Curve:
    origin = complex(*centre)
    return lambda t: as_pairs(origin + first * np.cos(2 * np.pi * t) + second * np.sin(2 * np.pi * t))


@dataclass(frozen=True)
class Circle(Shape):
    """A circular obstacle.

    Parameters
    ----------
    R : float
        The radius, in cell heights.
    centre : (float, float)
        In cell heights, from the cell's centre.
    """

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
    """An elliptical obstacle.

    Parameters
    ----------
    a, b : float
        The semi-axes, in cell heights.
    angle : float
        The angle of the axis a, in degrees anticlockwise from the direction of flow.
    centre : (float, float)
        In cell heights, from the cell's centre.
    """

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
