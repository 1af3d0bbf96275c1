"""The output times of a run that is given none: until the filter settles, and closer where the feed acts."""

import numpy as np

from ...errors import DesignError
from ...types import Array
from . import radau, spacing
from .column import Column
from .elements import ElementMesh
from .feed import MAX_TIME, MIN_TIME
from .integrator import Integrator
from .problem import Budget, OutOfWorkError, Problem

# How many even times, and how near its last state the filter must be at the end.
EVEN_TIMES, SETTLED = 201, 2e-3
MAX_ADDED = 300  # about, for the outlet's response to a feed that changes
_SAMPLES = np.linspace(0, 1, 13)[1:]
_SAMPLING = radau.interpolation(_SAMPLES)


class Survey:
    """A rough run on a few upwind cells, to the end of time. It smears fronts, but misses none."""

    def __init__(self, column: Column, problem: Problem, budget: Budget) -> None:
        self._feed = problem.feed
        cells = 16
        if len(self._feed.ramps) > 1:
            most = 300 if problem.capacity == np.inf else 40
            cells = int(np.clip(problem.conditions.Pe * column.xi[-1] / 2, cells, most))
        edges = spacing.rough(column).edges(column.xi[[0, -1]], cells)
        probes = np.linspace(0, len(edges) - 1, 11).astype(int)[1:]
        integrator = Integrator(column, ElementMesh.on(column, edges, 1), problem, 2e-3, budget)
        times, states = [np.zeros(1)], [np.zeros((1, len(probes)))]
        try:
            for step in integrator.steps(MAX_TIME, np.empty(0)):
                budget.report(0)
                C = np.repeat(integrator.C[None], len(step.stages.C), axis=0)
                C[:, step.window.nodes] = step.stages.C
                times.append(step.ramp.start + (step.age + step.length * _SAMPLES))
                states.append(_SAMPLING @ C[:, probes])
        except OutOfWorkError:
            raise DesignError(
                "The filter does not settle soon enough to follow. Give the times.", "times"
            ) from None
        self._times, self._states = np.concatenate(times), np.maximum(np.concatenate(states), 0)

    def end(self, threshold: float | None) -> float:
        """When the feed is over, the filter has settled, and any threshold has been reached."""
        states = self._states
        # The outlet counts on its own scale: what is left of a pulse there may be small.
        scale = np.maximum(states.max(axis=0), 1e-3 * states.max())
        moving = np.flatnonzero((np.abs(states - states[-1]) > SETTLED * scale).any(axis=1))
        end = self._times[moving[-1] + 1] if moving.size else 1.0
        if threshold and states[-1, -1] > threshold > states[-1, -1] * (1 - 2 * SETTLED):
            end = max(end, self._times[np.argmax(states[:, -1] >= threshold)])
        return max(end, self._feed.times[-1], EVEN_TIMES * MIN_TIME)

    def times(self, end: float) -> Array:
        """Even times to `end`, rounded up to two figures. A feed that changes adds times of its own."""
        unit = 10 ** (np.floor(np.log10(end)) - 1)
        times = np.linspace(0, min(float(f"{np.ceil(end / unit) * unit:.2g}"), MAX_TIME), EVEN_TIMES)
        changes = self._feed.changes
        if len(changes) == 1:
            return times
        parts = max(1, min(8, 64 // len(changes)))
        own = np.linspace(changes[:-1], changes[1:], parts + 1).ravel()
        own = np.unique(own[(own >= MIN_TIME) & (own <= times[-1])])
        apart = np.abs(times - np.r_[own, np.inf][np.searchsorted(own, times * (1 - 1e-9))]) > 1e-9 * times
        return self._following_outlet(np.union1d(times[apart], own))

    def _following_outlet(self, times: Array) -> Array:
        """Halve each interval in which C_out moves far. Its root counts too, to follow the tails."""
        outlet = self._states[:, -1] / (self._states[:, -1].max() or 1)
        moved = np.r_[0, np.cumsum(np.abs(np.diff(outlet + np.sqrt(np.maximum(outlet, 1e-4)))))]
        most = max(0.05, 1.5 * moved[-1] / MAX_ADDED)
        while True:
            wide = np.diff(times) > np.maximum(1e-11 * times[1:], 2 * MIN_TIME)
            split = wide & (np.diff(np.interp(times, self._times, moved)) > most)
            if not split.any():
                return times
            times = np.union1d(times, (times[:-1] + times[1:])[split] / 2)
