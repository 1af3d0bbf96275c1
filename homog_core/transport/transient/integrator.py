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
from .radau import POINTS, STAGES
from .short_arrays import largest
from .stepper import Stages
from .window import Window

OVERHEAD = 150  # a solve costs about as much as this many nodes, on top of its own
# The last Legendre coefficient of a step's polynomial may be this many tolerances. The error is the next.
LAST_TERM = 1.5
NEWTON = 0.2  # tolerances
# θ follows from the exposure ∫C dt, which is far better at a step's end than within it, where no one looks.
EXPOSURE_SLACK = 10.0
MAX_GROWTH = 10.0  # from one step to the next
_LAST_TERM, _INTEGRAL = radau.TO_LEGENDRE[-1], np.pad(radau.INTEGRAL, (1, 0))


class Step(NamedTuple):
    """The values at `radau.POINTS`, within the window. Outside it, they are the integrator's."""

    ramp: Ramp
    age: float  # of the ramp, at the start
    last: bool  # of the ramp
    window: Window
    stages: Stages
    totals: Array  # the solute that has flowed in, passed, and been lost to walls that never fill
    resolved: bool  # if not, C has errors that will have died away by the next checkpoint

    @property
    def length(self) -> float:
        """In time."""
        return self.stages.length

    @property
    def outlet(self) -> Array:
        """C_out."""
        return self.stages.C[:, -1] * self.window.at_outlet


