"""Which columns give a curve's times, and whether a column that was left unused tells another story."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...physical.units import unit_size
from ...types import Array
from .dates import DAY_S, stated_order
from .decisions import DECIDED
from .grid import SAMPLED_ROWS, Grid, is_missing
from .numerals import TableColumn, column_of
from .questions import Question
from .schema import Heading
from .stamps import is_clock, read_stamp
from .times import DAY_COUNT, Times, read_times, rough_times, with_days

DAY_WORDS = re.compile(
    r"(?i)(?<![a-z])(?:dates?|datum|fecha|(?:week|j)?days?|d|tage?|dag|giorno|jours?|d[ií]as?|doy|julian|month|year)"
    r"(?![a-z])|日期|日付|дата|день"
)
CALENDAR = "year", "month", "day"
FUNCTION_OF_TIME = re.compile(r"(?i)\b(?:ln|lg|log(?:10)?|sqrt)(?![a-z])|√|½|\^ ?\(?(?:0?\.5|1/2)")
READINGS = "concentration", "signal", "other"
# Two records of the same times may differ by this share of the run, besides their rounding.
AGREEMENT = 0.02


class TimeAxis(NamedTuple):
    """The column of a curve's times, and those that give the day of each."""

    time: int
    dates: list[int]
    others: list[int]  # the unused columns of times, dates or days that belong to the same curve


def find_axis(grid: Grid, headings: list[Heading], curve: int, rows: Sequence[int]) -> TimeAxis:
    """Choose the axis for these `rows` of column `curve`, and record the choice in `grid.used`."""
    times = [index for index, heading in enumerate(headings) if heading.role == "time"]
    decided = [index for index in times if headings[index].doubt == DECIDED]
    varying = [index for index in times if _holds_clock(grid, index) or _varies(grid, index)]
    candidates = decided or varying or times
    own = _group_beside(grid, headings, candidates, curve)
    nearest, plainest = (_plainest(grid, headings, among, curve) for among in (own, candidates))
    time = nearest
    is_volume = [headings[index].unit == "volumes" for index in (nearest, plainest)]
    if is_volume[0] != is_volume[1] and _end_together(grid, nearest, plainest):
        if not _in_proportion(grid, headings, nearest, plainest, rows):
            raise _which_axis(grid, curve, plainest, nearest)
        time = plainest
    elif _holds_only_dates(grid, nearest) or _holds_only_dates(grid, plainest):
        time = plainest
    _check_for_an_unnamed_axis(grid, headings, curve, time)

    # Dates before the table's first curve serve every curve.
    first_curve = min([curve, *(i for i in range(len(headings)) if _is_reading(grid, headings, i))])
    shared = [index for index in times if index < first_curve and names_days(grid, index)]
    # So does one column of dates after the last.
    if names_days(grid, times[-1]) and not any(names_days(grid, index) for index in times[:-1]):
        shared.append(times[-1])
    group = _group_beside(grid, headings, times, curve)
    related = [i for i in dict.fromkeys(group + shared) if i != time and i not in grid.decided]
    dates = [index for index, heading in enumerate(headings) if heading.role == "date"]
    dates = dates or _date_columns(grid, headings, time, related, rows)
    grid.used |= {time: headings[time]} | dict.fromkeys(dates, Heading("date", "", 0))
    others = [] if decided else [index for index in related if index not in dates]
    return TimeAxis(time, dates, others)


def _is_reading(grid: Grid, headings: list[Heading], index: int) -> bool:
    return headings[index].role in READINGS and bool(grid.titles[index]) and grid.holds_numbers(index)


def _group_beside(grid: Grid, headings: list[Heading], times: list[int], curve: int) -> list[int]:
    """Of the groups of time columns that curves keep apart, the one that belongs to column `curve`."""
    groups = [[times[0]]]
    for index in times[1:]:
        between = range(groups[-1][-1] + 1, index)
        if any(other == curve or _is_reading(grid, headings, other) for other in between):
            groups.append([])
        groups[-1].append(index)
    titles = [{grid.titles[index] for index in group} for group in groups]
    if len(groups) == 2 and groups[1][0] > curve > groups[0][-1] and not titles[0] & titles[1]:
        later = range(groups[1][-1], len(headings))
        if not any(_is_reading(grid, headings, index) for index in later):
            return groups[0] + groups[1]
    on_left = [group for group in groups if group[0] < curve]
    on_right = [group for group in groups if group[0] > curve]
    starts_with_curve = any(_is_reading(grid, headings, index) for index in range(times[0]))
    ends_with_times = not any(_is_reading(grid, headings, i) for i in range(times[-1], len(headings)))
    if on_right and (not on_left or (starts_with_curve and ends_with_times)):
        return on_right[0]
    return on_left[-1]


