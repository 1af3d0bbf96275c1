"""From an open table to a `MeasuredCurve`: its column, its axis, its scale, its start and its levels."""

import math
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import DesignError, choice
from ...physical.units import format_quantity, unit_size
from ...results import Result, data_frame
from ...types import Array
from . import curve_questions as steps
from .curve_columns import CurveColumn, find_curves
from .curve_questions import CurveChoices
from .dates import DATE_ORDERS
from .grid import Grid
from .numerals import column_of, decimal_marks
from .questions import Question, counted, pick, quoted
from .readings import Readings, read_readings, rows_with_values
from .scales import SCALES, stated_scale
from .schema import Heading
from .series import read_levels, series_headings
from .series_headings import SERIES
from .stamps import read_stamp
from .table import Table, name_unused_columns
from .time_axis import TimeAxis, check_unused_times, find_axis

if TYPE_CHECKING:
    from pandas import DataFrame

ROLES = "time", "date", "curve", "label"
TABLE_KEYWORDS = "sheet", "heading_row", "columns", "skip_rows"
KEYWORDS = *TABLE_KEYWORDS, "curve", "time_unit", "date_order", "scale", "start", "baseline", "feed"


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
    feed_from_area : bool
        Whether the feed's level is unknown, as with ``feed="area"``. The values are then shares of the
        peak's height, and `fit_column` takes the feed's level from the peak's area.
    """

    times_s: Array
    values: Array
    name: str = ""
    notes: tuple[str, ...] = ()
    feed_from_area: bool = False

    def to_pandas(self) -> "DataFrame":
        """A table with the columns `time_s` and `value`."""
        return data_frame({"time_s": self.times_s, "value": self.values})


def curve_in(table: Table, given: dict[str, Any], choices: CurveChoices) -> MeasuredCurve | None:
    """Read a table with the keywords `given`.

    A doubt that stops the reading raises a `Question`. The others are gathered in `choices.open`.
    """
    given = dict.fromkeys(KEYWORDS) | given
    grid, notes = table.open([SERIES], ROLES, "curves"), table.notes
    headings = series_headings(grid, notes)
    curves = find_curves(grid, headings)
    choices.remarks.extend(_remark_names(grid))
    name = _curve_name(grid, curves, given["curve"], choices)
    curve, heading = curves[name], headings[curves[name].column]
    grid.used[curve.column] = heading._replace(role="curve")
    axis = find_axis(grid, headings, curve.column, rows_with_values(grid, curve))
    scale = _scale(name, grid.titles[curve.column], given["scale"])
    readings = _readings(grid, headings, curve, axis, given, notes, scale)

    seconds = steps.seconds_of(readings, headings[axis.time], given["time_unit"], choices)
    start = None
    if seconds is not None:
        check_unused_times(grid, headings, axis, curve.column, readings.rows, seconds)
        remarks = grid.remarks[: len(choices.remarks)]
        start = steps.start_of(seconds, readings, remarks, given["start"], choices)

    feed = given["feed"]
    others = {other.casefold(): other for other in curves if other != name}
    if isinstance(feed, str) and feed.casefold() in others:
        fed = others.pop(feed.casefold())
        feed = _mean_level(grid, headings, curves[fed], fed, readings.unit, notes)
    name_unused_columns(grid, notes)
    unused_labels = [other for other in others.values() if curves[other].column == curve.column]
    if unused_labels:
        notes.append(f"The rows of these curves are not used: {quoted(unused_labels)}.")
    shares = feed is None and steps.are_shares(readings, grid.titles[curve.column], heading)
    if scale != "linear":
        readings = _unscaled(readings, name, scale, shares and given["baseline"] is None, notes)
        shares = feed is None and bool(readings.values.max() <= steps.MAX_NAMED_SHARE)
    values = _shares_of_feed(readings, shares, given["baseline"], feed, choices, notes)
    if seconds is None or start is None or values is None:
        return None
    times, values = _from_start(seconds[readings.has_value], values, start, notes)
    return MeasuredCurve(times, values, name, tuple(notes), isinstance(feed, str) and feed == "area")


def _curve_name(grid: Grid, curves: dict[str, CurveColumn], wanted: Any, choices: CurveChoices) -> str:
    # The first column has no heading where it numbers the rows under a "#".
    is_only_row_numbers = all(curve.column == 0 and not grid.titles[0] for curve in curves.values())
    if not curves or (is_only_row_numbers and len(grid.titles) > 2 and 0 not in grid.decided):
        raise DesignError(f"No column holds a curve. {SERIES.needs}")
    likely = [name for name in curves if curves[name].is_likely] or list(curves)
    choices.curves.extend(likely)
    if wanted is not None:
        # A number in a curve's name, such as a depth, comes before the number of a column.
        text = str(wanted).strip()
        in_column = [name for name in curves if str(curves[name].column + 1) == text]
        if len(in_column) == 1 and not any(text in re.findall(r"[\d.]+", name) for name in curves):
            return in_column[0]
        return pick("curve", wanted, curves)
    if len(likely) > 1:
        example = next((name for name in likely if "effluent" in name.lower()), likely[0])
        raise Question(
            f'There are {len(likely)} curves: {quoted(likely)}. Choose one, as in curve="{example[:60]}".',
            "curve",
            {curves[name].column for name in likely},
        )
    return likely[0]


def _remark_names(grid: Grid) -> list[str]:
    """The notes above the last row. Those with the same words are told apart by the row that follows."""
    remarks = [remark for remark in grid.remarks if remark.position < len(grid.rows)][: steps.MAX_REMARKS]
    texts = [remark.text for remark in remarks]
    return [
        f"{remark.text} (row {grid.numbers[remark.position]})"
        if texts.count(remark.text) > 1
        else remark.text
        for remark in remarks
    ]


def _scale(name: str, title: str, given: str | None) -> str:
    """The user's scale, or the one that the column's heading or the curve's label states."""
    if given is not None:
        choice("scale", given, SCALES)
        return given
    scale = stated_scale(title)
    if scale == "linear":
        scale = stated_scale(name)
    if scale is None:
        raise Question(
            f'"{name[:60]}" may be a logarithm or another function of the concentration. Say which: '
            'scale="ln" or scale="log10" for that of C/C₀, scale="-log10" for a log removal, '
            'scale="removal" for the share removed, or '
            'scale="linear" if it is the concentration itself.',
            "scale",
        )
    return scale


