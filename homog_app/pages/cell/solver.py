"""Cells are solved in processes of their own, so that no shape can slow, hang or crash the server."""

import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, LifoQueue
from typing import Any

from homog_core import DesignError
from homog_core.parallel.calls import name_of, value_of
from homog_core.parallel.local import Worker, WorkerLost
from homog_core.parallel.plain import encode
from homog_core.parallel.processes import megabytes
from homog_core.parallel.watchdog import Limits, Watchdog

# Fewer than the server has threads, so that sliders are always answered.
SOLVERS = 2
MAX_SECONDS, MAX_MEGABYTES = 45, 2000
WAIT_SECONDS = 0.3
CRASHED = "The solver crashed on this cell."
ADVICE = "Widen its narrowest gaps, or use fewer corners."


class Busy(DesignError):
    """Every solver process is in use."""


class Solvers:
    """A fixed number of solver processes, started on demand and replaced when they fail."""

    def __init__(self, count: int) -> None:
        # The last one used is next, so one user needs one process. None is one not yet started.
        self._idle: LifoQueue[Worker | None] = LifoQueue()
        for _ in range(count):
            self._idle.put(None)
        self._warming: threading.Thread | None = None

    def warm(self, function: Callable[[Any], Any]) -> None:
        """Start a process, and have it import `function`'s module, while the browser loads the page."""
        if not self._warming:
            warming = threading.Thread(target=self._call, args=(function, None, WAIT_SECONDS), daemon=True)
            warming.start()
            self._warming = warming

    def call(self, function: Callable[[Any], Any], argument: Any, patience: float = WAIT_SECONDS) -> Any:
        """`function(argument)` in a solver process. Raises `Busy` after `patience` seconds with none free."""
        if self._warming:
            self._warming.join()
        return self._call(function, argument, patience)

    def _call(self, function: Callable[[Any], Any], argument: Any, patience: float) -> Any:
        call = name_of(function), encode(argument)
        try:
            worker = self._idle.get(timeout=patience)
        except Empty:
            raise Busy("The server is busy with other cells. Try again in a moment.") from None
        try:
            if worker and not megabytes(worker.pid):  # It ended while idle.
                worker.close()
                worker = None
            worker, reply = worker or Worker(), None
            with Watchdog(worker.pid, _limits()) as watchdog, suppress(WorkerLost):
                reply = worker.ask(*call)
            if reply is None or watchdog.breach:
                worker.close()
                worker = None
                raise DesignError(f"{watchdog.breach or CRASHED} {ADVICE}")
            return value_of(reply)
        finally:
            self._idle.put(worker)


def _limits() -> Limits:
    return Limits(
        MAX_SECONDS,
        MAX_MEGABYTES,
        f"This cell takes more than {MAX_SECONDS:g} s to solve.",
        f"This cell takes more than {MAX_MEGABYTES:,} MB to solve.",
    )


solvers = Solvers(SOLVERS)
