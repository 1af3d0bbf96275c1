"""`read_profile` and `parse_profile`: from a file to a `Medium`, with an account of what was understood."""

import os
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from ...errors import DesignError, choice
from ...medium.medium import Medium
from ...medium.profiles import Piecewise
from ...medium.quantities import LATTICES
from ...physical.scales import to_si
from ...types import Array
from .columns import read_columns
from .encoding import decode
from .grid import Grid, take_units_row
from .headings import is_complete, roles
from .limits import MAX_BYTES, check_size
from .pairs import choose_two, first_impossible, infer_titles
from .places import arrange
from .rows import keep_data, line_up
from .text import SEPARATORS, split_text
from .workbook import split_workbook


@dataclass(frozen=True, eq=False)
class ProfileTable:
    medium: Medium
    x: Array  # from 0 to 1; a value given twice is a step
    columns: Mapping[str, Array]  # two of phi, R and a, at each x
    length_m: float | None  # if x had a unit
    understood: list[str]  # sentences, which quote the user's own text


def read_profile(
    path_or_file: str | os.PathLike[str] | IO[Any],
    *,
    cell_height: float | str | None = None,
    columns: Sequence[str] | None = None,
    lattice: str = "rectangular",
) -> Medium:
    """The medium in a CSV, TSV, text or xlsx table of x and any two of φ, R and a.

    `cell_height` is needed if R or a is in a unit of length. `columns` stands in for missing headings.
    """
    name = ""
    try:
        if isinstance(path_or_file, str | os.PathLike):
            name = os.path.basename(path_or_file)
            with open(path_or_file, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        elif hasattr(path_or_file, "read"):
            data = path_or_file.read(MAX_BYTES + 1)
        else:
            raise ValueError("give a path or an open file")
    except (OSError, ValueError) as error:
        shown = repr(str(path_or_file)[:300]) if name else reprlib.repr(path_or_file)
        raise DesignError(f"Cannot read {shown}: {getattr(error, 'strerror', None) or error}.") from None
    return parse_profile(data, name, cell_height=cell_height, columns=columns, lattice=lattice).medium


def parse_profile(
    data: bytes | str,
    name: str = "",
    *,
    cell_height: float | str | None = None,
    columns: Sequence[str] | None = None,
    lattice: str = "rectangular",
) -> ProfileTable:
    """As `read_profile`, from a file's contents. `name` only labels the messages."""
    choice("lattice", lattice, LATTICES)
    height = None if cell_height is None else to_si("cell_height", cell_height)
    if columns is not None and not (isinstance(columns, list | tuple) and is_complete(roles(columns))):
        raise DesignError(
            'columns must list x and two of phi, R and a, such as ["x", "phi", "a"].', "columns"
        )
    understood: list[str] = []
    try:
        grid = _split(data, understood)
        # Values near the ends of the floats overflow, and are then refused as not finite.
        with np.errstate(all="ignore"):
            _tidy(grid, columns, lattice, understood)
            return _build(grid, height, lattice, understood)
    except DesignError as error:
        raise DesignError(f"{name[:100]}: {error}" if name else str(error), error.quantity) from None


def _split(data: bytes | str, understood: list[str]) -> Grid:
    if not isinstance(data, bytes | str):
        raise DesignError(f"A profile must be bytes or text, not {reprlib.repr(data)}.")
    check_size(len(data), MAX_BYTES, "bytes")
    if isinstance(data, bytes):
        if data.startswith(b"PK\x03\x04"):
            grid, sheet = split_workbook(data)
            understood.append(f"Read sheet {sheet[:40]!r} of an xlsx workbook.")
            return grid
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise DesignError(
                "The workbook is an old .xls file, or has a password. Save it as plain xlsx or CSV."
            )
        data, encoding = decode(data)
        understood.append(f"Read as {encoding} text.")
    grid = split_text(data)
    if grid.separator in SEPARATORS:
        understood.append(f"Columns are separated by {SEPARATORS[grid.separator]}.")
    return grid


def _tidy(grid: Grid, columns: Sequence[str] | None, lattice: str, understood: list[str]) -> None:
    if grid.separator == "across":
        understood.append("The table runs across: each quantity has a row.")
    if above := sum(bool(line.strip()) for line in grid.preamble):
        understood.append(f"Skipped {above} row{'s' * (above > 1)} above the table.")
    if grid.titles:
        take_units_row(grid)
    elif columns:
        grid.titles = list(map(str, columns))
    keep_data(grid, understood)
    if not grid.rows:
        raise DesignError("There are no rows of numbers under the headings.")
    grid.titles = grid.titles or infer_titles(grid, lattice, understood)
    line_up(grid, understood)


def _build(grid: Grid, cell_height: float | None, lattice: str, understood: list[str]) -> ProfileTable:
    readings = read_columns(grid, cell_height, understood)
    given = choose_two(readings, understood)
    if len(given) < 2:
        raise DesignError("A profile needs numbers for two of porosity φ, radius R and spacing a.")
    x, order, length = arrange(readings, np.column_stack(list(given.values())), understood)
    columns = {name: values[order] for name, values in given.items()}
    try:
        profiles: dict[str, Any] = {name: Piecewise(x, values) for name, values in columns.items()}
        medium = Medium(**profiles, lattice=lattice)
    except DesignError as error:
        if error.quantity not in given or (row := first_impossible(columns, lattice)) is None:
            raise
        raise DesignError(
            str(readings[error.quantity].column.error(order[row], str(error))), error.quantity
        ) from None
    understood.append(f"Read {len(grid.rows):,} rows of numbers.")
    return ProfileTable(medium, x, columns, length, understood)
