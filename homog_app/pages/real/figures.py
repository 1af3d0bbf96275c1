"""The plots of `/real`, from the lines of its frames."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from homog_core import Design

from ...figures.style import MARGIN, Figure, Trace, axis, figure, from_zero, line
from .reading import SHARES, depth_unit
from .shown import variety

Frame = Mapping[str, Any]
PERCENT = {"range": [-1, 102], "dtick": 20}
SHARE_STYLES = (
    ("diffusion", "solid"),
    ("along", "solid"),
    ("neutral", "dash"),
    ("across", "solid"),
    ("flow", "solid"),
    ("flow", "dash"),
    ("flow", "dot"),
)
SHARE_NAMES = {"diffusion with interception": "Both together"}
PIN_DASHES = "dash", "dot", "dashdot", "longdash", "longdashdot", "2px,6px"
# Below the plot, where it may wrap on a phone without covering a line.
LEGEND = {
    "orientation": "h",
    "x": 0.02,
    "xref": "container",
    "y": 0,
    "yref": "container",
    "yanchor": "bottom",
    "traceorder": "normal",
}


def _trace(frame: Frame, key: str, name: str, colour: str, **more: Any) -> Trace:
    return line(frame[f"{key}:x"], frame[key], name, colour, uid=key, **more)


def _marker(frame: Frame, key: str, name: str, dash: str) -> Trace:
    return _trace(frame, key, name, "neutral", dash=dash, width=1.5, meta="decoration", hoverinfo="skip")


def _pins(pins: Mapping[str, Frame], key: str) -> list[Trace]:
    return [
        line(
            pin[f"{key}:x"],
            pin[key],
            f"Pin {letter}",
            "neutral",
            dash=PIN_DASHES[ord(letter) - ord("A")],
            width=2,
        )
        for letter, pin in pins.items()
    ]


def _figure(traces: list[Trace], across: dict[str, Any], up: dict[str, Any], name: str) -> Figure:
    across["automargin"] = True
    return figure(
        traces, across, up, legend=LEGEND, margin=MARGIN | {"t": 10}, uirevision=name, meta={"name": name}
    )


def _decades(title: str, x: Any) -> dict[str, Any]:
    return axis(title, type="log", range=np.log10([x[0], x[-1]]).tolist(), dtick=1, exponentformat="none")


def by_size(frame: Frame, pins: Mapping[str, Frame], measure: str) -> Figure:
    """The "efficiency" or the "penetration" against the particles' size."""
    traces = [_trace(frame, measure, "This filter", "solute", width=3)]
    if f"{measure}-other" in frame:
        band = {"fill": "tonexty", "fillcolor": "rgba(0,158,115,0.15)"}
        traces.append(_trace(frame, f"{measure}-other", "Lee and Liu's fit", "solute", width=1, **band))
    traces += [
        *_pins(pins, measure),
        _marker(frame, "size-line", "Your particles", "solid"),
        _marker(frame, "worst-line", "Most penetrating", "dot"),
    ]
    up = axis("Removed (%)", **PERCENT)
    if measure == "penetration":
        lowest = max(min(np.floor(np.log10(max(frame["worst-passes"], 1e-12))) - 3, -2), -12)
        up = axis("Gets through (%)", type="log", range=[lowest, 2.1], dtick=1 + (lowest < -4))
    return _figure(traces, _decades("Particle diameter (µm)", frame["efficiency:x"]), up, measure)


def by_velocity(frame: Frame, pins: Mapping[str, Frame]) -> Figure:
    """A chip's capture against the flow."""
    traces = [
        _trace(frame, "efficiency", "This chip", "solute", width=3),
        *_pins(pins, "efficiency"),
        _marker(frame, "velocity-line", "Your velocity", "solid"),
    ]
    return _figure(
        traces,
        _decades("Face velocity (mm/s)", frame["efficiency:x"]),
        axis("Removed (%)", **PERCENT),
        "capture",
    )


def in_time(frame: Frame, pins: Mapping[str, Frame], unit: str) -> Figure:
    """The breakthrough curve, against "days" or bed "volumes"."""
    key = f"{unit}-curve"
    traces = [
        _trace(frame, key, "This bed", "solute", width=3),
        *_pins(pins, key),
        _marker(frame, f"{unit}-line", "Breakthrough", "dot"),
    ]
    span = from_zero(each[f"{key}:x"][-8:-7] for each in (frame, *pins.values()))
    across = axis("Time (days)" if unit == "days" else "Bed volumes fed", **span)
    return _figure(traces, across, axis("Outlet (% of the feed)", **PERCENT), f"breakthrough-{unit}")


def with_depth(design: Design, frame: Frame) -> Figure:
    """The concentration and the pressure along the clean filter, and a sorbent's load at breakthrough."""
    sorbent = variety(design) == "sorbent"
    traces = [
        _trace(frame, "concentration", "Concentration" + ", clean" * sorbent, "solute"),
        _trace(frame, "pressure", "Pressure", "flow", dash="dash"),
        *([_trace(frame, "loading", "Load at breakthrough", "diffusion")] if sorbent else []),
    ]
    across = axis(f"Depth ({depth_unit(design)[0]})", range=[0, frame["concentration:x"][-1]])
    return _figure(
        traces,
        across,
        axis("Share (%)", **PERCENT),
        f"depth-{variety(design)}",
    )


def mechanisms(frame: Frame) -> Figure:
    """Each mechanism's share of the capture, against the particles' size."""
    traces = [
        _trace(frame, f"share-{i}", SHARE_NAMES.get(name, name.capitalize()), colour, dash=dash)
        for i, (name, (colour, dash)) in enumerate(zip(SHARES, SHARE_STYLES, strict=True))
        if f"share-{i}" in frame
    ]
    traces.append(_marker(frame, "size-line", "Your particles", "solid") | {"showlegend": False})
    across = _decades("Particle diameter (µm)", frame["efficiency:x"])
    return _figure(traces, across, axis("Share (%)", **PERCENT), "mechanisms")
