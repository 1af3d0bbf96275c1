"""`read_feed` and `parse_feed`: the concentration that is fed, against time, from a table or typed rows."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import DesignError
from ...physical.scales import Scales
from ...physical.units import format_quantity, parse_number
from ...types import Array
from .decisions import DECIDED, Columns, Rows
from .grid import Grid, check_cells, is_numeric
from .limits import MAX_CELLS, MAX_ROWS, check_size
from .numerals import TableColumn, column_of, decimal_marks
from .questions import Question
from .scales import stated_scale
from .schema import Heading
from .series import read_levels, series_headings
from .series_headings import SERIES, TIME_UNIT
from .table import File, Table, name_unused_columns, read_file, reading, text_of
from .time_axis import check_unused_times, find_axis, read_axis
from .times import Times

ROLES = "time", "date", "feed"
INLET = re.compile(r"(?i)feed|inlet|influent|zulauf|c_?(?:in|0)\b")
OUTLET = re.compile(r"(?i)outlet|effluent|ablauf|c_?out")
MAX_TYPED_ROW = 200
NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
# In typed rows only: in a file, 1/2 may be a date.
FRACTION = re.compile(r"(?<![\w/.,])(?:\d{1,9}/[1-9]\d{0,8}|\d{0,9}[¼½¾⅓⅔⅛])(?![\d/.,])")
PAIR = re.compile(rf"({NUMBER}(?: ?(?i:{TIME_UNIT.pattern}))?)([\s,;]+)({NUMBER})")


@dataclass(frozen=True, eq=False)
class FeedTable:
    """A feed as it was read. `(times, values)` is what `solve_transient` takes as its `feed`."""

    times: Array  # dimensionless
    values: Array
    understood: list[str]  # sentences, which quote the user's own text
    unit: str = ""  # of the values, if they have one


def read_feed(path_or_file: File, *, scales: Scales | None = None, **decisions: Any) -> FeedTable:
    """Read the feed in a CSV, TSV, text or xlsx table. The keywords are those of `parse_feed`."""
    return parse_feed(*read_file(path_or_file), scales=scales, **decisions)


def parse_feed(
    data: bytes | str,
    name: str = "",
    *,
    scales: Scales | None = None,
    columns: Columns | None = None,
    heading_row: int | str | None = None,
    skip_rows: Rows | None = None,
    sheet: str | None = None,
) -> FeedTable:
    """Read a feed from a file's contents, or from typed rows such as "0 0; 0.5 1".

    `name` labels the messages, and times with a unit need `scales`. The other keywords are as for
    `read_curve`, and `columns` may name the "time", the "date" and the "feed".
    """
    table = Table(data, sheet, heading_row, columns, skip_rows)
    with reading(name or "The feed", "feed"):
        times, when, values, unit = feed_in(table)
        scaled = _dimensionless(times, when, scales, table.notes)
        table.notes.append(f"Read {len(values):,} rows of numbers.")
        return FeedTable(scaled, values, table.notes, unit)


def feed_in(table: Table) -> tuple[Times, TableColumn, Array, str]:
    """The times as they were written, their column, the concentrations, and their unit."""
    notes = table.notes
    text = text_of(table.contents, notes)
    if text is not None:
        table.contents = _typed(text)
    grid = table.open([SERIES], ROLES, "a feed")
    headings = series_headings(grid, notes)
    index, rows = _feed_column(grid, headings), range(len(grid.rows))
    grid.used[index] = headings[index]._replace(role="feed")
    axis = find_axis(grid, headings, index, rows)
    check_cells(grid.rows, [axis.time, index, *axis.dates])
    when, level = column_of(grid, axis.time), column_of(grid, index)
    if headings[axis.time].unit == "volumes":
        raise when.error(0, "a feed is given against time, not against volumes.")
    marks = decimal_marks([when, level])
    try:
        times = read_axis(grid, axis, rows, headings[axis.time].unit, marks, None)
    except Question as question:
        if question.quantity != "date_order":
            raise
        doubt = str(question).partition(" Give ")[0]
        raise DesignError(f'{doubt} State the order in the heading, as in "Date (dd/mm/yyyy)".') from None
    falls = np.flatnonzero(np.diff(times.values) < 0)
    if falls.size:
        raise when.error(falls[0] + 1, "the times must not fall. List the rows in order of time.")
    if times.in_seconds:
        check_unused_times(grid, headings, axis, index, rows, times.values)
    notes.append(f"The time is {when}, and the concentration is {level}.")
    name_unused_columns(grid, notes)
    if stated_scale(level.title) != "linear" and index not in grid.decided:
        raise level.error(0, "the heading names a logarithm or a removal. Give the concentration itself.")
    values, unit, _ = read_levels(level, headings[index].unit, marks, notes)
    if unit.startswith("%"):
        notes.append("The concentrations are in per cent, and were divided by 100.")
        return times, when, values / 100, ""
    if unit:
        notes.append(f"Concentrations stay in {unit[:20]}, and C_out is in that unit too.")
    return times, when, values, unit


def _typed(text: str) -> str:
    """Typed rows may share a line, between semicolons, and each may have its own separator."""
    check_size(text.count(";") + text.count("\n"), MAX_CELLS, "cells")
    lines = text.replace("\ufeff", "").strip().splitlines()
    if len(lines) == 1:
        rows = [row.strip() for row in FRACTION.sub(_decimal, lines[0]).split(";") if row.strip()]
        check_size(len(rows), MAX_ROWS, "rows")
        return "\n".join(_tabbed(row) if index or is_numeric(row) else row for index, row in enumerate(rows))
    pairs = [PAIR.fullmatch(line.strip()) if len(line) < MAX_TYPED_ROW else None for line in lines]
    plain = all(pair or not line.strip() for pair, line in zip(pairs[1:], lines[1:], strict=True))
    mixed = len({pair[2] for pair in pairs if pair}) > 1 or any(pair and " " in pair[1] for pair in pairs)
    if not (plain and mixed):
        return text
    return "\n".join(
        f"{pair[1]}\t{pair[3]}" if pair else line for pair, line in zip(pairs, lines, strict=True)
    )


def _decimal(fraction: re.Match[str]) -> str:
    return repr(parse_number(fraction[0]))


def _tabbed(row: str) -> str:
    pair = PAIR.fullmatch(row) if len(row) < MAX_TYPED_ROW else None
    if pair:
        return f"{pair[1]}\t{pair[3]}"
    # Spaces separate, so in "0,5 1" the comma marks decimals. A unit stays with its number.
    return re.sub(r",? (?![^\W\d])|, ", "\t", " ".join(row.split()))


def _feed_column(grid: Grid, headings: list[Heading]) -> int:
    decided = [i for i, heading in enumerate(headings) if heading[::2] == ("feed", DECIDED)]
    named = [i for i, heading in enumerate(headings) if heading.role in ("concentration", "signal")]
    others = [i for i, heading in enumerate(headings) if heading.role == "other" and grid.holds_numbers(i)]
    found = [i for i in named if not OUTLET.search(grid.titles[i])] or named
    found = [i for i in found if INLET.search(grid.titles[i])] or found
    found = decided or found or [i for i in others if grid.titles[i]] or others
    if not found:
        raise DesignError(f"No column holds the concentration. {SERIES.needs}")
    if len(found) > 1:
        names = " and ".join(str(column_of(grid, index, [])) for index in found[:4])
        raise Question(
            f'The concentration could be {names}. Choose one, as in columns="feed={found[0] + 1}".',
            "feed",
            found,
        )
    return found[0]


def _dimensionless(times: Times, column: TableColumn, scales: Scales | None, notes: list[str]) -> Array:
    if not times.in_seconds:
        if scales:
            notes.append('The times have no unit, so they are dimensionless. For hours, write "time (h)".')
        return times.values
    if scales is None:
        raise DesignError(
            f"The times in {column} have a unit, but the design has no physical scales. "
            "Give the scales, or dimensionless times."
        )
    if times.on_clock:
        notes.append(f"The feed starts at the first row's clock time. {times.remark}".strip())
    seconds = times.values - (times.values[0] if times.on_clock else 0)
    notes.append(f"The last row is at {format_quantity(seconds[-1], 'time')}.")
    return seconds / scales.time_s(1.0)
