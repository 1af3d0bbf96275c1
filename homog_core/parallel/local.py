"""The back end that works in other processes on this machine."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from queue import Empty, LifoQueue
from typing import Any

from .calls import Call, Event, name_of, raise_any_error
from .child import serve
from .executor import AllBusy, Executor, Limits, Listener, Wanted, WorkerLost, always, ignore
from .plain import encode
from .processes import Child, fork_python, lower_priority, start_python
from .worker import Worker

log = logging.getLogger(__name__)


class LocalProcesses(Executor):
    """Up to `count` worker processes, which start when they are needed and are replaced when they end.

    `limits` gives the time and memory that each call may take, and `niceness` lowers the processes' priority.
    Any thread may make calls.
    """

    def __init__(self, count: int, limits: Callable[[], Limits] | None = None, niceness: int = 0) -> None:
        self.count, self._limits, self._niceness = count, limits, niceness
        self._workers: set[Worker] = set()
        self._preparing: set[Worker] = set()
        self._preparation: Call | None = None
        self._closed = False
        # The worker that was used last is next, so that a lone user needs one, and finds its caches warm.
        # None holds the place of a worker that has not started.
        self._idle: LifoQueue[Worker | None] = LifoQueue()
        for _ in range(count):
            self._idle.put(None)

    def run(self, call: Call, listen: Listener = ignore, wanted: Wanted = always) -> Event:
        """Make one call, as `Executor.run` says. Raise `WorkerLost` if its process ends first."""
        limits = None
        if self._limits:
            limits = self._limits()
        worker = self._take(call.patience)
        try:
            return worker.run(call, limits, listen, wanted)
        finally:
            if worker.alive():
                self._idle.put(worker)
            else:
                self._replace(worker)

    def map(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Yield (index, function(item)) as they finish. An item whose process ends is tried once more."""

        def attempt(item: Any) -> Any:
            try:
                return self.call(function, item)
            except WorkerLost:
                return self.call(function, item)

        waiting, threads = enumerate(items), ThreadPoolExecutor(self.count)
        running: dict[Future[Any], int] = {}
        try:
            while True:
                for index, item in islice(waiting, 2 * self.count - len(running)):
                    running[threads.submit(attempt, item)] = index
                if not running:
                    return
                # On Windows, Ctrl-C does not break a wait that has no timeout.
                for future in wait(running, 0.5, FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def keep_ready(self, prepare: Callable[[None], None], unshared: Sequence[Any]) -> None:
        """Start all the workers now, and each replacement at once. Each runs `prepare` before it takes calls.

        On Linux the first workers are forked, so this process must have no threads yet. They close their
        copies of the files and sockets in `unshared`.
        """
        self._preparation = Call(name_of(prepare), encode(None))
        self._idle = LifoQueue()
        # A fork starts at once and shares its memory, but only Linux makes one safely.
        if sys.platform != "linux":
            for _ in range(self.count):
                self._prepare_in_background()
            return
        for _ in range(self.count):
            child = fork_python(serve, unshared)
            unshared = [*unshared, child.input, child.output]
            self._prepare(self._supervise(child))

    def any_ready(self) -> bool:
        """Say whether any worker has started and been prepared."""
        return bool(self._workers - self._preparing)

    def all_busy(self) -> bool:
        """Say whether a call would now have to wait."""
        return self._idle.empty()

    def close(self) -> None:
        """End every worker. Calls that are under way, and any later ones, raise `WorkerLost`."""
        self._closed = True
        for worker in list(self._workers):
            worker.close()

    def _take(self, patience: float | None) -> Worker:
        while True:
            try:
                worker = self._idle.get(timeout=patience)
            except Empty:
                raise AllBusy from None
            if worker is None:
                try:
                    return self._start()
                except BaseException:
                    self._idle.put(None)
                    raise
            if worker.alive():
                return worker
            self._replace(worker)

    def _start(self) -> Worker:
        if self._closed:
            raise WorkerLost
        return self._supervise(start_python(serve))

    def _supervise(self, child: Child) -> Worker:
        lower_priority(child.process.pid, self._niceness)
        worker = Worker(child)
        if self._preparation:
            self._preparing.add(worker)
        self._workers.add(worker)
        if self._closed:  # Another thread closed the executor while the process started.
            worker.close()
        return worker

    def _replace(self, worker: Worker) -> None:
        self._workers.discard(worker)
        worker.close()
        if self._preparation and not self._closed:
            log.warning("A worker process ended, and another is starting.")
            self._prepare_in_background()
        else:
            self._idle.put(None)

    def _prepare(self, worker: Worker) -> None:
        assert self._preparation
        try:
            raise_any_error(worker.run(self._preparation, None, ignore, always))
        except BaseException:
            self._workers.discard(worker)
            worker.close()
            raise
        finally:
            self._preparing.discard(worker)
        self._idle.put(worker)

    def _prepare_in_background(self) -> None:
        def start() -> None:
            try:
                self._prepare(self._start())
            except Exception:
                if not self._closed:
                    log.exception("A worker process could not start")

        threading.Thread(target=start, daemon=True).start()