class Integrator:
    """From a clean filter. After each change of feed, C need be right only from the next checkpoint on."""

    def __init__(
        self, column: Column, mesh: ElementMesh, problem: Problem, tolerance: float, budget: Budget
    ) -> None:
        self.column, self.mesh, self.problem = column, mesh, problem
        self.tolerance, self.budget = tolerance, budget
        self.coverage_tolerance = tolerance * coverage_slack(column)
        self._whole = self._window = Window(column, mesh, problem, 0, len(mesh.volume))
        self.equations = self._whole.equations
        self.C = np.zeros(self.equations.size)
        self.coverage = np.zeros(len(self.equations.room) if self.equations.saturates else 0)
        self.totals = np.zeros(3)
        self._size = self._floor = least_size(column, problem)
        self._damping = Damping(column, problem, tolerance * self._floor / problem.feed.level)

    def steps(self, end: float, checkpoints: Array) -> Iterator[Step]:
        """Up to `end`, each as long as its error allows."""
        length = first = 1e-3 * self.column.transit_time
        for ramp, span in self._ramps(end):
            later = checkpoints[np.searchsorted(checkpoints, ramp.start, "right") :]
            wait = float(later[0] - ramp.start) if later.size else 0.0
            if ramp.jumps:
                length = self._damping.safe_length(wait, 0) or first
            length = yield from self._follow(ramp, span, wait, length)

    def repeat(self, end: float, lengths: list[float]) -> Iterator[Step]:
        """The steps of an earlier run, whatever their errors. One that cannot be solved is halved."""
        planned = lengths[::-1]
        for ramp, span in self._ramps(end):
            age, previous = 0.0, None
            while not (previous and previous.last):
                length = planned.pop()
                if stages := self._solve(ramp, age, length, previous):
                    previous = self._accept(ramp, age, span, stages, resolved=True)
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
            safe, left = self._damping.safe_length(wait, age), span - age
            taken = left if length >= left * (1 - 1e-9) else min(length, left / 2)
            if not (stages := self._solve(ramp, age, taken, previous)):
                length, growth = taken / 3, 1.0
                continue
            in_C = largest(_LAST_TERM.dot(stages.C)) / (LAST_TERM * self.tolerance * self._size)
            in_θ = largest(_LAST_TERM.dot(stages.coverage)) / (LAST_TERM * self.coverage_tolerance)
            resolved = in_C <= 1
            if wait > age + taken and self.mesh.order > 1:
                in_C *= self._damping.surviving(wait - age - taken, largest(self.coverage))
                if self.equations.proportional:
                    in_θ /= EXPOSURE_SLACK
            by_C, by_θ = (taken * 0.9 * (error + 1e-30) ** (-1 / STAGES) for error in (in_C, in_θ))
            if not ((in_C <= 1 or taken <= safe * (1 + 1e-9)) and in_θ <= 1):
                length, growth = max(min(max(by_C, safe), by_θ), taken / 10), 1.0
                continue
            previous = self._accept(ramp, age, span, stages, resolved=resolved)
            yield previous
            age += taken
            if stages.iterations > 6:
                growth = min(growth, 1.0 if stages.iterations > 7 else 2.0)
            # While a front spreads or fades, the length allowed keeps rising: Gustafsson's prediction.
            trend, before = min(max(by_C / before, 1), 1.6), by_C
            longest = max(growth * taken, length if previous.last else 0)
            if safe and not (safe := self._damping.safe_length(wait, age)):
                by_C = max(by_C, 1.5 * taken)
            length, growth = min(max(trend * by_C, safe), by_θ, longest), MAX_GROWTH
            if taken < length < 1.2 * taken and not self.equations.saturates:
                length = taken  # which saves a factorisation
        return length

    def _solve(self, ramp: Ramp, age: float, length: float, previous: Step | None) -> Stages | None:
        if self.budget.work < 0 or length < 1e-14 * age + 1e-40:
            raise OutOfWorkError(ramp.start + age)
        size = self._size = max(largest(self.C), ramp.value + ramp.slope * age, self._floor)
        count = len(self.mesh.volume)
        if count >= window.MIN_ELEMENTS:
            constant = None if ramp.slope else ramp.value
            first, last = window.changing(self.equations, self.C, self.coverage, constant, size)
            if not self._window.suits(first, last):
                self._move(first, last + 2 * window.SLACK)
        feed, rise = ramp.value + ramp.slope * age, ramp.slope * length
        while True:
            own = self._window
            C = self.C[own.nodes]
            if self.equations.saturates:
                tolerance = NEWTON * size * self.tolerance, NEWTON * self.coverage_tolerance
                near = previous and previous.resolved and previous.window is own
                before = previous.stages if near and previous and length < 5 * previous.length else None
                method = own.stepper.by_exposure if self.equations.proportional else own.stepper.by_rates
                stages = method(C, self.coverage[own.walls], feed, rise, length, before, tolerance)
            else:
                stages = own.stepper.linear(C, feed, rise, length)
            self.budget.work -= (len(C) + OVERHEAD) * (2 + (stages.iterations if stages else 6))
            if (
                stages is None
                or own.at_outlet
                or largest(stages.C[:, -1] - C[-1]) < 30 * window.UNTOUCHED * size
            ):
                return stages
            self._move(own.first, 2 * own.last - own.first)

    def _move(self, first: int, last: int) -> None:
        last = min(last, len(self.mesh.volume))
        whole = (first, last) == (self._whole.first, self._whole.last)
        self._window = self._whole if whole else Window(self.column, self.mesh, self.problem, first, last)

    def _accept(self, ramp: Ramp, age: float, span: float, stages: Stages, *, resolved: bool) -> Step:
        own, (C, coverage, length, _) = self._window, stages
        rates = C.dot(own.outflows)
        rates[:, 0] = own.equations.Pe * (ramp.value + ramp.slope * age)
        if ramp.slope:
            rates[:, 0] += own.equations.Pe * ramp.slope * length * POINTS
        totals = _INTEGRAL.dot(rates) * length + self.totals
        self.C[own.nodes], self.coverage[own.walls], self.totals = C[-1], coverage[-1], totals[-1]
        last = age + length >= span * (1 - 1e-12)
        return Step(ramp, age, last, own, stages, totals, resolved)


def coverage_slack(column: Column) -> float:
    """How many tolerances θ may be out. Where a film limits the sink, θ meets 1 at a corner."""
    return 1.0 if column.proportional else 15.0


def least_size(column: Column, problem: Problem) -> float:
    """The least C that errors are measured against: the feed's, or what a brief pulse leaves of it."""
    level = problem.feed.level
    return max(min(level, 10 * problem.feed.dose / column.transit_time), 1e-12 * level)
