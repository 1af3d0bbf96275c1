"""Solves for the stages of one Radau step, on a mesh's banded equations."""

from typing import NamedTuple

import numpy as np

from ...numerics import zgbtrf, zgbtrs
from ...types import Array
from .elements import Equations
from .radau import COUPLE, DECOUPLE, DERIVATIVE, EIGENVALUES, INTEGRAL, POINTS, STAGES, extrapolation
from .short_arrays import largest

MAX_ITERATIONS = 16
PAIRS = STAGES // 2
_STAGE_POINTS = POINTS[1:, None]
_LINEARISED_AT = STAGES // 2 + 1  # the stage. One just past the middle takes the fewest iterations.
# To the decoupled rates, from amounts at the stages, a steady rate, and a rate that rises through the step.
_TO_RATES = np.column_stack([EIGENVALUES * DECOUPLE, DECOUPLE.sum(axis=1), DECOUPLE @ POINTS[1:]])
# From the decoupled changes and the start, to the values at `POINTS`, and to their integrals at the stages.
_TO_VALUES = np.column_stack([np.vstack([np.zeros(PAIRS), COUPLE]), np.ones(STAGES + 1)])
_TO_INTEGRALS = np.column_stack([COUPLE / EIGENVALUES.T, POINTS[1:]])


class Stages(NamedTuple):
    """C and θ at the `radau.POINTS` of a step."""

    C: Array
    coverage: Array
    length: float
    iterations: int


