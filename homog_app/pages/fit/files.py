"""The user's file. The browser keeps it, under a random key that the address holds.

The server only caches it, so that a large file is not sent with every change. Where the cache lacks it, the
page says so and the browser sends it again.
"""

import json
import re
from threading import Lock
from typing import NamedTuple

from cachetools import TTLCache

from homog_core import DesignError
from homog_core.cache import recall, remember
from homog_core.io.reader.limits import MAX_BYTES

NAMESPACE = "uploads"
MAX_CACHED_BYTES, CACHED_SECONDS = MAX_BYTES, 3600  # The largest table that can be read must fit.
MIN_COST = 10_000  # so that the number of files is bounded too


class DataFile(NamedTuple):
    """A table as it was given. Pasted text has no name."""

    name: str
    contents: bytes


_files: TTLCache[str, DataFile] = TTLCache(
    MAX_CACHED_BYTES, CACHED_SECONDS, getsizeof=lambda file: max(len(file.contents), MIN_COST)
)
_lock = Lock()


def cache_file(key: str, file: DataFile) -> None:
    """A key keeps the first file that it was given."""
    if not re.fullmatch(r"[0-9a-f]{32}", key):
        raise DesignError("This address names no file. Open the file again.")
    if not cached_file(key):
        with _lock:
            _files[key] = file
        # The next request may go to another of the server's processes.
        remember(key, json.dumps(file.name).encode() + b"\n" + file.contents, NAMESPACE, CACHED_SECONDS)


def cached_file(key: str) -> DataFile | None:
    """None if the server does not hold it."""
    with _lock:
        file = _files.get(key)
    if file is None and (stored := recall(key, NAMESPACE)):
        name, contents = stored.split(b"\n", 1)
        return DataFile(json.loads(name), contents)
    return file
