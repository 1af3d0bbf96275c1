"""Map a function over items, with results as they finish."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Self

from threadpoolctl import threadpool_limits

from ..errors import DesignError
from .calls import name_of, value_of
from .cluster import cluster_url, may_run, on_cluster
from .local import Worker, WorkerLost
from .plain import decode, encode

MAX_WORKERS = 256
MEGABYTES_PER_PROCESS = 375
"""What a memory budget allows for each process: several times what an ordinary cell solve takes."""

_memory_budget: ContextVar[int | None] = ContextVar("memory_budget", default=None)


def cores() -> int:
    """How many processor cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def memory_budget(megabytes: int) -> Iterator[None]:
    """Within this, a pool of the default size starts no more processes than fit in `megabytes`."""
    token = _memory_budget.set(megabytes)
    try:
        yield
    finally:
        _memory_budget.reset(token)


def _default_size() -> int:
    if (budget := _memory_budget.get()) is None:
        return cores()
    return max(1, min(cores(), budget // MEGABYTES_PER_PROCESS - 1))  # The caller is a process too.


class Pool:
    """Use it in a `with`. Its workers start when first needed, serve every `map`, and end on leaving it.

    `workers` is a number of local processes; with 1, the caller does the work. Left out, it is one a core,
    or the cluster's workers when HOMOG_REDIS_URL is set.

    >>> import math
    >>> with Pool(1) as pool:
    ...     dict(pool.map(math.sqrt, [4, 9]))
    {0: 2.0, 1: 3.0}
    """

    def __init__(self, workers: int | None = None) -> None:
        if workers is not None and (type(workers) is not int or not 1 <= workers <= MAX_WORKERS):
            raise DesignError(
                f"workers must be a whole number from 1 to {MAX_WORKERS}, not {workers!r}.", "workers"
            )
        self._size, self._local = workers or _default_size(), workers is not None
        self._threads = ThreadPoolExecutor(self._size)
        self._started: list[Worker] = []
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        for worker in self._started:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._started:
            worker.close()

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Yield (index, function(item)) in the order that they finish.

        `function` stands at the top level of a module, and its result depends on its item alone.
        Items and results are plain data: see `plain`. A `DesignError` in a worker is raised here.
        """
        name, items = name_of(function), list(items)
        if cluster_url() and not self._local and may_run(function.__module__):
            return on_cluster(name, items)
        if self._size == 1 or (len(items) == 1 and not self._started):
            return _here(function, items)
        return self._on_all_cores(name, items)

    def _on_all_cores(self, name: str, items: list[Any]) -> Iterator[tuple[int, Any]]:
        waiting = enumerate(items)
        running: dict[Future[str], int] = {}
        while True:
            for index, item in islice(waiting, 2 * self._size - len(running)):
                running[self._threads.submit(self._ask, name, encode(item))] = index
            if not running:
                return
            # On Windows, Ctrl-C does not break a wait that has no timeout.
            for future in wait(running, 0.5, FIRST_COMPLETED).done:
                yield running.pop(future), value_of(future.result())

    def _ask(self, name: str, item: str, tries: int = 2) -> str:
        try:
            worker = self._idle.get_nowait()
        except Empty:
            self._started.append(worker := Worker())
        if self._closed:
            raise WorkerLost("The pool is closed.")
        try:
            reply = worker.ask(name, item)
        except WorkerLost:
            if self._closed or tries == 1:
                raise
            return self._ask(name, item, tries - 1)
        self._idle.put(worker)
        return reply


def _here(function: Callable[[Any], Any], items: list[Any]) -> Iterator[tuple[int, Any]]:
    """Items and results are changed as they would be on the way to a worker, so the answers are the same."""
    for index, item in enumerate(items):
        with threadpool_limits(1):
            result = function(decode(encode(item)))
        yield index, decode(encode(result))
