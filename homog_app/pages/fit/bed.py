"""From the page's options to a pilot's curves, the fit of a bed of porous grains, and the plant."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from homog_core import BedFit, DesignError
from homog_core.io.pilot import PilotData
from homog_core.io.reader import CurveChoices

from ...components.real_values import noun
from ...components.table_preview import DECISIONS, in_page_words
from ...framework import wording
from . import bed_boxes as boxes
from .bed_boxes import Settings
from .solves import BedModel, Pairs, Plant, cached_bed_fit, cached_pilot, cached_plant

PILOT_READING = *DECISIONS, "solute", "influent", "effluent", "unit", "time_unit", "date_order", "start"
LABELS = {each.name or key: noun(each) for key, each in boxes.PARAMETERS.items() if "_" in key}
LABELS |= {"thickness": "length", "phi": "porosity", "column_diameter": "inner diameter"}


@dataclass
class BedAnalysis:
    """As much as the options allow. `open` has each missing option, with any words of the reader's."""

    settings: Settings
    choices: CurveChoices = field(default_factory=CurveChoices)
    solutes: list[str] = field(default_factory=list)
    keywords: dict[str, str] = field(default_factory=dict)  # of `read_pilot`
    streams: tuple[str, str] | None = None
    pilot: PilotData | None = None
    # The arguments of `Solute`, of `packed_bed`, of `fit_bed` and of `BedFit.predict`.
    calls: dict[str, dict[str, Any]] = field(default_factory=dict)
    model: BedModel | None = None
    plant: Plant | None = None
    open: dict[str, str] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)

    @property
    def fit(self) -> BedFit | None:
        """The fit, if there is one."""
        return self.model.fit if self.model else None

    @property
    def preview_keywords(self) -> Pairs:
        """Those with which the preview marks the effluent as the curve, and the influent as the feed."""
        keywords = {key: self.keywords[key] for key in (*DECISIONS, "time_unit") if key in self.keywords}
        if self.streams:
            keywords |= {"feed": self.streams[0], "curve": self.streams[1], "baseline": "0"}
        return tuple(keywords.items())

    def refuse(self, key: str, error: DesignError) -> None:
        """Note what is wrong with an option, in the words of the page."""
        text = wording.in_page_words(in_page_words(str(error)), None, **LABELS)
        self.refused[key] = text[:1].upper() + text[1:]

    def arguments(self, keys: Iterable[str]) -> dict[str, Any]:
        """The keywords that these boxes give. One that is empty or refused gives none."""
        given: dict[str, Any] = {}
        for key in keys:
            try:
                if key in self.settings:
                    given |= boxes.argument(key.removeprefix("new_"), self.settings[key])
            except DesignError as error:
                self.refuse(key, error)
        return given


def analyse_bed(contents: bytes, settings: Settings) -> BedAnalysis:
    """Never raises. The fit and the prediction are cached, and so are their refusals."""
    found = BedAnalysis(settings)
    read = cached_pilot(contents, tuple((key, settings[key]) for key in PILOT_READING if key in settings))
    found.choices, found.solutes, found.keywords = read.choices, read.solutes, read.keywords
    found.streams, found.pilot, found.open = read.streams, read.data, dict(read.open)
    if read.mistake:
        found.refuse(read.mistake.quantity or "data", read.mistake)
    found.open |= {key: "" for key in boxes.needed_keys(settings) if key not in settings}
    if not boxes.fitted_names(settings):
        found.open["constants"] = ""
    given = found.arguments(boxes.used_keys(settings))
    if found.pilot and not found.open and not found.refused:
        _fit(found, found.pilot, contents, given)
    if found.fit:
        _predict(found, found.fit)
    return found


def _fit(found: BedAnalysis, pilot: PilotData, contents: bytes, given: dict[str, Any]) -> None:
    settings, highest = found.settings, float(pilot.influent[1].max())
    if highest <= 0:
        found.refused["data"] = "The influent is 0 at every time, so there is nothing to fit."
        return
    fit_arguments: dict[str, Any] = {"fit": list(boxes.fitted_names(settings))}
    if "dispersion" in given:
        fit_arguments["dispersion"] = given["dispersion"]
    name = found.keywords.get("solute", "Solute")
    found.calls = {
        "solute": {"name": name, **boxes.solute_arguments(settings, given, highest)},
        "bed": boxes.bed_arguments(given),
        "fit": fit_arguments,
    }
    outcome = cached_bed_fit(contents, tuple(found.keywords.items()), json.dumps(found.calls))
    if isinstance(outcome, DesignError):
        key = boxes.key_of(outcome.quantity, settings, settings["flow"])
        found.refuse(key if key in (*boxes.used_keys(settings), "constants") else "data", outcome)
    else:
        found.model = outcome


def _predict(found: BedAnalysis, fit: BedFit) -> None:
    settings = found.settings
    changes = found.arguments(boxes.plant_keys(settings))
    if "threshold" in settings:
        changes["threshold"] = settings["threshold"]
    changes["scaling"] = f"{settings['scaling']} diffusivity"
    if found.refused:
        return
    found.calls["predict"] = changes
    outcome = cached_plant(fit, tuple(changes.items()))
    if not isinstance(outcome, DesignError):
        found.plant = outcome
    elif outcome.quantity in ("threshold", "target"):
        found.refuse("threshold", outcome)
    else:
        key = "new_" + boxes.key_of(outcome.quantity, settings, settings["new_flow"])
        found.refuse(key if key in boxes.plant_keys(settings) else "plant", outcome)
