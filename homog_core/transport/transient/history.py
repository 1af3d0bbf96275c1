"""A run on one mesh: its state at the times asked for, at breakthrough, and at the outlet's peak."""

from typing import NamedTuple

import numpy as np

from ...numerics import brentq
from ...types import Array
from . import radau
from .elements import ElementMesh
from .feed import MAX_TIME
from .integrator import Integrator, Step
from .short_arrays import union

_SAMPLES = np.linspace(0, 1, 65)
_SAMPLING = radau.interpolation(_SAMPLES)


class Request(NamedTuple):
    """What to record."""

    times: Array  # rising
    threshold: float | None = None
    peak: bool = False


class States(NamedTuple):
    """One row a time."""

    times: Array
    C: Array  # at the mesh's nodes
    coverage: Array  # at each element's nodes, or empty without saturation
    totals: Array  # the solute fed, passed, held in the fluid and adsorbed

    @classmethod
    def joined(cls, parts: "list[States]") -> "States":
        """The rows of each in turn."""
        return cls(*(np.concatenate(field) for field in zip(*parts, strict=True)))


class History(NamedTuple):
    """A whole run on one mesh."""

    mesh: ElementMesh
    states: States
    crossing: States | None  # when C_out first reaches the threshold
    peak: States | None
    last_outlet: float  # C_out when the run stopped
    lengths: list[float]  # of the steps

    @property
    def recorded(self) -> States:
        """The states together with those of the events."""
        events = [part for part in (self.crossing, self.peak) if part]
        return States.joined([self.states, *events]) if events else self.states


class EarlyCrossingError(Exception):
    """C_out reached the threshold while it was not being resolved. Run again, with the checkpoint given."""


def record(
    integrator: Integrator, request: Request, checkpoints: Array, lengths: list[float] | None = None
) -> History:
    """Run to the last time, and on from there until the threshold is reached. `lengths` fixes the steps."""
    times, threshold, budget = request.times, request.threshold, integrator.budget
    changes = integrator.problem.feed.changes
    landmarks = union(times, changes[changes <= times[-1]])
    checkpoints = union(checkpoints, changes) if threshold or request.peak else checkpoints
    row, rows = int(times.searchsorted(0, "right")), _Rows(integrator, len(times))
    crossing, highest, peak, taken, doubtful = None, 0.0, None, [], -np.inf
    budget.start_pass()
    end = MAX_TIME if threshold else times[-1]
    for step in integrator.steps(end, checkpoints) if lengths is None else integrator.repeat(end, lengths):
        ramp = step.ramp
        now = min(ramp.end, end) if step.last else ramp.start + (step.age + step.length)
        taken.append(step.length)
        if row < len(times) and times[row] <= now:
            within = slice(row, int(times.searchsorted(now, "right")))
            rows.fill(within, step, (times[within] - ramp.start - step.age) / step.length)
            row = within.stop
        if not step.resolved:
            doubtful = checkpoints[min(checkpoints.searchsorted(now), len(checkpoints) - 1)]
        elif threshold and not crossing and (share := _crossing(step, threshold)) is not None:
            age = step.age + share * step.length
            if ramp.start + age < doubtful and (ramp.start + age / 4) > ramp.start:
                raise EarlyCrossingError(ramp.start + age / 4)
            crossing = _event(integrator, step, share)
        if request.peak and step.resolved and now >= doubtful and row < len(times):
            outlet = _SAMPLING @ step.outlet
            if outlet.max() > highest:
                highest, peak = outlet.max(), _event(integrator, step, _crest(outlet))
        if len(taken) % 8 == 1:
            budget.report(
                float(np.interp(now, landmarks, np.arange(len(landmarks)))) / max(len(landmarks) - 1, 1)
            )
        if crossing and row == len(times):
            break
    return History(integrator.mesh, rows.states(times), crossing, peak, float(integrator.C[-1]), taken)


def _crossing(step: Step, threshold: float) -> float | None:
    """The share of the step at which C_out first reaches the threshold."""
    excess = step.outlet - threshold
    above = np.flatnonzero(_SAMPLING @ excess >= 0)
    if not above.size or not above[0]:
        return 0.0 if above.size else None
    low, high = _SAMPLES[above[0] - 1 : above[0] + 1]

    def between(share: float) -> float:
        return radau.interpolation(np.array([share]))[0] @ excess

    return brentq(between, low, high, xtol=1e-13) if between(low) < 0 < between(high) else high


def _crest(outlet: Array) -> float:
    """The share of the step at which a parabola through the highest of these samples peaks."""
    top = int(outlet.argmax())
    if not 0 < top < len(outlet) - 1:
        return _SAMPLES[top]
    before, at, after = outlet[top - 1 : top + 2]
    return _SAMPLES[top] + _SAMPLES[1] * (after - before) / (2 * ((at - before) + (at - after)))


def _event(integrator: Integrator, step: Step, share: float) -> States:
    rows, shares = _Rows(integrator, 1), np.array([share])
    rows.fill(slice(1), step, shares)
    return rows.states(step.ramp.start + (step.age + shares * step.length))


class _Rows:
    """States that are filled in as the steps pass. They start as those of a clean filter."""

    def __init__(self, integrator: Integrator, count: int) -> None:
        self._integrator = integrator
        self._C, self._coverage, self._totals = (
            np.zeros((count, len(now))) for now in (integrator.C, integrator.coverage, integrator.totals)
        )

    def fill(self, rows: slice, step: Step, shares: Array) -> None:
        weights, window = radau.interpolation(shares), step.window
        if window.first or not window.at_outlet:
            self._C[rows], self._coverage[rows] = self._integrator.C, self._integrator.coverage
        self._C[rows, window.nodes] = weights.dot(step.stages.C)
        self._coverage[rows, window.walls] = weights.dot(step.stages.coverage)
        self._totals[rows] = weights.dot(step.totals)

    def states(self, times: Array) -> States:
        equations, C, coverage = self._integrator.equations, self._C, self._coverage
        flowed_in, passed, adsorbed = self._totals.T
        if equations.saturates:
            adsorbed, coverage = coverage.dot(equations.room), coverage.take(equations.wall_nodes, axis=1)
        held = C.dot(equations.volume)
        # What diffuses in is known best from the balance: the flux at the inlet is defined by it.
        fed = flowed_in if self._integrator.column.inlet_share == 1 else passed + held + adsorbed
        return States(times, C, coverage, np.array([fed, passed, held, adsorbed]).T)
