"""The chosen columns of a profile or of layers as numbers: in metres, cell heights or fractions."""

import re
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...physical.units import format_quantity, unit_size
from ...types import Array
from .column_roles import FRACTIONS, MEANINGS, PLACES
from .grid import Grid, check_cells
from .headings import IMAGE_UNIT, is_unit, read_unit
from .numerals import TableColumn, column_of, decimal_marks, read_numbers
from .questions import Question
from .table import name_unused_columns

# Each of these is kept as another quantity.
CONVERSIONS = {"solid": ("phi", lambda values: 1 - values), "diameter": ("R", lambda values: values / 2)}
# No filter's porosity is below 9 %, so a larger number with no unit is in per cent.
MAX_FRACTION = 9


class ParsedColumn(NamedTuple):
    """A column as numbers."""

    column: TableColumn
    values: Array
    in_metres: bool


def read_columns(grid: Grid, notes: list[str], may_be_tight: bool = False) -> dict[str, ParsedColumn]:
    """The columns in `grid.used`, by their role. A solid fraction is given as φ, and a diameter as R.

    With `may_be_tight`, the porosity may be below 1 %, as a rock's is and a mat's or a bed's cannot be.
    """
    check_cells(grid.rows, list(grid.used))
    columns = {index: column_of(grid, index) for index in grid.used}
    marks = decimal_marks(list(columns.values()))
    if "," in marks:
        notes.append("Commas mark decimals.")
    parsed: dict[str, ParsedColumn] = {}
    for index, (role, unit, _) in sorted(grid.used.items()):
        if role in PLACES:
            unit = unit or _declared_unit(grid.preamble)
        found, remark = _read(columns[index], role, unit, marks, may_be_tight)
        notes.append(f"{str(found.column)[0].upper()}{str(found.column)[1:]} is {MEANINGS[role]}{remark}.")
        if role in CONVERSIONS:
            role, convert = CONVERSIONS[role]
            found = found._replace(values=convert(found.values))
        if role in parsed:
            _check_same(parsed[role], found, role)
        if role not in parsed or found.in_metres:
            parsed[role] = found
    name_unused_columns(grid, notes)
    return parsed


def in_cell_heights(size: ParsedColumn, cell_height: float | None, notes: list[str]) -> ParsedColumn:
    """A radius or a spacing, over the cell height if it has a unit."""
    if not size.in_metres:
        return size
    if cell_height is None:
        raise DesignError(
            f"The values in {size.column} have a unit, but R and a are measured in cell heights. "
            "Give the cell height, or divide the column by it and drop the unit.",
            "cell_height",
        )
    height = format_quantity(cell_height, "length")
    notes.append(f"The values in {size.column} were divided by the cell height of {height}.")
    return ParsedColumn(size.column, size.values / cell_height, False)


def _declared_unit(preamble: list[str]) -> str:
    """COMSOL states the unit of x above the table."""
    found = (re.search(r"(?i)length unit[\s:,;\"]+([^\s,;\"]+)", line[:200]) for line in preamble)
    return next((read_unit(match[1]) for match in found if match), "")


def _read(
    column: TableColumn, role: str, unit: str, marks: str, may_be_tight: bool
) -> tuple[ParsedColumn, str]:
    """The numbers, and words that say in what unit they were."""
    if role in FRACTIONS and not is_unit(unit):
        unit = ""  # a remark, as in "Porosity (measured)"
    if role in PLACES and IMAGE_UNIT.fullmatch(unit):
        values = read_numbers(column, marks, may_be_large=True)[0]
        return ParsedColumn(column, values, False), f", counted in {unit}"
    values, own = read_numbers(column, marks, may_be_large=role in PLACES or unit not in ("", "%"))
    if role == "phi" and not own:
        if unit == "%" and values.max() <= 1 and not may_be_tight:
            return ParsedColumn(column, values, False), ", as a fraction, since no filter's is below 1 %"
        if not unit and np.median(values) > MAX_FRACTION:
            unit = "%"
    units = [written or unit for written in own] if own else [unit]
    sizes = {name: _size(column, role, name, units.index(name)) for name in dict.fromkeys(units)}
    lengths = [name for name in sizes if name not in ("", "%")]
    bare = np.flatnonzero(np.isin(units, ["", "%"]) & (values != 0))
    if lengths and bare.size:
        raise column.error(bare[0], f"the unit is missing: other rows are in {lengths[0]}.")
    # Divide, so that 57 % is the float 0.57.
    values = np.where(np.array(units) == "%", values / 100, values * [sizes[name] for name in units])
    remark = f", in {' and '.join(filter(None, sizes))}" if any(sizes) else ""
    return ParsedColumn(column, values, bool(lengths)), remark


def _size(column: TableColumn, role: str, unit: str, position: int) -> float:
    if unit in ("", "%"):
        return 1.0
    if role in FRACTIONS:
        raise column.error(position, f"{MEANINGS[role]} is a fraction, and cannot be in {unit!r}.")
    try:
        return unit_size(unit, "length")
    except DesignError as error:
        raise column.error(position, str(error)) from None


def _check_same(first: ParsedColumn, second: ParsedColumn, role: str) -> None:
    """Two columns that give one quantity must agree, to within the rounding of a data sheet."""
    one, other = first.values, second.values
    if role == "x":
        one, other = ((values - values.min()) / (np.ptp(values) or 1) for values in (one, other))
    allowed = {"x": 1e-4, "phi": 5.1e-3}.get(role, 5e-3 * np.abs(one))
    differs = np.abs(one - other) > allowed
    if differs.any():
        error = second.column.error(
            int(differs.argmax()),
            f"this and {first.column} both give {MEANINGS[role]}, but they differ. "
            f'Leave one out, as in columns="unused={second.column.index + 1}".',
        )
        raise Question(str(error), "columns", [first.column.index, second.column.index])
