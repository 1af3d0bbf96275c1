"""A table against time: which columns hold times, and which hold values. Feeds and curves share it."""

import re
from collections.abc import Sequence

from ...errors import DesignError
from .grid import Grid, is_numeric, titles_of
from .numerals import TableColumn
from .rows import line_up
from .schema import Heading
from .series_headings import TIME_UNIT, read_heading
from .table import tidy
from .times import is_clock

OTHER = Heading("other", "", 0)
DECLARED_UNIT = re.compile(
    rf"(?i)\b(?:times?|t|zeit)[ _](?:units?|(?:is |are )?in)\W+({TIME_UNIT.pattern})\b"
)


def lay_out(grid: Grid, understood: list[str]) -> list[Heading]:
    """Tidy `grid`, and give each column's heading. At least one is a time."""
    if not grid.titles:
        _titles_from_above(grid)
    tidy(grid, understood)
    width = max(len(grid.titles), max(map(len, grid.rows)))
    if grid.titles:
        line_up(grid, understood)
    elif len(counts := {sum(map(is_numeric, row)) for row in grid.rows}) > 1 and max(counts) > 2:
        raise DesignError(
            f"The rows have from {min(counts)} to {max(counts)} numbers, and no headings say which is which. "
            "If commas mark decimals, separate the columns with semicolons or tabs."
        )
    grid.titles += [""] * (width - len(grid.titles))
    for row in grid.rows:
        row.extend([""] * (width - len(row)))
    headings = [read_heading(title) or OTHER for title in grid.titles]
    if all(heading.role != "time" for heading in headings):
        others = [index for index in numeric_columns(grid) if headings[index].role == "other"]
        if not others or (len(others) > 1 and others[0] != numeric_columns(grid)[0]):
            raise DesignError(f"No column's heading says that it holds the times. {grid.schema.needs}")
        headings[others[0]] = Heading("time", headings[others[0]].unit, 0)
        understood.append(f"No heading names the time, so {column_of(grid, others[0])} was taken for it.")
    declared = next((found[1] for line in grid.preamble if (found := DECLARED_UNIT.search(line[:200]))), "")
    return [h._replace(unit=h.unit or declared) if h.role == "time" else h for h in headings]


def _titles_from_above(grid: Grid) -> None:
    """Headings that the reader does not know still name the columns, and may give their units."""
    above = [line for line in grid.preamble if line.strip() and not line.lower().startswith("sep=")]
    if not above:
        return
    if grid.separator == " ":
        titles = grid.schema.join_words(titles_of([above[-1]])[0].split())
    else:
        titles = titles_of([cell.strip('" ') for cell in above[-1].split(grid.separator or "\t")])
    if len(titles) == len(grid.rows[0]) and not any(map(is_numeric, titles)):
        grid.titles = titles
        grid.preamble.remove(above[-1])
    elif any(TIME_UNIT.fullmatch(unit) for unit in re.findall(r"[(\[](\w+)[)\]]", above[-1])):
        raise DesignError(
            f"{above[-1][:80]!r} gives a unit of time, but does not have one heading for each column. "
            "Separate the headings as the numbers are, with commas or tabs."
        )


def numeric_columns(grid: Grid) -> list[int]:
    """The columns in which most of the filled cells are numbers or times."""
    filled = (
        [cell for row in grid.rows[:2000] if str(cell := row[i]).strip()] for i in range(len(grid.titles))
    )
    return [i for i, cells in enumerate(filled) if cells and 2 * sum(map(is_numeric, cells)) >= len(cells)]


def column_of(grid: Grid, index: int, rows: Sequence[int] | None = None) -> TableColumn:
    """One column, or those `rows` of it."""
    rows = range(len(grid.rows)) if rows is None else rows
    cells, numbers = [grid.rows[row][index] for row in rows], [grid.numbers[row] for row in rows]
    return TableColumn(index, grid.titles[index] or "no heading", cells, numbers, grid.separator == "across")


def time_column(headings: list[Heading], values: int) -> int:
    """The times of column `values`: of the plainest headings, the nearest on its left, or else the first."""
    least = min(heading.doubt for heading in headings if heading.role == "time")
    times = [index for index, heading in enumerate(headings) if heading[::2] == ("time", least)]
    return max((index for index in times if index < values), default=times[0])


def date_column(grid: Grid, headings: list[Heading], times: int, rows: Sequence[int]) -> TableColumn | None:
    """A column of dates that goes with a column of clock times."""
    for index, heading in enumerate(headings):
        cell = grid.rows[rows[0]][index]
        if index != times and heading.role == "time" and is_clock(cell) and ":" not in str(cell):
            return column_of(grid, index, rows)
    return None
