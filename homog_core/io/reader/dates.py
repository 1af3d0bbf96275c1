"""A column of dates to days. The order of day, month and year is the stated one, or the only one that fits.

General parsers of dates choose an order for each cell, and in silence, so none is used.
"""

import datetime
import re
from collections.abc import Iterable, Sequence

import numpy as np

from ...types import Array
from .numerals import TableColumn
from .questions import Question
from .stamps import DateFields

DAY_S = 86400.0
DATE_ORDERS = "dmy", "mdy", "ymd"
FIELD = r"%?(day|month|year|d{1,2}|m{1,4}|y{1,4}|tt|jj(?:jj)?|aa(?:aa)?)"
STATED_ORDER = re.compile(rf"(?i)(?<![a-z]){FIELD}[-/. ]?{FIELD}[-/. ]?{FIELD}(?![a-z])")
# An order that puts a year between two rows has taken the day for the year.
MAX_GAP_DAYS = 360


def stated_order(texts: Iterable[str]) -> str | None:
    """The order that the first such text states, as "MM/DD/YYYY", "y/m/d" or "TT.MM.JJJJ" does."""
    for text in texts:
        for found in STATED_ORDER.finditer(text[:200]):
            fields = [field.lower() for field in found.groups()]
            # J is the day in French, and the year in German.
            letters = {"t": "d", "a": "y", "j": "y" if "tt" in fields else "d"}
            order = "".join(letters.get(field[0], field[0]) for field in fields)
            if order in DATE_ORDERS:
                return order
    return None


def dated_seconds(column: TableColumn, dates: Sequence[DateFields], clock: Array, order: str | None) -> Array:
    """Seconds from the first row's midnight, for `dates` and the seconds that the `clock` shows on each."""
    distinct = set(dates)
    if len(distinct) == 1:
        return clock
    readings: list[tuple[str, Array]] = []
    for trial in [order] if order else _likely_orders(column):
        # Dates with no year are tried in a leap year too.
        for year in 2023, 2024:
            days = {date: _day_number(date, trial, year) for date in distinct}
            if None not in days.values():
                numbers = np.array([days[date] for date in dates], dtype=float)
                readings.append((trial, (numbers - numbers[0]) * DAY_S + clock))
    if not readings:
        how = f" in the order {'/'.join(order)}" if order else ""
        raise column.error(0, f"some of these dates do not exist{how}. Write them as 2024-12-31.")
    for is_plausible in _is_in_order, _has_no_gap_of_a_year, _rises:
        readings = [reading for reading in readings if is_plausible(reading[1])] or readings
    if all(np.array_equal(seconds, readings[0][1]) for _, seconds in readings):
        return readings[0][1]
    orders = list(dict.fromkeys(trial for trial, _ in readings))
    if len(orders) == 1 or (dates[0].month and len(dates[0].numbers) == 1):
        raise column.error(0, "the dates pass the end of February, so they need their year.")
    doubt = "the day or the month" if orders == ["dmy", "mdy"] else "the day, the month or the year"
    options = " or ".join(f'date_order="{trial}"' for trial in orders)
    raise Question(f"The dates in {column} may have {doubt} first. Give {options}.", "date_order")


def _likely_orders(column: TableColumn) -> Sequence[str]:
    """Those who write dates with points never put the month first."""
    if re.match(r"\s*\d+\.\d+\.", str(column.cells[0])):
        return "dmy", "ymd"
    return DATE_ORDERS


def _rises(seconds: Array) -> bool:
    return bool((np.diff(seconds) >= 0).all())


def _is_in_order(seconds: Array) -> bool:
    return _rises(seconds) or _rises(-seconds)


def _has_no_gap_of_a_year(seconds: Array) -> bool:
    return bool(np.abs(np.diff(seconds)).max() < MAX_GAP_DAYS * DAY_S)


def _day_number(date: DateFields, order: str, usual_year: int) -> int | None:
    """The ordinal of a date whose fields are in `order`, or None if there is no such date."""
    numbers = list(date.numbers)
    if len(numbers) == 1 and not date.month:
        digits = numbers[0]
        first = len(digits) - 4 if order == "ymd" else 2
        numbers = [digits[:first], digits[first : first + 2], digits[first + 2 :]]
    if len(numbers[0]) == 4:
        order = "ymd"
    if len(numbers) + bool(date.month) < 3:
        order = order.replace("y", "")
    if date.month:
        order = order.replace("m", "")
    fields = dict(zip(order, map(int, numbers), strict=True))
    year = fields.get("y", usual_year)
    if year < 100:
        year += 2000
    try:
        day = datetime.date(year, date.month or fields["m"], fields["d"])
    except ValueError:
        return None
    return day.toordinal() if 1899 <= year < 2200 else None
