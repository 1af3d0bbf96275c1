"""The results, the objectives and the limits of a real filter, and the study or trait that each needs."""

import math
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from homog_core import DesignError
from homog_core.design.parameters import Parameter
from homog_core.design.real import RealFilter
from homog_core.physical.units import parse_number
from homog_core.studies.measures import PHYSICAL_MEASURES
from homog_core.studies.real import classification, loading_conditions
from homog_core.studies.real.measures import RUN_ARGUMENTS
from homog_core.studies.real.rating import MAX_CREDIBLE_LOGS

from ...components.real_values import with_unit
from .amounts import titled
from .subject import Column, Objective


def _column(label: str, words: str, colour: str, unit: str = "", size: float = 1.0) -> Column:
    return Column(
        label, words, titled(label if label == "ΔP" else words.capitalize(), unit), colour, unit, size
    )


COLUMNS = {
    "penetration": _column("Penetration", "penetration", "solute", "%", 0.01),
    "log_reduction": _column("Log reduction", "log reduction", "solute"),
    "pressure_drop_Pa": _column("ΔP", "pressure drop", "flow", "Pa"),
    "quality_factor_per_Pa": _column("Quality factor", "quality factor", "neutral", "1/kPa", 1e-3),
    "breakthrough_time_s": _column("Breakthrough", "time to breakthrough", "neutral", "days", 86400),
    "held_kg_m2": _column("Mass held", "mass held", "neutral", "g/m²", 1e-3),
    "life_s": _column("Life", "life", "neutral", "h", 3600),
}
SLOW = frozenset({"breakthrough_time_s", "held_kg_m2", "life_s"})
OBJECTIVES = {
    "breakthrough_time": Objective(
        "Breakthrough", "The longest time until the solute breaks through", "breakthrough_time_s"
    ),
    "penetration": Objective("Penetration", "The least share of the feed gets through", "penetration"),
    "pressure_drop": Objective("ΔP", "The lowest pressure drop of the clean filter", "pressure_drop_Pa"),
    "quality_factor": Objective(
        "Quality factor", "The highest −ln(penetration) for its pressure drop", "quality_factor_per_Pa"
    ),
    "held": Objective("Mass held", "The most dust or floc held by the end of the run", "held_kg_m2"),
    "life": Objective("Life", "The longest time until the end of the run", "life_s"),
}
# Alone, each objective would run to the ends of the ranges. This limit is what makes it a choice.
OPPOSED_BY = dict.fromkeys(OBJECTIVES, "max_pressure_drop") | dict.fromkeys(
    ("pressure_drop", "held", "life"), "min_efficiency"
)


def _limit(label: str, column: str) -> Parameter:
    return Parameter(label, "", PHYSICAL_MEASURES[column].quantity, COLUMNS[column].unit)


# The column that each limit bounds.
LIMITED = {
    "max_pressure_drop": "pressure_drop_Pa",
    "min_efficiency": "log_reduction",
    "min_breakthrough_time": "breakthrough_time_s",
    "min_held": "held_kg_m2",
    "min_life": "life_s",
}
LIMITS = {
    "max_pressure_drop": _limit("Clean pressure drop at most", "pressure_drop_Pa"),
    "min_efficiency": Parameter("Clean efficiency at least", "", None, "%"),
    "min_breakthrough_time": _limit("Breakthrough after at least", "breakthrough_time_s"),
    "min_held": _limit("Mass held at least", "held_kg_m2"),
    "min_life": _limit("Life at least", "life_s"),
}
RUN = {
    name: loading_conditions.PARAMETERS[RUN_ARGUMENTS[name]]
    for name in ("feed", "final_pressure_drop", "final_penetration", "deposit_density")
}
AREA = replace(classification.AREA, label="Area of the respirator")


def has_column(kind: RealFilter, name: str) -> bool:
    """Say whether this filter has the result `name`."""
    if name == "breakthrough_time_s":
        return "capacity" in kind.traits
    return name not in SLOW or kind.can("loading")


def parameter_of(kind: RealFilter, box: str) -> Parameter:
    """Return what a box holds, named by its label so that messages are in the page's words."""
    parameter = (LIMITS | RUN | {"area": AREA}).get(box)
    if parameter is None:
        parameter = replace(kind.parameters[box.rpartition("_")[0]], limits=(0.0, math.inf))
    if box == "feed" and kind.values.get("fluid") != "air":
        parameter = replace(parameter, unit="mg/L")
    words = parameter.label.lower().removesuffix(" at most").removesuffix(" at least").removesuffix(" after")
    return replace(parameter, name=words)


def efficiency_limit(text: str) -> tuple[str, str | float]:
    """Return the argument of `optimise` and its value, for an efficiency such as "95 %" or "3 log"."""
    if text.lower().endswith("log"):
        logs = parse_number(text[:-3].strip(), "The log reduction")
        if logs <= 0:
            raise DesignError(f"The log reduction is {logs:g}, and must be above 0.")
        return "min_log_reduction", logs
    text = with_unit(LIMITS["min_efficiency"], text)
    if not 0 < parse_number(text, "The efficiency") < 1:
        raise DesignError('The efficiency must be above 0 and below 100 %, such as "95 %" or "3 log".')
    return "min_efficiency", text


def own_limit(box: str, figures: dict[str, float]) -> str:
    """Return the tightest round limit that a filter with these clean `figures` keeps."""

    def rounded(value: float, rounding: str) -> float:
        return float(Context(3, rounding).create_decimal(f"{value:.12g}"))

    if box == "max_pressure_drop":
        return f"{rounded(figures['pressure_drop_Pa'], ROUND_CEILING):g} Pa"
    if figures["log_reduction"] < 1.5:
        return f"{rounded(100 * figures['efficiency'], ROUND_FLOOR):g} %"
    return f"{min(rounded(figures['log_reduction'], ROUND_FLOOR), MAX_CREDIBLE_LOGS):g} log"
