"""The concentration that is fed, against time."""

import re
import reprlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import DesignError, number_array, number_between
from ...types import Array

MIN_TIME, MAX_TIME = 1e-15, 1e12
MAX_ROWS, MAX_TEXT, MAX_FEED = 2_000, 200_000, 1e6


class Stretch(NamedTuple):
    """A part of the feed with no jump, on a clock of its own that keeps the first small steps exact."""

    start: float
    end: float
    times: Array
    values: Array
    longest_step: float  # that cannot pass over a row


@dataclass(frozen=True, eq=False)
class Feed:
    """Linear between its rows, which start at t = 0. A time given twice is a jump. The last value holds."""

    times: Array
    values: Array

    def __call__(self, t: Array) -> Array:
        """At a jump, the value before it."""
        return np.interp(-t, -self.times[::-1], self.values[::-1])

    @property
    def level(self) -> float:
        return float(self.values.max()) or 1.0

    def stretches(self, end: float) -> Iterator[Stretch]:
        """Up to `end`, cut at each jump and wherever the rows' spacing changes much."""
        times, values = np.append(self.times, np.inf), np.append(self.values, self.values[-1])
        steps, first = np.diff(times), 0
        while times[first] < end:
            last = first + 1
            while 0 < steps[first] < np.inf and steps[first] / 2 < steps[last] < 2 * steps[first]:
                last += 1
            if steps[first]:
                rows = slice(first, last + 1)
                longest = steps[first:last].min() if last > first + 1 else np.inf
                yield Stretch(
                    times[first], min(times[last], end), times[rows] - times[first], values[rows], longest
                )
            first = last

    def youngest_change(self, times: Array) -> float:
        """The least age of a change in the feed at any of `times`, which sets the inlet's thinnest layer."""
        rows = np.searchsorted(self.times, times[times > 0]) - 1
        steps = np.append(np.diff(self.times), np.inf)
        ages = times[times > 0] - self.times[rows]
        # A gentle ramp makes no layer thinner than its own length allows.
        ramp = np.where(np.r_[self.values[0] == 0, steps[:-1] > 0], np.r_[steps[0], steps[:-1]], 0)
        ramp = np.minimum(ramp, steps)
        return float(np.maximum(ages, np.where(np.isfinite(ramp), ramp, 0)[rows] / 4).min(initial=np.inf))


def make_feed(feed: Any, pulse: float | None) -> Feed:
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


def read_feed(text: str) -> tuple[list[float], list[float]]:
    """Rows of a time and a concentration, on lines or between semicolons, under an optional header."""
    if len(text) > MAX_TEXT:
        raise DesignError(f"The feed is longer than {MAX_TEXT:,} characters, which is the most.", "feed")
    lines = [line.strip() for line in text.lstrip("\ufeff").splitlines() if line.strip()]
    rows = lines[0].split(";") if len(lines) == 1 else lines
    times, values = [], []
    for index, row in enumerate(filter(str.strip, rows)):
        try:
            time, value = map(float, re.split(r"[\s,;]+", row.strip()))
        except ValueError:
            if index or not row.strip(" \"'#")[:1].isalpha():
                raise DesignError(
                    f"Row {index + 1} of the feed is {reprlib.repr(row.strip())}, and must be a time "
                    "and a concentration, such as '0.5, 1'.",
                    "feed",
                ) from None
        else:
            times.append(time)
            values.append(value)
    if not times:
        raise DesignError("The feed has no rows. Give some such as '0, 0; 0.5, 1'.", "feed")
    return times, values
