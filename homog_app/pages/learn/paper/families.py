"""The lines through the attainable region along which the paper plots."""

import numpy as np

from homog_core import Properties, properties
from homog_core.medium.families import cells_of
from homog_core.types import Array

RADII, POROSITIES = (0.1, 0.2, 0.3, 0.4, 0.49), (0.65, 0.7, 0.8, 0.9, 0.95)
# Closer together at the ends, where gaps close and K and D change by decades.
_END = np.r_[0, np.geomspace(1e-4, 0.06, 28)]
SHARES = np.r_[_END, np.linspace(0.07, 0.93, 73), 1 - _END[::-1]]


def limits(name: str, held: str, value: float) -> tuple[float, float]:
    """The attainable range of one quantity, with another held."""
    low, high = cells_of().bounds(name, held, np.array(value))
    return float(low), float(high)


def _across(name: str, held: str, value: float) -> Array:
    low, high = limits(name, held, value)
    return low + SHARES * (high - low)


def at_radius(R: float) -> Properties:
    """Cells of one radius."""
    return properties(R=R, phi=_across("phi", "R", R)[:-1])


def at_porosity(phi: float) -> Properties:
    """Cells of one porosity."""
    return properties(phi=phi, R=_across("R", "phi", phi))


def square() -> Properties:
    """Cells with a = 1."""
    return properties(R=SHARES[1:] / 2, a=1)


def touching() -> Properties:
    """Obstacles that touch along the flow."""
    return properties(R=SHARES[1:] / 2, a=SHARES[1:])


def least_D11(R: Array) -> Properties:
    """The cell of each radius whose D11 is least, by narrowing a bracket on a."""
    low, high, rows = 2 * R, 6 * R, np.arange(len(R))
    for _ in range(6):
        a = np.linspace(low, high, 17, axis=1)
        best = properties(R=R[:, None], a=a).D11.argmin(axis=1).clip(1, 15)
        low, high = a[rows, best - 1], a[rows, best + 1]
    return properties(R=R, a=(low + high) / 2)
