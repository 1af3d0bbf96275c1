"""The plots of `/real`, from the lines of its frames."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np

from homog_core.io.efficiencies import Efficiencies

from ...figures.style import COLOURS, MARGIN, Figure, Trace, axis, figure, following, from_zero, line, plain

Frame = Mapping[str, Any]
PERCENT = {"range": [-1, 102], "dtick": 20}
# The name, colour and dash of each mechanism of capture. Any other takes its own name, in a spare style.
MECHANISMS = {
    "diffusion": ("Diffusion", "diffusion", "solid"),
    "interception": ("Interception", "along", "solid"),
    "diffusion-with-interception": ("Both together", "neutral", "dash"),
    "impaction": ("Impaction", "across", "solid"),
    "settling": ("Settling", "flow", "solid"),
}
SPARE_STYLES = ("flow", "dash"), ("flow", "dot"), ("solute", "dash")
SOLUTE_STYLES = [
    (colour, dash)
    for dash in ("solid", "dashdot")
    for colour in ("solute", "across", "along", "diffusion", "flow")
]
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


def by_size(frame: Frame, pins: Mapping[str, Frame], measure: str, measured: Efficiencies | None) -> Figure:
    """The "efficiency" or the "penetration" against the particles' size, with any that was measured."""
    traces = [_trace(frame, measure, "This filter", "solute", width=3)]
    if f"{measure}-other" in frame:
        band = {"fill": "tonexty", "fillcolor": "rgba(0,158,115,0.15)"}
        traces.append(_trace(frame, f"{measure}-other", "Lee and Liu's fit", "solute", width=1, **band))
    traces += [
        *_pins(pins, measure),
        _marker(frame, "size-line", "Your particles", "solid"),
        _marker(frame, "worst-line", "Most penetrating", "dot"),
    ]
    if measured:
        shares = measured.efficiencies if measure == "efficiency" else 1 - measured.efficiencies
        marker = {"color": COLOURS["across"], "size": 8}
        traces.append(
            line(
                1e6 * measured.diameters_m, 100 * shares, "Measured", "across", mode="markers", marker=marker
            )
        )
    up = axis("Removed (%)", **PERCENT)
    if measure == "penetration":
        lowest = max(min(np.floor(np.log10(max(frame["worst-passes"], 1e-12))) - 3, -2), -12)
        up = axis("Gets through (%)", type="log", range=[lowest, 2.1], dtick=1 + (lowest < -4))
    return _figure(traces, _decades("Particle diameter (µm)", frame["efficiency:x"]), up, measure)


def by_velocity(frame: Frame, pins: Mapping[str, Frame]) -> Figure:
    """The capture against the flow."""
    traces = [
        _trace(frame, "efficiency", "This filter", "solute", width=3),
        *_pins(pins, "efficiency"),
        _marker(frame, "velocity-line", "Your velocity", "solid"),
    ]
    return _figure(
        traces,
        _decades("Face velocity (mm/s)", frame["efficiency:x"]),
        axis("Removed (%)", **PERCENT),
        "capture",
    )


def in_time(frame: Frame, pins: Mapping[str, Frame], clock: str, names: Sequence[str]) -> Figure:
    """The breakthrough curve of each solute that `names` lists, against "days" or bed "volumes"."""
    keys = [f"{clock}-curve-{index}" for index in range(len(names))]
    traces = [
        _trace(frame, key, plain(name), colour, dash=dash, width=3)
        for key, name, (colour, dash) in zip(keys, names, SOLUTE_STYLES, strict=False)
    ]
    traces += [*_pins(pins, keys[0]), _marker(frame, f"{clock}-line", "Breakthrough", "dot")]
    # The last of a rise is slow, and would squeeze the rest.
    span = from_zero(0.9 * each[f"{keys[0]}:x"][-7:-6] for each in (frame, *pins.values()))
    across = axis("Time (days)" if clock == "days" else "Bed volumes fed", **span)
    highest = max(float(np.max(frame[key])) for key in keys)
    up = PERCENT if highest < 101 else {"range": [-1, 20 * np.ceil(highest / 20) + 2]}
    return following(
        _figure(traces, across, axis("Outlet (% of the feed)", **up), f"breakthrough-{clock}"), "x"
    )


def with_depth(frame: Frame, unit: str) -> Figure:
    """The concentration and the pressure along the clean filter, and a sorbent's load at breakthrough."""
    fills = "loading" in frame
    traces = [
        _trace(frame, "concentration", "Concentration, clean" if fills else "Concentration", "solute"),
        _trace(frame, "pressure", "Pressure", "flow", dash="dash"),
    ]
    if fills:
        traces.append(_trace(frame, "loading", "Load at breakthrough", "diffusion"))
    across = axis(f"Depth ({unit})", range=[0, frame["concentration:x"][-1]])
    return _figure(traces, across, axis("Share (%)", **PERCENT), f"depth-{unit}")


def mechanisms(frame: Frame) -> Figure:
    """Each mechanism's share of the capture, against the particles' size."""
    traces, spare = [], cycle(SPARE_STYLES)
    for key in frame:
        if key.startswith("share-") and not key.endswith(":x"):
            mechanism = key.removeprefix("share-")
            name, colour, dash = MECHANISMS.get(mechanism) or (
                mechanism.replace("-", " ").capitalize(),
                *next(spare),
            )
            traces.append(_trace(frame, key, name, colour, dash=dash))
    traces.append(_marker(frame, "size-line", "Your particles", "solid") | {"showlegend": False})
    across = _decades("Particle diameter (µm)", frame["efficiency:x"])
    return _figure(traces, across, axis("Share (%)", **PERCENT), "mechanisms")
