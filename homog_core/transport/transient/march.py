"""One mesh, followed through time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.integrate import LSODA
from scipy.optimize import brentq

from ...types import Array
from .feed import Stretch
from .lines import BAND, Lines

# A step costs about as much as this many cells, on top of its own.
OVERHEAD = 250


class Exhausted(Exception):
    """The integrator used up its work, or could not go on, at the time given."""


class History(NamedTuple):
    C: Array  # one row a time
    load: Array
    totals: Array
    crossing: tuple[float, float] | None  # when C_out first reaches the threshold, and its slope then
    work: int


def steps(
    lines: Lines, end: float, tolerance: float, level: float, work: float
) -> Iterator[tuple[Stretch, LSODA]]:
    """The integrator after each of its steps. `level` is the size of C that errors are measured against."""
    capacity, feed = lines.problem.capacity, lines.problem.feed
    # A load is measured against the fluid's solute, or its capacity if less. The totals follow from the rest.
    atol = np.full(lines.size, 0.1 * tolerance * level)
    atol[2:-1:2] = tolerance * min(capacity, level * lines.nodes.volume.sum() / lines.nodes.surface.sum())
    atol[[0, -1]] = 1e100
    state = np.zeros(lines.size)
    for stretch in feed.stretches(end):
        solver = _solver(lines, stretch, state, tolerance, atol)
        while solver.status == "running":
            solver.step()
            work -= lines.size // 2 + OVERHEAD
            if work < 0 or solver.status == "failed":
                raise Exhausted(stretch.start + solver.t)
            yield stretch, solver
        state = solver.y


def _solver(lines: Lines, stretch: Stretch, state: Array, rtol: float, atol: Array) -> LSODA:
    def feed(t: float) -> float:
        return np.interp(t, stretch.times, stretch.values)

    length = stretch.end - stretch.start
    quickest = np.abs(lines.jacobian(state, feed(0))[BAND + 1]).max()
    return LSODA(
        lambda t, state: lines.rates(state, feed(t)),
        0,
        state,
        length,
        first_step=min(1e-4 / quickest, length, stretch.longest_step),
        max_step=stretch.longest_step,
        rtol=rtol,
        atol=atol,
        jac=lambda t, state: lines.jacobian(state, feed(t)),
        lband=BAND,
        uband=BAND + 1,
    )


def march(
    lines: Lines, times: Array, threshold: float | None, tolerance: float, level: float, work: float
) -> History:
    """`times` must rise."""
    C, load = np.zeros((2, len(times), len(lines.nodes.xi)))
    totals, feeds = np.zeros((len(times), 4)), lines.problem.feed(times)
    row, count, crossing = int(np.searchsorted(times, 0, "right")), 0, None
    for stretch, solver in steps(lines, times[-1], tolerance, level, work):
        count += 1
        if crossing is None and threshold is not None and solver.y[-3] >= threshold:
            crossing = _crossing(lines, solver, threshold, stretch.start)
        now = stretch.end if solver.status == "finished" else stretch.start + solver.t
        if row < len(times) and times[row] <= now:
            between = solver.dense_output()
            while row < len(times) and times[row] <= now:
                state = between(times[row] - stretch.start)
                C[row], load[row] = lines.concentration(state, feeds[row]), state[2:-1:2]
                totals[row] = lines.totals(state, feeds[row])
                row += 1
    return History(C, load, totals, crossing, count * (lines.size // 2 + OVERHEAD))


def _crossing(lines: Lines, solver: LSODA, threshold: float, start: float) -> tuple[float, float]:
    between, t = solver.dense_output(), solver.t_old
    if between(t)[-3] < threshold:
        t = brentq(lambda t: between(t)[-3] - threshold, t, solver.t, xtol=1e-12 * solver.t)
    return start + t, abs(between(solver.t)[-3] - between(solver.t_old)[-3]) / (solver.t - solver.t_old)
