"""The files that a user gives a page.

A small file travels in the workspace. A large one would slow every request, so the workspace holds only its
key: the browser keeps its contents, the server caches them, and the browser sends them again when the cache
has lost them. `assets/0-shared/uploads.js` is the browser's half.
"""

import base64
import hashlib
from typing import Annotated, Self

from pydantic import Field

from homog_core import DesignError
from homog_core.cache import Cache
from homog_core.design.model import Model
from homog_core.io.documents import MAX_FILE_BYTES

MAX_SMALL_BYTES = 48_000  # A larger table never fits a link.
CACHED_SECONDS = 3600
MIN_COST = 10_000  # so that the number of files is bounded too
DIGEST_LENGTH = 64

_cached: Cache[bytes] = Cache(
    "held-files",
    bytes,
    bytes,
    capacity=2 * MAX_FILE_BYTES,
    size=lambda contents: max(len(contents), MIN_COST),
    seconds=CACHED_SECONDS,
)


class HeldFile(Model):
    """A file as the workspace holds it. Pasted text has an empty name."""

    name: Annotated[str, Field(max_length=100)] = ""
    # The path of the page that reads it.
    page: Annotated[str, Field(max_length=100)]
    # The SHA-256 digest of contents that are held elsewhere. Older links to /fit have a shorter, random key.
    key: Annotated[str, Field(pattern=r"^([0-9a-f]{32}){1,2}$")] | None = None
    text: str | None = None
    base64: str | None = None  # for contents that are not UTF-8

    @classmethod
    def of(cls, name: str, contents: bytes, page: str) -> Self:
        """Hold a file: whole if it is small, and otherwise by its key."""
        if len(contents) > MAX_FILE_BYTES:
            raise DesignError(f"{name[:100]} is too large: the most is {MAX_FILE_BYTES >> 20} MB.")
        file = cls(name=name[:100], page=page)
        if len(contents) <= MAX_SMALL_BYTES:
            return file._holding(contents)
        key = hashlib.sha256(contents).hexdigest()
        cache_contents(key, contents)
        return file.changed(key=key)

    @property
    def contents(self) -> bytes | None:
        """The bytes, or None if a link left them out and neither this browser nor the server has them."""
        if self.text is not None:
            return self.text.encode(errors="replace")
        if self.base64 is not None:
            return decoded(self.base64)
        return cached_contents(self.key) if self.key else None

    def whole(self) -> Self:
        """Return it with its contents inside, as a saved file needs it."""
        contents = self.contents
        return self if contents is None else self._holding(contents)

    def without_contents(self) -> Self:
        """Return only its name and its key, for a link that has no room for more."""
        if self.key:
            return self
        key = hashlib.sha256(self.contents or b"").hexdigest()
        return self.changed(key=key, text=None, base64=None)

    def _holding(self, contents: bytes) -> Self:
        try:
            return self.changed(key=None, text=contents.decode())
        except UnicodeDecodeError:
            return self.changed(key=None, base64=base64.b64encode(contents).decode())


def decoded(data: str) -> bytes:
    """Return the bytes of an upload, which the browser sends in base64."""
    try:
        return base64.b64decode(data)
    except ValueError:
        raise DesignError("The data of a file are damaged. Open the file again.") from None


def cache_contents(key: str, contents: bytes) -> None:
    """Keep a file's contents for an hour. A key keeps the first contents that it was given."""
    forged = len(key) == DIGEST_LENGTH and key != hashlib.sha256(contents).hexdigest()
    if forged or len(key) > DIGEST_LENGTH or len(contents) > MAX_FILE_BYTES:
        raise DesignError("The data of a file are damaged. Open the file again.")
    _cached.setdefault(key, contents)


def cached_contents(key: str) -> bytes | None:
    """Return the contents that the server holds under this key, if it still does."""
    return _cached.get(key)
