"""Obstacles. A shape only has to give its outline; the mesher knows nothing else about it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..errors import DesignError, number, number_array
from ..types import Array

Curve = Callable[[Array], Array]
"""A smooth curve: n parameters in [0, 1] give n × 2 points. The solid is on its left."""

Loop = list[Curve]
"""Curves joined end to start, up to a period of the lattice. Corners lie only at the joins."""


class Shape(ABC):
    @property
    @abstractmethod
    def area(self) -> float: ...

    @property
    @abstractmethod
    def perimeter(self) -> float: ...

    @abstractmethod
    def outline(self) -> Loop:
        """The boundary, anticlockwise."""


def point(name: str, value: object) -> tuple[float, float]:
    pair = number_array(name, value)
    if pair.shape != (2,):
        raise DesignError(f"{name} must be a pair of numbers, such as (0.1, 0.2).", name)
    return float(pair[0]), float(pair[1])


def line(start: Array, end: Array) -> Curve:
    return lambda t: start + t[:, None] * (end - start)


@dataclass(frozen=True)
class Circle(Shape):
    R: float
    centre: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "R", number("R", self.R))
        object.__setattr__(self, "centre", point("centre", self.centre))
        if self.R <= 0:
            raise DesignError(f"A circle's radius is {self.R:g}, and must be above 0. Try 0.25.", "R")

    @property
    def area(self) -> float:
        return np.pi * self.R**2

    @property
    def perimeter(self) -> float:
        return 2 * np.pi * self.R

    def arc(self, start: float, end: float) -> Curve:
        def curve(t: Array) -> Array:
            angle = start + t * (end - start)
            return np.asarray(self.centre) + self.R * np.column_stack([np.cos(angle), np.sin(angle)])

        return curve

    def outline(self) -> Loop:
        return [self.arc(0, 2 * np.pi)]
