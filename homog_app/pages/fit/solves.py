"""Reading, fitting and predicting. Each is cached, so that a change to one does not repeat those before."""

import json
from dataclasses import dataclass, field
from hashlib import sha256
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache, cached

import homog_core as hc
from homog_core import ColumnFit, ColumnPrediction, DesignError, MeasuredCurve, fit_column, read_curve
from homog_core.io.pilot import KEYWORDS, PilotData, solute_streams
from homog_core.io.reader import CurveChoices, curve_choices
from homog_core.types import Array

from ...components.table_preview import preview_json


class Logged(NamedTuple):
    """Readings as they were logged, and whether their unit of time is known."""

    curve: MeasuredCurve
    timed: bool


# In place of a solute's name, this says that the user chooses both curves.
BY_HEADING = "*"
Pairs = tuple[tuple[str, Any], ...]
Outcome = tuple[CurveChoices, Logged | None, MeasuredCurve | None, DesignError | None]


def _by_digest(contents: bytes, *rest: Pairs | str) -> tuple[object, ...]:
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


@dataclass
class PilotReading:
    """A table of influent and effluent, as far as it could be read. `keywords` are those of `read_pilot`."""

    choices: CurveChoices
    keywords: dict[str, str]
    solutes: list[str] = field(default_factory=list)
    streams: tuple[str, str] | None = None
    data: PilotData | None = None
    open: dict[str, str] = field(default_factory=dict)
    mistake: DesignError | None = None


@cached(LRUCache(16), key=_by_digest, lock=Lock())
def cached_pilot(contents: bytes, reading: Pairs) -> PilotReading:
    """Read a pilot's two curves, or find what is still to be chosen."""
    given = dict(reading)
    table = {key: text for key, text in given.items() if key in KEYWORDS}
    choices, _, _, mistake = cached_reading(contents, (*table.items(), ("baseline", 0), ("feed", 1)))
    found = PilotReading(choices, dict(table), mistake=mistake)
    if not choices.curves:
        found.open = dict(choices.open)
        return found
    _choose_streams(found, given)
    if not found.streams or mistake:
        return found
    if "unit" in given:
        found.keywords["unit"] = given["unit"]
    try:
        found.choices = curve_choices(contents, curve=found.streams[1], baseline=0, feed=1, **table)
        found.open = dict(found.choices.open)
        if not found.open:
            found.data = hc.read_pilot(contents, **found.keywords)
    except DesignError as error:
        if error.quantity == "unit" and "unit" not in given:
            found.open["unit"] = ""
        else:
            found.mistake = DesignError(str(error), error.quantity)
    return found


def _choose_streams(found: PilotReading, given: dict[str, str]) -> None:
    """The solute settles both curves if the table's words allow. Otherwise each is chosen by its heading."""
    curves = found.choices.curves
    by_solute = solute_streams(curves)
    found.solutes = list(by_solute)
    if by_solute and given.get("solute") != BY_HEADING:
        solute = found.solutes[0] if len(by_solute) == 1 else given.get("solute", "")
        found.streams = by_solute.get(solute)
        if not found.streams:
            found.open["solute"] = ""
        elif solute:
            found.keywords["solute"] = solute
    elif len(curves) < 2 and "curve=" in given.get("columns", ""):
        found.mistake = DesignError(
            "The table’s menus mark one curve, and a bed’s fit needs two. Undo those choices, and choose the "
            "influent and the effluent under The file."
        )
    elif len(curves) < 2:
        found.mistake = DesignError(
            "The table has one curve. A bed's fit needs the influent and the effluent."
        )
    else:
        chosen = {key: given[key] for key in ("influent", "effluent") if given.get(key) in curves}
        found.open = {key: "" for key in ("influent", "effluent") if key not in chosen}
        if len(set(chosen.values())) == 2:
            found.streams = chosen["influent"], chosen["effluent"]
            found.keywords |= chosen
        elif not found.open:
            found.mistake = DesignError("The effluent must be another curve than the influent.", "effluent")


class BedModel(NamedTuple):
    """A bed's fit, and its effluent in kg/m³ at enough times in s to draw it."""

    fit: hc.BedFit
    curve: tuple[Array, Array]


class Plant(NamedTuple):
    """The bed that a fit predicts for, and its breakthrough."""

    design: hc.Design
    life: hc.Breakthrough


@cached(LRUCache(16), key=_by_digest, lock=Lock())
def cached_bed_fit(contents: bytes, keywords: Pairs, calls: str) -> BedModel | DesignError:
    """Fit a pilot. `calls` is JSON of the arguments. A refusal can be slow too, so it is kept."""
    arguments = json.loads(calls)
    try:
        data = hc.read_pilot(contents, **dict(keywords))
        solute = hc.Solute(feed=data.influent, **arguments["solute"])
        fit = hc.fit_bed(
            hc.packed_bed(solutes=[solute], **arguments["bed"]), data.effluent, **arguments["fit"]
        )
        times = np.union1d(
            np.linspace(0, fit.times_s.max(), 300), fit.times_s[:: len(fit.times_s) // 300 + 1]
        )
        run = hc.breakthrough(fit.design, times=times, dispersion=fit.dispersion_m2_s)
    except DesignError as error:
        return DesignError(str(error), error.quantity)
    return BedModel(fit, (times, run.solutes[solute.name].concentration_kg_m3))


@cached(LRUCache(16), lock=Lock())
def cached_plant(fit: hc.BedFit, arguments: Pairs) -> Plant | DesignError:
    """`fit.predict` and `fit.scaled_design`, or their refusal."""
    try:
        return Plant(fit.scaled_design(**dict(arguments)), fit.predict(**dict(arguments)))
    except DesignError as error:
        return DesignError(str(error), error.quantity)
