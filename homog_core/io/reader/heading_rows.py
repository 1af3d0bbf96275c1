"""Headings that take more than one row, or that the reader does not know."""

import re
from collections.abc import Sequence

from ...errors import DesignError
from .grid import Grid, Row, is_comment, is_missing, is_numeric, titles_of
from .schema import Schema
from .series_headings import TIME_UNIT, are_units

MAX_ROWS_UNDER_HEADINGS = 4
UNIT_LIKE_A_NUMBER = re.compile(r"1(?:\.0|/[^\W\d]+)?|nd")


def find_unknown_headings(above: Sequence[Row], width: int, schema: Schema) -> tuple[int, int]:
    """Find the headings among the rows `above` the first full row of numbers, which has `width` cells.

    Returns the number of the row of headings, or 0, and the index of the table's first row under them.
    """
    start = len(above)
    while start and above[start - 1] and _lacks_only_readings(above[start - 1]):
        start -= 1
    filled = [(number, titles_of(row)) for number, row in enumerate(above[:start], 1) if any(row)]
    for number, titles in reversed(filled):
        if not schema.any_headings and len(schema.roles(titles)) > 1 and not is_comment(above[number - 1][0]):
            return number, number
    if not filled or filled[-1][1][0].lower().startswith("sep="):
        return 0, start
    number, titles = filled[-1]
    if len(titles) == width and not any(map(is_numeric, titles)):
        return number, number
    line = " ".join(titles)
    if schema.any_headings and any(map(TIME_UNIT.fullmatch, re.findall(r"[(\[](\w+)[)\]]", line))):
        raise DesignError(
            f"{line[:80]!r} gives a unit of time, but does not have one heading for each column. "
            "Separate the headings as the numbers are, with commas or tabs."
        )
    return 0, start


def _lacks_only_readings(row: Row) -> bool:
    is_one_value = is_numeric(row[0]) and not re.search(r"[^\W\d]{4}", str(row[0]))
    return len(row) > 1 and is_one_value and all(map(is_missing, row[1:]))


def join_heading_rows(grid: Grid) -> None:
    """Make one heading for each column, from a row of names and a row of units such as "mm, %, -"."""
    schema = grid.schema
    if schema.any_headings and are_units(grid.titles):
        names = _names_above(grid)
        if names:
            units, grid.titles = grid.titles, names
            _add_units(grid, units)
            return
    under = _rows_of_words_under(grid)
    with_units = [position for position, cells in under.items() if _holds_units(grid, cells)]
    # A logger's units may all be unknown, but its readings are still not to pass as shares of the feed.
    aligned = [position for position, cells in under.items() if _stands_over_readings(grid, cells)]
    if with_units or aligned:
        units_row = (with_units or aligned)[0]
        for position in aligned:
            if position < units_row:
                _add_names(grid, under[position])
                grid.rows[position] = []
        _add_units(grid, under[units_row])
        grid.rows[units_row] = []


def _names_above(grid: Grid) -> list[str]:
    line = next((line for line in reversed(grid.preamble) if line.strip()), "")
    separator = {"": "\t", " ": None}.get(grid.separator, grid.separator)
    names = titles_of([cell.strip('" ') for cell in line.split(separator)])
    # One name alone is the table's title, unless it names a signal.
    are_several = sum(map(bool, names)) > 1 or grid.schema.roles(names) == {"signal"}
    if not are_several or any(names[len(grid.titles) :]) or any(map(is_numeric, names)):
        return []
    return names


def _rows_of_words_under(grid: Grid) -> dict[int, list[str]]:
    """The rows between the headings and the first numbers, by their position."""
    found = {}
    for position, row in enumerate(grid.rows[:MAX_ROWS_UNDER_HEADINGS]):
        cells = titles_of(row)
        numbers = [cell for cell in _under_known_headings(grid, cells) if is_numeric(cell)]
        if not all(map(UNIT_LIKE_A_NUMBER.fullmatch, numbers)):
            break
        if any(cells) and not (is_comment(row[0]) and len(cells) != len(grid.titles)):
            found[position] = cells
    return found


def _under_known_headings(grid: Grid, cells: list[str]) -> list[str]:
    known = [bool(grid.schema.read_heading(title)) for title in grid.titles]
    if not any(known):
        return list(filter(None, cells))
    return [cell for cell, is_known in zip(cells, known, strict=False) if cell and is_known]


def _holds_units(grid: Grid, cells: list[str]) -> bool:
    words = [cell for cell in _under_known_headings(grid, cells) if "/" in cell or not is_numeric(cell)]
    return bool(words) and grid.schema.is_units_row(words)


def _stands_over_readings(grid: Grid, cells: list[str]) -> bool:
    """Whether a row has a word over a column of numbers other than the first, which a remark would not."""
    if not grid.schema.any_headings or grid.separator == " " or is_numeric(cells[0]):
        return False
    data = next((row for row in grid.rows[:20] if sum(map(is_numeric, row)) > 1), [])
    pairs = zip(cells[1:], data[1:], strict=False)
    return any(not is_missing(cell) and is_numeric(value) for cell, value in pairs)


def _add_names(grid: Grid, names: list[str]) -> None:
    """A group's name, such as "Influent", spans the columns up to the next."""
    groups = grid.titles + [""] * (len(names) - len(grid.titles))
    grid.titles, group = list(groups), ""
    for index, name in enumerate(names):
        group = groups[index] or group
        if name:
            grid.titles[index] = f"{group} {name}".strip()


def _add_units(grid: Grid, units: list[str]) -> None:
    names = grid.titles + [""] * (len(units) - len(grid.titles))
    grid.titles = list(names)
    for index, cell in enumerate(units):
        unit = grid.schema.read_unit(cell)
        if unit and cell != "1.0":
            # One name may span a pair of columns, as "UV" does "ml" and "mAU".
            name = names[index] or (names[index - 1] if index else "")
            grid.titles[index] = f"{name} ({unit})".strip()
