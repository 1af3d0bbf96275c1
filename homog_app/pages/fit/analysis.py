"""From the page's options to a curve, a fit and a prediction, as far as they allow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from homog_core import ColumnFit, ColumnPrediction, DesignError, MeasuredCurve
from homog_core.io.reader import CurveChoices
from homog_core.physical.sorption.isotherms import ISOTHERMS
from homog_core.physical.units import parse_number
from homog_core.studies.fitting import examples

from ...components.real_values import noun
from ...components.table_preview import DECISIONS, in_page_words
from ...framework.workspace import Workspace
from .bed import BedAnalysis, analyse_bed
from .bed_boxes import PARAMETERS
from .files import DataFile, data_file
from .solves import Logged, Pairs, cached_fit, cached_prediction, cached_reading

READING = *DECISIONS, "curve", "time_unit", "date_order", "scale", "start", "baseline", "feed"
SWITCHES = {
    "model": {"tracer": "Tracer", "saturating": "Saturating", "bed": "Porous grains"},
    "run": {"step": "Step", "pulse": "Pulse", "washout": "Washout"},
    "flow": {"flow_rate": "Flow rate", "velocity": "Velocity", "contact_time": "Contact time"},
    "limit": {"grains": "Grains", "film": "Film"},
    "isotherm": {name: name for name in ISOTHERMS},
    "new_flow": {"contact_time": "Contact time", "velocity": "Velocity", "flow_rate": "Flow rate"},
    "scaling": {"constant": "Constant", "proportional": "Proportional"},
}
EXAMPLE = examples.SET_UP | examples.READING | {"phi": f"{examples.PHI}", "dispersion": "6e-6 m²/s"}
BED_EXAMPLE = {
    "length": "0.3 m",
    "flow": "velocity",
    "velocity": "10 m/h",
    "flow_rate": "1.309 L/min",
    "diameter": "10 cm",
    "contact_time": "1.8 min",
    "grains": "12x40",
    "phi": "0.44",
    "grain_density": "0.803 g/mL",
    "grain_porosity": "0.641",
    "isotherm": "Freundlich",
    "Freundlich_exponent": "0.43",
    "diffusivity": "8.5e-10 m²/s",
    "constants": "scale,surface_diffusivity",
    "new_length": "2.5 m",
    "new_contact_time": "15 min",
    "new_grains": "8x30",
    "threshold": "5 µg/L",
}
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
BED_QUESTIONS = {key: f"Give the {noun(each)}." for key, each in PARAMETERS.items()} | QUESTIONS
BED_QUESTIONS |= {
    "solute": "Choose the solute.",
    "influent": "Choose the influent.",
    "effluent": "Choose the effluent.",
    "unit": "Give the unit of concentration.",
    "grains": "Give the grains’ mesh or diameter.",
    "phi": "Give the porosity between the grains.",
    "Freundlich_K": "Give K, with its units.",
    "constants": "Choose a constant to fit.",
}
AGAINST_VOLUMES = "The curve is against volumes: give the time that one unit of them takes."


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
    bed: BedAnalysis | None = None  # in place of the five above, for a bed of porous grains
    asked: dict[str, str] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)

    @property
    def is_example(self) -> bool:
        """Whether the data are our simulated ones."""
        return "data" not in self.settings

    @property
    def is_bed(self) -> bool:
        """Whether the model is a bed of porous grains."""
        return self.settings.get("model") == "bed"

    @property
    def with_switches(self) -> dict[str, str]:
        """The settings, in which every switch has its choice."""
        return {**self.settings} | {switch: self.chosen(switch) for switch in SWITCHES}

    @property
    def is_against_volumes(self) -> bool:
        """Whether the time that one unit of volume takes is still to be given."""
        return "against volumes" in self.choices.open.get("time_unit", "")

    def chosen(self, switch: str) -> str:
        """The first choice stands in for one that is absent or unknown."""
        key = self.settings.get(switch, "")
        if key == "contact_time" and switch == "flow" and not self.is_bed:
            key = ""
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


def unsolved(workspace: Workspace) -> Analysis:
    """The settings and the file, which are an example's until the user opens one."""
    settings = {key: text.strip() for key, text in workspace.options.items() if text.strip()}
    if "data" in settings:
        return Analysis(settings, data_file(workspace))
    if settings.get("model") == "bed":
        return Analysis(BED_EXAMPLE | settings, DataFile("simulated-pilot.csv", examples.PILOT_FILE.encode()))
    found = Analysis(EXAMPLE | settings, None)
    model = found.chosen("model")
    found.file = DataFile(f"simulated-{model}.txt", examples.logger_file(model).encode())
    return found


def analyse(workspace: Workspace) -> Analysis:
    """Never raises: the page shows what it has so far, and what it needs next."""
    found = unsolved(workspace)
    if not found.file:
        return found
    contents = found.file.contents
    if found.is_bed:
        found.bed = bed = analyse_bed(contents, found.with_switches)
        found.choices, found.refused = bed.choices, bed.refused
        found.asked = {key: BED_QUESTIONS.get(key) or in_page_words(text) for key, text in bed.open.items()}
        if found.is_against_volumes:
            found.asked["time_unit"] = AGAINST_VOLUMES
        return found
    reading = found.reading
    found.choices, found.as_logged, found.curve, error = cached_reading(contents, reading)
    found.asked = {key: QUESTIONS.get(key) or in_page_words(text) for key, text in found.choices.open.items()}
    if found.is_against_volumes:
        found.asked["time_unit"] = AGAINST_VOLUMES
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
