"""Cells are solved in processes of their own, so that no shape can slow, hang or crash the server."""

import threading
import time
from collections.abc import Callable
from queue import Empty, LifoQueue
from typing import Any

from homog_core import DesignError
from homog_core.parallel.calls import name_of, value_of
from homog_core.parallel.local import Worker, WorkerLost
from homog_core.parallel.plain import encode
from homog_core.parallel.processes import megabytes

# Fewer than the server has threads, so that sliders are always answered.
SOLVERS = 2
MAX_SECONDS, MAX_MEGABYTES = 45, 2000
TICK, PATIENCE = 0.1, 0.3
ADVICE = "Widen its narrowest gaps, or use fewer corners."


class Busy(DesignError):
    pass


class Solvers:
    def __init__(self, count: int) -> None:
        # The last one used is next, so one user needs one process. None is one not yet started.
        self._idle: LifoQueue[Worker | None] = LifoQueue()
        for _ in range(count):
            self._idle.put(None)
        self._warming: threading.Thread | None = None

    def warm(self, function: Callable[[Any], Any]) -> None:
        """Start a process, and have it import `function`'s module, while the browser loads the page."""
        if not self._warming:
            warming = threading.Thread(target=self._call, args=(function, None, PATIENCE), daemon=True)
            warming.start()
            self._warming = warming

    def call(self, function: Callable[[Any], Any], argument: Any, patience: float = PATIENCE) -> Any:
        if self._warming:
            self._warming.join()
        return self._call(function, argument, patience)

    def _call(self, function: Callable[[Any], Any], argument: Any, patience: float) -> Any:
        call = name_of(function), encode(argument)
        try:
            worker = self._idle.get(timeout=patience)
        except Empty:
            raise Busy("The server is busy with other cells. Try again in a moment.") from None
        done, breaches = threading.Event(), list[str]()
        try:
            if worker and not megabytes(worker.pid):  # It ended while idle.
                worker.close()
                worker = None
            worker = worker or Worker()
            watch = threading.Thread(target=_watch, args=(worker, done, breaches), daemon=True)
            watch.start()
            try:
                return value_of(worker.ask(*call))
            except WorkerLost:
                breaches.append("The solver crashed on this cell.")
                raise DesignError(f"{breaches[0]} {ADVICE}") from None
            finally:
                done.set()
                watch.join()
        finally:
            if worker and breaches:
                worker.close()
            self._idle.put(None if breaches else worker)


def _watch(worker: Worker, done: threading.Event, breaches: list[str]) -> None:
    start = time.monotonic()
    while not done.wait(TICK):
        if time.monotonic() - start > MAX_SECONDS:
            breaches.append(f"This cell takes more than {MAX_SECONDS:g} s to solve.")
        elif megabytes(worker.pid) > MAX_MEGABYTES:
            breaches.append(f"This cell takes more than {MAX_MEGABYTES:,} MB to solve.")
        if breaches:
            return worker.kill()


solvers = Solvers(SOLVERS)
