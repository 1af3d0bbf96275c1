"""The concentration that is fed, against time."""

import reprlib
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...errors import DesignError, number_array, number_between
from ...types import Array

MIN_TIME, MAX_TIME = 1e-15, 1e12
MAX_ROWS, MAX_FEED = 2_000, 1e6


class Ramp(NamedTuple):
    """A part of the feed that is straight. It has a clock of its own, which keeps small steps exact."""

    start: float
    end: float
    value: float  # just after the start
    slope: float
    jumps: bool  # at the start


@dataclass(frozen=True, eq=False)
class Feed:
    """Linear between its rows, which start at t = 0. A time given twice is a jump. The last value holds."""

    times: Array
    values: Array

    def __call__(self, t: Array) -> Array:
        """At a jump, the value before it."""
        return np.interp(-t, -self.times[::-1], self.values[::-1])

    @cached_property
    def level(self) -> float:
        """The highest concentration, or 1 if nothing is fed."""
        return float(self.values.max()) or 1.0

    @cached_property
    def never_falls(self) -> bool:
        """If so, C never falls in time, and never rises along the filter."""
        return bool((self.values[1:] >= self.values[:-1]).all())

    @cached_property
    def dose(self) -> float:
        """The integral over all time."""
        return np.inf if self.values[-1] else float(np.trapezoid(self.values, self.times))

    @cached_property
    def ramps(self) -> list[Ramp]:
        """The straight parts in order. The last has no end."""
        times, values = [*self.times.tolist(), np.inf], [*self.values.tolist(), float(self.values[-1])]
        ramps: list[Ramp] = []
        before = 0.0
        for (start, end), (first, last) in zip(pairwise(times), pairwise(values), strict=True):
            if end > start:
                slope = (last - first) / (end - start)
                if ramps and first == before and abs(slope - ramps[-1].slope) <= 1e-13 * abs(slope):
                    ramps[-1] = ramps[-1]._replace(end=end)
                else:
                    ramps.append(Ramp(start, end, first, slope, first != before))
                before = last
        return ramps

    @cached_property
    def changes(self) -> Array:
        """The times at which the ramps start."""
        return np.array([ramp.start for ramp in self.ramps])


def make_feed(feed: Any, pulse: float | None) -> Feed:
    """Check `solve_transient`'s two ways to give a feed."""
    if not isinstance(feed, tuple | list) and np.ndim(feed) == 0:
        level = number_between("feed", feed, 0, MAX_FEED)
        if pulse is None:
            return Feed(np.zeros(1), np.array([level]))
        pulse = number_between("pulse", pulse, MIN_TIME, MAX_TIME)
        return Feed(np.array([0, pulse, pulse]), np.array([level, level, 0]))
    if pulse is not None:
        raise DesignError("Give a pulse or a table for the feed, not both.", "pulse")
    table = number_array("feed", feed)
    if table.ndim != 2 or len(table) != 2 or not table.size:
        raise DesignError(
            "feed must be a number, or (times, concentrations) of one length, such as "
            f"([0, 1, 2], [0, 1, 0.5]), not {reprlib.repr(feed)}.",
            "feed",
        )
    times, values = table
    if len(times) > MAX_ROWS:
        raise DesignError(f"The feed has {len(times):,} rows, and the most is {MAX_ROWS:,}.", "feed")
    if times[0] != 0:
        raise DesignError(f"The feed starts at t = {times[0]:g}, and must start at 0.", "feed")
    if (back := np.flatnonzero(np.diff(times) < 0)).size:
        raise DesignError(
            f"The feed's times must not fall, but go from {times[back[0]]:g} to {times[back[0] + 1]:g}.",
            "feed",
        )
    if (wrong := np.flatnonzero((values < 0) | (values > MAX_FEED))).size:
        raise DesignError(
            f"The feed is {values[wrong[0]]:g} at t = {times[wrong[0]]:g}, "
            f"and must be between 0 and {MAX_FEED:g}.",
            "feed",
        )
    # Rows that rounding alone keeps apart are a jump.
    for row in np.flatnonzero(np.diff(times) < np.maximum(1e-13 * times[1:], 0.5 * MIN_TIME)):
        times[row + 1] = times[row]
    return Feed(times, values)
