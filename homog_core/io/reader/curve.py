"""`read_curve`: a measured breakthrough curve, from a logger's file to seconds and shares of the feed."""

from typing import Any

from ...errors import DesignError, choice
from ...physical.units import Quantity
from .curve_questions import CurveChoices
from .curve_steps import KEYWORDS, TABLE_KEYWORDS, MeasuredCurve, curve_in
from .decisions import Columns, Rows
from .questions import Question
from .table import File, Table, read_file, reading


def read_curve(
    source: File | bytes,
    *,
    sheet: str | None = None,
    curve: str | int | None = None,
    time_unit: Quantity | None = None,
    start: Quantity | None = None,
    baseline: Quantity | None = None,
    feed: Quantity | None = None,
    scale: str | None = None,
    date_order: str | None = None,
    columns: Columns | None = None,
    heading_row: int | str | None = None,
    skip_rows: Rows | None = None,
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
    curve : str or int, optional
        If there are several curves: the heading or the label of one, a part of that, or its column's number.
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
        "area" leaves it to `fit_column`, which takes it from the area under the peak of a pulse.
    scale : str, optional
        What the readings are, if the heading leaves it open or is wrong: "linear", "removal" (1 − C/C₀),
        "inverse" (C₀/C), "ln", "log10", "-ln", "-log10" (a log removal), "logit" or "-logit".
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, if the file does not state it and the dates leave it open.
    columns : dict or str, optional
        Which column is the "time", the "date", the "curve" or a "label" of curves, or is "unused". Each is
        given by its heading or its number from 1, as in ``{"time": 3, "curve": "Cond"}`` or
        ``"time=3, curve=Cond"``. Those that are not named are found by their headings.
    heading_row : int or str, optional
        The row of headings, by its number from 1 or by words in it. 0 says that there is none.
    skip_rows : list of int, optional
        The numbers of rows to leave out.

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
    values = (
        sheet,
        heading_row,
        columns,
        skip_rows,
        curve,
        time_unit,
        date_order,
        scale,
        start,
        baseline,
        feed,
    )
    given = dict(zip(KEYWORDS, values, strict=True))
    contents, name = _contents(source)
    choices = CurveChoices()
    with reading(name):
        found = _read_or_ask(contents, given, choices)
        if found is None:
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
    contents, name = _contents(source)
    choices = CurveChoices()
    with reading(name):
        _read_or_ask(contents, chosen, choices)
    return choices


def _contents(source: File | bytes) -> tuple[bytes | str, str]:
    if isinstance(source, bytes) or (isinstance(source, str) and ("\n" in source or "\r" in source)):
        return source, ""
    return read_file(source)


def _read_or_ask(contents: bytes | str, given: dict[str, Any], choices: CurveChoices) -> MeasuredCurve | None:
    """The curve, or None if `choices.open` has questions."""
    table = Table(contents, **{keyword: given.get(keyword) for keyword in TABLE_KEYWORDS})
    try:
        return curve_in(table, given, choices)
    except Question as question:
        choices.open[question.quantity or "columns"] = str(question)
        return None
    finally:
        if len(table.sheets) > 1:
            choices.sheets.extend(table.sheets)
