"""Cells to numbers, with either decimal mark."""

import contextlib
import math
import re
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import DesignError
from ...physical.units import plain_text
from ...types import Array
from .grid import FaultyCell, Grid

CELL = re.compile(
    r"([+-]?) ?([\d.,]*\d[.,]?)(?:(?:[eEdD]| ?[x*] ?10\^)([+-]?\d+))? ?(%|[A-Za-zμ]+(?:/[A-Za-z]+3?)?|)",
    re.ASCII,
)
GROUP_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
# A mark that cannot be one of thousands: it follows a bare 0, or is not followed by just three digits.
DECIMAL = r"(?<![\d.,])0?{0}\d|\d{{4}}{0}\d|{0}(?:\d{{1,2}}(?![\d.,])|\d{{4}}|\d+[eE])"


@dataclass(frozen=True)
class TableColumn:
    """The cells of one column, with the number of the row that each is in."""

    index: int
    title: str
    cells: Sequence[Any]
    numbers: Sequence[int]
    across: bool = False

    def __str__(self) -> str:
        return f"{'row' if self.across else 'column'} {self.index + 1} ({self.title[:80]})"

    def error(self, position: int, cause: str, quantity: str | None = None) -> DesignError:
        """An error that names the cell at `position`."""
        return DesignError(
            f"{'Column' if self.across else 'Row'} {self.numbers[position]}, {self}: {cause}", quantity
        )

    @property
    def text(self) -> str:
        """The cells that are text, a line each."""
        return "\n".join([cell for cell in self.cells if type(cell) is str])


def column_of(grid: Grid, index: int, rows: Sequence[int] | None = None) -> TableColumn:
    """One column of a table, or the cells of it at these positions."""
    if rows is None:
        cells, numbers = [row[index] for row in grid.rows], grid.numbers
    else:
        cells, numbers = [grid.rows[row][index] for row in rows], [grid.numbers[row] for row in rows]
    return TableColumn(index, grid.titles[index] or "no heading", cells, numbers, grid.separator == "across")


def decimal_marks(columns: Sequence[TableColumn]) -> str:
    """Those of "." and "," that some cell shows to be a decimal mark."""
    text = "\n".join(column.text for column in columns)
    return "".join(m for m in ".," if m in text and re.search(DECIMAL.format(re.escape(m)), text))


def read_numbers(column: TableColumn, marks: str, *, may_be_large: bool) -> tuple[Array, list[str] | None]:
    """The values, and the unit written in each cell if any has one."""
    text, kinds = column.text, set(map(type, column.cells))
    cells = column.cells
    if marks == "," and kinds == {str} and "." not in text:
        cells = [cell.replace(",", ".") for cell in cells]
    if kinds <= {str, float, int} and "_" not in text and not ("," in marks and "." in text):
        with contextlib.suppress(ValueError):
            values = np.array(list(map(float, cells)))
            if np.isfinite(values).all():
                return _flushed(values), None
    pairs = []
    for position, cell in enumerate(column.cells):
        try:
            pairs.append(_read_cell(cell, marks, may_be_large))
        except DesignError as error:
            raise column.error(position, str(error)) from None
    units = [unit for _, unit in pairs]
    return _flushed(np.array([value for value, _ in pairs])), units if any(units) else None


def _flushed(values: Array) -> Array:
    # Numbers this small are zero for every purpose, and would underflow in later arithmetic.
    return np.where(np.abs(values) < 1e-200, 0.0, values)


def _read_cell(cell: object, marks: str, may_be_large: bool) -> tuple[float, str]:
    if type(cell) is FaultyCell:
        raise DesignError(cell.message)
    text = str(cell).strip()
    if not text:
        raise DesignError("the cell is empty. Fill it in, or remove the row.")
    if type(cell) not in (str, float, int):
        raise DesignError(f"the cell holds {text}, not a number. Format the column as numbers.")
    match = len(text) < 100 and (
        CELL.fullmatch(text) or CELL.fullmatch(GROUP_GAP.sub("", plain_text(text.strip("'\"="))))
    )
    if not match:
        raise DesignError(f"{reprlib.repr(text)} is not a number.")
    sign, digits, exponent, unit = match.groups()
    if type(cell) is str and ("," in digits or "," in marks or digits.count(".") > 1):
        digits = _with_point(digits, marks, may_be_large)
    value = float(f"{sign}{digits}e{exponent or 0}")
    if not math.isfinite(value):
        raise DesignError(f"{text} is too large.")
    return value, unit


def _with_point(digits: str, marks: str, may_be_large: bool) -> str:
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}((?:\1\d{3})*(?:(?!\1)[.,]\d*)?)", digits)
    if grouped and (grouped[2] or (may_be_large and marks and grouped[1] not in marks)):
        return digits.replace(grouped[1], "").replace(",", ".")
    if grouped and grouped[1] != marks and (may_be_large or grouped[1] not in marks):
        raise DesignError(
            f"{digits} is ambiguous: {grouped[1]!r} may mark thousands or decimals. "
            "Use one decimal mark throughout, and none for thousands."
        )
    if digits.count(",") + digits.count(".") > 1:
        raise DesignError(f"{digits!r} is not a number.")
    return digits.replace(",", ".")
