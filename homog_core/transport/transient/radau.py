"""The matrices of the Radau IIA collocation method (Hairer and Wanner).

SciPy's stiff integrators do not serve here. Its BDF methods are not A-stable, and crawl once a front at
high Pe has excited waves; its Radau has a low order and no banded solver.
"""

import numpy as np
from numpy.polynomial import legendre

from ...types import Array
from .short_arrays import powers

STAGES = 10  # an even number, so that the stages decouple into complex pairs
# A step's polynomial is held by its values at these shares of the step: the start, then the stages.
POINTS = np.r_[0, (legendre.legroots(np.r_[np.zeros(STAGES - 1), -1, 1]).real[:-1] + 1) / 2, 1]
TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * POINTS - 1, STAGES))
_TO_POWERS = np.linalg.inv(np.vander(2 * POINTS - 1, increasing=True))
# The rates at the stages from the changes since the start, and its inverse: the Runge–Kutta matrix.
DERIVATIVE = 2 * legendre.legval(2 * POINTS - 1, legendre.legder(TO_LEGENDRE)).T[1:, 1:]
INTEGRAL = np.linalg.inv(DERIVATIVE)
_values, _vectors = np.linalg.eig(DERIVATIVE)
_upper = _values.imag > 0
EIGENVALUES = _values[_upper, None]
DECOUPLE, COUPLE = np.linalg.inv(_vectors)[_upper], 2 * _vectors[:, _upper]
# A cubic through the end of the last step carries it on, as a first guess.
_DEGREES = np.arange(1.0, 4)
_POWERS, _FIT = POINTS[1:, None] ** _DEGREES, np.linalg.pinv((POINTS[:, None] - 1) ** _DEGREES)
_FIT[:, -1] -= _FIT.sum(axis=1)


def interpolation(shares: Array) -> Array:
    """The matrix that takes values at `POINTS` to values at these shares of the step."""
    return powers(2 * shares - 1, STAGES).dot(_TO_POWERS)


def extrapolation(ratio: float) -> Array:
    """The matrix that takes a step's values to the changes in a step `ratio` times as long."""
    return (_POWERS * ratio**_DEGREES).dot(_FIT)
