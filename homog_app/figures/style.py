"""The look that every figure shares. One colour means one thing."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Figure = dict[str, Any]
Trace = dict[str, Any]

# After Okabe and Ito's palette for colour-blind readers, darkened where needed to read on white and on black.
COLOURS = {
    "solute": "#009E73",
    "along": "#1B84C7",
    "across": "#D55E00",
    "flow": "#B77F00",
    "diffusion": "#C2609A",
    "neutral": "#7B8494",
}
INK, GRID = "#1F2733", "#E3E7ED"
FONT = "Inter, system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif"
ALONG = "x (filter lengths)"
MARGIN = {"l": 66, "r": 16, "t": 24, "b": 42}


def plain(text: str) -> str:
    """Plotly reads text as HTML and as TeX, so a user's words are escaped for both."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def line(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str,
    *,
    dash: str = "solid",
    width: float = 2.5,
    **more: Any,
) -> Trace:
    """`colour` is a meaning from COLOURS, or a colour itself."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x).tolist(),
        "y": np.asarray(y).tolist(),
        "name": name,
        "line": {"color": COLOURS.get(colour, colour), "dash": dash, "width": width, "simplify": False},
        "hovertemplate": "%{y:.4~g} at %{x:.4~g}",
        **more,
    }


def axis(title: str, **more: Any) -> dict[str, Any]:
    """The title names the quantity and its unit. It also heads the column in an exported table."""
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 13}},
        "gridcolor": GRID,
        "linecolor": COLOURS["neutral"],
        "zeroline": False,
        "showline": True,
        "exponentformat": "power",
        **more,
    }


def decades(columns: Iterable[ArrayLike], least: int = 2) -> dict[str, Any]:
    """A logarithmic axis of whole decades around the values, so that small changes leave it still."""
    values = np.concatenate([np.ravel(column) for column in columns])
    logs = np.log10(values[values > 0]) if np.any(values > 0) else np.zeros(1)
    low, high = int(np.floor(logs.min() - 0.2)), int(np.ceil(logs.max() + 0.2))
    low = min(low, high - least)
    return {"type": "log", "range": [low, high], "dtick": 1 + (high - low - 1) // 5}


def from_zero(columns: Iterable[ArrayLike]) -> dict[str, Any]:
    """An axis from 0 to a round number, with room above."""
    top = 1.15 * max(float(np.max(column)) for column in columns) or 1.0
    unit = 10 ** np.floor(np.log10(top))
    return {"range": [0, float(next(step * unit for step in (1.5, 2, 3, 5, 10) if step * unit >= top))]}


def following(chart: Figure, letters: str) -> Figure:
    """Let these axes, such as "xy", grow during a drag when a curve would leave them."""
    layout = chart["layout"]
    ranges = {letter: list(layout[f"{letter}axis"].get("range", ())) for letter in letters}
    follows = {
        k: {"range": ends, "how": "from zero" if ends[:1] == [0] else "around"} for k, ends in ranges.items()
    }
    return chart | {"layout": layout | {"meta": layout.get("meta", {}) | {"follows": follows}}}


def figure(traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], **layout: Any) -> Figure:
    """A figure in the house style. `layout` adds to Plotly's layout, or replaces parts of it."""
    return {
        "data": traces,
        "layout": {
            "xaxis": xaxis,
            "yaxis": yaxis,
            "font": {"family": FONT, "size": 12, "color": INK},
            "margin": MARGIN,
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "showlegend": True,
            "legend": {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
            "hovermode": "closest",
            "uirevision": "kept",
            **layout,
        },
    }
