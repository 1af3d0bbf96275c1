"""How soon errors in C die away, so that a front that no output time sees need not be followed closely."""

import math

from .column import Column
from .problem import Problem


class Damping:
    """Bounds on how fast diffusion, the flow and the walls each remove a disturbance."""

    def __init__(self, column: Column, problem: Problem, allowed: float) -> None:
        # The time for flow to overtake diffusion, and the time for the fluid to be flushed.
        self._spreading = self._flushing = math.inf
        if (Pe := problem.conditions.Pe) > 1e-100:
            spreading, residence = column.volume / column.resistance / Pe**2, float(column.volume.sum()) / Pe
            self._spreading, slowest = float(spreading.min()), float(spreading.max())
            self._flushing = residence + 10 * math.sqrt(slowest * residence) + 30 * slowest
        # A step far too long for a disturbance still leaves at most 0.0185 of it, so this many will do.
        self._fewest = math.ceil(math.log(min(allowed, 1e-3) / 3) / math.log(0.0185))
        # How many of a front's widths a step may carry it, for the front's spreading to hide the error.
        self._reach = 3.8 * (allowed / 3e-5) ** (1 / 20)
        # The slowest that clean walls take solute from the fluid, and the fastest that they fill.
        self._decay = float((column.sink / column.volume).min())
        self._filling = float((column.sink / column.surface).max()) * problem.feed.level / problem.capacity

    def safe_length(self, wait: float, age: float) -> float:
        """Steps this short, from `age` on, err only in details that will have died away at `wait`."""
        left = 0.97 * wait - age
        if left <= 1e-3 * wait:
            return 0.0
        longest = min(wait / self._fewest, self._reach * math.sqrt(wait * self._spreading))
        return max(left / math.ceil(left / longest - 1e-6), (wait - age - self._flushing) / 4)

    def surviving(self, wait: float, coverage: float) -> float:
        """The most of an error that the walls leave after `wait`, if none is fuller than `coverage`."""
        free = max(1 - coverage - wait * self._filling, 0)
        return max(math.exp(-self._decay * wait * free), 1e-3)
