"""Reading, fitting and predicting. Each is cached, so that a change to one does not repeat those before."""

from hashlib import sha256
from threading import Lock
from typing import Any, NamedTuple

from cachetools import LRUCache, cached

from homog_core import ColumnFit, ColumnPrediction, DesignError, MeasuredCurve, fit_column, read_curve
from homog_core.io.reader import CurveChoices, curve_choices

from ...components.table_preview import preview_json


class Logged(NamedTuple):
    """Readings as they were logged, and whether their unit of time is known."""

    curve: MeasuredCurve
    timed: bool


Pairs = tuple[tuple[str, Any], ...]
Outcome = tuple[CurveChoices, Logged | None, MeasuredCurve | None, DesignError | None]


def _by_digest(contents: bytes, *rest: Pairs) -> tuple[object, ...]:
    """A cache's key that does not hold on to the file."""
    return sha256(contents).digest(), *rest


@cached(LRUCache(16), key=_by_digest, lock=Lock())
def cached_reading(contents: bytes, reading: Pairs) -> Outcome:
    """The choices, the readings as logged if the curve cannot be had yet, the curve, and any mistake."""
    given, mistake = dict(reading), None
    while True:
        try:
            choices = curve_choices(contents, **given)
            break
        except DesignError as error:
            # The other choices must still be offered, so read on without the one at fault.
            mistake = mistake or DesignError(str(error), error.quantity)
            if given.pop(error.quantity or "", None) is None:
                return CurveChoices(), None, None, mistake
    if not choices.open and not mistake:
        return choices, None, read_curve(contents, **given), None
    return choices, _as_logged(contents, given, choices), None, mistake


@cached(LRUCache(16), key=_by_digest, lock=Lock())
def cached_preview(contents: bytes, reading: Pairs) -> str:
    """What each row and column was taken for."""
    return preview_json("curve", contents, **dict(reading))


def _as_logged(contents: bytes, given: dict[str, Any], choices: CurveChoices) -> Logged | None:
    """The readings, of the first curve if none is chosen, with stand-ins for all other open choices."""
    try:
        if "curve" in choices.open:
            given = given | {"curve": choices.curves[0]}
            choices = curve_choices(contents, **given)
        timed = "time_unit" not in choices.open
        stand_ins: dict[str, Any] = {"start": "first", "scale": "linear", "baseline": 0, "feed": 1}
        stand_ins |= {} if timed else {"time_unit": "s"}
        return Logged(read_curve(contents, **given | stand_ins), timed)
    except DesignError:
        return None


@cached(LRUCache(16), key=_by_digest, lock=Lock())
def cached_fit(contents: bytes, reading: Pairs, arguments: Pairs) -> ColumnFit:
    """The fit of a file whose reading leaves nothing open."""
    curve = cached_reading(contents, reading)[2]
    assert curve
    return fit_column(curve, **dict(arguments))


@cached(LRUCache(16), lock=Lock())
def cached_prediction(fit: ColumnFit, arguments: Pairs) -> ColumnPrediction:
    """`fit.predict`."""
    return fit.predict(**dict(arguments))
