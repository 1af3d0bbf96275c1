"""The curves that a table holds: a column each, or the rows of a column that share a label."""

import contextlib
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...types import Array
from .grid import Grid, Remark, check_cells, is_numeric
from .numerals import decimal_marks, read_numbers
from .schema import Heading
from .series import column_of, date_column, numeric_columns, time_column
from .times import Times, read_times

MAX_CURVES = 200
MISSING = {"", "-", "--", "–", "—", "nan", "na", "n/a", "n.a.", "null", "none"}
LABEL_TITLE = re.compile(
    r"(?i)\b(?:type|compound|species|analyte|series|run|port|location|column|experiment)\b"
)
STREAM = re.compile(r"(?i)in|out|inf|eff|(?:in|ef)fluent|inlet|outlet|feed")


class CurveColumn(NamedTuple):
    """Where one curve is in a table."""

    column: int
    rows: Sequence[int]
    is_likely: bool  # false for a temperature, a row number or a constant


class Readings(NamedTuple):
    """One curve as it was logged."""

    times: Times
    values: Array
    unit: str
    rows: list[int]


def find_curves(grid: Grid, headings: list[Heading]) -> dict[str, CurveColumn]:
    """Each curve by its name. Sparse words in a column of their own join `grid.remarks`."""
    numeric = [index for index in numeric_columns(grid) if headings[index].role != "time"]
    words = [i for i, heading in enumerate(headings) if heading.role != "time" and i not in numeric]
    labels = _label_columns(grid, headings, words, numeric)
    for index in words:
        if index not in labels:
            _take_remarks(grid, index)
    groups: dict[str, list[int]] = {}
    for position, row in enumerate(grid.rows):
        groups.setdefault(", ".join(_label(grid, row[i], i) for i in labels), []).append(position)
    columns = [index for index in numeric if index not in labels]
    if len(groups) * len(columns) > MAX_CURVES:
        raise DesignError(f"The table holds more than {MAX_CURVES} curves, which is the limit.")
    curves = {}
    for index in columns:
        title = grid.titles[index] or f"column {index + 1}"
        title += f" (column {index + 1})" * (grid.titles.count(title) > 1)
        for label, rows in groups.items():
            name = ", ".join(filter(None, [label, title if len(columns) > 1 or not label else ""]))
            is_index = index == 0 and not grid.titles[0]
            varies = any(grid.rows[row][index] != grid.rows[rows[0]][index] for row in rows)
            is_named = headings[index].role in ("concentration", "signal")
            likely = headings[index].role != "auxiliary" and not is_index and (varies or is_named)
            curves[name] = CurveColumn(index, rows, likely)
    return curves


def _label(grid: Grid, cell: object, index: int) -> str:
    text = f"{cell:g}" if type(cell) is float else str(cell).strip()[:80]
    return f"{grid.titles[index]} {text}" if is_numeric(cell) else text


def _label_columns(grid: Grid, headings: list[Heading], words: list[int], numeric: list[int]) -> list[int]:
    """The columns that say which curve each row belongs to."""
    restarts = False
    with contextlib.suppress(DesignError):
        times = column_of(grid, time_column(headings, 0))
        restarts = bool(
            (np.diff(read_numbers(times, decimal_marks([times]), may_be_large=True)[0]) <= 0).any()
        )
    found = []
    for index in words + [
        i for i in numeric if len(numeric) > 1 and headings[i].role in ("other", "auxiliary")
    ]:
        labels = {str(row[index]).strip() for row in grid.rows}
        if "" in labels or not 1 < len(labels) <= len(grid.rows) / 2:
            continue
        is_named = LABEL_TITLE.search(grid.titles[index]) or any(map(STREAM.fullmatch, labels))
        if is_named or (restarts and (index in words or len(labels) <= len(grid.rows) / 3)):
            found.append(index)
    return [index for index in found if index in words or LABEL_TITLE.search(grid.titles[index])] or found[:1]


def _take_remarks(grid: Grid, index: int) -> None:
    texts = [str(row[index]).strip()[:100] for row in grid.rows]
    changes = [
        Remark(text, position, False)
        for position, text in enumerate(texts)
        if text and text != texts[position - 1] and text.lower() not in MISSING
    ]
    # A column with other words in every row names the samples.
    if len(changes) <= len(texts) / 2:
        grid.remarks = sorted(grid.remarks + changes, key=lambda remark: remark.position)


def read_candidate(
    grid: Grid, headings: list[Heading], curve: CurveColumn, unit: str, notes: list[str]
) -> Readings:
    """The times and values of a curve, less the rows in which it has no value. `unit` is that of clocks."""
    at = time_column(headings, curve.column)
    check_cells((grid.rows[row] for row in curve.rows), [at, curve.column])
    rows = [row for row in curve.rows if str(grid.rows[row][curve.column]).strip().lower() not in MISSING]
    if len(rows) < 2:
        raise DesignError("A curve needs at least two rows with a time and a value.")
    if gaps := len(curve.rows) - len(rows):
        notes.append(f"Left out {gaps:,} row{'s' * (gaps > 1)} in which the curve has no value.")
    when, level = column_of(grid, at, rows), column_of(grid, curve.column, rows)
    marks = decimal_marks([when, level])
    times = read_times(when, unit, marks, date_column(grid, headings, at, rows))
    values, own = read_numbers(level, marks, may_be_large=True)
    units = (
        {each or headings[curve.column].unit for each, v in zip(own, values, strict=True) if v}
        if own
        else set()
    )
    if len(units) > 1:
        raise level.error(0, "the rows differ in their units. Give them all in one.")
    steps = np.diff(times.values)
    if (steps <= 0).all() and steps.any():
        times, values, rows = times._replace(values=times.values[::-1]), values[::-1], rows[::-1]
        notes.append("The rows were put in order of rising time.")
    elif (steps < 0).any():
        raise when.error(
            int((steps < 0).argmax()) + 1,
            "the time falls. List the rows in order of time, or give each curve a label in another column.",
        )
    notes.append(f"The time is {when}, and the curve is {level}. {times.remark}".strip())
    return Readings(times, values, units.pop() if units else headings[curve.column].unit, rows)
