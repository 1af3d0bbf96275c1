"""Limits on the time and memory of another process."""

import threading
import time
from dataclasses import dataclass
from typing import Self

from .processes import kill_tree, megabytes

POLL_SECONDS = 0.25


@dataclass(frozen=True)
class Limits:
    """The most time and memory that a process may take, and what to tell the user past each."""

    seconds: float
    megabytes: float
    too_slow: str
    too_large: str


class Watchdog:
    """Within a `with`, kills a process and its descendants if together they pass their limits.

    `breach` is then the message of the limit passed. It is set before the kill, and is otherwise None.
    """

    def __init__(self, pid: int, limits: Limits) -> None:
        self.breach: str | None = None
        self._pid, self._limits = pid, limits
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join()

    def _watch(self) -> None:
        start = time.monotonic()
        while not self._stop.wait(POLL_SECONDS):
            if time.monotonic() - start > self._limits.seconds:
                self.breach = self._limits.too_slow
            elif megabytes(self._pid) > self._limits.megabytes:
                self.breach = self._limits.too_large
            if self.breach:
                return kill_tree(self._pid)
