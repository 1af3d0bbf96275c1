"""The optimiser's jobs, and its results as plain data and in words. Jobs import this, so it has no Dash."""

from typing import Any

import homog_core as hc
from homog_core.design.controls import with_medium
from homog_core.io.documents import Document
from homog_core.studies.measures import MEASURES

from ...framework.jobs.report import Report

Found = dict[str, Any]
"""A filter: its stored design, its value of each measure, and the limits that bind."""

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


def _found(optimum: hc.Optimum, inputs: dict[str, Any], name: str) -> Found:
    design = with_medium(
        hc.Design(phi=hc.Linear(0.8), a=hc.Linear(1), **inputs["setting"]), optimum.medium, name
    )
    values = {measure: getattr(optimum, measure) for measure in MEASURES}
    return values | {"design": design.model_dump(mode="json", exclude_none=True), "binding": optimum.binding}


def find_best(inputs: dict[str, Any], report: Report) -> dict[str, Any]:
    """The job behind `optimise`."""

    def plain(best: hc.Optimum) -> dict[str, Any]:
        uniform = best.uniform and _found(best.uniform, inputs, UNIFORM)
        return {"best": _found(best, inputs, BEST), "uniform": uniform, "gain": best.gain}

    return plain(
        hc.optimise(**inputs["arguments"], progress=report, on_best=lambda b: report.so_far(plain(b)))
    )


def trace_trade_off(inputs: dict[str, Any], report: Report) -> dict[str, list[Found]]:
    """The job behind `trade_off`."""
    curves = hc.trade_off(**inputs["arguments"], progress=report)
    return {
        kind: [
            _found(each, inputs, f"Trade-off, {kind} {i}") for i, each in enumerate(getattr(curves, kind), 1)
        ]
        for kind in ("graded", "uniform")
    }
