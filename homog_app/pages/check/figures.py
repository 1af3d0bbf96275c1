"""The resolved filter's cell averages over the homogenised curve, and the error against ε."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from homog_core.types import Array

from ...figures.style import ALONG, COLOURS, Figure, axis, decades, figure, from_zero, line

ERRORS = {
    "C_out": ("C<sub>out</sub>", "solute", "circle"),
    "removal_rate": ("Removal rate", "diffusion", "diamond"),
    "pressure_drop": ("ΔP", "flow", "square"),
}
# Below this, an error is that of the tables and the meshes, and not the model's.
FLOOR = 1e-6


def averages_figure(model: Array, averages: Array | None) -> Figure:
    """The resolved cell averages over the homogenised curve."""
    traces = [line(model[0], model[1], "Homogenised", "solute")]
    if averages is not None:
        marker = {"color": COLOURS["across"], "size": 7 if len(averages[0]) <= 50 else 3}
        traces.append(
            line(
                averages[0],
                averages[1],
                "Resolved: the mean over each cell",
                "across",
                mode="markers",
                marker=marker,
            )
        )
    top = {"range": [0, 1.05]} if model[1].max() > 0.5 else from_zero(trace["y"] for trace in traces)
    return figure(traces, axis(ALONG, range=[0, 1]), axis("C (share of the feed)", **top))


def errors_figure(rows: Sequence[Mapping[str, Any]]) -> Figure:
    """The homogenised model's relative errors against ε."""
    traces = []
    for key, (name, colour, symbol) in ERRORS.items():
        points = [(row["epsilon"], abs(row[f"{key}_error"])) for row in rows if row[f"{key}_error"]]
        if points:
            sizes, errors = np.transpose(points)
            marker = {"size": 8, "symbol": symbol, "color": COLOURS[colour]}
            traces.append(line(sizes, errors, name, colour, width=1.5, mode="lines+markers", marker=marker))
    epsilon = np.array([row["epsilon"] for row in rows] or [0.05, 0.5])
    ends = np.array([epsilon.min() / 1.5, epsilon.max() * 1.5])
    level = 2.5 * max((trace["y"][-1] for trace in traces), default=1e-3)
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
        axis("Relative error of the model", **heights),
        shapes=[floor] if floor["y0"] < FLOOR else [],
        annotations=[] if rows else [waiting | {"x": 0.5, "y": 0.12}],
    )