def _plainest(grid: Grid, headings: list[Heading], times: list[int], curve: int) -> int:
    def doubt(index: int) -> tuple[bool, int, bool, bool, int]:
        is_function = bool(FUNCTION_OF_TIME.search(grid.titles[index]))
        is_day = names_days(grid, index) and not _holds_clock(grid, index)
        return is_function, headings[index].doubt, is_day, index > curve, abs(curve - index)

    return min(times, key=doubt)


def _first_cell(grid: Grid, index: int) -> object:
    return next((row[index] for row in grid.rows if not is_missing(row[index])), "")


def _varies(grid: Grid, index: int) -> bool:
    first = _first_cell(grid, index)
    return any(row[index] != first and not is_missing(row[index]) for row in grid.rows)


def _holds_clock(grid: Grid, index: int) -> bool:
    stamp = read_stamp(_first_cell(grid, index))
    return bool(stamp and stamp.has_clock)


def _holds_only_dates(grid: Grid, index: int) -> bool:
    return is_clock(_first_cell(grid, index)) and not _holds_clock(grid, index)


def names_days(grid: Grid, index: int) -> bool:
    """Whether a column holds dates, or its heading names days."""
    stamp = read_stamp(_first_cell(grid, index))
    return bool(stamp.date) if stamp else bool(DAY_WORDS.search(grid.titles[index]))


def _end_together(grid: Grid, one: int, other: int) -> bool:
    return all(is_missing(row[one]) == is_missing(row[other]) for row in grid.rows)


def _in_proportion(grid: Grid, headings: list[Heading], one: int, other: int, rows: Sequence[int]) -> bool:
    shares = []
    for index in one, other:
        times = rough_times(column_of(grid, index, rows), headings[index].unit)
        if times is None or not np.ptp(times.values):
            return False
        shares.append((times.values - times.values[0]) / np.ptp(times.values))
    return bool(np.abs(shares[0] - shares[1]).max() <= AGREEMENT)


def is_rising(grid: Grid, index: int) -> bool:
    """Whether each number in a column is above the last, as on an axis."""
    cells = grid.filled_cells(index)
    times = rough_times(TableColumn(index, "", cells, range(len(cells))), "") if cells else None
    return times is not None and bool((np.diff(times.values) > 0).all())


def _check_for_an_unnamed_axis(grid: Grid, headings: list[Heading], curve: int, time: int) -> None:
    """A rising column that ends where the curve beside it does, and the times do not, may be its axis."""
    beside = curve - 1
    if headings[time].doubt == DECIDED or beside <= time + 1 or beside in grid.decided:
        return
    is_paired = _end_together(grid, beside, curve) and not _end_together(grid, time, curve)
    if headings[beside].role == "other" and is_paired and is_rising(grid, beside):
        raise _which_axis(grid, curve, time, beside)


def _which_axis(grid: Grid, curve: int, one: int, other: int, advice: str = "") -> Question:
    return Question(
        f'"{grid.name(curve)[:60]}" may be against {column_of(grid, one, [])} or against '
        f'{column_of(grid, other, [])}, and they differ. Choose, as in columns="time={other + 1}".{advice}',
        "columns",
        [one, other],
    )


def _date_columns(
    grid: Grid, headings: list[Heading], time: int, related: list[int], rows: Sequence[int]
) -> list[int]:
    """The columns that say on which day each time of day falls."""
    stamp = read_stamp(grid.rows[rows[0]][time])
    if stamp is None:
        is_time_of_day = headings[time].unit == "day fraction"
    else:
        # A program that has no type for a time of day gives it the date of its epoch.
        is_time_of_day = stamp.date is None or stamp.date.numbers[0] in ("1899", "1900", "1970")
    if not is_time_of_day:
        return []
    named = [index for index in related if names_days(grid, index)]
    calendar = {grid.titles[index].lower(): index for index in named}
    if calendar.keys() >= {"month", "day"}:
        return [calendar[field] for field in CALENDAR if field in calendar]
    # A number of days with a fraction is a time in itself, which is compared with the clock instead.
    whole = [index for index in named if not _has_fractions(grid, index)]
    varying = [index for index in whole if _varies(grid, index)]
    dated = [index for index in varying if is_clock(_first_cell(grid, index))]
    return (dated or varying or [index for index in whole if is_clock(_first_cell(grid, index))])[:1]


