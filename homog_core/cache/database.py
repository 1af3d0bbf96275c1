"""The diskcache databases behind the disk cache. No other module imports diskcache or SQLite."""

import gc
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import DBNAME, MODE_PICKLE

SIZE_LIMIT = 500 * 2**20


class BytesOnly(diskcache.Disk):
    """Refuses pickles, because diskcache unpickles whatever its database marks as one (CVE-2025-69872)."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        """Return the stored value, or None in place of a pickle."""
        if mode == MODE_PICKLE:
            return None
        return super().fetch(mode, filename, value, read)


def use_database(folder: Path, use: Callable[[diskcache.Cache], Any]) -> Any:
    """Return what `use` makes of the database in `folder`. A damaged one is deleted, and gives None."""
    try:
        return use(_open(folder))
    except sqlite3.DatabaseError as error:
        _open.cache_clear()
        if type(error) is not sqlite3.DatabaseError:  # Its subclasses mean busy or full, and not damaged.
            raise
    # Windows cannot delete an open file. Every thread has a connection, which only the collector can close.
    gc.collect()
    for path in folder.glob(f"{DBNAME}*"):
        with suppress(OSError):  # Another process has it open, and will delete it on meeting the damage.
            path.unlink()
    return None


@lru_cache(8)
def _open(folder: Path) -> diskcache.Cache:
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if folder.stat().st_mode & 0o077:
        folder.chmod(0o700)
    return diskcache.Cache(str(folder), timeout=1, disk=BytesOnly, size_limit=SIZE_LIMIT)
