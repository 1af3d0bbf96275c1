"""A table cut into cells, before any cell is read as a number."""

import datetime
import re
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...errors import DesignError
from .limits import MAX_COLUMNS, MAX_TITLE_ROWS
from .schema import Schema

Row = list[Any]
NUMERIC = re.compile(r"""[\s'"=+\-−]*[.,]?\d""")
# Excel's error values start with # too.
ERROR_VALUE = re.compile(r'\s*"?(?:#(?:N/A|NV\b|[¡¿]?[A-Z/0]+[!?])|Err:\d)')
COMMENT = re.compile(r'\s*"?(?:#(?!N/A|NV\b|[¡¿]?[A-Z/0]+[!?])|%|//)+')
CLOCK_TYPES = (datetime.datetime, datetime.date, datetime.time, datetime.timedelta)
# After this many rows of data, no better headings are looked for.
DATA_RUN = 3


class FaultyCell(NamedTuple):
    """A workbook's cell that holds an error, or a formula with no value."""

    message: str


class Remark(NamedTuple):
    """Words among the rows of data."""

    text: str
    position: int  # of the next row of data
    is_comment: bool


@dataclass
class Grid:
    """Rows of cells under their headings."""

    schema: Schema
    titles: list[str]  # empty if the table has no headings
    rows: list[Row]
    numbers: list[int]  # of each row, as an editor shows them
    preamble: list[str]
    separator: str = ""
    sheet: str = ""
    remarks: list[Remark] = field(default_factory=list)


def is_numeric(cell: object) -> bool:
    """Whether a cell starts as a number or a time does, or stands in for one."""
    if isinstance(cell, str):
        return bool(NUMERIC.match(cell) or ERROR_VALUE.match(cell))
    return type(cell) in (int, float, FaultyCell, *CLOCK_TYPES)


def is_comment(cell: object) -> bool:
    """Whether a cell starts with #, % or //."""
    return isinstance(cell, str) and bool(COMMENT.match(cell))


def is_data(cells: Row, min_numbers: int) -> bool:
    """Whether a row has enough numbers to be data."""
    return sum(map(is_numeric, cells)) >= min_numbers and not is_comment(cells[0])


def check_cells(rows: Iterable[Row], columns: Sequence[int] | None = None) -> None:
    """Refuse the first faulty cell, of those in `columns` if they are given."""
    for row in rows:
        if FaultyCell in map(type, row):
            for index, cell in enumerate(row):
                if type(cell) is FaultyCell and (columns is None or index in columns):
                    raise DesignError(cell.message)


def titles_of(cells: Row) -> list[str]:
    """A row as headings, less any comment's mark."""
    titles = [" ".join(str(cell).split()) for cell in cells]
    if titles and (mark := COMMENT.match(titles[0])):
        titles[0] = titles[0][mark.end() :].strip()
    if titles:
        titles[0] = re.sub(r"(?i)^(columns?|fields|variables) ?[:=] ?", "", titles[0])
    return titles


def find_headings(rows: Iterable[tuple[int, int, bool]], best_score: int) -> int | None:
    """The last of the best rows of headings above the data, from each row's (index, score, is data)."""
    found, best, run = None, 1, 0
    for index, score, holds_data in rows:
        if score >= best:
            found, best, run = index, score, 0
        elif found is not None:
            run += holds_data
            if run >= (1 if best == best_score else DATA_RUN):
                break
    return found


def from_cells(rows: list[Row], schema: Schema) -> Grid | None:
    """The table among rows that are already cut, whether it runs down or across."""
    top = rows[:MAX_TITLE_ROWS]
    scored = (
        (index, schema.score(titles_of(row[:MAX_COLUMNS])), is_data(row, schema.min_numbers))
        for index, row in enumerate(top)
    )
    if (found := find_headings(scored, schema.best_score)) is not None:
        check_cells([top[found]])
        numbers = list(range(found + 2, len(rows) + 1))
        preamble = [" ".join(map(str, row)) for row in top[:found]]
        return Grid(schema, titles_of(top[found]), rows[found + 1 :], numbers, preamble)
    lines = [row for row in top if row and schema.read_heading(row[0]) and is_data(["", *row[1:3]], 2)]
    if not schema.score([row[0] for row in lines]):
        return None
    width = max(map(len, lines))
    titles, *turned = map(list, zip(*(row + [""] * (width - len(row)) for row in lines), strict=True))
    return Grid(schema, titles_of(titles), turned, list(range(2, width + 1)), [], "across")


def take_units_row(grid: Grid) -> None:
    """Move a row such as "mm, %, -" from under the headings into them."""
    schema = grid.schema
    places = [index for index, title in enumerate(grid.titles) if schema.read_heading(title)]
    for position, row in enumerate(grid.rows[:3]):
        cells = titles_of(row)
        units = {index: cells[index] for index in places if index < len(cells) and cells[index]}
        if any(is_numeric(unit) and unit not in ("1", "1.0") for unit in units.values()):
            return
        words = [unit for unit in units.values() if not is_numeric(unit)]
        if words and schema.is_units_row(words):
            if is_comment(row[0]) and len(cells) != len(grid.titles):
                continue
            for index, unit in units.items():
                if unit != "1.0" and schema.read_unit(unit):
                    grid.titles[index] += f" ({schema.read_unit(unit)})"
            grid.rows[position] = []
            return


def no_headings(rows: Sequence[tuple[int, Row]], schema: Schema) -> DesignError:
    """Say what the likeliest row of headings lacks."""
    if not rows:
        return DesignError(f"The table is empty. {schema.needs}")
    number, cells = max(rows, key=lambda row: len(schema.roles(titles_of(row[1]))))
    return too_few_headings(number, titles_of(cells), schema)


def too_few_headings(
    number: int, titles: list[str], schema: Schema, quantity: str | None = None
) -> DesignError:
    """Say which headings row `number` has, and which of them are not known."""
    if not (found := schema.roles(titles)):
        return DesignError(f"No row among the first {MAX_TITLE_ROWS} names the columns. {schema.needs}")
    unknown = [reprlib.repr(title) for title in titles if title and not schema.read_heading(title)][:6]
    others = f" These headings are not known: {', '.join(unknown)}." if unknown else ""
    return DesignError(
        f"Row {number} has headings for only {' and '.join(sorted(found))}.{others} {schema.needs}", quantity
    )
