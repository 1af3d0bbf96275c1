"""Values in this process's memory, in front of the disk cache that all processes share."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, NamedTuple, TypeVar
from weakref import WeakSet

from cachetools import TLRUCache

from .disk import recall, remember, remember_first

RETRY_SECONDS = 5
Value = TypeVar("Value")

_caches: WeakSet["Cache[Any]"] = WeakSet()


class _Entry(NamedTuple):
    value: Any
    expires: float


class Cache(Generic[Value]):
    """Values by key, in memory and on disk. It works without a disk, and any thread may use it.

    Parameters
    ----------
    namespace : str
        The folder of the disk cache that holds the values.
    to_bytes, from_bytes : callable
        They turn a value into what the disk holds, and back. No value may be None.
    capacity : int
        The most that memory holds, as a sum of `size`. The value that was used longest ago leaves first.
    size : callable, optional
        It gives a value's share of `capacity`. By default each value counts as 1.
    seconds : float, optional
        How long a value lasts. By default it lasts until its room is needed.
    rewritten : bool, optional
        Whether another process may replace a key's value. If so, what is read from disk is not kept.
    """

    def __init__(
        self,
        namespace: str,
        to_bytes: Callable[[Value], bytes],
        from_bytes: Callable[[bytes], Value],
        *,
        capacity: int,
        size: Callable[[Value], int] = lambda value: 1,
        seconds: float | None = None,
        rewritten: bool = False,
    ) -> None:
        self._namespace = namespace
        self._to_bytes, self._from_bytes = to_bytes, from_bytes
        self._seconds = seconds
        self._rewritten = rewritten
        self._memory: TLRUCache[str, _Entry] = TLRUCache(
            capacity, ttu=lambda key, entry, now: entry.expires, getsizeof=lambda entry: size(entry.value)
        )
        self._unwritten: set[str] = set()
        self._next_retry = 0.0
        self._lock = threading.Lock()
        _caches.add(self)

    def get(self, key: str) -> Value | None:
        """Return the value that any process has stored under `key`, or None if there is none."""
        with self._lock, suppress(KeyError):
            return self._memory[key].value
        stored = recall(key, self._namespace)
        if stored is None:
            return None
        value = self._from_bytes(stored)
        if not self._rewritten:
            self.keep_in_memory(key, value)
        return value

    def set(self, key: str, value: Value, seconds: float | None = None) -> None:
        """Store a value in memory and on disk. If `seconds` is given, this value lasts that long."""
        self.keep_in_memory(key, value, seconds)
        written = remember(key, self._to_bytes(value), self._namespace, seconds or self._seconds)
        self._note_write(key, value, written)

    def setdefault(self, key: str, value: Value, seconds: float | None = None) -> Value:
        """Store a value as `set` does, unless some process has stored one first. Return the first."""
        earlier = self.get(key)
        if earlier is not None:
            return earlier
        first = remember_first(key, self._to_bytes(value), self._namespace, seconds or self._seconds)
        if first is not None:
            value = self._from_bytes(first)
        self.keep_in_memory(key, value, seconds)
        self._note_write(key, value, written=first is not None)
        return value

    def keep_in_memory(self, key: str, value: Value, seconds: float | None = None) -> None:
        """Store a value for this process alone, as suits one that is quick to compute again."""
        expires = time.monotonic() + (seconds or self._seconds or math.inf)
        with self._lock:
            self._memory.pop(key, None)
            with suppress(ValueError):  # The value is larger than the whole capacity.
                self._memory[key] = _Entry(value, expires)

    def clear_memory(self) -> None:
        """Forget what memory holds, so that the cache is as a new process would find it."""
        with self._lock:
            self._memory.clear()
            self._unwritten.clear()

    def _note_write(self, key: str, value: Value, written: bool) -> None:
        with self._lock:
            entry = self._memory.get(key)
            # Another thread may have stored a newer value, which this write has then overwritten on disk.
            if entry is None or (written and entry.value is value):
                self._unwritten.discard(key)
            else:
                self._unwritten.add(key)
            if len(self._unwritten) > 2 * len(self._memory):
                self._unwritten.intersection_update(self._memory)

    def _retry(self) -> None:
        if not self._unwritten or time.monotonic() < self._next_retry:
            return
        for key in list(self._unwritten):
            with self._lock:
                entry = self._memory.get(key)
                if entry is None:
                    self._unwritten.discard(key)
                    continue
            seconds = None
            if entry.expires < math.inf:
                seconds = entry.expires - time.monotonic()
            if not remember(key, self._to_bytes(entry.value), self._namespace, seconds):
                self._next_retry = time.monotonic() + RETRY_SECONDS
                return
            self._note_write(key, entry.value, written=True)


def all_on_disk() -> bool:
    """Say whether other processes can read every value that this one has given to a `Cache` to share."""
    return not any(cache._unwritten for cache in _caches)


def retry_failed_writes() -> None:
    """Write the values that the disk refused. After another refusal, calls do nothing for a few seconds."""
    for cache in _caches:
        cache._retry()