def _has_fractions(grid: Grid, index: int) -> bool:
    texts = map(str, grid.filled_cells(index))
    return any(re.fullmatch(r"\s*\d+[.,]\d*[1-9]\d*\s*", text) for text in texts)


def read_axis(
    grid: Grid, axis: TimeAxis, rows: Sequence[int], unit: str, marks: str, order: str | None
) -> Times:
    """The times of these `rows`. `order` is the user's order of day, month and year, if any."""
    when = column_of(grid, axis.time, rows)
    if FUNCTION_OF_TIME.search(when.title) and axis.time not in grid.decided and not is_clock(when.cells[0]):
        raise Question(
            f"The heading of {when} names a logarithm or a root. Give the times themselves, or, if these "
            f'are, columns="time={axis.time + 1}".',
            "columns",
            [axis.time],
        )
    if not axis.dates:
        return read_times(when, unit, marks, None, order or _order_of(grid, axis.time))
    dates = column_of(grid, axis.dates[0], rows)
    order = order or _order_of(grid, axis.dates[0])
    if len(axis.dates) > 1:
        fields = ([str(grid.rows[row][index]).removesuffix(".0") for index in axis.dates] for row in rows)
        dates = TableColumn(dates.index, dates.title, list(map("-".join, fields)), dates.numbers)
        order = "ymd"
    return read_times(when, unit, marks, dates, order)


def _order_of(grid: Grid, index: int) -> str | None:
    return stated_order([grid.titles[index], *grid.preamble])


def check_unused_times(
    grid: Grid, headings: list[Heading], axis: TimeAxis, curve: int, rows: Sequence[int], seconds: Array
) -> None:
    """Ask, if an unused column of dates, days or times runs on steadily but disagrees with `seconds`."""
    if headings[axis.time].unit == "volumes":
        return
    for index in axis.others:
        sampled = range(0, len(rows), 1 + len(rows) // SAMPLED_ROWS)
        filled = [k for k in sampled if not is_missing(grid.rows[rows[k]][index])]
        # A clock with no date cannot say how long a run took.
        if len(filled) < 2 or (_holds_clock(grid, index) and not names_days(grid, index)):
            continue
        column = column_of(grid, index, [rows[k] for k in filled])
        elapsed = seconds[filled] - seconds[filled[0]]
        rounding = _rounding_s(grid, headings, index) + _rounding_s(grid, headings, axis.time)
        gaps = [
            np.abs(other - other[0] - elapsed).max()
            for other in _readings_in_seconds(grid, headings[index], column)
            if np.ptp(other) and (np.diff(other) * np.sign(elapsed[-1] or 1) >= 0).all()
        ]
        allowed = rounding + AGREEMENT * np.ptp(elapsed) if rounding < DAY_S else DAY_S
        # Hours that never pass 24 beside changing days may be the hours of each day.
        may_be_a_clock = rounding >= DAY_S and seconds.min() > 0 and seconds.max() <= DAY_S
        if gaps and (
            min(gaps) >= allowed or (may_be_a_clock and headings[axis.time].unit.lower()[:1] == "h")
        ):
            advice = f' If it gives the day of each time, give columns="date={index + 1}".'
            raise _which_axis(grid, curve, axis.time, index, advice if names_days(grid, index) else "")


def _readings_in_seconds(grid: Grid, heading: Heading, column: TableColumn) -> list[Array]:
    """What an unused column may mean. Its dates may be in any order of day and month."""
    readings = []
    for order in "dmy", "mdy", "ymd":
        times = rough_times(column, heading.unit, order)
        if times and times.in_seconds:
            readings.append(times.values)
        elif names_days(grid, column.index):
            try:
                readings.append(with_days(column, np.zeros(len(column.cells)), order))
            except DesignError:
                continue
        if not is_clock(column.cells[0]) and readings:
            break
    return readings


def _rounding_s(grid: Grid, headings: list[Heading], index: int) -> float:
    """The step in which a column may have been rounded."""
    if _holds_clock(grid, index):
        return 60.0
    try:
        size = unit_size(headings[index].unit, "time")
    except DesignError:
        return DAY_S if names_days(grid, index) else 0.0
    is_whole = all(DAY_COUNT.fullmatch(str(cell)) for cell in grid.filled_cells(index))
    return size if is_whole else size / 10
