"""What a transient run is asked to solve, and how hard it may try."""

from typing import NamedTuple

from ...medium.conditions import Conditions
from ...types import Progress
from .feed import Feed


class Problem(NamedTuple):
    """The conditions, what a full wall holds (infinite without saturation), and the feed."""

    conditions: Conditions
    capacity: float
    feed: Feed


class Effort(NamedTuple):
    """The error to aim for, and the most work to spend on it. A unit of work is one node in one solve."""

    tolerance: float = 3e-5  # on C over its size, and on θ
    work: float = 5e7
    work_a_row: float = 3e4  # more, for each row of the feed


class OutOfWorkError(Exception):
    """The integrator used up its work, or could not go on, at the time given."""


class Budget:
    """The work that is left, and the progress to report as it is spent."""

    TOTAL = 1000

    def __init__(self, work: float, progress: Progress | None = None) -> None:
        self.work, self._progress = work, progress
        self._done = self._from = 0.0

    def start_pass(self) -> None:
        """How many passes a run needs is not known, so each fills most of what is left of the bar."""
        self._from = self._done

    def report(self, share: float) -> None:
        """`share` is how much of this pass is done."""
        if self._progress:
            self._done = max(self._done, self._from + 0.8 * share * (self.TOTAL - 1 - self._from))
            self._progress(int(self._done), self.TOTAL)

    def finish(self) -> None:
        """Fill the bar."""
        if self._progress:
            self._progress(self.TOTAL, self.TOTAL)
