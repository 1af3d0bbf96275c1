"""`parse_efficiencies`: a filter's measured efficiency against particle size, from a table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import DesignError
from ..physical.units import unit_size
from ..studies.real.efficiency import MAX_SIZES
from ..types import Array
from .reader.grid import Grid, check_cells
from .reader.headings import POROSITY, unit_in
from .reader.numerals import TableColumn, column_of, decimal_marks, read_numbers
from .reader.schema import Heading
from .reader.table import Table, name_unused_columns, reading

# By role, the words that head its column.
HEADINGS = {
    "efficiency": re.compile(r"(?i)effic|remov|^(?:f?e|pfe|η|eta)(?![^\W_])"),
    "penetration": re.compile(r"(?i)penetr|^pen?(?![^\W_])"),
    "size": re.compile(r"(?i)size|diam|^d_?p?(?![^\W_])"),
}
# A spread or a logarithm is not the value itself.
OTHER_MEANINGS = re.compile(r"(?i)error|std|\bsd\b|deviation|uncertain|±|\blog|\bln\b")
NEEDS = (
    "A measured curve needs the particles' size and the efficiency or the penetration, "
    "such as: diameter (nm), efficiency (%)."
)


class Efficiencies(NamedTuple):
    """The particles' diameters in m, the share of each that was removed, and how the table was read."""

    diameters_m: Array
    efficiencies: Array
    understood: tuple[str, ...]


def _heading(cell: object) -> Heading | None:
    if not isinstance(cell, str) or len(cell) > 80 or OTHER_MEANINGS.search(cell):
        return None
    for role, pattern in HEADINGS.items():
        if pattern.search(cell.strip()):
            return Heading(role, "%" if "%" in cell else unit_in(cell), 0)
    return None


def _score(cells: Sequence[object]) -> int:
    roles = {heading.role for heading in map(_heading, cells) if heading}
    return int("size" in roles and len(roles) > 1)


SCHEMA = POROSITY._replace(read_heading=_heading, score=_score, best_score=1, needs=NEEDS)


def parse_efficiencies(data: bytes | str, name: str = "") -> Efficiencies:
    """Read a measured curve from the contents of a CSV, TSV, text or xlsx table.

    Its headings name the particles' size with its unit, and the efficiency or the penetration, which is a
    share unless it is marked as per cent. `name` only labels the messages.
    """
    table = Table(data)
    with reading(name):
        grid = table.open([SCHEMA], tuple(HEADINGS), "a measured curve")
        if len(grid.rows) > MAX_SIZES:
            raise DesignError(f"The curve has {len(grid.rows):,} rows, and the most is {MAX_SIZES:,}.")
        size_index, share_index = _only_column(grid, "size"), _only_column(grid, "efficiency", "penetration")
        check_cells(grid.rows, [size_index, share_index])
        sizes, shares = column_of(grid, size_index), column_of(grid, share_index)
        marks, heading = decimal_marks([sizes, shares]), grid.used[share_index]
        diameters = _diameters(sizes, grid.used[size_index].unit, marks)
        values = _shares(shares, heading.unit, marks)
        table.notes.append(f"The size is in {sizes}, and the {heading.role} is in {shares}.")
        name_unused_columns(grid, table.notes)
    return Efficiencies(diameters, values if heading.role == "efficiency" else 1 - values, tuple(table.notes))


def _only_column(grid: Grid, *roles: str) -> int:
    """Find the one column of the first of these roles that the table has."""
    headings = dict(enumerate(map(_heading, grid.titles)))
    for role in roles:
        found = {index: heading for index, heading in headings.items() if heading and heading.role == role}
        if len(found) > 1:
            raise DesignError(f"{' and '.join(map(grid.name, found))} may each give the {role}. Keep one.")
        if found:
            grid.used |= found
            return next(iter(found))
    raise DesignError(NEEDS)


def _with_units(column: TableColumn, unit: str, marks: str, may_be_large: bool) -> tuple[Array, list[str]]:
    """A cell's own unit wins over that of its heading."""
    values, own = read_numbers(column, marks, may_be_large=may_be_large)
    return values, [each or unit for each in own or [""] * len(values)]


def _diameters(column: TableColumn, unit: str, marks: str) -> Array:
    values, units = _with_units(column, unit, marks, may_be_large=True)
    if not all(units):
        raise column.error(
            units.index(""), 'the size has no unit. Put one in the heading, as in "diameter (nm)".'
        )
    if (values <= 0).any():
        raise column.error(int(values.argmin()), "the size must be above 0.")
    return values * [unit_size(each, "length") for each in units]


def _shares(column: TableColumn, unit: str, marks: str) -> Array:
    values, units = _with_units(column, unit, marks, may_be_large=False)
    for position, each in enumerate(units):
        if each != units[0] or each not in ("", "%"):
            raise column.error(position, "give every value as a share, or every value in per cent.")
    shares = values / 100 if units[0] else values
    is_impossible = (shares < 0) | (shares > 1)
    if is_impossible.any():
        raise column.error(
            int(np.argmax(is_impossible)),
            'it must be from 0 to 1, or from 0 to 100 under a heading with "(%)".',
        )
    return shares
