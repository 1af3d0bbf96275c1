"""The disk cache for cell solves. It holds bytes only, and its failure costs time only."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_PICKLE
from platformdirs import user_cache_path

SIZE_LIMIT = 500 * 2**20
FAILURES = (OSError, sqlite3.Error, diskcache.Timeout, ValueError)


class BytesOnly(diskcache.Disk):
    """diskcache unpickles whatever its database marks as a pickle (CVE-2025-69872)."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        return None if mode == MODE_PICKLE else super().fetch(mode, filename, value, read)


def cache_folder() -> Path:
    return Path(os.environ.get("HOMOG_CACHE") or user_cache_path("homog", appauthor=False))


def _open() -> diskcache.Cache:
    folder = cache_folder() / "solves"
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    return diskcache.Cache(str(folder), timeout=5, disk=BytesOnly, size_limit=SIZE_LIMIT)


def recall(key: str) -> bytes | None:
    with suppress(*FAILURES), _open() as cache:
        found = cache.get(key)
        return found if isinstance(found, bytes) else None
    return None


def remember(key: str, value: bytes) -> None:
    with suppress(*FAILURES), _open() as cache:
        cache.set(key, value)
