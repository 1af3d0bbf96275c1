"""`read_feed` and `parse_feed`: the concentration that is fed, against time, from a table or typed rows."""

import re
from dataclasses import dataclass

import numpy as np

from ...errors import DesignError
from ...physical.scales import Scales
from ...physical.units import format_quantity, parse_number
from ...types import Array
from .grid import Grid, check_cells, is_numeric
from .limits import MAX_CELLS, MAX_ROWS, check_size
from .numerals import TableColumn, decimal_marks, read_numbers
from .schema import Heading
from .series import column_of, date_column, lay_out, numeric_columns, time_column
from .series_headings import SERIES, TIME_UNIT
from .table import File, only_table, read_file, reading, split_tables, text_of
from .times import Times, read_times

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


def read_feed(path_or_file: File, *, scales: Scales | None = None) -> FeedTable:
    """The feed in a CSV, TSV, text or xlsx table. Times with a unit need `scales`."""
    return parse_feed(*read_file(path_or_file), scales=scales)


def parse_feed(data: bytes | str, name: str = "", *, scales: Scales | None = None) -> FeedTable:
    """As `read_feed`, from a file's contents or typed rows such as "0 0; 0.5 1". `name` labels messages."""
    understood: list[str] = []
    with reading(name or "The feed", "feed"):
        text = text_of(data, understood)
        grid = only_table(
            split_tables(data if text is None else _typed(text), [SERIES], understood), "a feed"
        )
        headings = lay_out(grid, understood)
        index = _feed_column(grid, headings)
        at = time_column(headings, index)
        check_cells(grid.rows, [at, index])
        when, level = column_of(grid, at), column_of(grid, index)
        if headings[at].unit == "volumes":
            raise when.error(0, "a feed is given against time, not against volumes.")
        marks = decimal_marks([when, level])
        times = read_times(
            when, headings[at].unit, marks, date_column(grid, headings, at, [*range(len(grid.rows))])
        )
        if (falls := np.flatnonzero(np.diff(times.values) < 0)).size:
            raise when.error(falls[0] + 1, "the times must not fall. List the rows in order of time.")
        understood.append(f"The time is {when}, and the concentration is {level}.")
        values = _concentrations(level, headings[index].unit, marks, understood)
        scaled = _dimensionless(times, when, scales, understood)
        understood.append(f"Read {len(values):,} rows of numbers.")
        return FeedTable(scaled, values, understood)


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
    if len(row) < MAX_TYPED_ROW and (pair := PAIR.fullmatch(row)):
        return f"{pair[1]}\t{pair[3]}"
    # Spaces separate, so in "0,5 1" the comma marks decimals. A unit stays with its number.
    return re.sub(r",? (?![^\W\d])|, ", "\t", " ".join(row.split()))


def _feed_column(grid: Grid, headings: list[Heading]) -> int:
    named = [i for i, heading in enumerate(headings) if heading.role in ("concentration", "signal")]
    others = [i for i in numeric_columns(grid) if headings[i].role == "other"]
    found = [i for i in named if not OUTLET.search(grid.titles[i])] or named
    found = [i for i in found if INLET.search(grid.titles[i])] or found
    found = found or [i for i in others if grid.titles[i]] or others
    if not found:
        raise DesignError(f"No column holds the concentration. {SERIES.needs}")
    if len(found) > 1:
        names = " and ".join(str(column_of(grid, index)) for index in found[:4])
        raise DesignError(f'The concentration could be {names}. Head only the right one "feed".')
    return found[0]


def _concentrations(column: TableColumn, unit: str, marks: str, understood: list[str]) -> Array:
    values, own = read_numbers(column, marks, may_be_large=True)
    units = {written or unit for written, value in zip(own, values, strict=True) if value} if own else {unit}
    if len(units) > 1:
        raise column.error(0, "the rows differ in their units. Give them all in one.")
    # Excel stores a cell shown as 80 % as 0.8.
    if units == {"%"} and (own or values.max() > 1 or column.text):
        understood.append("The concentrations are in per cent, and were divided by 100.")
        return values / 100
    if any(units - {"%"}):
        understood.append(f"Concentrations stay in {units.pop()[:20]}, and C_out is in that unit too.")
    return values


def _dimensionless(times: Times, column: TableColumn, scales: Scales | None, understood: list[str]) -> Array:
    if not times.in_seconds:
        if scales:
            understood.append(
                'The times have no unit, so they are dimensionless. For hours, write "time (h)".'
            )
        return times.values
    if scales is None:
        raise DesignError(
            f"The times in {column} have a unit, but the design has no physical scales. "
            "Give the scales, or dimensionless times."
        )
    if times.on_clock:
        understood.append(f"The feed starts at the first row's clock time. {times.remark}".strip())
    seconds = times.values - (times.values[0] if times.on_clock else 0)
    understood.append(f"The last row is at {format_quantity(seconds[-1], 'time')}.")
    return seconds / scales.time_s(1.0)
