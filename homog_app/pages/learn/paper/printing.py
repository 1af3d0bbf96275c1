"""A figure's panels as one image file. Matplotlib draws them, because Plotly would need a browser."""

import io
import re
from collections.abc import Mapping
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Rectangle
from matplotlib.transforms import Affine2D, ScaledTranslation

from ....figures.style import GRID, INK, Trace
from .panel import Panel

# Inches: the width of a journal's page, and the height of a row of panels.
WIDTH, ROW = 7.2, 2.9
POINTS_A_PIXEL, DOTS_AN_INCH = 0.6, 300
DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
MARKERS = {"circle": "o", "diamond": "D"}
STYLE: Any = {
    "font.size": 8,
    "legend.fontsize": 6.5,
    "text.color": INK,
    "mathtext.default": "regular",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "pdf.fonttype": 42,  # Journals refuse Type 3 fonts.
    "svg.hashsalt": "homog",
}
# With no date, the same figure is always the same file.
UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def _words(markup: str) -> str:
    return re.sub(r"<sub>(.*?)</sub>", r"$_{\1}$", markup)


def _trace(axes: Axes, trace: Trace) -> None:
    x, y, line = trace["x"], trace["y"], trace["line"]
    label = _words(trace["name"]) if trace.get("showlegend", True) else None
    if "fill" in trace:
        axes.fill(x, y, color=trace["fillcolor"], linewidth=0)
    elif marker := trace.get("marker"):
        size = POINTS_A_PIXEL * marker["size"] * 0.8
        axes.plot(x, y, MARKERS[marker["symbol"]], color=marker["color"], ms=size, label=label, clip_on=False)
    else:
        width = POINTS_A_PIXEL * line["width"]
        axes.plot(x, y, DASHES[line["dash"]], color=line["color"], linewidth=width, label=label)


def _shape(axes: Axes, shape: Mapping[str, Any]) -> None:
    """One that is sized in pixels, about a point of the data."""
    x, y, width, height = shape["x0"], shape["y0"], shape["x1"] - shape["x0"], shape["y1"] - shape["y0"]
    patch = (
        Rectangle((x, y), width, height)
        if shape["type"] == "rect"
        else Ellipse((x + width / 2, y + height / 2), width, height)
    )
    size = Affine2D().scale(POINTS_A_PIXEL / 72) + axes.figure.dpi_scale_trans
    place = ScaledTranslation(shape["xanchor"], shape["yanchor"], axes.transData)  # type: ignore[arg-type]
    patch.set(facecolor=shape["fillcolor"], edgecolor=shape["line"]["color"], linewidth=0.5, zorder=3)
    patch.set_transform(size + place)
    axes.add_artist(patch)


def _panel(axes: Axes, letter: str, panel: Panel) -> None:
    layout = panel.figure["layout"]
    for trace in panel.figure["data"]:
        _trace(axes, trace)
    for shape in layout.get("shapes", ()):
        _shape(axes, shape)
    for name in "xy":
        axis = layout[f"{name}axis"]
        scale = axis.get("type", "linear")
        ends = [10.0**end if scale == "log" else end for end in axis["range"]]
        axes.set(**{f"{name}scale": scale, f"{name}label": _words(axis["title"]["text"])})
        axes.set(**{f"{name}lim": ends})
    axes.grid(color=GRID, linewidth=0.5)
    entries = len(axes.get_legend_handles_labels()[1])
    columns = 3 if entries <= 6 else 4
    rows = -(-entries // columns)
    axes.legend(
        loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False, columnspacing=1, borderpad=0
    )
    axes.set_title(f"({letter}) {panel.title}", loc="left", fontsize=8.5, pad=8 + 10 * rows)


def drawn(panels: Mapping[str, Panel]) -> Figure:
    """Two panels a row, as in the paper."""
    rows = len(panels) // 2
    with rc_context(STYLE):
        figure = Figure(figsize=(WIDTH, ROW * rows), layout="constrained")
        for axes, (letter, panel) in zip(figure.subplots(rows, 2).flat, panels.items(), strict=True):
            _panel(axes, letter, panel)
    return figure


def image(figure: Figure, kind: str) -> bytes:
    """`kind` is "svg", "png" or "pdf"."""
    file = io.BytesIO()
    with rc_context(STYLE):
        figure.savefig(file, format=kind, dpi=DOTS_AN_INCH, metadata=UNDATED.get(kind))
    return file.getvalue()
