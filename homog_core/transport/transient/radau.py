"""One step of the Radau IIA collocation method (Hairer and Wanner), on a mesh's banded equations.

SciPy's stiff integrators do not serve here. Its BDF methods are not A-stable, and crawl once a front at
high Pe has excited waves; its Radau has a low order and no banded solver.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg.blas import idamax
from scipy.linalg.lapack import zgbtrf, zgbtrs

from ...types import Array
from .elements import Equations

STAGES = 10  # an even number, so that the stages decouple into complex pairs
MAX_ITERATIONS = 16
# A step's polynomial is held by its values at these shares of the step: the start, then the stages.
POINTS = np.r_[0, (legendre.legroots(np.r_[np.zeros(STAGES - 1), -1, 1]).real[:-1] + 1) / 2, 1]
TO_LEGENDRE = np.linalg.inv(legendre.legvander(2 * POINTS - 1, STAGES))
_TO_POWERS = np.linalg.inv(np.vander(2 * POINTS - 1, increasing=True))
# The rates at the stages from the changes since the start, and its inverse: the Runge–Kutta matrix.
DERIVATIVE = 2 * legendre.legval(2 * POINTS - 1, legendre.legder(TO_LEGENDRE)).T[1:, 1:]
INTEGRAL = np.linalg.inv(DERIVATIVE)
_values, _vectors = np.linalg.eig(DERIVATIVE)
_upper = _values.imag > 0
_EIGENVALUES = _values[_upper, None]
_DECOUPLE, _COUPLE = np.linalg.inv(_vectors)[_upper], 2 * _vectors[:, _upper]
# A cubic through the end of the last step carries it on, as a first guess.
_DEGREES = np.arange(1.0, 4)
_POWERS, _FIT = POINTS[1:, None] ** _DEGREES, np.linalg.pinv((POINTS[:, None] - 1) ** _DEGREES)
_FIT[:, -1] -= _FIT.sum(axis=1)


def interpolation(shares: Array) -> Array:
    """The matrix that takes values at `POINTS` to values at these shares of the step."""
    return np.vander(2 * shares - 1, STAGES + 1, increasing=True) @ _TO_POWERS


def extrapolation(ratio: float) -> Array:
    """The matrix that takes a step's values to the changes in a step `ratio` times as long."""
    return (_POWERS * ratio**_DEGREES).dot(_FIT)


def largest(values: Array) -> float:
    """The largest magnitude. BLAS finds it several times faster than NumPy does in a short array."""
    flat = values.ravel()
    return abs(flat.item(idamax(flat))) if flat.size else 0.0


class Changes(NamedTuple):
    """The changes in C and θ from the start of a step to each of its stages."""

    C: Array
    coverage: Array
    iterations: int


class Stepper:
    """Solves for a step's stages, by a simplified Newton iteration if the walls saturate."""

    def __init__(self, equations: Equations) -> None:
        self.equations = equations
        self._band = np.tile(equations.band.astype(complex), (STAGES // 2, 1))
        self._length = 0.0
        if equations.saturates:
            # What the wall at a fixed inlet takes comes straight from the feed.
            self._room = equations.room.copy()
            self._room[0] *= not equations.fixed

    def linear(self, C: Array, feed: Array, length: float) -> Changes:
        """Without saturation one solve is exact, and its factors serve every step of this length."""
        if length != self._length:
            self._factorise(_EIGENVALUES / length * self.equations.mass)
            self._length = length
        flux = self.equations.transport(C[None], feed[:1]).repeat(STAGES, axis=0)
        flux[:, 0] += self.equations.inflow * (feed - feed[0])
        return Changes((_COUPLE @ self._solve(_DECOUPLE @ flux)).real, np.empty((STAGES, 0)), 1)

    def saturating(
        self,
        C: Array,
        coverage: Array,
        feed: Array,
        length: float,
        guess: Changes,
        tolerance: tuple[float, float],
    ) -> Changes | None:
        """None if the iteration does not converge. `tolerance` is on C, then on θ."""
        equations = self.equations
        at_walls, from_walls = equations.at_walls, equations.from_walls
        rates, derivative = _EIGENVALUES / length, DERIVATIVE / length
        dC, dθ = guess.C, guess.coverage
        stage_C, stage_θ = C + dC, coverage + dθ
        middle = stage_θ[STAGES // 2]
        # θ is eliminated node by node, which leaves a band in C alone.
        inverse = 1 / (rates + equations.filling_slope(middle) * at_walls(stage_C[STAGES // 2]))
        response = equations.filling(middle) * inverse
        room = rates * self._room
        self._factorise(rates * equations.mass + from_walls(room * response))

        # The balance of solute is linear, so the first iteration meets it and the later ones keep it.
        stored = equations.mass * dC + from_walls(self._room * dθ)
        imbalance = _DECOUPLE.dot(equations.transport(stage_C, feed) - derivative.dot(stored))
        previous = np.inf
        for iteration in range(1, MAX_ITERATIONS + 1):
            uptake = equations.filling(coverage + dθ) * at_walls(C + dC)
            loading = _DECOUPLE.dot(uptake - derivative.dot(dθ)) * inverse
            solved = self._solve(imbalance - from_walls(room * loading))
            more_C, more_θ = _COUPLE.dot(solved).real, _COUPLE.dot(loading + response * at_walls(solved)).real
            dC, dθ, imbalance = dC + more_C, dθ + more_θ, 0
            size = max(largest(more_C) / tolerance[0], largest(more_θ) / tolerance[1])
            # The next change will be smaller by about this, which is no less than the walls' own change.
            contraction = 1 if iteration == 1 else max(2 * size / previous, largest(dθ) / 2)
            if size * min(contraction, 1) <= 1:
                return Changes(dC, dθ, iteration)
            if not size < (previous if iteration > 2 else 1e30):
                break
            previous = size
        return None

    def _factorise(self, diagonal: Array) -> None:
        """The pairs of stages are blocks along one band."""
        order, band = self.equations.order, self._band.copy()
        band[:, 2 * order] += diagonal.ravel()
        self._factors, self._pivots, _ = zgbtrf(band.T, order, order, overwrite_ab=True)

    def _solve(self, right: Array) -> Array:
        order = self.equations.order
        solved, _ = zgbtrs(self._factors, order, order, right.ravel(), self._pivots, overwrite_b=True)
        return solved.reshape(right.shape)
