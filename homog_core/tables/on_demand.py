"""Tables that are made on demand: cached in memory and on disk.

Web requests never build tables; background jobs do.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock

import numpy as np
from cachetools import LRUCache

from ..cache import recall, remember
from ..errors import DesignError
from ..types import Array

MAX_IN_MEMORY = 512

_memory: LRUCache[str, Array] = LRUCache(MAX_IN_MEMORY)
_lock = Lock()
_forbidden = ContextVar("forbidden", default=False)
_used: ContextVar[dict[str, Array] | None] = ContextVar("used", default=None)


class NotTabulated(DesignError):
    """The table must be made elsewhere, as by a background job."""


@contextmanager
def cached_only() -> Iterator[None]:
    """Within this, a table that is not at hand raises `NotTabulated`."""
    token = _forbidden.set(True)
    try:
        yield
    finally:
        _forbidden.reset(token)


@contextmanager
def collected() -> Iterator[dict[str, Array]]:
    """Gathers every table that is used within it, for `adopt` in a process that may not share the cache."""
    used: dict[str, Array] = {}
    token = _used.set(used)
    try:
        yield used
    finally:
        _used.reset(token)


def adopt(tables: Mapping[str, Array]) -> None:
    """Cache these tables, in memory and on disk."""
    for key, table in tables.items():
        remember(key, table.tobytes(), "tables")
        _keep_in_memory(key, table)


def find_cached(key: str) -> Array | None:
    """The flattened table from memory or from disk, or None."""
    with _lock:
        table = _memory.get(key)
    if table is None and (stored := recall(key, "tables")):
        table = np.frombuffer(stored)
    if table is not None:
        _keep_in_memory(key, table)
    return table


def cached_table(key: str, make: Callable[[], Array]) -> Array:
    """The flattened table under `key`. On a cache miss, `make` builds it."""
    if (table := find_cached(key)) is None:
        if _forbidden.get():
            raise NotTabulated("These obstacles are not tabulated yet. The results follow once they are.")
        table = make().ravel()
        adopt({key: table})
    return table


def _keep_in_memory(key: str, table: Array) -> None:
    if (used := _used.get()) is not None:
        used[key] = table
    with _lock:
        _memory[key] = table
