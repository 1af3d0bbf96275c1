"""The steps that every table takes: from a file to bytes, and from bytes to rows under headings."""

import os
import reprlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np

from ...errors import DesignError
from .decisions import Columns, Rows, decided_columns, row_numbers
from .encoding import decode
from .grid import Grid
from .heading_rows import join_heading_rows
from .limits import MAX_BYTES, MAX_COLUMNS, check_size
from .questions import Question, counted, matching, pick, quoted
from .rows import keep_data, line_up
from .schema import Schema
from .text import SEPARATORS, split_text
from .workbook import read_sheets, sheets_with_tables, split_sheet

File = str | os.PathLike[str] | IO[Any]


@dataclass
class Table:
    """A file's contents, what the user has decided about them, and an account of how they were read."""

    contents: bytes | str
    sheet: str | None = None
    heading_row: int | str | None = None
    columns: Columns | None = None
    skip_rows: Rows | None = None
    notes: list[str] = field(default_factory=list, init=False)
    sheets: list[str] = field(default_factory=list, init=False)  # those that hold such a table
    grid: Grid | None = field(default=None, init=False)  # as far as the reading got

    def open(self, schemas: Sequence[Schema], roles: Collection[str], what: str) -> Grid:
        """Cut the contents into rows of data, with one cell under each heading.

        The first of `schemas` whose headings are found is used. `roles` are those that `columns` may give,
        and `what` names the kind of table in messages, as "a profile" does.
        """
        text = text_of(self.contents, self.notes)
        if text is None:
            grid = self._split_workbook(schemas, what)
        else:
            grid = split_text(text, schemas, self.heading_row)
        self.grid = grid
        self._describe_layout(grid)
        if grid.titles:
            grid.heading_row = len(grid.preamble) + 1
            join_heading_rows(grid)
        keep_data(grid, None if self.skip_rows is None else row_numbers(self.skip_rows), self.notes)
        if not grid.rows:
            raise DesignError("There are no rows of numbers under the headings.")
        line_up(grid, self.notes)
        grid.decided = decided_columns(self.columns, grid.titles, roles)
        return grid

    def _split_workbook(self, schemas: Sequence[Schema], what: str) -> Grid:
        assert isinstance(self.contents, bytes)
        sheets = read_sheets(self.contents)
        self.sheets = sheets_with_tables(sheets, schemas)
        if self.sheet is not None:
            name = pick("sheet", self.sheet, self.sheets if matching(self.sheet, self.sheets) else sheets)
        elif len(self.sheets) > 1:
            raise Question(
                f"Sheets {quoted(self.sheets)} each hold {what}. "
                f'Choose one, as in sheet="{self.sheets[0][:60]}".',
                "sheet",
            )
        else:
            name = next(iter(self.sheets), "")
        grid = split_sheet(sheets.get(name, []), schemas, self.heading_row)
        grid.sheet = name
        return grid

    def _describe_layout(self, grid: Grid) -> None:
        if grid.sheet:
            self.notes.append(f"Read sheet {grid.sheet[:40]!r} of an xlsx workbook.")
        elif grid.separator in SEPARATORS:
            self.notes.append(f"Columns are separated by {SEPARATORS[grid.separator]}.")
        if grid.separator == "across":
            self.notes.append("The table runs across: each quantity has a row.")
        above = sum(bool(line.strip()) for line in grid.preamble)
        if above:
            self.notes.append(f"Skipped {counted(above, 'row')} above the table.")


def name_unused_columns(grid: Grid, notes: list[str]) -> None:
    """Name each column that holds something, and was not read."""
    unused = [index for index in range(len(grid.titles)) if index not in grid.used]
    names = [grid.name(index)[:60] for index in unused if grid.titles[index] or grid.filled_cells(index)]
    if names:
        notes.append(f"Not used: {', '.join(names[:MAX_COLUMNS])}.")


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


def text_of(data: bytes | str, notes: list[str]) -> str | None:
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
    notes.append(f"Read as {encoding} text.")
    return text
