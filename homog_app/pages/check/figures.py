"""The resolved filter, its cell averages over the homogenised curve, and the error against ε."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from homog_core.cell.patches import fill_solid
from homog_core.types import Array

from ...figures.cell_fields import OBSTACLE
from ...figures.maps import colour_bar, listed, path, ramp
from ...figures.style import COLOURS, MARGIN, Figure, axis, decades, figure, from_zero, line

ALONG = "x (filter lengths)"
# The most cells, and cell heights, that the picture shows at once.
WINDOW_CELLS, WINDOW_HEIGHTS = 20, 30
FIELDS = {
    "C": ("C (share of the feed)", "solute"),
    "departure": ("Resolved − model", "ratio"),
    "speed": ("Speed / V", "flow"),
}
ERRORS = {
    "C_out": ("C<sub>out</sub>", "solute", "circle"),
    "removal_rate": ("Removal rate", "diffusion", "diamond"),
    "pressure_drop": ("ΔP", "flow", "square"),
}
# Below this, an error is that of the tables and the meshes, and not the model's.
FLOOR = 1e-6


def window(centres: Array, epsilon: float, place: float) -> tuple[float, float]:
    """The stretch of the filter to draw: all of it, or some cells from about `place` of the way along."""
    edges = np.r_[0, (centres[:-1] + centres[1:]) / 2, 1]
    count = min(WINDOW_CELLS, len(centres))
    if count == len(centres) and WINDOW_HEIGHTS * epsilon >= 1:
        return 0.0, 1.0
    middle = np.abs(centres - place).argmin()
    first = np.clip(middle - count // 2, 0, len(centres) - count)
    low, high = edges[[first, first + count]]
    width = min(high - low, WINDOW_HEIGHTS * epsilon)
    low = np.clip(centres[middle] - width / 2, low, high - width)
    return float(low), float(low + width)


def field_figure(
    picture: Mapping[str, Array], field: str, epsilon: float, span: tuple[float, float]
) -> Figure:
    """`picture` holds `circles`, the `model`'s curve, and fields on a grid `x`, `y` half a cell high."""
    x, (name, colours) = picture["x"], FIELDS[field]
    shown = slice(max(int(np.searchsorted(x, span[0])) - 1, 0), np.searchsorted(x, span[1]) + 1)
    x, z = x[shown], picture["speed" if field == "speed" else "C"][:, shown].astype(float)
    if field == "departure":
        z = z - np.interp(x, *picture["model"])
    # The colours run on beneath the obstacles, whose edges are then drawn sharp.
    solid = np.isnan(z)
    z = np.nan_to_num(z) if field == "speed" else fill_solid(z)
    periods = int(np.clip(round((span[1] - span[0]) / epsilon / 7), 1, 3))
    steps = np.arange(2 * (len(z) - 1) * periods + 1)
    rows = len(z) - 1 - np.abs(steps % (2 * (len(z) - 1)) - (len(z) - 1))
    size = max(np.abs(z).max(), FLOOR)
    low, high = (-size, size) if field == "departure" else (min(z.min(), z.max() - FLOOR), z.max())
    heat = {
        "type": "heatmap",
        "name": name,
        "x": x.round(9).tolist(),
        "y": (steps * picture["y"][1]).round(9).tolist(),
        "z": listed(z[rows]),
        "customdata": listed(z[rows], solid[rows]),
        "zmin": float(low),
        "zmax": float(high),
        "zsmooth": "best",
        "colorscale": ramp(colours, 21),
        "colorbar": colour_bar(name),
        "hoverinfo": "skip",
    }
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 37))
    outlines = [
        (cx + 1j * (cy + k * epsilon) + R * turn - span[0])
        for cx, cy, R in picture["circles"]
        if span[0] - R < cx < span[1] + R
        for k in range(periods + 1)
    ]
    drawn = path(outlines)
    circles = {
        "type": "scatter",
        "mode": "lines",
        "x": [None if offset is None else round(offset + span[0], 9) for offset in drawn["x"]],
        "y": drawn["y"],
        "fill": "toself",
        "fillcolor": OBSTACLE,
        "line": {"width": 0},
        "hoverinfo": "skip",
        "meta": "decoration",
    }
    held = {"constrain": "domain", "showgrid": False}
    return figure(
        [heat, circles],
        axis(ALONG, range=list(span), **held),
        axis("y (filter lengths)", range=[0, periods * epsilon], scaleanchor="x", nticks=4, **held),
        showlegend=False,
        margin=MARGIN | {"t": 8},
        uirevision=str(span),
    )


def averages_figure(model: Array, averages: Array | None) -> Figure:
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