def _readings(
    grid: Grid,
    headings: list[Heading],
    curve: CurveColumn,
    axis: TimeAxis,
    given: dict[str, Any],
    notes: list[str],
    scale: str,
) -> Readings:
    if given["date_order"] is not None:
        choice("date_order", given["date_order"], DATE_ORDERS)
    unit = "" if headings[axis.time].unit == "volumes" else headings[axis.time].unit
    if given["time_unit"] is not None:
        first_time = grid.rows[rows_with_values(grid, curve)[0]][axis.time]
        unit = _unit_beside(steps.unit_seconds(given["time_unit"]), unit, first_time)
    try:
        readings = read_readings(
            grid,
            headings[curve.column],
            curve,
            axis,
            notes,
            time_unit=unit,
            date_order=given["date_order"],
            limit_sign=">" if SCALES[scale].falls else "<",
        )
    except DesignError as error:
        if error.quantity != "time_unit":
            raise
        advice = 'Or give the unit, as in time_unit="h" or time_unit="min".'
        raise Question(f"{error} {advice}", "time_unit") from None
    if given["time_unit"] is not None and not readings.times.in_seconds:
        notes.append(
            f"One unit of time is {format_quantity(steps.unit_seconds(given['time_unit']), 'time')}."
        )
    return readings


def _unit_beside(given_s: float, stated: str, first_time: object) -> str:
    """The unit in which to read the times, where the user has given one that lasts `given_s`."""
    stamp = read_stamp(first_time)
    if stamp and stamp.has_two_fields and stated[:1].lower() not in ("h", "m"):
        return {3600: "h", 60: "min"}.get(round(given_s), "")
    if stamp:
        return stated
    try:
        stated_s = unit_size(stated, "time")
    except DesignError:
        return stated if stated == "day fraction" else ""
    if not math.isclose(stated_s, given_s):
        raise DesignError(
            f"The file gives its times in {stated}. Leave out time_unit, or choose another column of times.",
            "time_unit",
        )
    return stated


def _mean_level(
    grid: Grid, headings: list[Heading], fed: CurveColumn, name: str, unit: str, notes: list[str]
) -> float:
    column = column_of(grid, fed.column, rows_with_values(grid, fed))
    values, own_unit, _ = read_levels(column, headings[fed.column].unit, decimal_marks([column]), notes)
    if own_unit != unit:
        raise DesignError(f'"{name}" is not in the unit of the curve. Give the feed as a number.', "feed")
    grid.used.setdefault(fed.column, Heading("feed", unit, 0))
    notes.append(f'The feed is the mean of "{name}", which runs from {values.min():g} to {values.max():g}.')
    return float(values.mean())


def _unscaled(readings: Readings, name: str, scale: str, are_shares: bool, notes: list[str]) -> Readings:
    """Undo a removal or a logarithm."""
    if scale == "removal" and not are_shares:
        raise DesignError(
            f'"{name[:60]}" is what was removed, not what came through. Give it as a share or in '
            "per cent, with no feed or baseline, or choose a column of concentrations.",
            "curve",
        )
    values = readings.values / 100 if readings.unit == "%" and scale == "removal" else readings.values
    values = np.where(readings.undetected, 0.0, SCALES[scale].undo(values))
    notes.append(f'"{name[:60]}" was taken for {SCALES[scale].words}, and converted.')
    return readings._replace(values=values, unit="" if scale == "removal" else readings.unit)


def _shares_of_feed(
    readings: Readings, shares: bool, baseline: Any, feed: Any, choices: CurveChoices, notes: list[str]
) -> Array | None:
    zero = steps.baseline_of(readings, shares, baseline, choices)
    if zero is None and feed is not None:
        return None
    level = steps.feed_of(readings, shares, zero or 0.0, feed, choices)
    if zero is None or level is None:
        return None
    if zero or level != 1:
        divisor = "peak" if isinstance(feed, str) and feed == "area" else "feed"
        notes.append(
            f"Each reading, less the baseline of {zero:.6g}, was divided by the {divisor}'s {level:.6g}."
        )
    else:
        notes.append("The readings were taken as shares of the feed, with no baseline.")
    return np.where(readings.undetected, 0.0, (readings.values - zero) / level)


def _from_start(
    seconds: Array, values: Array, start: tuple[float, str], notes: list[str]
) -> tuple[Array, Array]:
    start_s, how = start
    kept = seconds >= start_s
    if kept.sum() < 2:
        raise DesignError("Fewer than two rows come after the start. Give an earlier one.", "start")
    if not np.ptp(seconds):
        raise DesignError("Every row has the same time. Choose another column of times.", "columns")
    if not np.isfinite([seconds - start_s, values]).all():
        raise DesignError("The times or the values are too large to compute with.")
    if how:
        notes.append(f"Time is counted from {how}.")
    if not kept.all():
        notes.append(f"Left out {counted(int((~kept).sum()), 'row')} before the start.")
    times = seconds[kept] - start_s
    notes.append(f"Read {len(times):,} points, up to {format_quantity(times[-1], 'time')}.")
    return times, values[kept]
