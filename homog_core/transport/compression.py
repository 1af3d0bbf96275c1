"""`compress`: a filter squeezed against a screen at its outlet by the drag of its own flow.

The strain is found by Picard's iteration on the steady solver's panels, with Simpson's rule.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from ..errors import DesignError, number_between
from ..medium.circles import circles
from ..medium.conditions import Conditions
from ..medium.medium import Medium
from ..medium.profiles import MAX_POINTS, Piecewise
from ..medium.source import check_source
from ..results import Result, data_frame
from ..types import Array
from . import panels

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_COMPLIANCE, MAX_PRELOAD = 1e12, 100
# Of the second difference over a panel: relatively in the drag, and absolutely in σ. With these, straight
# lines between the nodes keep the loaded filter's ΔP to about 1e-5.
BEND, STRAIN_BEND = 0.004, 4e-5
# In diameters. A throat that the load closes further than this stands for contact: K is 1e-15 of its start.
CLOSED = 1e-6
MAX_ITERATIONS, TOLERANCE = 200, 1e-10


@dataclass(frozen=True, eq=False, repr=False)
class Compression(Result):
    """A filter under load. All is dimensionless.

    Attributes
    ----------
    medium : Medium
        The loaded filter, from x = 0 to 1 along its new length. Solve it with Pe, γ and ε on that length:
        the unloaded filter's Pe × `length`, γ × `length`² and ε / `length`.
    length : float
        The loaded length over the unloaded one.
    pressure_drop : float
        ΔP in the unloaded filter's units, μVL/h².
    strain : array
        The logarithmic strain σ = ln(a₀/a) at each of `X`, which is also the stress over the stiffness.
    X : array
        Places in the unloaded filter, from 0 to 1.
    x : array
        Where each of them lies in the loaded `medium`.
    """

    medium: Medium
    length: float
    pressure_drop: float
    strain: Array
    X: Array
    x: Array

    def to_pandas(self) -> "DataFrame":
        """A table with a row for each place."""
        return data_frame({"X": self.X, "x": self.x, "strain": self.strain})


class OverloadError(DesignError):
    """The obstacles meet. `limit` is the most that works of the `quantity` at fault."""

    limit = 0.0


class _Load(NamedTuple):
    """The solution at the nodes of some panels. It holds only before `contact`."""

    X: Array
    R: Array
    a: Array  # unloaded
    strain: Array
    most: Array  # the strain at which each cell's obstacles meet, or it leaves its table
    pressure_drop: float

    @property
    def contact(self) -> int | None:
        """The first node that is squeezed too far."""
        past = self.strain > self.most
        return int(past.argmax()) if past.any() else None


class Squeezable(Protocol):
    """`Design`, which this folder comes before and so cannot import."""

    def unloaded_medium(self) -> Medium:
        """Its filter with no load."""


def compress(medium: Medium | Squeezable, *, compliance: float, preload: float = 0) -> Compression:
    """Squeeze a filter against a screen at its outlet, by the drag of the flow on its obstacles.

    The obstacles keep their size, and their spacing along the flow shrinks. At the place X in the unloaded
    filter, a = a₀ exp(−σ), with dσ/dX = β exp(−σ)/K11(R, a) and σ(0) = `preload`. This law is ours: the
    paper gives none.

    Parameters
    ----------
    medium : Medium or Design
        The unloaded filter, on any lattice. A design gives only its geometry here: for its own stiffness
        and preload, see `Design.compression`.
    compliance : float
        β = μVL/(h²E), from 0: the pressure scale over the stiffness E. Dimensionless.
    preload : float
        The stress at the inlet over E, from 0, as from a clamp. Dimensionless.

    Returns
    -------
    Compression
        With the loaded `medium`, its `length` and its `pressure_drop`. With no load, `medium` is the same.

    Raises
    ------
    DesignError
        If the obstacles meet. It says where, and at what load.

    Examples
    --------
    >>> import homog_core as hc
    >>> loaded = hc.compress(hc.Medium(R=0.2, a=1), compliance=0, preload=0.1)
    >>> round(loaded.length, 6)  # exp(−0.1)
    0.904837
    """
    medium = medium.unloaded_medium() if hasattr(medium, "unloaded_medium") else medium
    check_source(medium)
    compliance = number_between("compliance", compliance, 0, MAX_COMPLIANCE)
    preload = number_between("preload", preload, 0, MAX_PRELOAD)
    if not isinstance(medium, Medium) or medium.obstacles is not None:
        raise DesignError(
            "Compression is modelled for lattices of circles and of spheres only, not for other obstacles.",
            "obstacles",
        )
    medium.coefficients(np.zeros(1), Conditions(0, 0))  # Refuses a blocked filter.
    load = _solve(medium, compliance, preload)
    if load.contact is not None:
        raise _contact_error(medium, load, compliance, preload)
    x = _running_integral(load.X, np.exp(-load.strain))
    if not (compliance or preload):
        return Compression(medium, 1.0, load.pressure_drop, load.strain, load.X, load.X)
    return Compression(
        _loaded(medium, load, x / x[-1]), float(x[-1]), load.pressure_drop, load.strain, load.X, x / x[-1]
    )


def loaded_pressure_drop(medium: Medium, compliance: float, preload: float) -> float | None:
    """That of `compress`, or None if obstacles meet or very nearly do. It is quick, and checks no input."""
    load = _solve(medium, compliance, preload, locate=False)
    return load.pressure_drop if load.contact is None else None


def _running_integral(X: Array, values: Array) -> Array:
    """From the inlet to each node, by the parabola through each panel's three values."""
    left, middle, right, width = values[:-1:2], values[1::2], values[2::2], X[2::2] - X[:-1:2]
    integral = np.zeros(len(X))
    np.cumsum(width * (left + 4 * middle + right) / 6, out=integral[2::2])
    first_half = width * (5 * left + 8 * middle - right) / 24
    # The clip acts only beside a step, where a parabola overshoots.
    integral[1::2] = np.clip(integral[:-1:2] + first_half, integral[:-1:2], integral[2::2])
    return integral


