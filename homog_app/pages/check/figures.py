"""The resolved filter's cell averages over the homogenised curve, and the error against ε."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from homog_core.types import Array

from ...figures.models import MODELS
from ...figures.style import ALONG, COLOURS, Figure, axis, decades, figure, from_zero, line

ERRORS = {
    "log_reduction": ("Log reduction: paper", "neutral", "circle"),
    "log_reduction_fast": ("fast flow", "solute", "diamond"),
    "pressure_drop": ("ΔP", "flow", "square"),
}
# Below this, an error is that of the tables and the meshes, and not the model's.
FLOOR = 1e-6
DRAG_PLACES = np.linspace(0, 1, 61) ** 2


def averages_figure(models: Mapping[str, Array], averages: Array | None, mixed: Array | None) -> Figure:
    """The resolved filter's cell means, and in fast flow its flow-weighted means, over each model's curve."""
    dashes = {"paper": "dash", "fast": "solid"}
    traces = [
        line(x, C, MODELS[key], "solute", dash=dashes[key], uid=f"model-{key}")
        for key, (x, C) in models.items()
    ]
    for points, name, symbol in (averages, "Cell means", "circle-open"), (mixed, "Flow-weighted", "circle"):
        if points is not None:
            marker = {"color": COLOURS["across"], "size": 7 if len(points[0]) <= 50 else 3, "symbol": symbol}
            traces.append(line(points[0], points[1], name, "across", mode="markers", marker=marker))
    top = (
        {"range": [0, 1.05]} if models["paper"][1].max() > 0.5 else from_zero(trace["y"] for trace in traces)
    )
    return figure(traces, axis(ALONG, range=[0, 1]), axis("C (share of the feed)", **top))


def averages_frame(models: Mapping[str, Array]) -> dict[str, Array]:
    """What repaints the models' curves during a drag. One that does not apply is NaN."""
    frame: dict[str, Array] = {}
    for key in MODELS:
        C = np.interp(DRAG_PLACES, *models[key]) if key in models else DRAG_PLACES * np.nan
        frame |= {f"model-{key}:x": DRAG_PLACES, f"model-{key}": C}
    return frame


def errors_figure(rows: Sequence[Mapping[str, Any]]) -> Figure:
    """Both models' relative errors against ε."""
    traces = []
    for key, (name, colour, symbol) in ERRORS.items():
        points = [(row["epsilon"], abs(row[f"{key}_error"])) for row in rows if row.get(f"{key}_error")]
        if points:
            sizes, errors = np.transpose(points)
            marker = {"size": 8, "symbol": symbol, "color": COLOURS[colour]}
            traces.append(line(sizes, errors, name, colour, width=1.5, mode="lines+markers", marker=marker))
    epsilon = np.array([row["epsilon"] for row in rows] or [0.05, 0.5])
    ends = np.array([epsilon.min() / 1.5, epsilon.max() * 1.5])
    level = 2.5 * min((trace["y"][-1] for trace in traces), default=1e-3)
    guide = level * (ends / epsilon.min()) ** 2
    heights = decades([guide, *(np.maximum(trace["y"], FLOOR / 100) for trace in traces)], 3)
    traces.append(line(ends, guide, "∝ ε²", "neutral", dash="dash", width=1.5, meta="decoration"))
    floor = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": 10.0 ** heights["range"][0],
        "y1": FLOOR,
    }
    floor |= {"fillcolor": COLOURS["neutral"], "opacity": 0.15, "line": {"width": 0}, "layer": "below"}
    ticks = {"tickvals": epsilon.tolist(), "tickformat": ".3~g"}
    waiting = {
        "text": "Run the check to measure the error",
        "showarrow": False,
        "xref": "paper",
        "yref": "paper",
    }
    return figure(
        traces,
        axis("Cell height ε (filter lengths)", type="log", range=np.log10(ends).tolist(), **ticks),
        axis("Relative error", **heights),
        shapes=[floor] if floor["y0"] < FLOOR else [],
        annotations=[] if rows else [waiting | {"x": 0.5, "y": 0.12}],
    )
