"""The steps that every table takes: from a file to bytes, and from bytes to rows under headings."""

import os
import reprlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from ...errors import DesignError
from .encoding import decode
from .grid import Grid, take_units_row
from .limits import MAX_BYTES, check_size
from .rows import keep_data
from .schema import Schema
from .text import SEPARATORS, split_text
from .workbook import split_workbook

File = str | os.PathLike[str] | IO[Any]


def read_file(path_or_file: File) -> tuple[bytes | str, str]:
    """A file's contents, and its name if it has one."""
    name = ""
    try:
        if isinstance(path_or_file, str | os.PathLike):
            name = os.path.basename(path_or_file)
            with open(os.path.expanduser(path_or_file), "rb") as file:
                return file.read(MAX_BYTES + 1), name
        if hasattr(path_or_file, "read"):
            return path_or_file.read(MAX_BYTES + 1), name
        raise ValueError("give a path or an open file")
    except (OSError, ValueError) as error:
        shown = repr(str(path_or_file)[:300]) if name else reprlib.repr(path_or_file)
        raise DesignError(f"Cannot read {shown}: {getattr(error, 'strerror', None) or error}.") from None


@contextmanager
def reading(name: str, quantity: str | None = None) -> Iterator[None]:
    """Start any message with the file's `name`."""
    try:
        # Values near the ends of the floats overflow, and are then refused as not finite.
        with np.errstate(all="ignore"):
            yield
    except DesignError as error:
        message = f"{name[:100]}: {error}" if name else str(error)
        raise DesignError(message, error.quantity or quantity) from None


def text_of(data: bytes | str, understood: list[str]) -> str | None:
    """The text of a file's contents, or None for a workbook."""
    if not isinstance(data, bytes | str):
        raise DesignError(f"A table must be bytes or text, not {reprlib.repr(data)}.")
    check_size(len(data), MAX_BYTES, "bytes")
    if isinstance(data, str):
        return data
    if data.startswith(b"PK\x03\x04"):
        return None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise DesignError(
            "The workbook is an old .xls file, or has a password. Save it as plain xlsx or CSV."
        )
    text, encoding = decode(data)
    understood.append(f"Read as {encoding} text.")
    return text


def split_tables(data: bytes | str, schemas: Sequence[Schema], understood: list[str]) -> list[Grid]:
    """The table in text, or each different one in a workbook. The first schema that fits is used."""
    if (text := text_of(data, understood)) is not None:
        return [split_text(text, schemas)]
    assert isinstance(data, bytes)
    return split_workbook(data, schemas)


def only_table(grids: list[Grid], what: str) -> Grid:
    """Refuse a workbook in which several sheets hold `what`."""
    if len(grids) > 1:
        names = " and ".join(repr(grid.sheet) for grid in grids[:5])
        raise DesignError(f"Sheets {names} each hold {what}. Hide or remove all but one.")
    return grids[0]


def tidy(grid: Grid, understood: list[str]) -> None:
    """Keep only the rows of data, and say how the table was laid out."""
    if grid.sheet:
        understood.append(f"Read sheet {grid.sheet[:40]!r} of an xlsx workbook.")
    elif grid.separator in SEPARATORS:
        understood.append(f"Columns are separated by {SEPARATORS[grid.separator]}.")
    if grid.separator == "across":
        understood.append("The table runs across: each quantity has a row.")
    if above := sum(bool(line.strip()) for line in grid.preamble):
        understood.append(f"Skipped {above} row{'s' * (above > 1)} above the table.")
    if grid.titles:
        take_units_row(grid)
    keep_data(grid, understood)
    if not grid.rows:
        raise DesignError("There are no rows of numbers under the headings.")
