"""A family of cells: any two of φ, the obstacles' size and a fix the third, and rules say which can exist."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from ..geometry.shapes import Shape
from ..types import Array, Indices, Mask, Progress

Given = Mapping[str, Array]
Interval = tuple[float, float]


class Geometry(NamedTuple):
    phi: Array
    R: Array  # the size: a circle's radius, or the scale of custom shapes
    a: Array
    gaps: Array  # over the obstacles' size, with a row for each kind of neighbour

    def of(self, name: str) -> Array:
        return getattr(self, "R" if name == "scale" else name)


@dataclass(frozen=True, eq=False)
class Properties:
    """Each has the shape of the input: a float for numbers, and an array for arrays."""

    phi: Array
    R: Array
    a: Array
    K11: Array
    K22: Array
    D11: Array
    D22: Array
    F: Array
    K12: Array  # zero for circles
    D12: Array

    def _reshaped(self, shape: tuple[int, ...]) -> Self:
        return type(self)(*(row.reshape(shape)[()] for row in vars(self).values()))


@dataclass(frozen=True)
class Rule:
    fault: str
    quantity: str
    worst: int  # +1 if high values break it, −1 if low ones do
    limit: str | Callable[[Geometry], str]
    broken: Callable[[Geometry], Mask]
    gap: int | None = (
        None  # The row of the gaps that shows where it is most broken, if the quantity does not.
    )
    own: bool = False  # It applies only if its quantity was given.


VANISHING = [
    Rule("The obstacles vanish", "phi", 1, "must be below 1", lambda g: g.phi >= 1, own=True),
    Rule("There is no fluid", "phi", -1, "must be above 0", lambda g: g.phi <= 0, own=True),
    Rule("The cell has no length", "a", -1, "must be above 0", lambda g: g.a <= 0, own=True),
]


class CellFamily(ABC):
    """`given` holds two flat arrays of one length, by name. Nothing here checks it but `broken_rule`."""

    size: str
    obstacles: tuple[Shape, ...] | None = None
    ranges: Mapping[str, Interval]  # of each quantity, whatever the others are
    rules: Sequence[Rule]
    blocking: Mask  # for each gap: does closing it stop the flow along x?

    @property
    def names(self) -> tuple[str, str, str]:
        return "phi", self.size, "a"

    @abstractmethod
    def resolve(self, given: Given) -> Geometry:
        """For possible cells."""

    @abstractmethod
    def largest(self, a: Array) -> Array:
        """The greatest size."""

    @abstractmethod
    def bounds(self, name: str, other: str, values: Array, near: Any = None) -> tuple[Array, Array]:
        """The least and most that `name` may be, at these values of `other`. Empty where they are impossible.

        Where the possible values form several intervals, this is the one nearest to `near`.
        """

    @abstractmethod
    def tightest(self, start: Given, end: Given) -> tuple[Indices, Array]:
        """Along straight pieces, where a rule may be nearer to breaking than at the ends: (piece, share)."""

    @abstractmethod
    def look_up(self, geometry: Geometry) -> Properties: ...

    @abstractmethod
    def resistances(self, geometry: Geometry) -> Array:
        """Rows 1/K11, 1/(φD11) and φF."""

    def geometry(self, given: Given) -> Geometry:
        """`resolve`, for values that may be impossible."""
        with np.errstate(all="ignore"):
            return self.resolve(given)

    def broken_rule(self, given: Given, geometry: Geometry) -> Rule | None:
        rules = (rule for rule in self.rules if not rule.own or rule.quantity in given)
        return next((rule for rule in rules if rule.broken(geometry).any()), None)

    def clearance(self, given: Given) -> Array:
        """Smooth rows, all above 0 just where the cell is possible and no gap is closed."""
        geometry = self.geometry(given)
        return np.vstack([geometry.gaps, geometry.R, geometry.a])

    def coefficients(self, given: Given) -> Array:
        return self.resistances(self.resolve(given))

    def properties(self, given: Given) -> Properties:
        return self.look_up(self.resolve(given))

    def usual(self) -> Self:
        """The family narrowed to the cells that one table covers."""
        return self

    def tabulated(self, given: Given, progress: Progress | None = None) -> Self:
        """The family, ready to give K and D of these possible cells."""
        return self
