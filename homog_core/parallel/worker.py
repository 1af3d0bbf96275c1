"""The supervision of one worker process: its calls, its limits and its end. `child` is the other side."""

import json
import math
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue

import psutil

from .calls import REPORTS, Call, Event, refusal
from .executor import Cancelled, Limits, Listener, Wanted, WorkerLost
from .processes import Child, kill_tree, megabytes

POLL_SECONDS = 0.2


class Worker:
    """A process that answers one call at a time."""

    def __init__(self, child: Child) -> None:
        self._process, self._calls, self._output = child
        self._events: SimpleQueue[Event | None] = SimpleQueue()
        # Windows cannot wait on a pipe with a time limit, so a thread reads it into a queue.
        threading.Thread(target=self._read_events, daemon=True).start()

    def run(self, call: Call, limits: Limits | None, listen: Listener, wanted: Wanted) -> Event:
        """Make a call as `Executor.run` does, or raise `WorkerLost`. Passing a limit is a refusal.

        The process is ended after a job, and after any call that it did not finish.
        """
        reusable = False
        try:
            self._send(call, limits)
            started = checked = time.monotonic()
            while True:
                with suppress(Empty):
                    event = self._events.get(timeout=POLL_SECONDS)
                    if event is None:
                        raise WorkerLost
                    if event.kind not in REPORTS:
                        reusable = not call.is_job
                        return event
                    listen(event)
                if time.monotonic() - checked < POLL_SECONDS / 2:
                    continue
                checked = time.monotonic()
                if not wanted():
                    raise Cancelled
                if limits and checked - started > limits.seconds:
                    return refusal(limits.too_slow)
                if limits and megabytes(self._process.pid) > limits.megabytes:
                    return refusal(limits.too_large)
        finally:
            if not reusable:
                self.close()

    def alive(self) -> bool:
        """Say whether the process still runs, and has not been closed."""
        if self._calls.closed:
            return False
        try:
            self._process.wait(0)
        except psutil.TimeoutExpired:
            return True
        return False

    def close(self) -> None:
        """End the process and all that it has started. Any thread may do so, and more than once."""
        # In a Windows virtual environment, the process started is a launcher, and Python is its child.
        if self.alive():
            kill_tree(self._process.pid)
            with suppress(psutil.Error):
                self._process.wait(5)
        with suppress(OSError):
            self._calls.close()

    def _send(self, call: Call, limits: Limits | None) -> None:
        budget = math.inf
        if limits:
            budget = limits.megabytes
        heading = json.dumps([call.function, call.is_job, budget])
        try:
            self._calls.write(f"{heading}\t{call.argument}\n".encode())
            self._calls.flush()
        except (OSError, ValueError):
            raise WorkerLost from None

    def _read_events(self) -> None:
        """Queue each whole line of the process's output as an event, and then None for its end."""
        with suppress(OSError, ValueError), self._output:
            for line in self._output:
                if line.endswith(b"\n"):
                    kind, text = line[:-1].decode().split(" ", 1)
                    self._events.put(Event(kind, text))
        self._events.put(None)
