"""A design and its pins, as a file or a link. `docs/reference/formats.md` describes both."""

import base64
import json
import os
import zlib
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import unquote

from pydantic import Field

from ..design.design import Design
from ..design.model import Model
from ..errors import DesignError
from .edited_json import load_edited

FORMAT, VERSION = "homog-design", 3
MAX_PINS = 6
MAX_FILE_BYTES = 24 * 2**20
# Mail and chat programs cut longer links.
MAX_LINK = 8000
MAX_UNPACKED_BYTES = 2**20


class Document(Model):
    """A design, and the designs that are pinned beside it."""

    design: Design
    pins: Annotated[tuple[Design, ...], Field(max_length=MAX_PINS)] = ()
    # The dashboard's settings, data and typed text. Only the dashboard reads them.
    workspace: dict[str, Any] | None = None

    def stored(self) -> dict[str, Any]:
        """As plain data, with its format and version."""
        # The first version that holds it, so that an older homog opens all that it can.
        version = max(design.format_version for design in (self.design, *self.pins))
        if self.workspace:
            version = 3
        return {"format": FORMAT, "version": version, **self.model_dump(mode="json", exclude_none=True)}

    def to_json(self) -> str:
        """The text of a design file."""
        compact = json.dumps(self.stored(), ensure_ascii=False)
        return (
            json.dumps(self.stored(), ensure_ascii=False, indent=2) if len(compact) < 1e5 else compact
        ) + "\n"

    def to_link(self) -> str | None:
        """The part of a link from "#" on. None if it would be too long."""
        if (
            sum(len(getattr(p, "x", ())) for d in (self.design, *self.pins) for p in d.profiles.values())
            > MAX_LINK
        ):
            return None
        text = json.dumps(self.stored(), separators=(",", ":"))
        if len(text) > MAX_UNPACKED_BYTES:
            return None
        packed = zlib.compress(text.encode(), 9)
        link = "#d=" + base64.urlsafe_b64encode(packed).decode().rstrip("=")
        return link if len(link) <= MAX_LINK else None


def from_stored(stored: object) -> Document:
    """From the plain data that `Document.stored` gives."""
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise DesignError(f'This is not a design: it lacks "format": "{FORMAT}".')
    version = stored.get("version")
    if type(version) is not int or version < 1:
        raise DesignError('This design lacks a "version", which must be a whole number from 1.')
    if version > VERSION:
        raise DesignError(
            f"This design is in format version {version}, and this homog reads up to {VERSION}. Update it."
        )
    return Document(**{key: value for key, value in stored.items() if key not in ("format", "version")})


def from_json(data: bytes) -> Document:
    """From a design file's contents."""
    if len(data) > MAX_FILE_BYTES:
        raise DesignError(f"A design file may be at most {MAX_FILE_BYTES >> 20} MB.")
    if not data.strip():
        raise DesignError("This is not a design: it is empty.")
    try:
        stored = load_edited(data)
    except json.JSONDecodeError as error:
        raise DesignError(
            f"This is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}."
        ) from None
    except DesignError:
        raise
    except (RecursionError, ValueError):
        raise DesignError(
            "This is not a design: it is nested too deeply, or holds too long a number."
        ) from None
    return from_stored(stored)


def from_link(link: str) -> Document:
    """From a whole address, or its part from "#" on."""
    _, found, payload = "".join(unquote(link[: 4 * MAX_LINK]).split()).partition("#d=")
    if not found:
        raise DesignError('The link holds no design: it lacks "#d=".')
    if len(payload) > MAX_LINK:
        raise DesignError(f"The link is too long: the most is {MAX_LINK:,} characters.")
    unpacker = zlib.decompressobj()
    try:
        # A cut link may end in the middle of a group of four characters.
        payload = payload.rstrip("=.,;:!?)]>'\"")
        packed = base64.b64decode(payload + ["", "A==", "==", "="][len(payload) % 4], b"-_", validate=True)
        data = unpacker.decompress(packed, MAX_UNPACKED_BYTES)
    except (ValueError, zlib.error):
        raise DesignError("The link is damaged: some of its characters were changed.") from None
    if not unpacker.eof:
        cause = (
            "it unpacks to more than 1 MB"
            if unpacker.unconsumed_tail
            else "its end is missing or was changed"
        )
        raise DesignError(f"The link is damaged: {cause}.")
    return from_json(data)


def read_document(source: str | os.PathLike[str]) -> Document:
    """From a link, or the path of a design file."""
    if not isinstance(source, str | os.PathLike):
        raise DesignError(f"A design is read from a path or a link, not from {type(source).__name__}.")
    if isinstance(source, str) and ("#d=" in source or source.startswith(("http://", "https://"))):
        return from_link(source)
    try:
        with Path(source).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise DesignError(f"{source} cannot be read: {error.strerror}.") from None
    except (TypeError, ValueError):  # As for a path that holds a null character.
        raise DesignError(f"{source!r} is not the path of a file.") from None
    return from_json(data)


def read_design(source: str | os.PathLike[str]) -> Design:
    """Read the design in a file saved by the dashboard, or in one of its links.

    Parameters
    ----------
    source : path or str
        A design file, a whole link, or a link's part from "#d=" on. A link is decoded, never fetched.
        A file may have been edited by hand: comments and trailing commas do no harm.

    Returns
    -------
    Design
        The design itself, without any that were pinned beside it.

    Raises
    ------
    DesignError
        If it is no design, is damaged, or comes from a later version of the format.

    Examples
    --------
    >>> from pathlib import Path
    >>> text = '{"format": "homog-design", "version": 1, "design": {"phi": 0.8, "a": 1, "Pe": 5}}'
    >>> _ = Path("design.json").write_text(text)
    >>> hc.read_design("design.json").Pe
    5.0
    """
    return read_document(source).design
