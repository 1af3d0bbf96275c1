"""One cell that holds a clock time, a date or both. The order of a date's fields is left to its column."""

import datetime
import functools
import re
from typing import NamedTuple

CLOCK_TYPES = (datetime.datetime, datetime.date, datetime.time, datetime.timedelta)
MONTHS = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
# A month may be cut short after three letters, but "jui" could be either of two.
MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(MONTHS, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
NO_FIELD = re.compile(rf"{WEEKDAY}|st|nd|rd|th|of|at|de|t|[年月日]")
CLOCK = re.compile(
    r"(?<!\d)(\d{1,4}):(\d\d)(?::(\d\d))?([.,]\d+|(?<=:\d\d:\d\d):\d{3})?(?![:\d]) ?(?:([ap])\.?m\b\.?)?"
    r" ?(?:Z|UTC|GMT)?(?:([+-]\d\d):?(\d\d)?(?![-/.\d])|(?-i:([A-Z]{2,3}T))\b)?",
    re.IGNORECASE,
)
# File names cannot hold colons, so loggers also write 2024-12-31_14-50-05 and 20241231T145005.
CLOCK_WITHOUT_COLONS = re.compile(
    r"(20\d{6}|[-/.\d]{8,10}(?=[T _-]))[T _-]?(\d\d)[-._]?(\d\d)[-._]?(\d\d)(Z?)"
)
SUMMER_TIME = re.compile(r"\w+DT|[CEW]EST|BST")
WHOLE_DAYS = re.compile(r"(\d{1,4})(?:\.| ?d(?:ays?)?,? ?)")
NUMERIC_DATE = re.compile(r"(?<![\d.])(?:\d{4}|\d\d?)([-/.]) ?\d\d?\1 ?(?:\d{4}|\d\d?)(?!\d)|\d年")


class DateFields(NamedTuple):
    """A date's numbers as they were written, and its month if that was written as a word."""

    numbers: tuple[str, ...]
    month: int | None


class Stamp(NamedTuple):
    """A clock time, a date, or both."""

    date: DateFields | None
    seconds: float  # from midnight; two fields, as in 12:30, count here as hours and minutes
    has_two_fields: bool = False  # so that it may be minutes and seconds instead
    has_clock: bool = True
    zone_s: float = 0.0  # how far its clock is set ahead; only a change between rows matters


def is_clock(cell: object) -> bool:
    """Whether a cell holds a clock time or a date."""
    return read_stamp(cell) is not None


def read_stamp(cell: object) -> Stamp | None:
    """The date and the time of day in a cell, or None if it holds something else."""
    if type(cell) is datetime.timedelta:
        return Stamp(None, cell.total_seconds())
    if type(cell) not in (str, *CLOCK_TYPES):
        return None
    text = str(cell).strip()
    if len(text) > 60:
        return None
    compact = CLOCK_WITHOUT_COLONS.fullmatch(text)
    if compact:
        text = compact.expand(r"\1 \2:\3:\4\5")
    clock = CLOCK.search(text)
    if not clock:
        date = _whole_date(text)
        return Stamp(date, 0.0, has_clock=False) if date else None
    return _with_clock(clock, text[: clock.start()] + text[clock.end() :])


def _with_clock(clock: re.Match[str], rest: str) -> Stamp | None:
    hours, minutes, seconds, fraction, half, zone_hours, zone_minutes, zone_name = clock.groups("")
    if int(minutes) > 59 or int(seconds or 0) > 60:
        return None
    hour = int(hours)
    if half:
        hour = hour % 12 + 12 * (half in "pP")
    part = float(f"0.{fraction[1:]}")
    total = 3600 * hour + 60 * int(minutes) + (int(seconds) + part if seconds else 60 * part)
    zone_s = 3600 if SUMMER_TIME.fullmatch(zone_name) else 0
    if zone_hours:
        zone_s = 3600 * int(zone_hours) + 60 * int(zone_hours[0] + (zone_minutes or "0"))
    if not rest:
        return Stamp(None, total, has_two_fields=not (seconds or half), zone_s=zone_s)
    days = WHOLE_DAYS.fullmatch(rest)
    if days:
        return Stamp(None, total + 86400 * int(days[1]))
    date = date_fields(rest)
    return Stamp(date, total, zone_s=zone_s) if date and hour <= 24 else None


def _whole_date(text: str) -> DateFields | None:
    """With no clock beside it, only what cannot be a number is a date: "1.000.000" and "3.4" are not."""
    date = date_fields(text)
    return date if date and (date.month or NUMERIC_DATE.search(text)) else None


@functools.lru_cache(maxsize=4096)
def date_fields(text: str) -> DateFields | None:
    """The fields of what may be a date, such as "4 Mar 2024", "03/04/24", "14/04" or "20240304"."""
    numbers = re.findall(r"[0-9]+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text.lower()) if not NO_FIELD.fullmatch(word)]
    if len(words) > 1 or (words and words[0] not in MONTH_NUMBERS):
        return None
    if not words and len(numbers) == 1 and len(numbers[0]) in (6, 8):
        return DateFields(tuple(numbers), None)
    if len(numbers) + len(words) not in (2, 3) or any(len(number) not in (1, 2, 4) for number in numbers):
        return None
    return DateFields(tuple(numbers), MONTH_NUMBERS[words[0]] if words else None)
