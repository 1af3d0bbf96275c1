"""A column of times to numbers: elapsed times with their units, clock times and dates."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import DesignError
from ...physical.units import unit_size
from ...types import Array
from .grid import CLOCK_TYPES
from .numerals import TableColumn, read_numbers

# As in "Time x1000 (s)". Fields differ on which way such a factor goes.
MULTIPLIER = re.compile(
    r"(?:\b[xX]|[×*/]) ?(?:10{2,}\b|10 ?(?:\^|\*\*|[-⁻⁰¹²³⁴⁵⁶⁷⁸⁹])\S*|1[eE][+-]?\d+)(?! ?m[lL])"
)
DAY_S = 86400.0
CLOCK = r"(\d{1,4}):(\d\d)(?::(\d\d))?([.,]\d+)? ?([ap]\.?m\.?)?"
STAMP = re.compile(
    rf"(?:(\d{{1,4}})([-/.])(\d\d?)\2(\d{{1,4}})(?:,? +|T|$))?(?:{CLOCK} ?(?:Z|UTC|([+-]\d\d):?(\d\d))?)?",
    re.IGNORECASE,
)


class Times(NamedTuple):
    """A column of times."""

    values: Array
    in_seconds: bool  # otherwise as written, with no unit
    on_clock: bool  # whether 0 is midnight or a date, and not the start of the run
    remark: str = ""


def is_clock(cell: object) -> bool:
    """Whether a cell holds a clock time or a date."""
    return type(cell) in CLOCK_TYPES or (type(cell) is str and bool(cell.strip() and _stamp(cell)))


def read_times(column: TableColumn, unit: str, marks: str, dates: TableColumn | None = None) -> Times:
    """`unit` is the heading's. `dates` is a column of dates beside one of clock times."""
    if factor := MULTIPLIER.search(column.title):
        raise DesignError(
            f'In {column}, "{factor[0].strip()}" is ambiguous: have the times been scaled by it, '
            "or are they to be? Give the times themselves."
        )
    if is_clock(column.cells[0]):
        return _clock_times(column, unit, dates)
    values, own = read_numbers(column, marks, may_be_large=True)
    if unit == "day fraction":
        seconds, remark = _past_midnight(values * DAY_S)
        return Times(seconds, True, True, remark)
    units = [written or unit for written in own or [""] * len(values)]
    if not any(units):
        return Times(values, False, False)
    sizes = {"": 0.0}
    for name in filter(None, dict.fromkeys(units)):
        try:
            sizes[name] = unit_size(name, "time")
        except DesignError as error:
            raise column.error(units.index(name), str(error), "time_unit") from None
    if (bare := np.flatnonzero((np.array(units) == "") & (values != 0))).size:
        raise column.error(bare[0], f"the unit is missing: other rows are in {next(filter(None, units))}.")
    seconds = values * [sizes[name] for name in units]
    if not np.isfinite(seconds).all():
        raise column.error(int(np.isfinite(seconds).argmin()), "the time is too large.")
    return Times(seconds, True, False)


def clock_seconds(text: str) -> float | None:
    """Seconds from midnight, for a time of day such as "14:50" or "2:50:05 pm"."""
    match = _stamp(text)
    return _seconds_of(match, False) if match and match[5] and not match[1] else None


def _stamp(cell: str) -> re.Match[str] | None:
    match = STAMP.fullmatch(cell.strip()) if len(cell) < 60 else None
    # "1.000.000" is a number.
    return None if match and match[1] and 3 in (len(match[1]), len(match[4])) else match


