"""What a file leaves to the user: the curve, the unit of time, the start, the baseline and the feed.

Each step gives its answer, or leaves a question in `CurveChoices.open`.
"""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import DesignError
from ...physical.units import as_si, parse_number, split_number, unit_size
from ...types import Array
from .dates import DAY_S
from .grid import Remark
from .questions import pick, quoted
from .readings import Readings
from .schema import Heading
from .stamps import read_stamp
from .times import MULTIPLIER

SHARE = re.compile(r"(?i)c\w{0,4} ?/ ?c_?\(?(?:0|o|₀|in|f)|relative|normali[sz]ed|share|fraction")
PARTS = re.compile(r"%|‰|pp[mbt]$")
START_WORDS = re.compile(r"(?i)start|begin|inject|\badd|\bdos|switch|\bon\b")
# Noise and overshoot take measured shares of the feed a little outside 0 to 1.
MIN_SHARE, MAX_SHARE = -0.1, 1.25
# Past this, a column headed C/C0 is more likely in per cent.
MAX_NAMED_SHARE = 5
# An end of the curve this near 0, as a share of its range, shows that there is no baseline.
NEGLIGIBLE_BASELINE = 0.005
MAX_REMARKS = 200
PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9}
# An instrument's unit, such as µS/cm or mAU, which may be typed with another prefix.
SIGNAL_UNIT = re.compile(r"([kmun]?)([Ss](?:/c?m)?|V|AU|M|mol/[Ll])")
ENDS = {"first": 0, "last": -1}


@dataclass(frozen=True)
class CurveChoices:
    """What a file holds, and what it leaves open.

    Attributes
    ----------
    sheets : list of str
        The sheets that hold curves, if there are several.
    curves : list of str
        The names that `curve=` takes.
    remarks : list of str
        The notes among the rows, which `start=` takes.
    open : dict
        For each keyword of `read_curve` that must still be given, a sentence that says how.
    """

    sheets: list[str] = field(default_factory=list)
    curves: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    open: dict[str, str] = field(default_factory=dict)


def seconds_of(readings: Readings, heading: Heading, time_unit: Any, choices: CurveChoices) -> Array | None:
    """The times in seconds. `time_unit` is a unit, or how long one unit of the column lasts."""
    if readings.times.in_seconds:
        return readings.times.values
    if time_unit is None:
        choices.open["time_unit"] = (
            'The curve is against volumes: give the time that one of them takes, as in time_unit="0.8 d".'
            if heading.unit == "volumes"
            else 'The times have no unit: give one, as in time_unit="min".'
        )
        return None
    return readings.times.values * unit_seconds(time_unit)


def unit_seconds(time_unit: Any) -> float:
    """The length of `time_unit`, such as "min" or "0.8 d"."""
    is_bare = isinstance(time_unit, str) and not split_number(time_unit[:200])
    seconds = as_si("time_unit", f"1 {time_unit}" if is_bare else time_unit, "time")
    if seconds <= 0:
        raise DesignError("time_unit must be above 0.", "time_unit")
    return seconds


def start_of(
    seconds: Array, readings: Readings, remarks: list[Remark], start: Any, choices: CurveChoices
) -> tuple[float, str] | None:
    """The time at which the feed was switched on, and how it was found."""
    if start is None:
        late = [remark for remark in remarks if remark.position > readings.rows[0] or seconds[0] != 0]
        marks = [remark.text for remark in late if not remark.is_comment or START_WORDS.search(remark.text)]
        if not (readings.times.on_clock or marks or seconds[0] > 100 * np.ptp(seconds)):
            return 0.0, ""
        at_note = f'a note among the rows ({quoted(marks)}), as in start="{marks[0][:60]}"; ' if marks else ""
        at_time = 'a clock time such as "14:50:00"' if readings.times.on_clock else 'a time such as "0 s"'
        choices.open["start"] = (
            f'Say when the feed began: {at_note}start="first" for the first row; or {at_time}.'
        )
        return None
    if not isinstance(start, str):
        origin = seconds[0] if readings.times.on_clock else 0
        return origin + as_si("start", start, "time"), "the time given"
    if start == "first":
        return float(seconds[0]), "the first row"
    stamp = None if start in choices.remarks else read_stamp(start)
    if stamp and stamp.date:
        raise DesignError(
            'start takes no date. Give a clock time, or the time from the first row, such as "-26 h".',
            "start",
        )
    if stamp:
        if not readings.times.on_clock:
            raise DesignError('The file has no clock times. Give start as a time such as "30 s".', "start")
        # On the day that puts it nearest to the first row.
        days = round((seconds[0] - stamp.seconds) / DAY_S)
        return stamp.seconds + DAY_S * days, f"{start} on the clock"
    if start not in choices.remarks and (split_number(start[:200]) or not remarks):
        return start_of(seconds, readings, remarks, as_si("start", start, "time"), choices)
    text = pick("start", start, choices.remarks)
    position = remarks[choices.remarks.index(text)].position
    row = next((index for index, row in enumerate(readings.rows) if row >= position), -1)
    return float(seconds[row]), f'the first row from the note "{text}"'


