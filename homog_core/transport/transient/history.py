"""A run on one mesh: its state at the times asked for, at breakthrough, and at the outlet's peak."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...types import Array
from . import radau
from .elements import ElementMesh
from .feed import MAX_TIME
from .integrator import Integrator, Step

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
        return States.joined([part for part in (self.states, self.crossing, self.peak) if part])


class EarlyCrossingError(Exception):
    """C_out reached the threshold while it was not being resolved. Run again, with the checkpoint given."""


def record(
    integrator: Integrator, request: Request, checkpoints: Array, lengths: list[float] | None = None
) -> History:
    """Run to the last time, and on from there until the threshold is reached. `lengths` fixes the steps."""
    times, threshold, budget = request.times, request.threshold, integrator.budget
    changes = integrator.problem.feed.changes
    landmarks = np.union1d(times, np.r_[0, changes[changes < times[-1]]])
    checkpoints = np.union1d(checkpoints, changes) if threshold or request.peak else checkpoints
    row = int(np.searchsorted(times, 0, "right"))
    equations = integrator.equations
    widths = equations.size, len(equations.nodes) * equations.saturates, 4
    parts = [States(times[:row], *(np.zeros((row, width)) for width in widths))]
    crossing, highest, peak, taken, doubtful = None, 0.0, None, [], -np.inf
    budget.start_pass()
    end = MAX_TIME if threshold else times[-1]
    for step in integrator.steps(end, checkpoints) if lengths is None else integrator.repeat(end, lengths):
        ramp = step.ramp
        now = min(ramp.end, end) if step.last else ramp.start + (step.age + step.length)
        taken.append(step.length)
        if row < len(times) and times[row] <= now:
            within = times[row : np.searchsorted(times, now, "right")]
            parts.append(_states(integrator, step, (within - ramp.start - step.age) / step.length, within))
            row += len(within)
        if not step.resolved:
            doubtful = checkpoints[min(np.searchsorted(checkpoints, now), len(checkpoints) - 1)]
        elif threshold and not crossing and (share := _crossing(step, threshold)) is not None:
            age = step.age + share * step.length
            if ramp.start + age < doubtful and (ramp.start + age / 4) > ramp.start:
                raise EarlyCrossingError(ramp.start + age / 4)
            crossing = _states(integrator, step, np.array([share]))
        if request.peak and step.resolved and now >= doubtful and row < len(times):
            outlet = _SAMPLING @ step.outlet
            if outlet.max() > highest:
                highest, peak = outlet.max(), _states(integrator, step, _SAMPLES[[outlet.argmax()]])
        if len(taken) % 8 == 1:
            budget.report(float(np.interp(now, landmarks, np.linspace(0, 1, len(landmarks)))))
        if crossing and row == len(times):
            break
    return History(integrator.mesh, States.joined(parts), crossing, peak, float(integrator.C[-1]), taken)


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


def _states(integrator: Integrator, step: Step, shares: Array, times: Array | None = None) -> States:
    equations, weights = integrator.equations, radau.interpolation(shares)
    C, coverage = (np.repeat(now[None], len(shares), axis=0) for now in (integrator.C, integrator.coverage))
    C[:, step.window.nodes], coverage[:, step.window.walls] = weights @ step.C, weights @ step.coverage
    flowed_in, passed, adsorbed = (weights @ step.totals).T
    if equations.saturates:
        adsorbed, coverage = coverage @ equations.room, coverage.take(equations.wall_nodes, axis=1)
    held = C @ equations.volume
    # What diffuses in is known best from the balance: the flux at the inlet is defined by it.
    fed = flowed_in if integrator.column.inlet_share == 1 else passed + held + adsorbed
    if times is None:
        times = step.ramp.start + (step.age + shares * step.length)
    return States(times, C, coverage, np.array([fed, passed, held, adsorbed]).T)
