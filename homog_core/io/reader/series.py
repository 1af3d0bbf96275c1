"""A table against time: what each column holds. Feeds and measured curves share it."""

import re

import numpy as np

from ...errors import DesignError
from ...types import Array, Mask
from .grid import NOT_DETECTED, Grid, is_numeric
from .numerals import TableColumn, column_of, read_numbers
from .questions import Question, counted
from .schema import Heading
from .series_headings import OTHER_UNIT, SERIES, TIME_UNIT, read_heading
from .stamps import is_clock
from .time_axis import is_rising

OTHER = Heading("other", "", 0)
DECLARED_TIME_UNIT = re.compile(
    rf"(?i)\b(?:times?|t|zeit)[ _](?:units?|(?:is |are )?in)\W+({TIME_UNIT.pattern})\b"
)
DECLARED_UNIT = re.compile(
    rf'^\W*(?i:(?:(?:conc\w*|signal|y|data|value)[ _-])?units?)[\s:=,;"]+({OTHER_UNIT.pattern})[\s,;"]*$'
)


def series_headings(grid: Grid, notes: list[str]) -> list[Heading]:
    """What each column holds, by the user's word, its heading and its cells. At least one is a time."""
    if not any(grid.titles):
        counts = {sum(map(is_numeric, row)) for row in grid.rows}
        if len(counts) > 1 and max(counts) > 2:
            raise DesignError(
                f"The rows have from {min(counts)} to {max(counts)} numbers, and no headings say which is "
                "which. If commas mark decimals, separate the columns with semicolons or tabs."
            )
    headings = [_heading(grid, index) for index in range(len(grid.titles))]
    if all(heading.role != "time" for heading in headings):
        index = _unnamed_time(grid, headings)
        headings[index] = Heading("time", headings[index].unit, 0)
        notes.append(f"No heading names the time, so {column_of(grid, index)} was taken for it.")
    time_unit, unit = (_declared(pattern, grid) for pattern in (DECLARED_TIME_UNIT, DECLARED_UNIT))
    return [
        heading._replace(unit=heading.unit or (time_unit if heading.role == "time" else unit))
        for heading in headings
    ]


def _declared(pattern: re.Pattern[str], grid: Grid) -> str:
    """The unit that a line above the table states."""
    found = filter(None, (pattern.search(line[:200]) for line in grid.preamble))
    return next((match[1] for match in found), "")


def _heading(grid: Grid, index: int) -> Heading:
    own = read_heading(grid.titles[index]) or OTHER
    decided = grid.decided.get(index)
    if decided is None:
        holds_clock = any(is_clock(row[index]) for row in grid.rows[:1])
        return Heading("time", "", 3) if holds_clock and own.role != "time" else own
    if decided.role == "curve":
        role = own.role if own.role in ("signal", "concentration") else "other"
        return Heading(role, decided.unit or own.unit, decided.doubt)
    return decided._replace(unit=decided.unit or own.unit)


def _unnamed_time(grid: Grid, headings: list[Heading]) -> int:
    """The first column of numbers is the time, unless it only counts the rows and another could be."""
    numeric = [i for i in range(len(headings)) if grid.holds_numbers(i) and headings[i].role != "unused"]
    free = [i for i in numeric if headings[i].role in ("other", "auxiliary") and i not in grid.decided]
    candidates = [i for i in free if headings[i].role == "other" or is_rising(grid, i)]
    if len(candidates) == 1 or (candidates and candidates[0] == numeric[0]):
        first = candidates[0]
        is_counter = headings[first].role == "auxiliary" or _counts_rows(grid, first)
        # One rising column is the curve, and a second may be its axis.
        if not (
            is_counter and any(grid.titles) and sum(is_rising(grid, i) for i in numeric if i != first) > 1
        ):
            return first
        candidates = [index for index in numeric if is_rising(grid, index)]
    raise Question(
        "No column's heading says that it holds the times. Name it by its heading or its number, as in "
        f'columns="time={(candidates or [0])[0] + 1}". {SERIES.needs}',
        "columns",
        candidates or numeric,
    )


def _counts_rows(grid: Grid, index: int) -> bool:
    texts = [str(cell).strip().removesuffix(".0") for cell in grid.filled_cells(index)]
    numbers = [str(number) for number in range(len(texts) + 1)]
    return texts in (numbers[1:], numbers[:-1])


def read_levels(
    column: TableColumn, unit: str, marks: str, notes: list[str], limit_sign: str = "<"
) -> tuple[Array, str, Mask]:
    """The readings in a column, their one unit, and which of them are below detection and stand as 0.

    `limit_sign` marks a limit of detection. It is ">" where a larger reading means less solute.
    """
    signs = ("<", "≤") if limit_sign == "<" else (">", "≥")
    undetected = np.array(
        [
            type(cell) is str and (cell.lstrip().startswith(signs) or bool(NOT_DETECTED.fullmatch(cell)))
            for cell in column.cells
        ]
    )
    if undetected.any():
        cells = [0.0 if below else cell for cell, below in zip(column.cells, undetected, strict=True)]
        first = int(undetected.argmax())
        notes.append(
            f"{counted(int(undetected.sum()), 'reading')} below detection, such as "
            f'"{column.cells[first].strip()[:20]}" in row {column.numbers[first]}, counted as no solute.'
        )
        column = TableColumn(column.index, column.title, cells, column.numbers, column.across)
    values, own = read_numbers(column, marks, may_be_large=True)
    units = {written or unit for written, value in zip(own or (), values, strict=False) if value}
    if len(units) > 1:
        raise column.error(0, "the rows differ in their units. Give them all in one.")
    return values, units.pop() if units else unit, undetected
