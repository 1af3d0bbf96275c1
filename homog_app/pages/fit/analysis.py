"""From the page's options to a curve, a fit and a prediction, as far as they allow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from homog_core import ColumnFit, ColumnPrediction, DesignError, MeasuredCurve
from homog_core.io.reader import CurveChoices
from homog_core.physical.units import parse_number
from homog_core.studies.fitting import examples

from ...components.table_preview import DECISIONS, in_page_words
from ...framework.workspace import Workspace
from .files import DataFile, data_file
from .solves import Logged, Pairs, cached_fit, cached_prediction, cached_reading

READING = *DECISIONS, "curve", "time_unit", "date_order", "scale", "start", "baseline", "feed"
SWITCHES = {
    "model": {"tracer": "Tracer", "saturating": "Saturating"},
    "run": {"step": "Step", "pulse": "Pulse", "washout": "Washout"},
    "flow": {"flow_rate": "Flow rate", "velocity": "Velocity"},
    "limit": {"grains": "Grains", "film": "Film"},
}
EXAMPLE = examples.SET_UP | examples.READING | {"phi": f"{examples.PHI}", "dispersion": "6e-6 m²/s"}
QUESTIONS = {
    "sheet": "Choose the sheet.",
    "curve": "Choose the curve.",
    "time_unit": "Give the unit of time, or how long one unit lasts.",
    "date_order": "Say whether the day, the month or the year comes first.",
    "scale": "Say what the readings are.",
    "start": "Say when the feed began.",
    "baseline": "Give the reading with no solute.",
    "feed": "Give the feed’s level above the baseline.",
    "length": "Give the column’s length.",
    "flow_rate": "Give the flow rate.",
    "diameter": "Give the column’s inner diameter.",
    "velocity": "Give the Darcy velocity.",
    "pulse": "Say how long the pulse lasted.",
    "phi": "Give the porosity, from a tracer’s fit.",
    "dispersion": "Give the dispersion, from a tracer’s fit.",
}


@dataclass
class Analysis:
    """`asked` and `refused` have a sentence for each option that is missing or wrong."""

    settings: Mapping[str, str]
    file: DataFile | None
    choices: CurveChoices = field(default_factory=CurveChoices)
    as_logged: Logged | None = None
    curve: MeasuredCurve | None = None
    fit: ColumnFit | None = None
    prediction: ColumnPrediction | None = None
    unchanged: ColumnPrediction | None = None  # of the measured column itself
    asked: dict[str, str] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)

    @property
    def is_example(self) -> bool:
        """Whether the data are our simulated ones."""
        return "data" not in self.settings

    @property
    def is_against_volumes(self) -> bool:
        """Whether the time that one unit of volume takes is still to be given."""
        return "against volumes" in self.choices.open.get("time_unit", "")

    def chosen(self, switch: str) -> str:
        """The first choice stands in for one that is absent or unknown."""
        key = self.settings.get(switch, "")
        return key if key in SWITCHES[switch] else next(iter(SWITCHES[switch]))

    @property
    def flow_keywords(self) -> tuple[str, ...]:
        """Those that give the flow."""
        return ("velocity",) if self.chosen("flow") == "velocity" else ("flow_rate", "diameter")

    @property
    def needed(self) -> tuple[str, ...]:
        """The keywords that this fit cannot do without."""
        packing = ("phi", "dispersion") * (self.chosen("model") == "saturating")
        return "length", *self.flow_keywords, *("pulse",) * (self.chosen("run") == "pulse"), *packing

    def given(self, *keys: str) -> dict[str, Any]:
        """Those of these settings that are not empty."""
        return {key: self.settings[key] for key in keys if key in self.settings}

    @property
    def reading(self) -> Pairs:
        """The keywords for `read_curve`, as a cache's key."""
        return tuple(self.given(*READING).items())

    def fit_arguments(self) -> dict[str, Any]:
        """For `fit_column`."""
        arguments = self.given(*self.needed, "delay")
        # Zero needs no unit.
        arguments |= {key: 0 for key in ("delay", "dispersion") if arguments.get(key) == "0"}
        if self.chosen("model") == "saturating":
            return arguments | {
                "phi": _number("phi", "The porosity", arguments["phi"]),
                "model": "saturating",
            }
        run = self.settings.get("run")
        return arguments | ({"washout": run == "washout"} if run in ("step", "washout") else {})

    def prediction_arguments(self) -> dict[str, Any]:
        """For `ColumnFit.predict`. What is not changed is as measured."""
        new = {key: self.settings.get(f"new_{key}") for key in ("length", *self.flow_keywords)}
        arguments: dict[str, Any] = {key: text or self.settings[key] for key, text in new.items()}
        if "threshold" in self.settings:
            arguments["threshold"] = _number("threshold", "The threshold", self.settings["threshold"])
        return arguments | ({"rate_exponent": 1 / 3} if self.chosen("limit") == "film" else {})


def _number(key: str, label: str, text: str) -> float:
    try:
        return parse_number(text.removesuffix("%"), label) / (100 if text.endswith("%") else 1)
    except DesignError as error:
        raise DesignError(str(error), key) from None


def analyse(workspace: Workspace) -> Analysis:
    """Never raises: the page shows what it has so far, and what it needs next."""
    settings = {key: text.strip() for key, text in workspace.options.items() if text.strip()}
    if "data" in settings:
        found = Analysis(settings, data_file(workspace))
    else:
        found = Analysis(EXAMPLE | settings, None)
        model = found.chosen("model")
        found.file = DataFile(f"simulated-{model}.txt", examples.logger_file(model).encode())
    if not found.file:
        return found
    contents = found.file.contents
    reading = found.reading
    found.choices, found.as_logged, found.curve, error = cached_reading(contents, reading)
    found.asked = {key: QUESTIONS.get(key) or in_page_words(text) for key, text in found.choices.open.items()}
    if found.is_against_volumes:
        found.asked["time_unit"] = "The curve is against volumes: give the time that one unit of them takes."
    found.asked |= {key: QUESTIONS[key] for key in found.needed if key not in found.settings}
    if found.curve and found.curve.feed_from_area and found.chosen("run") != "pulse":
        found.asked["feed"] = (
            "The peak’s area gives the level only of a pulse. Choose Pulse, or give the level."
        )
    prefix = ""
    try:
        if found.curve and not found.asked:
            found.fit = cached_fit(contents, reading, tuple(found.fit_arguments().items()))
            prefix = "new_"
            found.prediction = cached_prediction(found.fit, tuple(found.prediction_arguments().items()))
            found.unchanged = cached_prediction(found.fit, ())
    except DesignError as refusal:
        error = refusal
    if error:
        key = error.quantity or "data"
        key = found.flow_keywords[0] if key == "velocity" else key
        found.refused[key if key == "threshold" else prefix + key] = in_page_words(str(error))
    return found
