"""Where jobs keep their states and results: in diskcache, which the server's processes share.

Each process also keeps the latest that it wrote in memory, so jobs work when the disk does not.
"""

import threading
import time

from homog_core.cache import recall, remember

from .settings import KEPT_SECONDS, MAX_BYTES

SHELF = "jobs"
MEMORY_BYTES = 3 * MAX_BYTES
_OVERHEAD = 400


class Store:
    def __init__(self) -> None:
        self._memory: dict[str, tuple[float, str]] = {}
        self._size = 0
        self._lock = threading.Lock()

    def set(self, key: str, text: str, seconds: float = KEPT_SECONDS) -> None:
        with self._lock:
            self._forget(key)
            self._memory[key] = time.monotonic() + seconds, text
            self._size += len(text) + _OVERHEAD
            while self._size > MEMORY_BYTES:
                self._forget(next(iter(self._memory)))
        remember(key, text.encode(), SHELF, seconds)

    def get(self, key: str) -> str | None:
        until, text = self._memory.get(key, (0, ""))
        if time.monotonic() < until:
            return text
        found = recall(key, SHELF)
        return None if found is None else found.decode()

    def _forget(self, key: str) -> None:
        if key in self._memory:
            self._size -= len(self._memory.pop(key)[1]) + _OVERHEAD
