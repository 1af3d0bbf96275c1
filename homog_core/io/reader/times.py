"""A column of times to numbers: elapsed times with their units, clock times and dates."""

import datetime
import re
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...physical.units import unit_size
from ...types import Array
from .dates import DAY_S, dated_seconds
from .numerals import TableColumn, decimal_marks, read_numbers
from .questions import Question
from .series_headings import VOLUME_UNIT
from .stamps import Stamp, date_fields, is_clock, read_stamp

# As in "Time x1000 (s)". Fields differ on which way such a factor goes.
MULTIPLIER = re.compile(
    r"(?:\b[xX]|[×*/]) ?(?:10{2,}\b|10 ?(?:\^|\*\*|[-⁻⁰¹²³⁴⁵⁶⁷⁸⁹])\S*|1[eE][+-]?\d+)(?! ?m[lL])"
)
DAY_COUNT = re.compile(r"(?i)\s*(?:d|day|tag|jour)? ?(\d{1,5})(?:[.,]0*)?\s*")
# A spreadsheet shows a duration of 24 hours or more as a date just after its epoch, which is one of these.
EPOCHS = {"1899": "1899-12-31", "1900": "1899-12-31", "1904": "1904-01-01"}


class Times(NamedTuple):
    """A column of times."""

    values: Array
    in_seconds: bool  # otherwise as written, with no unit
    on_clock: bool  # whether 0 is midnight or a date, and not the start of the run
    remark: str = ""


def read_times(
    column: TableColumn, unit: str, marks: str, dates: TableColumn | None = None, order: str | None = None
) -> Times:
    """Read times in the heading's `unit`. `dates` has the day of each, with its fields in `order`."""
    factor = MULTIPLIER.search(column.title)
    if factor:
        raise DesignError(
            f'In {column}, "{factor[0].strip()}" is ambiguous: have the times been scaled by it, '
            "or are they to be? Give the times themselves."
        )
    if is_clock(column.cells[0]):
        return _clock_times(column, unit, dates, order)
    times = _elapsed_times(column, unit, marks)
    if dates and times.in_seconds:
        return Times(with_days(dates, times.values, order), True, True)
    if unit == "day fraction":
        return _past_midnight(times.values)
    return times


def _elapsed_times(column: TableColumn, unit: str, marks: str) -> Times:
    values, own = read_numbers(column, marks, may_be_large=True)
    units = [written or unit for written in own or [""] * len(values)]
    named = set(filter(None, units))
    if not named or (len(named) == 1 and not unit and VOLUME_UNIT.fullmatch(named.pop())):
        return Times(values, False, False)
    sizes = {"": 0.0, "day fraction": DAY_S}
    for name in dict.fromkeys(units):
        try:
            sizes[name] = sizes[name] if name in sizes else unit_size(name, "time")
        except DesignError as error:
            raise column.error(units.index(name), str(error), "time_unit") from None
    bare = np.flatnonzero((np.array(units) == "") & (values != 0))
    if bare.size:
        raise column.error(bare[0], f"the unit is missing: other rows are in {next(filter(None, units))}.")
    seconds = values * [sizes[name] for name in units]
    if not np.isfinite(seconds).all():
        raise column.error(int(np.isfinite(seconds).argmin()), "the time is too large.")
    return Times(seconds, True, False)


def _clock_times(column: TableColumn, unit: str, dates: TableColumn | None, order: str | None) -> Times:
    stamps = [_stamp_at(column, position) for position in range(len(column.cells))]
    seconds = np.array([stamp.seconds - stamp.zone_s + stamps[0].zone_s for stamp in stamps])
    if dates:
        return Times(with_days(dates, seconds, order), True, True)
    own_dates = [stamp.date for stamp in stamps if stamp.date]
    if len(own_dates) == len(stamps):
        return Times(dated_seconds(column, own_dates, seconds, order), True, True)
    if own_dates:
        return Times(seconds + DAY_S * _days_from_epoch(column, stamps), True, False)
    two_fields = np.array([stamp.has_two_fields for stamp in stamps])
    if two_fields.any() and _in_minutes(column, int(two_fields.argmax()), unit):
        return Times(np.where(two_fields, seconds / 60, seconds), True, False)
    # No clock shows more than 24 hours, so such times are counted from the start of the run.
    if seconds[0] == 0 or seconds.max() > DAY_S or type(column.cells[0]) is datetime.timedelta:
        return Times(seconds, True, False)
    return _past_midnight(seconds)


