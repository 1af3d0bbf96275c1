"""The picture of a filter with every obstacle resolved."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from homog_core.cell.patches import fill_solid
from homog_core.types import Array

from .maps import OBSTACLE, colour_bar, listed, path, ramp
from .style import ALONG, MARGIN, Figure, axis, figure

if TYPE_CHECKING:
    from homog_core import PoreScaleSolution

# The picture's pixels in half a cell, each way.
PIXELS = 16
# The narrowest range of values that the colours span.
MIN_RANGE = 1e-6
# The most cells, and cell heights, that the picture shows at once.
WINDOW_CELLS, WINDOW_HEIGHTS = 20, 30
FIELDS = {
    "C": ("C (share of the feed)", "solute"),
    "departure": ("Resolved − model", "ratio"),
    "speed": ("Speed / V", "flow"),
}


def picture_grid(centres: Array, epsilon: float) -> tuple[Array, Array]:
    """Columns that crowd round the obstacles of a long cell, and rows over half a cell's height."""
    edges = np.r_[0, (centres[:-1] + centres[1:]) / 2, 1]
    t = np.linspace(0, 1, PIXELS + 1)
    left, right = (
        centres[:, None] + epsilon / 2 * np.sinh(np.outer(np.arcsinh(2 * (side - centres) / epsilon), t))
        for side in (edges[:-1], edges[1:])
    )
    return np.r_[np.hstack([left[:, :0:-1], right[:, :-1]]).ravel(), 1].clip(0, 1), t * epsilon / 2


def sampled(resolved: "PoreScaleSolution") -> dict[str, Array]:
    """The circles, and the fields on a grid, as `field_figure` takes them."""
    x, y = picture_grid(resolved.centres[:, 0], resolved.epsilon)
    fields = resolved.sample(x, y)
    return {
        "circles": np.column_stack([resolved.centres, resolved.radii]),
        "x": x,
        "y": y,
        "C": fields["C"].astype(np.float32),
        "speed": np.hypot(fields["u"], fields["v"]).astype(np.float32),
    }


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
    picture: Mapping[str, Array],
    field: str,
    epsilon: float,
    span: tuple[float, float],
    rows: int | None = None,
) -> Figure:
    """`picture` holds `circles`, the `model`'s curve, and fields on a grid `x`, `y` half a cell high.

    `rows` is how many cell heights to draw. By default that follows from the length drawn.
    """
    x, (name, colours) = picture["x"], FIELDS[field]
    shown = slice(max(int(np.searchsorted(x, span[0])) - 1, 0), np.searchsorted(x, span[1]) + 1)
    x, z = x[shown], picture["speed" if field == "speed" else "C"][:, shown].astype(float)
    if field == "departure":
        z = z - np.interp(x, *picture["model"])
    # The colours run on beneath the obstacles, whose edges are then drawn sharp.
    solid = np.isnan(z)
    z = np.nan_to_num(z) if field == "speed" else fill_solid(z)
    periods = rows or int(np.clip(round((span[1] - span[0]) / epsilon / 7), 1, 3))
    steps = np.arange(2 * (len(z) - 1) * periods + 1)
    mirrored = len(z) - 1 - np.abs(steps % (2 * (len(z) - 1)) - (len(z) - 1))
    size = max(np.abs(z).max(), MIN_RANGE)
    low, high = (-size, size) if field == "departure" else (min(z.min(), z.max() - MIN_RANGE), z.max())
    heat = {
        "type": "heatmap",
        "name": name,
        "x": x.round(9).tolist(),
        "y": (steps * picture["y"][1]).round(9).tolist(),
        "z": listed(z[mirrored]),
        "customdata": listed(z[mirrored], solid[mirrored]),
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
    ends = [0, periods * epsilon]
    held = {"constrain": "domain", "showgrid": False}
    return figure(
        [heat, circles],
        axis(ALONG, range=list(span), **held),
        axis("y (filter lengths)", range=ends, scaleanchor="x", tickvals=ends, tickformat=".2~g", **held),
        showlegend=False,
        margin=MARGIN | {"t": 8},
        uirevision=str(span),
    )