def _solve(medium: Medium, compliance: float, preload: float, locate: bool = True) -> _Load:
    """Picard's iteration, which needs few steps because an obstacle's drag depends little on its spacing."""
    cells = circles(medium.lattice, medium.depth)
    lattice, edges = cells.lattice, medium.mesh_edges(panels.EVEN)
    shortest = lattice.table_ranges.get("a", (0, 0))[0]
    X, strain = edges, np.full(len(edges), preload)
    while True:
        strain = np.interp(nodes := panels.nodes(edges), X, strain)
        _, R, a, _ = medium.geometry(X := nodes)
        least = lattice.least_spacing(np.minimum(2 * R * (1 + CLOSED * lattice.has_diagonals), 1))
        most = np.maximum(np.log(a / np.maximum(least, shortest)), 0)
        for _ in range(MAX_ITERATIONS):
            shrink = np.exp(-np.minimum(strain, most))
            drag = shrink / lattice.along(R, cells.unchecked(R, a * shrink).gaps)[0]
            integral = _running_integral(X, drag)
            before, strain = strain, preload + compliance * integral
            load = _Load(X, R, a, strain, most + 1e-13, float(integral[-1]))
            if np.abs(np.minimum(strain, most) - np.minimum(before, most)).max() <= TOLERANCE * min(
                strain[-1], 1
            ):
                break
        excess = np.abs((drag[:-1:2] + drag[2::2]) / drag[1::2] - 2) / BEND
        excess = np.maximum(excess, np.abs(strain[:-1:2] + strain[2::2] - 2 * strain[1::2]) / STRAIN_BEND)
        if (contact := load.contact) is not None:
            if not locate:
                return load
            # Past contact nothing counts, and its own place is wanted to three digits.
            panel = max(contact - 1, 0) // 2
            excess[panel:] = 0
            excess = np.where(np.diff(edges) > 1e-4 * edges[1:] + 1e-9, excess, 0)
            excess[panel] = ((edges[panel + 1] - edges[panel]) / (2e-4 * X[contact] + 1e-9)) ** 2 * bool(
                contact
            )
        if (finer := panels.refine(edges, excess)) is None:
            return load
        edges = finer


def _loaded(medium: Medium, load: _Load, x: Array) -> Medium:
    rows = np.array([x, load.R, load.a * np.exp(-np.minimum(load.strain, load.most - 1e-13))])
    if len(x) > MAX_POINTS:
        rows = rows[:, ::2]
    # Nodes that rounding alone keeps apart stand for one point, or for the two sides of a step.
    apart = np.diff(rows[0]) > 1e-13
    first = np.r_[True, apart]
    rows[0] = rows[0, first][first.cumsum() - 1]
    x, R, a = rows[:, first | np.r_[apart, True]]
    return Medium(R=Piecewise(x, R), a=Piecewise(x, a), lattice=medium.lattice, depth=medium.depth)


def _contact_error(medium: Medium, load: _Load, compliance: float, preload: float) -> DesignError:
    assert load.contact is not None
    lattice = circles(medium.lattice, medium.depth).lattice
    R, a, X, strain = (float(row[load.contact]) for row in (load.R, load.a, load.X, load.most))
    gaps = lattice.gaps(np.array([R]), np.array([a * math.exp(-strain)]))[1:, 0]
    if gaps.min() > 10 * CLOSED:
        low, high = lattice.table_ranges["a"]
        fault = f"The spacing leaves its table, which covers a from {low:g} to {high:g},"
    else:
        fault = f"The obstacles meet {'diagonally' if gaps.argmin() else 'along the flow'}"
    where = f"{fault} at x = {X:.3g} of the unloaded filter, "
    where += f"where the stress reaches {strain:.4g} of the stiffness."
    if (room := float(load.most.min())) < 1e-12:
        return DesignError(f"{where} The filter can take no load. Give it a larger spacing.", "a")
    if preload > room:
        name, limit = "preload", 0.999 * room
    else:
        name, limit = "compliance", _greatest_compliance(medium, compliance, preload, room)
    error = OverloadError(f"{where} Keep {name} below {limit:.4g}.", name)
    error.limit = limit
    return error


def _greatest_compliance(medium: Medium, too_much: float, preload: float, room: float) -> float:
    """To three digits, on the side that works."""
    # A guess from the drag under the preload alone, which bisection in the logarithm then mends.
    low = high = min(too_much, (room - preload) / _solve(medium, 0, preload).pressure_drop)
    while low > 1e-300 and _solve(medium, low, preload).contact is not None:
        high, low = low, low / 2
    while low == high or (high < too_much and _solve(medium, high, preload).contact is None):
        low, high = high, min(2 * high, too_much)
        if not low:
            return 0.0
    while high > 1.002 * low:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if _solve(medium, middle, preload).contact is None else (low, middle)
    unit = 10 ** (math.floor(math.log10(low)) - 2)
    return math.floor(low / unit) * unit