def _clock_times(column: TableColumn, unit: str, dates: TableColumn | None) -> Times:
    stamps = _stamps(column)
    two_parts = [stamp for stamp in stamps if stamp[5] and not (stamp[7] or stamp[1] or stamp[9])]
    in_minutes = bool(two_parts) and not dates and _in_minutes(column, two_parts, unit)
    seconds = np.array([_seconds_of(stamp, in_minutes) if stamp[5] else 0.0 for stamp in stamps])
    for position, stamp in enumerate(stamps):
        if int(stamp[6] or 0) > 59 or int(stamp[7] or 0) > 60 or bool(stamp[1]) != bool(stamps[0][1]):
            raise column.error(position, f"{stamp[0]!r} is no time like those of the other rows.")
    if stamps[0][1] or dates:
        source = column if stamps[0][1] or not dates else dates
        return Times(_dated(source, _stamps(source), seconds), True, True)
    if in_minutes or seconds[0] == 0 or type(column.cells[0]) is datetime.timedelta:
        return Times(seconds, True, False)
    seconds, remark = _past_midnight(seconds)
    return Times(seconds, True, True, remark)


def _stamps(column: TableColumn) -> list[re.Match[str]]:
    stamps = []
    for position, cell in enumerate(column.cells):
        if type(cell) is datetime.timedelta:
            minutes, seconds = divmod(cell.total_seconds(), 60)
            cell = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        if not (str(cell).strip() and (stamp := _stamp(str(cell)))):
            raise column.error(position, f"{str(cell)[:40]!r} is no time like those of the other rows.")
        stamps.append(stamp)
    return stamps


def _in_minutes(column: TableColumn, two_parts: Sequence[re.Match[str]], unit: str) -> bool:
    """Whether "12:30" is minutes and seconds."""
    if unit[:1].lower() in ("h", "m"):
        return unit[:1].lower() == "m"
    if any(stamp[8] for stamp in two_parts):
        return True
    raise column.error(
        0,
        f"{two_parts[0][0]!r} may be hours and minutes, or minutes and seconds. "
        'Put "(hh:mm)" or "(mm:ss)" in the heading.',
        "time_unit",
    )


def _seconds_of(stamp: re.Match[str], in_minutes: bool) -> float:
    first, second, third, fraction, half, zone_hours, zone_minutes = stamp.groups()[4:]
    part = float((fraction or "0").replace(",", "."))
    if in_minutes and third is None:
        return 60 * int(first) + int(second) + part
    hours = int(first) % 12 + 12 * (half[0] in "pP") if half else int(first)
    zone = 3600 * int(zone_hours) + 60 * int(zone_hours[0] + zone_minutes) if zone_hours else 0
    return 3600 * hours + 60 * int(second) + (int(third) + part if third else 60 * part) - zone


def _past_midnight(seconds: Array) -> tuple[Array, str]:
    """A clock that falls by over half a day has passed midnight."""
    days = np.r_[0, np.cumsum(np.diff(seconds) < -DAY_S / 2)]
    remark = "The clock passes midnight. Rows were taken to be under half a day apart." if days[-1] else ""
    return seconds + DAY_S * days, remark


def _dated(column: TableColumn, stamps: list[re.Match[str]], seconds: Array) -> Array:
    """Seconds from the first row's midnight. Day and month may be either way round, if only one fits."""
    if not all(stamp[1] for stamp in stamps):
        raise column.error([bool(stamp[1]) for stamp in stamps].index(False), "the date is missing.")
    # The groups of the year, month and day.
    orders = [(1, 3, 4)] if len(stamps[0][1]) == 4 else [(4, 3, 1), (4, 1, 3)][: 1 + (stamps[0][2] != ".")]
    readings = []
    for order in orders:
        try:
            parts = ([int(stamp[group]) for group in order] for stamp in stamps)
            days = np.array([datetime.date(y + 2000 * (y < 100), m, d).toordinal() for y, m, d in parts])
        except ValueError:
            continue
        readings.append((days - days[0]) * DAY_S + seconds)
    rising = [times for times in readings if (np.diff(times) >= 0).all()] or readings
    if not rising:
        raise column.error(0, "some of these dates do not exist. Write them as 2024-12-31.")
    if not np.array_equal(rising[0], rising[-1]):
        raise column.error(0, "the dates may have the day or the month first. Write them as 2024-12-31.")
    return rising[0]
