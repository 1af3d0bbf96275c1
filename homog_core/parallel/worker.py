"""The supervision of one worker process: its calls, its limits and its end. `child` is the other side."""

import json
import math
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue

import psutil

from .calls import REPORTS, Call, Event, refusal
from .executor import Cancelled, Limits, Listener, Wanted, WorkerLost, always
from .processes import Child, kill_tree, megabytes

POLL_SECONDS = 0.2


class Worker:
    """A process that answers one call at a time."""

    def __init__(self, child: Child) -> None:
        self._process, self._calls, self._output = child

    def run(self, call: Call, limits: Limits | None, listen: Listener, wanted: Wanted) -> Event:
        """Make a call as `Executor.run` does, or raise `WorkerLost`. Passing a limit is a refusal.

        The process is ended after a job, and after any call that it did not finish.
        """
        reusable = False
        try:
            self._send(call, limits)
            events = self._read_events()
            if limits or wanted is not always:
                events = self._watched(events, limits, wanted)
            for event in events:
                if event.kind not in REPORTS:
                    reusable = not call.is_job
                    return event
                listen(event)
            raise WorkerLost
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
        for pipe in self._calls, self._output:
            with suppress(OSError):
                pipe.close()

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

    def _read_events(self) -> Iterator[Event]:
        """Yield the events of one call, up to its last or to the end of the process."""
        with suppress(OSError, ValueError):
            for line in self._output:
                if not line.endswith(b"\n"):
                    return
                kind, text = line[:-1].decode().split(" ", 1)
                yield Event(kind, text)
                if kind not in REPORTS:
                    return

    def _watched(self, events: Iterator[Event], limits: Limits | None, wanted: Wanted) -> Iterator[Event]:
        """Yield the events, and meanwhile see that the call is wanted and is within its limits."""
        arrived: SimpleQueue[Event | None] = SimpleQueue()

        def read() -> None:
            for event in events:
                arrived.put(event)
            arrived.put(None)

        # Windows cannot wait on a pipe with a time limit, so a thread reads it into a queue.
        threading.Thread(target=read, daemon=True).start()
        started = checked = time.monotonic()
        while True:
            with suppress(Empty):
                event = arrived.get(timeout=POLL_SECONDS)
                if event is None:
                    return
                yield event
            if time.monotonic() - checked < POLL_SECONDS / 2:
                continue
            checked = time.monotonic()
            if not wanted():
                raise Cancelled
            if limits and checked - started > limits.seconds:
                self.close()
                yield refusal(limits.too_slow)
            elif limits and megabytes(self._process.pid) > limits.megabytes:
                self.close()
                yield refusal(limits.too_large)
