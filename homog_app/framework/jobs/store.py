"""Where jobs keep their states and results: in diskcache, which the server's processes share.

Each process also keeps the latest that it wrote in memory, so jobs work when the disk does not.
"""

import threading
from contextlib import suppress

from cachetools import TLRUCache

from homog_core.cache import recall, remember

from .settings import MAX_BYTES, RETENTION_SECONDS

NAMESPACE = "jobs"
MEMORY_BYTES = 3 * MAX_BYTES
_OVERHEAD = 400


class Store:
    """Text by key, each entry with its own time to live."""

    def __init__(self) -> None:
        self._memory: TLRUCache[str, tuple[float, str]] = TLRUCache(
            MEMORY_BYTES,
            ttu=lambda _, entry, now: now + entry[0],
            getsizeof=lambda entry: len(entry[1]) + _OVERHEAD,
        )
        self._lock = threading.Lock()
        self.private = False  # A write has failed to reach the disk, so other processes may lack it.

    def set(self, key: str, text: str, seconds: float = RETENTION_SECONDS) -> None:
        """Store `text`, to expire after `seconds`."""
        with self._lock:
            self._memory[key] = seconds, text
        if not remember(key, text.encode(), NAMESPACE, seconds):
            self.private = True

    def get(self, key: str) -> str | None:
        """The text stored under `key` by any of the server's processes, unless it has expired."""
        with self._lock, suppress(KeyError):
            return self._memory[key][1]
        found = recall(key, NAMESPACE)
        return None if found is None else found.decode()
