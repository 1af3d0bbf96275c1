"""Plots of a filter under load."""

import numpy as np

from homog_core import Design
from homog_core.design.lattice import stiffness_unit
from homog_core.design.load import FlowCurve, flow_curve, is_slow_to_load
from homog_core.types import Array

from .style import COLOURS, Figure, axis, figure, from_zero, line

TITLES = {"flow-curve": "Pressure drop against flow", "strain": "Strain"}
PLACES = np.linspace(0, 1, 41)


def load_lines(design: Design, curve: FlowCurve) -> dict[str, Array]:
    """The lines of both plots, by their keys in a frame. Flow and pressure are in SI if there are scales."""
    loaded, scales = design.compression(), design.scales
    speed, pascals = (scales.diffusivity / scales.length, stiffness_unit(scales)) if scales else (1, 1)
    return {
        "flow_curve": pascals * curve.pressure_drop,
        "flow_curve:x": speed * curve.Pe,
        "darcy": pascals * curve.darcy,
        "darcy:x": speed * curve.Pe,
        "operating": pascals * design.Pe * loaded.pressure_drop * np.array([1, 1, 0]),
        "operating:x": speed * design.Pe * np.array([0, 1, 1]),
        "strain": np.interp(PLACES, loaded.x, loaded.strain),
        "strain:x": PLACES * loaded.length,
    }


def load_figures(design: Design) -> dict[str, Figure]:
    """ΔP up to twice the design's flow beside Darcy's line, and the strain along the filter."""
    most = 2 * design.Pe or 0.5 * (design.stiffness or 1) / design.compression().pressure_drop
    curve = flow_curve(design, most, 5 if is_slow_to_load(design) else 11)
    lines = load_lines(design, curve)
    flow, darcy, operating, strain = (
        line(lines[f"{key}:x"], lines[key], name, colour, dash=dash, width=width, uid=key)
        for key, name, colour, dash, width in (
            ("flow_curve", "Compressible", "flow", "solid", 2.5),
            ("darcy", "Darcy's line", "neutral", "dash", 2),
            ("operating", "This flow", "neutral", "dot", 1.2),
            ("strain", "σ", "neutral", "solid", 2.5),
        )
    )
    end = {"x": flow["x"][-1], "y": flow["y"][-1], "text": "Greatest load", "ax": -50, "ay": -18}
    end["arrowcolor"] = COLOURS["neutral"]
    across, up = ("V (m/s)", "ΔP (Pa)") if design.scales else ("Flow, as Pe", "ΔP (μ𝒟/h²)")
    return {
        "flow-curve": figure(
            [flow, darcy, operating],
            axis(across, range=[0, 1.05 * max(flow["x"][-1], operating["x"][-1]) or 1], exponentformat="SI"),
            axis(up, **from_zero([flow["y"], darcy["y"]]), exponentformat="SI"),
            annotations=[end] * curve.meets,
        ),
        "strain": figure(
            [strain],
            axis("x (unloaded lengths)", range=[0, 1]),
            axis("σ = ln(a₀/a)", **from_zero([strain["y"]])),
            showlegend=False,
        ),
    }
