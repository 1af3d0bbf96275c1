"""The choice of a back end, and the pool that maps a function over items on it."""

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self

from ..errors import DesignError
from .calls import name_of
from .capacity import cores, within_memory_budget
from .cluster import Cluster, cluster_url, may_run
from .executor import Executor, Limits, ThisProcess

MAX_WORKERS = 256


def on_this_machine(count: int, limits: Callable[[], Limits] | None = None, niceness: int = 0) -> Executor:
    """Return `LocalProcesses` with these arguments, or `ThisProcess` where Python can start no others."""
    if sys.platform in ("emscripten", "wasi"):
        return ThisProcess()
    try:
        from .local import LocalProcesses
    except ModuleNotFoundError as error:
        if error.name not in ("psutil", "subprocess"):
            raise
        return ThisProcess()
    return LocalProcesses(count, limits, niceness)


class Pool:
    """Maps functions over items. Its workers start when first needed, and end on leaving its `with` block.

    `workers` is a number of local processes, and with 1 the caller does the work. If it is left out, there
    is one for each core, or the cluster's workers are used when HOMOG_REDIS_URL is set.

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
        self._size = workers or within_memory_budget(cores())
        self._may_use_cluster = workers is None
        self._processes: Executor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._processes:
            self._processes.close()

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Yield (index, function(item)) in the order that they finish.

        `function` stands at the top level of a module, and its result depends on its item alone.
        Items and results are plain data: see `plain`. A `DesignError` in a worker is raised here.
        """
        name_of(function)  # What one back end would refuse, all refuse.
        items = list(items)
        return self._back_end(function, len(items)).map(function, items)

    def _back_end(self, function: Callable[[Any], Any], items: int) -> Executor:
        if self._may_use_cluster and cluster_url() and may_run(function.__module__):
            return Cluster()
        if not self._processes:
            if self._size == 1 or items <= 1:
                return ThisProcess()
            self._processes = on_this_machine(self._size)
        return self._processes
