"""The page's jobs, and their results as plain data. Jobs import this, so it has no Dash."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import homog_core as hc
from homog_core.design.controls import with_medium
from homog_core.io.documents import Document
from homog_core.studies.measures import MEASURES
from homog_core.studies.parameter_grid import ParameterGrid
from homog_core.studies.real.measures import RUN_ARGUMENTS
from homog_core.types import Array, Progress

from ...framework.jobs.report import Report
from .wording import page_words

Found = dict[str, Any]
"""A filter: its stored design, its value of each measure, the limits that bind, and any warnings."""

BEST, UNIFORM = "Best filter", "Best uniform filter"
GAINS = {
    "C_out": "lowers the outlet concentration",
    "pressure_drop": "lowers the pressure drop",
    "unevenness": "lowers the unevenness",
    "surface": "lowers the surface",
    "lifetime": "lengthens the life",
    "penetration": "lowers the penetration",
    "quality_factor": "raises the quality factor",
    "breakthrough_time": "lengthens the time to breakthrough",
    "held": "raises the mass held",
    "life": "lengthens the life",
}


def verdict(objective: str, gain: float | None) -> str:
    """What grading gains, in a sentence."""
    if gain is None:
        return "No uniform filter meets these limits, so grading is what makes them possible."
    if gain < 5e-6:
        return "Grading gains nothing here: the best filter found is uniform."
    percent = f"{100 * gain:#.2g}" if gain < 0.1 else f"{100 * gain:.1f}"
    if percent == "100.0" and gain <= 1:
        percent = "over 99.9"
    return (
        f"Grading {GAINS[objective]} by {percent} %, against the best uniform filter under the same limits."
    )


def design_of(found: hc.Optimum | hc.RealOptimum, design: hc.Design, name: str) -> hc.Design:
    """The filter that the optimiser found for `design`, under this name."""
    if isinstance(found, hc.RealOptimum):
        return found.design.changed(name=name)
    return with_medium(design, found.medium, name)


def as_document(best: hc.Optimum | hc.RealOptimum, design: hc.Design) -> Document:
    """The best filter, with the best uniform one as its pin."""
    pins = (design_of(best.uniform, design, UNIFORM),) if best.uniform else ()
    return Document(design=design_of(best, design, BEST), pins=pins)


def _found(optimum: hc.Optimum | hc.RealOptimum, start: hc.Design, name: str) -> Found:
    names = *MEASURES, *hc.RealOptimum.figures, "class_label", "binding", "warnings"
    values = {each: getattr(optimum, each) for each in names if hasattr(optimum, each)}
    return values | {"design": design_of(optimum, start, name).model_dump(mode="json", exclude_none=True)}


def _loading_curve(found: Found, arguments: Mapping[str, Any]) -> list[list[float]]:
    """The mass held in kg/m² and the pressure drop in Pa, over the life of a found filter."""
    run = {passed_as: arguments[name] for name, passed_as in RUN_ARGUMENTS.items() if name in arguments}
    loaded = hc.solve_loading(hc.Design(**found["design"]), **run)
    return [loaded.mass_held_kg_m2.tolist(), loaded.pressure_drop_Pa.tolist()]


def find_best(inputs: dict[str, Any], report: Report) -> dict[str, Any]:
    """The job behind `optimise`."""
    start, arguments = hc.Design(**inputs["design"]), inputs["arguments"]

    def plain(best: hc.Optimum | hc.RealOptimum) -> dict[str, Any]:
        filters = {"best": _found(best, start, BEST), "uniform": None}
        if best.uniform:
            filters["uniform"] = _found(best.uniform, start, UNIFORM)
        for found in filter(None, filters.values()):
            if found.get("life_s"):
                found["loading"] = _loading_curve(found, arguments)
        return filters | {"gain": best.gain}

    with page_words(start):
        best = hc.optimise(start, **arguments, progress=report, on_best=lambda b: report.so_far(plain(b)))
        return plain(best)


def trace_trade_off(inputs: dict[str, Any], report: Report) -> dict[str, list[Found]]:
    """The job behind `trade_off`."""
    start = hc.Design(**inputs["design"])
    with page_words(start):
        curves = hc.trade_off(start, **inputs["arguments"], progress=report)
    return {
        kind: [
            _found(each, start, f"Trade-off, {kind} {i}") for i, each in enumerate(getattr(curves, kind), 1)
        ]
        for kind in ("graded", "uniform")
    }


def swept(inputs: Mapping[str, Any], progress: Progress | None = None) -> tuple[Array, Array]:
    """One figure of a real filter over a map, and its pressure drop, both in SI."""
    design, arguments = hc.Design(**inputs["design"]), dict(inputs["run"])
    for name, (middle, gradient) in inputs["profiles"].items():
        arguments[name] = np.array(middle)
        if np.any(gradient):
            arguments[name] = hc.Linear(np.array(middle), np.array(gradient))
    with page_words(design):
        grid = ParameterGrid(design, arguments, wanted=frozenset([inputs["figure"]]))
        grid.block_size = inputs["points"]  # Progress is reported after each row.
        found = grid.solve(progress=progress)
    shape = inputs["points"], inputs["points"]
    values, drops = getattr(found, inputs["figure"]), found.pressure_drop_Pa
    return np.broadcast_to(values, shape), np.broadcast_to(drops, shape)


def draw_map(inputs: dict[str, Any], report: Report) -> list[Array]:
    """The job behind a map that needs a solve in time for each design."""
    return [np.array(each) for each in swept(inputs, report)]
