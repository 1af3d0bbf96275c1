"""`solve_transient`: a clean filter, fed from t = 0."""

import numpy as np
from numpy.typing import ArrayLike

from ...errors import DesignError, number, number_array, number_between
from ...medium.conditions import Conditions, Inlet
from ...medium.own_source import checked_source
from ...medium.source import CoefficientSource
from ...types import Array, Progress
from ..designs import accepts_design
from . import fields, messages
from .column import Column
from .feed import MAX_TIME, MIN_TIME, make_feed
from .history import Request, States
from .integrator import least_size
from .problem import Budget, Effort, Problem
from .refinement import Answer, MeshRefinement, threshold_tolerance
from .result import TransientSolution
from .short_arrays import union
from .times import Survey

MAX_RATE, MAX_TIMES = 1e9, 5_000
MIN_CAPACITY, MAX_CAPACITY = 1e-6, 1e12


@accepts_design("transient", "Pe", "gamma", "inlet", "epsilon")
def solve_transient(
    medium: CoefficientSource,
    *,
    Pe: float,
    gamma: float,
    times: ArrayLike | None = None,
    inlet: Inlet = "fixed",
    capacity: float | None = None,
    feed: float | tuple[ArrayLike, ArrayLike] = 1.0,
    pulse: float | None = None,
    threshold: float | None = None,
    epsilon: float = 0.0,
    progress: Progress | None = None,
) -> TransientSolution:
    """Follow a clean filter through time: its start-up, its saturation and its breakthrough curve.

    From C = θ = 0, where θ is the share of the walls' capacity that is used, this solves

        φ C_t = (φ D11 C′ − Pe C)′ − γφFC(1 − θ),    θ_t = γC(1 − θ)/capacity,    C′(1) = 0.

    It chooses its own mesh and time steps, and aims at an error of 3e-5 of the feed. All is
    dimensionless, and time is in units of L²/𝒟.

    Parameters
    ----------
    medium : Medium, Design or CoefficientSource
        The filter. A `Design` also gives `Pe`, `gamma`, `inlet` and `epsilon`.
    Pe : float
        The Péclet number LV/𝒟, from 0 to 1e9.
    gamma : float
        The adsorption rate kL²/(h𝒟), from 0. `math.inf` is a perfect sink, which needs `epsilon` and can
        have no `capacity`.
    times : array_like, optional
        Up to 5,000 output times, in any order. By default they run on until the filter has settled and
        any threshold is reached, with more of them wherever a change in the feed moves C_out.
    inlet : {"fixed", "flux"}
        What the feed sets at the inlet: the concentration, or the flux of solute (Danckwerts's condition).
    capacity : float, optional
        What a full wall holds: q/(ch), for at most q per area and a unit concentration c. By default the
        walls never fill.
    feed : float or (array_like, array_like)
        The concentration fed. Or a table (times, concentrations) from t = 0: linear between its rows,
        with a jump at a time given twice, and held after the last.
    pulse : float, optional
        The time after which a constant feed stops.
    threshold : float, optional
        Find when C_out first reaches this concentration, whatever `times` are.
    epsilon : float
        The cell height over the filter's length. 0 is the paper's model. Above 0, the fast-flow model
        replaces φD11 by a dispersion coefficient, and limits the sink by transport to the walls.
        A run warns, with a figure, where a front may then be out by over 0.03 of the feed.
    progress : callable, optional
        Called as `progress(done, total)` during the run. To cancel the run, raise an exception in it.

    Returns
    -------
    TransientSolution
        C and θ at each time, the outlet's curve, the solute balance, and the breakthrough time.

    Raises
    ------
    DesignError
        If an input is impossible or past a limit, or the filter is blocked.

    Examples
    --------
    >>> import homog_core as hc
    >>> medium = hc.Medium(phi=0.6, a=1)
    >>> column = dict(Pe=5, gamma=10, inlet="flux", capacity=2)
    >>> run = hc.solve_transient(medium, **column, times=[1, 2], threshold=0.5)
    >>> run.C_out.round(3)
    array([0.464, 0.99 ])
    >>> round(run.breakthrough_time, 3)
    1.034
    """
    medium = checked_source(medium)
    problem = check_problem(Conditions(Pe, gamma, inlet, epsilon), capacity, feed, pulse)
    return solve_problem(medium, problem, times, threshold, Effort(), progress)


