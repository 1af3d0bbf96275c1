"""One panel of a figure: its curves, and the case behind each of their points."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from homog_core import Design, Properties
from homog_core.types import Array

from ....figures.style import COLOURS, Figure, Trace, figure, line

POROSITY, RADIUS, SPACING = "φ (share of the area)", "R (cell heights)", "a (cell heights)"


class Cell(NamedTuple):
    """One circle in an a × 1 cell."""

    R: float
    a: float


Case = Cell | Design


class Curve(NamedTuple):
    """A trace, and the case that each of its points opens."""

    trace: Trace
    cases: Sequence[Case] = ()  # one a point, or none for a guide to the eye


class Panel(NamedTuple):
    """A titled figure, and the cases that its points open."""

    title: str
    figure: Figure
    cases: Sequence[Sequence[Case]] = ()  # by trace, then by point


def panel(
    title: str, curves: Sequence[Curve], xaxis: dict[str, Any], yaxis: dict[str, Any], **layout: Any
) -> Panel:
    """A panel of these curves."""
    traces = [curve.trace if curve.cases else {**curve.trace, "hoverinfo": "skip"} for curve in curves]
    for trace in traces:
        if "hoverinfo" in trace:
            trace.pop("hovertemplate", None)  # It would override `hoverinfo`.
    drawn = figure(traces, xaxis, yaxis, **layout)
    drawn["layout"]["legend"] |= {"itemclick": False, "itemdoubleclick": False, "x": 0, "xanchor": "left"}
    # Plotly may leave a legend where it was before a resize. The top of the card does not move.
    drawn["layout"]["legend"] |= {"yref": "container", "y": 1, "yanchor": "top"}
    drawn["layout"]["margin"] = drawn["layout"]["margin"] | {"t": 8}
    return Panel(title, drawn, [curve.cases for curve in curves])


def shades(meaning: str, count: int) -> list[str]:
    """One meaning's colour from dark to light, all of which read on white and on black."""
    base = np.array(list(bytes.fromhex(COLOURS[meaning][1:])))
    mixed = [base * (1 + t) if t < 0 else base + t * (255 - base) for t in np.linspace(-0.38, 0.52, count)]
    return ["#" + bytes(np.rint(colour).astype(np.uint8)).hex() for colour in mixed]


def cell_curve(cells: Properties, x: Array, y: Array, name: str, colour: str, **style: Any) -> Curve:
    """Points where y is infinite are left out."""
    kept = np.isfinite(y)
    cases = [Cell(float(R), float(a)) for R, a in zip(cells.R[kept], cells.a[kept], strict=True)]
    style.setdefault("width", 2)
    return Curve(line(x[kept], y[kept], name, colour, **style), cases)


def guide(x: ArrayLike, y: ArrayLike, name: str = "", colour: str = "neutral", **style: Any) -> Curve:
    """A mark that holds no result. It is in the legend if it has a name."""
    style.setdefault("width", 1)
    return Curve(line(x, y, name, colour, **style, meta="decoration", showlegend=bool(name)))


def dots(symbol: str = "circle") -> dict[str, Any]:
    """The style of a trace that has markers only."""
    return {
        "mode": "markers",
        "marker": {"symbol": symbol, "size": 9, "color": COLOURS["neutral"]},
        "cliponaxis": False,
    }
