"""A table cut into cells, before any cell is read as a number."""

import re
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import DesignError
from .headings import is_complete, is_unit, read_heading, read_unit, roles
from .limits import MAX_COLUMNS, MAX_TITLE_ROWS

Row = list[Any]
NUMERIC = re.compile(r"""[\s'"=+\-−]*[.,]?\d""")
# Excel's error values start with # too.
COMMENT = re.compile(r'\s*"?(?:#(?!N/A|NV\b|[A-Z/0]+[!?])|%|//)+')


@dataclass
class Grid:
    titles: list[str]  # empty if the table has no headings
    rows: list[Row]
    numbers: list[int]  # of each row, as an editor shows them
    preamble: list[str]
    separator: str = ""


def is_numeric(cell: object) -> bool:
    return bool(NUMERIC.match(cell)) if isinstance(cell, str) else type(cell) in (int, float)


def is_comment(cell: object) -> bool:
    return isinstance(cell, str) and bool(COMMENT.match(cell))


def is_data(cells: Row) -> bool:
    return sum(map(is_numeric, cells)) >= 3 and not is_comment(cells[0])


def titles_of(cells: Row) -> list[str]:
    titles = [" ".join(str(cell).split()) for cell in cells]
    if titles and (mark := COMMENT.match(titles[0])):
        titles[0] = titles[0][mark.end() :].strip()
    if titles:
        titles[0] = re.sub(r"(?i)^(columns?|fields|variables) ?[:=] ?", "", titles[0])
    return titles


def from_cells(rows: list[Row], first: int = 1, separator: str = "") -> Grid | None:
    """The table among rows that are already cut, whether it runs down or across."""
    top = rows[:MAX_TITLE_ROWS]
    found = None
    for index, row in enumerate(top):
        if is_complete(roles(titles_of(row[:MAX_COLUMNS]))):
            found = index
        elif found is not None and is_data(row):
            break
    if found is not None:
        numbers = list(range(first + found + 1, first + len(rows)))
        preamble = [" ".join(map(str, row)) for row in top[:found]]
        return Grid(titles_of(top[found]), rows[found + 1 :], numbers, preamble, separator)
    lines = [row for row in top if row and read_heading(row[0]) and is_data(["", 0, *row[1:3]])]
    if not is_complete(roles([row[0] for row in lines])):
        return None
    width = max(map(len, lines))
    titles, *turned = map(list, zip(*(row + [""] * (width - len(row)) for row in lines), strict=True))
    return Grid(titles_of(titles), turned, list(range(2, width + 1)), [], "across")


def take_units_row(grid: Grid) -> None:
    """Move a row such as "mm, %, -" from under the headings into them."""
    places = [index for index, title in enumerate(grid.titles) if read_heading(title)]
    for position, row in enumerate(grid.rows[:3]):
        cells = titles_of(row)
        units = {index: cells[index] for index in places if index < len(cells) and cells[index]}
        if any(is_numeric(unit) and unit not in ("1", "1.0") for unit in units.values()):
            return
        if all(is_unit(unit) or unit == "1.0" for unit in units.values()) and not all(
            map(is_numeric, units.values())
        ):
            if is_comment(row[0]) and len(cells) != len(grid.titles):
                continue
            for index, unit in units.items():
                if unit != "1.0" and read_unit(unit):
                    grid.titles[index] += f" ({read_unit(unit)})"
            grid.rows[position] = []
            return


def no_headings(rows: Sequence[tuple[int, Row]]) -> DesignError:
    """Say what the likeliest row of headings lacks."""
    need = "A profile needs a column x, and two of porosity φ, radius R and spacing a, such as: x, phi, a."
    if not rows:
        return DesignError(f"The profile is empty. {need}")
    number, cells = max(rows, key=lambda row: len(roles(titles_of(row[1]))))
    titles = list(filter(None, titles_of(cells)))
    if not (found := roles(titles)):
        return DesignError(f"No row among the first {MAX_TITLE_ROWS} names the columns. {need}")
    unknown = [reprlib.repr(title) for title in titles if not read_heading(title)][:6]
    others = f" These headings are not known: {', '.join(unknown)}." if unknown else ""
    return DesignError(f"Row {number} has headings for only {' and '.join(sorted(found))}.{others} {need}")
