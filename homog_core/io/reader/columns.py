"""Named columns to dimensionless values: which column to read for each quantity, and in what unit."""

import re
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...physical.units import format_quantity, unit_size
from ...types import Array
from .grid import Grid, check_cells
from .headings import IMAGE_UNIT, is_unit, read_heading, read_unit
from .numerals import TableColumn, decimal_marks, read_numbers
from .schema import Heading

MEANINGS = {
    "x": "the position x",
    "from": "where each layer starts",
    "to": "where each layer ends",
    "thickness": "each layer's thickness",
    "phi": "the porosity φ",
    "solid": "the solid fraction 1 − φ",
    "R": "the radius R",
    "diameter": "the diameter 2R",
    "a": "the spacing a",
}
PLACES = ("x", "from", "to", "thickness")
FRACTIONS = ("phi", "solid")


class Reading(NamedTuple):
    """A column as numbers."""

    column: TableColumn
    values: Array
    in_metres: bool
    scaled: bool = False  # whether it was in a unit of length, and is now in cell heights


def read_columns(grid: Grid, cell_height: float | None, understood: list[str]) -> dict[str, Reading]:
    """The columns that a profile needs, by role, in metres, cell heights or fractions."""
    chosen = _choose(grid)
    check_cells(grid.rows, list(chosen))
    columns = {
        index: TableColumn(
            index,
            grid.titles[index],
            [row[index] for row in grid.rows],
            grid.numbers,
            grid.separator == "across",
        )
        for index in chosen
    }
    marks = decimal_marks(list(columns.values()))
    if "," in marks:
        understood.append("Commas mark decimals.")
    readings: dict[str, Reading] = {}
    for index, (role, unit, _) in chosen.items():
        column = columns[index]
        unit = unit or (_declared_unit(grid.preamble) if role in PLACES else "")
        reading, remark = _read(column, role, unit, marks, cell_height)
        if role in readings:
            _check_same(readings[role], reading, role)
        if role not in readings or reading.in_metres:
            readings[role] = reading
        understood.append(f"{str(column)[0].upper()}{str(column)[1:]} is {MEANINGS[role]}{remark}.")
    if others := [title[:40] for index, title in enumerate(grid.titles) if title and index not in chosen]:
        understood.append(f"Not used: {', '.join(others[:10])}{', …' * (len(others) > 10)}.")
    if solid := readings.pop("solid", None):
        readings["phi"] = solid._replace(values=1 - solid.values)
    if diameter := readings.pop("diameter", None):
        readings["R"] = diameter._replace(values=diameter.values / 2)
    return readings


def _choose(grid: Grid) -> dict[int, Heading]:
    headings = {index: heading for index, title in enumerate(grid.titles) if (heading := read_heading(title))}
    # A template's third quantity may be left blank.
    filled = {i: h for i, h in headings.items() if any(str(row[i]).strip() for row in grid.rows)}
    if len({heading.role for heading in filled.values()} - set(PLACES)) >= 2:
        headings = {i: h for i, h in headings.items() if i in filled or h.role in PLACES}
    found = {heading.role for heading in headings.values()}
    sure = {heading.role for heading in headings.values() if heading.doubt < 2}
    layers = {"from", "to"} if found >= {"from", "to"} else found & {"thickness"}
    wanted = {"x"} if "x" in sure or not layers else layers
    quantities = [
        next((role for among in (sure, found) for role in roles if role in among), "")
        for roles in (FRACTIONS, ("R", "diameter"), ("a",))
    ]
    plain = {role for role in quantities if role in sure}
    wanted |= plain if len(plain) >= 2 else set(quantities)

    def doubt(heading: Heading) -> tuple[int, bool]:
        return heading.doubt, heading.role in ("R", "diameter", "a") and bool(heading.unit)

    least = {role: min(doubt(h) for h in headings.values() if h.role == role) for role in wanted & found}
    return {
        index: heading for index, heading in headings.items() if least.get(heading.role) == doubt(heading)
    }


def _declared_unit(preamble: list[str]) -> str:
    """COMSOL states the unit of x above the table."""
    found = (re.search(r"(?i)length unit[\s:,;\"]+([^\s,;\"]+)", line[:200]) for line in preamble)
    return next((read_unit(match[1]) for match in found if match), "")


def _read(
    column: TableColumn, role: str, unit: str, marks: str, cell_height: float | None
) -> tuple[Reading, str]:
    if role in FRACTIONS and not is_unit(unit):
        unit = ""  # a remark, as in "Porosity (measured)"
    if role in PLACES and IMAGE_UNIT.fullmatch(unit):
        values = read_numbers(column, marks, may_be_large=True)[0]
        return Reading(column, values, False), f", counted in {unit}"
    large = role in PLACES or unit not in ("", "%")
    values, own = read_numbers(column, marks, may_be_large=large)
    if role in FRACTIONS and not own and unit in ("", "%"):
        # No porosity is below 9 %, so its scale is plain. Excel stores a cell shown as 80 % as 0.8.
        if role == "phi":
            unit = "%" if np.median(values) > 9 or (unit and values.max() > 1) else ""
        elif unit and values.max() < 1:
            raise column.error(0, "the values may be fractions or per cent. Give the porosity instead.")
    units = [written or unit for written in own] if own else [unit]
    sizes = {name: _size(column, role, name, units.index(name)) for name in dict.fromkeys(units)}
    lengths = [name for name in sizes if name not in ("", "%")]
    for bare in sizes.keys() - lengths if lengths else ():
        if values[rows := np.flatnonzero(np.array(units) == bare)].any():
            raise column.error(
                rows[values[rows] != 0][0], f"the unit is missing: other rows are in {lengths[0]}."
            )
    factors = np.array([sizes[name] for name in units])
    # Divide, so that 57 % is the float 0.57.
    values = np.where(np.array(units) == "%", values / 100, values * factors)
    remark = f", in {' and '.join(filter(None, sizes))}" if any(sizes) else ""
    if lengths and role not in PLACES:
        if cell_height is None:
            raise DesignError(
                f"The values in {column} are in {lengths[0]}, but R and a are measured in cell heights. "
                "Give the cell height, or divide the column by it and drop the unit.",
                "cell_height",
            )
        remark += f", over the cell height of {format_quantity(cell_height, 'length')}"
        return Reading(column, values / cell_height, False, True), remark
    return Reading(column, values, bool(lengths)), remark


def _size(column: TableColumn, role: str, unit: str, position: int) -> float:
    if unit in ("", "%"):
        return 1.0
    if role in FRACTIONS:
        raise column.error(position, f"{MEANINGS[role]} is a fraction, and cannot be in {unit!r}.")
    try:
        return unit_size(unit, "length")
    except DesignError as error:
        raise column.error(position, str(error)) from None


def _check_same(first: Reading, second: Reading, role: str) -> None:
    one, other = first.values, second.values
    if role == "x":
        one, other = ((values - values.min()) / (np.ptp(values) or 1) for values in (one, other))
    if (differs := np.abs(one - other) > 1e-4).any():
        raise second.column.error(
            int(differs.argmax()),
            f"this and {first.column} both give {MEANINGS[role]}, but they differ. Remove or rename one.",
        )
