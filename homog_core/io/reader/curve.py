"""`read_curve`: a measured breakthrough curve, from a logger's file to seconds and shares of the feed."""

import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import DesignError, choice
from ...physical.units import Quantity, format_quantity, unit_size
from ...results import Result, data_frame
from ...types import Array
from . import curve_questions as steps
from .curve_columns import CurveColumn, Readings, find_curves, read_candidate
from .curve_questions import CurveChoices, pick, quoted
from .grid import Grid
from .schema import Heading
from .series import lay_out, time_column
from .series_headings import SERIES
from .table import File, read_file, reading, split_tables
from .times import is_clock

if TYPE_CHECKING:
    from pandas import DataFrame

REMOVAL = re.compile(r"(?i)remov(?:al|ed)|efficiency|rejection|\b1 ?[-−–] ?\(?c")
KEYWORDS = "sheet", "curve", "time_unit", "start", "baseline", "feed"


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredCurve(Result):
    """A concentration that was measured against time.

    Attributes
    ----------
    times_s : ndarray
        Seconds since the feed began. They never fall.
    values : ndarray
        The concentration at each time, as a share of the feed's.
    name : str
        The curve's heading or label in the file.
    notes : tuple of str
        Sentences that say how the file was read, and what was done to its numbers.
    """

    times_s: Array
    values: Array
    name: str = ""
    notes: tuple[str, ...] = ()

    def to_pandas(self) -> "DataFrame":
        """A table with the columns `time_s` and `value`."""
        return data_frame({"time_s": self.times_s, "value": self.values})


def read_curve(
    source: File | bytes,
    *,
    sheet: str | None = None,
    curve: str | None = None,
    time_unit: Quantity | None = None,
    start: Quantity | None = None,
    baseline: Quantity | None = None,
    feed: Quantity | None = None,
) -> MeasuredCurve:
    """Read a measured curve, as (reading − baseline)/feed against the time since the feed began.

    Two columns of times and shares of the feed, with a unit of time in the heading, need no option.
    Whatever a file leaves open must be chosen by a keyword: the error names each, and `curve_choices`
    gives them as data.

    Parameters
    ----------
    source : path, open file, bytes or str
        A CSV, TSV, text or xlsx table. Text of more than one line is the table itself.
    sheet : str, optional
        The sheet, if several hold curves.
    curve : str, optional
        The heading or the label of the curve, or a part of it, if there are several.
    time_unit : str, pint quantity or float, optional
        For times with no unit: one such as "min", or how long one unit lasts, such as "0.8 d" for a
        pore volume. A number is in seconds. For clock times such as 12:30, "h" or "min" says which is first.
    start : str, pint quantity or float, optional
        When the feed began: the words of a note among the rows, "first" for the first row, a clock time
        such as "14:50:00", or a time such as "30 s". A number is in seconds. With clock times, a time counts
        from the first row. Earlier rows are left out.
    baseline : str, pint quantity or float, optional
        The reading with no solute, or "first" or "last" for that row's. A number is in the readings' unit.
    feed : str, pint quantity or float, optional
        The feed's level above the baseline, such as "50 mg/L". A number is in the readings' unit. "first" or
        "last" takes that row's reading for the feed's, and the name of another curve takes that one's mean.

    Returns
    -------
    MeasuredCurve

    Raises
    ------
    DesignError
        If the table is unclear, or leaves a choice open.

    Examples
    --------
    >>> table = "Time (min),Dye (mg/L)\\n0,2\\n1,12\\n2,52"
    >>> curve = hc.read_curve(table, baseline="first", feed="50 mg/L")
    >>> curve.times_s.tolist(), curve.values.round(6).tolist()
    ([0.0, 60.0, 120.0], [0.0, 0.2, 1.0])
    """
    given = dict(zip(KEYWORDS, (sheet, curve, time_unit, start, baseline, feed), strict=True))
    data, name = _contents(source)
    choices = CurveChoices()
    with reading(name):
        if (found := _read(data, given, choices)) is None:
            raise DesignError(" ".join(choices.open.values()), next(iter(choices.open)))
        return found


def curve_choices(source: File | bytes, **chosen: Any) -> CurveChoices:
    """List what a file holds, and which keywords `read_curve` still needs.

    Parameters
    ----------
    source : path, open file, bytes or str
        As for `read_curve`.
    **chosen
        Those of `read_curve`'s keywords that are settled. The choice of a sheet, of a curve or of a unit of
        time may open later choices, so ask again until `open` is empty.

    Returns
    -------
    CurveChoices
    """
    for keyword in chosen:
        choice("A keyword", keyword, KEYWORDS)
    data, name = _contents(source)
    choices = CurveChoices()
    with reading(name):
        _read(data, dict.fromkeys(KEYWORDS) | chosen, choices)
    return choices


def _contents(source: File | bytes) -> tuple[bytes | str, str]:
    if isinstance(source, bytes) or (isinstance(source, str) and ("\n" in source or "\r" in source)):
        return source, ""
    return read_file(source)


