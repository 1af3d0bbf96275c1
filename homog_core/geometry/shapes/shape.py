"""`Shape`: an obstacle only has to give its outline. The mesher knows nothing else about it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from ...errors import DesignError, number, number_array, number_between
from ...types import Array
from ..arcs import Arcs, Loop, fit_arcs

Point = tuple[float, float]

# In cell heights.
FARTHEST, SHORTEST = 1e5, 1e-12


@dataclass(frozen=True)
class Shape(ABC):
    """An obstacle. Lengths are in cell heights, from the cell's centre."""

    kind: ClassVar[str]

    @abstractmethod
    def outline(self) -> Loop:
        """The boundary, anticlockwise."""

    @abstractmethod
    def _scaled(self, factor: float, centroid: Point) -> Self:
        """As `scaled`, for arguments that are already checked."""

    @abstractmethod
    def _turned(self, degrees: float) -> Self:
        """As `turned`, for an angle that is already checked."""

    @cached_property
    def arcs(self) -> Arcs:
        """The outline, as short polynomial arcs."""
        return fit_arcs(self.outline())

    @property
    def area(self) -> float:
        """In square cell heights."""
        return _area_and_centroid(self.arcs)[0]

    @property
    def perimeter(self) -> float:
        """In cell heights."""
        return float(self.arcs.lengths().sum())

    @property
    def centroid(self) -> Point:
        """The centre of its area."""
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
    """Return `value` as a size that a shape can have."""
    if (result := number(name, value)) <= 0:
        raise DesignError(f"{name} is {result:g}, and must be above 0. Try 0.25.", name)
    return number_between(name, result, SHORTEST, FARTHEST)


def point(name: str, value: object) -> Point:
    """Return `value` as a pair of coordinates."""
    if number_array(name, value).shape != (2,):
        raise DesignError(f"{name} must be a pair of numbers, such as (0.1, 0.2).", name)
    x, y = (number_between(name, v, -FARTHEST, FARTHEST) for v in np.asarray(value, dtype=object))
    return x, y
