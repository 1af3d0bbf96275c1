"""Tables that are made on demand: cached in memory and on disk.

Web requests never build tables; background jobs do.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from ..cache import Cache
from ..errors import DesignError
from ..types import Array

MAX_IN_MEMORY = 512

TABLES: Cache[Array] = Cache("tables", np.ndarray.tobytes, np.frombuffer, capacity=MAX_IN_MEMORY)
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
    """Gather every table that is used within this, for `adopt` in a process that may not share the cache."""
    used: dict[str, Array] = {}
    token = _used.set(used)
    try:
        yield used
    finally:
        _used.reset(token)


def adopt(tables: Mapping[str, Array]) -> None:
    """Cache these tables, in memory and on disk."""
    for key, table in tables.items():
        TABLES.set(key, table)
        _note_use(key, table)


def find_cached(key: str) -> Array | None:
    """Return the flattened table under `key` from memory or from disk, or None if neither has it."""
    table = TABLES.get(key)
    if table is not None:
        _note_use(key, table)
    return table


def cached_table(key: str, make: Callable[[], Array]) -> Array:
    """Return the flattened table under `key`. If it is not cached, `make` builds it."""
    table = find_cached(key)
    if table is None:
        if _forbidden.get():
            raise NotTabulated("These obstacles are not tabulated yet. The results follow once they are.")
        table = make().ravel()
        adopt({key: table})
    return table


def _note_use(key: str, table: Array) -> None:
    used = _used.get()
    if used is not None:
        used[key] = table
