"""Cells are solved in processes of their own, so that no shape can slow, hang or crash the server."""

import threading
from collections.abc import Callable
from typing import Any

from homog_core import DesignError
from homog_core.numerics import HAS_SCIPY
from homog_core.parallel.executor import AllBusy, Limits, WorkerLost
from homog_core.parallel.pool import on_this_machine

from ...framework.in_browser import NotInBrowser

# Fewer than the server has threads, so that sliders are always answered.
SOLVERS = 2
MAX_SECONDS, MAX_MEGABYTES = 45, 2000
WAIT_SECONDS = 0.3
ADVICE = "Widen its narrowest gaps, or use fewer corners."


class Busy(DesignError):
    """Every solver process is in use."""


class Solvers:
    """A fixed number of solver processes, started on demand and replaced when they fail."""

    def __init__(self, count: int) -> None:
        self._executor = on_this_machine(count, _limits)
        self._warming: threading.Thread | None = None

    def warm(self, function: Callable[[Any], Any]) -> None:
        """Start a process, and have it import `function`'s module, while the browser loads the page."""
        if not self._warming:
            warming = threading.Thread(target=self._executor.call, args=(function, None), daemon=True)
            warming.start()
            self._warming = warming

    def call(self, function: Callable[[Any], Any], argument: Any, patience: float = WAIT_SECONDS) -> Any:
        """Return `function(argument)`. Raise `Busy` if no process comes free in `patience` seconds."""
        if not HAS_SCIPY:
            raise NotInBrowser("SciPy")
        if self._warming:
            self._warming.join()
        try:
            return self._executor.call(function, argument, patience)
        except AllBusy:
            raise Busy("The server is busy with other cells. Try again in a moment.") from None
        except WorkerLost:
            raise DesignError(f"The solver crashed on this cell. {ADVICE}") from None


def _limits() -> Limits:
    return Limits(
        MAX_SECONDS,
        MAX_MEGABYTES,
        f"This cell takes more than {MAX_SECONDS:g} s to solve. {ADVICE}",
        f"This cell takes more than {MAX_MEGABYTES:,} MB to solve. {ADVICE}",
    )


solvers = Solvers(SOLVERS)