class Stepper:
    """The feed is `feed` at a step's start, and gains `rise` over it. It never passes `level`.

    Where the walls saturate, a step gives None if its iteration does not converge. It carries the step
    `before` on as a first guess, and its `tolerance` is on C, then on θ.
    """

    def __init__(self, equations: Equations, level: float) -> None:
        self.equations, self._level = equations, level
        self._band = np.empty((PAIRS, *equations.band.shape), complex)
        self._diagonal = self._band[:, :, 2 * equations.order]
        self._columns = self._band.reshape(-1, self._band.shape[2]).T
        self._inertia = EIGENVALUES * equations.mass
        self._sources = np.zeros((STAGES + 2, equations.size))
        self._length = 0.0
        if equations.saturates:
            # What the wall at a fixed inlet takes comes straight from the feed.
            self._room = equations.room.copy()
            self._room[0] *= not equations.fixed
            self._gain = largest(equations.from_walls(self._room) / equations.volume)

    def linear(self, C: Array, feed: float, rise: float, length: float) -> Stages:
        """Without saturation one solve is exact, and its factors serve every step of this length."""
        if length != self._length:
            self._factorise(self._inertia / length)
            self._length = length
        sources = self._sources[STAGES:]
        sources[0], sources[1, 0] = self.equations.flux(C, feed), self.equations.inflow * rise
        changes = self._solve(_TO_RATES[:, STAGES:].dot(sources))
        return Stages(_from(C, COUPLE.dot(changes).real), np.empty((STAGES + 1, 0)), length, 1)

    def by_exposure(
        self,
        C: Array,
        coverage: Array,
        feed: float,
        rise: float,
        length: float,
        before: Stages | None,
        tolerance: tuple[float, float],
    ) -> Stages | None:
        """Where the sink is in proportion to 1 − θ, that falls as the exponential of the exposure ∫C dt.

        Its fall is split into a part linear in the exposure, which joins the band, and a rest, which is
        iterated on. Every iterate balances the solute.
        """
        equations, sources = self.equations, self._sources
        at_walls, from_walls = equations.at_walls, equations.from_walls
        free, rate, room = 1 - coverage, equations.clean * -length, self._room / length
        guess = extrapolation(length / before.length).dot(before.C) + C if before else C
        guess = np.minimum(np.maximum(guess, 0), self._level)
        exponent = at_walls(INTEGRAL.dot(guess) if before else _STAGE_POINTS * guess) * rate
        fall = np.expm1(exponent)
        fall *= free
        slope = free + fall[_LINEARISED_AT]
        sink = from_walls(room * rate * slope)
        self._factorise(self._inertia / length - sink)
        sources[STAGES], sources[-1, 0] = equations.flux(C, feed) + sink * C, equations.inflow * rise
        unknowns = np.empty((PAIRS + 1, len(C)), complex)
        unknowns[-1] = C
        amounts, changes = sources[:STAGES], unknowns[:-1]
        rest, previous, earlier = fall - slope * exponent, np.inf, None
        for iteration in range(1, MAX_ITERATIONS + 1):
            amounts[:] = from_walls(rest * room)
            self._solve(_TO_RATES.dot(sources, out=changes))
            exponent = at_walls(_TO_INTEGRALS.dot(unknowns).real) * rate
            # An iterate's exposure may be far below 0, and must not overflow.
            fall = np.expm1(np.minimum(exponent, 1))
            fall *= free
            exponent *= slope
            fall -= exponent
            defect = largest(fall - rest)
            if defect <= tolerance[1]:
                values = _TO_VALUES.dot(unknowns).real.copy()
                # How far C moves for a defect in θ: at most the walls' room over the fluid's, and once it has
                # been seen to move, a safe multiple of that.
                gain = self._gain
                if earlier is not None:
                    gain = 3 * largest(values - _TO_VALUES.dot(earlier).real) / previous
                if gain * defect <= tolerance[0]:
                    return Stages(values, _from(coverage, -(rest + exponent)), length, iteration)
            if not defect < (previous if iteration > 2 else 1e30):
                break
            rest, previous, earlier = fall, defect, unknowns.copy()
        return None

    def by_rates(
        self,
        C: Array,
        coverage: Array,
        feed: float,
        rise: float,
        length: float,
        before: Stages | None,
        tolerance: tuple[float, float],
    ) -> Stages | None:
        """Where a film limits the sink: a simplified Newton iteration on C and θ."""
        equations = self.equations
        at_walls, from_walls = equations.at_walls, equations.from_walls
        rates, derivative = EIGENVALUES / length, DERIVATIVE / length
        dC, dθ = np.zeros((STAGES, len(C))), np.zeros((STAGES, len(coverage)))
        if before:
            onward = extrapolation(length / before.length)
            dC = np.minimum(np.maximum(onward.dot(before.C), -C), self._level - C)
            dθ = np.minimum(np.maximum(onward.dot(before.coverage), 0), 1 - coverage)
        stage_C, stage_θ = C + dC, coverage + dθ
        middle = stage_θ[STAGES // 2]
        # θ is eliminated node by node, which leaves a band in C alone.
        inverse = 1 / (rates + equations.filling_slope(middle) * at_walls(stage_C[STAGES // 2]))
        response = equations.filling(middle) * inverse
        room = rates * self._room
        self._factorise(rates * equations.mass + from_walls(room * response))

        # The balance of solute is linear, so the first iteration meets it and the later ones keep it.
        stored = equations.mass * dC + from_walls(self._room * dθ)
        imbalance = DECOUPLE.dot(
            equations.transport(stage_C, feed + rise * POINTS[1:]) - derivative.dot(stored)
        )
        previous = np.inf
        for iteration in range(1, MAX_ITERATIONS + 1):
            uptake = equations.filling(coverage + dθ) * at_walls(C + dC)
            loading = DECOUPLE.dot(uptake - derivative.dot(dθ)) * inverse
            solved = self._solve(imbalance - from_walls(room * loading))
            more_C, more_θ = COUPLE.dot(solved).real, COUPLE.dot(loading + response * at_walls(solved)).real
            dC, dθ, imbalance = dC + more_C, dθ + more_θ, 0
            size = max(largest(more_C) / tolerance[0], largest(more_θ) / tolerance[1])
            # The next change will be smaller by about this, which is no less than the walls' own change.
            contraction = 1 if iteration == 1 else max(2 * size / previous, largest(dθ) / 2)
            if size * min(contraction, 1) <= 1:
                return Stages(_from(C, dC), _from(coverage, dθ), length, iteration)
            if not size < (previous if iteration > 2 else 1e30):
                break
            previous = size
        return None

    def _factorise(self, diagonal: Array) -> None:
        """The pairs of stages are blocks along one band."""
        order = self.equations.order
        self._band[:] = self.equations.band
        self._diagonal += diagonal
        self._factors, self._pivots, _ = zgbtrf(self._columns, order, order, overwrite_ab=True)

    def _solve(self, right: Array) -> Array:
        """In place: `right` must be complex and contiguous."""
        order = self.equations.order
        zgbtrs(self._factors, order, order, right.ravel(), self._pivots, overwrite_b=True)
        return right


def _from(start: Array, changes: Array) -> Array:
    values = np.empty((STAGES + 1, len(start)))
    values[0] = start
    np.add(start, changes, out=values[1:])
    return values
