"""One curve's rows as they were logged: their times, and the readings of those that have one."""

import re
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...types import Array, Mask
from .curve_columns import CurveColumn
from .grid import Grid, check_cells, is_missing
from .numerals import TableColumn, column_of, decimal_marks
from .questions import Question, counted
from .schema import Heading
from .series import read_levels
from .stamps import is_clock
from .time_axis import TimeAxis, names_days, read_axis
from .times import Times, rough_times


class Readings(NamedTuple):
    """A row with a time and no reading is kept here, because the run may start at it."""

    times: Times
    rows: list[int]  # the position in the table of each time
    has_value: Mask  # for each time
    values: Array  # for each time that has one
    undetected: Mask  # for each value
    unit: str


def rows_with_values(grid: Grid, curve: CurveColumn) -> list[int]:
    """The positions of the rows in which the curve has a reading."""
    rows = [row for row in curve.rows if not is_missing(grid.rows[row][curve.column])]
    if len(rows) < 2:
        raise DesignError("A curve needs at least two rows with a time and a value.")
    return rows


def read_readings(
    grid: Grid,
    heading: Heading,
    curve: CurveColumn,
    axis: TimeAxis,
    notes: list[str],
    *,
    time_unit: str,
    date_order: str | None,
    limit_sign: str,
) -> Readings:
    """Read a curve under its `heading`, in order of rising time."""
    filled = rows_with_values(grid, curve)
    valued = set(filled)
    rows = [row for row in curve.rows if row in valued or _is_a_time(grid.rows[row][axis.time])]
    # A logger that was switched off may leave half of its last line.
    if rows[-1] not in valued and not _may_run_backwards(grid, axis, filled):
        rows.pop()
    check_cells((grid.rows[row] for row in rows), [axis.time, curve.column, *axis.dates])
    gaps = len(curve.rows) - len(filled)
    if gaps:
        notes.append(f"Left out {counted(gaps, 'row')} in which the curve has no value.")
    when, level = column_of(grid, axis.time, rows), column_of(grid, curve.column, filled)
    marks = decimal_marks([when, level])
    times = read_axis(grid, axis, rows, time_unit, marks, date_order)
    values, unit, undetected = read_levels(level, heading.unit, marks, notes, limit_sign)
    steps = np.diff(times.values)
    if (steps <= 0).all() and steps.any():
        times = times._replace(values=times.values[::-1])
        rows, values, undetected = rows[::-1], values[::-1], undetected[::-1]
        notes.append("The rows were put in order of rising time.")
    elif (steps < 0).any():
        raise _falling_time(grid, axis, when, int((steps < 0).argmax()) + 1)
    notes.append(f"The time is {when}, and the curve is {level}. {times.remark}".strip())
    if axis.dates:
        notes.append(f"The day is {' and '.join(str(column_of(grid, index, [])) for index in axis.dates)}.")
    return Readings(times, rows, np.array([row in valued for row in rows]), values, undetected, unit)


def _is_a_time(cell: object) -> bool:
    """A remark may start with a number too, as "2nd injection" does."""
    return is_clock(cell) or bool(re.fullmatch(r"\s*[-+]?[\d.,]+(?:[eE][-+]?\d+)?\s*", str(cell)))


def _may_run_backwards(grid: Grid, axis: TimeAxis, rows: list[int]) -> bool:
    """Whether the last row may be the earliest, and so the start."""
    ends = rough_times(column_of(grid, axis.time, rows[:2]), "")
    return ends is None or bool(axis.dates) or bool(ends.values[1] < ends.values[0])


def _falling_time(grid: Grid, axis: TimeAxis, when: TableColumn, position: int) -> DesignError:
    error = when.error(
        position,
        "the time falls. List the rows in order of time, or give each curve a label in another column.",
    )
    days = [index for index in axis.others if names_days(grid, index)]
    if not days:
        return error
    advice = f'If {column_of(grid, days[0], [])} gives the day of each, give columns="date={days[0] + 1}".'
    return Question(f"{error} {advice}", "columns", days[:1])
