"""What a transient run says of its threshold, and of its own limits."""

import numpy as np

from .column import Column
from .feed import MAX_TIME
from .front_error import MAX_SILENT_ERROR, likely_front_error
from .problem import Problem
from .refinement import MAX_RIPPLE, Answer

# Below this Pe/(φD11), a front leaves before its solute has spread across the stream.
MIN_DISPERSIVE_PECLET = 10


def threshold_message(problem: Problem, threshold: float, answer: Answer | None) -> str:
    """`answer` is None if the feed alone shows that the threshold is out of reach."""
    never, highest = f"C_out never reaches {threshold:g}", problem.feed.values.max()
    if answer is None:
        if not highest:
            return f"{never}: nothing is fed."
        return f"{never}: it stays below the feed's highest concentration, which is {highest:g}."
    history = answer.history
    if history.crossing:
        return f"C_out reaches {threshold:g} at t = {history.crossing.times[0]:.6g}."
    last, peak = max(history.last_outlet, 0), history.recorded.C[:, -1].max()
    saturates, last_feed = problem.capacity < np.inf, problem.feed.values[-1]
    if problem.feed.changes[-1] >= MAX_TIME:
        return (
            f"C_out does not reach {threshold:g} by the latest time, {MAX_TIME:g}: the feed goes on past it."
        )
    if saturates and last_feed > threshold:
        return f"C_out does not reach {threshold:g} by the latest time, {MAX_TIME:g}: the walls have room."
    if peak > last + 1e-3 * peak:
        return f"{never}: it peaks at {peak:.4g}, and then falls with the feed."
    level = f"at {last:.6g}" if last > 1e-9 * highest else "near 0"
    if saturates:
        return f"{never}: it settles {level}."
    return f"{never}: it settles {level}, as walls with no capacity set never fill."


def threshold_warnings(threshold: float, uncertainty: float) -> tuple[str, ...]:
    """`uncertainty` is the estimated error in C of the run that looked for the threshold."""
    if threshold > uncertainty:
        return ()
    return (
        f"The threshold is below the error in C, about {uncertainty:.1g}, so its time is only a rough guide.",
    )


def warnings(column: Column, problem: Problem, error: float) -> tuple[str, ...]:
    """A sentence for each reason to doubt a run whose estimated error is `error`."""
    found = []
    if error > MAX_RIPPLE:
        found.append(
            f"A front is too thin to resolve, and is smeared: near it, C or θ may be out by {error:.1g}. "
            "The totals still balance."
        )
    likely = likely_front_error(column, problem.capacity / problem.feed.level)
    peclet = column.conditions.Pe * column.xi[-1]
    if likely > MAX_SILENT_ERROR:
        found.append(
            "In this fast flow, solute leaves before it has spread across the stream. As a front passes, the "
            f"outlet is likely to be out by about {likely:.2f} of the feed, and may be out by twice that. "
            "The steady state is not affected."
        )
    elif column.conditions.epsilon and column.dispersive_share > 0.01 and peclet < MIN_DISPERSIVE_PECLET:
        found.append(
            f"Pe/(φD11) is {peclet:.2g} with dispersion, and should be above about {MIN_DISPERSIVE_PECLET}: "
            "solute leaves before it has spread across the stream, so the shape of a front in time is only "
            "a rough guide. The steady state is not affected."
        )
    return tuple(found)
