"""How soon errors in C die away, so that a front that no output time sees need not be followed closely."""

import math

from .column import Column
from .problem import Problem


class Damping:
    """Bounds on how fast diffusion, the flow and the walls each remove a disturbance."""

    def __init__(self, column: Column, problem: Problem) -> None:
        # The time for flow to overtake diffusion, and the time for the fluid to be flushed.
        self._spreading = self._flushing = math.inf
        if (Pe := problem.conditions.Pe) > 1e-100:
            spreading, residence = column.volume / column.resistance / Pe**2, float(column.volume.sum()) / Pe
            self._spreading, slowest = float(spreading.min()), float(spreading.max())
            self._flushing = residence + 10 * math.sqrt(slowest * residence) + 30 * slowest
        # The slowest that clean walls take solute from the fluid, and the fastest that they fill.
        self._decay = float((column.sink / column.volume).min())
        self._filling = float((column.sink / column.surface).max()) * problem.feed.level / problem.capacity

    def safe_length(self, wait: float) -> float:
        """A step this short errs only in details that will have diffused or washed away after `wait`."""
        if wait <= 0:
            return 0.0
        return max(min(wait / 2.3, 2.3 * math.sqrt(wait * self._spreading)), (wait - self._flushing) / 4)

    def surviving(self, wait: float, coverage: float) -> float:
        """The most of an error that the walls leave after `wait`, if none is fuller than `coverage`."""
        free = max(1 - coverage - wait * self._filling, 0)
        return max(math.exp(-self._decay * wait * free), 1e-3)
