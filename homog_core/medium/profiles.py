"""How one quantity varies along the filter, from the inlet at x = 0 to the outlet at x = 1."""

import numbers
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import DesignError, number, number_array
from ..types import Array

MAX_POINTS = 250_000


@dataclass(frozen=True)
class Linear:
    """A profile that is straight along the filter: mid + gradient × (x − ½).

    Parameters
    ----------
    mid : float
        The value at the mid-point x = ½, in the unit of the quantity. `sweep` takes an array too.
    gradient : float
        The change from the inlet to the outlet, in the same unit. `sweep` takes an array too.
    """

    mid: Any
    gradient: Any = 0.0

    def __post_init__(self) -> None:
        for field, words in ("mid", "The mid-point"), ("gradient", "The gradient"):
            value = getattr(self, field)
            many = isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0
            read = number_array if many else number
            object.__setattr__(self, field, read(f"{words} of a Linear profile", value))

    def __call__(self, x: Array) -> Array:
        return self.mid + self.gradient * (x - 0.5)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Piecewise:
    """A profile that is straight between its points.

    Parameters
    ----------
    x : array
        Places along the filter, in order from 0 at the inlet to 1 at the outlet. An x given twice makes a
        step, and at the step the later value holds.
    values : array
        The quantity at each place, in its own unit.

    Examples
    --------
    >>> import homog_core as hc
    >>> two_layers = hc.Medium(phi=hc.Piecewise([0, 0.4, 0.4, 1], [0.9, 0.9, 0.7, 0.7]), a=1)
    >>> two_layers.properties([0.2, 0.8]).phi.tolist()
    [0.9, 0.7]
    """

    x: Array
    values: Array

    def __init__(self, x: ArrayLike, values: ArrayLike) -> None:
        x, values = number_array("x", x), number_array("values", values)
        if x.ndim != 1 or x.shape != values.shape or len(x) < 2:
            raise DesignError(
                "Piecewise needs two flat lists of the same length, at least 2, "
                f"but has {x.size} values of x and {values.size} of the quantity."
            )
        if len(x) > MAX_POINTS:
            raise DesignError(f"Piecewise has {len(x):,} points, and the most is {MAX_POINTS:,}.")
        if (back := np.flatnonzero(np.diff(x) < 0)).size:
            raise DesignError(f"x must not fall, but goes from {x[back[0]]:g} to {x[back[0] + 1]:g}.", "x")
        if max(abs(x[0]), abs(x[-1] - 1)) > 1e-12:
            raise DesignError(f"x must run from 0 to 1, but runs from {x[0]:g} to {x[-1]:g}.", "x")
        x = np.clip(x, 0, 1)
        x[0], x[-1] = 0, 1
        if (thrice := np.flatnonzero(x[2:] == x[:-2])).size:
            raise DesignError(f"x = {x[thrice[0]]:g} is given more than twice. Twice makes a step.", "x")
        for name, array in ("x", x), ("values", values):
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def __call__(self, x: Array) -> Array:
        return np.interp(x, self.x, self.values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Piecewise, (self.x, self.values)

    def __repr__(self) -> str:
        if len(self.x) > 8:
            return f"Piecewise(<{len(self.x):,} points>)"
        return f"Piecewise({self.x.tolist()}, {self.values.tolist()})"

    def before(self, x: Array) -> Array:
        """The limit from the inlet's side."""
        return np.interp(-x, -self.x[::-1], self.values[::-1])


@dataclass(frozen=True)
class Function:
    """A user's function of x. It need not take arrays."""

    name: str
    function: Callable[[Any], Any]

    def __call__(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            try:
                values = np.asarray(self.function(x.copy()))
            except Exception:
                values = np.asarray(None)
            # One number for many x may be a constant, but may as well be a reduction such as np.max.
            if values.shape != x.shape or values.dtype.kind not in "fiu":
                values = np.reshape([self._at(place) for place in x.ravel().tolist()], x.shape)
        if (bad := ~np.isfinite(values)).any():
            raise DesignError(
                f"{self.name} must be finite, but is {values[bad][0]} at x = {x[bad][0]:.6g}.", self.name
            )
        return values.astype(float)

    def _at(self, x: float) -> float:
        try:
            return number("its result", self.function(x))
        except Exception as error:
            raise DesignError(
                f"The function for {self.name} fails at x = {x:.6g}: {error}", self.name
            ) from error


Profile = Linear | Piecewise | Function
ProfileLike = float | Linear | Piecewise | Callable[[Any], Any]


def single(name: str, line: Linear) -> Linear:
    """The line, if it holds no arrays."""
    if type(line.mid) is not float or type(line.gradient) is not float:
        raise DesignError(f"{name} must be a Linear of two numbers. Only sweep takes arrays.", name)
    return line


def as_profile(name: str, value: object) -> Profile:
    """What a user gave for the quantity `name`, as a profile."""
    if isinstance(value, Linear):
        return single(name, value)
    if isinstance(value, Piecewise | Function):
        return value
    if callable(value):
        return Function(name, value)
    if isinstance(value, numbers.Real) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return Linear(number(name, value))
    raise DesignError(
        f"{name} must be a number, Linear, Piecewise or a function of x, not {reprlib.repr(value)}.", name
    )
