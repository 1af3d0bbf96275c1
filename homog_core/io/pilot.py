"""`read_pilot`: the influent and the effluent of a pilot or of a small column, from one table."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import DesignError, choice
from ..physical.units import unit_size
from ..results import Result
from ..types import Array
from .reader.curve import curve_choices, read_curve
from .reader.curve_steps import TABLE_KEYWORDS
from .reader.feed import INLET
from .reader.questions import quoted
from .reader.table import File, read_file

KEYWORDS = *TABLE_KEYWORDS, "time_unit", "date_order", "start"
# The reader adds this to a heading that stands twice, as it does under headings that span several columns.
REPEATED = re.compile(r" \(column \d+\)$")


@dataclass(frozen=True, eq=False, repr=False)
class PilotData(Result):
    """One solute's concentrations before and after a bed.

    Attributes
    ----------
    influent, effluent : (times, concentrations)
        In s and kg/m³. The first is a `Solute`'s feed, and the second is the curve of `fit_bed`.
    notes : tuple of str
        Sentences that say how the file was read.
    """

    influent: tuple[Array, Array]
    effluent: tuple[Array, Array]
    notes: tuple[str, ...]


def read_pilot(
    source: File | bytes,
    *,
    solute: str | None = None,
    unit: str | None = None,
    influent: str | int | None = None,
    effluent: str | int | None = None,
    **keywords: Any,
) -> PilotData:
    """Read the influent and the effluent of one solute, for `fit_bed`.

    The table may have a column for each, or one column of concentrations whose rows are labelled. A reading
    below detection counts as 0.

    Parameters
    ----------
    source : path, open file, bytes or str
        A CSV, TSV, text or xlsx table. Text of more than one line is the table itself.
    solute : str, optional
        Its name in the headings or the labels, if the table has several.
    unit : str, optional
        The unit of the concentrations, such as "ng/L", if the table does not state it.
    influent, effluent : str or int, optional
        Each curve's heading, label or column number, if the table's own words do not say which is which.
    **keywords
        `sheet`, `time_unit`, `start`, `date_order`, `columns`, `heading_row` and `skip_rows`, as for
        `read_curve`.

    Returns
    -------
    PilotData

    Examples
    --------
    >>> table = "Time (h),Influent (mg/L),Effluent (mg/L)\\n0,50,0\\n1,40,2"
    >>> hc.read_pilot(table).effluent
    (array([   0., 3600.]), array([0.   , 0.002]))
    """
    for keyword in keywords:
        choice("A keyword", keyword, KEYWORDS)
    if hasattr(source, "read"):
        source = read_file(source)[0]  # type: ignore[arg-type]
    said = []
    if influent is None or effluent is None:
        choices = curve_choices(source, **keywords)
        if not choices.curves:
            raise DesignError(" ".join(choices.open.values()), next(iter(choices.open), None))
        names = _pair(choices.curves, solute)
        if solute is not None and solute.casefold() not in names[0].casefold():
            said.append(f"The table's curves name no solute, so they were taken as those of {solute}.")
        influent, effluent = influent or names[0], effluent or names[1]
    fed, notes = _concentrations(source, influent, unit, keywords)
    passed, more_notes = _concentrations(source, effluent, unit, keywords)
    # Each curve's clock would start at its own first row.
    if keywords.get("start") is not None and not np.array_equal(fed[0], passed[0]):
        raise DesignError(
            "The influent and the effluent were sampled at different times, so they cannot share a start. "
            "Give the table a column of the time since the feed began.",
            "start",
        )
    said.append(f'The influent is "{influent}", and the effluent is "{effluent}".')
    shared = [note for note in notes + more_notes if not re.search(r"(?i)not used|divided by|baseline", note)]
    return PilotData(fed, passed, (*dict.fromkeys(shared), *said))


def solute_streams(curves: list[str]) -> dict[str, tuple[str, str]]:
    """By solute, the names of its influent and its effluent among `curves`, wherever those are plain.

    The solute of a table that names none is "".
    """
    found = {}
    for curve in curves:
        solute = _without_stream(curve)
        with suppress(DesignError):
            streams = _pair(curves, solute or None)
            if streams[0] == curve:
                found[solute] = streams
    return found


def _without_stream(name: str) -> str:
    """A curve's name without its unit, and without the word for its stream."""
    return INLET.sub("", re.sub(r"(?i)effluent|outlet|\(.*?\)", "", name)).strip(" ,_-:")


def _pair(curves: list[str], solute: str | None) -> tuple[str, str]:
    """The names of the solute's influent and effluent among `curves`."""
    streams: dict[bool, list[str]] = {True: [], False: []}
    is_influent = False
    for name in curves:
        is_influent = bool(INLET.search(name)) or (is_influent and bool(REPEATED.search(name)))
        if solute is None or re.search(rf"(?i)(?<![^\W_]){re.escape(solute)}(?![^\W_])", name):
            streams[is_influent].append(name)
    # A table of one solute need not name it.
    if len(curves) == 2 and not any(streams.values()) and not any(map(_without_stream, curves)):
        return _pair(curves, None)
    if len(streams[True]) != 1 or len(streams[False]) != 1:
        raise DesignError(
            f'The table has {len(curves)} curves: {quoted(curves)}. Name the solute, as in solute="PFOA", or '
            "give both influent= and effluent=, by heading or by column number.",
            "solute",
        )
    return streams[True][0], streams[False][0]


def _concentrations(
    source: Any, curve: str | int, unit: str | None, keywords: dict[str, Any]
) -> tuple[tuple[Array, Array], list[str]]:
    """One curve in SI, and how it was read."""
    raw = read_curve(source, curve=curve, baseline=0, feed=1, **keywords)
    try:
        values = read_curve(source, curve=curve, baseline=0, feed="1 kg/m³", **keywords).values
    except DesignError:
        if unit is None:
            raise DesignError(
                f'The table gives no unit of concentration for "{raw.name}". Give one, as in unit="µg/L".',
                "unit",
            ) from None
        values = raw.values * unit_size(unit, "concentration")
    if unit is not None and not np.allclose(values, raw.values * unit_size(unit, "concentration"), 1e-9, 0):
        raise DesignError(
            f'The table states another unit than {unit} for "{raw.name}". Leave the unit out.', "unit"
        )
    return (raw.times_s, values), list(raw.notes)
