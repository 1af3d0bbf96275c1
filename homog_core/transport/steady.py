"""`solve_filter`: the steady one-dimensional filter."""

import reprlib
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..errors import DesignError, choice, number_between
from ..medium.medium import Medium
from ..types import Array
from . import panels
from .slabs import solve_slabs

Inlet = Literal["fixed", "flux"]
INLETS = "fixed", "flux"
MAX_RATE = 1e100
# How far C may stray from a straight line between nodes, by estimate. The promise is 1e-4.
STRAIGHTNESS = 7e-5


@dataclass(frozen=True, eq=False)
class FilterSolution:
    x: Array
    C: Array
    C_out: float
    pressure: Array  # for a unit flux, and 0 at the outlet
    pressure_drop: float
    uptake: Array  # γφFC
    removal_rate: float  # the integral of the uptake
    fraction_removed: float  # of `inflow`
    inflow: float  # the solute that enters, by flow and by diffusion


def check_conditions(medium: object, Pe: object, gamma: object, inlet: object) -> tuple[float, float]:
    if not isinstance(medium, Medium):
        raise DesignError(
            f"medium must be a Medium, such as Medium(phi=0.8, a=1), not {reprlib.repr(medium)}."
        )
    Pe, gamma = number_between("Pe", Pe, 0, MAX_RATE), number_between("gamma", gamma, 0, MAX_RATE)
    choice("inlet", inlet, INLETS)
    if inlet == "flux" and Pe == 0:
        raise DesignError(
            "The flux inlet feeds nothing at Pe = 0. Raise Pe above 0, or use the fixed inlet.", "Pe"
        )
    return Pe, gamma


def solve_filter(medium: Medium, *, Pe: float, gamma: float, inlet: Inlet = "fixed") -> FilterSolution:
    """Solve (φ D11 C′ − Pe C)′ = γ φ F C on 0 ≤ x ≤ 1, with C′(1) = 0.

    At x = 0 the fixed inlet has C = 1, and the flux inlet has Pe C − φ D11 C′ = Pe.
    """
    Pe, gamma = check_conditions(medium, Pe, gamma, inlet)
    edges = medium._edges(panels.EVEN)
    while True:
        x = panels.nodes(edges)
        coefficients = medium._coefficients(x)
        (drag, resistance, surface), tilt, bend = panels.integrate(edges, coefficients)
        C, q, removal, bow = solve_slabs(resistance, gamma * surface, Pe)
        # The tilt that makes a panel's ends exact moves its middle a little.
        first, second = C[:-1:2] - C[1::2], C[1::2] - C[2::2]
        stray = np.maximum(np.maximum(bow[::2], bow[1::2]), np.abs(first - second) / 8)
        stray += np.abs(tilt[1:]).max(axis=0) * (first + second) / 8
        finer = panels.refine(edges, np.maximum(bend / panels.BEND, stray / STRAIGHTNESS))
        if finer is None:
            break
        edges = finer

    inflow = Pe + float(q[0])
    fraction = min(removal / inflow, 1.0) if inflow else 0.0
    if inlet == "flux":
        C, removal, inflow = C * (Pe / inflow), fraction * Pe, Pe
    pressure = _pressure(drag)
    uptake = gamma * coefficients[2] * C
    return FilterSolution(x, C, float(C[-1]), pressure, float(pressure[0]), uptake, removal, fraction, inflow)


def _pressure(drag: Array) -> Array:
    pressure = np.zeros(len(drag) + 1)
    np.cumsum(drag[::-1], out=pressure[-2::-1])
    # The slabs' tilt is a third too steep for the value between them.
    pressure[1::2] -= (drag[1::2] - drag[::2]) / 8
    return pressure
