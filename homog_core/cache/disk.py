"""The disk cache, which holds only bytes. Where it fails or is missing, results are computed again."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

_DIGEST_SIZE = 16


def cache_folder() -> Path:
    """Return the folder that HOMOG_CACHE names, or else the user's cache folder."""
    from platformdirs import user_cache_path

    # Service files, .env files and Windows pass a ~ on as it is.
    named = os.path.expanduser(os.environ.get("HOMOG_CACHE", ""))
    return Path(named or user_cache_path("homog", appauthor=False))


def recall(key: str, namespace: str = "solves") -> bytes | None:
    """Return the value that is cached under `key`, or None if it is missing, expired or damaged."""
    return _attempt(namespace, lambda database: _verified(key, database.get(key)))


def remember(key: str, value: bytes, namespace: str = "solves", seconds: float | None = None) -> bool:
    """Cache a value, for `seconds` if given, and say if that worked. Each namespace has a size limit."""
    entry = _digest(key, value) + value
    return bool(_attempt(namespace, lambda database: database.set(key, entry, expire=seconds)))


def remember_first(key: str, value: bytes, namespace: str, seconds: float | None) -> bytes | None:
    """Cache a value unless the key has one. Return the value that stands, or None if the disk failed."""

    def add(database: Any) -> bytes:
        with database.transact():
            earlier = _verified(key, database.get(key))
            if earlier is not None:
                return earlier
            database.set(key, _digest(key, value) + value, expire=seconds)
            return value

    return _attempt(namespace, add)


def _digest(key: str, value: bytes) -> bytes:
    """Return the checksum of an entry. Without it, damage to a value would pass for a result."""
    return hashlib.sha256(key.encode() + value).digest()[:_DIGEST_SIZE]


def _verified(key: str, entry: object) -> bytes | None:
    if not isinstance(entry, bytes):
        return None
    digest, value = entry[:_DIGEST_SIZE], entry[_DIGEST_SIZE:]
    if digest != _digest(key, value):
        return None
    return value


def _attempt(namespace: str, use: Callable[[Any], Any]) -> Any:
    try:
        from .database import use_database

        return use_database(cache_folder() / namespace, use)
    except Exception:  # A browser has no diskcache, and a damaged database can fail in any way.
        return None