def _stamp_at(column: TableColumn, position: int) -> Stamp:
    stamp = read_stamp(column.cells[position])
    if stamp is None:
        raise _unlike(column, position)
    return stamp


def _unlike(column: TableColumn, position: int) -> DesignError:
    shown = str(column.cells[position])[:40]
    return column.error(position, f"{shown!r} is no time like those of the other rows.")


def _days_from_epoch(column: TableColumn, stamps: list[Stamp]) -> Array:
    """The whole days in durations, of which a spreadsheet has made dates."""
    days = np.zeros(len(stamps))
    for position, stamp in enumerate(stamps):
        if stamp.date:
            try:
                date = datetime.date.fromisoformat("-".join(stamp.date.numbers))
                epoch = datetime.date.fromisoformat(EPOCHS[stamp.date.numbers[0]])
            except (KeyError, ValueError):
                odd_one = [bool(each.date) for each in stamps].index(not stamps[0].date)
                raise _unlike(column, odd_one) from None
            # Excel counts a 29 February in 1900.
            days[position] = max((date - epoch).days, 0) + (date.year == 1900 and date.month > 2)
    return days


def _in_minutes(column: TableColumn, position: int, unit: str) -> bool:
    """Whether "12:30" is minutes and seconds."""
    if unit[:1].lower() in ("h", "m"):
        return unit[:1].lower() == "m"
    if re.search(r"(?m)^\s*\d+:\d\d[.,]\d", column.text):
        return True
    raise column.error(
        position,
        f"{column.cells[position].strip()!r} may be hours and minutes, or minutes and seconds. "
        'Put "(hh:mm)" or "(mm:ss)" in the heading.',
        "time_unit",
    )


def _past_midnight(seconds: Array) -> Times:
    """A clock that falls by over half a day has passed midnight."""
    days = np.r_[0, np.cumsum(np.diff(seconds) < -DAY_S / 2)]
    remark = "The clock passes midnight. Rows were taken to be under half a day apart." if days[-1] else ""
    return Times(seconds + DAY_S * days, True, True, remark)


def with_days(column: TableColumn, clock: Array, order: str | None) -> Array:
    """Add the days in a column of dates, or of numbered days, to the seconds that a `clock` shows."""
    texts = [str(cell).strip() for cell in column.cells]
    for position in range(1, len(texts)):
        # A log book gives the date only in the first row of each day.
        texts[position] = texts[position] or texts[position - 1]
    distinct = dict.fromkeys(texts)
    if len(distinct) == 1:
        return clock
    counts = {text: DAY_COUNT.fullmatch(text) for text in distinct}
    if all(counts.values()):
        numbers = {text: int(count[1]) for text, count in counts.items() if count}
        return clock + DAY_S * np.array([numbers[text] - numbers[texts[0]] for text in texts])
    dates = {}
    for text in distinct:
        stamp = read_stamp(text)
        date = stamp.date if stamp else date_fields(text.removesuffix(".0"))
        if date is None or re.fullmatch(r"\d+[.,]\d\d?", text.removesuffix(".0")):
            raise Question(
                f"Row {column.numbers[texts.index(text)]}, {column}: {text[:40]!r} is not a date or the "
                "number of a day that can be read, and the times may depend on it. Write the dates as "
                f'2024-12-31. To do without them, give columns="unused={column.index + 1}".',
                "columns",
                [column.index],
            )
        dates[text] = date
    return dated_seconds(column, [dates[text] for text in texts], clock, order)


def rough_times(column: TableColumn, unit: str, order: str | None = None) -> Times | None:
    """The times in a column that is only compared with others, or None if they cannot be read."""
    if is_clock(column.cells[0]):
        unit = unit or "h"
    try:
        return read_times(column, "" if unit == "volumes" else unit, decimal_marks([column]), None, order)
    except DesignError:
        return None
