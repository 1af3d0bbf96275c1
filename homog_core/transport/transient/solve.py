"""`solve_transient`: a clean filter, fed from t = 0."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DesignError, number, number_array, number_between
from ...medium.conditions import Conditions, Inlet
from ...medium.medium import Medium
from ...medium.source import check_source
from ...types import Array
from .feed import MAX_TIME, MIN_TIME, make_feed
from .grid import Column, Spacing
from .ladder import FAINTEST, Effort, Ladder
from .lines import Lines, Problem
from .march import Exhausted, steps

MAX_RATE, MAX_TIMES = 1e9, 5_000
MIN_CAPACITY, MAX_CAPACITY = 1e-6, 1e12
# With no times given: how many, and how near its last state the filter must be at the end.
TIMES, SETTLED = 201, 2e-3


@dataclass(frozen=True, eq=False)
class TransientSolution:
    x: Array
    breakthrough_time: float | None  # when C_out first reaches the threshold, if it does by the last time
    error: float  # the most that θ, or C as a share of the feed, is estimated to be out
    # From here on, one row or one value a time.
    times: Array
    C: Array
    coverage: Array  # θ, which stays 0 without saturation
    C_out: Array
    feed: Array
    fed: Array  # the solute that has entered, by flow and by diffusion: the sum of the next three
    passed: Array
    held: Array  # in the fluid
    adsorbed: Array


def solve_transient(
    medium: Medium,
    *,
    Pe: float,
    gamma: float,
    times: ArrayLike | None = None,
    inlet: Inlet = "fixed",
    capacity: float | None = None,
    feed: float | tuple[ArrayLike, ArrayLike] = 1.0,
    pulse: float | None = None,
    threshold: float | None = None,
) -> TransientSolution:
    """Solve φ C_t = (φ D11 C′ − Pe C)′ − γφFC(1 − θ) and θ_t = γC(1 − θ)/capacity, from C = θ = 0.

    `feed` is a concentration, which stops after a time `pulse` if that is given. Or it is a table
    (times, concentrations): linear between its rows, with a jump at a time given twice, and held after
    the last. With no `times`, the run goes on until the filter has settled.
    """
    problem = check_problem(medium, Pe, gamma, inlet, capacity, feed, pulse)
    return solve_problem(medium, problem, times, threshold, Effort())


def check_problem(
    medium: Medium,
    Pe: float,
    gamma: float,
    inlet: Inlet,
    capacity: float | None,
    feed: object,
    pulse: float | None,
) -> Problem:
    check_source(medium)
    conditions = Conditions(Pe, gamma, inlet)
    Pe, gamma = conditions.Pe, conditions.gamma
    number_between("Pe", Pe, 0, MAX_RATE)
    number_between("gamma", gamma, 0, MAX_RATE)
    room = np.inf if capacity is None else number_between("capacity", capacity, MIN_CAPACITY, MAX_CAPACITY)
    return Problem(Pe, gamma, inlet, room, make_feed(feed, pulse))


def solve_problem(
    medium: Medium, problem: Problem, times: ArrayLike | None, threshold: float | None, effort: Effort
) -> TransientSolution:
    if threshold is not None and (threshold := number("threshold", threshold)) <= 0:
        raise DesignError(f"threshold is {threshold:g}, and must be above 0, such as 0.05.", "threshold")
    asked = None if times is None else _check_times(times)
    column, (Pe, gamma, _, capacity, feed) = Column(medium), problem
    work = effort.work + effort.work_a_row * len(feed.times)
    if asked is None:
        asked = np.linspace(0, _settling_time(column, problem, work), TIMES)
        # A feed that is over early in the run gets times of its own.
        if MIN_TIME * TIMES < (early := 2 * feed.times[-1]) < asked[-1] / 4:
            asked = np.r_[np.linspace(0, early, TIMES // 2 + 1), asked[asked > early * 1.001]]
    rising, order = np.unique(_snapped(asked, feed.times), return_inverse=True)
    spacing = Spacing(column, Pe, gamma, min(feed.youngest_change(rising), MAX_TIME))
    answer = Ladder(spacing, problem, rising, threshold, effort.tolerance, work).climb()

    x = column.places(answer.xi, answer.C / (answer.C.max() or 1), effort.tolerance)
    xi = np.interp(x, column.x, column.xi)
    # The mesh keeps both within bounds, so this takes off only the errors of stepping and extrapolating.
    C, coverage = (
        np.clip([np.interp(xi, answer.xi, row) for row in field], 0, most)
        for field, most in ((answer.C, feed.values.max()), (answer.load / capacity, 1))
    )
    if (np.diff(feed.values) >= 0).all():
        # So too, under a feed that never falls, C never falls in time and never rises along the filter.
        C = np.minimum.accumulate(np.maximum.accumulate(C), axis=1)
    C, coverage = C[order], np.maximum.accumulate(coverage)[order]
    totals = answer.totals[order].T.copy()
    totals[(totals < 0) & (totals > -1e-8 * totals[0])] = 0
    return TransientSolution(
        x,
        answer.breakthrough,
        answer.error,
        asked,
        C,
        coverage,
        C[:, -1].copy(),
        feed(rising)[order],
        *totals,
    )


def _check_times(given: ArrayLike) -> Array:
    times = np.atleast_1d(number_array("times", given))
    if times.ndim != 1 or not 1 <= len(times) <= MAX_TIMES:
        raise DesignError(
            f"times must be a flat list of 1 to {MAX_TIMES:,} numbers, but its shape is {times.shape}.",
            "times",
        )
    if (wrong := (times != 0) & ((times < MIN_TIME) | (times > MAX_TIME))).any():
        raise DesignError(
            f"times has {times[wrong][0]:g}. Each must be 0, or between {MIN_TIME:g} and {MAX_TIME:g}.",
            "times",
        )
    return times


def _snapped(times: Array, rows: Array) -> Array:
    """A time that only rounding puts after a row of the feed is that row's."""
    before = rows[np.searchsorted(rows, times, "right") - 1]
    return np.where(times - before < 1e-13 * times, before, times)


def _settling_time(column: Column, problem: Problem, work: float) -> float:
    """From a rough run, rounded up to two figures. It covers the whole feed."""
    lines = Lines(Spacing(column, problem.Pe, problem.gamma, MAX_TIME).nodes(100), problem)
    times, states = [], []
    try:
        for stretch, solver in steps(lines, MAX_TIME, 1e-4, FAINTEST * problem.feed.level, work):
            times.append(stretch.start + solver.t)
            states.append(solver.y[1:-1:2][10::10].copy())
    except Exhausted:
        raise DesignError(
            "The filter does not settle soon enough to follow. Give the times.", "times"
        ) from None
    away = np.abs(np.array(states) - states[-1])
    # The outlet counts on its own scale: what is left of a pulse there may be small.
    scale = np.maximum(np.max(states, axis=0), 1e-3 * np.max(states))
    moving = np.flatnonzero((away > SETTLED * scale).any(axis=1))
    end = max(times[moving[-1] + 1] if moving.size else 1.0, problem.feed.times[-1], TIMES * MIN_TIME)
    unit = 10 ** (np.floor(np.log10(end)) - 1)
    return min(float(f"{np.ceil(end / unit) * unit:.2g}"), MAX_TIME)