def are_shares(readings: Readings, title: str, heading: Heading) -> bool:
    """Whether the values are shares of the feed already, perhaps in per cent."""
    if MULTIPLIER.search(title):
        return False
    if readings.unit == "%":
        return True
    if SHARE.search(title) and heading.role != "signal" and not PARTS.match(readings.unit):
        return bool(readings.values.max() <= MAX_NAMED_SHARE)
    within = readings.values.min() >= MIN_SHARE and readings.values.max() <= MAX_SHARE
    return within and not readings.unit and heading.role != "signal"


def baseline_of(readings: Readings, shares: bool, baseline: Any, choices: CurveChoices) -> float | None:
    """The reading with no solute."""
    values = readings.values
    if baseline is not None:
        return _level("baseline", baseline, readings)
    if shares or min(abs(values[0]), abs(values[-1])) <= NEGLIGIBLE_BASELINE * np.ptp(values):
        return 0.0
    choices.open["baseline"] = (
        f'The first reading is {values[0]:.4g}: give the reading with no solute, as baseline="first", '
        'baseline="last" or a number such as baseline=0.'
    )
    return None


def feed_of(readings: Readings, shares: bool, zero: float, feed: Any, choices: CurveChoices) -> float | None:
    """The rise above the baseline that the feed itself would give."""
    if feed is None and shares:
        return 100.0 if readings.unit == "%" else 1.0
    if feed is None:
        unit = f" in {readings.unit[:20]}" if readings.unit else ""
        choices.open["feed"] = (
            f"The readings are not shares of the feed: give its level{unit}, as in feed=50, "
            'or feed="last" if the curve ends at it, or feed="area" if it is the whole peak of a pulse.'
        )
        return None
    if isinstance(feed, str) and feed == "area":
        rise = readings.values - zero
        feed = float(rise[np.abs(rise).argmax()])
    level = _level("feed", feed, readings) - (zero if isinstance(feed, str) and feed in ENDS else 0)
    if level == 0:
        raise DesignError("The feed's level must differ from the baseline.", "feed")
    return level


def _level(keyword: str, given: Any, readings: Readings) -> float:
    """A level in the unit of the readings."""
    if isinstance(given, str) and given in ENDS:
        return float(readings.values[ENDS[given]])
    if isinstance(given, str):
        value, unit = split_number(given[:200]) or (0.0, "")
        if not unit:
            return parse_number(given, keyword)
        ratio = _ratio_of_units(unit, readings.unit)
        if ratio:
            return value * ratio
    elif not hasattr(given, "m_as"):
        return as_si(keyword, given, "concentration")
    try:
        size = unit_size(readings.unit, "concentration")
    except DesignError:
        unit = f"are in {readings.unit[:20]}" if readings.unit else "have no unit"
        raise DesignError(
            f"The readings {unit}. Give {keyword} as a bare number like them.", keyword
        ) from None
    return as_si(keyword, given, "concentration") / size


def _ratio_of_units(typed: str, logged: str) -> float | None:
    """The size of the `typed` unit in the `logged` one, if they differ in no more than a prefix."""
    units = [re.sub("[µμ]", "u", unit).replace(" ", "") for unit in (typed, logged)]
    one, other = map(SIGNAL_UNIT.fullmatch, units)
    if one and other and one[2].casefold() == other[2].casefold():
        return PREFIXES[one[1]] / PREFIXES[other[1]]
    is_same = units[0].casefold() == units[1].casefold() or (typed == "%" and logged.startswith("%"))
    return 1.0 if is_same else None
