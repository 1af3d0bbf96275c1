"""A family of cells: any two of φ, the obstacles' size and a fix the third, and rules say which can exist."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from ..geometry.shapes import Shape
from ..results import Result, data_frame
from ..tables.fast_flow import FastFlowCoefficients
from ..types import Array, Indices, Mask, Progress
from .source import Coefficients

if TYPE_CHECKING:
    from pandas import DataFrame

Given = Mapping[str, Array]
Interval = tuple[float, float]


class Geometry(NamedTuple):
    """Many cells, in flat arrays."""

    phi: Array
    size: Array  # a circle's radius, or the scale of custom shapes
    a: Array
    gaps: Array  # over the obstacles' size, with a row for each kind of neighbour

    def of(self, name: str) -> Array:
        """The quantity that a user calls `name`."""
        return getattr(self, "size" if name in ("R", "scale") else name)


@dataclass(frozen=True, eq=False, repr=False)
class Properties(Result):
    """The geometry and the homogenised coefficients of cells. All are dimensionless.

    Each has the shape of the input: a float for numbers, and an array for arrays. Direction 1 is along
    the filter, and 2 is across it.

    Attributes
    ----------
    phi : array
        The porosity φ.
    R, a : array
        The obstacles' radius and their spacing along the filter, in cell heights h.
    K11, K22, K12 : array
        The permeability, in units of h². K12 is 0 for circles.
    D11, D22, D12 : array
        The effective diffusivity, relative to that in open fluid. The net diffusivity is φ times this.
        At a cell Péclet number above 0, D11 and D22 are dispersion coefficients.
    F : array
        The wall area per volume of fluid, in units of 1/h.
    """

    phi: Array
    R: Array
    a: Array
    K11: Array
    K22: Array
    D11: Array
    D22: Array
    F: Array
    K12: Array
    D12: Array

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each cell."""
        return data_frame(vars(self))

    def reshaped(self, shape: tuple[int, ...]) -> Self:
        """The same cells, in arrays of another shape."""
        return type(self)(*(row.reshape(shape)[()] for row in vars(self).values()))


@dataclass(frozen=True)
class Rule:
    """One way in which a cell can be impossible, and the words that say so."""

    fault: str
    quantity: str
    worst: int  # +1 if high values break it, −1 if low ones do
    limit: str | Callable[[Geometry], str]
    broken: Callable[[Geometry], Mask]
    # The row of the gaps that shows where it is most broken, if the quantity does not.
    gap: int | None = None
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
        """The three quantities, of which any two fix the third."""
        return "phi", self.size, "a"

    @abstractmethod
    def resolve(self, given: Given) -> Geometry:
        """The third quantity and the gaps, of possible cells."""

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
    def look_up(self, geometry: Geometry) -> Properties:
        """K, D and F from the family's table."""

    @abstractmethod
    def at_rest(self, geometry: Geometry, wall_rate: Array | float) -> Coefficients:
        """The coefficients of the paper's model, with γ = `wall_rate`."""

    @abstractmethod
    def in_flow(self, size: Array, a: Array, cell_peclet: Array | float, /) -> FastFlowCoefficients:
        """What the fast-flow model needs of each cell. A `DesignError` if that is not tabulated."""

    def fast_flow_margins(self, geometry: Geometry) -> Array:
        """Rows that are all above 0 just where `in_flow` has the cell."""
        return -np.ones((1, len(geometry.a)))

    def fast_flow_bounds(self, name: str, other: str, values: Array, near: Any = None) -> tuple[Array, Array]:
        """As `bounds`, among the cells that `in_flow` has."""
        return np.full_like(values, np.inf), np.full_like(values, -np.inf)

    def geometry(self, given: Given) -> Geometry:
        """`resolve`, for values that may be impossible."""
        with np.errstate(all="ignore"):
            return self.resolve(given)

    def broken_rule(self, given: Given, geometry: Geometry) -> Rule | None:
        """The first rule that any of the cells breaks."""
        rules = (rule for rule in self.rules if not rule.own or rule.quantity in given)
        return next((rule for rule in rules if rule.broken(geometry).any()), None)

    def clearance(self, given: Given) -> Array:
        """Smooth rows, all above 0 just where the cell is possible and no gap is closed."""
        geometry = self.geometry(given)
        return np.vstack([geometry.gaps, geometry.size, geometry.a])

    def properties(self, given: Given) -> Properties:
        """`look_up`, from the two quantities that were given."""
        return self.look_up(self.resolve(given))

    def usual(self) -> Self:
        """The family narrowed to the cells that one table covers."""
        return self

    def tabulated(self, given: Given, progress: Progress | None = None) -> Self:
        """The family, ready to give K and D of these possible cells."""
        return self
