"""The disk cache. It holds only bytes. On a cache error, results are recomputed."""

import hashlib
import os
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import DBNAME, MODE_PICKLE
from platformdirs import user_cache_path

SIZE_LIMIT = 500 * 2**20
_DIGEST_SIZE = 16


class BytesOnly(diskcache.Disk):
    """diskcache unpickles whatever its database marks as a pickle (CVE-2025-69872)."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        """The stored value, or None in place of a pickle."""
        return None if mode == MODE_PICKLE else super().fetch(mode, filename, value, read)


def cache_folder() -> Path:
    """HOMOG_CACHE, or else the user's cache folder."""
    # Service files, .env files and Windows pass a ~ on as it is.
    named = os.path.expanduser(os.environ.get("HOMOG_CACHE", ""))
    return Path(named or user_cache_path("homog", appauthor=False))


def recall(key: str, namespace: str = "solves") -> bytes | None:
    """The cached value, or None if it is missing, expired or damaged."""
    found = _attempt(namespace, lambda cache: cache.get(key))
    if not isinstance(found, bytes):
        return None
    digest, value = found[:_DIGEST_SIZE], found[_DIGEST_SIZE:]
    return value if digest == _digest(key, value) else None


def remember(key: str, value: bytes, namespace: str = "solves", seconds: float | None = None) -> bool:
    """Cache a value, for `seconds` if given, and say if that worked. Each namespace has a size limit."""
    return bool(
        _attempt(namespace, lambda cache: cache.set(key, _digest(key, value) + value, expire=seconds))
    )


def _digest(key: str, value: bytes) -> bytes:
    """Damage to a stored value would otherwise pass for a result."""
    return hashlib.sha256(key.encode() + value).digest()[:_DIGEST_SIZE]


@lru_cache(8)
def _open(folder: Path) -> diskcache.Cache:
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if folder.stat().st_mode & 0o077:
        folder.chmod(0o700)
    return diskcache.Cache(str(folder), timeout=1, disk=BytesOnly, size_limit=SIZE_LIMIT)


def _attempt(namespace: str, use: Callable[[diskcache.Cache], Any]) -> Any:
    try:
        folder = cache_folder() / namespace
        return use(_open(folder))
    except sqlite3.DatabaseError as error:
        _open.cache_clear()
        if type(error) is sqlite3.DatabaseError:  # Damaged, not merely busy or full: start afresh.
            for path in folder.glob(f"{DBNAME}*"):
                with suppress(OSError):
                    path.unlink()
    except Exception:  # A damaged database can fail in any way.
        pass
    return None
