"""One mesh, stepped through time, with the steps' lengths chosen by their error."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ...types import Array
from . import radau, window
from .column import Column
from .damping import Damping
from .elements import ElementMesh
from .feed import Ramp
from .problem import Budget, OutOfWorkError, Problem
from .radau import POINTS, STAGES, Changes, largest
from .window import Window

OVERHEAD = 150  # a solve costs about as much as this many nodes, on top of its own
# The last Legendre coefficient of a step's polynomial may be this many tolerances. The error is the next.
LAST_TERM = 1.5
NEWTON = 0.2  # tolerances
MAX_GROWTH = 10.0  # from one step to the next
_LAST_TERM, _STAGE_POINTS = radau.TO_LEGENDRE[-1, 1:], POINTS[1:]


class Step(NamedTuple):
    """The values at `radau.POINTS`, within the window. Outside it, they are the integrator's."""

    ramp: Ramp
    age: float  # of the ramp, at the start
    length: float
    last: bool  # of the ramp
    window: Window
    C: Array
    coverage: Array
    totals: Array  # the solute that has flowed in, passed, and been lost to walls that never fill
    resolved: bool  # if not, C has errors that will have died away by the next checkpoint

    @property
    def outlet(self) -> Array:
        """C_out."""
        return self.C[:, -1] * self.window.at_outlet


