"""The user's file. The browser keeps it, under a random key that the address holds.

The server only caches it, so that a large file is not sent with every change. Where the cache lacks it, the
page says so and the browser sends it again.
"""

import json
import re
from typing import NamedTuple

from homog_core import DesignError
from homog_core.cache import Cache
from homog_core.io.reader.limits import MAX_BYTES

MAX_CACHED_BYTES, CACHED_SECONDS = MAX_BYTES, 3600  # The largest table that can be read must fit.
MIN_COST = 10_000  # so that the number of files is bounded too


class DataFile(NamedTuple):
    """A table as it was given. Pasted text has no name."""

    name: str
    contents: bytes


def _to_bytes(file: DataFile) -> bytes:
    return json.dumps(file.name).encode() + b"\n" + file.contents


def _from_bytes(stored: bytes) -> DataFile:
    name, contents = stored.split(b"\n", 1)
    return DataFile(json.loads(name), contents)


_files = Cache(
    "uploads",
    _to_bytes,
    _from_bytes,
    capacity=MAX_CACHED_BYTES,
    size=lambda file: max(len(file.contents), MIN_COST),
    seconds=CACHED_SECONDS,
)


def cache_file(key: str, file: DataFile) -> None:
    """Cache a file for all of the server's processes. A key keeps the first file that it was given."""
    if not re.fullmatch(r"[0-9a-f]{32}", key):
        raise DesignError("This address names no file. Open the file again.")
    _files.setdefault(key, file)


def cached_file(key: str) -> DataFile | None:
    """Return the file under `key`, or None if the server does not hold it."""
    return _files.get(key)