def check_problem(
    conditions: Conditions, capacity: float | None, feed: object, pulse: float | None
) -> Problem:
    """Check the arguments of `solve_transient` that are not conditions, and its own limits on those."""
    number_between("Pe", conditions.Pe, 0, MAX_RATE)
    if not conditions.epsilon:
        number_between("gamma", conditions.gamma, 0, MAX_RATE)
    if capacity is not None and conditions.gamma == np.inf:
        raise DesignError(
            "A perfect sink can have no capacity: it keeps all that touches it, however full it is. "
            "Give a finite gamma, or leave the capacity out.",
            "capacity",
        )
    room = np.inf if capacity is None else number_between("capacity", capacity, MIN_CAPACITY, MAX_CAPACITY)
    return Problem(conditions, room, make_feed(feed, pulse))


def solve_problem(
    medium: CoefficientSource,
    problem: Problem,
    times: ArrayLike | None,
    threshold: float | None,
    effort: Effort,
    progress: Progress | None = None,
) -> TransientSolution:
    """`solve_transient`, for a checked problem and a chosen effort."""
    if threshold is not None and (threshold := number("threshold", threshold)) <= 0:
        raise DesignError(f"threshold is {threshold:g}, and must be above 0, such as 0.05.", "threshold")
    asked = None if times is None else _check_times(times)
    column, feed = Column(medium, problem.conditions), problem.feed
    work = effort.work + effort.work_a_row * len(feed.ramps)
    budget = Budget(work, progress)
    sought = threshold if threshold and threshold < feed.values.max() else None

    # The breakthrough time comes from a run on the default times, so it cannot depend on those asked for.
    whole: Answer | None
    if asked is None:
        answer = whole = _whole_run(column, problem, sought, effort.tolerance, budget)
        states = _with_peak(whole)
        asked, order = states.times, np.arange(len(states.times))
    else:
        whole = _whole_run(column, problem, sought, effort.tolerance, budget) if sought else None
        snapped = _snapped(asked, feed.times)
        rising = union(snapped)
        order = rising.searchsorted(snapped)
        budget.work = work
        answer = MeshRefinement(column, problem, Request(rising), effort.tolerance, budget).solve()
        states = answer.history.states

    x, C, coverage = fields.sample(column, answer.history.mesh, states, feed, effort.tolerance)
    fed, passed, held, adsorbed = fields.totals(states)[:, order]
    crossing = whole and whole.history.crossing
    error = max(answer.error, whole.error if whole and crossing else 0)
    warnings = messages.warnings(column, problem, error)
    if whole and sought:
        warnings += messages.threshold_warnings(sought, whole.error * least_size(column, problem))
    budget.finish()
    return TransientSolution(
        x,
        float(crossing.times[0]) if crossing else None,
        error,
        asked,
        C[order],
        coverage[order],
        C[order, -1].copy(),
        feed(states.times)[order],
        fed,
        passed,
        held,
        adsorbed,
        messages.threshold_message(problem, threshold, whole if sought else None) if threshold else "",
        warnings,
    )


def _whole_run(
    column: Column, problem: Problem, threshold: float | None, tolerance: float, budget: Budget
) -> Answer:
    """On the default times, which reach past the threshold."""
    work, feed = budget.work, problem.feed
    survey = Survey(column, problem, budget)
    if threshold:
        margin = min(threshold, feed.level - threshold) / least_size(column, problem)
        tolerance = threshold_tolerance(tolerance, margin)
    end = survey.end(threshold)
    while True:
        request = Request(survey.times(end), threshold, peak=not feed.never_falls)
        budget.work = work
        answer = MeshRefinement(column, problem, request, tolerance, budget).solve()
        crossing = answer.history.crossing
        if not crossing or crossing.times[0] <= request.times[-1]:
            return answer
        end = 1.05 * crossing.times[0]


def _with_peak(answer: Answer) -> States:
    """The states, and among them the one in which C_out is highest."""
    states, peak = answer.history.states, answer.history.peak
    if not peak or peak.C[0, -1] <= states.C[:, -1].max() * (1 + 1e-6):
        return states
    joined = States.joined([states, peak])
    return States(*(field[np.argsort(joined.times)] for field in joined))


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