def _read(data: bytes | str, given: dict[str, Any], choices: CurveChoices) -> MeasuredCurve | None:
    """The curve, or None if `choices.open` has questions."""
    notes: list[str] = []
    grids = {grid.sheet: grid for grid in split_tables(data, [SERIES], notes)}
    choices.sheets.extend(grids if len(grids) > 1 else ())
    if (sheet := _one_of("sheet", given["sheet"], list(grids), list(grids), choices)) is None:
        return None
    grid = grids[sheet]
    headings = lay_out(grid, notes)
    curves = find_curves(grid, headings)
    if not curves:
        raise DesignError(f"No column holds a curve. {SERIES.needs}")
    likely = [name for name in curves if curves[name].is_likely] or list(curves)
    choices.curves.extend(likely)
    choices.remarks.extend(_remark_names(grid))
    if (name := _one_of("curve", given["curve"], list(curves), likely, choices)) is None:
        return None
    if others := [other for other in curves if other != name]:
        notes.append(f"Not used: {quoted(others)}.")

    readings = _readings(grid, headings, curves[name], given["time_unit"], choices, notes)
    if readings is None:
        return None
    clock = headings[time_column(headings, curves[name].column)]
    seconds = steps.seconds_of(readings, clock, given["time_unit"], choices)
    remarks = grid.remarks[: len(choices.remarks)]
    start = None if seconds is None else steps.start_of(seconds, readings, remarks, given["start"], choices)

    feed = given["feed"]
    if isinstance(feed, str) and (fed := {other.casefold(): other for other in others}.get(feed.casefold())):
        feed = _mean_level(read_candidate(grid, headings, curves[fed], "h", []), fed, readings.unit, notes)
    column = curves[name].column
    shares = feed is None and steps.are_shares(readings, grid.titles[column], headings[column])
    if REMOVAL.search(name):
        if not shares or given["baseline"] is not None:
            raise DesignError(
                f'"{name[:60]}" is what was removed, not what came through. Give it as a share or in '
                "per cent, with no feed or baseline, or choose a column of concentrations.",
                "curve",
            )
        whole = steps.feed_of(readings, True, 0.0, None, choices) or 1.0
        readings = readings._replace(values=1 - readings.values / whole, unit="")
        notes.append(f'"{name[:60]}" is the share removed, so the curve is 1 less that.')
    zero = steps.baseline_of(readings, shares, given["baseline"], choices)
    level = (
        steps.feed_of(readings, shares, zero or 0.0, feed, choices)
        if zero is not None or feed is None
        else None
    )
    if seconds is None or start is None or zero is None or level is None:
        return None
    if zero or level != 1:
        notes.append(f"Each reading, less the baseline of {zero:.6g}, was divided by the feed's {level:.6g}.")
    else:
        notes.append("The readings were taken as shares of the feed, with no baseline.")
    return _from_start(seconds, (readings.values - zero) / level, start, name, notes)


def _one_of(
    keyword: str, wanted: Any, names: list[str], likely: list[str], choices: CurveChoices
) -> str | None:
    if wanted is not None:
        return pick(keyword, wanted, names)
    if len(likely) > 1:
        example = next((name for name in likely if "effluent" in name.lower()), likely[0])
        choices.open[keyword] = (
            f"There are {len(likely)} {keyword}s: {quoted(likely)}. "
            f'Choose one, as in {keyword}="{example[:60]}".'
        )
        return None
    return likely[0]


def _remark_names(grid: Grid) -> list[str]:
    """The notes above the last row. Those with the same words are told apart by the row that follows."""
    remarks = [remark for remark in grid.remarks if remark.position < len(grid.rows)][: steps.MAX_REMARKS]
    texts = [remark.text for remark in remarks]
    return [r.text + f" (row {grid.numbers[r.position]})" * (texts.count(r.text) > 1) for r in remarks]


def _readings(
    grid: Grid,
    headings: list[Heading],
    curve: CurveColumn,
    time_unit: Any,
    choices: CurveChoices,
    notes: list[str],
) -> Readings | None:
    at = time_column(headings, curve.column)
    unit = "" if headings[at].unit == "volumes" else headings[at].unit
    on_clock = is_clock(grid.rows[curve.rows[0]][at])
    if time_unit is not None and on_clock:
        unit = unit or {3600: "h", 60: "min"}.get(round(steps.unit_seconds(time_unit)), "")
    elif time_unit is not None and unit:
        try:
            written = unit_size(unit, "time")
        except DesignError:
            unit = ""
        else:
            if not math.isclose(written, steps.unit_seconds(time_unit)):
                raise DesignError(f"The file gives its times in {unit}. Leave out time_unit.", "time_unit")
    try:
        readings = read_candidate(grid, headings, curve, unit, notes)
    except DesignError as error:
        if error.quantity != "time_unit":
            raise
        choices.open["time_unit"] = f'{error} Or give the unit, as in time_unit="h" or time_unit="min".'
        return None
    if time_unit is not None and not readings.times.in_seconds:
        notes.append(f"One unit of time is {format_quantity(steps.unit_seconds(time_unit), 'time')}.")
    return readings


def _mean_level(fed: Readings, name: str, unit: str, notes: list[str]) -> float:
    if fed.unit != unit:
        raise DesignError(f'"{name}" is not in the unit of the curve. Give the feed as a number.', "feed")
    notes.append(
        f'The feed is the mean of "{name}", which runs from {fed.values.min():g} to {fed.values.max():g}.'
    )
    return float(fed.values.mean())


def _from_start(
    seconds: Array, values: Array, start: tuple[float, str], name: str, notes: list[str]
) -> MeasuredCurve:
    kept = seconds >= start[0]
    if kept.sum() < 2:
        raise DesignError("Fewer than two rows come after the start. Give an earlier one.", "start")
    if not np.isfinite([seconds - start[0], values]).all():
        raise DesignError("The times or the values are too large to compute with.")
    if start[1]:
        notes.append(f"Time is counted from {start[1]}.")
    if early := int((~kept).sum()):
        notes.append(f"Left out {early:,} row{'s' * (early > 1)} before the start.")
    times = seconds[kept] - start[0]
    notes.append(f"Read {len(times):,} points, up to {format_quantity(times[-1], 'time')}.")
    return MeasuredCurve(times, values[kept], name, tuple(notes))
