"""Inside a job's process: run its function, and tell the supervisor how it goes."""

import logging
import os
import sys
import threading
import time
from typing import Any, TextIO

from homog_core.errors import DesignError
from homog_core.parallel.calls import named
from homog_core.parallel.plain import decode, encode
from homog_core.parallel.pool import memory_budget
from homog_core.parallel.processes import become_worker

from .settings import MAX_BYTES, setting

UNEXPECTED = "The job failed. The server's log has the cause."
SEND_SECONDS = 0.25


class Report:
    """Given to a job's function. It is also a `Progress`, so it can be handed to the core.

    Call it as often as you like: only the latest is sent, a few times a second.
    """

    def __init__(self) -> None:
        self._unsent: dict[str, Any] = {}

    def __call__(self, done: float, total: float) -> None:
        """Move the progress bar to `done` out of `total`."""
        self._unsent["share"] = min(max(float(done) / float(total), 0), 1) if total > 0 else None

    def stage(self, text: str) -> None:
        """A few words beside the bar."""
        self._unsent["stage"] = text

    def so_far(self, value: Any) -> None:
        """A result for the page to show until there is a better one."""
        self._unsent["partial"] = value


def _line(kind: str, value: Any) -> str:
    text = encode(value)
    if len(text) > MAX_BYTES:
        raise DesignError(f"The result is larger than {MAX_BYTES >> 20} MB. Ask for a smaller one.")
    return f"{kind} {text}\n"


def _send(report: Report, events: TextIO, lock: threading.Lock) -> None:
    while True:
        time.sleep(SEND_SECONDS)
        with lock:
            for kind in list(report._unsent):
                try:
                    line = _line(kind, report._unsent.pop(kind))
                except Exception as error:
                    line = _failure(error)
                _write(events, line)


def _write(events: TextIO, line: str) -> None:
    try:
        events.write(line)
        events.flush()
    except OSError:
        os._exit(1)  # The server has stopped.


def _failure(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return _line("error", "The job ran out of memory. Ask for a smaller one.")
    if isinstance(error, DesignError):
        return _line("error", str(error))
    logging.getLogger(__name__).error("A job failed", exc_info=error)
    return _line("error", UNEXPECTED)


def serve(parent: int) -> None:
    """The main function of a job's process: read one call, run it, and send the result."""
    events, report, lock = become_worker(parent), Report(), threading.Lock()
    name, inputs = sys.stdin.readline().split(" ", 1)
    threading.Thread(target=_send, args=(report, events, lock), daemon=True).start()
    try:
        with memory_budget(setting("HOMOG_JOB_MEGABYTES")):
            last = _line("value", named(name)(decode(inputs), report))
    except Exception as error:
        last = _failure(error)
    lock.acquire()
    _write(events, last)