class Integrator:
    """From a clean filter. After each change of feed, C need be right only from the next checkpoint on."""

    def __init__(
        self, column: Column, mesh: ElementMesh, problem: Problem, tolerance: float, budget: Budget
    ) -> None:
        self.column, self.mesh, self.problem = column, mesh, problem
        self.tolerance, self.budget = tolerance, budget
        self.coverage_tolerance = tolerance * coverage_slack(column)
        self._whole = self._window = Window(column, mesh, problem.capacity, 0, len(mesh.volume))
        self.equations = self._whole.equations
        self.C = np.zeros(self.equations.size)
        self.coverage = np.zeros(len(self.equations.room) if self.equations.saturates else 0)
        self.totals, self._level = np.zeros(3), problem.feed.level
        self._size = self._floor = least_size(column, problem)
        self._damping = Damping(column, problem)

    def steps(self, end: float, checkpoints: Array) -> Iterator[Step]:
        """Up to `end`, each as long as its error allows."""
        length = first = 1e-3 * self.column.transit_time
        for ramp, span in self._ramps(end):
            later = checkpoints[np.searchsorted(checkpoints, ramp.start, "right") :]
            wait = float(later[0] - ramp.start) if later.size else 0.0
            if ramp.jumps:
                length = self._damping.safe_length(wait) or first
            length = yield from self._follow(ramp, span, wait, length)

    def repeat(self, end: float, lengths: list[float]) -> Iterator[Step]:
        """The steps of an earlier run, whatever their errors. One that cannot be solved is halved."""
        planned = lengths[::-1]
        for ramp, span in self._ramps(end):
            age, previous = 0.0, None
            while not (previous and previous.last):
                length = planned.pop()
                if changes := self._solve(ramp, age, length, previous):
                    previous = self._accept(ramp, age, length, span, changes, resolved=True)
                    age += length
                    yield previous
                else:
                    planned += [length / 2] * 2

    def _ramps(self, end: float) -> Iterator[tuple[Ramp, float]]:
        """Each ramp that starts before `end`, and how long to follow it."""
        for ramp in self.problem.feed.ramps:
            if ramp.start < end:
                if self.equations.fixed:
                    self.C[0] = ramp.value
                yield ramp, float(min(ramp.end, end) - ramp.start)

    def _follow(self, ramp: Ramp, span: float, wait: float, length: float) -> Generator[Step, None, float]:
        """The steps along one ramp. Returns the length to try next."""
        age, previous, growth, before = 0.0, None, MAX_GROWTH, np.inf
        while not (previous and previous.last):
            safe, left = self._damping.safe_length(wait - age), span - age
            taken = left if length >= left * (1 - 1e-9) else min(length, left / 2)
            if not (changes := self._solve(ramp, age, taken, previous)):
                length, growth = taken / 3, 1.0
                continue
            in_C = largest(_LAST_TERM.dot(changes.C)) / (LAST_TERM * self.tolerance * self._size)
            in_θ = largest(_LAST_TERM.dot(changes.coverage)) / (LAST_TERM * self.coverage_tolerance)
            resolved = in_C <= 1
            if wait > age + taken and self.mesh.order > 1:
                in_C *= self._damping.surviving(wait - age - taken, largest(self.coverage))
            by_C, by_θ = (taken * 0.9 * (error + 1e-30) ** (-1 / STAGES) for error in (in_C, in_θ))
            if not ((in_C <= 1 or taken <= safe) and in_θ <= 1):
                length, growth = max(min(max(by_C, safe), by_θ), taken / 10), 1.0
                continue
            previous = self._accept(ramp, age, taken, span, changes, resolved=resolved)
            yield previous
            age += taken
            if changes.iterations > 4:
                growth = min(growth, 1.0 if changes.iterations > 7 else 2.0)
            # While a front spreads or fades, the length allowed keeps rising: Gustafsson's prediction.
            trend, before = min(max(by_C / before, 1), 1.6), by_C
            longest = max(growth * taken, length if previous.last else 0)
            safe = self._damping.safe_length(wait - age)
            length, growth = min(max(trend * by_C, safe), by_θ, longest), MAX_GROWTH
            if taken < length < 1.2 * taken and not self.equations.saturates:
                length = taken  # which saves a factorisation
        return length

    def _solve(self, ramp: Ramp, age: float, length: float, previous: Step | None) -> Changes | None:
        if self.budget.work < 0 or length < 1e-14 * age + 1e-40:
            raise OutOfWorkError(ramp.start + age)
        size = self._size = max(largest(self.C), ramp.value + ramp.slope * age, self._floor)
        count = len(self.mesh.volume)
        if count >= window.MIN_ELEMENTS:
            constant = None if ramp.slope else ramp.value
            first, last = window.changing(self.equations, self.C, self.coverage, constant, size)
            if not self._window.suits(first, last):
                self._move(first, last + 2 * window.SLACK)
        feed = _feed(ramp, age, length)
        while True:
            own = self._window
            C = self.C[own.nodes]
            if self.equations.saturates:
                tolerance = NEWTON * size * self.tolerance, NEWTON * self.coverage_tolerance
                guess = self._guess(previous, length)
                changes = own.stepper.saturating(C, self.coverage[own.walls], feed, length, guess, tolerance)
            else:
                changes = own.stepper.linear(C, feed, length)
            self.budget.work -= (len(C) + OVERHEAD) * (2 + (changes.iterations if changes else 6))
            if changes is None or own.at_outlet or largest(changes.C[:, -1]) < 30 * window.UNTOUCHED * size:
                return changes
            self._move(own.first, 2 * own.last - own.first)

    def _move(self, first: int, last: int) -> None:
        last = min(last, len(self.mesh.volume))
        whole = (first, last) == (self._whole.first, self._whole.last)
        self._window = (
            self._whole if whole else Window(self.column, self.mesh, self.problem.capacity, first, last)
        )

    def _guess(self, previous: Step | None, length: float) -> Changes:
        """The last step carried on, or no change."""
        own = self._window
        now, used = self.C[own.nodes], self.coverage[own.walls]
        if not (previous and previous.resolved and previous.window is own and length < 3 * previous.length):
            C, coverage = np.zeros((STAGES, len(now))), np.zeros((STAGES, len(used)))
        else:
            onward = radau.extrapolation(length / previous.length)
            C, coverage = onward.dot(previous.C), onward.dot(previous.coverage)
        return Changes(
            np.minimum(np.maximum(C, -now), self._level - now),
            np.minimum(np.maximum(coverage, 0), 1 - used),
            0,
        )

    def _accept(
        self, ramp: Ramp, age: float, length: float, span: float, changes: Changes, *, resolved: bool
    ) -> Step:
        own, Pe = self._window, self.equations.Pe
        C, coverage = _from(self.C[own.nodes], changes.C), _from(self.coverage[own.walls], changes.coverage)
        rates = np.array([Pe * _feed(ramp, age, length), Pe * C[1:, -1], C[1:].dot(own.equations.sink)])
        totals = _from(self.totals, length * radau.INTEGRAL.dot(rates.T))
        self.C[own.nodes], self.coverage[own.walls], self.totals = C[-1], coverage[-1], totals[-1]
        last = age + length >= span * (1 - 1e-12)
        return Step(ramp, age, length, last, own, C, coverage, totals, resolved)


def coverage_slack(column: Column) -> float:
    """How many tolerances θ may be out. Where a film limits the sink, θ meets 1 at a corner."""
    return 1.0 if column.proportional else 15.0


def least_size(column: Column, problem: Problem) -> float:
    """The least C that errors are measured against: the feed's, or what a brief pulse leaves of it."""
    level = problem.feed.level
    return max(min(level, 10 * problem.feed.dose / column.transit_time), 1e-12 * level)


def _feed(ramp: Ramp, age: float, length: float) -> Array:
    return ramp.value + ramp.slope * age + ramp.slope * length * _STAGE_POINTS


def _from(start: Array, changes: Array) -> Array:
    values = np.empty((STAGES + 1, len(start)))
    values[0] = start
    np.add(start, changes, out=values[1:])
    return values
